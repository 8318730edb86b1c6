//! Folds a program's parameters and functions into its claims.

use std::sync::Arc;

use super::declarations::Declarations;
use super::evaluate::{Counts, Evaluator, Setback};
use super::expand::Expanded;
use crate::language::claim::{
    Claim, ClaimKind, Claims, Opaque, Place, Question, Term, Valuation, Variable, with_mended_text,
};
use crate::language::syntax::{self, Expression};
use crate::support::diagnostic::{Error, Warning};
use crate::support::source::Source;

/// A claim as it is written, with the declarations that it may use.
#[derive(Debug)]
struct Written {
    declarations: Arc<Declarations>,
    origin: Origin,
}

#[derive(Debug)]
enum Origin {
    Line(ClaimKind),
    Separate(Source, Expression),
}

#[derive(Debug)]
struct Unfolded {
    written: Written,
    obstacle: Error,
}

/// Parses a claim that is not one of the program's own lines.
pub fn parse_beside(text: &str, declarations: &Arc<Declarations>) -> Result<Claim, Error> {
    let source = Source::new("claim", text);
    let mend = |mistake| with_mended_text(mistake, &Place::new(&source, source.whole()));
    let expression = syntax::parse_expression(&source, source.whole()).map_err(mend)?;
    Ok(Written { declarations: declarations.clone(), origin: Origin::Separate(source, expression) }
        .into_claim())
}

/// The program's own claims. Each is tried out, so that its mistakes show before `verify` is run.
pub fn declared(
    declarations: &Arc<Declarations>,
    program: &Expanded,
    mistakes: &mut Vec<Error>,
    warnings: &mut Vec<Warning>,
) -> Claims {
    let mut claims = Claims::default();
    if program.procedures.is_empty() {
        return claims;
    }
    for kind in ClaimKind::ALL.into_iter().filter(|&kind| declarations.claim(kind).is_some()) {
        let written = Written { declarations: declarations.clone(), origin: Origin::Line(kind) };
        match written.try_out(kind, program) {
            Ok(()) => *claims.slot(kind) = Some(written.into_claim()),
            // The network does not depend on the claim, so a family may outgrow it.
            Err((error, Some(Setback::Outgrown))) => {
                let note = format!("so the `{}` line cannot be verified", kind.keyword());
                warnings.push(error.clone().with_note(note).into_warning());
                *claims.slot(kind) = Some(written.into_opaque(error));
            }
            Err((error, _)) => mistakes.push(error),
        }
    }
    if mistakes.is_empty() {
        // The linter has checked the names in brackets.
        mistakes.extend(claims.check_names(&program.input_names(), |_| Ok(())).err());
    }
    warnings.extend(claims.warnings());
    claims
}

/// The claims of a predicate, which has no use for one that cannot be folded.
pub fn folded(declarations: &Arc<Declarations>) -> Result<Claims, Error> {
    let mut claims = Claims::default();
    for kind in ClaimKind::ALL.into_iter().filter(|&kind| declarations.claim(kind).is_some()) {
        let written = Written { declarations: declarations.clone(), origin: Origin::Line(kind) };
        *claims.slot(kind) = Some(Claim::folded(&written.place(), written.fold()?, declarations.limits));
    }
    Ok(claims)
}

impl Written {
    fn text(&self) -> (&Source, &Expression) {
        match &self.origin {
            Origin::Line(kind) => {
                (&self.declarations.source, self.declarations.claim(*kind).expect("the line exists"))
            }
            Origin::Separate(source, expression) => (source, expression),
        }
    }

    fn place(&self) -> Place {
        let (source, expression) = self.text();
        Place::new(source, expression.span)
    }

    fn into_claim(self) -> Claim {
        match self.fold() {
            Ok(condition) => Claim::folded(&self.place(), condition, self.declarations.limits),
            Err(obstacle) => self.into_opaque(obstacle),
        }
    }

    fn into_opaque(self, obstacle: Error) -> Claim {
        let (place, limits) = (self.place(), self.declarations.limits);
        Claim::opaque(&place, Unfolded { written: self, obstacle }, limits)
    }

    fn fold(&self) -> Result<Term, Error> {
        let (source, expression) = self.text();
        let mut evaluator = Evaluator::new(&self.declarations, source, Some(Counts::Open));
        let value = evaluator.value(expression, &Vec::new())?;
        let term = evaluator.as_term(value, expression.span)?;
        term.require_condition()?;
        Ok(term)
    }

    fn evaluate(&self, counts: Valuation) -> Result<bool, (Error, Option<Setback>)> {
        let (source, expression) = self.text();
        let mut evaluator = Evaluator::new(&self.declarations, source, Some(Counts::Given(counts)));
        evaluator.boolean(expression, &Vec::new()).map_err(|error| (error, evaluator.setback))
    }

    /// A claim may be undefined for some inputs, so it passes if one of a few has a value.
    fn try_out(&self, kind: ClaimKind, program: &Expanded) -> Result<(), (Error, Option<Setback>)> {
        let mut outcome = Ok(());
        for trial in [1, 2, 97] {
            let named: Vec<(String, u64)> =
                program.input_names().into_iter().zip((1..).map(|place| place * trial)).collect();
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

impl Opaque for Unfolded {
    fn holds(&self, counts: Valuation) -> Result<bool, Error> {
        self.written.evaluate(counts).map_err(|(error, _)| error)
    }

    fn obstacle(&self) -> Error {
        self.obstacle.clone()
    }
}
