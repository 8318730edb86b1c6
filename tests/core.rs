//! The library by itself. CI also runs this with `--no-default-features`: no thread, clock or growing stack.

use std::time::Duration;

use pp2crn::{Input, Model, Outcome, Settings, Source};

fn open(text: &str) -> Result<Model, pp2crn::Error> {
    Ok(Model::open(&Source::new("test.pp", text), None, &Settings::default(), &())?.value)
}

#[test]
fn each_command_works() {
    let model = open(include_str!("../examples/figure1.pp")).unwrap();
    let mut settings = Settings::default();
    assert_eq!(model.prove(&settings, &()).unwrap().value.outcome(), Outcome::Proved);

    (settings.input, settings.runs) = (vec![Input::Total(5)], Some(3));
    assert_eq!(model.verify(&settings, &()).unwrap().value.outcome(), Outcome::Confirmed);
    let runs = model.simulate(&settings, &()).unwrap().value;
    assert!(runs.simulation().runs().iter().map(|run| run.output).eq([Some(true); 3]));
}

#[test]
fn a_proof_ends_at_its_time_limit() {
    let model = open(include_str!("../examples/threshold.pp")).unwrap();
    let mut settings = Settings::default();
    settings.timeout = Some(Duration::ZERO);
    assert_eq!(model.prove(&settings, &()).unwrap().value.outcome(), Outcome::Undecided);
}

#[test]
fn deep_input_fits_a_stack_of_8_mib() {
    let texts = [
        format!("decides {}a{} > 1;", "(".repeat(250), ")".repeat(250)),
        format!("decides {}a{} > 1;", "(".repeat(9_000), ")".repeat(9_000)),
        "fn f(i) = if i == 0 { 0 } else { 1 + f(i - 1) }; decides a > f(1000000);".to_owned(),
    ];
    let are_read = move || texts.map(|text| open(&text).is_ok());
    let thread = std::thread::Builder::new().stack_size(8 << 20).spawn(are_read).unwrap();
    assert_eq!(thread.join().unwrap(), [true, false, false]);
}
