//! The finite monoid of all that matters about some sums.
//!
//! A sum without a negative coefficient matters only up to its largest bound, and a remainder only
//! below its modulus. Inputs generate a commutative monoid of such tuples. Merging the tuples that
//! no further input tells apart gives the syntactic monoid (Eilenberg, "Automata, Languages, and
//! Machines", 1974).

use indexmap::IndexSet;
use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::labels::{Label, Labels, bounds_on};
use super::show;
use crate::claim::linear::{Formula, Quantity};
use crate::partition;

pub type Element = usize;

/// The element of no input at all.
pub const IDENTITY: Element = 0;

pub struct Monoid<'a> {
    /// For each element, the element after one more of each input.
    successors: Vec<Vec<Element>>,
    /// For each element, a value of each quantity.
    values: Vec<Vec<BigInt>>,
    element_labels: Vec<Label>,
    pub labels: Labels<'a>,
}

/// How one quantity is kept finite.
enum Range<'a> {
    Capped(&'a BigInt),
    Modulo(&'a BigInt),
}

impl<'a> Monoid<'a> {
    /// `None` if a quantity has mixed signs, or if more than `most` tuples would have to be listed.
    pub fn new(
        formula: &'a Formula,
        quantities: &[&'a Quantity],
        inputs: usize,
        most: usize,
    ) -> Option<Self> {
        if quantities.iter().any(|quantity| quantity.has_mixed_signs()) {
            return None;
        }
        let (tuples, successors) = list_tuples(formula, quantities, inputs, most)?;

        // Tuples between the same bounds have the same label, so it is worked out once for them.
        let bounds = quantities.iter().map(|quantity| bounds_on(formula, quantity)).collect_vec();
        let mut labels = Labels::new(formula);
        let mut known = FxHashMap::<Vec<usize>, Label>::default();
        let mut label_of = |tuple: &Vec<BigInt>| {
            let ranks = bounds
                .iter()
                .zip(tuple)
                .map(|(bounds, value)| bounds.partition_point(|bound| *bound <= value));
            let values = || quantities.iter().copied().zip(tuple.iter().cloned()).collect();
            *known.entry(ranks.collect()).or_insert_with(|| labels.of(values()))
        };
        let tuple_labels = tuples.iter().map(&mut label_of).collect_vec();

        let blocks = partition::refine(tuple_labels.clone(), &successors);
        let kept = (0..blocks.len()).unique_by(|&tuple| blocks[tuple]).collect_vec();
        let element_of: FxHashMap<usize, Element> =
            kept.iter().map(|&tuple| blocks[tuple]).zip(0..).collect();
        let merged =
            |tuple: &usize| successors[*tuple].iter().map(|&next| element_of[&blocks[next]]).collect();
        Some(Self {
            successors: kept.iter().map(merged).collect(),
            values: kept.iter().map(|&tuple| tuples[tuple].clone()).collect(),
            element_labels: kept.iter().map(|&tuple| tuple_labels[tuple]).collect(),
            labels,
        })
    }

    /// No fewer than the tuples that [`Monoid::new`] would list.
    pub fn size_bound(formula: &Formula, quantities: &[&Quantity]) -> BigInt {
        let sizes = quantities.iter().map(|quantity| match Range::of(formula, quantity) {
            Range::Capped(cap) => cap + 1,
            Range::Modulo(modulus) => modulus.clone(),
        });
        sizes.product()
    }

    pub fn len(&self) -> usize {
        self.successors.len()
    }

    pub fn after_input(&self, element: Element, input: usize) -> Element {
        self.successors[element][input]
    }

    pub fn label(&self, element: Element) -> Label {
        self.element_labels[element]
    }

    /// Whether no input changes it.
    pub fn is_absorbing(&self, element: Element) -> bool {
        self.successors[element].iter().all(|&next| next == element)
    }

    /// The values that it stands for, as in `4, 1`.
    pub fn show(&self, element: Element) -> String {
        self.values[element].iter().map(show).join(", ")
    }

    /// The sum of each two elements.
    pub fn addition_table(&self) -> Vec<Vec<u32>> {
        // Each element is an earlier one plus an input, and so is its row.
        let mut rows = vec![Vec::new(); self.len()];
        rows[IDENTITY] = (0..self.len() as u32).collect();
        for element in 0..self.len() {
            for (input, &next) in self.successors[element].iter().enumerate() {
                if rows[next].is_empty() {
                    rows[next] = rows[element]
                        .iter()
                        .map(|&sum| self.after_input(sum as usize, input) as u32)
                        .collect();
                }
            }
        }
        rows
    }
}

type Tuples = (IndexSet<Vec<BigInt>, FxBuildHasher>, Vec<SmallVec<[usize; 4]>>);

/// Breadth first from no input, with each tuple's successors.
fn list_tuples(formula: &Formula, quantities: &[&Quantity], inputs: usize, most: usize) -> Option<Tuples> {
    let ranges = quantities.iter().map(|quantity| Range::of(formula, quantity)).collect_vec();
    let generator = |input| quantities.iter().map(|quantity| quantity.coefficient(input)).collect_vec();
    // Many inputs may be alike, as in `total >= 9 && a >= 1`.
    let mut generators = IndexSet::<Vec<BigInt>, FxBuildHasher>::default();
    let generator_of = (0..inputs).map(|input| generators.insert_full(generator(input)).0).collect_vec();

    let mut tuples = IndexSet::from_iter([vec![BigInt::ZERO; quantities.len()]]);
    let mut successors = Vec::new();
    while let Some(tuple) = tuples.get_index(successors.len()).cloned() {
        let mut next = Vec::new();
        for generator in &generators {
            let sum = itertools::izip!(&ranges, &tuple, generator)
                .map(|(range, value, more)| range.reduce(value + more));
            next.push(tuples.insert_full(sum.collect()).0);
        }
        if tuples.len() > most {
            return None;
        }
        successors.push(generator_of.iter().map(|&generator| next[generator]).collect());
    }
    Some((tuples, successors))
}

impl<'a> Range<'a> {
    fn of(formula: &'a Formula, quantity: &'a Quantity) -> Self {
        match &quantity.modulus {
            Some(modulus) => Range::Modulo(modulus),
            None => {
                Range::Capped(bounds_on(formula, quantity).pop().expect("the formula bounds the quantity"))
            }
        }
    }

    fn reduce(&self, value: BigInt) -> BigInt {
        match *self {
            Range::Capped(cap) if value > *cap => cap.clone(),
            Range::Modulo(modulus) if value >= *modulus => value - modulus,
            _ => value,
        }
    }
}
