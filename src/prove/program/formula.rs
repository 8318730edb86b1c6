//! A short formula for a set of inputs.
//!
//! The set is covered with conjunctions. Each begins with the least input that is still left, and with the
//! few bounds and remainders of that input which rule out all sampled inputs outside the set. These are then
//! widened. Each conjunction is checked against the whole set, so the result is exact.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::language::claim::linear::{Formula, Quantity, Sum};
use crate::prove::number_diagrams::NumberDiagram;
use crate::support::{Budget, Halt};

const MOST_CONJUNCTIONS: usize = 40;
const SAMPLES: usize = 700;
const MOST_CORRECTIONS: usize = 24;
/// The sums to try have coefficients up to the largest that keeps them this few.
const MOST_SUMS: usize = 130;
const MOST_REMAINDERS: usize = 500;
const LONGEST_PERIOD: usize = 1_000;

type Point = Vec<BigInt>;

/// True of the point that it was made for.
#[derive(Clone)]
enum Literal {
    AtLeast(Sum, BigInt),
    Remainder(Sum, BigInt, BigInt),
}

/// The samples that satisfy some literals, each by its place in a list.
#[derive(Clone)]
struct Passing {
    /// Among the samples outside the set, of which none may pass in the end.
    outside: FixedBitSet,
    /// Among the samples that are still to be covered, of which many should.
    wanted: FixedBitSet,
}

struct Cover<'a> {
    set: &'a NumberDiagram,
    quantities: &'a [Quantity],
    samples: Vec<Point>,
    budget: &'a Budget<'a>,
}

/// `hints` are quantities that the formula may need. `None` if no short one is found.
pub fn describe(set: &NumberDiagram, hints: Vec<Quantity>, budget: &Budget) -> Result<Option<Formula>, Halt> {
    let quantities = candidates(set, hints, budget)?;
    let cover = |set: &NumberDiagram, most| {
        Cover { set, quantities: &quantities, samples: grid(set.dimensions()), budget }.formula(most)
    };
    // One conjunction for the set or for its complement is often all it takes.
    for most in [1, 3, MOST_CONJUNCTIONS] {
        let both = [cover(set, most)?, cover(&set.complement(), most)?.map(Formula::negated)];
        if let Some(shortest) = both.into_iter().flatten().min_by_key(|formula| formula.atoms().len()) {
            return Ok(Some(shortest));
        }
    }
    Ok(None)
}

/// The simplest come first.
fn candidates(set: &NumberDiagram, hints: Vec<Quantity>, budget: &Budget) -> Result<Vec<Quantity>, Halt> {
    let dimensions = set.dimensions();
    let vectors = |range: std::ops::RangeInclusive<i64>| {
        let all = (0..dimensions).map(|_| range.clone()).multi_cartesian_product();
        all.filter(|vector| vector.iter().fold(0, |factor, number| factor.gcd(number)) == 1)
    };
    let weight = |vector: &Vec<i64>| vector.iter().map(|number| number.abs()).sum::<i64>();
    let sum_of = |vector: Vec<i64>| -> Sum {
        vector.into_iter().map(BigInt::from).enumerate().filter(|(_, factor)| !factor.is_zero()).collect()
    };

    let largest = (2..=12)
        .take_while(|&largest: &usize| (2 * largest + 1).pow(dimensions as u32) <= 3 * MOST_SUMS)
        .last()
        .unwrap_or(1) as i64;
    let sums =
        vectors(-largest..=largest).sorted_by_key(weight).map(sum_of).filter(|sum| sum[0].1.is_positive());
    let mut quantities = sums.take(MOST_SUMS).map(|sum| Quantity { sum, modulus: None }).collect_vec();
    quantities.extend(hints);

    let period = period(set, budget)?;
    for modulus in (2..=period).filter(|modulus| period.is_multiple_of(*modulus)) {
        let most = (1..modulus)
            .take_while(|&largest| largest == 1 || (largest + 1).pow(dimensions as u32) <= MOST_REMAINDERS)
            .last();
        let half = most.unwrap_or(1) as i64;
        let range = if half + 1 == modulus as i64 { 0..=half } else { -half / 2..=(half + 1) / 2 };
        let sums = vectors(range).sorted_by_key(weight).map(sum_of).filter(|sum| sum[0].1.is_positive());
        quantities
            .extend(sums.take(MOST_REMAINDERS).map(|sum| Quantity { sum, modulus: Some(modulus.into()) }));
    }
    Ok(quantities.into_iter().unique().collect())
}

/// A number with which the set repeats along lines parallel to the axes, near them and far from them.
fn period(set: &NumberDiagram, budget: &Budget) -> Result<usize, Halt> {
    let dimensions = set.dimensions();
    let far = BigInt::ONE << 40;
    let corners = (0..dimensions)
        .map(|at| [BigInt::ZERO, BigInt::from(97), &far * (2 * at + 3).pow(2)])
        .multi_cartesian_product();
    let mut period = 1;
    for (corner, axis) in corners.take(81).cartesian_product(0..dimensions) {
        budget.check()?;
        let mut point = corner;
        let line = (0..3 * LONGEST_PERIOD).map(|_| {
            point[axis] += 1;
            set.contains(&point)
        });
        let line = line.collect_vec();
        // A set may be periodic on only a stretch of the line: at its start, or at its end.
        for stretch in [&line[..], &line[LONGEST_PERIOD..], &line[20..120], &line[..36]] {
            let repeats = |&length: &usize| stretch[length..] == stretch[..stretch.len() - length];
            let joint = (1..=stretch.len() / 3).find(repeats).unwrap_or(1).lcm(&period);
            period = if joint <= LONGEST_PERIOD { joint } else { period };
        }
    }
    Ok(period)
}

fn grid(dimensions: usize) -> Vec<Point> {
    let side = (2..=SAMPLES).take_while(|side| side.pow(dimensions as u32) <= SAMPLES).last().unwrap_or(2);
    (0..dimensions).map(|_| (0..side).map(BigInt::from)).multi_cartesian_product().collect()
}

impl Cover<'_> {
    fn formula(mut self, most: usize) -> Result<Option<Formula>, Halt> {
        let (mut left, mut conjunctions) = (self.set.clone(), Vec::new());
        while let Some(point) = left.least(self.budget)? {
            if conjunctions.len() == most {
                return Ok(None);
            }
            let conjunction = self.conjunction_around(&point, &left)?;
            left = left.without(&self.diagram(&conjunction)?, self.budget)?;
            conjunctions.push(conjunction);
        }
        // A later conjunction may cover an earlier one.
        for position in (0..conjunctions.len()).rev() {
            let mut others = conjunctions.clone();
            others.remove(position);
            if self.diagram(&Formula::any(others.clone()))? == *self.set {
                conjunctions = others;
            }
        }
        Ok(Some(Formula::any(conjunctions)))
    }

    fn conjunction_around(&mut self, point: &Point, left: &NumberDiagram) -> Result<Formula, Halt> {
        self.sample_around(point);
        let literals =
            self.quantities.iter().flat_map(|quantity| Literal::all_for(quantity, point)).collect_vec();
        for _ in 0..MOST_CORRECTIONS {
            let chosen = self.choose(&literals, left)?;
            match self.outsider(&chosen)? {
                Some(outsider) => self.sample_around(&outsider),
                None => return self.widened(chosen),
            }
        }
        let axes = (0..point.len()).map(|axis| Quantity { sum: vec![(axis, BigInt::ONE)], modulus: None });
        self.widened(axes.flat_map(|axis| Literal::all_for(&axis, point)).collect())
    }

    fn sample_around(&mut self, point: &Point) {
        self.samples.push(point.clone());
        for (axis, step) in (0..point.len()).cartesian_product([-2, -1, 1, 2, 3, 5, 6, 12]) {
            let mut neighbour = point.clone();
            neighbour[axis] += step;
            self.samples.extend((!neighbour[axis].is_negative()).then_some(neighbour));
        }
    }

    /// Few literals that no sample outside the set satisfies, and many of those that are left do.
    fn choose(&self, literals: &[Literal], left: &NumberDiagram) -> Result<Vec<Literal>, Halt> {
        let outside = self.samples.iter().filter(|sample| !self.set.contains(sample)).collect_vec();
        let wanted = self.samples.iter().filter(|sample| left.contains(sample)).collect_vec();
        let passing_where = |holds: &dyn Fn(&Point) -> bool| Passing {
            outside: outside.iter().positions(|sample| holds(sample)).collect(),
            wanted: wanted.iter().positions(|sample| holds(sample)).collect(),
        };
        // What would pass if each literal were chosen next.
        let mut options = Vec::new();
        for literal in literals {
            self.budget.check()?;
            options.push(passing_where(&|sample| literal.holds(sample)));
        }
        let (mut passing, mut chosen) = (passing_where(&|_| true), Vec::new());
        while !passing.outside.is_clear() {
            self.budget.check()?;
            for pick in passing.best_of(&options) {
                chosen.push(literals[pick].clone());
                passing = options[pick].clone();
                for option in &mut options {
                    option.outside.intersect_with(&passing.outside);
                    option.wanted.intersect_with(&passing.wanted);
                }
            }
        }
        Ok(chosen)
    }

    /// Drops each literal that is not needed, and lowers each bound as far as it goes.
    fn widened(&self, mut literals: Vec<Literal>) -> Result<Formula, Halt> {
        for position in (0..literals.len()).rev() {
            let literal = literals.remove(position);
            let outsiders = self.diagram(&Literal::all(&literals))?.without(self.set, self.budget)?;
            if outsiders.is_empty() {
                continue;
            }
            let is_safe = |literal: &Literal| {
                Ok(outsiders.and(&self.diagram(&literal.formula())?, self.budget)?.is_empty())
            };
            literals.insert(position, literal.widest(is_safe)?);
        }
        Ok(Literal::all(&literals))
    }

    fn outsider(&self, literals: &[Literal]) -> Result<Option<Point>, Halt> {
        self.diagram(&Literal::all(literals))?.without(self.set, self.budget)?.least(self.budget)
    }

    fn diagram(&self, formula: &Formula) -> Result<NumberDiagram, Halt> {
        NumberDiagram::of_formula(formula, self.set.dimensions(), self.budget)
    }
}

impl Literal {
    fn all_for(Quantity { sum, modulus }: &Quantity, point: &Point) -> Vec<Self> {
        let value = value_of(sum, point);
        match modulus {
            Some(modulus) => vec![Literal::Remainder(sum.clone(), modulus.clone(), value.mod_floor(modulus))],
            None => {
                let opposite = sum.iter().map(|(axis, factor)| (*axis, -factor)).collect();
                vec![Literal::AtLeast(sum.clone(), value.clone()), Literal::AtLeast(opposite, -value)]
            }
        }
    }

    fn all(literals: &[Self]) -> Formula {
        Formula::all(literals.iter().map(Self::formula))
    }

    fn holds(&self, point: &Point) -> bool {
        match self {
            Literal::AtLeast(sum, bound) => value_of(sum, point) >= *bound,
            Literal::Remainder(sum, modulus, remainder) => {
                value_of(sum, point).mod_floor(modulus) == *remainder
            }
        }
    }

    fn formula(&self) -> Formula {
        match self {
            Literal::AtLeast(sum, bound) => Formula::at_least(sum.clone(), bound.clone()),
            Literal::Remainder(sum, modulus, remainder) => {
                let reaches = |bound| Formula::remainder_at_least(sum, modulus, bound);
                Formula::all([reaches(remainder.clone()), reaches(remainder + 1).negated()])
            }
        }
    }

    /// The literal with the lowest safe bound. Its own bound must be safe, and some lower one must not.
    fn widest(self, is_safe: impl Fn(&Self) -> Result<bool, Halt>) -> Result<Self, Halt> {
        let Literal::AtLeast(sum, mut bound) = self else { return Ok(self) };
        let (mut step, mut is_growing) = (BigInt::ONE, true);
        while !step.is_zero() {
            let lower = &bound - &step;
            if is_safe(&Literal::AtLeast(sum.clone(), lower.clone()))? {
                bound = lower;
            } else {
                is_growing = false;
            }
            step = if is_growing { step << 1 } else { step >> 1 };
        }
        Ok(Literal::AtLeast(sum, bound))
    }
}

fn value_of(sum: &Sum, point: &Point) -> BigInt {
    sum.iter().map(|(axis, factor)| factor * &point[*axis]).sum()
}

impl Passing {
    /// The places of one or two options to take next. Of equals, the first and simplest wins.
    fn best_of(&self, options: &[Passing]) -> Vec<usize> {
        let outside = |pick: usize| options[pick].outside.count_ones(..);
        let kept_by =
            |[one, other]: [usize; 2]| options[one].wanted.intersection_count(&options[other].wanted);
        let loses_nothing = |picks: [usize; 2]| kept_by(picks) == self.wanted.count_ones(..);

        let singles = (0..options.len()).map(|pick| [pick, pick]);
        let finishing = singles
            .chain((0..options.len()).array_combinations())
            .filter(|&[one, other]| options[one].outside.is_disjoint(&options[other].outside))
            .min_by_key(|&picks| Reverse(kept_by(picks)));
        let useful = (0..options.len()).filter(|&pick| outside(pick) < self.outside.count_ones(..));
        let harmless =
            useful.clone().filter(|&pick| loses_nothing([pick, pick])).min_by_key(|&pick| outside(pick));
        if let Some(picks) = finishing
            && (harmless.is_none() || loses_nothing(picks))
        {
            return picks.into_iter().dedup().collect();
        }
        // The last resort keeps most of what is wanted for each outsider that it lets through.
        let odds = |pick: usize| (kept_by([pick, pick]) as f64 + 1.0) / (outside(pick) as f64 + 1.0);
        let pick = harmless.or_else(|| useful.min_by(|&one, &other| odds(other).total_cmp(&odds(one))));
        vec![pick.expect("the axes single out the point")]
    }
}
