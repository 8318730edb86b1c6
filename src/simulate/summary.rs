//! The runs of each input in a few figures.

use std::fmt;

use itertools::Itertools;
use serde::Serialize;

use super::report::Simulation;
use super::run::{Run, Stop, Verdict};
use crate::diagnostic::{counted, one_line};
use crate::network::Input;

/// The normal quantile of a two-sided 95% interval.
const Z: f64 = 1.959_963_984_540_054;

#[derive(Serialize)]
pub struct Summary<'a> {
    pub input: Option<&'a Input>,
    runs: usize,
    pub r#true: Share,
    r#false: Share,
    none: Share,
    stable: usize,
    observed: usize,
    undecided: usize,
    cut_off: usize,
    last_change_events: Spread<u64>,
    last_change_time: Spread<f64>,
}

/// With Wilson's 95% score interval, which stays sound near 0 and 1.
#[derive(Serialize)]
pub struct Share {
    runs: usize,
    pub share: f64,
    pub low: f64,
    pub high: f64,
}

#[derive(Serialize)]
struct Spread<T> {
    min: T,
    median: T,
    max: T,
}

impl Simulation {
    pub(super) fn summaries(&self) -> Vec<Summary<'_>> {
        self.runs.chunk_by(|a, b| a.input == b.input).map(Summary::new).collect()
    }
}

impl<'a> Summary<'a> {
    fn new(runs: &'a [Run]) -> Self {
        let count = |test: &dyn Fn(&Run) -> bool| runs.iter().filter(|run| test(run)).count();
        let share = |output| Share::new(count(&|run| run.output == output), runs.len());
        let with = |verdict| count(&|run| run.verdict == verdict);
        Self {
            input: runs[0].input.as_ref(),
            runs: runs.len(),
            r#true: share(Some(true)),
            r#false: share(Some(false)),
            none: share(None),
            stable: with(Verdict::Stable),
            observed: with(Verdict::Observed),
            undecided: with(Verdict::Undecided),
            cut_off: count(&|run| run.stop == Stop::MaxEvents),
            last_change_events: Spread::of(runs.iter().map(|run| run.last_change_events).sorted().collect()),
            last_change_time: Spread::of(
                runs.iter().map(|run| run.last_change_time).sorted_by(f64::total_cmp).collect(),
            ),
        }
    }
}

impl Share {
    fn new(hits: usize, runs: usize) -> Self {
        let (share, weight) = (hits as f64 / runs as f64, Z * Z / runs as f64);
        let centre = (share + weight / 2.0) / (1.0 + weight);
        let radius = (weight * share * (1.0 - share) + weight * weight / 4.0).sqrt() / (1.0 + weight);
        let (low, high) =
            (if hits == 0 { 0.0 } else { centre - radius }, if hits == runs { 1.0 } else { centre + radius });
        Self { runs: hits, share, low, high }
    }
}

impl<T: Copy> Spread<T> {
    fn of(sorted: Vec<T>) -> Self {
        Self { min: sorted[0], median: sorted[sorted.len() / 2], max: sorted[sorted.len() - 1] }
    }
}

impl fmt::Display for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let shard = self.shard.map(|shard| format!(", shard {shard}")).unwrap_or_default();
        let interrupted = if self.interrupted { " finished before the interrupt" } else { "" };
        writeln!(f, "{}{interrupted}, seed {}{shard}", counted(self.runs.len(), "run"), self.job.seed)?;
        for runs in self.runs.chunk_by(|a, b| a.input == b.input) {
            if let Some(input) = &runs[0].input {
                write!(f, "input {}: ", one_line(&input.to_string()))?;
            }
            match runs {
                [only] => write_run(f, only)?,
                _ => write!(f, "{}", Summary::new(runs))?,
            }
        }
        let cut_off = self.runs.iter().filter(|run| run.stop == Stop::MaxEvents).count();
        if let (1.., Some(limit)) = (cut_off, self.job.max_events) {
            let rows = if self.series.is_some() { ", where the time course ends" } else { "" };
            writeln!(
                f,
                "{} cut off at {limit} events{rows}; --max-events raises the limit",
                counted(cut_off, "run")
            )?;
        }
        Ok(())
    }
}

fn write_run(f: &mut fmt::Formatter, run: &Run) -> fmt::Result {
    match (run.output, run.verdict) {
        (None, _) => write!(f, "no output, undecided")?,
        (Some(output), Verdict::Stable) => write!(f, "output {output}, stable")?,
        (Some(output), Verdict::Undecided) => write!(f, "output {output}, undecided")?,
        (Some(output), Verdict::Observed) => {
            write!(
                f,
                "output {output}, observed for the last {}",
                counted(run.events - run.last_change_events.min(run.events), "event")
            )?;
        }
    }
    let silent = if run.stop == Stop::Silent { ", silent" } else { "" };
    writeln!(f, " ({}, time {}{silent})", counted(run.events, "event"), rounded(run.time))?;
    if run.last_change_events > 0 {
        writeln!(
            f,
            "  the output last changed at event {}, time {}",
            run.last_change_events,
            rounded(run.last_change_time)
        )?;
    }
    if !run.watched.is_empty() {
        writeln!(
            f,
            "  at the end: {}",
            run.watched.iter().map(|(name, count)| format!("{} = {count}", one_line(name))).format(", ")
        )?;
    }
    Ok(())
}

impl fmt::Display for Summary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { stable, observed, undecided, last_change_events: events, last_change_time: time, .. } =
            self;
        writeln!(f, "{stable} stable, {observed} observed, {undecided} undecided")?;
        for (name, share) in
            [("output true", &self.r#true), ("output false", &self.r#false), ("no output", &self.none)]
        {
            if share.runs > 0 {
                let [percent, low, high] = [share.share, share.low, share.high].map(|part| 100.0 * part);
                writeln!(
                    f,
                    "  {name} in {} of {} runs: {percent:.1}% (95% confidence interval {low:.1}% to {high:.1}%)",
                    share.runs, self.runs
                )?;
            }
        }
        if events.max > 0 {
            let [median, max] = [time.median, time.max].map(rounded);
            writeln!(
                f,
                "  until the output last changed: median {} events (most {}), median time {median} (most {max})",
                events.median, events.max
            )?;
        }
        Ok(())
    }
}

fn rounded(time: f64) -> String {
    if time == 0.0 || (0.01..1e6).contains(&time) { format!("{time:.3}") } else { format!("{time:.3e}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The ends of Wilson's interval are the shares that are exactly z standard errors away.
    #[test]
    fn the_interval_inverts_the_score_test() {
        let Share { share, low, high, .. } = Share::new(81, 263);
        for end in [low, high] {
            assert!(((share - end).abs() / (end * (1.0 - end) / 263.0).sqrt() - Z).abs() < 1e-9);
        }
        assert!(low < share && share < high);
    }
}
