//! The configurations of a finite control over registers: a program or a machine.
//!
//! The control's *points* and the spreads are numbered as they are found. A *page* is one spread with a
//! run of consecutive points, and an id is a place in a page. Most steps stay in their page, and
//! need neither a hash nor another cache line. What an operation does to a spread is worked out once.

use std::hash::Hash;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::lasso::Traced;
use super::memo::Memo;
use super::trace::Step;
use crate::language::program::{Program, RegisterId};
use crate::network::{Probe, as_permutation};
use crate::search::{Counts, Id, ROOT, Store, System, for_each_spread};
use crate::support::{Budget, Exceeded, Line};

const PAGE: u32 = 32;
/// In place of a spread: the register is empty.
const BLOCKED: u32 = u32::MAX - 1;

pub trait Control {
    type Point: Clone + Eq + Hash;

    fn starts(&mut self) -> Vec<Self::Point>;
    fn action(&mut self, point: &Self::Point) -> Action<Self::Point>;
    fn output(&self, point: &Self::Point) -> bool;
    /// The memory that a point takes beyond its own size.
    fn extra_bytes(&self) -> usize;
    /// The line and text of the instruction that a point is about to carry out.
    fn instruction(&self, point: &Self::Point) -> (Option<Line>, String);
    /// Where the units of a register of the source are.
    fn location(&self, point: &Self::Point, register: RegisterId) -> RegisterId;
    /// What else tells starts apart in a trace.
    fn remark(&self, point: &Self::Point) -> String;
}

pub enum Action<Point> {
    Go(Point),
    Transfer { from: RegisterId, to: RegisterId, next: Point, miss: Option<Point> },
    Swap { first: RegisterId, second: RegisterId, next: Point },
    Restart,
    End,
}

#[derive(Clone)]
pub enum RegisterStart {
    AnySpread(u64),
    Given(Counts),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Transfer(RegisterId, RegisterId),
    Swap(RegisterId, RegisterId),
}

/// An action with its operation and its points numbered.
#[derive(Clone, Copy)]
enum Known {
    Go(u32),
    Operate { operation: u32, next: u32, miss: Option<u32> },
    Restart,
    End,
}

#[derive(Clone, Copy)]
struct Page {
    spread: u32,
    /// The first point, divided by `PAGE`.
    block: u32,
}

pub struct RegisterSystem<'a, C: Control> {
    program: &'a Program,
    control: C,
    start: RegisterStart,
    points: IndexSet<C::Point, FxBuildHasher>,
    /// For each point, once it has been needed.
    actions: Vec<Option<Known>>,
    spreads: Spreads,
    /// Page 0 holds only the root.
    pages: Vec<Page>,
    page_numbers: Memo,
}

/// Numbers the spreads, and knows what each operation does to them.
#[derive(Default)]
struct Spreads {
    store: Store,
    operations: IndexSet<Operation, FxBuildHasher>,
    /// The spread after each operation.
    results: Memo,
    scratch: Counts,
}

impl Spreads {
    fn count(&self, spread: u32, register: u32) -> u64 {
        self.store.counts(spread).find(|&(place, _)| place == register).map_or(0, |(_, count)| count)
    }

    #[inline(never)]
    fn learn_result(&mut self, spread: u32, operation: u32, budget: &mut Budget) -> Result<u32, Exceeded> {
        self.scratch.clear();
        self.scratch.extend(self.store.counts(spread));
        let count = |register: RegisterId| {
            let held = self.scratch.iter().find(|(place, _)| *place == register.raw());
            held.map_or(0, |(_, count)| *count as i64)
        };
        let (from, to, units) = match self.operations[operation as usize] {
            Operation::Transfer(from, _) if count(from) == 0 => {
                return self.results.insert(spread, operation, BLOCKED, budget);
            }
            Operation::Transfer(from, to) => (from, to, i64::from(from != to)),
            Operation::Swap(first, second) => (first, second, count(first) - count(second)),
        };
        let mut changes = [(from.raw(), -units), (to.raw(), units)];
        changes.sort_unstable();
        let result = if units == 0 {
            spread
        } else {
            self.store.number_changed(&self.scratch, changes.into_iter(), budget)?
        };
        self.results.insert(spread, operation, result, budget)
    }
}

impl<'a, C: Control> RegisterSystem<'a, C> {
    pub fn new(program: &'a Program, control: C, start: RegisterStart) -> Self {
        let (points, actions, spreads, page_numbers) = Default::default();
        let pages = vec![Page { spread: u32::MAX, block: 0 }];
        Self { program, control, start, points, actions, spreads, pages, page_numbers }
    }

    fn number_point(&mut self, point: C::Point, budget: &mut Budget) -> Result<u32, Exceeded> {
        let (number, is_new) = self.points.insert_full(point);
        if is_new {
            // The set doubles as it grows, and has a hash and an index for each entry.
            budget.charge(3 * (size_of::<C::Point>() + 24) + self.control.extra_bytes())?;
            budget.push(&mut self.actions, None)?;
        }
        Ok(number as u32)
    }

    #[cold]
    fn learn_action(&mut self, point: u32, budget: &mut Budget) -> Result<Known, Exceeded> {
        let action = self.control.action(&self.points[point as usize]);
        let mut operate = |operation, next, miss: Option<C::Point>| {
            let operation = self.spreads.operations.insert_full(operation).0 as u32;
            let next = self.number_point(next, budget)?;
            let miss = miss.map(|miss| self.number_point(miss, budget)).transpose()?;
            Ok(Known::Operate { operation, next, miss })
        };
        let known = match action {
            Action::Transfer { from, to, next, miss } => operate(Operation::Transfer(from, to), next, miss)?,
            Action::Swap { first, second, next } => operate(Operation::Swap(first, second), next, None)?,
            Action::Go(next) => Known::Go(self.number_point(next, budget)?),
            Action::Restart => Known::Restart,
            Action::End => Known::End,
        };
        Ok(*self.actions[point as usize].insert(known))
    }

    #[inline]
    fn id_of(&mut self, spread: u32, point: u32, budget: &mut Budget) -> Result<Id, Exceeded> {
        let block = point / PAGE;
        let number = match self.page_numbers.get(spread, block) {
            Some(number) => number,
            None if self.pages.len() >= (u32::MAX / PAGE) as usize => return Err(Exceeded::Memory),
            None => {
                budget.push(&mut self.pages, Page { spread, block })?;
                self.page_numbers.insert(spread, block, self.pages.len() as u32 - 1, budget)?
            }
        };
        Ok(number * PAGE + point % PAGE)
    }

    /// The spread and the point.
    fn parts(&self, id: Id) -> (u32, u32) {
        let Page { spread, block } = self.pages[(id / PAGE) as usize];
        (spread, block * PAGE + id % PAGE)
    }

    /// Appends a configuration for each spread and each point that a run may start with.
    fn starts(
        &mut self,
        start: RegisterStart,
        out: &mut Vec<Id>,
        budget: &mut Budget,
    ) -> Result<(), Exceeded> {
        let mut first_points = Vec::new();
        for point in self.control.starts() {
            first_points.push(self.number_point(point, budget)?);
        }
        let registers = self.program.registers.len();
        let mut add = |counts: &Counts, budget: &mut Budget| {
            let spread = self.spreads.store.number(counts.iter().copied(), budget)?;
            for &point in &first_points {
                let id = self.id_of(spread, point, budget)?;
                budget.push(out, id)?;
            }
            Ok(())
        };
        match start {
            RegisterStart::Given(counts) => add(&counts, budget),
            RegisterStart::AnySpread(total) => for_each_spread(total, registers, budget, add),
        }
    }

    /// The spread in a text such as `x=3 y=1, output true`, if a run may start with it.
    fn spread_in(&self, text: &str) -> Option<Counts> {
        let total = match &self.start {
            RegisterStart::Given(counts) => return Some(counts.clone()),
            RegisterStart::AnySpread(total) => *total,
        };
        let (mut rest, mut counts) = (text, Counts::new());
        for (register, name) in self.program.registers.iter_enumerated() {
            let Some(after_name) = rest.strip_prefix(name.as_str()).and_then(|after| after.strip_prefix('='))
            else {
                continue;
            };
            let (digits, after) = after_name.split_once([' ', ','])?;
            counts.push((register.raw(), digits.parse().ok()?));
            rest = after;
        }
        let sum = counts.iter().try_fold(0_u64, |sum, &(_, count)| sum.checked_add(count))?;
        (sum == total).then_some(counts)
    }

    fn point(&self, id: Id) -> &C::Point {
        &self.points[self.parts(id).1 as usize]
    }

    /// Where each register of the source points. In the middle of a swap, two point to one location.
    fn pointed_at(&self, id: Id) -> Vec<usize> {
        let location_of = |register| self.control.location(self.point(id), register).index();
        self.program.registers.indices().map(location_of).collect()
    }

    fn show_with(&self, id: Id, locations: Vec<usize>) -> String {
        let (spread, point) = (self.parts(id).0, self.point(id));
        let counts = locations.into_iter().map(|location| self.spreads.count(spread, location as u32));
        let held = self.program.registers.iter().zip(counts).filter(|&(_, count)| count > 0);
        let held = match self.spreads.store.counts(spread).next() {
            Some(_) => held.map(|(name, count)| format!("{name}={count}")).join(" "),
            None => "no units".to_owned(),
        };
        format!("{held}, output {}{}", self.control.output(point), self.control.remark(point))
    }
}

impl<C: Control> System for RegisterSystem<'_, C> {
    #[inline]
    fn successors(&mut self, id: Id, out: &mut Vec<Id>, budget: &mut Budget) -> Result<(), Exceeded> {
        if id == ROOT {
            return self.starts(self.start.clone(), out, budget);
        }
        let (spread, point) = self.parts(id);
        let mut add = |system: &mut Self, new_spread: u32, next: u32, budget: &mut Budget| {
            let stays = new_spread == spread && next / PAGE == point / PAGE;
            let successor = if stays {
                id - point % PAGE + next % PAGE
            } else {
                system.id_of(new_spread, next, budget)?
            };
            budget.push(out, successor)
        };
        match self.actions[point as usize].map_or_else(|| self.learn_action(point, budget), Ok)? {
            Known::Go(next) => add(self, spread, next, budget),
            Known::Operate { operation, next, miss } => {
                let known = self.spreads.results.get(spread, operation);
                let result =
                    known.map_or_else(|| self.spreads.learn_result(spread, operation, budget), Ok)?;
                if result != BLOCKED {
                    add(self, result, next, budget)?;
                }
                miss.map_or(Ok(()), |miss| add(self, spread, miss, budget))
            }
            Known::Restart => budget.push(out, ROOT),
            Known::End => Ok(()),
        }
    }

    fn id_bound(&self) -> usize {
        self.pages.len() * PAGE as usize
    }
}

impl<C: Control> Traced for RegisterSystem<'_, C> {
    fn output(&self, id: Id) -> Option<bool> {
        Some(self.control.output(self.point(id)))
    }

    fn show(&self, id: Id) -> String {
        self.show_with(id, as_permutation(self.pointed_at(id)))
    }

    /// Some traces of version 0.1.0 show a unit twice in the middle of a swap.
    fn is_shown_as(&self, id: Id, text: &str) -> bool {
        self.show(id) == text || self.show_with(id, self.pointed_at(id)) == text
    }

    /// A large total has too many starts to list.
    fn find_start(&mut self, text: &str, budget: &mut Budget) -> Result<Option<Id>, Exceeded> {
        let Some(spread) = self.spread_in(text) else { return Ok(None) };
        let mut starts = Vec::new();
        self.starts(RegisterStart::Given(spread), &mut starts, budget)?;
        Ok(starts.into_iter().find(|&id| self.is_shown_as(id, text)))
    }

    fn count(&self, id: Id, probe: Probe) -> u128 {
        let Probe::Register(register) = probe else { unreachable!("a program has no species") };
        self.spreads.count(self.parts(id).0, as_permutation(self.pointed_at(id))[register] as u32).into()
    }

    fn label(&self, from: Id, choice: usize, choices: usize) -> Step {
        let point = self.parts(from).1 as usize;
        let (line, mut action) = self.control.instruction(&self.points[point]);
        if let Some(Known::Operate { miss: Some(_), .. }) = self.actions[point] {
            action += match (choice, choices) {
                (0, 2) => ": yes",
                (_, 2) => ": missed",
                _ => ": no",
            };
        }
        let (line, file) = Line::fields(line.as_ref());
        Step { line, file, action, ..Step::default() }
    }

    fn dead_end(&self, id: Id) -> String {
        let point = self.parts(id).1 as usize;
        let (line, action) = self.control.instruction(&self.points[point]);
        let place = line.map(|line| format!(" on {line}")).unwrap_or_default();
        match self.actions[point] {
            Some(Known::End) => format!("the program has returned or idles{place}"),
            _ => format!("`{action}`{place} hangs, because its register is empty"),
        }
    }
}
