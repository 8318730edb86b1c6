//! Polynomials in the counts. A species with the degree n stands for C(x, n), so a mass-action law is one term.

use std::collections::BTreeMap;

use itertools::{EitherOrBoth, Itertools};

use crate::network::Side;

/// A sum that is this small beside its parts is a rounding error.
const CANCELLED: f64 = 1e-13;

/// Each term's species in ascending order with their degrees, and its coefficient, which is not 0.
#[derive(Clone, Default)]
pub struct Polynomial(pub BTreeMap<Side, f64>);

impl Polynomial {
    pub fn term(degrees: Side, coefficient: f64) -> Self {
        let mut term = Self::default();
        term.add_term(degrees, coefficient);
        term
    }

    pub fn constant(value: f64) -> Self {
        Self::term(Side::new(), value)
    }

    pub fn as_constant(&self) -> Option<f64> {
        self.0.keys().all(Side::is_empty).then(|| self.0.values().next().copied().unwrap_or(0.0))
    }

    /// A measure of the work to copy it.
    pub fn size(&self) -> u64 {
        self.0.keys().map(|degrees| 1 + degrees.len() as u64).sum()
    }

    pub fn add(&mut self, other: Self) {
        other.0.into_iter().for_each(|(degrees, coefficient)| self.add_term(degrees, coefficient));
    }

    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self(
            self.0
                .into_iter()
                .map(|(degrees, old)| (degrees, change(old)))
                .filter(|(_, new)| *new != 0.0)
                .collect(),
        )
    }

    /// `None` if that takes more steps than are left.
    pub fn times(&self, other: &Self, steps_left: &mut u64) -> Option<Self> {
        let mut product = Self::default();
        for ((own, first), (others, second)) in self.0.iter().cartesian_product(&other.0) {
            let mut terms = vec![(Side::new(), first * second)];
            for pair in own.iter().merge_join_by(others, |a, b| a.0.cmp(&b.0)) {
                let (species, choices) = match pair {
                    EitherOrBoth::Both(&(species, a), &(_, b)) => (species, product_of_degrees(a, b)?),
                    EitherOrBoth::Left(&(species, degree)) | EitherOrBoth::Right(&(species, degree)) => {
                        (species, vec![(degree, 1.0)])
                    }
                };
                *steps_left =
                    steps_left.checked_sub((terms.len() * choices.len() * (1 + terms[0].0.len())) as u64)?;
                let extend = |((degrees, coefficient), (degree, factor)): (&(Side, f64), (u32, f64))| {
                    (degrees.iter().copied().chain([(species, degree)]).collect(), coefficient * factor)
                };
                terms = terms.iter().cartesian_product(choices).map(extend).collect();
            }
            *steps_left = steps_left.checked_sub(1)?;
            terms.into_iter().for_each(|(degrees, coefficient)| product.add_term(degrees, coefficient));
        }
        Some(product)
    }

    fn add_term(&mut self, degrees: Side, coefficient: f64) {
        let sum = self.0.remove(&degrees).unwrap_or(0.0) + coefficient;
        if !sum.is_finite() || sum.abs() > CANCELLED * coefficient.abs() {
            self.0.insert(degrees, sum);
        }
    }
}

/// The degrees in a product of two of one species, each with its factor.
fn product_of_degrees(a: u32, b: u32) -> Option<Vec<(u32, f64)>> {
    const HIGHEST_DEGREE: u32 = 10_000;
    let (most, least) = (a.max(b), a.min(b));
    if a + b > HIGHEST_DEGREE {
        return None;
    }
    // A pair of subsets of sizes a and b is their union, and a way to split that up.
    let with_extra = |ways: &mut f64, extra: u32| {
        let term = (most + extra, *ways);
        *ways = *ways * f64::from(most + extra + 1) * f64::from(least - extra)
            / (f64::from(extra + 1) * f64::from(most - least + extra + 1));
        Some(term)
    };
    let without_extra =
        (0..least).fold(1.0, |ways, taken| ways * f64::from(most - taken) / f64::from(taken + 1));
    Some((0..=least).scan(without_extra, with_extra).collect())
}
