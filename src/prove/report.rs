//! The result of a proof, as text and as JSON.

use std::fmt::{self, Write};

use itertools::Itertools;
use num_bigint::BigInt;
use serde::Serialize;
use serde_json::value::RawValue;

use super::inputs::{Cases, as_counts};
use super::options::ProveOptions;
use crate::language::claim::Claims;
use crate::language::program::Predicate;
use crate::network::Input;
use crate::support::diagnostic::{counted, one_line};
use crate::support::wording::{Setting, Wording, wording};
use crate::verify::{Outcome, Subject, Trace};

/// What is known for every input. It prints as a summary, and serialises as `prove --json` does.
#[derive(Clone, Debug)]
pub struct Proof {
    subject: &'static str,
    claims: Claims,
    crashes: u64,
    pub(super) cases: Cases,
    pub(super) method: Option<Method>,
    /// Why the solver could not begin, if it was asked to.
    pub(crate) solver_fault: Option<String>,
    /// Whether the method that needs a solver could apply.
    pub(crate) solver_may_help: bool,
    pub(super) verdict: Verdict,
    /// Whether a claim on how the runs end is proved, but no bound on the counts is known.
    pub(super) may_grow: bool,
    pub(super) decides: Option<String>,
    pub(super) unsettled: Option<String>,
    pub(super) certificate: Option<String>,
}

/// `docs/prover.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Search,
    Counters,
    Election,
    Constraints,
    Pooling,
    Parts,
}

#[derive(Clone, Debug)]
pub enum Verdict {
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

impl Proof {
    pub(super) fn blank(subject: Subject, claims: &Claims, noise: Option<u64>, crashes: u64) -> Self {
        let (subject, cases) = match subject {
            Subject::Program(program) | Subject::Machine(program) => {
                ("program", Cases::of_program(program.input_names()))
            }
            Subject::Network(network) => {
                ("network", Cases { names: network.input_names(), inputs: network.inputs.len(), noise })
            }
        };
        Self::without_verdict(subject, cases, claims, crashes)
    }

    /// For a predicate whose network was not made within the time limit.
    pub(crate) fn out_of_time(predicate: &Predicate, options: &ProveOptions) -> Self {
        let noise = (!options.any_noise).then_some(options.noise);
        let cases = Cases { noise, ..Cases::of_program(predicate.input_names.clone()) };
        let claims = options.claims.or(predicate.claims());
        let verdict = Verdict::Undecided(options.time_is_up());
        Self { verdict, ..Self::without_verdict("network", cases, &claims, options.crashes) }
    }

    fn without_verdict(subject: &'static str, cases: Cases, claims: &Claims, crashes: u64) -> Self {
        Self {
            subject,
            claims: claims.clone(),
            crashes,
            cases,
            method: None,
            solver_fault: None,
            solver_may_help: false,
            verdict: Verdict::Undecided(Wording::default()),
            may_grow: false,
            decides: None,
            unsettled: None,
            certificate: None,
        }
    }

    /// `Proved`, `Refuted`, `Undecided`, or with nothing claimed, `Reported`.
    pub fn outcome(&self) -> Outcome {
        match self.verdict {
            Verdict::Proved => Outcome::Proved,
            Verdict::Reported => Outcome::Reported,
            Verdict::Refuted { .. } => Outcome::Refuted,
            Verdict::Undecided(_) => Outcome::Undecided,
        }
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
        let method = self.method.filter(|_| self.outcome() != Outcome::Undecided)?;
        Some(match method {
            Method::Search => "search",
            Method::Counters => "counters",
            Method::Election => "election",
            Method::Constraints => "constraints",
            Method::Pooling => "pooling",
            Method::Parts => "parts",
        })
    }

    /// A run that refutes, if one was short enough to write down.
    pub fn trace(&self) -> Option<&Trace> {
        if let Verdict::Refuted { trace, .. } = &self.verdict { trace.as_deref() } else { None }
    }

    /// For a program, the inputs on which every fair run settles on true, as the text of a claim.
    pub fn decides(&self) -> Option<&str> {
        self.decides.as_deref()
    }

    /// For a program, the inputs on which the fair runs do not all settle on one output.
    pub fn unsettled(&self) -> Option<&str> {
        self.unsettled.as_deref()
    }

    /// For a network that is proved by constraints, an SMT-LIB script in which each `check-sat` answers `unsat`.
    pub fn certificate(&self) -> Option<&str> {
        self.certificate.as_deref()
    }

    fn refuting_counts(&self) -> Option<&[BigInt]> {
        match &self.verdict {
            Verdict::Refuted { counts, .. } => Some(counts),
            _ => None,
        }
    }

    /// The verdict in a sentence.
    pub fn summary(&self) -> Wording {
        let subject = self.subject;
        let exception = if subject == "network" { " with a molecule" } else { "" };
        let assumed = if self.claims.assumes.is_some() { " that is assumed" } else { "" };
        let inputs = match self.crashes {
            0 => format!("every input{exception}{assumed}"),
            _ => format!("every input{assumed} that is judged under crashes"),
        };
        let sentence = match &self.verdict {
            Verdict::Proved => {
                let deeds = [
                    (&self.claims.decides, "gives the claimed answer"),
                    (&self.claims.ensures, "comes to keep `ensures`"),
                    (&self.claims.always, "never breaks `always`"),
                ];
                let deeds =
                    deeds.iter().filter(|(claim, _)| claim.is_some()).map(|(_, deed)| deed).join(" and ");
                let caveat = match self.may_grow {
                    true => {
                        ", but the counts are not shown to be bounded, so the fair runs need not be the likely ones"
                    }
                    false => "",
                };
                format!(
                    "Proved: for {inputs}, every fair run of the {subject} {deeds}{}{caveat}.",
                    self.despite()
                )
            }
            Verdict::Reported if self.unsettled() == Some("false") => {
                "For every input, every fair run of the program settles on that answer.".to_owned()
            }
            Verdict::Reported if self.unsettled() == Some("true") => {
                "There is no input on which all fair runs of the program settle on one answer.".to_owned()
            }
            Verdict::Reported => {
                "For every other input, every fair run of the program settles on that answer.".to_owned()
            }
            Verdict::Refuted { counts, .. } => {
                let input = self.cases.show(counts);
                let least = if subject == "program" { ", and for no smaller one" } else { "" };
                let by_crashes = if self.crashes > 0 { ", when molecules may crash" } else { "" };
                format!("Refuted: the {subject} breaks the claim for {input}{least}{by_crashes}.")
            }
            Verdict::Undecided(reason) => {
                return wording!["Undecided: ", reason.clone(), ". ", self.next_steps()];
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

    fn next_steps(&self) -> Wording {
        let by_verify = "To check single inputs, use `verify`.";
        match self.subject {
            "network" => wording![
                by_verify,
                " If ",
                Setting::Assume,
                " bounds each input, all that are left are searched."
            ],
            _ => by_verify.into(),
        }
    }

    /// A count may have any length.
    fn input_as_json(&self) -> Option<Box<RawValue>> {
        let counts = self.refuting_counts().filter(|_| self.cases.inputs > 0)?;
        let entry = |(name, count)| format!("{}: {count}", serde_json::Value::from(name));
        let entries = self.cases.names.iter().map(String::as_str).zip(counts).map(entry).join(", ");
        RawValue::from_string(if entries.is_empty() {
            counts[0].to_string()
        } else {
            format!("{{{entries}}}")
        })
        .ok()
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.wording().fmt(f)
    }
}

impl Proof {
    /// The claims, the trace and the summary that it prints as.
    pub fn wording(&self) -> Wording {
        Wording::written(|text| self.write_all(text))
    }

    fn write_all(&self, f: &mut Wording) -> fmt::Result {
        let Claims { decides, assumes, ensures, always } = &self.claims;
        for (keyword, claim) in
            [("claim", decides), ("assumes", assumes), ("ensures", ensures), ("always", always)]
        {
            claim.iter().try_for_each(|claim| writeln!(f, "{keyword}: {}", one_line(&claim.to_string())))?;
        }
        match self.unsettled() {
            Some("true") if matches!(self.verdict, Verdict::Reported) => {}
            Some("true") => writeln!(f, "does not settle on: any input")?,
            unsettled => {
                self.decides.iter().try_for_each(|predicate| writeln!(f, "decides: {predicate}"))?;
                if let Some(inputs) = unsettled.filter(|&inputs| inputs != "false") {
                    writeln!(f, "does not settle on: {inputs}")?;
                }
            }
        }
        self.trace().iter().for_each(|trace| *f += wording!["\n", trace.wording(), "\n"]);
        *f += self.summary();
        writeln!(f)
    }
}

impl Serialize for Proof {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Written<'a> {
            claim: Option<String>,
            assumes: Option<String>,
            ensures: Option<String>,
            always: Option<String>,
            noise: serde_json::Value,
            crashes: u64,
            level: &'a str,
            method: Option<&'a str>,
            outcome: Outcome,
            summary: String,
            input: Option<Box<RawValue>>,
            strays: Option<u64>,
            decides: Option<&'a str>,
            unsettled: Option<&'a str>,
            trace: Option<&'a Trace>,
        }
        let Claims { decides, assumes, ensures, always } = &self.claims;
        let [claim, assumes, ensures, always] =
            [decides, assumes, ensures, always].map(|claim| claim.as_ref().map(ToString::to_string));
        let written = Written {
            claim,
            assumes,
            ensures,
            always,
            noise: self.cases.noise.map_or("any".into(), Into::into),
            crashes: self.crashes,
            level: self.subject,
            method: self.method(),
            outcome: self.outcome(),
            summary: self.summary().to_string(),
            input: self.input_as_json(),
            strays: self.strays(),
            decides: self.decides(),
            unsettled: self.unsettled(),
            trace: self.trace(),
        };
        written.serialize(serializer)
    }
}
