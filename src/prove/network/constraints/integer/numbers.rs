//! Exact arithmetic in 128 bits. A number that does not fit ends the work.

use itertools::{EitherOrBoth, Itertools};
use num_integer::Integer;

use crate::language::claim::linear::Sum;
use crate::support::Halt;

pub type Terms = Sum<i128>;

/// The denominator is positive.
#[derive(Clone, Copy, Debug)]
pub struct Fraction {
    pub numerator: i128,
    pub denominator: i128,
}

/// Far enough below 2^127 that negating a number, or adding 1 to it, is safe.
const LARGEST: u128 = 1 << 125;

/// `sum + one · other`
pub fn multiply_add(sum: i128, one: i128, other: i128) -> Result<i128, Halt> {
    let product = match (i64::try_from(one), i64::try_from(other)) {
        (Ok(one), Ok(other)) => Some(i128::from(one) * i128::from(other)),
        _ => one.checked_mul(other),
    };
    product
        .and_then(|product| sum.checked_add(product))
        .filter(|result| result.unsigned_abs() < LARGEST)
        .ok_or_else(too_long)
}

pub fn too_long() -> Halt {
    give_up("meets a number of more than 125 bits")
}

/// The sum of both, each times its factor.
pub fn combination(
    (one, factor): (&Terms, i128),
    (other, other_factor): (&Terms, i128),
) -> Result<Terms, Halt> {
    let mut terms = Terms::with_capacity(one.len() + other.len());
    for pair in one.iter().merge_join_by(other, |own, other| own.0.cmp(&other.0)) {
        let (unknown, own, other) = match pair {
            EitherOrBoth::Left(&(unknown, own)) => (unknown, own, 0),
            EitherOrBoth::Right(&(unknown, other)) => (unknown, 0, other),
            EitherOrBoth::Both(&(unknown, own), &(_, other)) => (unknown, own, other),
        };
        let coefficient = multiply_add(multiply_add(0, own, factor)?, other, other_factor)?;
        terms.extend((coefficient != 0).then_some((unknown, coefficient)));
    }
    Ok(terms)
}

/// The greatest common divisor of the coefficients and of `first`.
pub fn common_factor(terms: &Terms, first: i128) -> i128 {
    let mut factor = first.abs();
    for (_, coefficient) in terms {
        if factor == 1 {
            break;
        }
        factor = factor.gcd(coefficient);
    }
    factor
}

impl Fraction {
    pub fn whole(number: i128) -> Self {
        Self { numerator: number, denominator: 1 }
    }

    pub fn floor(self) -> i128 {
        if self.denominator == 1 { self.numerator } else { self.numerator.div_euclid(self.denominator) }
    }

    pub fn ceiling(self) -> i128 {
        -Self { numerator: -self.numerator, ..self }.floor()
    }

    pub fn is_whole(self) -> bool {
        self.floor() == self.ceiling()
    }

    pub fn approximate(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }

    /// `self + factor · other`
    pub fn plus(self, factor: i128, other: Fraction) -> Result<Self, Halt> {
        let common = self.denominator.gcd(&other.denominator);
        let (own_scale, other_scale) = (other.denominator / common, self.denominator / common);
        let added = multiply_add(0, factor, other.numerator)?;
        let numerator = multiply_add(multiply_add(0, self.numerator, own_scale)?, added, other_scale)?;
        Ok(Self { numerator, denominator: multiply_add(0, self.denominator, own_scale)? })
    }
}

pub fn give_up(reason: &str) -> Halt {
    Halt::GaveUp(format!("the integer arithmetic solver of pp2crn {reason}"))
}
