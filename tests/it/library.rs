//! The library as a caller meets it.

use itertools::Itertools;
use pp2crn::{Claim, Error, ErrorKind, Format, Model, Network, NetworkBuilder, Outcome, Settings};

use crate::support::{inputs, network, open, searched, written};

fn error_in(name: &str, text: &str) -> Error {
    open(name, text, &Settings::default()).unwrap_err()
}

#[test]
fn an_error_has_a_kind_and_a_position() {
    for (name, text, kind, line, column) in [
        ("a.pp", "registers é;\nproc main() { é -> ; }", ErrorKind::Syntax, 2, 20),
        ("a.pp", "registers é;\nproc main() { é -> w; }", ErrorKind::Invalid, 2, 20),
        ("a.pp", "registers x;\n\nproc main() { output 9^9^9^9 > 1; }", ErrorKind::Limit, 3, 24),
        ("a.crn", "A -> B\nA => B", ErrorKind::Syntax, 2, 3),
        ("a.crn", "#! format: 99\nA -> B", ErrorKind::Version, 1, 12),
        ("a.json", "{\n  \"format\": ?", ErrorKind::Syntax, 2, 13),
    ] {
        let error = error_in(name, text);
        let position = error.position().unwrap();
        assert_eq!(
            (error.kind(), &*position.file, position.line, position.column),
            (kind, name, line, column)
        );
        assert!(error.to_string().starts_with(&format!("error: {}\n", error.message())));
        assert!(error.to_string().contains(&format!("{name}:{line}:{column}")));
    }
    assert_eq!(Error::new("no place").position(), None);
}

#[test]
fn a_network_built_in_code_is_the_one_that_its_text_gives() -> Result<(), Error> {
    let mut builder = Network::builder();
    builder.reaction(&["A", "B"], &["a", "b"], 1.0).reaction(&["A", "b"], &["A", "a"], 0.5);
    builder.reaction(&["B", "a"], &["B", "b"], 1.0).reaction(&["a", "b"], &["b", "b"], 1.0);
    builder.vote("A", true).vote("a", true).vote("B", false).vote("b", false).species("b", 1);
    builder.named_input("x", "A").named_input("y", "B").total(&["A", "B", "b"]).offset(1);
    builder
        .decides(Claim::parse("x >= y")?)
        .assumes(Claim::parse("total < 5")?)
        .ensures(Claim::parse("[A] * [B] == 0")?);
    let built = builder.build()?;
    let read = network(
        "#! input: x=A y=B\n#! offset: 1\n#! total: A B b\n#! true: A a\n#! false: B b
         #! decides: x >= y\n#! assumes: total < 5\n#! ensures: [A] * [B] == 0
         A + B -> a + b; A + b -> A + a [0.5]; B + a -> B + b; a + b -> 2 b; b @i 1",
    );
    assert_eq!(written(&built, Format::Json), written(&read, Format::Json));

    assert_eq!(
        searched(&Model::Network(built), |set| set.input = inputs("x=0..=3,y=0..=3")),
        Outcome::Confirmed
    );
    Ok(())
}

#[test]
fn species_and_reactions_can_be_listed() {
    let network = network("#! input: n=A\n#! true: C\nA @i 4; 2 A + B -> 3 C [0.25]");
    let species =
        network.species().iter().map(|species| (species.name.as_str(), species.initial, species.vote));
    assert_eq!(species.collect_vec(), [("A", 4, None), ("B", 0, None), ("C", 0, Some(true))]);
    assert_eq!(network.inputs().collect_vec(), [(Some("n"), &network.species()[0])]);
    let [reaction] = network.reactions().collect_array().unwrap();
    assert_eq!(reaction.reactants().collect_vec(), [(0, 2), (1, 1)]);
    assert_eq!((reaction.products().collect_vec(), reaction.rate()), (vec![(2, 3)], 0.25));
    assert_eq!(network.show_reaction(&reaction), "A + A + B -> 3 C");
}

#[test]
fn the_builder_refuses_what_no_file_could_hold() {
    let refusal = |fill: fn(&mut NetworkBuilder) -> &mut NetworkBuilder| {
        let mut builder = Network::builder();
        fill(&mut builder);
        builder.build().unwrap_err().to_string()
    };
    assert!(refusal(|network| network).contains("no species"));
    assert!(refusal(|network| network.species("a b", 1)).contains("is not a name"));
    assert!(refusal(|network| network.species("A", u64::MAX)).contains("above 2^63"));
    assert!(refusal(|network| network.reaction(&["A"], &[], f64::NAN)).contains("out of range"));
    assert!(refusal(|network| network.reaction(&["A"], &[], -1.0)).contains("out of range"));
    assert!(refusal(|network| network.input("A").input("B")).contains("each input needs"));
    assert!(
        refusal(|network| network.input("A").decides(Claim::parse("x > 1").unwrap()))
            .contains("unknown input `x`")
    );
}

#[test]
fn a_listing_and_the_steps_of_a_run_have_their_source_lines() {
    let mut settings = Settings::default();
    (settings.seed, settings.at) = (Some(1), vec!["1e9:C+=1".parse().unwrap()]);
    let open = |text: &str| open("text", text, &Settings::default()).unwrap();
    let lines = |model: &Model| -> Vec<_> {
        model
            .list(99, &Settings::default(), &())
            .unwrap()
            .value
            .reactions
            .iter()
            .map(|row| row.line)
            .collect()
    };
    assert_eq!(lines(&open("A @i 2\n\nA <=> B; B -> C\nC ->")), [3, 3, 3, 4].map(Some));
    assert_eq!(lines(&open(&crate::support::example("lockdown.xml"))), [38, 51, 59].map(Some));
    assert_eq!(
        lines(&open("registers x;\nproc main() {\n while !detect x {} output true;\n}"))
            .into_iter()
            .flatten()
            .max(),
        Some(3)
    );

    let chain = open("A @i 1; A -> B\nB -> C\nB + D -> C + D");
    let all = chain.steps(0, 9, &settings, &()).unwrap().value.steps;
    let causes: Vec<Vec<_>> =
        all.iter().map(|(_, causes)| causes.iter().map(|cause| cause.line).collect()).collect();
    assert_eq!(causes, [vec![], vec![Some(1)], vec![Some(2)], vec![]]);
    assert_eq!((all[3].0.time, &all[3].0.counts[..]), (1e9, &[0, 0, 2, 0][..]));
    assert_eq!(chain.steps(2, 1, &settings, &()).unwrap().value.steps, all[2..3]);
    settings.at.clear();
    assert_eq!(chain.simulate(&settings, &()).unwrap().value.simulation().runs()[0].time, all[2].0.time);
}

#[test]
fn each_mistake_has_a_mark_for_an_editor() {
    let error = error_in("m.crn", "α -> B [k = x]\nA -> B\nA + -> B");
    let places: Vec<_> =
        error.marks().iter().map(|mark| (mark.start.line, mark.start.column, mark.end.column)).collect();
    assert_eq!(places, [(1, 13, 14), (3, 5, 6)]);
}
