//! A simulation as a few lines of text.

use std::fmt::{self, Write};

use itertools::Itertools;

use super::outcome::{Run, Stop, Unfinished, Verdict};
use super::quantiles::{Time, TimeQuantiles};
use super::report::Simulation;
use super::runs::Group;
use super::summary::{Share, Summary, Waiting, is_against};
use crate::network::Input;
use crate::report::numbers::short;
use crate::support::{Setting, Wording, counted, one_line, wording};

/// Of the counts that nobody asked for.
const MOST_COUNTS_SHOWN: usize = 12;
/// A miss rate at which no count that can be simulated is undone.
const RARE_MISSES: f64 = 1e-9;

impl fmt::Display for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.wording().fmt(f)
    }
}

impl Simulation {
    /// The summary that the simulation prints as.
    pub fn wording(&self) -> Wording {
        Wording::written(|text| self.write_summary(text))
    }

    fn write_summary(&self, f: &mut Wording) -> fmt::Result {
        let shard = self.shard.map(|shard| format!(", shard {shard}")).unwrap_or_default();
        let interrupted = if self.interrupted { " finished before the interrupt" } else { "" };
        writeln!(f, "{}{interrupted}, seed {}{shard}", counted(self.runs.len(), "run"), self.job.seed)?;
        for runs in self.runs.by_input() {
            write_input(f, runs.input)?;
            let summary = Summary::new(&self.job, &runs);
            let first = runs.clone().whole_runs().next().expect("a group has a run");
            match runs.len() {
                1 if self.has_voters => write_output(f, &first)?,
                1 => write_end(f, &first)?,
                _ if summary.until.is_some() && !self.has_voters && summary.silent == 0 => {}
                _ if self.has_voters => write_outputs(f, &summary)?,
                _ => write_silence(f, &summary)?,
            }
            if let Some((until, waiting)) = self.job.until.as_ref().zip(summary.until.as_ref()) {
                let is_first_line = runs.len() > 1 && !self.has_voters && summary.silent == 0;
                write!(f, "{}`{}` ", if is_first_line { "" } else { "  " }, one_line(until))?;
                write_waiting(f, runs.len(), waiting)?;
            }
            self.write_counts(f, &first, &summary)?;
            self.write_against_claim(f, &runs, &summary)?;
        }
        for Unfinished { input, run, events, time } in &self.unfinished {
            write_input(f, input.as_ref())?;
            let (events, time) = (counted(events, "event"), rounded(*time));
            writeln!(f, "run {run} was interrupted after {events}, at time {time}")?;
        }
        if let (cut_off @ 1.., Some(limit)) = (self.cut_off(), self.job.max_events) {
            let rows = if self.series.is_some() { ", where the time course ends" } else { "" };
            let is_by_work = self.runs.bare().any(|run| run.events > limit);
            let by_work = if is_by_work { "the work of " } else { "" };
            write!(f, "{} cut off at {by_work}{limit} events{rows}; ", counted(cut_off, "run"))?;
            *f += wording![Setting::MaxEvents, " raises the limit\n"];
        }
        Ok(())
    }

    fn write_against_claim(&self, f: &mut Wording, runs: &Group, summary: &Summary) -> fmt::Result {
        let Some(against @ 1..) = summary.against_claim else { return Ok(()) };
        let which = match summary.runs {
            1 => "the run".to_owned(),
            all => format!("{against} of {all} runs"),
        };
        let has_other_output = |run: &Run| summary.claimed.is_some() && run.output != summary.claimed;
        match summary.claimed.filter(|_| runs.bare().any(|run| has_other_output(&run))) {
            Some(claimed) => writeln!(f, "  {which} ended against the claim, which is {claimed} here")?,
            None => writeln!(f, "  {which} ended against the claim, with other counts than it asks for")?,
        }
        let wrong_runs = || runs.bare().filter(|run| is_against(run, summary.claimed));
        let stays_wrong =
            |run: Run| run.stop == Stop::Silent || run.verdict == Verdict::Stable && has_other_output(&run);
        let is_cut_off = wrong_runs().any(|run| run.stop == Stop::MaxEvents);
        *f += wording!["    ", self.advice(wrong_runs().any(stays_wrong), is_cut_off), "\n"];
        Ok(())
    }

    /// For runs that ended against the claim.
    fn advice(&self, stays_wrong: bool, is_cut_off: bool) -> Wording {
        if stays_wrong {
            return wording![
                "a run can stay wrong for good, however long it goes on; `verify` looks for a trace of one"
            ];
        }
        let end = match self.job.parallel_time {
            _ if is_cut_off => Setting::MaxEvents,
            Some(_) => Setting::ParallelTime,
            None => Setting::Time,
        };
        let go_on = wording!["raise ", end, "; `prove` tells whether every fair run gets there"];
        match self.miss_rate {
            Some(rate) if is_cut_off && rate > RARE_MISSES => {
                let setting = Setting::MissRate.set_to(format!("{RARE_MISSES:e}"));
                wording!["a miss can undo a count: compile the program with ", setting, ", or else ", go_on]
            }
            // Misses that are too frequent keep a program from settling however long it runs.
            Some(rate) if rate >= 1.0 => wording!["lower ", Setting::MissRate, ", and ", go_on],
            _ => wording!["it may not have settled yet: ", go_on],
        }
    }

    fn write_counts(&self, f: &mut Wording, first: &Run, summary: &Summary) -> fmt::Result {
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
        let show = |&(name, mean): &(&str, f64)| {
            let value = match first.watched[name].as_count() {
                None => short(mean),
                Some(count) if summary.runs == 1 => count.to_string(),
                Some(_) => mean_count(mean),
            };
            format!("{} = {value}", one_line(name))
        };
        let parts = counts.iter().map(show).collect_vec();
        let label = if summary.runs == 1 { "at the end" } else { "at the end, on average" };
        write!(f, "  {label}: {}", parts.join(", "))?;
        if is_long {
            let comma = if parts.is_empty() { "" } else { ", " };
            *f += wording![format!("{comma}and {} more in ", all - parts.len()), Setting::Json];
        }
        writeln!(f)
    }
}

fn write_input(f: &mut Wording, input: Option<&Input>) -> fmt::Result {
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
        let times = median_and_most(&summary.last_change_time, &summary.last_change_parallel_time);
        let (median, most) = (&events.median, events.max);
        writeln!(f, "  until the output last changed: median {median} events (most {most}), {times}")?;
    }
    Ok(())
}

fn write_silence(f: &mut Wording, summary: &Summary) -> fmt::Result {
    writeln!(f, "{} of {} runs fell silent", summary.silent, summary.runs)?;
    match summary.silence_time.as_ref().filter(|_| summary.until.is_none()) {
        Some(time) => {
            writeln!(f, "  until silence: {}", median_and_most(time, &summary.silence_parallel_time))
        }
        None => Ok(()),
    }
}

fn write_waiting(f: &mut Wording, runs: usize, waiting: &Waiting) -> fmt::Result {
    if runs == 1 {
        let fate = if waiting.reached.runs == 1 { "has come to hold" } else { "has not held" };
        return writeln!(f, "{fate}");
    }
    writeln!(f, "came to hold {}", in_runs(&waiting.reached, runs))?;
    if waiting.reached.runs == 0 {
        return Ok(());
    }
    let mean =
        waiting.mean_until_time.map(|time| format!("mean time {}, ", rounded(time))).unwrap_or_default();
    writeln!(f, "  until then: {mean}{}", median_and_most(&waiting.until_time, &waiting.until_parallel_time))
}

fn in_runs(share: &Share, runs: usize) -> String {
    let width = 100.0 * (share.high - share.low);
    let [percent, low, high] = [share.share, share.low, share.high].map(|part| {
        let percent = 100.0 * part;
        let decimals =
            [width, percent, 100.0 - percent].map(decimals_to_show).into_iter().fold(1, usize::max);
        format!("{percent:.decimals$}")
    });
    format!("in {} of {runs} runs: {percent}% (95% confidence interval {low}% to {high}%)", share.runs)
}

/// Three decimals, or more for a rare species.
fn mean_count(mean: f64) -> String {
    let unit = 10_f64.powi(decimals_to_show(mean).max(3) as i32);
    ((mean * unit).round() / unit).to_string()
}

/// One, unless that would hide a small number, which then gets two significant digits.
fn decimals_to_show(number: f64) -> usize {
    if number > 0.0 && number < 0.2 { (-number.log10()).ceil() as usize + 1 } else { 1 }
}

fn both_times(time: f64, parallel: Option<f64>) -> String {
    let parallel = parallel.map(|time| format!(", parallel time {}", rounded(time))).unwrap_or_default();
    format!("time {}{parallel}", rounded(time))
}

fn median_and_most(time: &TimeQuantiles, parallel: &Option<TimeQuantiles>) -> String {
    let show = |(name, times): (&str, &TimeQuantiles)| {
        let [median, most] = [times.median, times.max].map(|time| match time {
            Time::Exactly(time) => rounded(time),
            Time::Over(bound) => format!("over {}", rounded(bound)),
            Time::Never => "infinite".to_owned(),
        });
        format!("median {name} {median} (most {most})")
    };
    let parallel = parallel.iter().map(|parallel| ("parallel time", parallel));
    [("time", time)].into_iter().chain(parallel).map(show).join(", ")
}

fn rounded(time: f64) -> String {
    if time == 0.0 || (0.01..1e6).contains(&time) { format!("{time:.3}") } else { format!("{time:.3e}") }
}
