//! The rate constant of a missed `detect`.
//!
//! With the miss rate r, a detect of a single unit misses with the chance r / (1 + r), and one such miss can undo a
//! long count. If r ≤ 1/d, then d detects have no such miss with a chance of at least 1/e. But a program also waits
//! about 1/r for each miss that it needs, so r should not be much lower than that.

use index_vec::{IndexVec, index_vec};

use crate::language::program::{Census, MAIN, ProcedureId, Program};
use crate::network::Target;
use crate::support::graph::post_order;
use crate::support::{Error, Setting, wording};

const DEFAULT_RATES: [f64; 8] = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9];
/// The rounds that a `while` loop is taken to make. A program that counts in registers nests its loops deeply.
const ROUNDS: f64 = 2.0;

impl Program {
    /// The given rate, or else the highest default that is at most 1/d, or else the lowest.
    pub(super) fn miss_rate(&self, given: Option<f64>, target: Target) -> Result<f64, Error> {
        match (given, target) {
            (None, Target::Paper) => Ok(1.0),
            (None, _) => {
                let [higher @ .., lowest] = DEFAULT_RATES;
                let highest = 1.0 / self.estimated_detects();
                Ok(higher.into_iter().find(|&rate| rate <= highest).unwrap_or(lowest))
            }
            (Some(rate), _) if !(rate.is_normal() && rate > 0.0) => {
                Err(Error::new(format!("the miss rate must be a positive number, not {rate:?}"))
                    .with_hint("a program relies on its detects missing sooner or later; try 1e-9"))
            }
            (Some(_), Target::Paper) => Err(paper_takes_no_rate()),
            (Some(rate), _) => Ok(rate),
        }
    }

    /// The detects of `main`, if every call and every branch is taken.
    fn estimated_detects(&self) -> f64 {
        let censuses = self.procedures.iter().map(Census::of);
        let (own, calls): (IndexVec<ProcedureId, _>, _) =
            censuses.map(|census| (census.detects, census.calls)).unzip();
        let mut detects = index_vec![0.0; own.len()];
        for procedure in post_order(&calls, [MAIN], |call| call.callee, |_, _| unreachable!("no cycle")) {
            let direct = own[procedure].iter().map(|&loops| ROUNDS.powi(loops));
            let called = calls[procedure].iter().map(|call| ROUNDS.powi(call.loops) * detects[call.callee]);
            detects[procedure] = direct.chain(called).fold(0.0, |sum, more| sum + more);
        }
        detects[MAIN]
    }
}

fn paper_takes_no_rate() -> Error {
    let [protocol, leader] = ["protocol", "leader"].map(|target| Setting::Target.set_to(target));
    Error::new("the `paper` target takes no miss rate")
        .with_note("it is the paper's protocol as written, with all rates 1, where a miss is a meeting with any other agent")
        .with_hint(wording!["use ", Setting::MissRate, " with ", protocol, " or ", leader])
}
