//! The runs of each input in a few figures.

use indexmap::IndexMap;
use serde::Serialize;

use super::job::Job;
use super::outcome::{Run, Stop, Verdict};
use super::spread::{CountSpread, Time, TimeSpread};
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
    cut_off: usize,
    pub silent: usize,
    pub last_change_events: CountSpread,
    pub last_change_time: TimeSpread,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub last_change_parallel_time: Option<TimeSpread>,
    /// Of all runs, if some fell silent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub silence_time: Option<TimeSpread>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub silence_parallel_time: Option<TimeSpread>,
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
    pub until_time: TimeSpread,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub until_parallel_time: Option<TimeSpread>,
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
    pub fn new(runs: &'a [Run]) -> Self {
        let count = |test: &dyn Fn(&Run) -> bool| runs.iter().filter(|run| test(run)).count();
        let share = |output| Share::new(count(&|run| run.output == output), runs.len());
        let with = |verdict| count(&|run| run.verdict == verdict);
        let times = |time_of: fn(&Run) -> Option<Time>| {
            let of_all: Option<Vec<Time>> = runs.iter().map(time_of).collect();
            of_all.map(|times| TimeSpread::of(&times))
        };
        let silent = count(&|run| run.stop == Stop::Silent);
        let silence_times = |time_of| times(time_of).filter(|_| silent > 0);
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
            last_change_events: CountSpread::of(runs.iter().map(|run| run.last_change_events)),
            last_change_time: times(|run| Some(Time::Exactly(run.last_change_time))).expect("each has one"),
            last_change_parallel_time: times(|run| run.last_change_parallel_time.map(Time::Exactly)),
            silent,
            silence_time: silence_times(|run| until_silence(run, run.silence_time, Some(run.time))),
            silence_parallel_time: silence_times(|run| {
                until_silence(run, run.silence_parallel_time, run.parallel_time)
            }),
            until: None,
            watched: mean_counts(runs),
        }
    }

    /// For runs that may have waited for a condition.
    pub fn of_job(job: &Job, runs: &'a [Run]) -> Self {
        Self { until: job.until.as_ref().map(|_| Waiting::new(runs)), ..Self::new(runs) }
    }
}

impl Waiting {
    fn new(runs: &[Run]) -> Self {
        let reached = runs.iter().filter(|run| run.stop == Stop::Until).count();
        let spread = |time_of: fn(&Run) -> Option<f64>| {
            let wait = |run: &Run| {
                time_of(run).map(if run.stop == Stop::Until { Time::Exactly } else { Time::Over })
            };
            runs.iter().map(wait).collect::<Option<Vec<_>>>().map(|times| TimeSpread::of(&times))
        };
        let mean_time = || runs.iter().map(|run| run.time / runs.len() as f64).sum();
        Self {
            reached: Share::new(reached, runs.len()),
            until_time: spread(|run| Some(run.time)).expect("each has one"),
            until_parallel_time: spread(|run| run.parallel_time),
            mean_until_time: (reached == runs.len()).then(mean_time),
        }
    }
}

/// One for each input.
pub fn summaries<'a>(job: &Job, runs: &'a [Run]) -> Vec<Summary<'a>> {
    runs.chunk_by(|a, b| a.input == b.input).map(|runs| Summary::of_job(job, runs)).collect()
}

fn until_silence(run: &Run, silence: Option<f64>, end: Option<f64>) -> Option<Time> {
    if run.stop == Stop::Silent { silence.map(Time::Exactly) } else { end.map(Time::Over) }
}

/// Of the counts that every run has. Runs from an older shard may have none.
fn mean_counts(runs: &[Run]) -> IndexMap<&str, f64> {
    let mut sums = IndexMap::<&str, (u128, f64, usize)>::new();
    for (name, &reading) in runs.iter().flat_map(|run| &run.watched) {
        let (of_counts, of_values, terms) = sums.entry(name).or_default();
        match reading.as_count() {
            Some(count) => *of_counts += u128::from(count),
            None => *of_values += reading.value(),
        }
        *terms += 1;
    }
    sums.retain(|_, (.., terms)| *terms == runs.len());
    sums.into_iter()
        .map(|(name, (of_counts, of_values, terms))| (name, (of_counts as f64 + of_values) / terms as f64))
        .collect()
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
