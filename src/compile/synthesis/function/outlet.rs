//! What feeds an output species, which alone may be consumed.

use indexmap::IndexMap;
use itertools::Itertools;
use num_bigint::BigInt;

use crate::language::claim::linear::{Formula, Linear, Sum};
use crate::language::dataflow::{Dataflow, Gate, Value, by_sign};

/// The count ends as the sum of its parts, or as 0 if that is negative.
pub struct Outlet {
    /// The sum that always counts. Its negative part consumes the output.
    pub always: Sum,
    /// Each sum has only positive factors, and counts if its formula holds.
    pub switched: Vec<(Formula, Sum)>,
    /// Whether two of the output consume each other.
    pub is_parity: bool,
}

impl Outlet {
    pub fn of(value: &Value, dataflow: &Dataflow) -> Self {
        let mut always = dataflow.streams_in(value.unguarded());
        let mut switched = IndexMap::<Formula, Linear>::new();
        for (guard, linear) in value.parts().filter(|(guard, _)| !guard.is_empty()) {
            // To take something away under a condition, take it away always and give it back under the opposite one.
            let [added, taken] = by_sign(&dataflow.streams_in(linear.clone()).sum()).map(Linear::of_terms);
            always = always.minus(taken.clone());
            let formula = dataflow.formula_of(guard);
            for (formula, sum) in [(formula.clone(), added), (formula.negated(), taken)] {
                let pool = switched.entry(formula).or_default();
                *pool = std::mem::take(pool).plus(sum);
            }
        }
        let switched = switched.into_iter().map(|(formula, pool)| (formula, pool.sum()));
        let switched = switched.filter(|(_, pool)| !pool.is_empty()).collect_vec();
        if switched.is_empty() {
            Self::plain(always.sum(), dataflow)
        } else {
            Self { always: always.sum(), switched, is_parity: false }
        }
    }

    /// The output does the work of a last gate that only cancels.
    fn plain(mut always: Sum, dataflow: &Dataflow) -> Self {
        loop {
            if let Some((inner, _, factor)) = dataflow.difference_in(&always)
                && factor == BigInt::ONE
            {
                always = inner.clone();
                continue;
            }
            let [added, taken] = by_sign(&always);
            let only_taken =
                taken.iter().exactly_one().ok().map(|(stream, factor)| (&dataflow.gates[stream / 2], factor));
            let scaled = |sum: &Sum, factor| Linear::of_terms(sum.clone()).times(factor);
            let is_parity = match only_taken {
                // `x − min(x, z)` is `x − z`, or 0 if that is negative.
                Some((Gate::Minimum(sides), factor))
                    if let Some(own) = sides.iter().position(|side| scaled(side, factor).sum() == added) =>
                {
                    always = Linear::of_terms(added).minus(scaled(&sides[1 - own], factor)).sum();
                    continue;
                }
                Some((Gate::Counter { dividend, divisor }, factor)) => {
                    *divisor == BigInt::from(2) && factor == divisor && *dividend == added
                }
                _ => false,
            };
            return Self { always: if is_parity { added } else { always }, switched: Vec::new(), is_parity };
        }
    }
}
