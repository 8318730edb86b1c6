//! Checks that a weighted sum W of counts grows no faster than exponentially, and bounds its norm.
//!
//! Let Y be W plus an offset c, and let a reaction add g to it. That adds (Y + g)ᵐ − Yᵐ to Yᵐ, which
//! by convexity is at most m · Yᵐ⁻¹ · ĝ, where ĝ = c/m · ((1 + g/c)ᵐ − 1). Suppose that the sum of ĝ
//! times the propensity, over all reactions, is at most αW + B, for a B with a norm of at most β. By
//! Dynkin's formula and Hölder's inequality, ‖Y‖ then rises no faster than α(‖Y‖ − c) + β. So up to the
//! time T it is at most (Y₀ + βT) · e^(αT) if α ≥ 0, and otherwise Y₀ + β · min(T, 1/|α|).

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use index_vec::IndexVec;
use itertools::Itertools;

use super::Ceiling;
use crate::network::{ReactionId, SpeciesId, Start, Table};

/// With a higher order, a chance bounds a moment more closely, but the offset grows.
const HIGHEST_ORDER: f64 = 64.0;
/// A variance needs an order above 2.
const LOWEST_ORDER: f64 = 4.0;
/// In units of the order times the largest gain. A larger offset brings ĝ nearer to g.
const OFFSETS: [f64; 3] = [1.0, 32.0, 1024.0];
/// Each ĝ is raised by this share, so that no rounding lets a loss cancel a gain.
const ROUNDED_UP: f64 = 1e-9;

pub struct Drift<'a> {
    pub table: &'a Table,
    pub start: &'a Start,
    pub time: f64,
    pub propensities: Vec<Propensity>,
}

/// A propensity as a factor, times the ways to choose the reactants that have no ceiling yet.
pub struct Propensity {
    pub reaction: ReactionId,
    pub unbounded: Unbounded,
    /// The upper end is a norm.
    pub factor: RangeInclusive<f64>,
    pub inverse_order: f64,
}

#[derive(Clone, Copy)]
pub enum Unbounded {
    None,
    /// So many molecules of one species. No run exceeds the upper end of the factor.
    One(SpeciesId, u32),
    Several,
}

impl Drift<'_> {
    /// Of the weighted sum.
    pub fn ceiling(&self, weights: &IndexVec<SpeciesId, u64>) -> Option<Ceiling> {
        let initial: f64 = self.start.iter().zip(weights).map(|(&count, &w)| count as f64 * w as f64).sum();
        let mut gains = Vec::new();
        let (mut can_rise, mut inverse_order) = (false, 1.0 / HIGHEST_ORDER);
        for propensity in &self.propensities {
            let gain = self.table.gain(propensity.reaction, &weights.raw);
            if gain != 0 {
                gains.push((propensity, gain as f64));
            }
            if gain > 0 {
                can_rise = true;
                inverse_order = inverse_order.max(propensity.inverse_order);
            }
        }
        if !can_rise {
            return Some(Ceiling::certain(initial));
        }
        let order = Some(1.0 / inverse_order).filter(|&order| order >= LOWEST_ORDER)?;
        let largest_gain = gains.iter().map(|(_, gain)| gain.abs()).fold(0.0, f64::max);
        let norm_with = |units: f64| {
            let offset = units * order * largest_gain;
            let (growth, inflow) = growth_and_inflow(&gains, weights, order, offset)?;
            let duration = if growth < 0.0 { self.time.min(-1.0 / growth) } else { self.time };
            let norm = (initial + offset + inflow * duration) * (growth.max(0.0) * self.time).exp();
            norm.is_finite().then_some(norm)
        };
        let norm = OFFSETS.into_iter().filter_map(norm_with).reduce(f64::min)?;
        Some(Ceiling { norm, inverse_order })
    }
}

/// α and β.
fn growth_and_inflow(
    gains: &[(&Propensity, f64)],
    weights: &IndexVec<SpeciesId, u64>,
    order: f64,
    offset: f64,
) -> Option<(f64, f64)> {
    let mut inflow = 0.0;
    // For each species X, the coefficient of each C(X, n) in the drift.
    let mut polynomials = BTreeMap::<SpeciesId, BTreeMap<u32, f64>>::new();
    for &(propensity, gain) in gains {
        let effective_gain = offset / order * (order * (gain / offset).ln_1p()).exp_m1();
        let factor = if gain > 0.0 { propensity.factor.end() } else { propensity.factor.start() };
        let term = (effective_gain + effective_gain.abs() * ROUNDED_UP) * factor;
        match propensity.unbounded {
            Unbounded::One(species, needed) => {
                *polynomials.entry(species).or_default().entry(needed).or_default() += term
            }
            _ if gain < 0.0 => {}
            Unbounded::None => inflow += term,
            Unbounded::Several => return None,
        }
    }
    let mut slopes = BTreeMap::new();
    for (species, polynomial) in polynomials {
        let terms = polynomial.into_iter().filter(|&(_, coefficient)| coefficient != 0.0).collect_vec();
        if !terms.iter().all(|(_, coefficient)| coefficient.is_finite()) {
            return None;
        }
        let slope = match terms[..] {
            [] => 0.0,
            [(1, slope)] if slope < 0.0 || weights[species] > 0 => slope,
            // The polynomial is at most hX, plus the peak of what is left, for its highest coefficient h.
            [ref lower @ .., (degree, highest)] if highest < 0.0 => {
                inflow += peak(&[lower, &[(1, -highest)]].concat(), (degree, highest));
                highest
            }
            _ => return None,
        };
        slopes.insert(species, slope);
    }
    let weighted = weights.iter_enumerated().filter(|&(_, &weight)| weight > 0);
    let growths = weighted.map(|(species, &weight)| slopes.get(&species).unwrap_or(&0.0) / weight as f64);
    Some((growths.reduce(f64::max)?, inflow))
}

/// A bound on a polynomial whose highest term is negative.
///
/// C(X, n) is at most C(X, d) · C(d, n) / (X − d + 1) for n < d ≤ X. So from some count on, the highest
/// term outweighs all others.
fn peak(lower: &[(u32, f64)], (degree, highest): (u32, f64)) -> f64 {
    let rising = || lower.iter().filter(|&&(_, coefficient)| coefficient > 0.0);
    let push: f64 =
        rising().map(|&(needed, coefficient)| coefficient * binomial(degree.into(), needed)).sum();
    let outweighed_from = f64::from(degree) + push / -highest;
    rising().map(|&(needed, coefficient)| coefficient * outweighed_from.powf(needed.into())).sum()
}

pub fn binomial(count: f64, chosen: u32) -> f64 {
    if count < chosen.into() {
        return 0.0;
    }
    let mut ways: f64 = 1.0;
    for taken in (0..chosen.min((count - f64::from(chosen)) as u32)).map(f64::from) {
        ways *= (count - taken) / (taken + 1.0);
        if ways.is_infinite() {
            break;
        }
    }
    ways
}
