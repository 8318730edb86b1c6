//! Uses each public item of commit 6f267b7, with the types that it had. Only add to this file.

use std::fmt::{Debug, Display};
use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use pp2crn::{
    Claim, CompileOptions, Error, Format, Input, Level, Limits, Machine, MachineSize, Monitor, Network,
    Outcome, Program, ProgramSize, Progress, Run, Shard, SimulateOptions, Simulation, Source, Stop, Subject,
    Target, Trace, Verdict, Verification, VerifyOptions, Warning,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

const TEXT: &str = include_str!("../compatibility/program.v1.pp");
const GO_ON: Monitor = &|Progress { done, total, work, .. }| {
    let _: [u64; 3] = [done, total, work];
    ControlFlow::Continue(())
};

fn program() -> Program {
    Program::parse(&Source::new("at_least.pp", TEXT)).unwrap()
}

#[test]
fn the_types_keep_their_traits() {
    macro_rules! have {
        ($($bound:path),+ => $($kind:ty),+) => {{
            fn check<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe $(+ $bound)+>() {}
            $(check::<$kind>();)+
        }};
    }
    have!(Clone, Display => Claim, Error, Warning, Input, Simulation, Trace, Verification);
    have!(Display => Program, Machine);
    have!(Clone => Source, Network, Run);
    have!(std::error::Error => Error);
    have!(Clone, Default => SimulateOptions, VerifyOptions);
    have!(Copy, Default => Limits, CompileOptions);
    have!(Copy => Progress, Subject<'static>);
    have!(Copy, Serialize => ProgramSize, MachineSize);
    have!(Copy, Eq, Display, FromStr<Err = Error> => Format, Target, Level, Shard);
    have!(Copy, Eq, Serialize, DeserializeOwned => Target, Level, Shard, Stop, Verdict);
    have!(Copy, Eq, Serialize => Outcome);
    have!(PartialEq, Serialize, DeserializeOwned => Input, Run, Trace);
    have!(Eq => Input);
    have!(PartialEq, Serialize => Simulation);
    have!(Serialize => Verification);
    have!(Into<String>, TryFrom<String, Error = String> => Shard);
}

#[test]
fn programs_parse_and_compile() -> Result<(), Error> {
    let source = Source::decode("at_least.pp", TEXT.as_bytes().to_vec())?;
    assert_eq!((source.name(), source.text()), ("at_least.pp", TEXT));
    let mut limits = Limits::default();
    let Limits { expansion, instructions, registers, integer_bits, reactions, .. } = &mut limits;
    let _: [&mut u64; 5] = [expansion, instructions, registers, integer_bits, reactions];
    let program = Program::parse_with(&source, &[("k", "2")], limits)?;
    let warnings: &[Warning] = program.warnings();
    assert!(warnings.is_empty() && program.default_target() == Target::Protocol);
    let claims: [Claim; 3] =
        [program.claim().unwrap(), program.parse_claim("total > k")?, Claim::parse("total>1")?];
    assert_eq!(claims.map(|claim| claim.to_string()), ["total >= k", "total > k", "total>1"]);

    let ProgramSize { size, registers, instructions, swap_size, procedures, .. } = program.size();
    assert_eq!((size, registers, procedures), (registers + instructions + swap_size, 2_u64, 2_u64));
    let machine: Machine = program.to_machine();
    let MachineSize { size, registers, pointers, pointer_values, instructions, .. } = machine.size();
    assert_eq!(size, registers + pointers + pointer_values + instructions);

    let mut options = CompileOptions::from(Target::Leader);
    (options.target, options.optimize, options.miss_rate) = (Some(Target::Leader), false, Some(0.5));
    let listing: String = program.flow_listing(options)?;
    assert!(listing.contains("detect x") && program.compile(options)?.target() == Some(Target::Leader));
    assert!(program.compile(Target::Paper.into())?.offset() > 0_u64);
    Ok(())
}

#[test]
fn networks_are_written_and_read() -> Result<(), Box<dyn std::error::Error>> {
    let mut network: Network = program().compile(Target::Leader.into())?;
    network.set_input(&Input::Total(5))?;
    network.set_count("R_counted", 1)?;
    let size: (usize, u64) = (network.species_count(), network.reaction_count());
    assert!(network.explain().contains("a unit of x") && network.warnings().is_empty());
    use Format::{Antimony, Bngl, Crn, Dot, Json, Net, Prism, Sbml};
    for format in [Crn, Sbml, Antimony, Bngl, Net, Prism, Json, Dot] {
        let advice: Vec<Warning> = network.check_export(format)?;
        let mut bytes = Vec::new();
        let written: std::io::Result<()> = network.write(format, &mut bytes);
        assert!(advice.is_empty() && written.is_ok() && format.to_string().parse::<Format>()? == format);
        if matches!(format, Crn | Json) {
            let source = Source::new(String::from("file"), String::from_utf8(bytes)?);
            for read in [Network::parse(&source)?, Network::parse_with(&source, Limits::default())?] {
                assert_eq!((read.species_count(), read.reaction_count()), size);
            }
        }
    }
    assert_eq!(Input::parse_all("a=3")?, [Input::Named(vec![("a".to_owned(), 3_u64)])]);
    assert!(Error::new("title").with_hint("advice").to_string().contains("advice"));
    assert!(Warning::new("title", "advice").to_string().starts_with("warning: title"));
    Ok(())
}

#[test]
fn networks_are_simulated() -> Result<(), Box<dyn std::error::Error>> {
    let network = program().compile(CompileOptions::default())?;
    let mut options = SimulateOptions::default();
    (options.inputs, options.runs, options.seed, options.threads) =
        (vec![Input::Total(4)], 2_u64, 1_u64, Some(1_usize));
    (options.max_events, options.time, options.samples) =
        (Some(SimulateOptions::DEFAULT_EVENTS), Some(900.0), Some(3_u32));
    (options.watch, options.noise, options.max_proof) = (vec!["x".to_owned()], 0_u64, 1_000_u64);
    let whole: Simulation = network.simulate(&options)?;
    let Run { input, run, output, verdict, events, time, last_change_events, last_change_time, stop, .. } =
        whole.runs()[1].clone();
    assert_eq!((input, run, output, time), (Some(Input::Total(4)), 1_u64, Some(true), 900.0_f64));
    assert!(last_change_events <= events && last_change_time < time && !whole.was_interrupted());
    assert!(matches!(stop, Stop::Stable | Stop::Silent | Stop::Time | Stop::MaxEvents));
    match verdict {
        Verdict::Stable => {}
        Verdict::Observed | Verdict::Undecided => panic!("the run has long settled"),
    }

    let mut shards = Vec::new();
    for shard in ["1/2", "2/2"] {
        options.shard = Some(shard.parse::<Shard>()?);
        shards.push(Source::new(shard, serde_json::to_string(&network.simulate_with(&options, GO_ON)?)?));
    }
    assert_eq!(Simulation::merge(&shards)?, whole);
    let mut csv = Vec::new();
    whole.write_csv(&mut csv)?;
    let picture: String = whole.plot("title")?;
    assert!(csv.starts_with(b"time,x-mean") && picture.contains("<svg"));
    Ok(())
}

#[test]
fn claims_are_verified() -> Result<(), Box<dyn std::error::Error>> {
    let program = program();
    let network = program.compile(Target::Leader.into())?;
    let mut options = VerifyOptions::default();
    (options.inputs, options.claim, options.noise) =
        (Input::parse_all("2..=3")?, Some(Claim::parse("total >= 2")?), 0_u64);
    (options.max_configurations, options.max_memory) = (1_000_000_u64, 1_u64 << 30);
    let subjects = [Subject::Program(&program), Subject::Machine(&program), Subject::Network(&network)];
    for (subject, level) in subjects.into_iter().zip([Level::Program, Level::Machine, Level::Network]) {
        let verification: Verification = subject.verify(&options)?;
        assert_eq!(verification.answers(), subject.verify_with(&options, GO_ON)?.answers());
        let saved = serde_json::to_string(verification.traces().next().unwrap())?;
        let trace = Trace::parse(&Source::new("trace.json", saved))?;
        assert_eq!((trace.level(), trace.target().is_some()), (level, level == Level::Network));
        trace.replay(subject, &options)?;
    }
    let mut both = subjects[0].verify(&options)?;
    both.append(network.verify_by_runs(&options, &SimulateOptions::default(), GO_ON)?);
    assert_eq!(both.answers(), [Some(false), Some(true), Some(false), Some(true)]);
    let others = [Outcome::Confirmed, Outcome::Consistent, Outcome::Reported, Outcome::Undecided];
    assert!(both.outcome() == Outcome::Refuted && !others.contains(&both.outcome()));
    Ok(())
}
