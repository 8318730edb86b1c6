//! A linear predicate that stands in for a program.

use std::sync::Arc;

use itertools::Itertools;

use super::declarations::Declarations;
use crate::claim::linear::{Affine, Formula};
use crate::claim::{Claim, Claims, TOTAL, Variable};
use crate::diagnostic::{Error, Warning};
use crate::limits::Limits;
use crate::source::Source;
use crate::syntax::{Item, RegisterKind};

/// A linear condition on the inputs, from which a network can be made without a program.
///
/// ```
/// use pp2crn::{Predicate, Target};
///
/// let network = Predicate::parse("a > b")?.synthesize(Target::Protocol)?.network;
/// assert_eq!(network.species_count(), 5);
/// # Ok::<(), pp2crn::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Predicate {
    claims: Claims,
    /// With none, there is one input without a name.
    pub(crate) input_names: Vec<String>,
    /// Unknown i is input i.
    pub(crate) formula: Formula,
    pub(crate) limits: Limits,
    declarations: Option<Arc<Declarations>>,
    warnings: Vec<Warning>,
}

impl Predicate {
    /// Parses an expression. Its names are the inputs, and `total` alone means one without a name.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::parse_with(text, Limits::default())
    }

    /// Like [`Predicate::parse`], with other limits.
    pub fn parse_with(text: &str, limits: Limits) -> Result<Self, Error> {
        let source = Source::new("predicate", text);
        let claims =
            Claims { decides: Some(Claim::parse_at(&source, source.whole(), limits)?), ..Claims::default() };
        Self::new(claims, Vec::new(), limits)
    }

    pub(super) fn declared(
        declarations: Arc<Declarations>,
        inputs: Vec<String>,
        warnings: Vec<Warning>,
    ) -> Result<Self, Error> {
        for item in &declarations.items {
            if let Item::Registers(registers) = item
                && registers.kind != RegisterKind::Input
            {
                let misplaced =
                    declarations.source.error(registers.name.span, "a register, but no `main` to use it");
                return Err(
                    misplaced.with_hint("write `proc main() { ... }`, or for a predicate, only `inputs`")
                );
            }
        }
        let predicate = Self::new(super::claim::folded(&declarations)?, inputs, declarations.limits)?;
        Ok(Self { declarations: Some(declarations), warnings, ..predicate })
    }

    /// Without declared inputs, those of the `decides` claim are taken in the order of their names.
    fn new(claims: Claims, mut input_names: Vec<String>, limits: Limits) -> Result<Self, Error> {
        let decides = claims.decides.as_ref().expect("a predicate has a `decides` claim");
        if input_names.is_empty() {
            let named = decides.term()?.variables().into_iter().filter_map(|(variable, _)| match variable {
                Variable::Input(name) if name != TOTAL => Some(name.clone()),
                _ => None,
            });
            input_names = named.sorted().dedup().collect();
        }
        claims.check_names(&input_names, |_| Ok(()))?;
        let formula = decides.linear(&mut Affine::of_inputs(&input_names))?;
        Ok(Self { claims, input_names, formula, limits, declarations: None, warnings: Vec::new() })
    }

    /// The predicate itself as `decides`, and any other claims of its file.
    pub fn claims(&self) -> &Claims {
        &self.claims
    }

    /// Parses another claim, which may use the parameters and functions of this predicate's file.
    pub fn parse_claim(&self, text: &str) -> Result<Claim, Error> {
        match &self.declarations {
            Some(declarations) => super::claim::parse_beside(text, declarations),
            None => Claim::parse_with(text, self.limits),
        }
    }

    /// Unused names and the like.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
