//! The claims as terms over the inputs `i` and the counts `c`.

use indexmap::IndexSet;
use itertools::Itertools;

use super::arithmetic::{self, division, unknowns};
use super::term::{Command, Family, Name, Operator, Sort, Term};
use super::term::{all, any, apply, at_least, not};
use crate::language::claim::linear::{Formula, Quantity};
use crate::prove::network::net::Net;
use crate::support::Halt;

/// A way to break a claim.
pub struct Fault {
    pub description: &'static str,
    pub term: Term,
}

/// Adds the definitions of the claims and of the promises. Returns the remainders that they have.
pub fn define(
    net: &Net,
    promises: &[Formula],
    commands: &mut Vec<Command>,
) -> Result<IndexSet<Quantity>, Halt> {
    let as_written = net.ensures.as_ref().and_then(|ensures| arithmetic::define(ensures, net));
    let output = |output: bool| net.goals.decides.as_ref().and(Some(&net.outputs[usize::from(output)]));
    let claims = [
        (Name::Assumed, Some(&net.goals.assumes)),
        (Name::Claimed, net.goals.decides.as_ref()),
        (Name::Output(false), output(false)),
        (Name::Output(true), output(true)),
        (Name::Ensured, if as_written.is_some() { None } else { net.ensures_formula()? }),
        (Name::Held, net.always.as_ref()),
    ];
    let promises =
        promises.iter().enumerate().map(|(number, promise)| (Family::Promise.name(number), Some(promise)));
    let (mut remainders, mut definitions) = (IndexSet::new(), Vec::new());
    for (name, formula) in claims.into_iter().chain(promises) {
        let term = formula.map(|formula| as_term(formula, net, &mut remainders));
        definitions.extend(term.map(|term| Command::define(name, Sort::Bool, term)));
    }

    commands.push(Command::Heading("The claims, with the quotients q and the remainders r in them.".into()));
    for (number, Quantity { sum, modulus }) in remainders.iter().enumerate() {
        let names = [Family::Quotient.name(number), Family::Remainder.name(number)];
        commands.extend(names.map(Command::Count));
        commands.push(division(unknowns(sum, net), modulus.as_ref().expect("it is a remainder"), names));
    }
    commands.extend(definitions);
    commands.extend(as_written.unwrap_or_default());
    Ok(remainders)
}

/// The way to break `always`.
pub fn unsafe_fault() -> Fault {
    Fault { description: "`always` does not hold", term: not(Term::Name(Name::Held)) }
}

/// The ways to break a claim at a configuration of a bottom component.
pub fn final_faults(net: &Net) -> Vec<Fault> {
    let mut faults = Vec::new();
    if net.goals.decides.is_some() {
        faults.push(Fault {
            description: "the claim is false and the output is not",
            term: all([not(Term::Name(Name::Claimed)), not(Term::Name(Name::Output(false)))]),
        });
        faults.push(Fault {
            description: "the claim is true and the output is not",
            term: all([Term::Name(Name::Claimed), not(Term::Name(Name::Output(true)))]),
        });
    }
    if net.ensures.is_some() {
        faults.push(Fault { description: "`ensures` does not hold", term: not(Term::Name(Name::Ensured)) });
    }
    faults
}

/// Each remainder is named by its place in the set.
fn as_term(formula: &Formula, net: &Net, remainders: &mut IndexSet<Quantity>) -> Term {
    let operands = formula.operands().iter().map(|operand| as_term(operand, net, remainders)).collect_vec();
    match formula {
        Formula::Constant(value) => Term::Truth(*value),
        Formula::All(_) => all(operands),
        Formula::Any(_) => any(operands),
        Formula::Parity { is_odd: true, .. } => apply(Operator::Xor, operands),
        Formula::Parity { is_odd: false, .. } => not(apply(Operator::Xor, operands)),
        Formula::Atom(atom) => {
            let quantity = match atom.quantity.modulus {
                Some(_) => Family::Remainder.at(remainders.insert_full(Quantity::clone(&atom.quantity)).0),
                None => unknowns(&atom.quantity.sum, net),
            };
            let reaches = at_least(quantity, atom.bound.clone());
            if atom.is_negated { not(reaches) } else { reaches }
        }
    }
}
