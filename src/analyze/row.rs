//! Works out the row of one input.

use super::chain::Chain;
use super::digits::rounded_up;
use super::effort::{Effort, Halt};
use super::estimate::Estimate;
use super::long_run::{LongRun, Passage};
use super::moment::Moment;
use super::watched::{Distribution, Watched};
use super::{AnalysisRow, AnalyzeOptions, MeanTime, Wide};
use crate::network::{Input, Network, Start, Table};
use crate::search::Budget;
use crate::simulate::parallel_time;
use crate::verify::{Condition, Subject};

/// What all inputs share.
pub struct Job<'a> {
    pub network: &'a Network,
    pub table: Table,
    /// Those that bound the counts, for a small network.
    pub weights: Option<Vec<u64>>,
    pub watched: Watched,
    pub meeting_rate: Option<f64>,
    pub options: &'a AnalyzeOptions,
}

impl Job<'_> {
    /// If it halts, the row may still have the results on `until`.
    pub fn row(&self, input: Option<&Input>, effort: &Effort) -> (AnalysisRow, Result<(), Halt>) {
        let mut row = AnalysisRow { input: input.cloned(), ..AnalysisRow::default() };
        let finished = self.fill(&mut row, effort);
        row.error = rounded_up(row.error);
        (row, finished)
    }

    fn fill(&self, row: &mut AnalysisRow, effort: &Effort) -> Result<(), Halt> {
        effort.report(0, "configurations")?;
        let start = self.network.start(row.input.as_ref())?;
        let molecules = start.iter().copied().fold(0, u64::saturating_add);
        let parallel_unit = self.meeting_rate.and_then(|rate| parallel_time(1.0, rate, molecules));
        row.size = row.input.as_ref().filter(|_| parallel_unit.is_none()).map_or(molecules, Input::size);
        let both_times = |time: Option<Estimate>| {
            let in_unit =
                |unit: f64| time.map_or(MeanTime::Infinite, |time| MeanTime::Finite(time.value * unit));
            (Some(in_unit(1.0)), parallel_unit.map(in_unit))
        };

        if let Some(until) = &self.options.until {
            let question = self.network.question(&start, 0)?;
            let condition = Condition::new(until, &question, Subject::Network(self.network));
            let mut chain = self.chain(&start, Some(&condition))?;
            let chances = match self.options.time {
                Some(time) => row.note_error_of(&Moment::of_passage(&mut chain, time, effort)?),
                None => {
                    let passage = Passage::of(&mut chain, effort)?;
                    (row.until_time, row.until_parallel_time) = both_times(passage.time);
                    row.error = passage.error;
                    passage.chances.map(|chance| chance.value)
                }
            };
            [row.reached, row.missed] = chances.map(Some);
            row.configurations = chain.len() as u64;
        }

        let mut chain = self.chain(&start, None)?;
        let (chances, distributions) = match self.options.time {
            Some(time) => {
                let moment = Moment::of_outputs(&mut chain, time, &self.watched, effort)?;
                (row.note_error_of(&moment), moment.distributions)
            }
            None => {
                let long_run = LongRun::of(&mut chain, &self.watched, self.options.distribution, effort)?;
                (row.settle_time, row.settle_parallel_time) = both_times(long_run.settle_time);
                (row.silence_time, row.silence_parallel_time) = both_times(long_run.silence_time);
                row.error = row.error.max(long_run.error);
                (long_run.chances.map(|chance| chance.value), long_run.distributions)
            }
        };
        [row.r#true, row.r#false, row.none] = chances.map(Some);
        row.configurations = chain.len() as u64;
        self.note_counts(row, distributions);
        Ok(())
    }

    fn chain<'a>(&'a self, start: &Start, until: Option<&'a Condition>) -> Result<Chain<'a>, Halt> {
        let budget = Budget::new(self.options.max_configurations, self.options.max_memory);
        Chain::new(self.network, &self.table, self.weights.as_deref(), start, until, budget)
    }

    fn note_counts(&self, row: &mut AnalysisRow, distributions: Vec<Distribution>) {
        for (name, distribution) in self.watched.names.iter().zip(&distributions) {
            row.mean.insert(name.clone(), distribution.mean().value);
            row.sd.insert(name.clone(), distribution.variance().value.sqrt());
        }
        // Only a single input's are ever shown.
        if self.options.inputs.len() <= 1 || self.options.distribution {
            row.distributions = distributions;
        }
    }
}

impl AnalysisRow {
    /// Gives the chances.
    fn note_error_of<const CLASSES: usize>(&mut self, moment: &Moment<CLASSES>) -> [Wide; CLASSES] {
        self.error = self.error.max(moment.error);
        self.unresolved = self.unresolved.max(moment.unresolved);
        moment.chances
    }
}
