//! The function that a `computes` line states.

use std::sync::Arc;

use itertools::{Itertools, izip};
use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use super::declarations::{Declarations, duplicate};
use super::evaluate::{Counts, Evaluator, Sharing};
use crate::language::claim::doubts::{doubt_comment_after, doubts_about};
use crate::language::claim::{self, Claim, ClaimKind, Place, TOTAL, Term, Valuation, Variable};
use crate::language::dataflow::{self, Dataflow, Terms};
use crate::language::syntax::{Connective, Name, Operator, Output};
use crate::support::{Error, MOST_MISTAKES, Source, Span, Warning};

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

pub fn misplaced_in_program(declarations: &Declarations) -> Option<Error> {
    let span = declarations.outputs().next()?.value.span;
    let hint = "a file with `computes` has no procedure; a program claims its counts with `ensures`";
    Some(declarations.mistake(span, "a program cannot have a `computes` line", hint))
}

impl Function {
    /// The function and the names of its inputs. Without declared ones, those that it reads are taken in order.
    pub fn new(
        declarations: &Arc<Declarations>,
        declared_inputs: &[String],
        warnings: &mut Vec<Warning>,
    ) -> Result<(Self, Vec<String>), Error> {
        refuse_other_goals(declarations)?;
        let mut written = Written {
            declarations: declarations.clone(),
            names: names_of(declarations)?,
            spans: declarations.outputs().map(|output| output.value.span).collect(),
            is_visible: Vec::new(),
        };
        let terms = written.shared_terms(declared_inputs)?;
        let mut read = terms.needed().flat_map(Term::variables).collect_vec();
        read.retain(|(variable, _)| Terms::position_of(variable).is_none());
        let inputs = match declared_inputs {
            [] => claim::input_names(read.iter().map(|&(variable, _)| variable)),
            _ => declared_inputs.to_vec(),
        };
        claim::check_variables(read, &inputs, None)?;
        warnings.extend(written.doubts(&terms)?);

        let dataflow = dataflow::lower(&terms, &inputs, declarations.limits)?;
        let is_plainly_natural = terms.are_plainly_natural(&dataflow, declarations.limits);
        let terms = if terms.written_size() <= LONGEST_CLAIM {
            written.terms(Counts::Open)
        } else {
            let title = format!("written out, this function has more than {LONGEST_CLAIM} parts");
            let hint = "`verify` can still check it from the .pp file";
            Err(written.place_of(0).locate(Error::limit(title)).with_hint(hint))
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

    /// The claim that each output species has its value, or 0 for a negative one unless it is known to be natural.
    pub fn claim(&self, is_natural: &[bool]) -> Claim {
        let equation = |(output, Name { text: name, .. }): (usize, &Name)| match self.place_of(output).text()
        {
            value if is_natural[output] => format!("[{name}] == {value}"),
            value => format!("[{name}] == max({value}, 0)"),
        };
        let text = Source::new("claim", self.names().iter().enumerate().map(equation).join(" && "));
        let (written, is_natural) = (self.written.clone(), is_natural.to_vec());
        let limits = written.declarations.limits;
        let folded = self.terms.clone().and_then(|terms| written.equations(terms, &is_natural));
        let test = move |counts: Valuation| {
            let condition = written.equations(written.terms(Counts::Given(counts))?, &is_natural)?;
            claim::Calculator::new(limits).holds(&condition, counts)
        };
        Claim::folded_or(&Place::new(&text, text.whole()), folded, Arc::new(test), limits)
    }
}

impl Written {
    fn place_of(&self, output: usize) -> Place {
        Place::new(&self.declarations.source, self.spans[output])
    }

    /// The outputs with their shared parts set apart. Also finds out which outputs are visible.
    fn shared_terms(&mut self, declared_inputs: &[String]) -> Result<Terms, Error> {
        let declarations = &*self.declarations;
        let mut evaluator = Evaluator::new(declarations, &declarations.source, Some(Counts::Open));
        evaluator.sharing = Some(Sharing::default());
        let mut taken: FxHashSet<String> =
            declared_inputs.iter().chain(declarations.values.keys()).cloned().collect();
        taken.insert(TOTAL.to_owned());
        let (mut outputs, mut is_visible) = (Vec::new(), Vec::new());
        let mut shared_so_far = 0;
        for (output, name) in self.declarations.outputs().zip(&self.names) {
            let value = evaluator.value(&output.value)?;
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
        for (output, name, is_visible) in izip!(self.declarations.outputs(), &self.names, &self.is_visible) {
            let value = evaluator.value(&output.value)?;
            terms.push(evaluator.as_term(value.clone(), output.value.span)?);
            evaluator.outputs.extend(is_visible.then_some((name.text.as_str(), value)));
        }
        Ok(terms)
    }

    fn equations(&self, values: Vec<Term>, is_natural: &[bool]) -> Result<Term, Error> {
        let mut equations = Vec::new();
        for (mut value, name, is_natural) in izip!(values, &self.names, is_natural) {
            let place = value.place().clone();
            if !is_natural {
                let zero = Term::integer(BigInt::ZERO, place.clone());
                value = Term::call(claim::Function::Max, vec![value, zero], place.clone())?;
            }
            let count = Term::variable(Variable::Count(name.text.clone()), place.clone());
            equations.push(Term::binary(Operator::Equal, count, value, place)?);
        }
        Term::logic(Connective::And, equations, self.place_of(0))
    }

    /// Fails on a grave one.
    fn doubts(&self, terms: &Terms) -> Result<Vec<Warning>, Error> {
        let comments = (0..self.spans.len()).filter_map(|output| doubt_comment_after(&self.place_of(output)));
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

fn refuse_other_goals(declarations: &Declarations) -> Result<(), Error> {
    let goals = [
        (ClaimKind::Decides, "compute the answer as a count, as in `larger = if a > b { 1 } else { 0 }`"),
        (ClaimKind::Ensures, "the function is its network's `ensures` claim"),
    ];
    goals.into_iter().try_for_each(|(kind, hint)| {
        let Some(claim) = declarations.claim(kind) else { return Ok(()) };
        let title = format!("a file with `computes` cannot also have `{}`", kind.keyword());
        Err(declarations.mistake(claim.span, title, hint))
    })
}

/// The names of the outputs, each of which is to name a species.
fn names_of(declarations: &Declarations) -> Result<Vec<Name>, Error> {
    let is_sole = declarations.outputs().count() == 1;
    let mut names = Vec::new();
    for Output { name, value } in declarations.outputs() {
        let usual = is_sole.then(|| Name { text: USUAL_NAME.to_owned(), span: value.span });
        let Some(name) = name.clone().or(usual) else {
            let hint = "write them as in `q = a / 7, r = a % 7`";
            return Err(declarations.mistake(value.span, "each of several outputs needs a name", hint));
        };
        if !name.text.is_ascii() || name.text.starts_with('_') {
            let hint = "other tools take a letter from a to z, then letters, digits and _";
            let title = format!("`{}` cannot name a species", name.text);
            return Err(declarations.mistake(name.span, title, hint));
        }
        names.push(name);
    }
    let Some(second) = names.iter().duplicates_by(|name| &name.text).next() else { return Ok(names) };
    let first = names.iter().find(|name| name.text == second.text).unwrap_or(second);
    Err(duplicate(&declarations.source, second, first))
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
