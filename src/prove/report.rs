//! The result of a proof, as text and as JSON.

use std::fmt::{self, Write};

use itertools::Itertools;
use num_bigint::BigInt;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::counters::Technique;
use super::inputs::{Cases, as_counts};
use super::network::SolverKind;
use crate::language::claim::Claims;
use crate::network::Input;
use crate::support::{Exceeded, Halt, Setting, Wording, counted, one_line, wording};
use crate::verify::{Level, Outcome, Trace};

/// What is known for every input. It prints as a summary, and serialises as `prove --json` does.
#[derive(Clone, Debug)]
pub struct Proof {
    pub(super) level: Level,
    pub(super) claims: Claims,
    pub(super) crashes: u64,
    pub(super) cases: Cases,
    pub(super) settlement: Settlement,
    pub(super) attempts: Vec<Attempt>,
    /// The command of the outside solver.
    pub(super) outside_solver: Option<String>,
    pub(super) lacks_solver: bool,
}

/// What a method has found out.
#[derive(Clone, Debug)]
pub struct Settlement {
    /// Has no meaning while the conclusion is undecided.
    pub method: ProofMethod,
    pub conclusion: Conclusion,
    /// What found the sets of a counter system, if the conclusion rests on any.
    pub technique: Option<Technique>,
    /// The solver whose `unsat` the conclusion rests on.
    pub solver: Option<SolverKind>,
    pub certificate: Option<String>,
    /// Whether a claim on how the runs end is proved, but no bound on the counts is known.
    pub may_grow: bool,
    pub description: Description,
}

/// `docs/prover.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ProofMethod {
    Search,
    Counters,
    Election,
    Constraints,
    Pooling,
    Parts,
}

#[derive(Clone, Debug)]
pub enum Conclusion {
    Proved,
    Reported,
    /// The counts are as in [`Cases`].
    Refuted {
        counts: Vec<BigInt>,
        trace: Option<Box<Trace>>,
    },
    /// With the step that failed.
    Undecided(Wording),
}

/// The inputs on which a program settles on true, and those on which it does not settle, if they are written down.
#[derive(Clone, Debug, Default)]
pub struct Description {
    pub decides: Option<InputSet>,
    pub unsettled: Option<InputSet>,
}

#[derive(Clone, Debug)]
pub enum InputSet {
    Empty,
    Full,
    /// By the text of a claim.
    Written(String),
}

/// One try of one method.
#[derive(Clone, Debug)]
pub struct Attempt {
    pub method: ProofMethod,
    pub solver: Option<SolverKind>,
    pub ending: Ending,
}

#[derive(Clone, Debug)]
pub enum Ending {
    Answered(Outcome),
    /// The subject is not of the method's kind, or a search has found nothing.
    NoAnswer,
    /// Another method was faster.
    CalledOff,
    Halted(Halt),
}

impl Settlement {
    pub fn by(method: ProofMethod, conclusion: Conclusion) -> Self {
        let (technique, solver, certificate, may_grow, description) = Default::default();
        Self { method, conclusion, technique, solver, certificate, may_grow, description }
    }

    pub fn is_proof(&self) -> bool {
        matches!(self.conclusion, Conclusion::Proved)
    }
}

impl ProofMethod {
    pub fn name(self) -> &'static str {
        match self {
            Self::Search => "search",
            Self::Counters => "counters",
            Self::Election => "election",
            Self::Constraints => "constraints",
            Self::Pooling => "pooling",
            Self::Parts => "parts",
        }
    }
}

impl Conclusion {
    pub fn outcome(&self) -> Outcome {
        match self {
            Self::Proved => Outcome::Proved,
            Self::Reported => Outcome::Reported,
            Self::Refuted { .. } => Outcome::Refuted,
            Self::Undecided(_) => Outcome::Undecided,
        }
    }
}

impl InputSet {
    fn text(&self) -> &str {
        match self {
            Self::Empty => "false",
            Self::Full => "true",
            Self::Written(text) => text,
        }
    }
}

impl Proof {
    pub(super) fn blank(level: Level, cases: Cases, claims: Claims, crashes: u64) -> Self {
        let settlement = Settlement::by(ProofMethod::Search, Conclusion::Undecided(Wording::default()));
        let (attempts, outside_solver, lacks_solver) = Default::default();
        Self { level, claims, crashes, cases, settlement, attempts, outside_solver, lacks_solver }
    }

    /// `Proved`, `Refuted`, `Undecided`, or with nothing claimed, `Reported`.
    pub fn outcome(&self) -> Outcome {
        self.settlement.conclusion.outcome()
    }

    /// An input that refutes, unless it is too large for an [`Input`]. For a program it is the least.
    pub fn input(&self) -> Option<Input> {
        self.cases.split(&as_counts(self.refuting_counts()?)?).0
    }

    /// The stray molecules that refute, together with [`Proof::input`].
    pub fn strays(&self) -> Option<u64> {
        self.cases.strays_in(self.refuting_counts()?).try_into().ok()
    }

    /// What settled the claim: `search`, `counters`, `election`, `pooling`, `parts` or `constraints`.
    pub fn method(&self) -> Option<&'static str> {
        self.settled_by().map(ProofMethod::name)
    }

    pub(crate) fn settled_by(&self) -> Option<ProofMethod> {
        (self.outcome() != Outcome::Undecided).then_some(self.settlement.method)
    }

    /// Whether no outside solver could be started, though one might have found an answer or a certificate that is missing.
    pub fn lacks_solver(&self) -> bool {
        self.lacks_solver
    }

    /// A run that refutes, if one was short enough to write down.
    pub fn trace(&self) -> Option<&Trace> {
        if let Conclusion::Refuted { trace, .. } = &self.settlement.conclusion {
            trace.as_deref()
        } else {
            None
        }
    }

    /// For a program, the inputs on which every fair run settles on true, as the text of a claim.
    pub fn decides(&self) -> Option<&str> {
        self.settlement.description.decides.as_ref().map(InputSet::text)
    }

    /// For a program, the inputs on which the fair runs do not all settle on one output.
    pub fn unsettled(&self) -> Option<&str> {
        self.settlement.description.unsettled.as_ref().map(InputSet::text)
    }

    /// For a network that is proved by constraints, an SMT-LIB script in which each `check-sat` answers `unsat`.
    pub fn certificate(&self) -> Option<&str> {
        self.settlement.certificate.as_deref()
    }

    fn refuting_counts(&self) -> Option<&[BigInt]> {
        match &self.settlement.conclusion {
            Conclusion::Refuted { counts, .. } => Some(counts),
            _ => None,
        }
    }

    /// The verdict in a sentence.
    pub fn summary(&self) -> Wording {
        let is_network = self.level == Level::Network;
        let (subject, exception) = if is_network { ("network", " with a molecule") } else { ("program", "") };
        let assumed = if self.claims.assumes.is_some() { " that is assumed" } else { "" };
        let inputs = match self.crashes {
            0 => format!("every input{exception}{assumed}"),
            _ => format!("every input{assumed} that is judged under crashes"),
        };
        let sentence = match &self.settlement.conclusion {
            Conclusion::Proved => {
                let deeds = [
                    (&self.claims.decides, "gives the claimed answer"),
                    (&self.claims.ensures, "comes to keep `ensures`"),
                    (&self.claims.always, "never breaks `always`"),
                ];
                let deeds =
                    deeds.iter().filter(|(claim, _)| claim.is_some()).map(|(_, deed)| deed).join(" and ");
                let despite = self.despite();
                let caveat = match self.settlement.may_grow {
                    true => {
                        ", but the counts are not shown to be bounded, so the fair runs need not be the likely ones"
                    }
                    false => "",
                };
                format!("Proved: for {inputs}, every fair run of the {subject} {deeds}{despite}{caveat}.")
            }
            Conclusion::Reported => {
                let sentence = match self.settlement.description.unsettled {
                    Some(InputSet::Empty) => {
                        "For every input, every fair run of the program settles on that answer."
                    }
                    Some(InputSet::Full) => {
                        "There is no input on which all fair runs of the program settle on one answer."
                    }
                    _ => "For every other input, every fair run of the program settles on that answer.",
                };
                sentence.to_owned()
            }
            Conclusion::Refuted { counts, .. } => {
                let input = self.cases.show(counts);
                let least = if is_network { "" } else { ", and for no smaller one" };
                let by_crashes = if self.crashes > 0 { ", when molecules may crash" } else { "" };
                format!("Refuted: the {subject} breaks the claim for {input}{least}{by_crashes}.")
            }
            Conclusion::Undecided(reason) => {
                let mut text =
                    wording!["Undecided: ", reason.clone(), ". To check single inputs, use `verify`."];
                if is_network {
                    text += wording![
                        " If ",
                        Setting::Assume,
                        " bounds each input, all that are left are searched."
                    ];
                }
                return text;
            }
        };
        sentence.into()
    }

    fn despite(&self) -> String {
        let strays = match self.cases.noise {
            Some(0) => None,
            Some(noise) => Some(format!("any {}", counted(noise, "stray molecule"))),
            None => Some("any number of stray molecules".to_owned()),
        };
        let crashes =
            (self.crashes > 0).then(|| format!("up to {} crashing", counted(self.crashes, "molecule")));
        let both = strays.into_iter().chain(crashes).join(" and ");
        if both.is_empty() { both } else { format!(", with {both}") }
    }

    /// A count may have any length.
    fn input_as_json(&self) -> Option<Box<RawValue>> {
        let counts = self.refuting_counts().filter(|_| self.cases.inputs > 0)?;
        let entry = |(name, count)| format!("{}: {count}", Value::from(name));
        let entries = self.cases.names.iter().map(String::as_str).zip(counts).map(entry).join(", ");
        let text = if entries.is_empty() { counts[0].to_string() } else { format!("{{{entries}}}") };
        RawValue::from_string(text).ok()
    }

    fn solver_name(&self, solver: Option<SolverKind>) -> Option<&str> {
        match solver? {
            SolverKind::BuiltIn => Some("built-in"),
            SolverKind::Outside => self.outside_solver.as_deref(),
        }
    }

    fn attempt_as_json(&self, Attempt { method, solver, ending }: &Attempt) -> Value {
        let ended = match ending {
            Ending::Answered(outcome) => json!(outcome),
            Ending::NoAnswer => json!("no_answer"),
            Ending::CalledOff => json!("called_off"),
            Ending::Halted(Halt::Exceeded(Exceeded::Time)) => json!("out_of_time"),
            Ending::Halted(Halt::Exceeded(Exceeded::Memory)) => json!("out_of_memory"),
            Ending::Halted(Halt::Exceeded(Exceeded::Interrupted)) => json!("interrupted"),
            Ending::Halted(_) => json!("gave_up"),
        };
        let reason = if let Ending::Halted(Halt::GaveUp(reason)) = ending { Some(reason) } else { None };
        json!({"method": method.name(), "solver": self.solver_name(*solver), "ended": ended, "reason": reason})
    }

    /// The claims, the trace and the summary that it prints as.
    pub fn wording(&self) -> Wording {
        Wording::written(|text| self.write_all(text))
    }

    /// Each claim, with the word for it in the text and in JSON.
    fn named_claims(&self) -> [(&str, Option<String>); 4] {
        let Claims { decides, assumes, ensures, always } = &self.claims;
        let named = [("claim", decides), ("assumes", assumes), ("ensures", ensures), ("always", always)];
        named.map(|(word, claim)| (word, claim.as_ref().map(ToString::to_string)))
    }

    fn write_all(&self, f: &mut Wording) -> fmt::Result {
        for (word, claim) in self.named_claims() {
            claim.iter().try_for_each(|claim| writeln!(f, "{word}: {}", one_line(claim)))?;
        }
        match &self.settlement.description.unsettled {
            Some(InputSet::Full) if self.outcome() == Outcome::Reported => {}
            Some(InputSet::Full) => writeln!(f, "does not settle on: any input")?,
            unsettled => {
                self.decides().iter().try_for_each(|predicate| writeln!(f, "decides: {predicate}"))?;
                if let Some(InputSet::Written(inputs)) = unsettled {
                    writeln!(f, "does not settle on: {inputs}")?;
                }
            }
        }
        self.trace().iter().for_each(|trace| *f += wording!["\n", trace.wording(), "\n"]);
        *f += self.summary();
        writeln!(f)
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.wording().fmt(f)
    }
}

impl Serialize for Proof {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;
        for (word, claim) in self.named_claims() {
            fields.serialize_entry(word, &claim)?;
        }
        fields.serialize_entry("noise", &self.cases.noise.map_or(json!("any"), Value::from))?;
        fields.serialize_entry("crashes", &self.crashes)?;
        fields.serialize_entry("level", &self.level)?;
        fields.serialize_entry("method", &self.method())?;
        fields.serialize_entry("technique", &self.settled_by().and(self.settlement.technique))?;
        fields.serialize_entry("solver", &self.solver_name(self.settled_by().and(self.settlement.solver)))?;
        fields.serialize_entry("outcome", &self.outcome())?;
        fields.serialize_entry("summary", &self.summary().to_string())?;
        fields.serialize_entry("input", &self.input_as_json())?;
        fields.serialize_entry("strays", &self.strays())?;
        fields.serialize_entry("decides", &self.decides())?;
        fields.serialize_entry("unsettled", &self.unsettled())?;
        let attempts = self.attempts.iter().map(|attempt| self.attempt_as_json(attempt));
        fields.serialize_entry("attempts", &attempts.collect_vec())?;
        fields.serialize_entry("trace", &self.trace())?;
        fields.end()
    }
}
