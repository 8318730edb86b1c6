//! The passes, and the order in which they run.
//!
//! Each pass keeps the graph's runs, up to steps that change no register and no output, from every
//! start. None assumes anything about the registers' contents, so all hold for noisy starts.

mod dead_code;
mod fold;
mod frames;
mod inline;
mod jumps;
mod known_maps;
mod large_classes;
mod merge;
mod neighbours;
mod returns;
mod runtime_maps;

use super::Graph;
use crate::support::{Error, Limits};

/// Simplifying stops here even if another round would still gain, to keep the time linear.
const MOST_ROUNDS: usize = 12;

/// A smaller graph gives a protocol that the outside simulators load as it is.
const MOST_NODES_KEPT_PLAIN: usize = 220;

/// How the target keeps a pending call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Calls {
    /// The call makes a molecule and the return uses it up.
    Tokens,
    /// One agent for each frame, which every call overwrites.
    Pointers,
}

/// Which passes run.
pub struct Passes {
    pub calls: Calls,
    pub optimize: bool,
    /// Whether large programs and large classes of swaps get their smaller forms.
    pub compact: bool,
    pub limits: Limits,
}

impl Passes {
    /// Readies a graph for a target: afterwards it has no swap and no jump.
    pub fn prepare(&self, mut graph: Graph) -> Result<Graph, Error> {
        let is_large = self.calls == Calls::Pointers && graph.nodes.len() > MOST_NODES_KEPT_PLAIN;
        graph.is_compact |= self.optimize && self.compact && is_large;
        let folded = graph.is_compact.then(|| graph.clone()).and_then(fold);
        self.lower(&mut graph)?;
        let Some(mut folded) = folded else { return Ok(graph) };
        self.lower(&mut folded)?;
        Ok(if fold::weight(&folded) < fold::weight(&graph) { folded } else { graph })
    }

    fn lower(&self, graph: &mut Graph) -> Result<(), Error> {
        let Passes { calls, optimize, compact: may_use_bits, limits } = *self;
        if optimize {
            simplify(graph, calls);
            run(graph, "register maps known at compile time", known_maps::resolve_known_maps);
            simplify(graph, calls);
        }
        // The routines of a class of k registers take a few k² reactions in bits, and otherwise 2k³.
        let sizes = graph.swap_classes.iter().map(|class| class.len() as u64);
        let reactions = |k: u64| (k * k).saturating_mul(if may_use_bits { 4 } else { 2 * k });
        limits.allow_reactions(sizes.map(reactions).fold(0, u64::saturating_add))?;
        run(graph, "register maps kept at run time", |graph| runtime_maps::lower_swaps(graph, may_use_bits));
        if optimize {
            simplify(graph, calls);
        }
        if calls == Calls::Pointers {
            run(graph, "splitting busy frames", frames::split_busy_frames);
        } else if optimize {
            run(graph, "sharing frames", frames::share_frames);
            run(graph, "merging equivalent states", merge::merge_equivalent);
        }
        Ok(())
    }
}

/// `None` if there are no copies to fold.
fn fold(mut graph: Graph) -> Option<Graph> {
    // Copies are alike only until a callee is inlined into one of them.
    until_stable(&mut graph, |graph| {
        run(graph, "inlining wrappers", inline::inline_wrappers);
        clean(graph);
    });
    run(&mut graph, "folding copies", fold::fold_copies).then_some(graph)
}

fn simplify(graph: &mut Graph, calls: Calls) {
    // Wrappers go first, so that the cost of a procedure is judged by its real callers.
    until_stable(graph, |graph| {
        run(graph, "inlining wrappers", inline::inline_wrappers);
        run(graph, "inlining single calls", inline::inline_single_calls);
        clean(graph);
    });
    until_stable(graph, |graph| {
        run(graph, "inlining small procedures", |graph| inline::inline_small(graph, calls));
        run(graph, "inlining single calls", inline::inline_single_calls);
        clean(graph);
    });
}

fn clean(graph: &mut Graph) {
    run(graph, "unused return values", returns::drop_unused_values);
    run(graph, "idle branches", jumps::skip_idle_branches);
    run(graph, "fusing guarded moves", neighbours::fuse_guarded_moves);
    run(graph, "merging equivalent states", merge::merge_equivalent);
    if graph.is_compact {
        run(graph, "cancelling swaps", neighbours::cancel_swaps);
        run(graph, "sorting detects", neighbours::sort_detects);
    }
}

fn until_stable(graph: &mut Graph, round: impl Fn(&mut Graph)) {
    for _ in 0..MOST_ROUNDS {
        let before = (graph.nodes.len(), graph.frames.len());
        round(graph);
        if before == (graph.nodes.len(), graph.frames.len()) {
            break;
        }
    }
}

/// A pass returns whether it changed the graph, and may leave jumps and dead nodes behind.
fn run(graph: &mut Graph, name: &str, pass: impl FnOnce(&mut Graph) -> bool) -> bool {
    let has_changed = pass(graph);
    if has_changed {
        tidy(graph);
        if let Err(fault) = graph.verify() {
            panic!("bug in pp2crn: after {name}, {fault}");
        }
    }
    has_changed
}

pub(super) fn tidy(graph: &mut Graph) {
    jumps::thread_jumps(graph);
    dead_code::remove_dead_code(graph);
}
