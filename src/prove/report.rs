//! The result of a proof, as text and as JSON.

use std::fmt::{self, Write};

use itertools::Itertools;
use num_bigint::BigInt;
use serde::Serialize;
use serde_json::value::RawValue;

use super::inputs::{as_counts, input_of};
use crate::claim::Claims;
use crate::diagnostic::one_line;
use crate::network::Input;
use crate::verify::{Outcome, Subject, Trace};
use crate::wording::{Wording, wording};

/// What is known for every input. It prints as a summary, and serialises as `prove --json` does.
#[derive(Clone, Debug)]
pub struct Proof {
    subject: &'static str,
    claims: Claims,
    input_names: Vec<String>,
    pub(super) verdict: Verdict,
    pub(super) decides: Option<String>,
    pub(super) unsettled: Option<String>,
    pub(super) certificate: Option<String>,
}

#[derive(Clone, Debug)]
pub enum Verdict {
    Proved,
    Reported,
    /// There are no counts for a network without inputs.
    Refuted {
        counts: Vec<BigInt>,
        trace: Option<Box<Trace>>,
    },
    /// With the step that failed.
    Undecided(Wording),
}

impl Proof {
    pub(super) fn blank(subject: Subject, claims: &Claims) -> Self {
        let (subject, input_names) = match subject {
            Subject::Program(program) | Subject::Machine(program) => ("program", program.input_names()),
            Subject::Network(network) => ("network", network.input_names()),
        };
        let verdict = Verdict::Undecided(Wording::default());
        Self {
            subject,
            claims: claims.clone(),
            input_names,
            verdict,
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
        Some(input_of(&self.input_names, &as_counts(self.refuting_counts()?)?))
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

    /// For a network that is proved, an SMT-LIB script in which each `check-sat` answers `unsat`.
    pub fn certificate(&self) -> Option<&str> {
        self.certificate.as_deref()
    }

    fn refuting_counts(&self) -> Option<&[BigInt]> {
        match &self.verdict {
            Verdict::Refuted { counts, .. } if !counts.is_empty() => Some(counts),
            _ => None,
        }
    }

    /// The verdict in a sentence.
    pub fn summary(&self) -> Wording {
        let subject = self.subject;
        let exception = if subject == "network" { " with a molecule" } else { "" };
        let inputs = format!(
            "every input{exception}{}",
            if self.claims.assumes.is_some() { " that is assumed" } else { "" }
        );
        let sentence = match &self.verdict {
            Verdict::Proved => {
                let deeds = [
                    (&self.claims.decides, "gives the claimed answer"),
                    (&self.claims.ensures, "comes to keep `ensures`"),
                ];
                let deeds =
                    deeds.iter().filter(|(claim, _)| claim.is_some()).map(|(_, deed)| deed).join(" and ");
                format!("Proved: for {inputs}, every fair run of the {subject} {deeds}.")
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
                let named = self
                    .input_names
                    .iter()
                    .zip(counts)
                    .map(|(name, count)| format!("{name}={count}"))
                    .join(",");
                let input = match &counts[..] {
                    [] => "its own counts".to_owned(),
                    [total] if named.is_empty() => format!("input {total}"),
                    _ => format!("input {named}"),
                };
                let least = if subject == "program" { ", and for no smaller one" } else { "" };
                format!("Refuted: the {subject} breaks the claim for {input}{least}.")
            }
            Verdict::Undecided(reason) => return wording!["Undecided: ", reason.clone(), "."],
        };
        sentence.into()
    }

    /// A count may have any length.
    fn input_as_json(&self) -> Option<Box<RawValue>> {
        let counts = self.refuting_counts()?;
        let entry = |(name, count)| format!("{}: {count}", serde_json::Value::from(name));
        let entries = self.input_names.iter().map(String::as_str).zip(counts).map(entry).join(", ");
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
        let Claims { decides, assumes, ensures, .. } = &self.claims;
        for (keyword, claim) in [("claim", decides), ("assumes", assumes), ("ensures", ensures)] {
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
            level: &'a str,
            outcome: Outcome,
            summary: String,
            input: Option<Box<RawValue>>,
            decides: Option<&'a str>,
            unsettled: Option<&'a str>,
            trace: Option<&'a Trace>,
        }
        let Claims { decides, assumes, ensures, .. } = &self.claims;
        let [claim, assumes, ensures] =
            [decides, assumes, ensures].map(|claim| claim.as_ref().map(ToString::to_string));
        let written = Written {
            claim,
            assumes,
            ensures,
            level: self.subject,
            outcome: self.outcome(),
            summary: self.summary().to_string(),
            input: self.input_as_json(),
            decides: self.decides(),
            unsettled: self.unsettled(),
            trace: self.trace(),
        };
        written.serialize(serializer)
    }
}
