//! Works out the row of one input.

use super::ceiling::ceilings;
use super::chain::Chain;
use super::configurations::packing_weights;
use super::count::Count;
use super::digits::decimal;
use super::estimate::Estimate;
use super::long_run::{LongRun, OUTPUTS, Passage};
use super::moment::{passage_by, seen_at};
use super::possible::Possible;
use super::watched::{Span, Watched};
use super::{AnalysisRow, AnalyzeOptions, ExtendedFloat, MeanTime};
use crate::network::{Input, Network, Start, Table};
use crate::simulate::{meeting_rate, parallel_time};
use crate::support::{Budget, Error, Halt};
use crate::verify::{Condition, Subject};

/// In the unit of parallel time.
const ROUNDINGS_OF_THE_UNIT: f64 = 8.0;

/// What all inputs share.
pub struct Job<'a> {
    network: &'a Network,
    table: Table,
    /// Weights that bound the counts, for a small network.
    weights: Option<Vec<u64>>,
    watched: Watched,
    meeting_rate: Option<f64>,
    options: &'a AnalyzeOptions,
}

impl<'a> Job<'a> {
    pub fn new(network: &'a Network, options: &'a AnalyzeOptions) -> Result<Self, Error> {
        let table = Table::new(network)?;
        let (weights, watched) = (packing_weights(&table), Watched::new(network, options)?);
        Ok(Self { network, table, weights, watched, meeting_rate: meeting_rate(network), options })
    }

    /// After a halt, the row may still have the results on `until`.
    pub fn fill(&self, row: &mut AnalysisRow, budget: &Budget) -> Result<(), Halt> {
        budget.report(0, "configurations")?;
        let start = self.network.start(row.input.as_ref())?;
        let molecules = start.iter().copied().fold(0, u64::saturating_add);
        let parallel_unit = self.meeting_rate.and_then(|rate| parallel_time(1.0, rate, molecules));
        row.size = row.input.as_ref().filter(|_| parallel_unit.is_none()).map_or(molecules, Input::size);

        if let Some(until) = &self.options.until {
            let question = self.network.question(&start, 0)?;
            let condition = Condition::new(until, &question, Subject::Network(self.network));
            let mut chain = self.chain(&start, Some(&condition), budget)?;
            let chances = match self.options.time {
                Some(time) => passage_by(&mut chain, time)?,
                None => {
                    let passage = Passage::of(&mut chain)?;
                    (row.until_time, row.until_parallel_time) = row.give_times(passage.time, parallel_unit);
                    passage.chances
                }
            };
            row.reached = Some(self.give_chance(row, chances[0]));
            row.passage = Some(chances);
            row.configurations = chain.len() as u64;
        }

        let mut chain;
        let (chances, counts) = match self.options.time {
            Some(time) => {
                let possible = Possible::new(&self.table, &start);
                let spans = self.spans(&start, &possible, time, budget)?;
                let outputs = OUTPUTS.map(|output| possible.may_output(self.network, output));
                chain = self.chain(&start, None, budget)?;
                seen_at(&mut chain, time, outputs, &self.watched, &spans)?
            }
            None => {
                chain = self.chain(&start, None, budget)?;
                let run = LongRun::of(&mut chain, &self.watched, self.options.distribution)?;
                (row.settle_time, row.settle_parallel_time) = row.give_times(run.settle_time, parallel_unit);
                (row.silence_time, row.silence_parallel_time) =
                    row.give_times(run.silence_time, parallel_unit);
                (run.chances, run.counts)
            }
        };
        [row.r#true, row.r#false, row.none] = chances.map(|chance| Some(self.give_chance(row, chance)));
        row.chances = Some(chances);
        row.configurations = chain.len() as u64;
        for count in counts {
            self.give_count(row, count);
        }
        Ok(())
    }

    fn chain<'b>(
        &'b self,
        start: &Start,
        until: Option<&'b Condition>,
        budget: &'b Budget,
    ) -> Result<Chain<'b>, Halt> {
        let Self { network, table, weights, options, .. } = self;
        Chain::new(network, table, weights.as_deref(), start, until, options.max_configurations, budget)
    }

    /// What each watched count can be up to the time.
    fn spans(
        &self,
        start: &Start,
        possible: &Possible,
        time: f64,
        budget: &Budget,
    ) -> Result<Vec<Span>, Halt> {
        let probes = &self.watched.probes;
        let ceilings = ceilings(self.network, &self.table, start, possible, probes, time, budget)?;
        let mut spans = Vec::new();
        for (&probe, ceiling) in probes.iter().zip(ceilings) {
            let may_vary = possible.may_vary(self.network, &self.table, probe);
            spans.push(if may_vary { Span::Varying(ceiling) } else { Span::Constant });
        }
        // Where the reactions show no bound, the configurations may still be few enough to list.
        if spans.iter().any(|span| matches!(span, Span::Varying(None))) {
            let mut chain = self.chain(start, None, budget)?;
            match chain.explore() {
                Ok(()) => return self.watched.spans(&chain),
                Err(interrupt @ Halt::Exceeded(_)) if !interrupt.leaves_hope() => return Err(interrupt),
                Err(_) => {}
            }
        }
        Ok(spans)
    }

    fn give_chance(&self, row: &mut AnalysisRow, chance: Estimate) -> ExtendedFloat {
        self.note_error_of(row, chance);
        row.give(chance).min(ExtendedFloat::ONE)
    }

    fn note_error_of(&self, row: &mut AnalysisRow, chance: Estimate) {
        let error = match self.options.time {
            // No bound may underflow to 0.
            Some(_) if !chance.slack.is_zero() => chance.given_error().clamped().max(f64::MIN_POSITIVE),
            _ => chance.given_relative_error(),
        };
        row.error = row.error.max(error);
    }

    fn give_count(&self, row: &mut AnalysisRow, mut count: Count) {
        if let Some(mean) = count.mean {
            let given = row.give(mean);
            row.mean.insert(count.name.clone(), if count.only.is_some() { mean.value } else { given });
        }
        if let Some(sd) = count.sd {
            let given = row.give(sd);
            row.sd.insert(count.name.clone(), given);
        }
        for moment in count.mean.into_iter().chain(count.sd) {
            let error = match self.options.time {
                Some(_) => row.moment_error.get_or_insert(0.0),
                None => &mut row.error,
            };
            *error = error.max(moment.given_relative_error());
        }
        if self.options.distribution {
            for &(_, chance) in &count.distribution.0 {
                self.note_error_of(row, chance);
            }
        } else if self.options.inputs.len() > 1 {
            // Only a single input's is ever shown.
            count.distribution.0 = Vec::new();
        }
        row.counts.push(count);
    }
}

impl AnalysisRow {
    fn give(&mut self, number: Estimate) -> ExtendedFloat {
        if let Some(most) = number.unresolved() {
            self.unresolved = self.unresolved.max(decimal("1", most.log10().ceil() as i64));
        }
        number.given()
    }

    /// A mean time, and the same in parallel time.
    fn give_times(
        &mut self,
        time: Option<Estimate>,
        parallel_unit: Option<f64>,
    ) -> (Option<MeanTime>, Option<MeanTime>) {
        let mut in_unit = |unit: f64| {
            let Some(time) = time else { return MeanTime::Infinite };
            let time = time.times(ExtendedFloat::of(unit), ROUNDINGS_OF_THE_UNIT);
            self.error = self.error.max(time.given_relative_error());
            MeanTime::Finite(time.given())
        };
        (Some(in_unit(1.0)), parallel_unit.map(in_unit))
    }
}
