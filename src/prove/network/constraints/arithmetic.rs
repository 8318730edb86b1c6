//! The claim `ensures` as a term, operator by operator. Its cases are left to the solver.

use indexmap::IndexSet;
use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::term::{
    self, Command, Family, Name, Sort, Term, all, any, apply, equal, negative, not, number, sum, times,
};
use crate::language::claim::arithmetic::Constant;
use crate::language::claim::linear::Sum;
use crate::language::claim::{self, Function, TermKind};
use crate::language::syntax::{Connective, Operator};
use crate::prove::network::net::{Ensures, Net};
use crate::support::platform::with_stack;

/// A longer product is named link by link, so that a term is not much deeper than its claim.
const MOST_NESTED_FACTORS: usize = 4;

/// `None` if the claim is linear only because something in it cancels or is never reached.
pub fn define(ensures: &Ensures, net: &Net) -> Option<Vec<Command>> {
    let mut writer = Writer { ensures, net, parts: IndexSet::new() };
    let body = writer.term(ensures.written.term().ok()?)?;
    let heading = "The claim on the counts, with its parts t, and their quotients u and remainders v.";
    let mut commands = vec![Command::Heading(heading.into())];
    for (number, part) in writer.parts.into_iter().enumerate() {
        match part {
            Part::Number(body) => commands.push(Command::define(Family::Part.name(number), Sort::Int, body)),
            Part::Division { dividend, divisor } => {
                let names = [Family::PartQuotient.name(number), Family::PartRemainder.name(number)];
                commands.extend([Command::Integer(names[0]), Command::Count(names[1])]);
                commands.push(division(dividend, &divisor, names));
            }
        }
    }
    commands.push(Command::define(Name::Ensured, Sort::Bool, body));
    Some(commands)
}

struct Writer<'a> {
    ensures: &'a Ensures,
    net: &'a Net<'a>,
    parts: IndexSet<Part>,
}

/// Something that gets a name, because it is needed more than once.
#[derive(PartialEq, Eq, Hash)]
enum Part {
    Number(Term),
    Division { dividend: Term, divisor: BigInt },
}

impl Writer<'_> {
    fn term(&mut self, written: &claim::Term) -> Option<Term> {
        with_stack(|| {
            Some(match written.kind() {
                _ if written.is_constant() => match written.value(self.net.network.limits).ok()? {
                    Constant::Integer(value) => Term::Number(value),
                    Constant::Boolean(value) => Term::Truth(value),
                },
                TermKind::Variable(variable) => {
                    let meaning = &self.ensures.meanings[variable];
                    let constant = (!meaning.constant.is_zero()).then(|| number(meaning.constant.clone()));
                    sum([unknowns(&meaning.sum, self.net)].into_iter().chain(constant))
                }
                TermKind::Negate(inner) => negative(self.term(inner)?),
                TermKind::Not(inner) => not(self.term(inner)?),
                TermKind::Chain(first, links) => self.chain(first, links)?,
                TermKind::Logic(Connective::And, operands) => all(self.terms(operands)?),
                TermKind::Logic(Connective::Or, operands) => any(self.terms(operands)?),
                TermKind::Call(function, arguments) => self.extreme(*function, arguments)?,
                TermKind::If { condition, then, otherwise } => apply(
                    term::Operator::IfThenElse,
                    [self.term(condition)?, self.term(then)?, self.term(otherwise)?],
                ),
                TermKind::Integer(_) | TermKind::Boolean(_) => unreachable!("they are constant"),
            })
        })
    }

    fn terms(&mut self, terms: &[claim::Term]) -> Option<Vec<Term>> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    /// `abs(x)` is `max(x, -x)`.
    fn extreme(&mut self, function: Function, arguments: &[claim::Term]) -> Option<Term> {
        let mut operands =
            self.terms(arguments)?.into_iter().map(|operand| self.named(operand)).collect_vec();
        if function == Function::Abs {
            operands.push(negative(operands[0].clone()));
        }
        let wins = if function == Function::Min { term::Operator::AtMost } else { term::Operator::AtLeast };
        operands.into_iter().reduce(|best, next| {
            let stays = apply(wins, [best.clone(), next.clone()]);
            self.named(apply(term::Operator::IfThenElse, [stays, best, next]))
        })
    }

    fn chain(&mut self, first: &claim::Term, links: &[(Operator, claim::Term)]) -> Option<Term> {
        let (mut left, mut left_value) = (self.term(first)?, self.value_of(first));
        if let Operator::Add | Operator::Subtract = links[0].0 {
            let mut summands = vec![left];
            for (operator, operand) in links {
                let summand = self.term(operand)?;
                summands.push(if *operator == Operator::Add { summand } else { negative(summand) });
            }
            return Some(sum(summands));
        }
        for (position, (operator, operand)) in links.iter().enumerate() {
            if position >= MOST_NESTED_FACTORS {
                left = self.named(left);
            }
            let right = self.term(operand)?;
            left = match (operator, left_value.take(), self.value_of(operand)) {
                (Operator::Multiply, Some(one), Some(other)) => {
                    number(left_value.insert(one * other).clone())
                }
                (Operator::Multiply, Some(factor), _) => times(factor, right),
                (Operator::Multiply, _, factor) => times(factor?, left),
                (Operator::Divide | Operator::Remainder, _, divisor) => {
                    let divisor = divisor.filter(|divisor| !divisor.is_zero())?;
                    let (part, _) = self.parts.insert_full(Part::Division { dividend: left, divisor });
                    if *operator == Operator::Divide { Family::PartQuotient } else { Family::PartRemainder }
                        .at(part)
                }
                (Operator::Equal, ..) => equal(left, right),
                (Operator::NotEqual, ..) => not(equal(left, right)),
                (Operator::Less, ..) => apply(term::Operator::Less, [left, right]),
                (Operator::AtMost, ..) => apply(term::Operator::AtMost, [left, right]),
                (Operator::Greater, ..) => apply(term::Operator::Greater, [left, right]),
                (Operator::AtLeast, ..) => apply(term::Operator::AtLeast, [left, right]),
                (Operator::Add | Operator::Subtract | Operator::Power, ..) => return None,
            };
        }
        Some(left)
    }

    fn value_of(&self, term: &claim::Term) -> Option<BigInt> {
        match term.is_constant().then(|| term.value(self.net.network.limits))? {
            Ok(Constant::Integer(value)) => Some(value),
            _ => None,
        }
    }

    /// A name for the number, unless it is as short as one.
    fn named(&mut self, body: Term) -> Term {
        match &body {
            Term::Name(_) => body,
            Term::Number(value) if *value >= BigInt::ZERO => body,
            _ => Family::Part.at(self.parts.insert_full(Part::Number(body)).0),
        }
    }
}

/// The first unknowns of a sum are the inputs, and the others the counts.
pub fn unknowns(terms: &Sum, net: &Net) -> Term {
    let name = |unknown: usize| match unknown.checked_sub(net.inputs) {
        None => Family::Input.at(unknown),
        Some(species) => Family::Counts.at(species),
    };
    sum(terms.iter().map(|(unknown, factor)| times(factor.clone(), name(*unknown))))
}

/// Asserts that the names are the quotient and the remainder. The remainder must be declared as a count.
pub fn division(dividend: Term, divisor: &BigInt, names: [Name; 2]) -> Command {
    let [quotient, remainder] = names.map(Term::Name);
    let is_small = apply(term::Operator::Less, [remainder.clone(), number(divisor.abs())]);
    Command::Assert(all([is_small, equal(dividend, sum([times(divisor.clone(), quotient), remainder]))]))
}
