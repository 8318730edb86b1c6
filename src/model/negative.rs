//! Refuses a function that can be negative, as no count can.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Signed;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::language::claim::arithmetic::in_message;
use crate::language::claim::linear::{Affine, Formula};
use crate::language::claim::{Claim, Question, Term};
use crate::language::program::{Function, Predicate};
use crate::language::syntax::Operator;
use crate::prove::least_input;
use crate::support::{Error, Warning};

/// In gates that are evaluated: what trying out inputs may cost, unless that is fewer than the least number.
const TRIAL_WORK: usize = 30_000;
const FEWEST_TRIALS: usize = 50;
/// Each output that is not plainly natural may take a search. Those after these get none.
const MOST_SEARCHES: usize = 20;

/// If it cannot be found out for some output, a warning says so, and the claim allows for it.
pub fn refuse_if_negative(predicate: &mut Predicate, function: &Function) -> Result<(), Error> {
    let mut is_natural = function.is_plainly_natural.clone();
    let doubtful = is_natural.iter().positions(|is_natural| !is_natural).collect_vec();
    if doubtful.is_empty() {
        return Ok(());
    }
    predicate.claims.check_names(&predicate.input_names, |_| Ok(()))?;
    let trials = (TRIAL_WORK / function.dataflow.gates.len()).max(FEWEST_TRIALS);
    for counts in
        trial_inputs(function.dataflow.inputs).take(trials).filter(|counts| is_assumed(predicate, counts))
    {
        require_natural(predicate, function, &counts.into_iter().map(BigInt::from).collect_vec())?;
    }
    for &output in doubtful.iter().take(MOST_SEARCHES) {
        let negative = negative_inputs(predicate, function, output).ok();
        match negative.and_then(|negative| least_input(&negative, function.dataflow.inputs).ok()) {
            Some(Some(counts)) => require_natural(predicate, function, &counts)?,
            Some(None) => is_natural[output] = true,
            None => {}
        }
    }
    if let Some(output) = is_natural.iter().position(|is_natural| !is_natural) {
        predicate.warnings.push(warn_of_doubt(function, output));
    }
    predicate.claims.ensures = Some(function.claim(&is_natural));
    Ok(())
}

/// The empty input, and then by turns one input alone and all at random. They grow slowly, so that an example is small.
fn trial_inputs(inputs: usize) -> impl Iterator<Item = Vec<u64>> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let of_round = move |round: usize| {
        let size = 1_u64 << (round / inputs.min(8) % 40);
        let alone = (0..inputs).map(|input| if input == round % inputs { size } else { 0 }).collect_vec();
        [alone, (0..inputs).map(|_| random.random_range(0..=size)).collect()]
    };
    [vec![0; inputs]].into_iter().chain((0..).flat_map(of_round))
}

fn is_assumed(predicate: &Predicate, counts: &[u64]) -> bool {
    let named = predicate.input_names.iter().cloned().zip(counts.iter().copied()).collect();
    let question = Question { total: counts.iter().sum(), named };
    predicate.claims.assumes.as_ref().is_none_or(|assumes| assumes.holds_for(&question).unwrap_or(false))
}

fn negative_inputs(predicate: &Predicate, function: &Function, output: usize) -> Result<Formula, Error> {
    let (value, place) =
        (function.terms.as_ref().map_err(Error::clone)?[output].clone(), function.place_of(output));
    let is_negative =
        Term::binary(Operator::Less, value, Term::integer(BigInt::ZERO, place.clone()), place.clone())?;
    let linear = |claim: &Claim| claim.linear(&mut Affine::of_inputs(&predicate.input_names));
    let is_negative = linear(&Claim::folded(&place, is_negative, predicate.limits))?;
    let is_assumed = predicate.claims.assumes.as_ref().map(linear).transpose()?;
    Ok(Formula::all(is_assumed.into_iter().chain([is_negative])))
}

fn require_natural(predicate: &Predicate, function: &Function, counts: &[BigInt]) -> Result<(), Error> {
    let values = function.dataflow.values(counts);
    let Some((output, value)) = values.iter().find_position(|value| value.is_negative()) else {
        return Ok(());
    };
    let named =
        predicate.input_names.iter().zip(counts).map(|(name, count)| format!("{name}={}", in_message(count)));
    let input =
        if predicate.input_names.is_empty() { in_message(&counts[0]) } else { named.format(",").to_string() };
    let (name, place) = (&function.names()[output].text, function.place_of(output));
    let negative = Error::new(format!(
        "`{name}` is {} for input {input}, and a count cannot be negative",
        in_message(value)
    ));
    let text = place.text_within(60);
    let in_file = if predicate.has_file() { "" } else { " in a .pp file" };
    let hint =
        format!("write `max({text}, 0)`, or leave such inputs out with `assumes {text} >= 0;`{in_file}");
    Err(place.locate(negative).with_hint(hint))
}

fn warn_of_doubt(function: &Function, output: usize) -> Warning {
    let title = format!("`{}` could not be shown never to be negative", function.names()[output].text);
    let doubt = Error::new(title)
        .with_note("no input was found for which it is; for one, the network gives 0, and its claim says so");
    function.place_of(output).locate(doubt).with_hint("write `max(..., 0)` around it").into_warning()
}
