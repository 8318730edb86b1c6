//! The result of a job or of one shard, as JSON and as CSV.

use std::collections::BTreeSet;
use std::io;
use std::sync::OnceLock;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::engine::Engine;
use super::incident::Incidents;
use super::job::{Job, Shard};
use super::outcome::{Run, Stop, Unfinished};
use super::runs::Runs;
use super::series::Series;
use super::summary::{Summary, summaries};
use crate::format::parse_versioned;
use crate::support::{Error, Setting, Source, Warning, Wording, wording};

const FORMAT: &str = "pp2crn-simulation";
const VERSION: u64 = 1;

/// The runs of a job. It prints as a summary, and serialises as `simulate --json` does.
#[derive(Clone, Debug, PartialEq)]
pub struct Simulation {
    pub(super) job: Job,
    pub(super) shard: Option<Shard>,
    pub(super) interrupted: bool,
    pub(super) runs: Runs,
    pub(super) listed: Listed,
    pub(super) series: Option<Series>,
    /// The engines that some run has used.
    pub(super) engines: BTreeSet<Engine>,
    pub(super) has_voters: bool,
    /// If the network is that of a program.
    pub(super) miss_rate: Option<f64>,
    pub(super) unfinished: Vec<Unfinished>,
    pub(super) incidents: Incidents,
}

/// The runs one by one, once a caller has asked for them.
#[derive(Clone, Debug, Default)]
pub(super) struct Listed(OnceLock<Vec<Run>>);

impl PartialEq for Listed {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Serialize)]
struct Written<'a> {
    format: &'static str,
    version: u64,
    job: &'a Job,
    shard: Option<Shard>,
    interrupted: bool,
    engines: &'a BTreeSet<Engine>,
    has_voters: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    miss_rate: Option<f64>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    unfinished: &'a [Unfinished],
    #[serde(skip_serializing_if = "Incidents::is_empty")]
    incidents: &'a Incidents,
    summary: Vec<Summary<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    runs: Option<&'a Runs>,
    #[serde(skip_serializing_if = "Option::is_none")]
    series: Option<&'a Series>,
}

#[derive(Deserialize)]
struct Read {
    job: Job,
    shard: Option<Shard>,
    interrupted: bool,
    engines: Option<BTreeSet<Engine>>,
    has_voters: Option<bool>,
    miss_rate: Option<f64>,
    #[serde(default)]
    incidents: Incidents,
    runs: Vec<Run>,
    series: Option<Series>,
}

impl Serialize for Simulation {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Written { runs: Some(&self.runs), ..self.written() }.serialize(serializer)
    }
}

impl Simulation {
    /// All that it serialises as but for `runs`, which may be millions.
    pub fn overview(&self) -> impl Serialize {
        self.written()
    }

    fn written(&self) -> Written<'_> {
        Written {
            format: FORMAT,
            version: VERSION,
            job: &self.job,
            shard: self.shard,
            interrupted: self.interrupted,
            engines: &self.engines,
            has_voters: self.has_voters,
            miss_rate: self.miss_rate,
            unfinished: &self.unfinished,
            incidents: &self.incidents,
            summary: summaries(&self.job, &self.runs),
            runs: None,
            series: self.series.as_ref(),
        }
    }

    /// The finished runs, by input and then by number.
    pub fn runs(&self) -> &[Run] {
        self.listed.0.get_or_init(|| self.runs.iter().collect())
    }

    /// The length of [`Simulation::runs`], which it does not need to list.
    pub fn run_count(&self) -> usize {
        self.runs.len()
    }

    /// The runs that ended at the limit on events.
    pub(crate) fn cut_off(&self) -> usize {
        self.runs.bare().filter(|run| run.stop == Stop::MaxEvents).count()
    }

    /// Names each constraint that a run broke, and each event whose amounts had to be rounded.
    pub(crate) fn incidents(&self) -> Vec<Warning> {
        self.incidents.warnings(self.runs.len())
    }

    /// Whether a monitor stopped the job before all runs had finished.
    pub fn was_interrupted(&self) -> bool {
        self.interrupted
    }

    /// Writes the time course: counts for one run, means and standard deviations for several.
    /// The table ends where the first run was cut off, if one was.
    pub fn write_csv(&self, mut out: impl io::Write) -> io::Result<()> {
        let series = self.series.as_ref().ok_or_else(|| io::Error::other(unsampled()))?;
        series.write_csv(&self.job, self.runs.len() as u64, &mut out)?;
        out.flush()
    }

    /// Joins the JSON of all shards of one job into the result that one machine would have had.
    ///
    /// The text of a shard is many times as large as its runs, so each is dropped before the next is read.
    pub(crate) fn merge(files: impl Iterator<Item = Result<Source, Error>>) -> Result<Self, Error> {
        let mut parts: Vec<_> = files.map(|file| Self::read_shard(&file?)).try_collect()?;
        parts.sort_by_key(|(_, shard, _)| shard.index);
        if parts.iter().any(|(.., part)| part.job.engine == Engine::Direct) {
            parts.iter_mut().for_each(|(.., part)| part.relabel_if_direct());
        }
        let Some(first) = parts.first() else {
            return Err(Error::new("there is nothing to merge"));
        };
        let fullest = parts.iter().find(|(.., part)| part.job.registers.is_some());
        let (first_name, first_shard, first) = fullest.unwrap_or(first);
        for (name, shard, part) in &parts {
            let other_split = (shard.count != first_shard.count).then_some("number of shards".into());
            if let Some(field) = part.differing_field(first).or(other_split) {
                let title =
                    format!("{first_name} and {name} are shards of different jobs: they differ in {field}");
                return Err(Error::new(title).with_hint(part.how_to_fit(first)));
            }
        }
        if let Some(((one, shard, _), (other, ..))) = parts.iter().tuple_windows().find(|(a, b)| a.1 == b.1) {
            return Err(Error::new(format!("shard {shard} is repeated: {one} and {other}"))
                .with_hint("name each shard once"));
        }
        let count = first_shard.count;
        let is_missing =
            |index: &u32| parts.binary_search_by_key(index, |(_, shard, _)| shard.index).is_err();
        let missing =
            (1..=count).filter(is_missing).take(10).map(|index| Shard { index, count }).collect_vec();
        if let Some(shard) = missing.first() {
            let more = count as usize - parts.len() - missing.len();
            let more = if more > 0 { format!(" and {more} more") } else { String::new() };
            return Err(Error::new(format!("missing shard {}{more}", missing.iter().format(", ")))
                .with_hint(wording![
                    "run the job with ",
                    Setting::Shard.set_to(format!("{shard}")),
                    ", and name its result too"
                ]));
        }
        let whole = parts.into_iter().map(|(.., part)| part).reduce(|mut whole, part| {
            part.runs.iter().for_each(|run| whole.runs.push(&run));
            whole.incidents.merge(part.incidents);
            whole.miss_rate = whole.miss_rate.or(part.miss_rate);
            whole.engines.extend(part.engines);
            whole.has_voters &= part.has_voters;
            whole.series.iter_mut().zip(&part.series).for_each(|(series, more)| series.merge(more));
            whole
        });
        Ok(Self { shard: None, ..whole.expect("there is a first part") })
    }

    fn how_to_fit(&self, other: &Self) -> Wording {
        match (self.miss_rate, other.miss_rate) {
            // Only an older shard of a program names no miss rate.
            (Some(rate), None) | (None, Some(rate))
                if rate != 1.0 && self.job.network != other.job.network =>
            {
                let setting = Setting::MissRate.set_to(1);
                wording![
                    "up to version 0.2 the default miss rate was 1, so make the new shards with ",
                    setting
                ]
            }
            _ => wording!["give every shard the same file, flags and ", Setting::Seed],
        }
    }

    /// Runs that `auto` left to the direct engine are that engine's, so they fit its shards.
    fn relabel_if_direct(&mut self) {
        if self.job.engine == Engine::Auto && self.engines.iter().all(|&engine| engine == Engine::Direct) {
            self.job.engine = Engine::Direct;
            self.job.counts_work = false;
        }
    }

    fn read_shard(file: &Source) -> Result<(String, Shard, Self), Error> {
        let Read { job, shard, interrupted, runs, series, engines, has_voters, miss_rate, incidents } =
            parse_versioned(file, FORMAT, VERSION)?;
        let name = file.name();
        let is_whole = job.check().is_ok()
            && job
                .places(shard)
                .map(|place| job.run_at(place))
                .eq(runs.iter().map(|run| (run.input.as_ref(), run.run)))
            && series.as_ref().map_or(job.samples.is_none(), |series| series.fits(&job, runs.len() as u64));
        if interrupted || !is_whole {
            let fault = if interrupted { "was interrupted" } else { "does not hold the runs of its shard" };
            return Err(Error::new(format!("{name} {fault}")).with_hint("run that shard again"));
        }
        let (engines, has_voters) = (engines.unwrap_or([job.engine].into()), has_voters.unwrap_or(true));
        let mut packed = Runs::default();
        runs.iter().for_each(|run| packed.push(run));
        let (runs, listed, unfinished) = (packed, Listed::default(), Vec::new());
        let part = Self {
            job,
            shard,
            interrupted,
            runs,
            listed,
            series,
            engines,
            has_voters,
            miss_rate,
            unfinished,
            incidents,
        };
        Ok((name.to_owned(), shard.unwrap_or(Shard { index: 1, count: 1 }), part))
    }

    fn differing_field(&self, other: &Self) -> Option<String> {
        let [own, others] =
            [self, other].map(|part| serde_json::to_value(&part.job).expect("a job is plain data"));
        let may_be_lacking = |key: &str| ["registers", "model", "counts_work"].contains(&key);
        let differs = |key: &&String| match (own.get(key), others.get(key)) {
            (Some(one), Some(other)) => one != other,
            _ => !may_be_lacking(key),
        };
        let mut keys = own.as_object()?.keys().chain(others.as_object()?.keys());
        let field = keys.find(differs).map(|key| format!("`{key}`"));
        let [own, others] = [self, other].map(|part| part.series.as_ref().map(|series| &series.columns));
        field.or((own != others).then(|| "their columns".into()))
    }
}

pub(super) fn unsampled() -> Error {
    Error::new("the runs have no time course").with_hint(wording![
        "simulate with ",
        Setting::Time,
        " and ",
        Setting::Samples
    ])
}
