//! The constraints alone, without the search of small inputs, are held to a naive checker.

use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::claim::Question;
use crate::prove::limits::{Guard, Watch};
use crate::prove::report::Proof;
use crate::tests::predicates::Predicates;
use crate::tests::{reference, seeds};
use crate::verify::{Refuter, Subject};
use crate::{Format, Input, Network, Predicate, Source, Target};

const MOST_TOTAL: u64 = 5;
const MOST_POLLS: u32 = 10_000;

/// It waits for each answer, and Z3 counts its own work, so that no outcome depends on the clock.
struct Z3 {
    child: Child,
    lines: Lines<BufReader<ChildStdout>>,
}

impl Z3 {
    fn start() -> Self {
        let mut command = Command::new("z3");
        command.args(["-in", "rlimit=2000000"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        Self { child, lines }
    }
}

impl Solver for Z3 {
    fn send(&mut self, commands: &str) {
        self.child.stdin.as_mut().unwrap().write_all(commands.as_bytes()).unwrap();
    }

    fn receive(&mut self, _: Duration) -> Result<Option<String>, String> {
        self.lines.next().and_then(Result::ok).map(Some).ok_or_else(|| "has stopped".to_owned())
    }
}

impl Drop for Z3 {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

fn parse(text: &str) -> Network {
    Network::parse(&Source::new("test.crn", text)).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn verdict_of(network: &Network) -> Verdict {
    let claims = network.claims();
    let refuter = &Refuter::new(Subject::Network(network), claims, 0).unwrap();
    let cases = &Proof::blank(Subject::Network(network), claims, Some(0), 0).cases;
    let net = Net::new(network, refuter.table(), claims, cases, 0).unwrap();
    let work = |guard: &Guard| {
        let examiner = Examiner { network, claims, cases, crashes: 0, refuter, guard };
        prove(&net, examiner, &mut Z3::start())
    };
    match work(&Watch::counting(MOST_POLLS).guard(1 << 30)) {
        Ok((verdict, _)) => verdict,
        Err(Failure::Mistake(mistake)) => panic!("{mistake}"),
        Err(halt) => Verdict::Undecided(format!("{halt:?}").into()),
    }
}

/// Whether the network settles as claimed on these counts of a and b, if the checker can tell.
fn is_right(network: &Network, counts: &[u64]) -> Option<bool> {
    let named = network.input_names().into_iter().zip(counts.iter().copied()).collect();
    let question = Question { total: counts.iter().sum(), named };
    let mut started = network.clone();
    started.set_input(&Input::Named(question.named.clone())).unwrap();
    let answer = reference::explore(&started, 5_000)?.answer(|counts| reference::output(network, counts));
    Some(answer == Some(network.claims().decides.as_ref()?.holds_for(&question).unwrap()))
}

/// Returns `Some(true)` for a proof and `Some(false)` for a refutation, after checking either.
fn checked_verdict(text: &str) -> Option<bool> {
    let network = parse(text);
    match verdict_of(&network) {
        Verdict::Proved => {
            let inputs = network.inputs().map(|_| 0..=MOST_TOTAL).multi_cartesian_product();
            for counts in inputs.filter(|counts| (1..=MOST_TOTAL).contains(&counts.iter().sum())) {
                assert_ne!(
                    is_right(&network, &counts),
                    Some(false),
                    "proved, but wrong on {counts:?}:\n{text}"
                );
            }
            Some(true)
        }
        Verdict::Refuted { counts, .. } => {
            let counts = crate::prove::inputs::as_counts(&counts).unwrap();
            let is_small = counts.iter().sum::<u64>() < 40;
            assert!(!is_small || is_right(&network, &counts) != Some(true), "right on {counts:?}:\n{text}");
            Some(false)
        }
        _ => None,
    }
}

fn assert_both_occur(verdicts: impl Iterator<Item = Option<bool>>, least: usize) {
    let tally = verdicts.counts();
    assert!([true, false].iter().all(|&verdict| tally[&Some(verdict)] >= least), "{tally:?}");
}

/// Reactions that keep or lower the number of molecules. Many of these networks never fall silent.
fn random_network(random: &mut Xoshiro256PlusPlus) -> String {
    let species = random.random_range(2..=5);
    let mut text = "#! input: a=S0 b=S1\n".to_owned();
    for number in 0..species {
        let initial = u8::from(number > 1 && random.random_bool(0.2));
        text += &format!("#! {}: S{number}\nS{number} @initial {initial}\n", random.random::<bool>());
    }
    for _ in 0..random.random_range(2..=8) {
        let sizes = [[2, 2], [2, 2], [2, 2], [1, 1], [2, 1], [3, 3]][random.random_range(0..6)];
        let [reactants, products] =
            sizes.map(|size| (0..size).map(|_| format!("S{}", random.random_range(0..species))).join(" + "));
        text += &format!("{reactants} -> {products}\n");
    }
    text
}

#[test]
#[ignore = "needs z3"]
fn a_verdict_on_a_random_network_is_right() {
    let claims =
        ["true", "false", "a >= 1", "b >= 1", "a == 0", "b == 0", "total >= 2", "total < 2", "a > b"];
    let verdict = |seed| {
        let network = random_network(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
        // The claim that is right most often is the hardest to tell from the truth.
        let texts = claims.map(|claim| format!("#! decides: {claim}\n{network}"));
        let score = |text: &&String| {
            let (network, inputs) = (parse(text), [[1, 0], [0, 1], [1, 1], [2, 0], [0, 2], [2, 1], [2, 2]]);
            inputs.iter().filter(|counts| is_right(&network, *counts) == Some(true)).count()
        };
        checked_verdict(texts.iter().max_by_key(score).unwrap())
    };
    assert_both_occur(seeds(300).map(verdict), 50);
}

/// The network itself, and one each with a dropped reaction, a flipped vote and another claim.
fn mutants(seed: u64) -> Vec<String> {
    let mut predicates = Predicates::new(seed, &["a", "b"]);
    let claim = format!("{} && a + b >= 0", predicates.condition(0, 0));
    let target = [Target::Protocol, Target::Leader][seed as usize % 2];
    let network = Predicate::parse(&claim).unwrap().synthesize(target).unwrap().network;
    if !(1..=60).contains(&network.reaction_count()) {
        return Vec::new();
    }
    let write = |network: &Network| {
        let mut bytes = Vec::new();
        network.write(Format::Crn, &mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    };
    let (text, random) = (write(&network), &mut predicates.random);
    let reactions = text.lines().filter(|line| line.contains(" -> ")).collect_vec();
    let dropped = reactions[random.random_range(0..reactions.len())];
    let (products, mut flipped) = (dropped.split(" -> ").nth(1).unwrap(), network.clone());
    let chosen = random.random_range(0..flipped.species.len());
    flipped.species[chosen].vote = Some(flipped.species[chosen].vote != Some(true));
    let claim_line = text.lines().find(|line| line.starts_with("#! decides:")).unwrap();
    let off_by_one = format!("#! decides: {}", claim.replacen('a', "(a + 1)", 1));
    // A reaction that gives back its reactants is as good as gone, and its species stay declared.
    let idle = format!("{} -> {products}", products.split(" [").next().unwrap());
    vec![text.replace(dropped, &idle), write(&flipped), text.replace(claim_line, &off_by_one), text]
}

#[test]
#[ignore = "needs z3"]
fn a_verdict_on_a_mutant_is_right() {
    assert_both_occur(seeds(40).flat_map(mutants).map(|text| checked_verdict(&text)), 25);
}
