//! The predicate that a program or network is said to decide.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;

use super::declarations::{Declarations, TOTAL};
use super::evaluate::{Evaluator, Setback};
use super::expand::Expanded;
use crate::diagnostic::{Error, Warning};
use crate::limits::Limits;
use crate::source::Source;
use crate::syntax::{self, Expression};

/// A condition on `total` and the named inputs, such as `4 <= total && total < 7`.
#[derive(Clone, Debug)]
pub struct Claim {
    declarations: Arc<Declarations>,
    /// `None` for the program's own `decides` line.
    separate: Option<Arc<(Source, Expression)>>,
}

impl Claim {
    /// Parses a claim that belongs to no program.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let nothing =
            Declarations::new(&Source::new("", ""), Vec::new(), &[], Limits::default(), &mut Vec::new());
        Self::parse_beside(text, nothing.into())
    }

    pub(super) fn parse_beside(text: &str, declarations: Arc<Declarations>) -> Result<Self, Error> {
        let source = Source::new("claim", text);
        let expression = syntax::parse_expression(&source)?;
        Ok(Self { declarations, separate: Some((source, expression).into()) })
    }

    pub(super) fn declared(declarations: &Arc<Declarations>) -> Option<Self> {
        declarations.claim().map(|_| Self { declarations: declarations.clone(), separate: None })
    }

    pub(crate) fn holds(&self, total: u64, inputs: &[(String, u64)]) -> Result<bool, Error> {
        self.evaluate(total, inputs).0
    }

    fn evaluate(&self, total: u64, inputs: &[(String, u64)]) -> (Result<bool, Error>, Option<Setback>) {
        let counts = inputs.iter().cloned().chain([(TOTAL.to_owned(), total)]);
        let counts = counts.map(|(name, count)| (name, BigInt::from(count))).collect_vec();
        let (source, expression) = self.text();
        let mut evaluator = Evaluator::new(&self.declarations, source, &counts);
        (evaluator.boolean(expression, &Vec::new()), evaluator.setback)
    }

    fn text(&self) -> (&Source, &Expression) {
        match self.separate.as_deref() {
            Some((source, expression)) => (source, expression),
            None => (&self.declarations.source, self.declarations.claim().expect("checked on construction")),
        }
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (source, Expression { span, .. }) = self.text();
        let without_comments = source.text()[span.start..span.end].lines().map(|line| {
            let line = line.split('#').next().unwrap_or_default();
            line.split("//").next().unwrap_or_default()
        });
        write!(f, "{}", without_comments.flat_map(str::split_whitespace).format(" "))
    }
}

/// Tries the `decides` line on a few inputs, so that its mistakes show before `verify` is run.
pub(super) fn check(
    declarations: &Arc<Declarations>,
    program: &Expanded,
    mistakes: &mut Vec<Error>,
    warnings: &mut Vec<Warning>,
) {
    let Some(claim) = Claim::declared(declarations).filter(|_| !program.procedures.is_empty()) else {
        return;
    };
    let mut undefined = None;
    for trial in [1, 2, 97] {
        let names = program.inputs.iter().map(|&input| program.registers[input].clone());
        let inputs = names.zip((1..).map(|place| place * trial)).collect_vec();
        match claim.evaluate(inputs.iter().map(|(_, count)| count).sum::<u64>().max(trial), &inputs) {
            (Ok(_), _) => return,
            (Err(error), Some(Setback::Undefined)) => undefined = Some(error),
            // The network does not depend on the claim, so a family may outgrow it.
            (Err(error), Some(Setback::Outgrown)) => {
                return warnings
                    .push(error.with_note("so the `decides` line cannot be verified").into_warning());
            }
            (Err(error), _) => return mistakes.push(error),
        }
    }
    mistakes.extend(undefined);
}
