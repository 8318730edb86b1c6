//! The sums on which a search for whole numbers should branch.
//!
//! After Aardal, Hurkens and Lenstra, "Solving a system of linear Diophantine equations with lower and upper bounds on
//! the variables", Mathematics of Operations Research 25, 2000. The whole solutions of the equations form a lattice. Its
//! basis is reduced (Lenstra, Lenstra and Lovász, 1982) under a norm in which each bounded sum has the width 1. The last
//! coordinates then have the fewest values. Two quotients of one number, say, differ by less than 1.
//!
//! Any sum with whole coefficients is right to branch on, so the rounding here can only cost time.

use itertools::Itertools;

use super::numbers::{Terms, combination, multiply_add};
use crate::support::{Budget, Halt};

/// The width of a sum that is bounded on one side only, and of an unknown.
const WIDE: f64 = 1e4;
const WIDEST: f64 = 1e7;
const LOVASZ_FACTOR: f64 = 0.9;
/// For each vector of the basis. Rounding could otherwise make the reduction go round in circles.
const MOST_STEPS: usize = 2_000;

/// A basis, and for each of its vectors the sum of unknowns that gives its coordinate.
struct Basis {
    vectors: Vec<Terms>,
    coordinates: Vec<Terms>,
}

/// Each sum comes with the distance between its bounds, if it has two. The unknowns are whole exactly if all the
/// sums that are returned are. The most promising is first.
pub fn thin_directions(
    unknowns: usize,
    bounded: &[(&Terms, Option<i128>)],
    budget: &Budget,
) -> Result<Vec<Terms>, Halt> {
    let units = (0..unknowns).map(|unknown| vec![(unknown, 1)]).collect_vec();
    let mut basis = Basis { vectors: units.clone(), coordinates: units.clone() };
    let mut directions = Vec::new();
    let equations = bounded.iter().filter(|(_, width)| *width == Some(0));
    for (equation, _) in equations.sorted_by_key(|(sum, _)| sum.len()) {
        budget.check()?;
        directions.extend(basis.restrict_to(equation)?);
    }
    let others = bounded.iter().filter(|(_, width)| *width != Some(0));
    let widths = others.map(|(sum, width)| (*sum, width.map_or(WIDE, |width| width as f64)));
    basis.reduce(&widths.chain(units.iter().map(|unit| (unit, WIDEST))).collect_vec(), budget)?;
    directions.extend(basis.coordinates.into_iter().rev());
    Ok(directions)
}

fn product(sum: &Terms, vector: &Terms) -> Result<i128, Halt> {
    sum.iter().try_fold(0, |total, &(unknown, coefficient)| {
        match vector.binary_search_by_key(&unknown, |entry| entry.0) {
            Ok(place) => multiply_add(total, coefficient, vector[place].1),
            Err(_) => Ok(total),
        }
    })
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}

impl Basis {
    /// Euclid's algorithm leaves one vector that changes the sum. It is dropped, and its coordinate is returned.
    fn restrict_to(&mut self, equation: &Terms) -> Result<Option<Terms>, Halt> {
        let mut changes: Vec<(usize, i128)> = self
            .vectors
            .iter()
            .map(|vector| product(equation, vector))
            .enumerate()
            .map(|(at, change)| change.map(|change| (at, change)))
            .try_collect()?;
        loop {
            changes.retain(|&(_, change)| change != 0);
            let smallest = changes.iter().min_by_key(|&&(at, change)| (change.abs(), self.vectors[at].len()));
            let Some(&(pivot, least)) = smallest else { return Ok(None) };
            if changes.len() == 1 {
                self.vectors.swap_remove(pivot);
                return Ok(Some(self.coordinates.swap_remove(pivot)));
            }
            for (at, change) in changes.iter_mut().filter(|(at, _)| *at != pivot) {
                self.subtract(*at, *change / least, pivot)?;
                *change %= least;
            }
        }
    }

    /// Takes a multiple of one vector from another.
    fn subtract(&mut self, from: usize, times: i128, taken: usize) -> Result<(), Halt> {
        self.vectors[from] = combination((&self.vectors[from], 1), (&self.vectors[taken], -times))?;
        self.coordinates[taken] =
            combination((&self.coordinates[taken], 1), (&self.coordinates[from], times))?;
        Ok(())
    }

    fn reduce(&mut self, widths: &[(&Terms, f64)], budget: &Budget) -> Result<(), Halt> {
        let image_of = |vector: &Terms| -> Result<Vec<f64>, Halt> {
            widths.iter().map(|&(sum, width)| Ok(product(sum, vector)? as f64 / width)).collect()
        };
        let mut images: Vec<Vec<f64>> = self.vectors.iter().map(image_of).try_collect()?;
        // Of the vectors that are reduced so far: the part at right angles to the earlier ones, and its squared length.
        let mut upright: Vec<(Vec<f64>, f64)> = Vec::new();
        for _ in 0..MOST_STEPS * images.len() {
            budget.check()?;
            let next = upright.len();
            if next == images.len() {
                break;
            }
            let (mut rest, mut along_last, mut has_changed) = (images[next].clone(), 0.0, false);
            for (earlier, (direction, length)) in upright.iter().enumerate().rev() {
                let share = dot(&rest, direction) / length;
                let times = if share.abs() > 0.51 { share.round() } else { 0.0 };
                if times != 0.0 {
                    self.subtract(next, times as i128, earlier)?;
                    has_changed = true;
                }
                for ((entry, whole), part) in rest.iter_mut().zip(&images[earlier]).zip(direction) {
                    *entry -= times * whole + (share - times) * part;
                }
                if earlier + 1 == next {
                    along_last = share - times;
                }
            }
            if has_changed {
                images[next] = image_of(&self.vectors[next])?;
            }
            let length = dot(&rest, &rest);
            if upright
                .last()
                .is_some_and(|(_, last)| length < (LOVASZ_FACTOR - along_last * along_last) * last)
            {
                upright.pop();
                images.swap(next - 1, next);
                self.vectors.swap(next - 1, next);
                self.coordinates.swap(next - 1, next);
            } else {
                upright.push((rest, length));
            }
        }
        Ok(())
    }
}
