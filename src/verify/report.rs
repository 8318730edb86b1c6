//! What was found for each input, how it is known, and what that adds up to.

use indexmap::IndexMap;
use serde::Serialize;

use super::Method;
use super::demand::Demand;
use super::subject::LeftOut;
use super::{Level, Subject, Trace, VerifyOptions};
use crate::network::{Disturbance, Input, Target};
use crate::simulate::{Run, Verdict};
use crate::support::budget::{Budget, Exceeded};
use crate::support::diagnostic::Error;
use crate::support::wording::wording;

/// One row for each input and method. It prints as a table with a summary, and serialises as
/// `verify --json` does.
#[derive(Clone, Debug)]
pub struct Verification {
    pub(super) claim: Option<String>,
    pub(super) assumes: Option<String>,
    pub(super) ensures: Option<String>,
    pub(super) always: Option<String>,
    pub(super) noise: u64,
    pub(super) crashes: u64,
    /// The counts that were set by hand.
    pub(super) init: IndexMap<String, u64>,
    pub(super) rows: Vec<Row>,
    pub(super) exceeded: Option<Exceeded>,
    /// Why the runs that were to follow a search have no rows.
    pub(super) why_unsampled: Option<String>,
}

/// What a verification or a proof adds up to. A verification speaks of the inputs that were given, and of no others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Outcome {
    /// Proved: every fair run does what is claimed.
    Confirmed,
    /// Proved by [`Subject::prove`], for every input.
    Proved,
    /// Every simulated run ended stable on what is claimed. That is no proof.
    Consistent,
    /// There is no claim, and each input has its finding.
    Reported,
    /// Proved: some fair run does not do what is claimed.
    Refuted,
    /// A limit came first.
    Undecided,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Row {
    pub input: Option<Input>,
    /// What `total` stands for in the claims.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total: Option<u64>,
    pub level: Level,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<Target>,
    pub method: Method,
    pub claimed: Option<bool>,
    pub found: Option<bool>,
    /// Whether `ensures` comes to hold for ever, where that is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ensured: Option<bool>,
    /// Whether `always` holds, where that is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub held: Option<bool>,
    pub evidence: Evidence,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub configurations: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub events: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub runs: Vec<Run>,
    /// For each run, how well all that is claimed is known.
    #[serde(skip)]
    pub verdicts: Vec<Verdict>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<Trace>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Evidence {
    /// Some fair run settles on the other answer or on none, or breaks `ensures` or `always`.
    Counterexample,
    /// Every fair run settles on what was found, and keeps `ensures`.
    EveryRun,
    /// There is no claim, and the fair runs do not all settle on one answer.
    NoAnswer,
    /// The weakest verdict among the Gillespie runs.
    Stable,
    Observed,
    Undecided,
    /// `ensures` or `always` fails now and then, but perhaps only in the middle of a statement.
    HalfSteps,
    Limit,
    /// The search stopped before this input.
    Skipped,
    /// The input is left out, because `assumes` excludes it.
    NotAssumed,
    /// The input is left out, because it starts a network with no molecule.
    Empty,
    /// The input is left out, because crashes could change its answer or leave none of it.
    Fragile,
}

impl Evidence {
    pub fn leaves_open(self) -> bool {
        (Evidence::Observed..=Evidence::Skipped).contains(&self)
    }

    pub fn is_left_out(self) -> bool {
        matches!(self, Evidence::NotAssumed | Evidence::Empty | Evidence::Fragile)
    }
}

impl Row {
    fn new(subject: Subject, input: Option<Input>, method: Method, demand: &Result<Demand, LeftOut>) -> Self {
        let row = Self::skipped(subject, input, method);
        match demand {
            Ok(demand) => Self { total: Some(demand.question.total), claimed: demand.answer, ..row },
            Err(LeftOut::NotAssumed) => Self { evidence: Evidence::NotAssumed, ..row },
            Err(LeftOut::Empty) => Self { evidence: Evidence::Empty, ..row },
            Err(LeftOut::Fragile) => Self { evidence: Evidence::Fragile, ..row },
        }
    }

    fn skipped(subject: Subject, input: Option<Input>, method: Method) -> Self {
        Self {
            input,
            total: None,
            level: subject.level(),
            target: subject.target(),
            method,
            claimed: None,
            found: None,
            ensured: None,
            held: None,
            evidence: Evidence::Skipped,
            configurations: None,
            events: None,
            seed: None,
            runs: Vec::new(),
            verdicts: Vec::new(),
            trace: None,
        }
    }
}

impl Verification {
    /// A row without findings for each input, and what is demanded of each row that is to be judged.
    /// After an interrupt, no row is.
    pub(super) fn blank(
        subject: Subject,
        options: &VerifyOptions,
        method: Method,
        budget: &Budget,
    ) -> Result<(Self, Vec<(usize, Demand)>), Error> {
        let claims = subject.claims(&options.claims())?;
        subject.require_output(&claims)?;
        let (inputs, init) = match subject {
            Subject::Network(network) => {
                let pinned = network.pinned_counts().map(|(name, count)| (name.to_owned(), count));
                (network.inputs_in_effect(&options.inputs)?, pinned.collect())
            }
            _ => (options.inputs.clone(), IndexMap::new()),
        };
        let own_counts = inputs.is_empty().then_some(None);
        let (mut rows, mut demands) = (Vec::new(), Vec::new());
        let mut is_interrupted = false;
        for input in inputs.into_iter().map(Some).chain(own_counts) {
            is_interrupted = is_interrupted || (!rows.is_empty() && budget.check().is_err());
            if is_interrupted {
                rows.push(Row::skipped(subject, input, method));
                continue;
            }
            let demand = subject.demand(&claims, input.as_ref(), options.disturbance())?;
            rows.push(Row::new(subject, input, method, &demand));
            demands.extend(demand.ok().map(|demand| (rows.len() - 1, demand)));
        }
        if is_interrupted {
            demands.clear();
        } else if demands.is_empty() {
            return Err(nothing_to_judge(&rows, &subject.input_names()));
        }
        let [claim, assumes, ensures, always] =
            [claims.decides, claims.assumes, claims.ensures, claims.always]
                .map(|claim| claim.map(|claim| claim.to_string()));
        let Disturbance { noise, crashes } = options.disturbance();
        Ok((
            Self {
                claim,
                assumes,
                ensures,
                always,
                noise,
                crashes,
                init,
                rows,
                exceeded: None,
                why_unsampled: None,
            },
            demands,
        ))
    }

    pub(super) fn is_claimed(&self) -> bool {
        self.claim.is_some() || self.ensures.is_some() || self.always.is_some()
    }

    /// Where there is an exhaustive search, runs can refute but need not settle.
    pub fn outcome(&self) -> Outcome {
        let is_searched = self.rows.iter().any(|row| row.method == Method::Exhaustive);
        let mut deciding = self.rows.iter().filter(|row| (row.method == Method::Exhaustive) == is_searched);
        match () {
            _ if self.rows.iter().any(|row| row.evidence == Evidence::Counterexample) => Outcome::Refuted,
            _ if deciding.any(|row| row.evidence.leaves_open()) => Outcome::Undecided,
            _ if !self.is_claimed() => Outcome::Reported,
            _ if is_searched => Outcome::Confirmed,
            _ => Outcome::Consistent,
        }
    }

    /// The answer found for each row, where there is one.
    pub fn answers(&self) -> Vec<Option<bool>> {
        self.rows.iter().map(|row| row.found).collect()
    }

    /// The trace of each refuted input.
    pub fn traces(&self) -> impl Iterator<Item = &Trace> {
        self.rows.iter().filter_map(|row| row.trace.as_ref())
    }

    /// Adds the rows of another level or method for the same claim.
    pub fn append(&mut self, other: Verification) {
        self.rows.extend(other.rows);
        self.exceeded = self.exceeded.or(other.exceeded);
        self.why_unsampled = self.why_unsampled.take().or(other.why_unsampled);
    }
}

fn nothing_to_judge(rows: &[Row], inputs: &[String]) -> Error {
    let reason = match rows.iter().map(|row| row.evidence).max() {
        Some(Evidence::Fragile) => {
            "crashes could change the claimed answer, or leave no molecule, so each input is left out"
        }
        _ if rows.iter().any(|row| row.evidence == Evidence::NotAssumed) => "no input satisfies `assumes`",
        _ => "the network starts with no molecule, and such an input is left out",
    };
    Error::new(format!("there is nothing to verify: {reason}"))
        .with_hint(wording!["name other inputs, as in ", Input::sample("1..=9", inputs)])
}

impl Serialize for Verification {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Written<'a> {
            claim: &'a Option<String>,
            assumes: &'a Option<String>,
            ensures: &'a Option<String>,
            always: &'a Option<String>,
            noise: u64,
            crashes: u64,
            init: &'a IndexMap<String, u64>,
            outcome: Outcome,
            summary: Vec<String>,
            rows: &'a [Row],
        }
        let Self { claim, assumes, ensures, always, noise, crashes, init, rows, .. } = self;
        let (outcome, summary) = (self.outcome(), self.summary().iter().map(ToString::to_string).collect());
        Written {
            claim,
            assumes,
            ensures,
            always,
            noise: *noise,
            crashes: *crashes,
            init,
            outcome,
            summary,
            rows,
        }
        .serialize(serializer)
    }
}
