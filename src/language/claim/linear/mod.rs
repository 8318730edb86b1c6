//! The linear normal form of a claim: `&&`, `||` and parity over bounds on sums and on their remainders.
//!
//! Such formulas are the predicates that population protocols decide (Angluin, Aspnes and Eisenstat, "Stably
//! computable predicates are semilinear", PODC 2006). Unknowns are numbered, and never negative.
//! Spellings that differ by a factor, a side or a negation have one form.

mod cases;
mod convert;
mod print;
mod sums;

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

use super::Variable;
use crate::support::Error;
pub use convert::{linearize, not_linear};
pub use sums::Linear;

/// Unknowns in ascending order, each with a coefficient that is not zero.
pub type Sum<N = BigInt> = Vec<(usize, N)>;

/// A sum plus a constant, such as a variable of a claim stands for.
#[derive(Clone, Debug, Default)]
pub struct Affine<N = BigInt> {
    pub sum: Sum<N>,
    pub constant: N,
}

/// A sum, or its remainder.
///
/// The coefficients and the modulus have no common factor. Without a modulus the first coefficient
/// is positive, and with one all lie between 0 and the modulus.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Quantity {
    pub modulus: Option<BigInt>,
    pub sum: Sum,
}

/// `quantity >= bound`, or with `is_negated`, `quantity < bound`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    /// Shared, since a formula is copied for each value of a quantity.
    pub quantity: Arc<Quantity>,
    pub bound: BigInt,
    pub is_negated: bool,
}

/// Operands are sorted and distinct, and of another variant than their parent.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Formula {
    Constant(bool),
    Atom(Atom),
    All(Vec<Formula>),
    Any(Vec<Formula>),
    /// Whether the number of true operands is odd, or even. No operand is a negated atom or an `Any`.
    Parity {
        operands: Vec<Formula>,
        is_odd: bool,
    },
}

impl Affine {
    /// The sum of some unknowns, which must be distinct.
    pub fn sum_of(unknowns: impl IntoIterator<Item = usize>) -> Self {
        let sum = unknowns.into_iter().sorted().map(|unknown| (unknown, BigInt::ONE)).collect();
        Self { sum, constant: BigInt::ZERO }
    }

    pub fn constant(value: impl Into<BigInt>) -> Self {
        Self { sum: Vec::new(), constant: value.into() }
    }

    /// The sum of each term times its factor.
    pub fn combination(terms: impl IntoIterator<Item = (Affine, BigInt)>) -> Self {
        let (mut coefficients, mut constant) = (BTreeMap::<usize, BigInt>::new(), BigInt::ZERO);
        for (term, factor) in terms {
            constant += term.constant * &factor;
            for (unknown, coefficient) in term.sum {
                *coefficients.entry(unknown).or_default() += coefficient * &factor;
            }
        }
        Self {
            sum: coefficients.into_iter().filter(|(_, coefficient)| !coefficient.is_zero()).collect(),
            constant,
        }
    }

    pub fn total(terms: impl IntoIterator<Item = Affine>) -> Self {
        Self::combination(terms.into_iter().map(|term| (term, BigInt::ONE)))
    }

    pub fn less(self, taken: impl Into<BigInt>) -> Self {
        Self { constant: self.constant - taken.into(), ..self }
    }

    pub fn at_least(self, bound: impl Into<BigInt>) -> Formula {
        Formula::at_least(self.sum, bound.into() - self.constant)
    }

    pub fn equals(self, value: impl Into<BigInt>) -> Formula {
        Formula::equal(self.sum, value.into() - self.constant)
    }

    /// Unknown i is the input of the i-th name, and `total` is the sum of all. With no names there is one input.
    pub fn of_inputs(names: &[String]) -> impl Fn(&Variable) -> Result<Self, Error> {
        let positions: FxHashMap<&String, usize> = names.iter().zip(0..).collect();
        move |variable| {
            let (Variable::Input(name) | Variable::Count(name)) = variable;
            Ok(positions
                .get(name)
                .map_or_else(|| Self::sum_of(0..names.len().max(1)), |&input| Self::sum_of([input])))
        }
    }
}

impl Quantity {
    pub fn coefficient(&self, unknown: usize) -> BigInt {
        let place = self.sum.binary_search_by_key(&unknown, |(unknown, _)| *unknown);
        place.map_or(BigInt::ZERO, |place| self.sum[place].1.clone())
    }

    /// Whether some unknown lowers it.
    pub fn has_mixed_signs(&self) -> bool {
        self.sum.iter().any(|(_, coefficient)| coefficient.is_negative())
    }

    /// Whether it is a sum that no unknown lowers.
    pub fn only_grows(&self) -> bool {
        self.modulus.is_none() && !self.has_mixed_signs()
    }
}

impl Formula {
    /// `sum >= bound`.
    pub fn at_least(sum: Sum, bound: BigInt) -> Self {
        let Some((_, first)) = sum.first() else { return Formula::Constant(!bound.is_positive()) };
        if first.is_negative() {
            let opposite = sum.into_iter().map(|(unknown, coefficient)| (unknown, -coefficient)).collect();
            return Self::at_least(opposite, 1 - bound).negated();
        }
        let factor = common_factor(&sum, BigInt::ZERO);
        let quantity = Quantity { sum: divided(sum, &factor), modulus: None };
        let bound = bound.div_ceil(&factor);
        if quantity.only_grows() && !bound.is_positive() {
            return Formula::Constant(true);
        }
        Formula::Atom(Atom { quantity: Arc::new(quantity), bound, is_negated: false })
    }

    /// `sum == value`.
    pub fn equal(sum: Sum, value: BigInt) -> Self {
        Self::all([Self::at_least(sum.clone(), &value + 1).negated(), Self::at_least(sum, value)])
    }

    /// `sum % modulus >= bound`, for a positive modulus.
    pub fn remainder_at_least(sum: &Sum, modulus: &BigInt, bound: BigInt) -> Self {
        let reduced = sum.iter().map(|(unknown, coefficient)| (*unknown, coefficient.mod_floor(modulus)));
        let reduced: Sum = reduced.filter(|(_, coefficient)| !coefficient.is_zero()).collect();
        let factor = common_factor(&reduced, modulus.clone());
        let (modulus, bound) = (modulus / &factor, bound.div_ceil(&factor));
        if !bound.is_positive() || bound >= modulus {
            return Formula::Constant(!bound.is_positive());
        }
        let quantity = Quantity { sum: divided(reduced, &factor), modulus: Some(modulus) };
        Formula::Atom(Atom { quantity: Arc::new(quantity), bound, is_negated: false })
    }

    /// `(sum + constant) % modulus >= bound`. The constant turns the range of values round.
    fn shifted_remainder_at_least(sum: &Sum, constant: &BigInt, modulus: &BigInt, bound: &BigInt) -> Self {
        if !bound.is_positive() || bound >= modulus {
            return Formula::Constant(!bound.is_positive());
        }
        let shift = constant.mod_floor(modulus);
        let reaches = |least: BigInt| Self::remainder_at_least(sum, modulus, least);
        let does_not_wrap = reaches(modulus - &shift).negated();
        if *bound >= shift {
            Self::all([reaches(bound - shift), does_not_wrap])
        } else {
            Self::any([reaches(modulus + bound - shift), does_not_wrap])
        }
    }

    pub fn all(operands: impl IntoIterator<Item = Formula>) -> Self {
        Self::join(true, operands)
    }

    pub fn any(operands: impl IntoIterator<Item = Formula>) -> Self {
        Self::join(false, operands)
    }

    /// `then` where the condition holds, and `otherwise` elsewhere.
    pub fn either(condition: Formula, then: Formula, otherwise: Formula) -> Self {
        match (then, otherwise) {
            (then, otherwise) if then == otherwise => then,
            (Formula::Constant(true), otherwise) => Self::any([condition, otherwise]),
            (then, Formula::Constant(true)) => Self::any([condition.negated(), then]),
            (then, otherwise) => {
                Self::any([Self::all([condition.clone(), then]), Self::all([condition.negated(), otherwise])])
            }
        }
    }

    /// `p != q` is odd, and `p == q` is even. Written with `&&` and `||`, a chain of them would double at each link.
    pub fn parity(operands: impl IntoIterator<Item = Formula>, mut is_odd: bool) -> Self {
        let mut all = Vec::new();
        for operand in operands {
            match operand {
                Formula::Constant(value) => is_odd ^= value,
                Formula::Parity { operands: nested, is_odd: nested_is_odd } => {
                    all.extend(nested);
                    is_odd ^= !nested_is_odd;
                }
                negative @ (Formula::Atom(Atom { is_negated: true, .. }) | Formula::Any(_)) => {
                    all.push(negative.negated());
                    is_odd = !is_odd;
                }
                positive => all.push(positive),
            }
        }
        let counted = all.into_iter().sorted().dedup_with_count();
        let mut operands =
            counted.filter(|(times, _)| times % 2 == 1).map(|(_, operand)| operand).collect_vec();
        match operands.len() {
            0 => Formula::Constant(!is_odd),
            1 if is_odd => operands.swap_remove(0),
            1 => operands.swap_remove(0).negated(),
            _ => Formula::Parity { operands, is_odd },
        }
    }

    /// The operands of a connective. An atom has none.
    pub fn operands(&self) -> &[Formula] {
        match self {
            Formula::Constant(_) | Formula::Atom(_) => &[],
            Formula::All(operands) | Formula::Any(operands) | Formula::Parity { operands, .. } => operands,
        }
    }

    /// The same connective over other operands. An atom stays as it is.
    pub fn with_operands(&self, operands: impl IntoIterator<Item = Formula>) -> Self {
        match self {
            Formula::Constant(_) | Formula::Atom(_) => self.clone(),
            Formula::All(_) => Self::all(operands),
            Formula::Any(_) => Self::any(operands),
            Formula::Parity { is_odd, .. } => Self::parity(operands, *is_odd),
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Formula::Parity { operands, is_odd } => Formula::Parity { operands, is_odd: !is_odd },
            Formula::Constant(value) => Formula::Constant(!value),
            Formula::Atom(atom) => Formula::Atom(Atom { is_negated: !atom.is_negated, ..atom }),
            Formula::All(operands) => Self::any(operands.into_iter().map(Self::negated)),
            Formula::Any(operands) => Self::all(operands.into_iter().map(Self::negated)),
        }
    }

    /// Each use of an atom.
    pub fn atoms(&self) -> Vec<&Atom> {
        let (mut atoms, mut pending) = (Vec::new(), vec![self]);
        while let Some(formula) = pending.pop() {
            match formula {
                Formula::Atom(atom) => atoms.push(atom),
                other => pending.extend(other.operands().iter().rev()),
            }
        }
        atoms
    }

    /// About the memory that it takes, if no two atoms share their quantity.
    pub fn bytes(&self) -> usize {
        let of_number = |number: &BigInt| size_of::<(usize, BigInt)>() + number.bits() as usize / 8;
        let of_atom = |Atom { quantity, bound, .. }: &Atom| {
            let numbers = quantity.sum.iter().map(|(_, coefficient)| coefficient).chain(&quantity.modulus);
            2 * size_of::<Self>()
                + size_of::<Quantity>()
                + numbers.chain([bound]).map(of_number).sum::<usize>()
        };
        self.atoms().into_iter().map(of_atom).sum()
    }

    /// The distinct quantities, in order.
    pub fn quantities(&self) -> Vec<&Quantity> {
        self.atoms().into_iter().map(|atom| &*atom.quantity).sorted().dedup().collect()
    }

    /// What is left to decide once some quantities, which are in order, have these values.
    pub fn given(&self, values: &[(&Quantity, BigInt)]) -> Self {
        debug_assert!(values.is_sorted());
        self.settled_by(&|atom| {
            let place = values.binary_search_by_key(&&*atom.quantity, |(quantity, _)| quantity).ok()?;
            Some(values[place].1 >= atom.bound)
        })
    }

    /// What is left to decide once a quantity is known to lie from `least` to `most`.
    pub fn given_range(&self, quantity: &Quantity, least: &BigInt, most: &BigInt) -> Self {
        self.settled_by(&|atom| {
            let is_settled = *atom.quantity == *quantity && (*least >= atom.bound || *most < atom.bound);
            is_settled.then(|| *least >= atom.bound)
        })
    }

    /// `reaches` tells whether the quantity of an atom reaches its bound, if that is known.
    fn settled_by(&self, reaches: &impl Fn(&Atom) -> Option<bool>) -> Self {
        match self {
            Formula::Atom(atom) => match reaches(atom) {
                Some(is_reached) => Formula::Constant(is_reached != atom.is_negated),
                None => self.clone(),
            },
            _ => self.with_operands(self.operands().iter().map(|operand| operand.settled_by(reaches))),
        }
    }

    /// With each unknown replaced. It is right wherever no replacement is negative.
    pub fn substituted(&self, replacement: &dyn Fn(usize) -> Affine) -> Self {
        let Formula::Atom(Atom { quantity, bound, is_negated }) = self else {
            return self
                .with_operands(self.operands().iter().map(|operand| operand.substituted(replacement)));
        };
        let terms = quantity.sum.iter().map(|(unknown, factor)| (replacement(*unknown), factor.clone()));
        let Affine { sum, constant } = Affine::combination(terms);
        let reaches = match &quantity.modulus {
            None => Self::at_least(sum, bound - constant),
            Some(modulus) => Self::shifted_remainder_at_least(&sum, &constant, modulus, bound),
        };
        if *is_negated { reaches.negated() } else { reaches }
    }

    /// `neutral` is the operand that changes nothing: true for `&&`.
    fn join(neutral: bool, operands: impl IntoIterator<Item = Formula>) -> Self {
        let mut kept = Vec::new();
        for operand in operands {
            match operand {
                Formula::Constant(value) if value == neutral => {}
                Formula::Constant(decisive) => return Formula::Constant(decisive),
                Formula::All(nested) if neutral => kept.extend(nested),
                Formula::Any(nested) if !neutral => kept.extend(nested),
                other => kept.push(other),
            }
        }
        kept.sort();
        kept.dedup();
        match kept.len() {
            0 | 1 => kept.pop().unwrap_or(Formula::Constant(neutral)),
            _ if neutral => Formula::All(kept),
            _ => Formula::Any(kept),
        }
    }
}

fn common_factor(sum: &Sum, start: BigInt) -> BigInt {
    sum.iter().fold(start, |factor, (_, coefficient)| gcd(factor, coefficient.abs()))
}

/// By division. The crate's binary method takes a step for each bit of the longer number.
pub fn gcd(mut larger: BigInt, mut smaller: BigInt) -> BigInt {
    while !smaller.is_zero() {
        let remainder = &larger % &smaller;
        larger = std::mem::replace(&mut smaller, remainder);
    }
    larger
}

fn divided(sum: Sum, factor: &BigInt) -> Sum {
    sum.into_iter().map(|(unknown, coefficient)| (unknown, coefficient / factor)).collect()
}
