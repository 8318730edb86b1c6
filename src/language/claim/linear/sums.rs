//! Sums of unknowns, of remainders, and of parts that are defined by cases.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::{Formula, Sum, gcd};

/// A constant plus multiples of parts. No coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Linear {
    pub parts: BTreeMap<Part, BigInt>,
    pub constant: BigInt,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    Unknown(usize),
    Remainder(Remainder),
    /// A maximum, a choice or a quotient, by its number among those that `cases` has defined.
    Defined(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Remainder {
    pub modulus: BigInt,
    /// A sum without defined parts.
    dividend: Box<Linear>,
}

impl Linear {
    pub fn constant(constant: BigInt) -> Self {
        Self { parts: BTreeMap::new(), constant }
    }

    /// Each unknown stands once. A coefficient may be zero.
    pub fn of_terms(terms: impl IntoIterator<Item = (usize, BigInt)>) -> Self {
        let terms = terms.into_iter().filter(|(_, coefficient)| !coefficient.is_zero());
        let parts = terms.map(|(unknown, coefficient)| (Part::Unknown(unknown), coefficient)).collect();
        Self { parts, constant: BigInt::ZERO }
    }

    /// `factor * (self % modulus) >= bound`, for a sum of unknowns alone.
    pub fn remainder_is_not_below(&self, modulus: &BigInt, factor: &BigInt, bound: &BigInt) -> Formula {
        Remainder { modulus: modulus.clone(), dividend: self.clone().into() }.multiple_at_least(factor, bound)
    }

    pub fn plus(mut self, other: Linear) -> Self {
        self.constant += other.constant;
        for (part, added) in other.parts {
            let coefficient = self.parts.remove(&part).unwrap_or_default() + added;
            if !coefficient.is_zero() {
                self.parts.insert(part, coefficient);
            }
        }
        self
    }

    pub fn minus(self, other: Linear) -> Self {
        self.plus(other.opposite())
    }

    pub fn opposite(self) -> Self {
        self.times(&-BigInt::ONE)
    }

    /// The divisor is positive, and a factor of each coefficient. The constant is rounded down.
    pub fn divided(mut self, divisor: &BigInt) -> Self {
        self.parts
            .values_mut()
            .chain([&mut self.constant])
            .for_each(|number| *number = number.div_floor(divisor));
        self
    }

    /// A sum whose coefficients have no common factor, and that is negative exactly if this one is.
    pub fn in_lowest_terms(self) -> Self {
        let factor =
            self.parts.values().fold(BigInt::ZERO, |factor, coefficient| gcd(factor, coefficient.abs()));
        self.divided(&factor)
    }

    /// The numbers of the defined parts, in ascending order.
    pub fn defined_parts(&self) -> impl DoubleEndedIterator<Item = usize> + use<> {
        let numbers = self.parts.range(Part::Defined(0)..).map(|(part, _)| match part {
            Part::Defined(number) => *number,
            _ => unreachable!("they sort last"),
        });
        numbers.collect_vec().into_iter()
    }

    /// The coefficient of a defined part that it has, and the rest.
    pub fn without(mut self, number: usize) -> (BigInt, Self) {
        (self.parts.remove(&Part::Defined(number)).expect("it has that part"), self)
    }

    /// The factor is not zero.
    pub fn times(mut self, factor: &BigInt) -> Self {
        self.parts.values_mut().chain([&mut self.constant]).for_each(|number| *number *= factor);
        self
    }

    pub fn of_part(part: Part) -> Self {
        Self { parts: [(part, BigInt::ONE)].into(), constant: BigInt::ZERO }
    }

    /// For a sum without defined parts.
    pub fn remainder(self, modulus: BigInt) -> Self {
        let mut dividend = Self::constant(self.constant);
        for (part, coefficient) in self.parts {
            let term = match part {
                // What the inner `%` takes away is a multiple of this modulus too.
                Part::Remainder(inner) if (&inner.modulus * &coefficient).is_multiple_of(&modulus) => {
                    *inner.dividend
                }
                part => Self::of_part(part),
            };
            dividend = dividend.plus(term.times(&coefficient));
        }
        dividend.constant = dividend.constant.mod_floor(&modulus);
        dividend.parts.values_mut().for_each(|coefficient| *coefficient = coefficient.mod_floor(&modulus));
        dividend.parts.retain(|_, coefficient| !coefficient.is_zero());
        if dividend.parts.is_empty() {
            return dividend;
        }
        Self::of_part(Part::Remainder(Remainder { modulus, dividend: dividend.into() }))
    }

    /// `a % m - b % m` is zero exactly if `(a - b) % m` is, which needs no cases.
    pub fn as_congruence(&self) -> Option<Self> {
        let [(Part::Remainder(one), factor), (Part::Remainder(other), opposite)] =
            self.parts.iter().collect_array()?
        else {
            return None;
        };
        let is_difference = self.constant.is_zero() && *factor == -opposite && one.modulus == other.modulus;
        let difference = || one.dividend.clone().minus(*other.dividend.clone());
        is_difference.then(|| difference().remainder(one.modulus.clone()))
    }

    /// Of the remainders that have no other inside, the one with the fewest values.
    pub fn simplest_remainder(&self) -> Option<&Remainder> {
        let innermost = self.parts.keys().filter_map(|part| match part {
            Part::Unknown(_) | Part::Defined(_) => None,
            Part::Remainder(remainder) => remainder.dividend.simplest_remainder().or(Some(remainder)),
        });
        innermost.min()
    }

    pub fn with_value(&self, known: &Remainder, value: &BigInt) -> Self {
        let mut result = Self::constant(self.constant.clone());
        for (part, coefficient) in &self.parts {
            let term = match part {
                Part::Remainder(remainder) if remainder == known => Self::constant(value.clone()),
                Part::Remainder(Remainder { modulus, dividend }) => {
                    dividend.with_value(known, value).remainder(modulus.clone())
                }
                Part::Unknown(_) | Part::Defined(_) => Self::of_part(part.clone()),
            };
            result = result.plus(term.times(coefficient));
        }
        result
    }

    pub fn sum(&self) -> Sum {
        let unknowns = self.parts.iter().map(|(part, coefficient)| match part {
            Part::Unknown(unknown) => (*unknown, coefficient.clone()),
            _ => unreachable!("the other parts are split off first"),
        });
        unknowns.collect()
    }
}

impl Remainder {
    /// `factor * self >= bound`, as [`Remainder::at_least`]. The factor is not zero.
    pub fn multiple_at_least(&self, factor: &BigInt, bound: &BigInt) -> Formula {
        match factor.is_positive() {
            true => self.at_least(bound.div_ceil(factor)),
            false => self.at_least(bound.div_floor(factor) + 1).negated(),
        }
    }

    /// For a remainder that has no other inside.
    pub fn at_least(&self, bound: BigInt) -> Formula {
        let Self { modulus, dividend } = self;
        Formula::shifted_remainder_at_least(&dividend.sum(), &dividend.constant, modulus, &bound)
    }
}
