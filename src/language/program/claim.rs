//! Folds a program's parameters and functions into its claims.

use std::sync::Arc;

use super::Program;
use super::declarations::Declarations;
use super::evaluate::{Counts, Evaluator, Setback};
use crate::language::claim::{
    Claim, ClaimKind, Claims, Place, Question, Term, Valuation, Variable, with_mended_text,
};
use crate::language::syntax::{self, Expression};
use crate::support::{Error, Source};

/// A claim as it is written, with the declarations that it may use.
struct Written {
    declarations: Arc<Declarations>,
    source: Source,
    expression: Arc<Expression>,
}

/// Parses a claim that is not one of the program's own lines.
pub fn parse_beside(text: &str, declarations: &Arc<Declarations>) -> Result<Claim, Error> {
    let source = Source::new("claim", text);
    let mend = |mistake| with_mended_text(mistake, &Place::new(&source, source.whole()));
    let expression = syntax::parse_expression(&source, source.whole()).map_err(mend)?.into();
    Ok(Written { declarations: declarations.clone(), source, expression }.into_claim(Written::fold))
}

impl Program {
    /// Each claim is tried out, so that its mistakes show before `verify` is run.
    pub(super) fn add_declared_claims(&mut self, mistakes: &mut Vec<Error>) {
        if self.procedures.is_empty() {
            return;
        }
        let inputs = self.input_names();
        for (kind, written) in lines_of(&self.declarations) {
            match written.try_out(kind, &inputs) {
                Ok(()) => *self.claims.slot(kind) = Some(written.into_claim(Written::fold)),
                // The network does not depend on the claim, so a family may outgrow it.
                Err((error, Some(Setback::Outgrown))) => {
                    let note = format!("so the `{}` line cannot be verified", kind.keyword());
                    self.warnings.push(error.clone().with_note(note).into_warning());
                    *self.claims.slot(kind) = Some(written.into_claim(|_| Err(error)));
                }
                Err((error, _)) => mistakes.push(error),
            }
        }
        if mistakes.is_empty() {
            // The linter has checked the names in brackets.
            mistakes.extend(self.claims.check_names(&inputs, |_| Ok(())).err());
        }
        self.warnings.extend(self.claims.warnings());
    }
}

/// The claims of a predicate, which has no use for one that cannot be folded.
pub fn folded(declarations: &Arc<Declarations>) -> Result<Claims, Error> {
    let mut claims = Claims::default();
    for (kind, written) in lines_of(declarations) {
        let term = written.fold()?;
        *claims.slot(kind) = Some(written.into_claim(|_| Ok(term)));
    }
    Ok(claims)
}

fn lines_of(declarations: &Arc<Declarations>) -> impl Iterator<Item = (ClaimKind, Written)> {
    ClaimKind::ALL.into_iter().filter_map(|kind| {
        let (source, expression) = (declarations.source.clone(), declarations.claim(kind)?.clone());
        Some((kind, Written { declarations: declarations.clone(), source, expression }))
    })
}

impl Written {
    fn into_claim(self, fold: impl FnOnce(&Self) -> Result<Term, Error>) -> Claim {
        let (place, limits) = (Place::new(&self.source, self.expression.span), self.declarations.limits);
        let folded = fold(&self);
        let test = Arc::new(move |counts: Valuation| self.evaluate(counts).map_err(|(error, _)| error));
        Claim::folded_or(&place, folded, test, limits)
    }

    fn fold(&self) -> Result<Term, Error> {
        let mut evaluator = Evaluator::new(&self.declarations, &self.source, Some(Counts::Open));
        let term = evaluator.term(&self.expression)?;
        term.require_condition()?;
        Ok(term)
    }

    fn evaluate(&self, counts: Valuation) -> Result<bool, (Error, Option<Setback>)> {
        let mut evaluator = Evaluator::new(&self.declarations, &self.source, Some(Counts::Given(counts)));
        evaluator.boolean(&self.expression).map_err(|error| (error, evaluator.setback))
    }

    /// A claim may be undefined for some inputs, so it passes if one of a few has a value.
    fn try_out(&self, kind: ClaimKind, inputs: &[String]) -> Result<(), (Error, Option<Setback>)> {
        let mut outcome = Ok(());
        for trial in [1, 2, 97] {
            let named: Vec<(String, u64)> =
                inputs.iter().cloned().zip((1..).map(|place| place * trial)).collect();
            let total = named.iter().map(|(_, count)| count).sum::<u64>().max(trial);
            let question = Question { total, named };
            let counts = |variable: &Variable| match variable {
                Variable::Count(_) if kind.reads_counts() => Ok(trial.into()),
                _ => question.value_of(variable),
            };
            outcome = self.evaluate(&counts).map(drop);
            if !matches!(outcome, Err((_, Some(Setback::Undefined)))) {
                break;
            }
        }
        outcome
    }
}
