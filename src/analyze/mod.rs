//! Exact chances and times: the runs of a network are a Markov chain on its configurations.

mod ceiling;
mod chain;
mod columns;
mod components;
mod configurations;
mod count;
mod digits;
mod estimate;
mod extended_float;
mod flow;
mod growth;
mod long_run;
mod moment;
mod options;
mod plot;
mod possible;
mod report;
mod row;
mod scalar;
mod solve;
mod text;
mod transient;
mod watched;

use crate::network::{Network, Table};
use crate::simulate::meeting_rate;
use crate::support::budget::{Budget, Halt, Meter};
use crate::support::diagnostic::Error;
use crate::support::platform::with_threads;
use crate::support::progress::{Monitor, Progress, UNWATCHED};
pub use extended_float::ExtendedFloat;
pub use options::AnalyzeOptions;
use report::Stop;
pub use report::{Analysis, AnalysisRow, MeanTime};
use row::Job;
use watched::Watched;

impl Network {
    /// Works out how the runs of each input end and how long they take, or where they are at a time.
    /// It stops at the first input that exceeds a limit, and keeps the rows before it.
    pub fn analyze(&self, options: &AnalyzeOptions) -> Result<Analysis, Error> {
        self.analyze_with(options, UNWATCHED)
    }

    /// Like [`Network::analyze`], with a monitor.
    pub fn analyze_with(&self, options: &AnalyzeOptions, monitor: Monitor) -> Result<Analysis, Error> {
        let inputs = self.inputs_in_effect(&options.inputs)?;
        options.check(self, inputs.len())?;
        let inputs = if inputs.is_empty() { vec![None] } else { inputs.into_iter().map(Some).collect() };
        let table = Table::new(self)?;
        let mut job = Job {
            network: self,
            weights: configurations::packing_weights(&table),
            table,
            watched: Watched::new(self, options.watched_names(self))?,
            meeting_rate: meeting_rate(self),
            options,
            room: options.max_memory,
        };
        let is_only_until_asked = options.until.is_some()
            && !self.has_voters()
            && self.outputs.is_empty()
            && !options.names_counts();
        let mut analysis = Analysis {
            time: options.time,
            until: options.until.as_ref().map(ToString::to_string),
            has_voters: self.has_voters(),
            has_outputs: !self.outputs.is_empty(),
            is_only_until_asked,
            rows: Vec::new(),
            stop: None,
            left_out: None,
        };
        with_threads(options.threads, usize::MAX, move || {
            for (done, input) in inputs.iter().enumerate() {
                let (done, total) = (done as u64, inputs.len() as u64);
                let meter = Meter::new(monitor, Progress { done, total, ..Progress::NONE });
                let budget = Budget::new(&meter, job.room).with_work(options.max_work);
                let (row, finished) = job.row(input.as_ref(), &budget);
                let has_until = row.reached.is_some();
                analysis.rows.extend((finished.is_ok() || has_until).then_some(row));
                match finished {
                    Ok(()) => {}
                    Err(Halt::Mistake(mistake)) => return Err(mistake),
                    Err(cause) if cause.leaves_hope() && has_until && is_only_until_asked => {
                        analysis.left_out = Some(cause)
                    }
                    Err(cause) => {
                        let later_inputs = (total - done - 1) as usize;
                        analysis.stop = Some(Stop { input: input.clone(), cause, later_inputs });
                        break;
                    }
                }
            }
            Ok(analysis)
        })?
    }
}
