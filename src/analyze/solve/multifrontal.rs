//! Eliminates the fronts of a tree, with its subtrees side by side, and solves with the factors.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::block::Matrix;
use super::front::Dense;
use super::pivot::Accuracy;
use super::tree::{Front, Tree};
use crate::analyze::ExtendedFloat;
use crate::analyze::scalar::Scalar;
use crate::support::budget::{Budget, Halt};
use crate::support::platform::map_in_parallel;

/// The work below the trunk is cut into about this many shares, whatever the threads.
const SHARES: f64 = 32.0;
/// Less work than this is not worth a thread.
const LEAST_SHARE: f64 = 1e6;
/// Setting up a front takes about as long as this many products for each of its entries.
const PRODUCTS_PER_ENTRY: f64 = 40.0;

pub struct Multifrontal<T> {
    tree: Tree,
    /// The subtrees, and then the trunk.
    groups: Vec<Group<T>>,
}

/// Fronts that one thread eliminates in turn.
struct Group<T> {
    fronts: Vec<usize>,
    factors: Vec<T>,
}

/// What fronts have left, under the number of the parent that is to take it.
type Pending<T> = FxHashMap<usize, Vec<(usize, Dense<T>)>>;

/// An elimination that has not begun.
pub struct Plan<T> {
    matrix: Matrix<T>,
    tree: Tree,
    parents: Vec<Option<usize>>,
    subtrees: Vec<Vec<usize>>,
    trunk: Vec<usize>,
}

impl<T: Scalar> Plan<T> {
    /// It fails if the elimination would take more than `room` bytes.
    pub fn new(mut matrix: Matrix<T>, room: usize, budget: &Budget) -> Result<Self, Halt> {
        let most_numbers = room / size_of::<T>();
        let tree = Tree::new(matrix.leaks.len(), &mut matrix.entries, most_numbers, budget)?;
        let parents = tree.fronts.iter().map(|front| tree.parent(front)).collect_vec();
        let (subtrees, trunk) = split(&tree, &parents);
        if most_numbers_held(&tree, &parents, &subtrees, &trunk) > most_numbers as f64 {
            return Err(Halt::MEMORY);
        }
        Ok(Self { matrix, tree, parents, subtrees, trunk })
    }

    pub fn steps(&self) -> f64 {
        self.tree.fronts.iter().map(Front::products).sum::<f64>() / T::PRODUCTS_PER_STEP
    }
}

impl<T: Scalar> Multifrontal<T> {
    pub fn new(plan: Plan<T>, accuracy: &mut Accuracy, budget: &Budget) -> Result<Self, Halt> {
        budget.allow_work(plan.steps())?;
        let Plan { matrix, tree, parents, subtrees, trunk } = plan;
        let job = Job { tree: &tree, parents: &parents, matrix: &matrix, budget };
        let (mut groups, mut for_trunk) = (Vec::new(), Pending::default());
        for finished in map_in_parallel(subtrees, |fronts| job.eliminate(fronts, Pending::default())) {
            let (group, left, own_accuracy) = finished?;
            groups.push(group);
            left.into_iter().for_each(|(parent, parts)| for_trunk.entry(parent).or_default().extend(parts));
            accuracy.join(own_accuracy);
        }
        let (trunk, _, own_accuracy) = job.eliminate(trunk, for_trunk)?;
        groups.push(trunk);
        accuracy.join(own_accuracy);
        Ok(Self { tree, groups })
    }

    pub fn numbers(&self) -> usize {
        self.groups.iter().map(|group| group.factors.len()).sum()
    }

    /// Replaces what flows into each state with the solution.
    pub fn solve(&self, values: &mut [ExtendedFloat]) {
        let mut ordered = self.tree.order.iter().map(|&state| values[state as usize]).collect_vec();
        let mut local = Vec::new();
        for group in &self.groups {
            let mut factors = &group.factors[..];
            for front in group.fronts.iter().map(|&front| &self.tree.fronts[front]) {
                let own = factors.split_off(..front.numbers()).expect("each front has its factors");
                self.on_members(front, &mut ordered, &mut local, |flows| {
                    pass_on(flows, front.pivots.len(), own)
                });
            }
        }
        for group in self.groups.iter().rev() {
            let mut factors = &group.factors[..];
            for front in group.fronts.iter().rev().map(|&front| &self.tree.fronts[front]) {
                let own =
                    factors.split_off(factors.len() - front.numbers()..).expect("each front has its factors");
                self.on_members(front, &mut ordered, &mut local, |values| {
                    work_back(values, front.pivots.len(), own)
                });
            }
        }
        self.tree.order.iter().zip(ordered).for_each(|(&state, value)| values[state as usize] = value);
    }

    fn on_members(
        &self,
        front: &Front,
        all: &mut [ExtendedFloat],
        local: &mut Vec<ExtendedFloat>,
        change: impl FnOnce(&mut [ExtendedFloat]),
    ) {
        let members = || front.pivots.clone().chain(self.tree.boundary(front).iter().copied());
        local.extend(members().map(|position| all[position as usize]));
        change(local);
        members().zip(local.drain(..)).for_each(|(position, value)| all[position as usize] = value);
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

struct Job<'a, T> {
    tree: &'a Tree,
    parents: &'a [Option<usize>],
    matrix: &'a Matrix<T>,
    budget: &'a Budget<'a>,
}

impl<T: Scalar> Job<'_, T> {
    fn eliminate(
        &self,
        fronts: Vec<usize>,
        mut pending: Pending<T>,
    ) -> Result<(Group<T>, Pending<T>, Accuracy), Halt> {
        let mut factors = Vec::new();
        let numbers = fronts.iter().map(|&front| self.tree.fronts[front].numbers()).sum();
        factors.try_reserve_exact(numbers).map_err(|_| Halt::MEMORY)?;
        let mut accuracy = Accuracy::default();
        for &number in &fronts {
            let front = &self.tree.fronts[number];
            let dense = self.assemble(front, pending.remove(&number).unwrap_or_default());
            let left = dense.eliminate(front.pivots.len(), &mut factors, &mut accuracy, self.budget)?;
            if let Some(parent) = self.parents[number] {
                pending.entry(parent).or_default().push((number, left));
            }
        }
        Ok((Group { fronts, factors }, pending, accuracy))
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

/// The fronts of each group of small subtrees, and those of the trunk above them.
fn split(tree: &Tree, parents: &[Option<usize>]) -> (Vec<Vec<usize>>, Vec<usize>) {
    let work_of = |front: &Front| front.products() + PRODUCTS_PER_ENTRY * front.size().pow(2) as f64;
    let mut work_below = tree.fronts.iter().map(work_of).collect_vec();
    let share = (work_below.iter().sum::<f64>() / SHARES).max(LEAST_SHARE);
    for (front, parent) in parents.iter().enumerate() {
        parent.iter().for_each(|&parent| work_below[parent] += work_below[front]);
    }
    let (mut subtrees, mut trunk) = (Vec::<Vec<usize>>::new(), Vec::new());
    let mut group_of = vec![None; parents.len()];
    let mut work_in_last = f64::INFINITY;
    for front in (0..parents.len()).rev() {
        group_of[front] = parents[front].and_then(|parent| group_of[parent]);
        if group_of[front].is_none() && work_below[front] <= share {
            if work_in_last + work_below[front] > share {
                subtrees.push(Vec::new());
                work_in_last = 0.0;
            }
            work_in_last += work_below[front];
            group_of[front] = Some(subtrees.len() - 1);
        }
        group_of[front].map_or(&mut trunk, |group| &mut subtrees[group]).push(front);
    }
    subtrees.iter_mut().chain([&mut trunk]).for_each(|fronts| fronts.reverse());
    (subtrees, trunk)
}

/// At any one time, in the factors and in the fronts, if one thread does all.
fn most_numbers_held(
    tree: &Tree,
    parents: &[Option<usize>],
    subtrees: &[Vec<usize>],
    trunk: &[usize],
) -> f64 {
    let mut waiting_for = vec![0.0; parents.len()];
    let (mut held, mut most) = (0.0, 0.0_f64);
    for &number in subtrees.iter().flatten().chain(trunk) {
        let front = &tree.fronts[number];
        let (size, left) = (front.size() as f64, front.numbers_left() as f64);
        held += front.numbers() as f64;
        most = most.max(held + size * size);
        held += left - waiting_for[number];
        parents[number].iter().for_each(|&parent| waiting_for[parent] += left);
    }
    most
}
