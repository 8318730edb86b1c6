//! The finite monoid of all that matters about some sums.
//!
//! A sum without a negative coefficient matters only up to its largest bound, and a remainder only
//! below its modulus. Inputs generate a commutative monoid of such tuples. Merging the tuples that
//! no further input tells apart gives the syntactic monoid (Eilenberg, "Automata, Languages, and
//! Machines", 1974).

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::labels::{Label, Labels, Staircase, bounds_on_each};
use super::show;
use crate::language::claim::linear::{Formula, Quantity};
use crate::support::graph::breadth_first::{BreadthFirst, Numbered};
use crate::support::graph::partition;

pub type Element = usize;

/// The element of no input at all.
pub const IDENTITY: Element = 0;

/// In all tuples together. More would not fit the memory.
const MOST_VALUES: usize = 1 << 24;

pub struct Monoid<'a> {
    /// The inputs that some quantity has, each with its kind. Inputs of one kind add the same to all.
    kinds: BTreeMap<usize, usize>,
    /// For each element, the element after one more input of each kind.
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
    /// The quantities are in order.
    pub fn new(formula: &'a Formula, quantities: &[&'a Quantity], most: usize) -> Option<Self> {
        if quantities.iter().any(|quantity| quantity.has_mixed_signs()) {
            return None;
        }
        let bounds = bounds_on_each(formula, quantities);
        let ranges = Range::of_each(quantities, &bounds);
        let (kinds, generators) = kinds_of_input(quantities, &ranges);
        let (tuples, successors) = list_tuples(&ranges, &generators, most)?;

        // Tuples between the same bounds have the same label, so it is worked out once for them.
        // The bounds of a sole quantity may be many, and its staircase tells at once which stretches are alike.
        let stairs = quantities.iter().exactly_one().ok().map(|quantity| Staircase::new(formula, quantity));
        let mut labels = Labels::new(formula);
        let mut known = FxHashMap::<Vec<usize>, Label>::default();
        let mut label_of = |tuple: &Vec<BigInt>| {
            let ranks =
                bounds.iter().zip(tuple).map(|(own, value)| own.partition_point(|&bound| bound <= value));
            let values = || quantities.iter().copied().zip(tuple.iter().cloned()).collect();
            let key = stairs.as_ref().map_or_else(|| ranks.collect(), |stairs| vec![stairs.label(&tuple[0])]);
            *known.entry(key).or_insert_with(|| labels.of(values()))
        };
        let tuple_labels = tuples.iter().map(&mut label_of).collect_vec();

        let elements =
            partition::numbered(partition::refine(tuple_labels.clone(), &successors)).collect_vec();
        let kept = (0..elements.len()).unique_by(|&tuple| elements[tuple]).collect_vec();
        let merged = |&tuple: &usize| successors[tuple].iter().map(|&next| elements[next]).collect();
        Some(Self {
            kinds,
            successors: kept.iter().map(merged).collect(),
            values: kept.iter().map(|&tuple| tuples[tuple].clone()).collect(),
            element_labels: kept.iter().map(|&tuple| tuple_labels[tuple]).collect(),
            labels,
        })
    }

    /// No fewer than the tuples that [`Monoid::new`] would list.
    pub fn size_bound(formula: &Formula, quantities: &[&Quantity]) -> BigInt {
        let ranges = Range::of_each(quantities, &bounds_on_each(formula, quantities));
        let sizes = ranges.into_iter().map(|range| match range {
            Range::Capped(cap) => cap + 1,
            Range::Modulo(modulus) => modulus.clone(),
        });
        sizes.product()
    }

    pub fn len(&self) -> usize {
        self.successors.len()
    }

    pub fn after_input(&self, element: Element, input: usize) -> Element {
        self.kinds.get(&input).map_or(element, |&kind| self.successors[element][kind])
    }

    /// The inputs that some quantity has, in order.
    pub fn inputs(&self) -> impl Iterator<Item = usize> {
        self.kinds.keys().copied()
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
            for (kind, &next) in self.successors[element].iter().enumerate() {
                if rows[next].is_empty() {
                    rows[next] =
                        rows[element].iter().map(|&sum| self.successors[sum as usize][kind] as u32).collect();
                }
            }
        }
        rows
    }
}

type Tuples = (Numbered<Vec<BigInt>>, Vec<SmallVec<[usize; 4]>>);

/// What one input adds: the position of each quantity that has it, and the amount.
type Generator = Vec<(usize, BigInt)>;

/// The kind of each input, and what each kind adds. Many may be alike, as in `total >= 9 && a >= 1`.
fn kinds_of_input(quantities: &[&Quantity], ranges: &[Range]) -> (BTreeMap<usize, usize>, Vec<Generator>) {
    let mut by_input = BTreeMap::<usize, Generator>::new();
    for (position, quantity) in quantities.iter().enumerate() {
        for (input, coefficient) in &quantity.sum {
            let amount = ranges[position].reduce(coefficient.clone());
            by_input.entry(*input).or_default().push((position, amount));
        }
    }
    let mut generators = Numbered::default();
    let kinds = by_input.into_iter().map(|(input, generator)| (input, generators.insert_full(generator).0));
    (kinds.collect(), generators.into_iter().collect())
}

/// Breadth first from no input, with each tuple's successors.
fn list_tuples(ranges: &[Range], generators: &[Generator], most: usize) -> Option<Tuples> {
    let most = most.min(MOST_VALUES / ranges.len().max(1));
    // Each kind of input alone gives a tuple of its own, and so does each set of kinds that share no quantity.
    if generators.len() >= most || 2_usize.saturating_pow(unrelated_kinds(ranges, generators)) > most {
        return None;
    }
    let mut tuples = BreadthFirst::from([vec![BigInt::ZERO; ranges.len()]]);
    let mut successors = Vec::new();
    while let Some(tuple) = tuples.next() {
        let after = |generator: &Generator| {
            let mut sum = tuple.clone();
            for (position, more) in generator {
                sum[*position] = ranges[*position].reduce(&tuple[*position] + more);
            }
            tuples.number(sum)
        };
        successors.push(generators.iter().map(after).collect());
        if tuples.len() > most {
            return None;
        }
    }
    Some((tuples.into_found(), successors))
}

/// The number of some kinds of input, no two of which add to one quantity.
fn unrelated_kinds(ranges: &[Range], generators: &[Generator]) -> u32 {
    let (mut is_taken, mut count) = (vec![false; ranges.len()], 0);
    for generator in generators.iter().sorted_by_key(|generator| generator.len()) {
        if generator.iter().all(|(position, _)| !is_taken[*position]) {
            generator.iter().for_each(|(position, _)| is_taken[*position] = true);
            count += 1;
        }
    }
    count
}

impl<'a> Range<'a> {
    fn of_each(quantities: &[&'a Quantity], bounds: &[Vec<&'a BigInt>]) -> Vec<Self> {
        let range = |(quantity, bounds): (&&'a Quantity, &Vec<&'a BigInt>)| match &quantity.modulus {
            Some(modulus) => Range::Modulo(modulus),
            None => Range::Capped(bounds.last().expect("the formula bounds the quantity")),
        };
        quantities.iter().zip(bounds).map(range).collect()
    }

    fn reduce(&self, value: BigInt) -> BigInt {
        match *self {
            Range::Capped(cap) if value > *cap => cap.clone(),
            Range::Modulo(modulus) if value >= *modulus => value - modulus,
            _ => value,
        }
    }
}
