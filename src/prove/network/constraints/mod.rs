//! Proves a network by linear constraints, with an SMT solver.
//!
//! After Blondin, Esparza, Jaax and Meyer, "Towards efficient verification of population protocols",
//! PODC 2017. Weights show that the counts are bounded, so each fair run ends in a bottom component.
//! The solver then looks for an input and a wrong configuration in such a component, under linear
//! constraints that all real ones satisfy. Each false solution adds constraints, until none is left.
//! The component need not be a single silent configuration.

mod arithmetic;
mod bottom;
mod costs;
mod cuts;
mod cycles;
mod invariants;
mod narrowing;
mod own;
mod paths;
mod remainders;
mod rounded;
mod script;
mod silence;
mod smt;
mod solver;
mod suspect;
mod terms;
mod weights;

use itertools::Itertools;
use num_bigint::BigInt;

use super::net::Net;
use crate::network::{NoWeights, ReactionId, Side};
use crate::prove::failure::{Failure, nothing_assumed};
use crate::prove::report::Verdict;
use crate::support::budget::{Budget, Halt};
use crate::support::diagnostic::one_line;
use crate::verify::Found;
use bottom::{Bottom, Solution};
pub use own::OwnSolver;
use script::Script;
pub use silence::shows_silent_end;
pub use solver::{Session, Solver};
pub use suspect::Examiner;
use terms::Fault;

/// For each way to break a claim: the inputs that a search may clear, and those that it may leave in doubt.
const MOST_CLEARED: usize = 24;
const MOST_SUSPECTS: usize = 4;
/// The constraints and their copies take about this much for each reaction.
const BYTES_PER_REACTION: usize = 1_500;

/// Whether the counts may be bounded, or need not be.
pub fn may_apply(net: &Net) -> bool {
    terms::final_faults(net).is_empty() || *net.bounding_weights() != Err(NoWeights::Impossible)
}

/// Whether weights that bound the counts are found within the budget's limits.
pub fn shows_bounded(net: &Net, budget: &Budget) -> bool {
    let has_room = budget.allow_bytes(net.reactions().len().saturating_mul(BYTES_PER_REACTION)).is_ok();
    let mut solver = OwnSolver::new(budget);
    has_room
        && weights::prove_bounded(net, &mut Script::new(net), &mut Session::new(&mut solver, budget)).is_ok()
}

/// Proves or refutes. A proof has a certificate, unless a search had to clear some input.
pub fn prove(
    net: &Net,
    examiner: Examiner,
    solver: &mut dyn Solver,
) -> Result<(Verdict, Option<String>), Failure> {
    examiner.budget.allow_bytes(net.reactions().len().saturating_mul(BYTES_PER_REACTION))?;
    let mut script = Script::new(net);
    terms::define(net, &[], &mut script)?;
    let mut prover = Prover {
        session: Session::new(solver, examiner.budget),
        examiner,
        inputs: net.inputs,
        has_cleared: false,
    };
    if prover.examiner.claims.assumes.is_some() || prover.examiner.crashes > 0 {
        Bottom::outline(net, &mut script, &mut prover.session);
        if !prover.session.check(&[])? {
            return Err(nothing_assumed().into());
        }
    }

    let mut parts = String::new();
    if net.always.is_some() {
        let mut reachable = Bottom::outline(net, &mut script, &mut prover.session);
        if let Some(refuted) = prover.rule_out_all(&mut reachable, &[terms::UNSAFE])? {
            return Ok((refuted, None));
        }
        parts += &format!(
            "\n; Let c be reachable.\n(push 1)\n{}{}(pop 1)\n",
            reachable.constraints,
            conclusion(&terms::UNSAFE)
        );
    }
    let faults = terms::final_faults(net);
    if !faults.is_empty() {
        let (bounded, bound) = weights::prove_bounded(net, &mut script, &mut prover.session)?;
        let molecules = smt::weight(&vec![BigInt::ONE; net.species()], "c");
        parts += "\n; The counts are bounded, so each fair run ends in a bottom component.\n";
        parts += &smt::obligation(format!("(=> {} (<= {molecules} {bound}))", bounded.on(["s", "x", "c"])));
        let mut bottom =
            narrowing::in_component(net, &mut script, &mut prover.session, prover.examiner.budget)?;
        if let Some(refuted) = prover.rule_out_all(&mut bottom, &faults)? {
            return Ok((refuted, None));
        }
        parts += &format!("\n; Let c be in a reachable bottom component.\n{}", bottom.constraints);
        parts.extend(faults.iter().map(conclusion));
    }
    let certificate =
        (!prover.has_cleared).then(|| preamble(net, &prover.examiner) + &script.with_lemmas() + &parts);
    Ok((Verdict::Proved, certificate))
}

fn conclusion(Fault { description, term }: &Fault) -> String {
    format!("\n; There is no such c at which {description}.\n{}", smt::obligation(smt::not(term)))
}

struct Prover<'a, 's> {
    session: Session<'s>,
    examiner: Examiner<'a>,
    inputs: usize,
    /// Whether the proof rests on a search of some input.
    has_cleared: bool,
}

impl Prover<'_, '_> {
    /// Returns a refutation, or `None` if all are ruled out.
    fn rule_out_all(&mut self, bottom: &mut Bottom, faults: &[Fault]) -> Result<Option<Verdict>, Failure> {
        let mut left = Vec::new();
        for fault in faults {
            let assumed = [self.session.condition(fault.term)];
            let is_ruled_out = !bottom.net.is_sparse() && self.solve(bottom, &assumed)?.is_none();
            left.extend((!is_ruled_out).then_some(fault));
        }
        if !left.is_empty() {
            bottom.add_firings(&mut self.session, self.examiner.budget)?;
        }
        let mut first_doubt = None;
        for fault in left {
            match self.rule_out(bottom, fault)? {
                Verdict::Proved => {}
                Verdict::Undecided(doubt) => first_doubt = first_doubt.or(Some(doubt)),
                refuted => return Ok(Some(refuted)),
            }
        }
        first_doubt.map_or(Ok(None), |doubt| Err(Halt::GaveUp(doubt.to_string()).into()))
    }

    fn rule_out(
        &mut self,
        bottom: &mut Bottom,
        Fault { description: fault, term }: &Fault,
    ) -> Result<Verdict, Failure> {
        let mut assumed = vec![self.session.condition(term)];
        let (mut doubts, mut cleared) = (Vec::new(), 0);
        while doubts.len() < MOST_SUSPECTS {
            let Some(first) = self.solve(bottom, &assumed)? else { break };
            let suspect = self.smallest(bottom, first, &assumed)?;
            let finding = match self.examiner.examine(&suspect)? {
                Found::Fault(trace) => return Ok(Verdict::Refuted { counts: suspect.inputs, trace }),
                Found::Sound { .. } if cleared < MOST_CLEARED => {
                    let is_suspect = suspect
                        .inputs
                        .iter()
                        .enumerate()
                        .map(|(input, count)| format!("(= i{input} {count})"));
                    self.session.tell(&smt::assert(smt::not(smt::all(is_suspect))));
                    (cleared, self.has_cleared) = (cleared + 1, true);
                    continue;
                }
                Found::Sound { .. } => "a search shows that no run gets there",
                Found::Nothing => "no search or run has reached it",
            };
            let input = self.examiner.cases.show(&suspect.inputs);
            doubts.push(format!(
                "the constraints allow a configuration at which {fault}, for {input}, but {finding}"
            ));
            // A real fault may lie beyond this one.
            let total: BigInt = suspect.inputs.iter().sum();
            assumed.push(self.session.condition(&smt::at_least(self.total(), &total + &total / 2 + 1)));
        }
        Ok(doubts.first().map_or(Verdict::Proved, |doubt| Verdict::Undecided(one_line(doubt).into())))
    }

    /// A solution with the least total, by bisection.
    fn smallest(
        &mut self,
        bottom: &mut Bottom,
        mut best: Solution,
        assumed: &[String],
    ) -> Result<Solution, Halt> {
        let mut least = BigInt::ZERO;
        loop {
            let total: BigInt = best.inputs.iter().sum();
            if least >= total {
                return Ok(best);
            }
            let middle: BigInt = (&least + total) / 2;
            let is_smaller = self.session.condition(&format!("(<= {} {middle})", self.total()));
            match self.solve(bottom, &[assumed, &[is_smaller]].concat())? {
                Some(smaller) => best = smaller,
                None => least = middle + 1,
            }
        }
    }

    fn solve(&mut self, bottom: &mut Bottom, assumed: &[String]) -> Result<Option<Solution>, Halt> {
        bottom.solve(assumed, &mut self.session, self.examiner.budget)
    }

    fn total(&self) -> String {
        smt::sum((0..self.inputs).map(|input| format!("i{input}")))
    }
}

/// Comments that tie the numbers in a certificate to the network.
fn preamble(net: &Net, Examiner { network, claims, cases, crashes, .. }: &Examiner) -> String {
    let mut lines = vec!["Written by pp2crn. If each check-sat answers unsat, the claims hold for every input that is `assumed`.".to_owned()];
    lines.extend(claims.iter().map(|(kind, claim)| format!("{}: {claim}", kind.keyword())));
    let ports =
        network.inputs().map(|(name, species)| format!("{}, in {}", name.unwrap_or("total"), species.name));
    let inputs = ports.chain(cases.noise.is_none().then(|| "the stray molecules".to_owned()));
    lines.extend(inputs.enumerate().map(|(number, input)| format!("input {number}: {input}")));

    let tokens = [(*crashes > 0, "(a crash to come)"), (cases.noise != Some(0), "(a stray to come)")];
    let tokens = tokens.into_iter().filter(|(is_there, _)| *is_there).map(|(_, name)| name);
    let names = network.species().iter().map(|species| species.name.as_str()).chain(tokens).collect_vec();
    lines.extend(names.iter().enumerate().map(|(number, name)| format!("species {number}: {name}")));
    let show_side = |side: &Side| {
        side.iter().map(|&(species, count)| format!("{count} {}", names[species.index()])).join(" + ")
    };
    let show = |id: ReactionId| {
        let reaction = net.table.reaction(id);
        format!(
            "reaction {}: {} -> {}",
            id.index(),
            show_side(&reaction.reactants),
            show_side(&reaction.products)
        )
    };
    lines.extend(net.table.entries.indices().map(show));
    let comments: String = lines.iter().map(|line| format!("; {}\n", one_line(line))).collect();
    comments + "(set-logic QF_LIA)\n"
}
