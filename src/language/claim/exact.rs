//! Rewrites a claim as it would be if `/` did not round, by multiplying through. It serves as a hint.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{One, Signed, Zero};

use super::doubts::{doubts_about, known};
use super::term::{Place, Term, TermKind};
use crate::language::syntax::{Operator, Precedence};

/// A larger claim makes a poor hint. The limit also bounds the depth of the recursion.
const LARGEST_CLAIM: u64 = 200;

/// `None` if it has no such form that is linear, or needs none. `written` is where the claim stands.
pub fn multiplied_through(condition: &Term, written: &Place) -> Option<String> {
    let mut rewriter = Rewriter { written, has_changed: false };
    let text = (condition.size() <= LARGEST_CLAIM).then(|| rewriter.condition(condition)).flatten()?;
    rewriter.has_changed.then_some(text)
}

struct Rewriter<'a> {
    written: &'a Place,
    has_changed: bool,
}

/// A constant, times at most one count and divided by at most one.
struct Summand {
    coefficient: Ratio<BigInt>,
    above: Option<Factor>,
    below: Option<Factor>,
}

#[derive(Clone, PartialEq)]
struct Factor {
    text: String,
    level: Precedence,
}

impl Rewriter<'_> {
    fn condition(&mut self, term: &Term) -> Option<String> {
        match term.kind() {
            TermKind::Not(inner) => Some(format!("!({})", self.condition(inner)?)),
            TermKind::Logic(connective, operands) => {
                let enclosed = |operand: &Term| {
                    let text = self.condition(operand)?;
                    Some(if operand.precedence() < term.precedence() { format!("({text})") } else { text })
                };
                let texts: Vec<String> = operands.iter().map(enclosed).collect::<Option<_>>()?;
                Some(texts.join(&format!(" {} ", connective.sign())))
            }
            TermKind::Chain(left, links) if !left.is_condition() && has_misleading_quotient(term) => {
                self.has_changed = true;
                self.comparison(left, links[0].0, &links[0].1)
            }
            _ => (!has_misleading_quotient(term)).then(|| self.text_of(term).0),
        }
    }

    fn comparison(&self, left: &Term, operator: Operator, right: &Term) -> Option<String> {
        let mut sides = [self.summands(left)?, self.summands(right)?];
        let divisors = sides.iter().flatten().filter_map(|summand| summand.below.clone());
        if let Some(divisor) = divisors.dedup().at_most_one().ok()? {
            for summand in sides.iter_mut().flatten().filter(|summand| summand.below.is_none()) {
                multiply(&mut summand.above, divisor.clone())?;
            }
        }
        let coefficients = || sides.iter().flatten().map(|summand| &summand.coefficient);
        let denominator = coefficients().fold(BigInt::ONE, |common, next| common.lcm(next.denom()));
        let numerator = coefficients().fold(BigInt::ZERO, |common, next| common.gcd(next.numer()));
        let scale = Ratio::new(denominator, numerator.max(BigInt::ONE));
        let [left, right] = sides.map(|side| show_sum(&side, &scale));
        Some(format!("{left} {} {right}", operator.sign()))
    }

    fn summands(&self, side: &Term) -> Option<Vec<Summand>> {
        let signed = match side.kind() {
            TermKind::Chain(first, links) if side.precedence() == Precedence::Sum => {
                let later = links.iter().map(|(operator, operand)| (*operator, operand));
                [(Operator::Add, first)].into_iter().chain(later).collect()
            }
            _ => vec![(Operator::Add, side)],
        };
        let summand = |(operator, term): (Operator, &Term)| {
            let sign = BigInt::from(if operator == Operator::Add { 1 } else { -1 });
            let mut summand = Summand { coefficient: sign.into(), above: None, below: None };
            self.gather(term, false, &mut summand).map(|()| summand)
        };
        signed.into_iter().map(summand).collect()
    }

    /// Multiplies the summand by the term, or divides it.
    fn gather(&self, term: &Term, is_divisor: bool, summand: &mut Summand) -> Option<()> {
        let is_factor = |link: &(Operator, Term)| matches!(link.0, Operator::Multiply | Operator::Divide);
        let constant = match (known(term), term.kind()) {
            (Some(known), _) => known.exact,
            (_, TermKind::Chain(first, links)) if links.iter().all(is_factor) => {
                self.gather(first, is_divisor, summand)?;
                for (operator, operand) in links {
                    self.gather(operand, is_divisor != (*operator == Operator::Divide), summand)?;
                }
                return Some(());
            }
            _ if has_misleading_quotient(term) => return None,
            _ => {
                let (text, scale) = self.text_of(term);
                let factor = Factor { text, level: term.precedence() };
                multiply(if is_divisor { &mut summand.below } else { &mut summand.above }, factor)?;
                scale.into()
            }
        };
        if is_divisor && constant.is_zero() {
            return None;
        }
        summand.coefficient = &summand.coefficient * if is_divisor { constant.recip() } else { constant };
        Some(())
    }

    /// As the user wrote it where that can be, and what that must be multiplied by to give the term.
    fn text_of(&self, term: &Term) -> (String, BigInt) {
        match self.written.contains(term.place()) {
            true => (term.place().text(), BigInt::from(10).pow(term.places())),
            false => (term.to_string(), BigInt::ONE),
        }
    }
}

/// Fails if that gives a product of two counts.
fn multiply(product: &mut Option<Factor>, factor: Factor) -> Option<()> {
    product.replace(factor).is_none().then_some(())
}

fn has_misleading_quotient(term: &Term) -> bool {
    divides_by_count(term) || doubts_about(term).iter().any(|doubt| doubt.is_of_rounding)
}

fn divides_by_count(term: &Term) -> bool {
    let is_by_count =
        |(operator, operand): &(Operator, Term)| *operator == Operator::Divide && !operand.is_constant();
    matches!(term.kind(), TermKind::Chain(_, links) if links.iter().any(is_by_count))
        || term.kind().operands().into_iter().any(divides_by_count)
}

fn show_sum(summands: &[Summand], scale: &Ratio<BigInt>) -> String {
    let mut text = String::new();
    for Summand { coefficient, above, .. } in summands {
        let coefficient = (coefficient * scale).to_integer();
        text += match (text.is_empty(), coefficient.is_negative()) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        let size = coefficient.abs();
        text += &match above {
            None => size.to_string(),
            Some(Factor { text, .. }) if coefficient.is_one() => text.clone(),
            Some(Factor { text, level }) => {
                let enclosed = if *level >= Precedence::Power { text.clone() } else { format!("({text})") };
                if size.is_one() { enclosed } else { format!("{size}*{enclosed}") }
            }
        };
    }
    text
}
