//! The claims as SMT-LIB terms over the inputs `i` and the counts `c`.

use indexmap::IndexSet;
use itertools::Itertools;

use super::script::Script;
use super::{arithmetic, smt};
use crate::language::claim::linear::{Formula, Quantity};
use crate::prove::network::net::Net;
use crate::support::budget::Halt;

/// A way to break a claim.
#[derive(Clone)]
pub struct Fault {
    pub description: &'static str,
    pub term: &'static str,
}

/// Adds the definitions of the claims, among them `assumed`, and of some more formulas. Returns the names of those.
pub fn define(net: &Net, more: &[Formula], script: &mut Script) -> Result<Vec<String>, Halt> {
    let mut terms = Terms { inputs: net.inputs, remainders: IndexSet::new() };
    let as_written = net.ensures.as_ref().and_then(|ensures| arithmetic::define("ensured", ensures, net));
    let outputs = net.outputs.each_ref().map(|output| net.goals.decides.as_ref().and(Some(output)));
    let named = [
        ("assumed", Some(&net.goals.assumes)),
        ("claimed", net.goals.decides.as_ref()),
        ("output_false", outputs[0]),
        ("output_true", outputs[1]),
        ("ensured", if as_written.is_some() { None } else { net.ensures_formula()? }),
        ("held", net.always.as_ref()),
    ];
    let define = |(name, formula): (&str, Option<&Formula>)| {
        Some(format!("(define-fun {name} () Bool {})\n", terms.formula(formula?)))
    };
    let names = (0..more.len()).map(|number| format!("promised{number}")).collect_vec();
    let others = names.iter().map(String::as_str).zip(more.iter().map(Some));
    let definitions: String = named.into_iter().chain(others).filter_map(define).collect();
    script.definitions += &(terms.declarations() + &definitions + &as_written.unwrap_or_default());
    script.remainders.extend(terms.remainders);
    Ok(names)
}

pub const UNSAFE: Fault = Fault { description: "`always` does not hold", term: "(not held)" };

/// Those at a configuration of a bottom component.
pub fn final_faults(net: &Net) -> Vec<Fault> {
    let mut faults = Vec::new();
    if net.goals.decides.is_some() {
        faults.push(Fault {
            description: "the claim is false and the output is not",
            term: "(and (not claimed) (not output_false))",
        });
        faults.push(Fault {
            description: "the claim is true and the output is not",
            term: "(and claimed (not output_true))",
        });
    }
    faults.extend(
        net.ensures.iter().map(|_| Fault { description: "`ensures` does not hold", term: "(not ensured)" }),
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
                    None => smt::unknowns(&atom.quantity.sum, self.inputs),
                };
                let reaches = smt::at_least(quantity, atom.bound.clone());
                if atom.is_negated { smt::not(reaches) } else { reaches }
            }
        }
    }

    fn declarations(&self) -> String {
        let mut text = "\n; The claims, with the quotients q and the remainders r in them.\n".to_owned();
        for (number, Quantity { sum, modulus }) in self.remainders.iter().enumerate() {
            let modulus = modulus.as_ref().expect("it is a remainder");
            text.extend(["q", "r"].map(|name| smt::declare_count(format!("{name}{number}"))));
            text += &smt::assert(format!(
                "(and (< r{number} {modulus}) (= {} (+ (* {modulus} q{number}) r{number})))",
                smt::unknowns(sum, self.inputs)
            ));
        }
        text
    }
}
