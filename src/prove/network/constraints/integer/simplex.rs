//! Whether bounds on sums have a rational solution.
//!
//! After Dutertre and de Moura, "A fast linear-arithmetic solver for DPLL(T)", CAV 2006. Each sum is a variable, and
//! a *basic* variable is a row over the others. Only the bounds change as the search goes back and forth. A row that
//! cannot be brought within its bounds names the bounds that are to blame.

use num_bigint::BigUint;
use num_integer::Integer;

use super::numbers::{Fraction, Terms, combination, common_factor, multiply_add};
use crate::support::{Budget, Halt};

/// After this many pivots in one check, Bland's rule chooses them, which cannot cycle.
const PIVOTS_BY_HEURISTIC: usize = 200;
const BYTES_PER_ENTRY: usize = 48;
pub const LOWER: usize = 0;
pub const UPPER: usize = 1;

/// The decisions that something follows from, as a bit for each level of the search.
pub type Reasons = BigUint;

#[derive(Clone)]
pub struct Bound {
    pub value: i128,
    pub reasons: Reasons,
}

#[derive(Default)]
pub struct Simplex {
    variables: Vec<Variable>,
    rows: Vec<Row>,
}

#[derive(Default)]
struct Variable {
    bounds: [Option<Bound>; 2],
    row: Option<usize>,
    /// The value while the variable is not basic, which lies within its bounds.
    value: i128,
    /// Whether the variable keeps its value for good, and stands in no row.
    is_folded: bool,
}

/// `denominator · basic = terms + a constant`. The constant is not kept: `numerator` is the value of the right side.
struct Row {
    basic: usize,
    terms: Terms,
    numerator: i128,
    denominator: i128,
}

impl Simplex {
    pub fn with_unknowns(count: usize) -> Self {
        Self { variables: (0..count).map(|_| Variable::default()).collect(), rows: Vec::new() }
    }

    /// A variable that equals the sum.
    pub fn add_sum(&mut self, sum: &Terms) -> Result<usize, Halt> {
        let mut row = Row { basic: self.variables.len(), terms: Terms::new(), numerator: 0, denominator: 1 };
        for &(unknown, coefficient) in sum {
            let Variable { row: own_row, value, is_folded, .. } = self.variables[unknown];
            let itself = Row {
                basic: unknown,
                terms: Vec::from_iter((!is_folded).then_some((unknown, 1))),
                numerator: value,
                denominator: 1,
            };
            let definition = own_row.map_or(&itself, |own_row| &self.rows[own_row]);
            let factor = multiply_add(0, coefficient, row.denominator)?;
            row.add(factor, definition, multiply_add(0, factor, definition.numerator)?)?;
        }
        self.variables.push(Variable { row: Some(self.rows.len()), ..Variable::default() });
        self.rows.push(row);
        Ok(self.variables.len() - 1)
    }

    pub fn value(&self, variable: usize) -> Fraction {
        let Variable { row, value, .. } = self.variables[variable];
        row.map_or(Fraction::whole(value), |row| self.rows[row].value())
    }

    pub fn bounds(&self, variable: usize) -> &[Option<Bound>; 2] {
        &self.variables[variable].bounds
    }

    /// The new bound must be tighter, and not beyond the other one. Returns the one that it replaces.
    pub fn tighten(&mut self, variable: usize, side: usize, bound: Bound) -> Result<Option<Bound>, Halt> {
        let Variable { row, value, .. } = self.variables[variable];
        if row.is_none() && is_beyond(Fraction::whole(value), side, bound.value) {
            let change = multiply_add(bound.value, -1, value)?;
            for row in &mut self.rows {
                row.numerator = multiply_add(row.numerator, row.coefficient(variable), change)?;
            }
            self.variables[variable].value = bound.value;
        }
        Ok(self.variables[variable].bounds[side].replace(bound))
    }

    pub fn restore(&mut self, variable: usize, side: usize, bound: Option<Bound>) {
        self.variables[variable].bounds[side] = bound;
    }

    /// Brings every variable within its bounds, or returns why that cannot be done.
    pub fn check(&mut self, budget: &Budget) -> Result<Option<Reasons>, Halt> {
        for pivots in 0.. {
            budget
                .allow_bytes(self.rows.iter().map(|row| row.terms.len()).sum::<usize>() * BYTES_PER_ENTRY)?;
            let by_heuristic = |number: u128| if pivots < PIVOTS_BY_HEURISTIC { number } else { 0 };
            let violations = self
                .rows
                .iter()
                .enumerate()
                .filter_map(|(position, row)| Some((position, row, self.violated(row)?)));
            let first =
                violations.min_by_key(|(_, row, _)| (by_heuristic(row.terms.len() as u128), row.basic));
            let Some((position, row, (side, bound))) = first else { break };

            // The side at which each variable of the row can be of no more help.
            let limit_of = |&(variable, coefficient): &(usize, i128)| {
                let Variable { bounds, value, .. } = &self.variables[variable];
                bounds[if coefficient > 0 { 1 - side } else { side }]
                    .as_ref()
                    .filter(|limit| limit.value == *value)
            };
            let helpers = row.terms.iter().filter(|term| limit_of(term).is_none());
            match helpers
                .min_by_key(|(variable, coefficient)| (by_heuristic(coefficient.unsigned_abs()), *variable))
            {
                Some(&(entering, _)) => self.pivot(position, entering, bound.value)?,
                None => {
                    let limits = row.terms.iter().filter_map(limit_of);
                    return Ok(Some(
                        limits.fold(bound.reasons.clone(), |reasons, limit| reasons | &limit.reasons),
                    ));
                }
            }
        }
        Ok(None)
    }

    /// Takes each variable whose two bounds are equal out of the rows. Those bounds must stay, and `check` have passed.
    pub fn fold_fixed(&mut self) -> Result<(), Halt> {
        for variable in self.variables.iter_mut().filter(|variable| variable.row.is_none()) {
            variable.is_folded = variable.fixed_value().is_some();
        }
        for row in &mut self.rows {
            row.terms.retain(|&(variable, _)| !self.variables[variable].is_folded);
        }
        for position in 0..self.rows.len() {
            let Row { basic, ref terms, .. } = self.rows[position];
            let smallest = terms.iter().min_by_key(|(_, coefficient)| coefficient.abs());
            if let (Some(value), Some(&(entering, _))) = (self.variables[basic].fixed_value(), smallest) {
                self.variables[basic].is_folded = true;
                self.pivot(position, entering, value)?;
            }
        }
        Ok(())
    }

    fn violated(&self, row: &Row) -> Option<(usize, &Bound)> {
        let bounds = self.variables[row.basic].bounds.iter().enumerate();
        bounds
            .filter_map(|(side, bound)| Some((side, bound.as_ref()?)))
            .find(|(side, bound)| is_beyond(row.value(), *side, bound.value))
    }

    /// The basic variable of the row gets this value, and `entering` becomes basic in its place.
    fn pivot(&mut self, position: usize, entering: usize, value: i128) -> Result<(), Halt> {
        let old = &self.rows[position];
        let (leaving, coefficient, old_value) =
            (old.basic, old.coefficient(entering), self.variables[entering].value);
        let sign = coefficient.signum();
        let others = old.terms.iter().copied().filter(|&(variable, _)| variable != entering).collect();
        let itself =
            Vec::from_iter((!self.variables[leaving].is_folded).then_some((leaving, old.denominator)));
        // `entering` moves by this, over the denominator.
        let change = sign * multiply_add(-old.numerator, old.denominator, value)?;
        let solved = Row {
            basic: entering,
            terms: combination((&others, -sign), (&itself, sign))?,
            numerator: multiply_add(change, coefficient.abs(), old_value)?,
            denominator: coefficient.abs(),
        };
        for (_, row) in self.rows.iter_mut().enumerate().filter(|&(other, _)| other != position) {
            if let Ok(place) = row.terms.binary_search_by_key(&entering, |&(variable, _)| variable) {
                let (_, factor) = row.terms.remove(place);
                row.add(factor, &solved, multiply_add(0, factor, change)?)?;
            }
        }
        self.rows[position] = solved;
        (self.variables[leaving].row, self.variables[leaving].value) = (None, value);
        self.variables[entering].row = Some(position);
        Ok(())
    }
}

impl Variable {
    fn fixed_value(&self) -> Option<i128> {
        let [Some(lower), Some(upper)] = &self.bounds else { return None };
        (lower.value == upper.value).then_some(lower.value)
    }
}

impl Row {
    fn value(&self) -> Fraction {
        Fraction { numerator: self.numerator, denominator: self.denominator }
    }

    fn coefficient(&self, variable: usize) -> i128 {
        self.terms.binary_search_by_key(&variable, |&(own, _)| own).map_or(0, |place| self.terms[place].1)
    }

    /// Adds `factor` times the other row's basic variable to the right side, whose value then grows by `gain` over the
    /// other row's denominator.
    fn add(&mut self, factor: i128, other: &Row, gain: i128) -> Result<(), Halt> {
        self.terms = combination((&self.terms, other.denominator), (&other.terms, factor))?;
        self.numerator = multiply_add(gain, self.numerator, other.denominator)?;
        self.denominator = multiply_add(0, self.denominator, other.denominator)?;
        let common = common_factor(&self.terms, self.denominator).gcd(&self.numerator);
        if common > 1 {
            let numbers = self.terms.iter_mut().map(|(_, coefficient)| coefficient);
            numbers.chain([&mut self.numerator, &mut self.denominator]).for_each(|number| *number /= common);
        }
        Ok(())
    }
}

fn is_beyond(value: Fraction, side: usize, bound: i128) -> bool {
    if side == LOWER { value.floor() < bound } else { value.ceiling() > bound }
}
