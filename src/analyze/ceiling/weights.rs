//! Proposes weights whose sum bounds a species, by linear programming. No result rests on the solver.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;

use super::drift::{Drift, Propensity, Unbounded};
use crate::network::{COMMON_DENOMINATORS, SpeciesId, WeightSearch};
use crate::support::{Budget, Halt};

const HEAVIEST: f64 = 1e12;
/// Where no common denominator makes the weights whole, rounding at one of these scales mostly keeps the equations between weights.
const FINE_SCALES: [f64; 6] = [1000.0, 1100.0, 1300.0, 1700.0, 1900.0, 2300.0];
const TOLERANCE: f64 = 1e-7;
const STEPS_PER_ENTRY: usize = 100;

/// Which reactions may raise the sum.
#[derive(Clone, Copy)]
pub enum Shape {
    /// None.
    Closed,
    /// The reactions whose reactants all have ceilings.
    Fed,
    /// Also the reactions that one with more molecules of the same species holds back.
    Braked,
    /// The fed ones, and those that are linear in the sum, if its logarithm grows by at most this much.
    Growing(f64),
    /// Any. Each reactant of a reaction that is not fed has the weight 1.
    Even,
}

/// A sum over unknowns that must not be positive. The first unknowns are the weights of the species.
type Row = BTreeMap<usize, f64>;

impl Shape {
    pub const OPEN: [Self; 8] = [
        Self::Fed,
        Self::Braked,
        Self::Growing(1.0),
        Self::Growing(4.0),
        Self::Growing(16.0),
        Self::Growing(64.0),
        Self::Growing(256.0),
        Self::Even,
    ];
}

pub fn propose(
    drift: &Drift,
    shape: Shape,
    target: SpeciesId,
    budget: &Budget,
) -> Result<Vec<IndexVec<SpeciesId, u64>>, Halt> {
    budget.spend((drift.propensities.len() + drift.start.len()) * STEPS_PER_ENTRY)?;
    let rows = match shape {
        Shape::Closed => drift.propensities.iter().map(|propensity| gain(drift, propensity)).collect(),
        Shape::Fed => unfed(drift).map(|propensity| gain(drift, propensity)).collect(),
        Shape::Braked => braked_rows(drift),
        Shape::Growing(most) => growing_rows(drift, most),
        Shape::Even => return Ok(vec![even(drift, target)]),
    };
    let Some(solution) = solve(&rows, target.index(), budget)? else { return Ok(Vec::new()) };
    let weights = || (0..drift.start.len()).map(|species| solution.get(&species).copied().unwrap_or(0.0));
    let is_whole = |number: f64| (number - number.round()).abs() < TOLERANCE;
    let exact =
        COMMON_DENOMINATORS.into_iter().find(|scale| weights().all(|weight| is_whole(weight * scale)));
    let scales = exact.map_or(FINE_SCALES.to_vec(), |scale| vec![scale]);
    let scaled = |scale: f64| weights().map(|weight| (weight * scale).round() as u64).collect();
    Ok(scales.into_iter().map(scaled).collect())
}

fn unfed<'a>(drift: &'a Drift) -> impl Iterator<Item = &'a Propensity> {
    drift.propensities.iter().filter(|propensity| !matches!(propensity.unbounded, Unbounded::None))
}

fn gain(drift: &Drift, propensity: &Propensity) -> Row {
    let changes = drift.table.changes(propensity.reaction).iter();
    changes.map(|&(species, change)| (species.index(), change as f64)).collect()
}

fn braked_rows(drift: &Drift) -> Vec<Row> {
    // For each species, the most molecules of it in a reaction that raises it, and in one that lowers it.
    let mut orders: IndexVec<SpeciesId, (u32, u32)> = index_vec![(0, 0); drift.start.len()];
    let own_change = |row: &Row, species: SpeciesId| row.get(&species.index()).copied().unwrap_or(0.0);
    for propensity in unfed(drift) {
        let Unbounded::One(species, needed) = propensity.unbounded else { continue };
        let change = own_change(&gain(drift, propensity), species);
        let (raising, lowering) = &mut orders[species];
        if change > 0.0 {
            *raising = needed.max(*raising);
        } else if change < 0.0 && *propensity.factor.start() > 0.0 {
            *lowering = needed.max(*lowering);
        }
    }
    let mut rows = Vec::new();
    for propensity in unfed(drift) {
        let mut row = gain(drift, propensity);
        if let Unbounded::One(species, needed) = propensity.unbounded
            && let (raising @ 1.., lowering) = orders[species]
            && raising < lowering
        {
            if needed < lowering {
                continue;
            }
            // A brake must take away some of the weight.
            if own_change(&row, species) < 0.0 {
                *row.entry(species.index()).or_default() += 0.5;
            }
        }
        rows.push(row);
    }
    rows
}

fn growing_rows(drift: &Drift, most_growth: f64) -> Vec<Row> {
    let mut rows = Vec::new();
    // For each species, by how much the growth from one molecule exceeds the most.
    let mut excesses = BTreeMap::<SpeciesId, Row>::new();
    for (spare_unknown, propensity) in (drift.start.len()..).zip(unfed(drift)) {
        let mut row = gain(drift, propensity);
        let Unbounded::One(species, 1) = propensity.unbounded else {
            rows.push(row);
            continue;
        };
        // Where the factor may be 0, a loss offsets nothing, so an unknown stands for the gain or 0.
        if *propensity.factor.start() == 0.0 {
            row.insert(spare_unknown, -1.0);
            rows.push(row);
            row = Row::from([(spare_unknown, 1.0)]);
        }
        let excess = excesses.entry(species).or_insert_with(|| Row::from([(species.index(), -most_growth)]));
        for (unknown, change) in row {
            *excess.entry(unknown).or_default() += change * propensity.factor.end() * drift.time;
        }
    }
    rows.extend(excesses.into_values());
    rows
}

fn even(drift: &Drift, target: SpeciesId) -> IndexVec<SpeciesId, u64> {
    let mut weights = index_vec![0; drift.start.len()];
    weights[target] = 1;
    for propensity in unfed(drift) {
        for &(species, _) in drift.table.reactants(propensity.reaction) {
            weights[species] = 1;
        }
    }
    weights
}

/// The lightest unknowns with the target at 1 or more. An unknown that the result leaves out is 0.
///
/// Only the rows that an earlier solution has broken are given to the solver. So a large network
/// makes small programs, and the budget is polled between them.
fn solve(rows: &[Row], target: usize, budget: &Budget) -> Result<Option<Row>, Halt> {
    if !rows.iter().flat_map(Row::values).all(|entry| entry.is_finite()) {
        return Ok(None);
    }
    let mut solution = Row::from([(target, 1.0)]);
    let mut given = BTreeSet::new();
    loop {
        let is_broken = |row: &Row| {
            let terms = row.iter().filter_map(|(unknown, entry)| Some(entry * solution.get(unknown)?));
            let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
            sum > size * TOLERANCE
        };
        let before = given.len();
        given.extend(rows.iter().positions(is_broken));
        if given.len() == before {
            return Ok(Some(solution));
        }
        let given_rows = given.iter().map(|&place| &rows[place]).collect_vec();
        budget.spend((rows.len() + given.len() * solution.len()).saturating_mul(STEPS_PER_ENTRY))?;
        let Some(next) = lightest(&given_rows, target) else { return Ok(None) };
        solution = next;
    }
}

fn lightest(rows: &[&Row], target: usize) -> Option<Row> {
    let mut search = WeightSearch::default();
    search.allow(target, 1.0, 1.0..=HEAVIEST);
    for row in rows {
        row.keys().for_each(|&unknown| search.allow(unknown, 1.0, 0.0..=HEAVIEST));
        let largest = row.values().map(|entry| entry.abs()).fold(f64::MIN_POSITIVE, f64::max);
        search.forbid_gain(row.iter().map(|(&unknown, entry)| (unknown, entry / largest)));
    }
    search.cheapest().ok()
}
