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

use crate::language::claim::Claims;
use crate::network::Network;
use crate::simulate::check_time;
use crate::support::platform::{check_threads, with_threads};
use crate::support::{Budget, Error, Halt, Meter, Monitor, Progress};
use digits::rounded_up;
pub use extended_float::ExtendedFloat;
pub use options::AnalyzeOptions;
use report::Stop;
pub use report::{Analysis, AnalysisRow, MeanTime};
use row::Job;

/// What a finished row keeps, with the text that it is written as.
const BYTES_PER_ROW: usize = 1000;
const BYTES_PER_COUNT: usize = 500;

impl Network {
    /// Works out how the runs of each input end and how long they take, or where they are at a time.
    /// Stops at the first input that exceeds a limit, and keeps the rows before it.
    pub(crate) fn analyze(&self, options: &AnalyzeOptions, monitor: Monitor) -> Result<Analysis, Error> {
        let inputs = self.inputs_in_effect(&options.inputs)?;
        check_threads(options.threads)?;
        check_time(options.time)?;
        if options.distribution && inputs.len() > 1 {
            return Err(options::of_one_input());
        }
        self.check_claims(&Claims { always: options.until.clone(), ..Claims::default() })?;
        let inputs = if inputs.is_empty() { vec![None] } else { inputs.into_iter().map(Some).collect() };
        let job = Job::new(self, options)?;

        let (has_voters, has_outputs) = (self.has_voters(), !self.outputs.is_empty());
        let names_counts = options.distribution || !options.watch.is_empty();
        let is_only_until_asked = options.until.is_some() && !(has_voters || has_outputs || names_counts);
        let (mut rows, mut stop, mut left_out) = (Vec::new(), None, None);
        let (mut room, total) = (options.max_memory, inputs.len() as u64);
        with_threads(options.threads, usize::MAX, || {
            for (done, input) in (0..).zip(inputs) {
                let meter = Meter::new(monitor, Progress { done, total, ..Progress::NONE });
                let mut row = AnalysisRow { input: input.clone(), ..AnalysisRow::default() };
                let finished = job.fill(&mut row, &Budget::new(&meter, room).with_work(options.max_work));
                row.error = rounded_up(row.error);
                row.moment_error = row.moment_error.map(rounded_up);
                room = room.saturating_sub((BYTES_PER_ROW + row.counts.len() * BYTES_PER_COUNT) as u64);
                let has_until = row.reached.is_some();
                rows.extend((finished.is_ok() || has_until).then_some(row));
                match finished {
                    Ok(()) => {}
                    Err(Halt::Mistake(mistake)) => return Err(mistake),
                    Err(cause) if cause.leaves_hope() && has_until && is_only_until_asked => {
                        left_out = Some(cause)
                    }
                    Err(cause) => {
                        stop = Some(Stop { input, cause, later_inputs: (total - done - 1) as usize });
                        break;
                    }
                }
            }
            Ok(())
        })??;
        let (time, until) = (options.time, options.until.as_ref().map(ToString::to_string));
        Ok(Analysis { time, until, has_voters, has_outputs, is_only_until_asked, rows, stop, left_out })
    }
}
