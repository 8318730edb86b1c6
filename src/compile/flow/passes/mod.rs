//! The passes, and the order in which they run.
//!
//! Each keeps the graph's runs, up to steps that change no register and no output, from every
//! start. None assumes anything about the registers' contents, so all hold for noisy starts.

mod dead_code;
mod fold;
mod frames;
mod fuse;
mod inline;
mod jumps;
mod known_maps;
mod large_classes;
mod merge;
mod neighbours;
mod returns;
mod runtime_maps;

use super::Graph;
use crate::support::diagnostic::Error;
use crate::support::limits::Limits;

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

/// Which of the optional passes run.
#[derive(Clone, Copy)]
pub struct Passes {
    pub optimize: bool,
    /// Whether large programs and large classes of swaps get their smaller forms.
    pub compact: bool,
}

const ALL_PASSES: Passes = Passes { optimize: true, compact: true };

/// Readies a graph for a target: afterwards it has no swap and no jump.
pub fn prepare(graph: &mut Graph, calls: Calls, passes: Passes, limits: Limits) -> Result<(), Error> {
    let is_large = calls == Calls::Pointers && graph.nodes.len() > MOST_NODES_KEPT_PLAIN;
    if passes.optimize && passes.compact && is_large {
        compact(graph, limits)
    } else {
        lower(graph, calls, passes, limits)
    }
}

/// Like [`prepare`] for pointers, with the passes that spend some steps to save reactions.
pub fn compact(graph: &mut Graph, limits: Limits) -> Result<(), Error> {
    graph.is_compact = true;
    let mut folded = graph.clone();
    let has_folded = fold(&mut folded);
    lower(graph, Calls::Pointers, ALL_PASSES, limits)?;
    if has_folded {
        lower(&mut folded, Calls::Pointers, ALL_PASSES, limits)?;
        if fold::weight(&folded) < fold::weight(graph) {
            *graph = folded;
        }
    }
    Ok(())
}

/// Returns whether there were copies to fold.
fn fold(graph: &mut Graph) -> bool {
    // Copies are alike only until a callee is inlined into one of them.
    until_stable(graph, |graph| {
        run(graph, "inlining wrappers", inline::inline_wrappers);
        clean(graph);
    });
    run(graph, "folding copies", fold::fold_copies)
}

fn lower(graph: &mut Graph, calls: Calls, passes: Passes, limits: Limits) -> Result<(), Error> {
    let Passes { optimize, compact: may_use_bits } = passes;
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
    match calls {
        Calls::Pointers => {
            run(graph, "splitting busy frames", frames::split_busy_frames);
        }
        Calls::Tokens if optimize => {
            run(graph, "sharing frames", frames::share_frames);
            run(graph, "merging equivalent states", merge::merge_equivalent);
        }
        Calls::Tokens => {}
    }
    Ok(())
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
    run(graph, "fusing guarded moves", fuse::fuse_guarded_moves);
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
