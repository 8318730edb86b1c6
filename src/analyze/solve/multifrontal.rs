//! Eliminates the fronts of a tree, with its subtrees side by side, and solves with the factors.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::block::Matrix;
use super::front::Dense;
use super::pivot::Accuracy;
use super::tree::{Front, Tree};
use crate::analyze::ExtendedFloat;
use crate::analyze::scalar::Scalar;
use crate::support::platform::map_in_parallel;
use crate::support::{Budget, Halt};

/// The work below the trunk is cut into about this many shares, whatever the threads.
const SHARES: f64 = 32.0;
/// Less work than this is not worth a thread.
const LEAST_SHARE: f64 = 1e6;
/// Setting up a front takes about as long as this many products for each of its entries.
const PRODUCTS_PER_ENTRY: f64 = 40.0;

pub struct Multifrontal<T> {
    /// Empty once it is factorised.
    matrix: Matrix<T>,
    tree: Tree,
    /// The fronts that one thread eliminates in turn: those of each group of subtrees, and then the trunk.
    groups: Vec<Vec<usize>>,
    /// For each group.
    factors: Vec<Vec<T>>,
}

/// What fronts have left, under the number of the parent that is to take it.
type Pending<T> = FxHashMap<usize, Vec<(usize, Dense<T>)>>;

impl<T: Scalar> Multifrontal<T> {
    /// Fails if the elimination would take more than `room` bytes.
    pub fn plan(mut matrix: Matrix<T>, room: usize, budget: &Budget) -> Result<Self, Halt> {
        let most_numbers = room / size_of::<T>();
        let tree = Tree::new(matrix.leaks.len(), &mut matrix.entries, most_numbers, budget)?;
        let groups = split(&tree.fronts);
        if most_numbers_held(&tree.fronts, &groups) > most_numbers as f64 {
            return Err(Halt::MEMORY);
        }
        Ok(Self { matrix, tree, groups, factors: Vec::new() })
    }

    pub fn steps(&self) -> f64 {
        self.tree.fronts.iter().map(Front::products).sum::<f64>() / T::PRODUCTS_PER_STEP
    }

    pub fn numbers(&self) -> usize {
        self.tree.fronts.iter().map(Front::numbers).sum()
    }

    pub fn factorise(&mut self, accuracy: &mut Accuracy, budget: &Budget) -> Result<(), Halt> {
        budget.allow_work(self.steps())?;
        let (trunk, subtrees) = self.groups.split_last().expect("there is a trunk");
        let alone = |fronts: &Vec<usize>| self.eliminate(fronts, Pending::default(), budget);
        let mut for_trunk = Pending::default();
        for finished in map_in_parallel(subtrees.iter().collect(), alone) {
            let (factors, left, own_accuracy) = finished?;
            self.factors.push(factors);
            left.into_iter().for_each(|(parent, parts)| for_trunk.entry(parent).or_default().extend(parts));
            accuracy.join(own_accuracy);
        }
        let (factors, _, own_accuracy) = self.eliminate(trunk, for_trunk, budget)?;
        self.factors.push(factors);
        accuracy.join(own_accuracy);
        self.matrix = Matrix { entries: Vec::new(), leaks: Vec::new() };
        Ok(())
    }

    /// Replaces what flows into each state with the solution.
    pub fn solve(&self, values: &mut [ExtendedFloat]) {
        let mut fronts = Vec::new();
        for (group, factors) in self.groups.iter().zip(&self.factors) {
            let mut factors = &factors[..];
            for front in group.iter().map(|&front| &self.tree.fronts[front]) {
                fronts.push((front, factors.split_off(..front.numbers()).expect("each has its factors")));
            }
        }
        let mut ordered = self.tree.order.iter().map(|&state| values[state as usize]).collect_vec();
        let mut local = Vec::new();
        let mut apply = |front: &Front, factors: &[T], change: fn(&mut [ExtendedFloat], usize, &[T])| {
            let members = || front.pivots.clone().chain(self.tree.boundary(front).iter().copied());
            local.extend(members().map(|position| ordered[position as usize]));
            change(&mut local, front.pivots.len(), factors);
            members().zip(local.drain(..)).for_each(|(position, value)| ordered[position as usize] = value);
        };
        fronts.iter().for_each(|(front, factors)| apply(front, factors, pass_on));
        fronts.iter().rev().for_each(|(front, factors)| apply(front, factors, work_back));
        self.tree.order.iter().zip(ordered).for_each(|(&state, value)| values[state as usize] = value);
    }

    /// Gives the factors of these fronts, what they leave for others, and what they cost in accuracy.
    fn eliminate(
        &self,
        fronts: &[usize],
        mut pending: Pending<T>,
        budget: &Budget,
    ) -> Result<(Vec<T>, Pending<T>, Accuracy), Halt> {
        let mut factors = Vec::new();
        let numbers = fronts.iter().map(|&front| self.tree.fronts[front].numbers()).sum();
        factors.try_reserve_exact(numbers).map_err(|_| Halt::MEMORY)?;
        let mut accuracy = Accuracy::default();
        for &number in fronts {
            let front = &self.tree.fronts[number];
            let dense = self.assemble(front, pending.remove(&number).unwrap_or_default());
            let left = dense.eliminate(front.pivots.len(), &mut factors, &mut accuracy, budget)?;
            if let Some(parent) = front.parent {
                pending.entry(parent).or_default().push((number, left));
            }
        }
        Ok((factors, pending, accuracy))
    }

    fn assemble(&self, front: &Front, parts: Vec<(usize, Dense<T>)>) -> Dense<T> {
        let boundary = self.tree.boundary(front);
        let place_of = |position: u32| match front.pivots.contains(&position) {
            true => (position - front.pivots.start) as usize,
            false => front.pivots.len() + boundary.partition_point(|&member| member < position),
        };
        let mut dense = Dense::zeros(front.size());
        for pivot in front.pivots.clone() {
            dense.add_leak(place_of(pivot), self.matrix.leaks[self.tree.order[pivot as usize] as usize]);
            for entry in self.tree.entries_at.of(pivot as usize).map(|entry| self.matrix.entries[entry]) {
                dense.add(place_of(entry.from), place_of(entry.to), entry.weight);
            }
        }
        for (child, part) in parts {
            let members = self.tree.boundary(&self.tree.fronts[child]);
            dense.add_part(&part, &members.iter().map(|&member| place_of(member)).collect_vec());
        }
        dense
    }
}

fn pass_on<T: Scalar>(flows: &mut [ExtendedFloat], pivots: usize, mut factors: &[T]) {
    for pivot in 0..pivots {
        let (flow, later) = flows[pivot..].split_first_mut().expect("it is a member");
        if !flow.is_zero() {
            later.iter_mut().zip(&factors[1..]).for_each(|(sum, chance)| *sum += *flow * chance.widened());
        }
        factors = &factors[1 + 2 * later.len()..];
    }
}

fn work_back<T: Scalar>(values: &mut [ExtendedFloat], pivots: usize, mut factors: &[T]) {
    for pivot in (0..pivots).rev() {
        let (value, later) = values[pivot..].split_first_mut().expect("it is a member");
        let own =
            factors.split_off(factors.len() - 1 - 2 * later.len()..).expect("each pivot has its factors");
        let inflows =
            later.iter().zip(&own[1 + later.len()..]).map(|(&other, weight)| other * weight.widened());
        *value = inflows.fold(*value, |sum, inflow| sum + inflow) / own[0].widened();
    }
}

/// The fronts of each group of small subtrees, and last those of the trunk above them.
fn split(fronts: &[Front]) -> Vec<Vec<usize>> {
    let work_of = |front: &Front| front.products() + PRODUCTS_PER_ENTRY * front.size().pow(2) as f64;
    let mut work_below = fronts.iter().map(work_of).collect_vec();
    let share = (work_below.iter().sum::<f64>() / SHARES).max(LEAST_SHARE);
    for (number, front) in fronts.iter().enumerate() {
        front.parent.iter().for_each(|&parent| work_below[parent] += work_below[number]);
    }
    let (mut groups, mut trunk) = (Vec::<Vec<usize>>::new(), Vec::new());
    let mut group_of = vec![None; fronts.len()];
    let mut work_in_last = f64::INFINITY;
    for (number, front) in fronts.iter().enumerate().rev() {
        group_of[number] = front.parent.and_then(|parent| group_of[parent]);
        if group_of[number].is_none() && work_below[number] <= share {
            if work_in_last + work_below[number] > share {
                groups.push(Vec::new());
                work_in_last = 0.0;
            }
            work_in_last += work_below[number];
            group_of[number] = Some(groups.len() - 1);
        }
        group_of[number].map_or(&mut trunk, |group| &mut groups[group]).push(number);
    }
    groups.push(trunk);
    groups.iter_mut().for_each(|group| group.reverse());
    groups
}

/// At any one time, in the factors and in the fronts, if one thread does all.
fn most_numbers_held(fronts: &[Front], groups: &[Vec<usize>]) -> f64 {
    let mut waiting_for = vec![0.0; fronts.len()];
    let (mut held, mut most) = (0.0, 0.0_f64);
    for &number in groups.iter().flatten() {
        let front = &fronts[number];
        let (size, left) = (front.size() as f64, front.numbers_left() as f64);
        held += front.numbers() as f64;
        most = most.max(held + size * size);
        held += left - waiting_for[number];
        front.parent.iter().for_each(|&parent| waiting_for[parent] += left);
    }
    most
}
