//! The results for each input, and their JSON.

use indexmap::IndexMap;
use serde::Serialize;
use serde::ser::SerializeMap;

use super::ExtendedFloat;
use super::count::Count;
use super::estimate::Estimate;
use crate::network::Input;
use crate::support::{Exceeded, Halt};

const FORMAT: &str = "pp2crn-analysis";
const VERSION: u64 = 1;

/// Exact chances and times, which print as sentences or as a table, and serialise as `analyze --json` does.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub(super) time: Option<f64>,
    pub(super) until: Option<String>,
    pub(super) has_voters: bool,
    pub(super) has_outputs: bool,
    pub(super) is_only_until_asked: bool,
    pub(super) rows: Vec<AnalysisRow>,
    pub(super) stop: Option<Stop>,
    /// Why the rows have only the results on `until`, if nothing else was asked for.
    pub(super) left_out: Option<Halt>,
}

/// Where a limit or an interrupt ended the analysis.
#[derive(Clone, Debug)]
pub(super) struct Stop {
    pub input: Option<Input>,
    pub cause: Halt,
    pub later_inputs: usize,
}

/// The results for one input. A field is `None` where it was not asked for, or does not apply.
///
/// Each number is rounded to the digits that are known: the true one is within a unit of the last.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct AnalysisRow {
    /// `None` for the network's own counts.
    pub input: Option<Input>,
    /// The configurations that were looked at.
    pub configurations: u64,
    /// The chance that a run settles on true, or has that output at the time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub r#true: Option<ExtendedFloat>,
    /// The same for false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub r#false: Option<ExtendedFloat>,
    /// The rest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub none: Option<ExtendedFloat>,
    /// Until the output can no longer change. Without voters, until no output species can, or else no count.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub settle_time: Option<MeanTime>,
    /// The same in parallel time, if every reaction turns two molecules into two.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub settle_parallel_time: Option<MeanTime>,
    /// Until no reaction can fire.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub silence_time: Option<MeanTime>,
    /// The same in parallel time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub silence_parallel_time: Option<MeanTime>,
    /// Of each watched count, in the long run or at the time. One without a known digit is left out.
    #[serde(skip)]
    pub mean: IndexMap<String, ExtendedFloat>,
    #[serde(rename = "mean", serialize_with = "serialize_means")]
    pub(super) counts: Vec<Count>,
    /// The standard deviation of each watched count, likewise.
    pub sd: IndexMap<String, ExtendedFloat>,
    /// The chance that `until` ever holds, or has held by the time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reached: Option<ExtendedFloat>,
    /// Until the condition first holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub until_time: Option<MeanTime>,
    /// The same in parallel time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub until_parallel_time: Option<MeanTime>,
    /// A bound on the relative error of each number. At a time, a bound on the error of each chance.
    pub error: f64,
    /// At a time, a bound on the relative error of each mean and deviation that is not given as 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub moment_error: Option<f64>,
    /// At a time, a number below this may be given as 0, because none of its digits is known. The field is 0
    /// if there is no such number.
    #[serde(skip_serializing_if = "is_zero")]
    pub unresolved: ExtendedFloat,

    /// The molecules at the start where there is parallel time, and otherwise the size of the input.
    #[serde(skip)]
    pub(super) size: u64,
    /// Of true, false and none, before rounding.
    #[serde(skip)]
    pub(super) chances: Option<[Estimate; 3]>,
    /// `reached` and 1 less that, before rounding.
    #[serde(skip)]
    pub(super) passage: Option<[Estimate; 2]>,
}

/// In JSON, a number or `null`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum MeanTime {
    /// Every run gets there, with probability 1.
    Finite(ExtendedFloat),
    /// Some runs never do.
    Infinite,
}

fn is_zero(number: &ExtendedFloat) -> bool {
    number.is_zero()
}

/// A certain count is an integer where a float would change it.
fn serialize_means<S: serde::Serializer>(counts: &[Count], serializer: S) -> Result<S::Ok, S::Error> {
    let mut means = serializer.serialize_map(None)?;
    for count in counts {
        match (count.large_value(), count.mean) {
            (Some(value), _) => means.serialize_entry(&count.name, &value)?,
            (None, Some(mean)) => means.serialize_entry(&count.name, &mean.given())?,
            (None, None) => {}
        }
    }
    means.end()
}

impl MeanTime {
    /// `None` for an infinite time.
    pub fn finite(self) -> Option<ExtendedFloat> {
        if let Self::Finite(time) = self { Some(time) } else { None }
    }
}

impl Analysis {
    /// One for each input that was finished, in their order.
    pub fn rows(&self) -> &[AnalysisRow] {
        &self.rows
    }

    /// Whether every input has all that was asked for. If not, a limit or an interrupt came first, or
    /// no digit of a mean or a deviation is known.
    pub fn is_complete(&self) -> bool {
        self.stop.is_none() && (self.is_only_until_asked || self.unknown_counts().next().is_none())
    }

    pub(crate) fn has_counts(&self) -> bool {
        self.rows.iter().any(|row| !row.counts.is_empty())
    }

    /// The counts that lack a mean or a deviation, each with its row.
    pub(super) fn unknown_counts(&self) -> impl Iterator<Item = (&AnalysisRow, &Count)> {
        let all = self.rows.iter().flat_map(|row| row.counts.iter().map(move |count| (row, count)));
        all.filter(|(_, count)| count.mean.is_none() || count.sd.is_none())
    }

    /// Whether the monitor stopped the analysis.
    pub fn was_interrupted(&self) -> bool {
        matches!(self.stop, Some(Stop { cause: Halt::Exceeded(Exceeded::Interrupted), .. }))
    }
}

impl Serialize for Analysis {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;
        fields.serialize_entry("format", FORMAT)?;
        fields.serialize_entry("version", &VERSION)?;
        fields.serialize_entry("time", &self.time)?;
        fields.serialize_entry("until", &self.until)?;
        fields.serialize_entry("complete", &self.is_complete())?;
        if let Some(why) = self.why_incomplete() {
            fields.serialize_entry("stopped", &why.to_string())?;
        }
        fields.serialize_entry("rows", &self.rows)?;
        if let Some(growth) = self.growth() {
            fields.serialize_entry("growth", &growth)?;
        }
        fields.end()
    }
}
