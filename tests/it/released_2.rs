//! Uses each public item that commit 90a377c added, with the types that it had. Only add to this file.

use std::fmt::{Debug, Display};
use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use pp2crn::{
    BuildOptions, Check, Claim, Claims, CompileOptions, Engine, Error, ErrorKind, Example, Format, Importer,
    Input, Level, Limits, LoadOptions, Method, Model, Monitor, Network, NetworkBuilder, Outcome, Part, Plan,
    Position, Predicate, Program, Progress, Proof, ProveOptions, Reaction, ReadOptions, Run, SimulateOptions,
    Simulation, Solver, Source, Species, Specification, Subject, Synthesis, Target, Trace, VerifyOptions,
    VerifyRequest, Warning, parse_count,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

type Tested = Result<(), Box<dyn std::error::Error>>;

const TEXT: &str = include_str!("../compatibility/program.r2.pp");
const GO_ON: Monitor = &|Progress { units, .. }| {
    let _: [&'static str; 2] = units;
    ControlFlow::Continue(())
};

fn source() -> Source {
    Source::new("program.pp", TEXT)
}

#[test]
fn the_types_keep_their_traits() {
    macro_rules! have {
        ($($bound:path),+ => $($kind:ty),+) => {{
            fn check<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe $(+ $bound)+>() {}
            $(check::<$kind>();)+
        }};
    }
    have!(Sized => Model, Specification);
    have!(Default => NetworkBuilder);
    have!(Clone => Predicate, Synthesis);
    have!(Clone, Default => BuildOptions, Claims, LoadOptions, ProveOptions, VerifyRequest);
    have!(Clone, Display, Serialize => Check, Proof);
    have!(Clone, Serialize => Part);
    have!(Clone, Eq => Position);
    have!(Clone, PartialEq => Reaction);
    have!(Clone, Default, PartialEq, Serialize, DeserializeOwned => Species);
    have!(Copy => Example);
    have!(Copy, Default => ReadOptions);
    have!(Copy, Eq => ErrorKind);
    have!(Copy, Eq, Serialize, FromStr<Err = Error> => Method);
    have!(Copy, Default, Ord, Display, FromStr<Err = Error>, Serialize, DeserializeOwned => Engine);
    fn is_shared<T: Send + Sync>() {}
    is_shared::<Plan>();
}

#[test]
fn errors_have_a_kind_and_a_place() {
    fn from_any_text(text: impl Into<String> + Clone) -> (Error, Warning) {
        (Error::new(text.clone()).with_hint(text.clone()), Warning::new(text.clone(), text))
    }
    assert_eq!(from_any_text('x').0.kind(), ErrorKind::Invalid);
    let error = Claim::parse("1 +\n)").unwrap_err();
    let Position { file, line, column, .. } = error.position().unwrap();
    assert_eq!((file, line, column), (String::from("claim"), 2_usize, 1_usize));
    let message: &str = error.message();
    assert!(message.starts_with("expected") && error.kind() == ErrorKind::Syntax);
    let others = [ErrorKind::Version, ErrorKind::NotLinear, ErrorKind::Undecided];
    let kind = Error::too_long("file", 3_u64).kind();
    assert!(kind == ErrorKind::Limit && !others.contains(&kind));
    assert_eq!(parse_count("4e6"), Some(4_000_000_u64));
}

#[test]
fn programs_and_predicates_have_claims() -> Tested {
    let program = Program::parse(&source())?;
    let Claims { decides, assumes, ensures, .. } = program.claims().clone();
    assert_eq!(decides.unwrap().standalone_text()?, "total >= 3");
    assert!(assumes.is_some() && ensures.is_some());
    assert_eq!(Claim::parse_with("!(2*a <= 2*b)", Limits::default())?.normal_form()?.to_string(), "a > b");

    let importer: Importer = &mut |_: &str, path: &str| Ok(Source::new(path, "param k = 2;"));
    let file = Source::new("main.pp", "import \"k.pp\"; decides a >= k;");
    let predicate = match Specification::parse_importing(&file, &[("k", "3")], Limits::default(), importer)? {
        Specification::Predicate(predicate) => predicate,
        Specification::Program(_) => panic!("it has no procedure"),
    };
    assert_eq!(predicate.parse_claim("a < k")?.standalone_text()?, "a < 3");
    assert!(predicate.warnings().is_empty() && predicate.claims().decides.is_some());
    let parsed = Specification::parse_with(&source(), &[], Limits::default())?;
    assert!(matches!(parsed, Specification::Program(_)));

    for predicate in [Predicate::parse("a > b")?, Predicate::parse_with("a > b", Limits::default())?] {
        let Synthesis { network, parts, .. } = predicate.synthesize(Target::Protocol)?;
        let Part { predicate, construction, species, reactions, .. } = parts[0].clone();
        let _: (String, &'static str) = (predicate, construction);
        assert_eq!((species, reactions), (network.species_count(), network.reaction_count()));
    }
    Ok(())
}

#[test]
fn networks_are_built_and_looked_into() -> Tested {
    let mut builder: NetworkBuilder = Network::builder();
    builder.species("F", 2_u64).reaction(&["L", "L"], &["L", "F"], 0.5).vote("L", true);
    builder.named_input("n", "L").offset(1_u64).total(&["L"]).decides(Claim::parse("n >= 0")?);
    builder.assumes(Claim::parse("n > 1")?).ensures(Claim::parse("[L] == 1")?);
    let network = builder.build()?;
    let Species { name, initial, vote, line, file, role, .. } = network.species()[0].clone();
    let _: (Option<bool>, Option<u32>, Option<Arc<str>>, String) = (vote, line, file, role);
    assert_eq!((name, initial), ("F".to_owned(), 2_u64));
    let reaction: Reaction = network.reactions().next().unwrap();
    let sides: [Vec<(usize, u32)>; 2] = [reaction.reactants().collect(), reaction.products().collect()];
    assert_eq!((sides, reaction.rate()), ([vec![(1, 2)], vec![(1, 1), (0, 1)]], 0.5_f64));
    assert_eq!(network.show_reaction(&reaction), "L + L -> L + F");
    let inputs: Vec<(Option<&str>, &Species)> = network.inputs().collect();
    assert!(inputs[0].0 == Some("n") && network.has_voters() && network.claims().ensures.is_some());
    assert_eq!(network.inputs_in_effect(&[Input::Total(3)])?, [Input::Total(3)]);
    assert_eq!(Species::plain_names(&["q'"]), ["q_prime".to_owned()]);
    let mut unnamed = Network::builder();
    unnamed.input("A");
    assert_eq!(unnamed.build()?.inputs().count(), 1);

    let text = include_str!("../compatibility/predicate.r2.net");
    let mut options = ReadOptions::default();
    (options.format, options.scale, options.limits) =
        (Format::evident_in(text), Some(2.0), Limits::default());
    assert_eq!(Network::read(&Source::new("model", text), options)?.reaction_count(), 9);
    Ok(())
}

#[test]
fn runs_have_engines_tables_and_times() -> Tested {
    let network = Predicate::parse("a > b")?.synthesize(Target::Protocol)?.network;
    let mut options = SimulateOptions::default();
    options.inputs = Input::parse_all("a=3,b=2")?;
    let engines = [Engine::Auto, Engine::Direct, Engine::Rejection, Engine::Batch];
    let names: [&str; 4] = Engine::NAMES;
    for (engine, name) in engines.into_iter().zip(names) {
        options.engine = name.parse()?;
        assert_eq!(options.engine, engine);
    }
    options.check_trajectory()?;
    let advice: (Vec<Warning>, Option<Warning>) = (network.check_runs(&options), network.check_noise(1_u64));
    assert!(advice.0.is_empty() && advice.1.is_some());

    options.watch = vec!["In_b".to_owned()];
    let simulation = network.simulate_with(&options, GO_ON)?;
    let run: &Run = &simulation.runs()[0];
    let _: [Option<f64>; 4] =
        [run.parallel_time, run.last_change_parallel_time, run.silence_time, run.silence_parallel_time];
    assert_eq!((run.population, run.watched().next()), (Some(5_u64), Some(("In_b", 0_u64))));
    let (mut runs, mut trajectory) = (Vec::new(), Vec::new());
    simulation.write_runs(&mut runs)?;
    simulation.write_trajectory(&network, &mut trajectory)?;
    assert!(runs.starts_with(b"input,run") && trajectory.starts_with(b"time,In_b"));
    assert!(simulation.plot_needs_grid() && simulation.title("x") == "x, input a=3,b=2");
    for samples in [SimulateOptions::TABLE_SAMPLES, SimulateOptions::PLOT_SAMPLES] {
        let sampled: Simulation = simulation.repeat_on_grid(&network, samples, Some(1_usize), GO_ON)?;
        assert!(sampled.has_course());
    }
    Ok(())
}

#[test]
fn a_model_is_read_built_and_verified() -> Tested {
    let mut options = LoadOptions::default();
    (options.format, options.parameters) = (Some("pp".to_owned()), vec![("k".to_owned(), "1".to_owned())]);
    (options.scale, options.limits, options.max_file_size) = (None::<f64>, Limits::default(), Some(999_u64));
    assert_eq!(options.size_limit("program.pp"), 999_u64);
    let imported = Model::read_with(&source(), &options, &mut |_, _| Err(Error::new("no file")))?;
    let model = Model::read(&source(), &options)?;
    match imported {
        Model::Program(program) => assert!(program.warnings().is_empty() && model.warnings().is_empty()),
        Model::Predicate(_) | Model::Network(_) => panic!("it has procedures"),
    }
    assert!(model.claims().decides.is_some() && model.program_to_prove(Some(Level::Network))?.is_none());

    let mut build = BuildOptions::default();
    (build.compile, build.init) = (CompileOptions::from(Target::Leader), vec![("R_y".to_owned(), 0_u64)]);
    build.compile.compact = false;
    let (check, network): (Check, Network) = model.check(&build)?;
    assert!(check.to_string().ends_with(&Check::of(&model.build(&build)?).to_string()));
    assert_eq!(network.target(), Some(Target::Leader));

    let mut request = VerifyRequest::default();
    let claims: Claims = model.parse_claims([Some("total > k"), Some("true"), Some("[x] >= 0")])?;
    request.options = VerifyOptions::default();
    (request.options.claim, request.options.assumes, request.options.ensures) =
        (claims.decides, claims.assumes, claims.ensures);
    request.options.inputs = vec![Input::Total(1)];
    (request.method, request.level) = (Some(Method::Exhaustive), Some(Level::Network));
    (request.build, request.runs) = (build, SimulateOptions::default());
    let plan: Plan = model.plan(&request)?;
    assert!(plan.searches() && !plan.samples() && plan.network().is_some());
    let trace: Trace = plan.run(GO_ON)?.traces().next().unwrap().clone();
    request.method = Some(Method::Gillespie);
    request.fit(&trace, &model);
    model.plan(&request)?.replay(&trace)?;

    let all: &[Example] = Example::ALL;
    let example @ Example { file, text, .. } = Example::named("figure1")?;
    let words: [&'static str; 4] = [file, text, example.name(), example.purpose()];
    assert!(all.len() >= 11 && words[2] == "figure1");
    Ok(())
}

#[test]
fn claims_are_proved() -> Tested {
    struct Absent;
    impl Solver for Absent {
        fn send(&mut self, _: &str) {}

        fn receive(&mut self, _: Duration) -> Result<Option<String>, String> {
            Err("is not there".to_owned())
        }
    }

    let program = Program::parse(&source())?;
    let mut options = ProveOptions::default();
    (options.timeout, options.max_memory) = (Duration::MAX, 1_u64 << 30);
    let proof: Proof = Subject::Program(&program).prove(&options, None)?;
    assert_eq!((proof.outcome(), proof.decides()), (Outcome::Proved, Some("total >= 3")));
    assert_eq!((proof.unsettled(), proof.certificate()), (Some("false"), None::<&str>));

    options.claims.decides = Some(Claim::parse("total >= 4")?);
    let network = program.compile(Target::Leader.into())?;
    let refuted = Subject::Network(&network).prove_with(&options, Some(&mut Absent), GO_ON)?;
    let trace: Option<&Trace> = refuted.trace();
    assert!(trace.is_some() && refuted.input() == Some(Input::Total(3)));
    Ok(())
}
