//! A simulation as a few lines of text.

use std::fmt::{self, Write};

use itertools::Itertools;

use super::outcome::{Run, Stop, Unfinished, Verdict};
use super::reading::short;
use super::report::Simulation;
use super::spread::{Time, TimeSpread};
use super::summary::{Share, Summary, Waiting};
use crate::diagnostic::{counted, one_line};
use crate::network::Input;
use crate::wording::{Setting, Wording, wording};

/// Of the counts that nobody asked for.
const MOST_COUNTS_SHOWN: usize = 12;

impl fmt::Display for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.wording().fmt(f)
    }
}

impl Simulation {
    /// The summary that it prints as.
    pub fn wording(&self) -> Wording {
        Wording::written(|text| self.write_summary(text))
    }

    fn write_summary(&self, f: &mut Wording) -> fmt::Result {
        let shard = self.shard.map(|shard| format!(", shard {shard}")).unwrap_or_default();
        let interrupted = if self.interrupted { " finished before the interrupt" } else { "" };
        writeln!(f, "{}{interrupted}, seed {}{shard}", counted(self.runs.len(), "run"), self.job.seed)?;
        for runs in self.runs.chunk_by(|a, b| a.input == b.input) {
            write_input(f, &runs[0].input)?;
            let summary = Summary::of_job(&self.job, runs);
            match runs {
                [only] if self.has_voters => write_output(f, only)?,
                [only] => write_end(f, only)?,
                _ if summary.until.is_some() && !self.has_voters && summary.silent == 0 => {}
                _ if self.has_voters => write_outputs(f, &summary)?,
                _ => write_silence(f, &summary)?,
            }
            if let Some((until, waiting)) = self.job.until.as_ref().zip(summary.until.as_ref()) {
                let is_first_line = runs.len() > 1 && !self.has_voters && summary.silent == 0;
                write!(f, "{}`{}` ", if is_first_line { "" } else { "  " }, one_line(until))?;
                write_waiting(f, runs, waiting)?;
            }
            self.write_counts(f, runs, &summary)?;
        }
        for Unfinished { input, run, events, time } in &self.unfinished {
            write_input(f, input)?;
            writeln!(
                f,
                "run {run} was interrupted after {}, at time {}",
                counted(events, "event"),
                rounded(*time)
            )?;
        }
        let cut_off = self.runs.iter().filter(|run| run.stop == Stop::MaxEvents).count();
        if let (1.., Some(limit)) = (cut_off, self.job.max_events) {
            let rows = if self.series.is_some() { ", where the time course ends" } else { "" };
            let is_by_work = self.runs.iter().any(|run| run.events > limit);
            let by_work = if is_by_work { "the work of " } else { "" };
            write!(f, "{} cut off at {by_work}{limit} events{rows}; ", counted(cut_off, "run"))?;
            *f += wording![Setting::MaxEvents, " raises the limit\n"];
        }
        Ok(())
    }

    fn write_counts(&self, f: &mut Wording, runs: &[Run], summary: &Summary) -> fmt::Result {
        let mut counts = summary.watched.iter().map(|(&name, &mean)| (name, mean)).collect_vec();
        if counts.is_empty() {
            return Ok(());
        }
        let all = counts.len();
        let is_long = self.job.watch.is_empty() && all > MOST_COUNTS_SHOWN;
        if is_long {
            counts.retain(|&(_, count)| count > 0.0);
            counts.sort_by(|(_, one), (_, other)| other.total_cmp(one));
            counts.truncate(MOST_COUNTS_SHOWN);
        }
        let show = |&(name, mean): &(&str, f64)| match runs {
            _ if runs[0].watched[name].as_count().is_none() => {
                format!("{} = {}", one_line(name), short(mean))
            }
            [only] => format!("{} = {}", one_line(name), only.watched[name]),
            _ => format!("{} = {}", one_line(name), (mean * 1e3).round() / 1e3),
        };
        let parts = counts.iter().map(show).collect_vec();
        let label = if runs.len() == 1 { "at the end" } else { "at the end, on average" };
        write!(f, "  {label}: {}", parts.join(", "))?;
        if is_long {
            let comma = if parts.is_empty() { "" } else { ", " };
            *f += wording![format!("{comma}and {} more in ", all - parts.len()), Setting::Json];
        }
        writeln!(f)
    }
}

fn write_input(f: &mut Wording, input: &Option<Input>) -> fmt::Result {
    input.iter().try_for_each(|input| write!(f, "input {}: ", one_line(&input.to_string())))
}

fn write_output(f: &mut Wording, run: &Run) -> fmt::Result {
    match (run.output, run.verdict) {
        (None, _) => write!(f, "no output, undecided")?,
        (Some(output), Verdict::Stable) => write!(f, "output {output}, stable")?,
        (Some(output), Verdict::Undecided) => write!(f, "output {output}, undecided")?,
        (Some(output), Verdict::Observed) => {
            let held = run.events.saturating_sub(run.last_change_events);
            write!(f, "output {output}, observed for the last {}", counted(held, "event"))?;
        }
    }
    let silent = if run.stop == Stop::Silent { ", silent" } else { "" };
    writeln!(f, " ({}, {}{silent})", counted(run.events, "event"), both_times(run.time, run.parallel_time))?;
    if run.last_change_events > 0 {
        let when = both_times(run.last_change_time, run.last_change_parallel_time);
        writeln!(f, "  the output last changed at event {}, {when}", run.last_change_events)?;
    }
    Ok(())
}

fn write_end(f: &mut Wording, run: &Run) -> fmt::Result {
    let when = match run.silence_time {
        Some(time) => both_times(time, run.silence_parallel_time),
        None => both_times(run.time, run.parallel_time),
    };
    let state = match run.stop {
        Stop::Silent => "silent",
        Stop::Until => "stopped",
        _ => "not silent",
    };
    writeln!(f, "{state} after {}, {when}", counted(run.events, "event"))
}

fn write_outputs(f: &mut Wording, summary: &Summary) -> fmt::Result {
    let Summary { runs, stable, observed, undecided, last_change_events: events, .. } = summary;
    writeln!(f, "{stable} stable, {observed} observed, {undecided} undecided")?;
    let shares =
        [("output true", &summary.r#true), ("output false", &summary.r#false), ("no output", &summary.none)];
    for (name, share) in shares.into_iter().filter(|(_, share)| share.runs > 0) {
        writeln!(f, "  {name} {}", in_runs(share, *runs))?;
    }
    if events.max > 0 {
        let times = both_spreads(&summary.last_change_time, &summary.last_change_parallel_time);
        writeln!(
            f,
            "  until the output last changed: median {} events (most {}), {times}",
            events.median, events.max
        )?;
    }
    Ok(())
}

fn write_silence(f: &mut Wording, summary: &Summary) -> fmt::Result {
    writeln!(f, "{} of {} runs fell silent", summary.silent, summary.runs)?;
    match summary.silence_time.as_ref().filter(|_| summary.until.is_none()) {
        Some(time) => writeln!(f, "  until silence: {}", both_spreads(time, &summary.silence_parallel_time)),
        None => Ok(()),
    }
}

fn write_waiting(f: &mut Wording, runs: &[Run], waiting: &Waiting) -> fmt::Result {
    if let [only] = runs {
        return writeln!(f, "{}", if only.stop == Stop::Until { "has come to hold" } else { "has not held" });
    }
    writeln!(f, "came to hold {}", in_runs(&waiting.reached, runs.len()))?;
    if waiting.reached.runs == 0 {
        return Ok(());
    }
    let mean =
        waiting.mean_until_time.map(|time| format!("mean time {}, ", rounded(time))).unwrap_or_default();
    writeln!(f, "  until then: {mean}{}", both_spreads(&waiting.until_time, &waiting.until_parallel_time))
}

fn in_runs(share: &Share, runs: usize) -> String {
    let [percent, low, high] = [share.share, share.low, share.high].map(|part| 100.0 * part);
    format!(
        "in {} of {runs} runs: {percent:.1}% (95% confidence interval {low:.1}% to {high:.1}%)",
        share.runs
    )
}

fn both_times(time: f64, parallel: Option<f64>) -> String {
    let parallel = parallel.map(|time| format!(", parallel time {}", rounded(time))).unwrap_or_default();
    format!("time {}{parallel}", rounded(time))
}

fn both_spreads(time: &TimeSpread, parallel: &Option<TimeSpread>) -> String {
    let show = |(name, spread): (&str, &TimeSpread)| {
        let [median, most] = [spread.median, spread.max].map(|time| match time {
            Time::Exactly(time) => rounded(time),
            Time::Over(bound) => format!("over {}", rounded(bound)),
        });
        format!("median {name} {median} (most {most})")
    };
    [("time", time)]
        .into_iter()
        .chain(parallel.iter().map(|spread| ("parallel time", spread)))
        .map(show)
        .join(", ")
}

fn rounded(time: f64) -> String {
    if time == 0.0 || (0.01..1e6).contains(&time) { format!("{time:.3}") } else { format!("{time:.3e}") }
}
