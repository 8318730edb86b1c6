//! The claims as SMT-LIB terms over the inputs `i` and the counts `c`.

use indexmap::IndexSet;
use itertools::Itertools;

use super::net::Net;
use super::smt;
use crate::claim::linear::{Formula, Quantity, Sum};

/// A way to break a claim.
#[derive(Clone)]
pub struct Fault {
    pub description: &'static str,
    pub term: String,
}

/// The commands that the terms rest on, which also assert what is assumed, and the faults.
pub fn translate(net: &Net) -> (String, Vec<Fault>) {
    let mut terms = Terms { inputs: net.inputs, remainders: IndexSet::new() };
    let assumed = terms.formula(&net.assumes);
    let faults =
        faults_of(net, &mut terms).into_iter().map(|(description, term)| Fault { description, term });
    (terms.declarations() + &smt::assert(assumed), faults.collect())
}

fn count(species: usize) -> String {
    format!("c{species}")
}

fn faults_of(net: &Net, terms: &mut Terms) -> Vec<(&'static str, String)> {
    let has_vote = |vote: bool| {
        smt::any(
            net.votes
                .iter()
                .positions(|&own| own == Some(vote))
                .map(|species| smt::at_least(count(species), 1)),
        )
    };
    let lacks_output = |output: bool| smt::any([smt::not(has_vote(output)), has_vote(!output)]);
    let mut faults = Vec::new();
    if let Some(claim) = &net.decides {
        let claimed = terms.formula(claim);
        faults.push((
            "the claim is false and the output is not",
            smt::all([smt::not(&claimed), lacks_output(false)]),
        ));
        faults.push(("the claim is true and the output is not", smt::all([claimed, lacks_output(true)])));
    }
    faults.extend(
        net.ensures.iter().map(|ensures| ("`ensures` does not hold", smt::not(terms.formula(ensures)))),
    );
    faults
}

struct Terms {
    inputs: usize,
    /// Each has a quotient `q` and a remainder `r`.
    remainders: IndexSet<Quantity>,
}

impl Terms {
    fn formula(&mut self, formula: &Formula) -> String {
        match formula {
            Formula::Constant(value) => value.to_string(),
            Formula::All(operands) => smt::all(operands.iter().map(|operand| self.formula(operand))),
            Formula::Any(operands) => smt::any(operands.iter().map(|operand| self.formula(operand))),
            Formula::Parity { operands, is_odd } => {
                let is_odd_term =
                    format!("(xor {})", operands.iter().map(|operand| self.formula(operand)).join(" "));
                if *is_odd { is_odd_term } else { smt::not(is_odd_term) }
            }
            Formula::Atom(atom) => {
                let quantity = match atom.quantity.modulus {
                    Some(_) => format!("r{}", self.remainders.insert_full(Quantity::clone(&atom.quantity)).0),
                    None => self.sum(&atom.quantity.sum),
                };
                let reaches = smt::at_least(quantity, atom.bound.clone());
                if atom.is_negated { smt::not(reaches) } else { reaches }
            }
        }
    }

    fn sum(&self, sum: &Sum) -> String {
        let name = |unknown: usize| unknown.checked_sub(self.inputs).map_or(format!("i{unknown}"), count);
        smt::sum(sum.iter().map(|(unknown, factor)| smt::times(factor.clone(), name(*unknown))))
    }

    fn declarations(&self) -> String {
        let mut text = "\n; The remainders in the claims, and what is assumed.\n".to_owned();
        for (number, Quantity { sum, modulus }) in self.remainders.iter().enumerate() {
            let modulus = modulus.as_ref().expect("it is a remainder");
            text.extend(["q", "r"].map(|name| smt::declare_count(format!("{name}{number}"))));
            text += &smt::assert(format!(
                "(and (< r{number} {modulus}) (= {} (+ (* {modulus} q{number}) r{number})))",
                self.sum(sum)
            ));
        }
        text
    }
}
