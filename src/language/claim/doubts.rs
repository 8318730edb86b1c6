//! Finds the parts of a claim that do not mean what they seem to.
//!
//! `/` rounds, so `2/3 * total` is 0. Whoever wrote that would be told that a claim is proved which
//! they never made.

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::{Euclid, Zero};

use super::term::{Place, Term, TermKind};
use crate::language::syntax::{Operator, SUPERSCRIPTS, respelled};
use crate::support::platform::with_stack;
use crate::support::{Error, Span};

/// A longer constant is no fraction that somebody typed.
const LONGEST_CONSTANT: u64 = 256;

/// Something in a claim that is probably not meant.
#[derive(Clone, Debug)]
pub struct Doubt {
    pub problem: Error,
    /// Whether no verdict should be given on such a claim.
    pub is_grave: bool,
    /// Whether exact division would mend it.
    pub is_of_rounding: bool,
}

/// A constant as the language computes it, and as it would be if `/` did not round.
#[derive(Clone)]
pub struct Known {
    value: BigInt,
    pub exact: Ratio<BigInt>,
    /// The first quotient in it that lost a remainder.
    rounded: Option<Rounded>,
}

#[derive(Clone)]
struct Rounded {
    place: Place,
    value: BigInt,
    /// Whether the quotient is written in numbers alone, and lies between -1 and 1.
    is_fraction: bool,
}

/// `//` is division in Python, and here it hides the rest of the line.
pub fn doubt_comment_after(claim: &Place) -> Option<Doubt> {
    let line = &claim.source.text()[claim.span.end..claim.source.line_around(claim.span.end).end];
    line.trim_start().strip_prefix("//")?.trim_start().strip_prefix(|c: char| c.is_ascii_digit())?;
    let comment =
        Place::new(&claim.source, Span::new(claim.span.end + line.find("//")?, claim.span.end + line.len()));
    let problem = comment.locate(Error::new("`//` starts a comment")).with_hint("divide with `/`");
    Some(Doubt::of_spelling(problem.suggesting(respelled(&(claim.text() + line)))))
}

pub fn doubts_about(condition: &Term) -> Vec<Doubt> {
    let mut finder = Finder::default();
    finder.visit(condition);
    let Finder { mut doubts, fractions, .. } = finder;
    doubts.extend(fractions.iter().map(|fraction| Doubt::of_rounding(fraction.problem(""), false)));
    doubts
}

/// `None` unless it is a short constant.
pub fn known(term: &Term) -> Option<Known> {
    term.is_constant().then(|| Finder::default().visit(term)).flatten()
}

#[derive(Default)]
struct Finder {
    doubts: Vec<Doubt>,
    /// The fractions that multiply no count.
    fractions: Vec<Rounded>,
    /// Whether the comparison in hand has a decimal.
    has_decimal: bool,
}

impl Finder {
    fn visit(&mut self, term: &Term) -> Option<Known> {
        with_stack(|| match term.kind() {
            TermKind::Integer(_) if let Some(written) = term.unfolded() => self.visit(written),
            TermKind::Integer(value) => {
                self.check_point(term.place());
                Known::whole(value.clone())
            }
            TermKind::Variable(name) if name.to_string().contains(|c| SUPERSCRIPTS.contains(c)) => {
                let problem = term.place().locate(Error::new(format!("`{name}` is a name, and no power")));
                let hint = "a network cannot decide a power of a count";
                self.doubts.push(Doubt::of_spelling(problem.with_hint(hint)));
                None
            }
            TermKind::Negate(inner) => {
                let Known { value, exact, rounded } = self.visit(inner)?;
                Some(Known { value: -value, exact: -exact, rounded })
            }
            TermKind::Chain(first, links) if !term.is_condition() => self.chain(term, first, links),
            other => {
                let outer = self.has_decimal;
                if term.is_condition() {
                    self.has_decimal = term.places() > 0;
                }
                other.operands().into_iter().for_each(|operand| _ = self.visit(operand));
                self.has_decimal = outer;
                None
            }
        })
    }

    fn chain(&mut self, chain: &Term, first: &Term, links: &[(Operator, Term)]) -> Option<Known> {
        let (mut left, mut has_count) = (self.visit(first), !first.is_constant());
        for (operator, operand) in links {
            let right = self.visit(operand);
            let place = || chain.place().up_to(operand.place());
            has_count |= !operand.is_constant();
            left = match (left, right) {
                (Some(left), Some(right)) => self.combine(*operator, left, right, place),
                (Some(factor), None) | (None, Some(factor))
                    if has_count && *operator == Operator::Multiply =>
                {
                    factor.rounded.into_iter().for_each(|rounded| self.doubt_factor(rounded));
                    None
                }
                _ => None,
            };
            if has_count && self.has_decimal && *operator == Operator::Divide {
                let title = "this division rounds to a whole number, which is then compared with a decimal";
                self.doubts
                    .push(Doubt::of_rounding(place().locate(Error::new(title)), !operand.is_constant()));
            }
        }
        left
    }

    fn combine(
        &mut self,
        operator: Operator,
        left: Known,
        right: Known,
        place: impl Fn() -> Place,
    ) -> Option<Known> {
        let mut rounded = left.rounded.or(right.rounded);
        let (value, exact) = match operator {
            Operator::Add => (left.value + right.value, left.exact + right.exact),
            Operator::Subtract => (left.value - right.value, left.exact - right.exact),
            Operator::Multiply => (left.value * right.value, left.exact * right.exact),
            _ if right.value.is_zero() || right.exact.is_zero() => return None,
            Operator::Divide => {
                let (value, remainder) = left.value.div_rem_euclid(&right.value);
                if rounded.is_none() && !remainder.is_zero() {
                    let is_proper = left.value.magnitude() < right.value.magnitude();
                    let is_fraction = is_proper && !place().text().contains(char::is_alphabetic);
                    rounded = Some(Rounded { place: place(), value: value.clone(), is_fraction });
                    self.fractions.extend(rounded.clone().filter(|_| is_fraction));
                }
                (value, left.exact / right.exact)
            }
            // Whoever takes a remainder or a power means whole numbers.
            Operator::Remainder => return Known::whole(left.value.rem_euclid(&right.value)),
            _ => {
                let exponent = u32::try_from(&right.value).ok()?;
                let is_short = left.value.bits() * u64::from(exponent) <= LONGEST_CONSTANT;
                return is_short.then(|| left.value.pow(exponent)).and_then(Known::whole);
            }
        };
        let length = value.bits().max(exact.numer().bits()).max(exact.denom().bits());
        (length <= LONGEST_CONSTANT).then_some(Known { value, exact, rounded })
    }

    fn doubt_factor(&mut self, rounded: Rounded) {
        if let Some(position) =
            self.fractions.iter().rposition(|other| other.place.span == rounded.place.span)
        {
            self.fractions.remove(position);
        }
        self.doubts
            .push(Doubt::of_rounding(rounded.problem(" before it multiplies a count"), rounded.is_fraction));
    }

    /// In some countries the point groups thousands.
    fn check_point(&mut self, place: &Place) {
        if let Some(whole) = place.text().strip_suffix(".000").filter(|whole| whole.parse::<u16>().is_ok()) {
            let problem = place.locate(Error::new(format!("`{whole}.000` is the number {whole}")));
            let problem = problem.with_hint(format!("write thousands without a point: `{whole}000`"));
            self.doubts.push(Doubt::of_spelling(problem));
        }
    }
}

impl Doubt {
    fn of_spelling(problem: Error) -> Self {
        Self { problem, is_grave: false, is_of_rounding: false }
    }

    fn of_rounding(problem: Error, is_grave: bool) -> Self {
        let problem = problem.with_hint("multiply both sides of the comparison by the divisor");
        Self { problem, is_grave, is_of_rounding: true }
    }
}

impl Known {
    fn whole(value: BigInt) -> Option<Self> {
        (value.bits() <= LONGEST_CONSTANT).then(|| Self { exact: value.clone().into(), value, rounded: None })
    }
}

impl Rounded {
    fn problem(&self, when: &str) -> Error {
        self.place.locate(Error::new(format!("`{}` is rounded to {}{when}", self.place.text(), self.value)))
    }
}
