//! What a program or network is said to do: conditions on its inputs and on its counts.

pub(crate) mod arithmetic;
pub(crate) mod doubts;
mod evaluate;
mod exact;
pub(crate) mod linear;
mod print;
mod read;
mod term;

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::language::syntax;
pub(crate) use crate::language::syntax::ClaimKind;
use crate::support::{Error, ErrorKind, Limits, MOST_MISTAKES, Source, Span, Warning, nearest};
use doubts::Doubt;
pub(crate) use evaluate::{Calculator, Valuation};
use linear::{Affine, Formula};
pub(crate) use term::{Function, Place, Term, TermKind, Variable};

/// In a claim, the size of the whole input.
pub(crate) const TOTAL: &str = "total";
/// A guess on the high side, since only the frequency of polls depends on it.
const STEPS_IF_OPAQUE: u64 = 10_000;

/// A condition on `total` and the named inputs, such as `4 <= total && total < 7`. For `ensures`
/// it may also read counts, as in `[L] == 1`.
///
/// A claim prints as it was written.
#[derive(Clone)]
pub struct Claim {
    written: Place,
    text: Arc<str>,
    body: Body,
    limits: Limits,
    /// Writing out a long number is slow, and every export asks for it.
    standalone: Arc<OnceLock<Result<String, Error>>>,
}

#[derive(Clone)]
enum Body {
    Folded(Term),
    /// No term can stand for the claim, as when it calls a function that recurses on `total`. The error says why.
    Opaque(Error, Arc<Test>),
}

/// Whether a claim holds for some counts.
type Test = dyn Fn(Valuation) -> Result<bool, Error> + Send + Sync + UnwindSafe + RefUnwindSafe;

/// Fails unless a species or a register has this name.
type Finder<'a> = &'a dyn Fn(&str) -> Result<(), Error>;

/// The claims of one program or network, each of which is optional.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Claims {
    /// Every fair run settles on this output.
    pub decides: Option<Claim>,
    /// Only the inputs that satisfy it are judged.
    pub assumes: Option<Claim>,
    /// On every fair run the condition comes to hold for ever.
    pub ensures: Option<Claim>,
    /// The condition holds in every reachable configuration, the start included.
    pub always: Option<Claim>,
}

/// An input as a claim sees it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Question {
    pub total: u64,
    pub named: Vec<(String, u64)>,
}

impl Claim {
    /// Parses a claim that belongs to no program.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::parse_with(text, Limits::default())
    }

    /// Like [`Claim::parse`], with other limits on its arithmetic.
    pub(crate) fn parse_with(text: &str, limits: Limits) -> Result<Self, Error> {
        let source = Source::new("claim", text);
        Self::parse_at(&source, source.whole(), limits)
    }

    /// Parses a claim that is part of a file.
    pub(crate) fn parse_at(source: &Source, span: Span, limits: Limits) -> Result<Self, Error> {
        Self::parse_as_written(source, span, limits)
            .map_err(|mistake| with_mended_text(mistake, &Place::new(source, span)))
    }

    fn parse_as_written(source: &Source, span: Span, limits: Limits) -> Result<Self, Error> {
        let expression = syntax::parse_expression(source, span)?;
        let term = read::Reader::new(source, limits).term(&expression)?;
        term.require_condition()?;
        Ok(Self::folded(&Place::new(source, expression.span), term, limits))
    }

    pub(crate) fn folded(written: &Place, condition: Term, limits: Limits) -> Self {
        Self::new(written, Body::Folded(condition), limits)
    }

    /// `test` stands in for a condition that could not be folded.
    pub(crate) fn folded_or(
        written: &Place,
        folded: Result<Term, Error>,
        test: Arc<Test>,
        limits: Limits,
    ) -> Self {
        Self::new(written, folded.map_or_else(|obstacle| Body::Opaque(obstacle, test), Body::Folded), limits)
    }

    fn new(written: &Place, body: Body, limits: Limits) -> Self {
        let text = written.text().into();
        Self { written: written.clone(), text, body, limits, standalone: Arc::default() }
    }

    /// The claim without parameters and functions, as text that [`Claim::parse`] accepts.
    ///
    /// Fails if a function's recursion, or an array's index, depends on the input.
    pub fn standalone_text(&self) -> Result<String, Error> {
        self.standalone.get_or_init(|| self.write_out()).clone()
    }

    fn write_out(&self) -> Result<String, Error> {
        let term = self.term()?;
        let text = term.to_string();
        // Writing out functions can nest it more deeply than a text may be.
        match Self::parse_with(&text, self.limits) {
            Ok(_) => Ok(text),
            Err(error) => Err(term.place().locate(Error::limit(format!("written out, {}", error.message())))),
        }
    }

    /// The claim as `&&`, `||` and `!=` over bounds on sums and on their remainders.
    ///
    /// Fails with [`ErrorKind::NotLinear`](crate::ErrorKind::NotLinear), at the part that is not linear.
    ///
    /// ```
    /// let claim = pp2crn::Claim::parse("!(2 * a <= 2 * b)")?;
    /// assert_eq!(claim.normal_form()?.to_string(), "a > b");
    /// # Ok::<(), pp2crn::Error>(())
    /// ```
    pub fn normal_form(&self) -> Result<Claim, Error> {
        let variables = self.term().map(Term::variables).unwrap_or_default();
        let names: IndexSet<String> =
            variables.iter().map(|(variable, _)| variable.to_string()).sorted().collect();
        let unknown_of = |variable: &Variable| names.get_index_of(&variable.to_string());
        let formula = self.linear(&mut |variable| Ok(Affine::sum_of(unknown_of(variable))))?;
        Self::parse_with(&formula.show(&names.into_iter().collect_vec()), self.limits)
    }

    /// `meaning` says which sum of unknowns each variable is.
    pub(crate) fn linear(
        &self,
        meaning: &mut dyn FnMut(&Variable) -> Result<Affine, Error>,
    ) -> Result<Formula, Error> {
        linear::linearize(self.term()?, self.limits, meaning).map_err(|error| match error.kind() {
            ErrorKind::NotLinear => error.suggesting(self.multiplied_through()),
            _ => error,
        })
    }

    /// The parts of the claim that may not mean what they seem to.
    fn doubts(&self) -> Vec<Doubt> {
        let mut doubts = self.term().map(doubts::doubts_about).unwrap_or_default();
        doubts.extend(doubts::doubt_comment_after(&self.written));
        let exact =
            doubts.iter().any(|doubt| doubt.is_of_rounding).then(|| self.multiplied_through()).flatten();
        doubts.sort_by_key(|doubt| !doubt.is_grave);
        doubts.truncate(MOST_MISTAKES);
        for Doubt { problem, .. } in doubts.iter_mut().filter(|doubt| doubt.is_of_rounding) {
            *problem = problem.clone().suggesting(exact.clone());
        }
        doubts
    }

    fn multiplied_through(&self) -> Option<String> {
        exact::multiplied_through(self.term().ok()?, &self.written)
    }

    pub(crate) fn term(&self) -> Result<&Term, Error> {
        match &self.body {
            Body::Folded(term) => Ok(term),
            Body::Opaque(obstacle, _) => Err(obstacle.clone()),
        }
    }

    pub(crate) fn holds(&self, counts: Valuation) -> Result<bool, Error> {
        self.evaluate(counts).map(|(holds, _)| holds)
    }

    /// Whether the claim holds, and about how many steps of arithmetic that took to find out.
    pub(crate) fn evaluate(&self, counts: Valuation) -> Result<(bool, u64), Error> {
        match &self.body {
            Body::Folded(term) => {
                let mut calculator = Calculator::new(self.limits);
                let holds = calculator.holds(term, counts)?;
                Ok((holds, calculator.steps + term.size()))
            }
            Body::Opaque(_, test) => Ok((test(counts)?, STEPS_IF_OPAQUE)),
        }
    }

    /// For a claim on the input alone.
    pub(crate) fn holds_for(&self, question: &Question) -> Result<bool, Error> {
        self.holds(&|variable| question.value_of(variable))
    }

    /// The names in brackets, if they can be listed.
    pub(crate) fn counted_names(&self) -> Option<Vec<&str>> {
        let variables = self.term().ok()?.variables();
        let names = variables.into_iter().filter_map(|(variable, _)| match variable {
            Variable::Count(name) => Some(name.as_str()),
            Variable::Input(_) => None,
        });
        Some(names.unique().collect())
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Debug for Claim {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Claim({self})")
    }
}

/// The names of the inputs among these, in their order. `total` is none.
pub(crate) fn input_names<'a>(variables: impl Iterator<Item = &'a Variable>) -> Vec<String> {
    let names = variables.filter_map(|variable| match variable {
        Variable::Input(name) if name != TOTAL => Some(name),
        _ => None,
    });
    names.sorted().dedup().cloned().collect()
}

/// Fails at the first variable that is not known, even one that no input would reach. Counts are known only to `find`.
pub(crate) fn check_variables(
    variables: Vec<(&Variable, &Place)>,
    inputs: &[String],
    find: Option<Finder>,
) -> Result<(), Error> {
    let question = Question { total: 0, named: inputs.iter().map(|name| (name.clone(), 0)).collect() };
    let known: FxHashSet<&String> = inputs.iter().collect();
    for (variable, place) in variables.into_iter().unique_by(|(variable, _)| *variable) {
        let found = match (variable, find) {
            (Variable::Input(name), _) if known.contains(name) => Ok(()),
            (Variable::Count(name), Some(find)) => find(name),
            _ => question.value_of(variable).map(drop),
        };
        found.map_err(|error| place.locate(error))?;
    }
    Ok(())
}

/// Offers the text in this language, if it has a mistake because it is in another notation.
pub(crate) fn with_mended_text(mistake: Error, Place { source, span }: &Place) -> Error {
    let mended = || {
        let respelled = Source::new("hint", syntax::respelled(&source.text()[span.start..span.end])?);
        let claim = Claim::parse_as_written(&respelled, respelled.whole(), Limits::default()).ok()?;
        // Whoever writes ⅔ is not helped by `2 / 3`.
        claim.multiplied_through().or(Some(claim.to_string()))
    };
    if mistake.kind() == ErrorKind::Limit { mistake } else { mistake.suggesting(mended()) }
}

impl Claims {
    /// What may not be meant in them. A file with such claims still opens, so the grave doubts are here too.
    pub(crate) fn warnings(&self) -> Vec<Warning> {
        self.iter().flat_map(|(_, claim)| claim.doubts()).map(|doubt| doubt.problem.into_warning()).collect()
    }

    /// Fails if a verdict on them would be a verdict on something that is not meant.
    pub(crate) fn require_meant(&self) -> Result<(), Error> {
        let grave = self.iter().flat_map(|(_, claim)| claim.doubts()).find(|doubt| doubt.is_grave);
        grave.map_or(Ok(()), |doubt| Err(doubt.problem))
    }

    /// The text of each claim that a file can hold, and a warning for each other.
    pub(crate) fn written_out(&self) -> (Vec<(ClaimKind, String)>, Vec<Warning>) {
        let (mut texts, mut warnings) = (Vec::new(), Vec::new());
        for (kind, claim) in self.iter() {
            match claim.standalone_text() {
                Ok(text) => texts.push((kind, text)),
                // Without it the others would claim more than was meant.
                Err(obstacle) if kind == ClaimKind::Assumes => {
                    let warning = obstacle.with_note("so the file gets no claims").into_warning();
                    return (Vec::new(), vec![warning]);
                }
                Err(obstacle) => {
                    let note = format!("so the file gets no `{}` line", kind.keyword());
                    warnings.push(obstacle.with_note(note).into_warning());
                }
            }
        }
        (texts, warnings)
    }

    /// Each of these claims, and in place of a missing one, that of `others`.
    pub(crate) fn or(&self, others: &Claims) -> Claims {
        let mut claims = others.clone();
        for (kind, claim) in self.iter() {
            *claims.slot(kind) = Some(claim.clone());
        }
        claims
    }

    /// Whether anything is claimed of the runs. `assumes` alone claims nothing.
    pub(crate) fn has_any(&self) -> bool {
        self.decides.is_some() || self.ensures.is_some() || self.always.is_some()
    }

    pub(crate) fn slot(&mut self, kind: ClaimKind) -> &mut Option<Claim> {
        match kind {
            ClaimKind::Decides => &mut self.decides,
            ClaimKind::Assumes => &mut self.assumes,
            ClaimKind::Ensures => &mut self.ensures,
            ClaimKind::Always => &mut self.always,
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (ClaimKind, &Claim)> {
        let slots =
            ClaimKind::ALL.into_iter().zip([&self.decides, &self.assumes, &self.ensures, &self.always]);
        slots.filter_map(|(kind, claim)| Some((kind, claim.as_ref()?)))
    }

    /// Fails if a claim names an input that is not among these, or a count that `find` refuses.
    pub(crate) fn check_names(
        &self,
        inputs: &[String],
        find: impl Fn(&str) -> Result<(), Error>,
    ) -> Result<(), Error> {
        for (kind, claim) in self.iter() {
            let variables = claim.term().map(Term::variables).unwrap_or_default();
            check_variables(variables, inputs, kind.reads_counts().then_some(&find))?;
        }
        Ok(())
    }
}

impl Question {
    pub fn value_of(&self, variable: &Variable) -> Result<u128, Error> {
        let Variable::Input(wanted) = variable else {
            let title = format!("only `ensures` and `always` can read a count such as `{variable}`");
            let hint = "`decides` and `assumes` speak of the input: `total` and the inputs' names";
            return Err(Error::new(title).with_hint(hint));
        };
        match self.named.iter().find(|(name, _)| name == wanted) {
            Some((_, count)) => Ok((*count).into()),
            None if wanted == TOTAL => Ok(self.total.into()),
            None => Err(self.unknown_input(wanted)),
        }
    }

    fn unknown_input(&self, wanted: &str) -> Error {
        let known = || [TOTAL].into_iter().chain(self.named.iter().map(|(name, _)| name.as_str()));
        let hint = match nearest(wanted, known()) {
            Some(similar) => format!("did you mean `{similar}`?"),
            None => format!("a claim can name {}; in `ensures`, `[{wanted}]` is a count", known().join(", ")),
        };
        Error::new(format!("unknown input `{wanted}`")).with_hint(hint)
    }
}
