//! Proves a network for every input, with an SMT solver.
//!
//! After Blondin, Esparza, Jaax and Meyer, "Towards efficient verification of population protocols",
//! PODC 2017. Weights show that the counts are bounded, so each fair run ends in a bottom component.
//! The solver then looks for an input and a wrong configuration in such a component, under linear
//! constraints that all real ones satisfy. Each false solution adds constraints, until none is left.
//! The component need not be a single silent configuration.

mod bottom;
mod cuts;
mod invariants;
mod net;
mod paths;
mod smt;
mod solver;
mod suspect;
mod terms;
#[cfg(test)]
mod tests;
mod weights;

use itertools::Itertools;
use num_bigint::BigInt;

use super::failure::{Failure, nothing_assumed};
use super::limits::{Guard, Halt};
use super::report::{Proof, Verdict};
use super::small;
use crate::claim::Claims;
use crate::diagnostic::{Error, one_line};
use crate::network::{Network, ReactionId, Table};
use crate::verify::{Found, Refuter, Subject};
use crate::wording::{Setting, wording};
use bottom::{Bottom, Solution};
use net::Net;
use solver::Session;
pub use solver::Solver;
use suspect::Examiner;
use terms::Fault;

/// For each way to break a claim.
const MOST_SUSPECTS: usize = 4;
/// The constraints and their copies take about this much for each reaction.
const BYTES_PER_REACTION: usize = 1_500;

pub(super) fn prove(
    network: &Network,
    claims: &Claims,
    solver: Option<&mut dyn Solver>,
    guard: &Guard,
    proof: &mut Proof,
) -> Result<Verdict, Failure> {
    if claims.decides.is_none() && claims.ensures.is_none() {
        return Err(Error::new("a network needs a claim to prove")
            .with_hint(wording!["give one with ", Setting::Claim, " or ", Setting::Ensure])
            .into());
    }
    Subject::Network(network).require_output(claims)?;
    guard.allow((network.reaction_count() as usize).saturating_mul(BYTES_PER_REACTION))?;
    let refuter = Refuter::new(Subject::Network(network), claims, 0)?;
    let net = Net::new(network, refuter.table(), claims)?;
    let solver = solver.ok_or_else(|| Error::new("a proof of a network needs an SMT solver"))?;
    if let Some(refuted) = small::refute_network(&refuter, network, guard)? {
        return Ok(refuted);
    }

    by_constraints(&net, Examiner { network, claims, refuter: &refuter, guard }, solver, proof)
}

fn by_constraints(
    net: &Net,
    examiner: Examiner,
    solver: &mut dyn Solver,
    proof: &mut Proof,
) -> Result<Verdict, Failure> {
    let Examiner { network, claims, refuter, guard } = examiner;
    let mut session = Session::open(solver, guard)?;
    let (claims_as_commands, faults) = terms::translate(net);
    if claims.assumes.is_some() && !Bottom::has_start(net, &claims_as_commands, &mut session)? {
        return Err(nothing_assumed().into());
    }
    let bounded = weights::prove_bounded(net, &mut session)?;
    let (live, dying) = weights::find_live(net, &mut session, guard)?;
    let bottom = Bottom::outline(net, live, &claims_as_commands, &mut session);
    let mut prover = Prover { bottom, session, examiner, inputs: net.inputs, conditions: 0 };
    let verdict = prover.rule_out_all(&faults)?;
    if !matches!(verdict, Verdict::Proved) {
        return Ok(verdict);
    }
    let Bottom { constraints, obligations, .. } = prover.bottom;
    let last = faults.iter().map(|Fault { description, term }| {
        smt::obligation(&format!("There is no c at which {description}."), "", smt::not(term))
    });
    proof.certificate = Some(
        [preamble(network, refuter.table(), claims), bounded, dying, obligations, constraints]
            .into_iter()
            .chain(last)
            .collect(),
    );
    Ok(Verdict::Proved)
}

struct Prover<'a, 's> {
    bottom: Bottom<'a>,
    session: Session<'s>,
    examiner: Examiner<'a>,
    inputs: usize,
    /// The number of those that have been named.
    conditions: usize,
}

impl Prover<'_, '_> {
    fn rule_out_all(&mut self, faults: &[Fault]) -> Result<Verdict, Failure> {
        let mut left = Vec::new();
        for fault in faults {
            let assumed = [self.condition(&fault.term)];
            left.extend(self.solve(&assumed)?.map(|_| fault));
        }
        if !left.is_empty() {
            self.bottom.add_firings(&mut self.session);
        }
        let mut first_doubt = None;
        for fault in left {
            match self.rule_out(fault)? {
                Verdict::Proved => {}
                doubt @ Verdict::Undecided(_) => first_doubt = first_doubt.or(Some(doubt)),
                refuted => return Ok(refuted),
            }
        }
        Ok(first_doubt.unwrap_or(Verdict::Proved))
    }

    fn rule_out(&mut self, Fault { description: fault, term }: &Fault) -> Result<Verdict, Failure> {
        let mut assumed = vec![self.condition(term)];
        let mut doubt = None;
        for _ in 0..MOST_SUSPECTS {
            let Some(first) = self.solve(&assumed)? else { break };
            let suspect = self.smallest(first, &assumed)?;
            let finding = match self.examiner.examine(&suspect)? {
                Found::Fault(trace) => return Ok(Verdict::Refuted { counts: suspect.inputs, trace }),
                Found::Sound { .. } => "a search shows that no run gets there",
                Found::Nothing => "no search or run has reached it",
            };
            let input = self.show(&suspect.inputs);
            doubt.get_or_insert(format!("the last step failed: the constraints allow an end at which {fault}, for {input}, but {finding}"));
            // A real fault may lie beyond this one.
            let total: BigInt = suspect.inputs.iter().sum();
            assumed.push(self.condition(&smt::at_least(self.total(), &total + &total / 2 + 1)));
        }
        Ok(doubt.map_or(Verdict::Proved, |doubt| Verdict::Undecided(one_line(&doubt).into())))
    }

    /// A solution with the least total, by bisection.
    fn smallest(&mut self, mut best: Solution, assumed: &[String]) -> Result<Solution, Halt> {
        let mut least = BigInt::ZERO;
        loop {
            let total: BigInt = best.inputs.iter().sum();
            if least >= total {
                return Ok(best);
            }
            let middle: BigInt = (&least + total) / 2;
            let is_smaller = self.condition(&format!("(<= {} {middle})", self.total()));
            match self.solve(&[assumed, &[is_smaller]].concat())? {
                Some(smaller) => best = smaller,
                None => least = middle + 1,
            }
        }
    }

    fn solve(&mut self, assumed: &[String]) -> Result<Option<Solution>, Halt> {
        self.bottom.solve(assumed, &mut self.session, self.examiner.guard)
    }

    /// A name under which the term can be assumed for one check.
    fn condition(&mut self, term: &str) -> String {
        self.conditions += 1;
        let name = format!("if{}", self.conditions);
        self.session.tell(&format!("(declare-const {name} Bool) (assert (=> {name} {term}))"));
        name
    }

    fn total(&self) -> String {
        smt::sum((0..self.inputs).map(|input| format!("i{input}")))
    }

    fn show(&self, counts: &[BigInt]) -> String {
        let names = self.examiner.network.input_names();
        match counts {
            [] => "the network's own counts".to_owned(),
            [total] if names.is_empty() => format!("input {total}"),
            _ => format!(
                "input {}",
                names.iter().zip(counts).map(|(name, count)| format!("{name}={count}")).format(",")
            ),
        }
    }
}

/// Comments that tie the numbers in a certificate to the network.
fn preamble(network: &Network, table: &Table, claims: &Claims) -> String {
    let mut lines = vec!["Written by pp2crn. If each check-sat answers unsat, the claims hold for every input with a molecule.".to_owned()];
    lines.extend(claims.iter().map(|(kind, claim)| format!("{}: {claim}", kind.keyword())));
    lines.extend(network.inputs().enumerate().map(|(input, (name, species))| {
        format!("input {input}: {}, in {}", name.unwrap_or("total"), species.name)
    }));
    lines.extend(
        network
            .species()
            .iter()
            .enumerate()
            .map(|(number, species)| format!("species {number}: {}", species.name)),
    );
    let show = |reaction: ReactionId| {
        format!("reaction {}: {}", reaction.index(), network.show_reaction(&table.reaction(reaction)))
    };
    lines.extend(table.entries.indices().map(show));
    lines
        .iter()
        .map(|line| format!("; {}\n", one_line(line)))
        .chain(["(set-logic QF_LIA)\n".to_owned()])
        .collect()
}
