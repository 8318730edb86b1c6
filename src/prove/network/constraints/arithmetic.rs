//! A claim as SMT-LIB, operator by operator. Its cases are left to the solver.

use indexmap::IndexSet;
use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::smt;
use crate::language::claim::arithmetic::Constant;
use crate::language::claim::{Function, Term, TermKind};
use crate::language::syntax::{Connective, Operator};
use crate::prove::network::net::{Ensures, Net};
use crate::support::platform::with_stack;

/// `None` if the claim is linear only because something in it cancels or is never reached.
pub fn define(name: &str, ensures: &Ensures, net: &Net) -> Option<String> {
    let mut writer = Writer { ensures, net, parts: IndexSet::new() };
    let body = writer.term(ensures.written.term().ok()?)?;
    let heading = "\n; The claim on the counts, with its parts t, and their quotients u and remainders v.\n";
    let parts = writer.parts.iter().enumerate().map(|(number, part)| part.definition(number));
    Some(format!("{heading}{}(define-fun {name} () Bool {body})\n", parts.format("")))
}

struct Writer<'a> {
    ensures: &'a Ensures,
    net: &'a Net<'a>,
    parts: IndexSet<Part>,
}

/// Something that gets a name, because it is needed more than once.
#[derive(PartialEq, Eq, Hash)]
enum Part {
    Number(String),
    Division { dividend: String, divisor: BigInt },
}

impl Part {
    fn definition(&self, number: usize) -> String {
        match self {
            Part::Number(body) => format!("(define-fun t{number} () Int {body})\n"),
            Part::Division { dividend, divisor } => {
                let multiple = smt::times(divisor.clone(), format!("u{number}"));
                let divides =
                    format!("(and (< v{number} {}) (= {dividend} (+ {multiple} v{number})))", divisor.abs());
                format!(
                    "(declare-const u{number} Int) {}{}",
                    smt::declare_count(format!("v{number}")),
                    smt::assert(divides)
                )
            }
        }
    }
}

impl Writer<'_> {
    fn term(&mut self, term: &Term) -> Option<String> {
        with_stack(|| {
            Some(match term.kind() {
                _ if term.is_constant() => match term.value(self.net.network.limits).ok()? {
                    Constant::Integer(value) => smt::number(value),
                    Constant::Boolean(value) => value.to_string(),
                },
                TermKind::Variable(variable) => {
                    let meaning = &self.ensures.meanings[variable];
                    let constant =
                        (!meaning.constant.is_zero()).then(|| smt::number(meaning.constant.clone()));
                    smt::sum([smt::unknowns(&meaning.sum, self.net.inputs)].into_iter().chain(constant))
                }
                TermKind::Negate(inner) => format!("(- {})", self.term(inner)?),
                TermKind::Not(inner) => smt::not(self.term(inner)?),
                TermKind::Chain(first, links) => self.chain(first, links)?,
                TermKind::Logic(Connective::And, operands) => smt::all(self.terms(operands)?),
                TermKind::Logic(Connective::Or, operands) => smt::any(self.terms(operands)?),
                TermKind::Call(function, arguments) => {
                    let mut operands =
                        self.terms(arguments)?.into_iter().map(|operand| self.named(operand)).collect_vec();
                    operands.extend((*function == Function::Abs).then(|| format!("(- {})", operands[0])));
                    let wins = if *function == Function::Min { "<=" } else { ">=" };
                    operands.into_iter().reduce(|best, next| {
                        self.named(format!("(ite ({wins} {best} {next}) {best} {next})"))
                    })?
                }
                TermKind::If { condition, then, otherwise } => {
                    format!("(ite {} {} {})", self.term(condition)?, self.term(then)?, self.term(otherwise)?)
                }
                TermKind::Integer(_) | TermKind::Boolean(_) => unreachable!("they are constant"),
            })
        })
    }

    fn terms(&mut self, terms: &[Term]) -> Option<Vec<String>> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn chain(&mut self, first: &Term, links: &[(Operator, Term)]) -> Option<String> {
        let (mut left, mut left_value) = (self.term(first)?, self.value_of(first));
        if let Operator::Add | Operator::Subtract = links[0].0 {
            let signed = |(operator, operand): &(Operator, Term)| {
                self.term(operand)
                    .map(|text| if *operator == Operator::Add { text } else { format!("(- {text})") })
            };
            return Some(smt::sum(
                [Some(left)].into_iter().chain(links.iter().map(signed)).collect::<Option<Vec<_>>>()?,
            ));
        }
        for (operator, operand) in links {
            let right = self.term(operand)?;
            left = match (operator, left_value.take(), self.value_of(operand)) {
                (Operator::Multiply, Some(one), Some(other)) => {
                    smt::number(left_value.insert(one * other).clone())
                }
                (Operator::Multiply, Some(factor), _) => smt::times(factor, right),
                (Operator::Multiply, _, factor) => smt::times(factor?, left),
                (Operator::Divide | Operator::Remainder, _, divisor) => {
                    let division = Part::Division {
                        dividend: left,
                        divisor: divisor.filter(|divisor| !divisor.is_zero())?,
                    };
                    let letter = if *operator == Operator::Divide { 'u' } else { 'v' };
                    format!("{letter}{}", self.parts.insert_full(division).0)
                }
                (Operator::Equal, ..) => format!("(= {left} {right})"),
                (Operator::NotEqual, ..) => smt::not(format!("(= {left} {right})")),
                (Operator::Less, ..) => format!("(< {left} {right})"),
                (Operator::AtMost, ..) => format!("(<= {left} {right})"),
                (Operator::Greater, ..) => format!("(> {left} {right})"),
                (Operator::AtLeast, ..) => format!("(>= {left} {right})"),
                (Operator::Add | Operator::Subtract | Operator::Power, ..) => return None,
            };
        }
        Some(left)
    }

    fn value_of(&self, term: &Term) -> Option<BigInt> {
        match term.is_constant().then(|| term.value(self.net.network.limits))? {
            Ok(Constant::Integer(value)) => Some(value),
            _ => None,
        }
    }

    fn named(&mut self, body: String) -> String {
        if body.contains(' ') { format!("t{}", self.parts.insert_full(Part::Number(body)).0) } else { body }
    }
}
