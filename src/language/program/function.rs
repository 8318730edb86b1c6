//! The function that a `computes` line states.

use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use super::declarations::{Declarations, duplicate};
use super::evaluate::{Counts, Evaluator, Locals, Sharing};
use super::value::Value;
use crate::language::claim::doubts::{doubt_comment_after, doubts_about};
use crate::language::claim::{
    self, Claim, ClaimKind, Opaque, Place, Question, TOTAL, Term, Valuation, Variable,
};
use crate::language::dataflow::{self, Dataflow, Terms};
use crate::language::syntax::{Connective, Name, Operator, Output};
use crate::support::diagnostic::{Error, MOST_MISTAKES, Warning};
use crate::support::source::{Source, Span};

/// The name of a sole output that is given none.
const USUAL_NAME: &str = "y";
/// In parts of an expression. A longer claim takes longer to write than its network.
const LONGEST_CLAIM: u64 = 200_000;

#[derive(Debug)]
pub struct Function {
    written: Written,
    pub dataflow: Dataflow,
    /// For each output, whether it is plain to see that it is never negative.
    pub is_plainly_natural: Vec<bool>,
    /// The outputs with no part set apart, or why they cannot be had so.
    pub terms: Result<Vec<Term>, Error>,
}

#[derive(Clone, Debug)]
struct Written {
    declarations: Arc<Declarations>,
    names: Vec<Name>,
    /// Where the value of each output is written.
    spans: Vec<Span>,
    /// For each output, whether its name stands for its value in the later ones. An input of that name hides it.
    is_visible: Vec<bool>,
}

/// The claim of a function that is too long to write out.
#[derive(Debug)]
struct LongClaim {
    written: Written,
    is_natural: Vec<bool>,
    obstacle: Error,
}

pub fn misplaced_in_program(declarations: &Declarations) -> Option<Error> {
    let misplaced = declarations
        .source
        .error(declarations.outputs()?[0].value.span, "a program cannot have a `computes` line");
    Some(
        misplaced
            .with_hint("a file with `computes` has no procedure; a program claims its counts with `ensures`"),
    )
}

impl Function {
    /// Also returns the names of the inputs. Without declared ones, those that it reads are taken in their order.
    pub fn new(
        declarations: &Arc<Declarations>,
        declared_inputs: &[String],
        warnings: &mut Vec<Warning>,
    ) -> Result<(Self, Vec<String>), Error> {
        refuse_other_goals(declarations)?;
        let mut written = Written {
            declarations: declarations.clone(),
            names: names_of(declarations)?,
            spans: declarations.outputs().into_iter().flatten().map(|output| output.value.span).collect(),
            is_visible: Vec::new(),
        };
        let terms = written.shared_terms(declared_inputs)?;
        let read = || {
            terms
                .needed()
                .flat_map(Term::variables)
                .filter(|(variable, _)| Terms::position_of(variable).is_none())
        };
        let inputs = match declared_inputs {
            [] => claim::input_names(read().map(|(variable, _)| variable)),
            _ => declared_inputs.to_vec(),
        };
        let question = Question { total: 0, named: inputs.iter().map(|name| (name.clone(), 0)).collect() };
        let known: FxHashSet<&String> = inputs.iter().collect();
        for (variable, place) in
            read().filter(|(variable, _)| !matches!(variable, Variable::Input(name) if known.contains(name)))
        {
            question.value_of(variable).map_err(|error| place.locate(error))?;
        }
        warnings.extend(written.doubts(&terms)?);

        let dataflow = dataflow::lower(&terms, &inputs, declarations.limits)?;
        let is_plainly_natural = terms.are_plainly_natural(&dataflow, declarations.limits);
        let terms = if terms.written_size() <= LONGEST_CLAIM {
            written.terms(Counts::Open)
        } else {
            let too_long =
                Error::limit(format!("written out, this function has more than {LONGEST_CLAIM} parts"));
            Err(written
                .place_of(0)
                .locate(too_long)
                .with_hint("`verify` can still check it from the .pp file"))
        };
        Ok((Self { written, dataflow, is_plainly_natural, terms }, inputs))
    }

    pub fn names(&self) -> &[Name] {
        &self.written.names
    }

    /// Where the value of an output is written.
    pub fn place_of(&self, output: usize) -> Place {
        self.written.place_of(output)
    }

    /// The first output that is not 0 for the empty input, and its value.
    pub fn first_constant_output(&self) -> Option<(usize, BigInt)> {
        let values = self.dataflow.values(&vec![BigInt::ZERO; self.dataflow.inputs]);
        values.into_iter().find_position(|value| *value != BigInt::ZERO)
    }

    /// That each output species has its value. One that is not known to be natural has 0 in place of a negative one.
    pub fn claim(&self, is_natural: &[bool]) -> Claim {
        let equation = |(output, Name { text: name, .. }): (usize, &Name)| match self.place_of(output).text()
        {
            value if is_natural[output] => format!("[{name}] == {value}"),
            value => format!("[{name}] == max({value}, 0)"),
        };
        let text = Source::new("claim", self.names().iter().enumerate().map(equation).join(" && "));
        let (place, limits) = (Place::new(&text, text.whole()), self.written.declarations.limits);
        match self.terms.clone().and_then(|terms| self.written.equations(terms, is_natural)) {
            Ok(condition) => Claim::folded(&place, condition, limits),
            Err(obstacle) => Claim::opaque(
                &place,
                LongClaim { written: self.written.clone(), is_natural: is_natural.to_vec(), obstacle },
                limits,
            ),
        }
    }
}

impl Written {
    fn outputs(&self) -> Vec<&Output> {
        self.declarations.outputs().expect("a function has outputs")
    }

    fn place_of(&self, output: usize) -> Place {
        Place::new(&self.declarations.source, self.spans[output])
    }

    /// This also finds out which outputs are visible.
    fn shared_terms(&mut self, declared_inputs: &[String]) -> Result<Terms, Error> {
        let declarations = &*self.declarations;
        let mut evaluator = Evaluator::new(declarations, &declarations.source, Some(Counts::Open));
        evaluator.sharing = Some(Sharing::default());
        let mut taken: FxHashSet<String> =
            declared_inputs.iter().chain(declarations.values.keys()).cloned().collect();
        taken.insert(TOTAL.to_owned());
        let (mut outputs, mut is_visible) = (Vec::new(), Vec::new());
        let mut shared_so_far = 0;
        for (output, name) in self.outputs().into_iter().zip(&self.names) {
            let value = evaluator.value(&output.value, &Locals::new())?;
            let value = evaluator.shared(value);
            outputs.push(require_amount(evaluator.as_term(value.clone(), output.value.span)?)?);

            let shared = &evaluator.sharing.as_ref().expect("it was set").terms.shared;
            let new_terms =
                shared[std::mem::replace(&mut shared_so_far, shared.len())..].iter().chain(outputs.last());
            taken.extend(new_terms.flat_map(Term::variables).map(|(variable, _)| variable.to_string()));
            is_visible.push(!taken.contains(&name.text));
            evaluator.outputs.extend((!taken.contains(&name.text)).then_some((name.text.as_str(), value)));
        }
        let terms = Terms { outputs, ..evaluator.sharing.take().expect("it was set").terms };
        self.is_visible = is_visible;
        Ok(terms)
    }

    /// With no part set apart. If the counts are given, each is a number.
    fn terms(&self, counts: Counts) -> Result<Vec<Term>, Error> {
        let mut evaluator = Evaluator::new(&self.declarations, &self.declarations.source, Some(counts));
        let mut terms = Vec::new();
        for ((output, name), is_visible) in self.outputs().into_iter().zip(&self.names).zip(&self.is_visible)
        {
            let value: Value = evaluator.value(&output.value, &Locals::new())?;
            terms.push(evaluator.as_term(value.clone(), output.value.span)?);
            evaluator.outputs.extend(is_visible.then_some((name.text.as_str(), value)));
        }
        Ok(terms)
    }

    fn equations(&self, values: Vec<Term>, is_natural: &[bool]) -> Result<Term, Error> {
        let equation = |((value, name), &is_natural): ((Term, &Name), &bool)| {
            let place = value.place().clone();
            let count = Term::variable(Variable::Count(name.text.clone()), place.clone());
            let zero = Term::integer(BigInt::ZERO, place.clone());
            let amount = if is_natural {
                value
            } else {
                Term::call(claim::Function::Max, vec![value, zero], place.clone())?
            };
            Term::binary(Operator::Equal, count, amount, place)
        };
        let equations = values.into_iter().zip(&self.names).zip(is_natural).map(equation).try_collect()?;
        Term::logic(Connective::And, equations, self.place_of(0))
    }

    /// Fails on a grave one.
    fn doubts(&self, terms: &Terms) -> Result<Vec<Warning>, Error> {
        let comments = self.outputs().into_iter().filter_map(|output| {
            doubt_comment_after(&Place::new(&self.declarations.source, output.value.span))
        });
        let mut warnings = Vec::new();
        for doubt in terms.needed().flat_map(doubts_about).chain(comments) {
            let problem = match doubt.is_of_rounding {
                true => doubt.problem.with_hint("multiply first and divide last, as in `2 * a / 3`"),
                false => doubt.problem,
            };
            if doubt.is_grave {
                return Err(problem);
            }
            warnings.extend((warnings.len() < MOST_MISTAKES).then(|| problem.into_warning()));
        }
        Ok(warnings)
    }
}

impl Opaque for LongClaim {
    fn holds(&self, counts: Valuation) -> Result<bool, Error> {
        let values = self.written.terms(Counts::Given(counts))?;
        let condition = self.written.equations(values, &self.is_natural)?;
        claim::Calculator::new(self.written.declarations.limits).holds(&condition, counts)
    }

    fn obstacle(&self) -> Error {
        self.obstacle.clone()
    }
}

fn refuse_other_goals(declarations: &Declarations) -> Result<(), Error> {
    let goals = [
        (ClaimKind::Decides, "compute the answer as a count, as in `larger = if a > b { 1 } else { 0 }`"),
        (ClaimKind::Ensures, "the function is its network's `ensures` claim"),
    ];
    goals.into_iter().try_for_each(|(kind, hint)| {
        let Some(claim) = declarations.claim(kind) else { return Ok(()) };
        let title = format!("a file with `computes` cannot also have `{}`", kind.keyword());
        Err(declarations.source.error(claim.span, title).with_hint(hint))
    })
}

/// Each is to be the name of a species.
fn names_of(declarations: &Declarations) -> Result<Vec<Name>, Error> {
    let (outputs, source) = (declarations.outputs().expect("a function has outputs"), &declarations.source);
    let name_of = |output: &&Output| match &output.name {
        None if outputs.len() == 1 => Ok(Name { text: USUAL_NAME.to_owned(), span: output.value.span }),
        None => Err(source
            .error(output.value.span, "each of several outputs needs a name")
            .with_hint("write them as in `q = a / 7, r = a % 7`")),
        Some(name) if name.text.is_ascii() && !name.text.starts_with('_') => Ok(name.clone()),
        Some(Name { text, span }) => Err(source
            .error(*span, format!("`{text}` cannot name a species"))
            .with_hint("other tools take a letter from a to z, then letters, digits and _")),
    };
    let names: Vec<Name> = outputs.iter().map(name_of).try_collect()?;
    match names.iter().duplicates_by(|name| &name.text).next() {
        Some(second) => Err(duplicate(
            source,
            second,
            names.iter().find(|name| name.text == second.text).unwrap_or(second),
        )),
        None => Ok(names),
    }
}

fn require_amount(term: Term) -> Result<Term, Error> {
    let hint = match term.require_integer() {
        Ok(()) => return Ok(term),
        Err(_) if term.is_condition() => format!(
            "an output is a count; for 1 or 0, write `if {} {{ 1 }} else {{ 0 }}`",
            term.place().text()
        ),
        Err(_) => "an output is a count; multiply first and divide last, as in `3 * a / 10`".to_owned(),
    };
    let mismatch =
        Error::new(format!("expected an integer, but `{}` is {}", term.place().text(), term.sort()));
    Err(term.place().locate(mismatch).with_hint(hint))
}
