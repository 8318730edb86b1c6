//! A linear predicate or a function that stands in for a program.

use std::sync::Arc;

use itertools::Itertools;

use super::declarations::Declarations;
use super::function::Function;
use crate::language::claim::linear::{Affine, Formula};
use crate::language::claim::{self, Claim, Claims, Place, TOTAL, Variable, with_mended_text};
use crate::language::syntax::{self, Item, RegisterKind};
use crate::support::{Error, ErrorKind, Limits, Setting, Source, Warning, wording};

/// A linear condition on the inputs, from which a network can be made without a program.
///
/// The condition of a `computes` line relates the inputs to the counts of the outputs, and its network computes them.
#[derive(Clone, Debug)]
pub struct Predicate {
    pub(crate) claims: Claims,
    /// With none, there is one input without a name.
    pub(crate) input_names: Vec<String>,
    /// Otherwise they are the names that the goal reads.
    pub(crate) are_inputs_declared: bool,
    pub(crate) goal: Goal,
    pub(crate) limits: Limits,
    declarations: Option<Arc<Declarations>>,
    pub(crate) warnings: Vec<Warning>,
}

/// What the network is to do.
#[derive(Clone, Debug)]
pub(crate) enum Goal {
    /// Unknown i is input i.
    Decide(Formula),
    Compute(Arc<Function>),
}

impl Predicate {
    /// Parses a condition, with these inputs if any are given. Otherwise its names are the inputs, and
    /// `total` alone means one without a name.
    pub(crate) fn parse_over(text: &str, inputs: &[String], limits: Limits) -> Result<Self, Error> {
        check_input_names(inputs, limits)?;
        let source = Source::new("predicate", text);
        let decides = Claim::parse_at(&source, source.whole(), limits).map_err(|mistake| {
            let is_amount =
                mistake.kind() == ErrorKind::Invalid && Self::parse_function(text, inputs, limits).is_ok();
            let note = wording![Setting::Compute, " makes a network whose output is an amount"];
            if is_amount { mistake.with_note(note) } else { mistake }
        })?;
        let claims = Claims { decides: Some(decides), ..Claims::default() };
        // `5% total` and `a²` can be read, though not as they are meant.
        Self::new(claims, inputs.to_vec(), limits)
            .map_err(|mistake| with_mended_text(mistake, &Place::new(&source, source.whole())))
    }

    /// Parses what follows `computes`, with these inputs if any are given.
    pub(crate) fn parse_function(text: &str, inputs: &[String], limits: Limits) -> Result<Self, Error> {
        check_input_names(inputs, limits)?;
        let parse = |text: &str| {
            let source = Source::new("function", text);
            let items = vec![Item::Computes(syntax::parse_outputs(&source)?)];
            let declarations = Declarations::new(&source, items, &[], limits, &mut Vec::new());
            Self::of_function(&Arc::new(declarations), inputs)
        };
        parse(text).map_err(|mistake| {
            let mut mended = syntax::respelled(text).into_iter().chain([syntax::respelled_outputs(text)]);
            mistake.suggesting(mended.find(|mended| parse(mended).is_ok()))
        })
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
                let hint = "write `proc main() { ... }`, or for a predicate or a function, only `inputs`";
                let title = "a register, but no `main` to use it";
                return Err(declarations.mistake(registers.name.span, title, hint));
            }
        }
        let predicate = match declarations.outputs().next() {
            Some(_) => Self::of_function(&declarations, &inputs)?,
            None => Self::new(super::claim::folded(&declarations)?, inputs, declarations.limits)?,
        };
        let warnings = [warnings, predicate.warnings].concat();
        Ok(Self { declarations: Some(declarations), warnings, ..predicate })
    }

    /// Without declared inputs, those of the `decides` claim are taken in the order of their names.
    fn new(claims: Claims, mut input_names: Vec<String>, limits: Limits) -> Result<Self, Error> {
        let decides = claims.decides.as_ref().expect("a predicate has a `decides` claim");
        let are_inputs_declared = !input_names.is_empty();
        if !are_inputs_declared {
            input_names =
                claim::input_names(decides.term()?.variables().into_iter().map(|(variable, _)| variable));
        }
        claims.check_names(&input_names, |_| Ok(()))?;
        claims.require_meant()?;
        let goal = Goal::Decide(decides.linear(&mut Affine::of_inputs(&input_names))?);
        let warnings = claims.warnings();
        Ok(Self { claims, input_names, are_inputs_declared, goal, limits, declarations: None, warnings })
    }

    fn of_function(declarations: &Arc<Declarations>, declared_inputs: &[String]) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let (function, input_names) = Function::new(declarations, declared_inputs, &mut warnings)?;
        let mut claims = super::claim::folded(declarations)?;
        claims.check_names(&input_names, |_| Ok(()))?;
        claims.require_meant()?;
        warnings.extend(claims.warnings());
        claims.ensures = Some(function.claim(&function.is_plainly_natural));
        let (goal, limits) = (Goal::Compute(Arc::new(function)), declarations.limits);
        let are_inputs_declared = !declared_inputs.is_empty();
        Ok(Self { claims, input_names, are_inputs_declared, goal, limits, declarations: None, warnings })
    }

    /// The names of the outputs, if it states a function.
    pub fn outputs(&self) -> Vec<&str> {
        match &self.goal {
            Goal::Decide(_) => Vec::new(),
            Goal::Compute(function) => function.names().iter().map(|name| name.text.as_str()).collect(),
        }
    }

    /// For a message.
    pub(crate) fn noun(&self) -> &'static str {
        if matches!(self.goal, Goal::Decide(_)) { "predicate" } else { "function" }
    }

    /// The predicate itself as `decides`, or the function as `ensures`, and any other claims of its file.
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

    /// Whether it stands in a `.pp` file.
    pub(crate) fn has_file(&self) -> bool {
        self.declarations.is_some()
    }

    /// Unused names and the like.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// Each must be a name that a claim can use for it.
fn check_input_names(names: &[String], limits: Limits) -> Result<(), Error> {
    let is_usable = |name: &String| {
        let claim = Claim::parse_with(&format!("{name} > 0"), limits);
        let term = claim.as_ref().ok().and_then(|claim| claim.term().ok());
        term.is_some_and(|term| matches!(term.variables()[..], [(Variable::Input(read), _)] if read == name))
    };
    let problem = if let Some(name) = names.iter().find(|name| !is_usable(name)) {
        format!("`{name}` cannot name an input")
    } else if let Some(name) = names.iter().duplicates().next() {
        format!("the input `{name}` is named twice")
    } else if names.iter().any(|name| name == TOTAL) {
        "`total` is the sum of the inputs, and cannot name one".to_owned()
    } else {
        return Ok(());
    };
    Err(Error::new(problem)
        .with_hint(wording!["list only their names, as in ", Setting::Inputs.set_to("a,rest")]))
}
