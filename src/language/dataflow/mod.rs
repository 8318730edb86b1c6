//! A semilinear function as gates between *streams*: counts that start at 0 and only grow.
//!
//! Networks can compute just the semilinear functions (Chen, Doty and Soloveichik, "Deterministic function
//! computation with chemical reaction networks", DNA 2012). A part that consumes its output cannot feed another
//! (Severson, Haley and Doty, "Composable computation in discrete chemical reaction networks", PODC 2019). So each value
//! is a sum of streams with factors of either sign, and only an output takes its negative part from its positive one.
//!
//! Equal gates are made once, and a long sum gets a gate of its own before it is copied. So the size is linear in the
//! expression. `docs/function-networks.md` has the reactions of each gate.

mod gates;
mod lower;
mod range;
mod value;

use indexmap::IndexSet;
use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;
use rustc_hash::FxBuildHasher;

use crate::language::claim::linear::{Affine, Formula, Linear, Sum};
use crate::language::claim::{Place, Term, Variable};
pub use gates::head_start;
pub use lower::lower;
pub use value::{Guard, Value};

/// A function as it is written, with each part that may be used several times set apart.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    /// A shared term may use the earlier ones, by the variable that [`Terms::share`] gave for it.
    pub shared: Vec<Term>,
    pub outputs: Vec<Term>,
}

/// The unknowns of its sums and formulas are streams. Gate g has the streams 2g and 2g + 1.
#[derive(Clone, Debug)]
pub struct Dataflow {
    /// The inputs are first, and then the constant. Each gate reads only earlier ones.
    pub gates: IndexSet<Gate, FxBuildHasher>,
    /// For each gate after the constant, the first expression that needed it.
    origins: Vec<Place>,
    pub conditions: IndexSet<Formula, FxBuildHasher>,
    pub outputs: Vec<Value>,
    pub inputs: usize,
}

/// With one stream it is the first. With two, the value is the first less the second.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    Input(usize),
    /// The number 1: the supplies of constants that were released, and those that were undone.
    One,
    /// The smaller of two sums with positive factors.
    Minimum([Sum; 2]),
    /// How often a counter overflows: the dividend less the [`head_start`], divided by the divisor.
    Counter {
        dividend: Sum,
        divisor: BigInt,
    },
    /// A sum with factors of either sign, as two streams.
    Difference(Sum),
    /// A stream if the condition holds, and otherwise 0: how often a token was switched on, and how often off.
    Switch {
        condition: usize,
        stream: usize,
    },
}

pub fn streams_of(gate: usize) -> [usize; 2] {
    [2 * gate, 2 * gate + 1]
}

/// The terms with a positive factor, and those with a negative one without their sign.
pub fn by_sign(sum: &Sum) -> [Sum; 2] {
    [true, false].map(|is_positive| {
        let own = sum.iter().filter(|(_, factor)| factor.is_positive() == is_positive);
        own.map(|(stream, factor)| (*stream, factor.abs())).collect()
    })
}

impl Terms {
    /// The variable that stands for the term from now on. No input can have its name.
    pub fn share(&mut self, term: Term) -> Term {
        let variable =
            Term::variable(Variable::Input(format!("#{}", self.shared.len())), term.place().clone());
        self.shared.push(term);
        variable
    }

    /// The position among the shared terms, if the variable stands for one.
    pub fn position_of(variable: &Variable) -> Option<usize> {
        let Variable::Input(name) = variable else { return None };
        name.strip_prefix('#')?.parse().ok()
    }

    /// How often each shared term is named by the outputs, and by the shared terms that they need.
    pub fn uses(&self) -> Vec<usize> {
        let mut uses = vec![0; self.shared.len()];
        let count_in =
            |term: &Term, uses: &mut [usize]| Self::shared_in(term).for_each(|named| uses[named] += 1);
        self.outputs.iter().for_each(|output| count_in(output, &mut uses));
        for (position, term) in self.shared.iter().enumerate().rev() {
            if uses[position] > 0 {
                count_in(term, &mut uses);
            }
        }
        uses
    }

    /// The outputs and the shared terms that they need.
    pub fn needed(&self) -> impl Iterator<Item = &Term> {
        let shared = self.shared.iter().zip(self.uses()).filter(|(_, uses)| *uses > 0);
        shared.map(|(term, _)| term).chain(&self.outputs)
    }

    /// The size of the outputs with each shared term written out wherever it is used.
    pub fn written_size(&self) -> u64 {
        let size_of = |term: &Term, sizes: &[u64]| {
            Self::shared_in(term).map(|named| sizes[named]).fold(term.size(), u64::saturating_add)
        };
        let mut sizes = Vec::new();
        self.shared.iter().for_each(|term| sizes.push(size_of(term, &sizes)));
        self.outputs.iter().map(|output| size_of(output, &sizes)).fold(0, u64::saturating_add)
    }

    fn shared_in(term: &Term) -> impl Iterator<Item = usize> {
        term.variables().into_iter().filter_map(|(variable, _)| Self::position_of(variable))
    }
}

impl Dataflow {
    /// For a gate that is no input and not the constant.
    pub fn origin(&self, gate: usize) -> &Place {
        &self.origins[gate - self.inputs - 1]
    }

    pub fn formula_of(&self, guard: &Guard) -> Formula {
        Formula::all(guard.iter().map(|&(condition, holds)| {
            let formula = self.conditions[condition].clone();
            if holds { formula } else { formula.negated() }
        }))
    }

    /// The sum with its constant as a multiple of [`Gate::One`].
    pub fn streams_in(&self, mut linear: Linear) -> Linear {
        let constant = std::mem::take(&mut linear.constant);
        let [supplied, undone] = streams_of(self.inputs);
        linear.plus(Linear::of_terms([(supplied, constant.clone()), (undone, -constant)]))
    }

    /// The sum inside a [`Gate::Difference`], if this is a multiple of one, and that gate and factor.
    pub fn difference_in(&self, sum: &Sum) -> Option<(&Sum, usize, BigInt)> {
        let (gate, factor) = (sum.first()?.0 / 2, &sum[0].1);
        let Gate::Difference(inner) = &self.gates[gate] else { return None };
        (*sum == gates::both_streams(gate, inner).times(factor).sum()).then(|| (inner, gate, factor.clone()))
    }

    /// The value of each output for these counts of the inputs.
    pub fn values(&self, counts: &[BigInt]) -> Vec<BigInt> {
        let mut streams: Vec<BigInt> = Vec::new();
        let total = |sum: &Sum, streams: &[BigInt]| {
            sum.iter().map(|(stream, factor)| factor * &streams[*stream]).sum::<BigInt>()
        };
        let holds = |formula: &Formula, streams: &[BigInt]| {
            formula.substituted(&|stream| Affine::constant(streams[stream].clone()))
                == Formula::Constant(true)
        };
        for gate in &self.gates {
            let value = match gate {
                Gate::Input(input) => counts[*input].clone(),
                Gate::One => BigInt::ONE,
                Gate::Minimum([left, right]) => total(left, &streams).min(total(right, &streams)),
                Gate::Counter { dividend, divisor } => {
                    (total(dividend, &streams) - head_start(divisor)).div_floor(divisor)
                }
                Gate::Difference(sum) => total(sum, &streams),
                Gate::Switch { condition, stream } if holds(&self.conditions[*condition], &streams) => {
                    streams[*stream].clone()
                }
                Gate::Switch { .. } => BigInt::ZERO,
            };
            streams.extend([value.clone().max(BigInt::ZERO), (-value).max(BigInt::ZERO)]);
        }
        let value_of = |output: &Value| {
            let in_force = output.parts().filter(|(guard, _)| holds(&self.formula_of(guard), &streams));
            in_force.map(|(_, linear)| total(&linear.sum(), &streams) + &linear.constant).sum()
        };
        self.outputs.iter().map(value_of).collect_vec()
    }
}
