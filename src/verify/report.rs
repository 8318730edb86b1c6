//! What was found for each input, how it is known, and what that adds up to.

use indexmap::IndexMap;
use serde::Serialize;
use serde::ser::SerializeMap;

use super::demand::Demand;
use super::{Level, Method, Subject, Trace, VerifyOptions};
use crate::language::claim::Claim;
use crate::network::{Input, Target};
use crate::simulate::{Run, Verdict};
use crate::support::{Budget, Error, Exceeded, wording};

/// One row for each input and method. A verification prints as a table with a summary, and serialises
/// as `verify --json` does.
#[derive(Clone, Debug, Default)]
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
    /// Proved by [`Model::prove`](crate::Model::prove), for every input.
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
    /// Without any row.
    pub(super) fn new(subject: Subject, options: &VerifyOptions) -> Result<Self, Error> {
        let claims = subject.claims(&options.claims)?;
        let mut init = IndexMap::new();
        if let Subject::Network(network) = subject {
            init.extend(network.pinned_counts().map(|(name, count)| (name.to_owned(), count)));
        }
        let text = |claim: Option<Claim>| claim.map(|claim| claim.to_string());
        Ok(Self {
            claim: text(claims.decides),
            assumes: text(claims.assumes),
            ensures: text(claims.ensures),
            always: text(claims.always),
            noise: options.disturbance.noise,
            crashes: options.disturbance.crashes,
            init,
            ..Self::default()
        })
    }

    /// Adds a row without findings for each input. Gives the position of each row that is to be judged,
    /// with what is demanded of it. After an interrupt, no row is. Fails if every input is left out.
    pub(super) fn add_rows<'a>(
        &mut self,
        subject: Subject<'a>,
        options: &VerifyOptions,
        method: Method,
        budget: &Budget,
    ) -> Result<Vec<(usize, Demand<'a>)>, Error> {
        let claims = subject.claims(&options.claims)?;
        subject.require_output(&claims)?;
        let inputs = match subject {
            Subject::Network(network) => network.inputs_in_effect(&options.inputs)?,
            _ => options.inputs.clone(),
        };
        let (first, own_counts) = (self.rows.len(), inputs.is_empty().then_some(None));
        let inputs = inputs.into_iter().map(Some).chain(own_counts);
        self.rows.extend(inputs.map(|input| Row::skipped(subject, input, method)));
        let mut demands = Vec::new();
        for (position, row) in self.rows.iter_mut().enumerate().skip(first) {
            if position > first && budget.check().is_err() {
                return Ok(Vec::new());
            }
            match subject.demand(&claims, row.input.as_ref(), options.disturbance)? {
                Ok(demand) => {
                    (row.total, row.claimed) = (Some(demand.question.total), demand.answer);
                    demands.push((position, demand));
                }
                Err(left_out) => row.evidence = left_out,
            }
        }
        if demands.is_empty() {
            return Err(nothing_to_judge(&self.rows[first..], &subject.input_names()));
        }
        Ok(demands)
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
        let summary: Vec<String> = self.summary().iter().map(ToString::to_string).collect();
        let mut fields = serializer.serialize_map(None)?;
        fields.serialize_entry("claim", &self.claim)?;
        fields.serialize_entry("assumes", &self.assumes)?;
        fields.serialize_entry("ensures", &self.ensures)?;
        fields.serialize_entry("always", &self.always)?;
        fields.serialize_entry("noise", &self.noise)?;
        fields.serialize_entry("crashes", &self.crashes)?;
        fields.serialize_entry("init", &self.init)?;
        fields.serialize_entry("outcome", &self.outcome())?;
        fields.serialize_entry("summary", &summary)?;
        fields.serialize_entry("rows", &self.rows)?;
        fields.end()
    }
}
