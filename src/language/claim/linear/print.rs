//! A formula as a person would write it.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::{Atom, Formula, Quantity};
use crate::language::claim::print::Decimal;

impl Formula {
    /// As text that a claim's parser accepts, given the name of each unknown.
    pub fn show(&self, names: &[String]) -> String {
        match self {
            Formula::Constant(value) => value.to_string(),
            Formula::Atom(atom) => atom.show(names),
            Formula::All(operands) => show_operands(operands, true, names).join(" && "),
            Formula::Any(operands) => show_operands(operands, false, names).join(" || "),
            Formula::Parity { operands, is_odd } => {
                let first = if *is_odd { operands[0].clone() } else { operands[0].clone().negated() };
                [&first]
                    .into_iter()
                    .chain(&operands[1..])
                    .map(|operand| format!("({})", operand.show(names)))
                    .join(" != ")
            }
        }
    }
}

fn show_operands(operands: &[Formula], is_conjunction: bool, names: &[String]) -> Vec<String> {
    let mut shown = Vec::new();
    let mut rest = operands;
    while let [first, others @ ..] = rest {
        rest = others;
        // Two neighbouring bounds on one quantity single out a value.
        if let (Formula::Atom(low), [Formula::Atom(high), after @ ..]) = (first, others)
            && (&low.quantity, &low.bound + 1) == (&high.quantity, high.bound.clone())
            && (low.is_negated, high.is_negated) == (!is_conjunction, is_conjunction)
        {
            shown.push(low.quantity.compare(if is_conjunction { "==" } else { "!=" }, &low.bound, names));
            rest = after;
            continue;
        }
        let text = first.show(names);
        let is_compound = text.contains("&&") || text.contains("||");
        shown.push(if is_compound { format!("({text})") } else { text });
    }
    shown
}

impl Atom {
    fn show(&self, names: &[String]) -> String {
        let Self { quantity, bound, is_negated } = self;
        let pick = |plain, negated| if *is_negated { negated } else { plain };
        match &quantity.modulus {
            Some(modulus) if bound + 1 == *modulus => quantity.compare(pick("==", "!="), bound, names),
            Some(_) if bound.is_one() => quantity.compare(pick("!=", "=="), &BigInt::ZERO, names),
            None if bound.is_one() && quantity.only_grows() && *is_negated => {
                quantity.compare("==", &BigInt::ZERO, names)
            }
            None if bound.is_one() && !quantity.only_grows() => {
                quantity.compare(pick(">", "<="), &BigInt::ZERO, names)
            }
            _ => quantity.compare(pick(">=", "<"), bound, names),
        }
    }
}

impl Quantity {
    /// The terms with a negative coefficient go to the right.
    fn compare(&self, sign: &str, value: &BigInt, names: &[String]) -> String {
        let side = |is_left: bool| {
            let terms = self.sum.iter().filter(|(_, coefficient)| coefficient.is_positive() == is_left);
            terms.map(|(unknown, coefficient)| multiple(&coefficient.abs(), &names[*unknown])).join(" + ")
        };
        let (left, right) = (side(true), side(false));
        let magnitude = value.abs();
        match &self.modulus {
            Some(modulus) if left.contains([' ', '*']) => {
                format!("({left}) % {} {sign} {}", Decimal(modulus), Decimal(value))
            }
            Some(modulus) => format!("{left} % {} {sign} {}", Decimal(modulus), Decimal(value)),
            None if right.is_empty() => format!("{left} {sign} {}", Decimal(value)),
            None if value.is_positive() => format!("{left} {sign} {right} + {}", Decimal(value)),
            None if value.is_negative() => format!("{left} + {} {sign} {right}", Decimal(&magnitude)),
            None => format!("{left} {sign} {right}"),
        }
    }
}

fn multiple(factor: &BigInt, name: &str) -> String {
    if factor.is_one() { name.to_owned() } else { format!("{}*{name}", Decimal(factor)) }
}
