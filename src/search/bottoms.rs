//! Strongly connected components, by the path-based search of Gabow, "Path-based
//! depth-first search for strong and biconnected components", 2000, with explicit stacks.

use super::{Id, ROOT, System};
use crate::support::{Budget, Exceeded, Halt};

const UNSEEN: u32 = 0;
const FINISHED: u32 = u32::MAX;
const CONFIGURATIONS_PER_REPORT: u64 = 1 << 18;

pub struct Bottom {
    /// In ascending order.
    pub members: Vec<Id>,
    /// The way by which the search came from its origin to a member.
    pub path: Vec<Id>,
}

/// Searches from `origin` until `is_wanted` accepts the members of a bottom component, and counts the
/// configurations.
pub fn find_bottom<S: System>(
    system: &mut S,
    origin: Id,
    budget: &mut Budget,
    mut is_wanted: impl FnMut(&S, &[Id]) -> Result<bool, Halt>,
) -> (Result<Option<Bottom>, Halt>, u64) {
    let mut search = Search::default();
    let is_wanted_bottom =
        |system: &S, members: &[Id], leaks: bool| Ok(!leaks && is_wanted(system, members)?);
    let result = search.run(system, origin, budget, is_wanted_bottom);
    [search.marks, search.open, search.pending].into_iter().for_each(|list| budget.release(list));
    budget.release(search.components);
    budget.release(search.path);
    (result, search.configurations)
}

/// Shows the members of each component that the starts lead to, and whether an edge leaves it. A
/// component comes after all that it leads to. The nodes are numbered from 0.
pub fn for_each_component<Targets: Iterator<Item = Id>>(
    nodes: usize,
    starts: &[Id],
    targets_of: impl Fn(Id) -> Targets,
    mut budget: Budget,
    mut visit: impl FnMut(&[Id], bool),
) -> Result<(), Halt> {
    let (mut graph, mut search) = (Listed { nodes, targets_of }, Search::default());
    budget.cover(&mut search.marks, nodes)?;
    for &start in starts.iter().rev() {
        if search.marks[start as usize] == UNSEEN {
            search.run(&mut graph, start, &mut budget, |_, members, leaks| {
                visit(members, leaks);
                Ok(false)
            })?;
        }
    }
    Ok(())
}

/// A graph whose nodes and edges are all known.
struct Listed<F> {
    nodes: usize,
    targets_of: F,
}

impl<Targets: Iterator<Item = Id>, F: Fn(Id) -> Targets> System for Listed<F> {
    fn successors(&mut self, id: Id, out: &mut Vec<Id>, budget: &mut Budget) -> Result<(), Exceeded> {
        (self.targets_of)(id).try_for_each(|target| budget.push(out, target))
    }

    fn id_bound(&self) -> usize {
        self.nodes
    }
}

#[derive(Default)]
struct Search {
    /// For an open configuration, its place in `open`, from 1.
    marks: Vec<u32>,
    /// The configurations whose component is not complete.
    open: Vec<Id>,
    /// Each tentative component's first mark, and whether an edge leaves it.
    components: Vec<(u32, bool)>,
    /// Each configuration on the path, with the number of its successors still in `pending`.
    path: Vec<(Id, u32)>,
    pending: Vec<Id>,
    configurations: u64,
}

impl Search {
    fn run<S: System>(
        &mut self,
        system: &mut S,
        origin: Id,
        budget: &mut Budget,
        mut ends_search: impl FnMut(&S, &[Id], bool) -> Result<bool, Halt>,
    ) -> Result<Option<Bottom>, Halt> {
        self.enter(system, origin, budget)?;
        while let Some((id, remaining)) = self.path.last_mut() {
            if *remaining > 0 {
                *remaining -= 1;
                let next = self.pending.pop().expect("it is counted in the path");
                match self.marks[next as usize] {
                    UNSEEN => {
                        self.enter(system, next, budget)?;
                        if self.configurations.is_multiple_of(CONFIGURATIONS_PER_REPORT) {
                            budget.report(self.configurations, "configurations")?;
                        }
                    }
                    FINISHED => self.mark_leaking(),
                    mark => self.merge_down_to(mark),
                }
                continue;
            }
            let mark = self.marks[*id as usize];
            if let Some((_, leaks)) = self.components.pop_if(|(first, _)| *first == mark) {
                let first = mark as usize - 1;
                if ends_search(system, &self.open[first..], leaks)? {
                    return Ok(Some(self.bottom_from(first, budget)?));
                }
                self.open.drain(first..).for_each(|member| self.marks[member as usize] = FINISHED);
                self.mark_leaking();
            }
            self.path.pop();
        }
        Ok(None)
    }

    fn bottom_from(&mut self, first: usize, budget: &mut Budget) -> Result<Bottom, Exceeded> {
        let mut members = std::mem::take(&mut self.open);
        members.drain(..first);
        members.sort_unstable();
        budget.charge(self.path.len() * size_of::<Id>())?;
        Ok(Bottom { members, path: self.path.iter().map(|(id, _)| *id).collect() })
    }

    #[inline]
    fn enter(&mut self, system: &mut impl System, id: Id, budget: &mut Budget) -> Result<(), Exceeded> {
        budget.allow_configurations(self.configurations + u64::from(id != ROOT))?;
        self.configurations += u64::from(id != ROOT);
        let before = self.pending.len();
        system.successors(id, &mut self.pending, budget)?;
        budget.cover(&mut self.marks, system.id_bound())?;
        budget.push(&mut self.open, id)?;
        let mark = self.open.len() as u32;
        self.marks[id as usize] = mark;
        budget.push(&mut self.components, (mark, false))?;
        budget.push(&mut self.path, (id, (self.pending.len() - before) as u32))
    }

    fn mark_leaking(&mut self) {
        if let Some((_, leaks)) = self.components.last_mut() {
            *leaks = true;
        }
    }

    fn merge_down_to(&mut self, mark: u32) {
        while let Some((_, leaks)) = self.components.pop_if(|(first, _)| *first > mark) {
            if leaks {
                self.mark_leaking();
            }
        }
    }
}
