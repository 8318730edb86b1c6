//! The runs of each input in a few figures.

use indexmap::IndexMap;
use serde::Serialize;

use super::job::Job;
use super::outcome::{Run, Stop, Verdict};
use super::quantiles::{CountQuantiles, Time, TimeQuantiles};
use super::reading::Reading;
use super::runs::{Group, Runs};
use crate::network::Input;

/// The normal quantile of a two-sided 95% interval.
const Z: f64 = 1.959_963_984_540_054;

#[derive(Serialize)]
pub struct Summary<'a> {
    pub input: Option<&'a Input>,
    pub runs: usize,
    pub r#true: Share,
    pub r#false: Share,
    pub none: Share,
    pub stable: usize,
    pub observed: usize,
    pub undecided: usize,
    /// The output that `decides` asks for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub claimed: Option<bool>,
    /// The runs that ended on another output, or without keeping `ensures`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub against_claim: Option<usize>,
    cut_off: usize,
    pub silent: usize,
    pub last_change_events: CountQuantiles,
    pub last_change_time: TimeQuantiles,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub last_change_parallel_time: Option<TimeQuantiles>,
    /// Of all runs, if some fell silent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub silence_time: Option<TimeQuantiles>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub silence_parallel_time: Option<TimeQuantiles>,
    #[serde(flatten)]
    pub until: Option<Waiting>,
    /// The mean of each last count.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub watched: IndexMap<&'a str, f64>,
}

/// For the condition that ends a run.
#[derive(Serialize)]
pub struct Waiting {
    pub reached: Share,
    pub until_time: TimeQuantiles,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub until_parallel_time: Option<TimeQuantiles>,
    /// If all runs reached it.
    pub mean_until_time: Option<f64>,
}

/// With Wilson's 95% score interval, which stays sound near 0 and 1.
#[derive(Serialize)]
pub struct Share {
    pub runs: usize,
    pub share: f64,
    pub low: f64,
    pub high: f64,
}

impl<'a> Summary<'a> {
    pub fn new(job: &Job, runs: &Group<'a>) -> Self {
        let claimed = runs.bare().find_map(|run| run.claimed);
        let (mut with_true, mut with_false, mut stable, mut observed) = (0, 0, 0, 0);
        let (mut cut_off, mut silent, mut against_claim) = (0, 0, 0);
        let mut is_judged = claimed.is_some();
        for run in runs.bare() {
            with_true += usize::from(run.output == Some(true));
            with_false += usize::from(run.output == Some(false));
            stable += usize::from(run.verdict == Verdict::Stable);
            observed += usize::from(run.verdict == Verdict::Observed);
            cut_off += usize::from(run.stop == Stop::MaxEvents);
            silent += usize::from(run.stop == Stop::Silent);
            against_claim += usize::from(is_against(&run, claimed));
            is_judged |= run.ensured.is_some();
        }
        let times = |time_of: fn(Run) -> Option<Time>| TimeQuantiles::of(runs.bare().map(time_of));
        let silence_times = |time_of| if silent > 0 { times(time_of) } else { None };
        Self {
            input: runs.input,
            runs: runs.len(),
            r#true: Share::new(with_true, runs.len()),
            r#false: Share::new(with_false, runs.len()),
            none: Share::new(runs.len() - with_true - with_false, runs.len()),
            stable,
            observed,
            undecided: runs.len() - stable - observed,
            claimed,
            against_claim: is_judged.then_some(against_claim),
            cut_off,
            last_change_events: CountQuantiles::of(runs.bare().map(|run| run.last_change_events)),
            last_change_time: times(|run| Some(Time::Exactly(run.last_change_time))).expect("each has one"),
            last_change_parallel_time: times(|run| run.last_change_parallel_time.map(Time::Exactly)),
            silent,
            silence_time: silence_times(|run| until_silence(&run, run.silence_time, Some(run.time))),
            silence_parallel_time: silence_times(|run| {
                until_silence(&run, run.silence_parallel_time, run.parallel_time)
            }),
            until: job.until.as_ref().map(|_| Waiting::new(runs)),
            watched: mean_counts(runs),
        }
    }
}

impl Waiting {
    fn new(runs: &Group) -> Self {
        let reached = runs.bare().filter(|run| run.stop == Stop::Until).count();
        let quantiles = |time_of: fn(&Run) -> Option<f64>| {
            TimeQuantiles::of(runs.bare().map(|run| {
                let time = time_of(&run)?;
                Some(match run.stop {
                    Stop::Until => Time::Exactly(time),
                    Stop::Silent => Time::Never,
                    _ => Time::Over(time),
                })
            }))
        };
        let mean_time = || runs.bare().map(|run| run.time / runs.len() as f64).sum();
        Self {
            reached: Share::new(reached, runs.len()),
            until_time: quantiles(|run| Some(run.time)).expect("each has one"),
            until_parallel_time: quantiles(|run| run.parallel_time),
            mean_until_time: (reached == runs.len()).then(mean_time),
        }
    }
}

/// One for each input.
pub fn summaries<'a>(job: &Job, runs: &'a Runs) -> Vec<Summary<'a>> {
    runs.by_input().map(|runs| Summary::new(job, &runs)).collect()
}

/// The claimed output is that of the run's input, since a run from an older shard does not have it.
pub fn is_against(run: &Run, claimed: Option<bool>) -> bool {
    claimed.is_some() && run.output != claimed || run.ensured == Some(false)
}

fn until_silence(run: &Run, silence: Option<f64>, end: Option<f64>) -> Option<Time> {
    if run.stop == Stop::Silent { silence.map(Time::Exactly) } else { end.map(Time::Over) }
}

/// Of the counts that every run has.
fn mean_counts<'a>(runs: &Group<'a>) -> IndexMap<&'a str, f64> {
    let mut means = IndexMap::new();
    'names: for (name, readings) in runs.readings() {
        let (mut of_counts, mut of_values) = (0, 0.0);
        for reading in readings {
            match reading {
                Some(Reading::Count(count)) => of_counts += u128::from(count),
                Some(other) => of_values += other.value(),
                None => continue 'names,
            }
        }
        means.insert(name, (of_counts as f64 + of_values) / runs.len() as f64);
    }
    means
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
