//! The rate constant of a missed `detect`.
//!
//! With the miss rate r, a detect of a single unit misses with the chance r / (1 + r), and one such miss can undo a
//! long count. If r ≤ 1/d, then d detects have no such miss with a chance of at least 1/e. But a program also waits
//! about 1/r for each miss that it needs, so r should not be much lower than that.

use index_vec::{IndexVec, index_vec};

use super::CompileOptions;
use crate::language::program::{Condition, MAIN, ProcedureId, Program, Statement, StatementKind};
use crate::network::Target;
use crate::support::diagnostic::Error;
use crate::support::wording::{Setting, wording};

const DEFAULT_RATES: [f64; 8] = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9];
/// The rounds that a `while` loop is taken to make. A program that counts in registers nests its loops deeply.
const ROUNDS: f64 = 2.0;

/// How often one call of a procedure is taken to detect, and to call others.
#[derive(Default)]
struct Estimate {
    detects: f64,
    calls: Vec<(ProcedureId, f64)>,
}

impl Program {
    /// The rate that the options give, or else the highest default that is at most 1/d, or else the lowest.
    pub(super) fn miss_rate(&self, options: CompileOptions, target: Target) -> Result<f64, Error> {
        match (options.miss_rate, target) {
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
        let mut estimates = IndexVec::<ProcedureId, Estimate>::new();
        let mut calls_left = index_vec![0; self.procedures.len()];
        for procedure in &self.procedures {
            let mut estimate = Estimate::default();
            estimate.add_block(&procedure.body, 1.0);
            for &(callee, _) in &estimate.calls {
                calls_left[callee] += 1;
            }
            estimates.push(estimate);
        }

        // Calls form no cycle, so each procedure can wait until all calls of it are counted.
        let mut times_called = index_vec![0.0; self.procedures.len()];
        times_called[MAIN] = 1.0;
        let mut ready: Vec<_> =
            calls_left.indices().filter(|&procedure| calls_left[procedure] == 0).collect();
        let mut detects = 0.0;
        while let Some(caller) = ready.pop() {
            if estimates[caller].detects > 0.0 {
                detects += times_called[caller] * estimates[caller].detects;
            }
            for &(callee, times) in &estimates[caller].calls {
                times_called[callee] += times_called[caller] * times;
                calls_left[callee] -= 1;
                if calls_left[callee] == 0 {
                    ready.push(callee);
                }
            }
        }
        detects
    }
}

impl Estimate {
    fn add_block(&mut self, block: &[Statement], times: f64) {
        for statement in block {
            match &statement.kind {
                StatementKind::If { arms, otherwise } => {
                    for (condition, body) in arms {
                        self.add_condition(condition, times);
                        self.add_block(body, times);
                    }
                    self.add_block(otherwise, times);
                }
                StatementKind::While(condition, body) => {
                    self.add_condition(condition, times * ROUNDS);
                    self.add_block(body, times * ROUNDS);
                }
                StatementKind::Block(_, body) => self.add_block(body, times),
                StatementKind::Return(Some(condition)) => self.add_condition(condition, times),
                StatementKind::Call(callee) => self.calls.push((*callee, times)),
                _ => {}
            }
        }
    }

    fn add_condition(&mut self, condition: &Condition, times: f64) {
        match condition {
            Condition::Constant(_) => {}
            Condition::Detect(..) => self.detects += times,
            Condition::Call(callee, _) => self.calls.push((*callee, times)),
            Condition::Not(inner) => self.add_condition(inner, times),
            Condition::Logic(_, operands) => {
                for operand in operands {
                    self.add_condition(operand, times);
                }
            }
        }
    }
}

fn paper_takes_no_rate() -> Error {
    let [protocol, leader] = ["protocol", "leader"].map(|target| Setting::Target.set_to(target));
    Error::new("the `paper` target takes no miss rate")
        .with_note("it is the paper's protocol as written, with all rates 1, where a miss is a meeting with any other agent")
        .with_hint(wording!["use ", Setting::MissRate, " with ", protocol, " or ", leader])
}
