//! Warns of a predicate or a function that says less than it seems to.

use crate::language::claim::linear::{Affine, Formula};
use crate::language::claim::{TOTAL, Variable};
use crate::language::program::Predicate;
use crate::prove::constant_value;
use crate::support::{Setting, Warning, Wording, wording};

/// More would not fit a hint.
const MOST_NAMES_SHOWN: usize = 6;

pub fn warn_if_trivial(predicate: &Predicate, formula: &Formula) -> Option<Warning> {
    let inputs = predicate.input_names.len().max(1);
    if let Some(value) = constant_value(formula, inputs) {
        let of_inputs = || {
            wording![
                "its inputs are whole and never negative, and `total` is their sum; if one is missing, ",
                naming(predicate)
            ]
        };
        let hint = of_unspoken_total(predicate).unwrap_or_else(of_inputs);
        return Some(Warning::new(format!("this predicate is {value} for every input"), hint));
    }
    warn_of_lone_input(predicate).or_else(|| {
        let hint = of_unspoken_total(predicate)?;
        // It is not constant, so if the others agree, they differ from the empty input.
        let is_not_empty = Formula::at_least(Affine::sum_of(0..inputs).sum, 1.into());
        let value = !constant_value(&Formula::parity([formula.clone(), is_not_empty], true), inputs)?;
        Some(Warning::new(format!("this predicate is {value} for every input but the empty one"), hint))
    })
}

pub fn warn_of_lone_input(predicate: &Predicate) -> Option<Warning> {
    let [only] = &predicate.input_names[..] else { return None };
    Some(Warning::new(
        format!("`total` is the same as `{only}` here, the only input"),
        of_unspoken_total(predicate)?,
    ))
}

/// What `total` is, if the expression has it and nobody has said which inputs there are.
fn of_unspoken_total(predicate: &Predicate) -> Option<Wording> {
    let Predicate { input_names: names, are_inputs_declared, claims, .. } = predicate;
    let term = claims.decides.as_ref().or(claims.ensures.as_ref())?.term().ok()?;
    let is_total =
        |(variable, _): &(&Variable, _)| matches!(variable, Variable::Input(name) if name == TOTAL);
    let is_unspoken = !are_inputs_declared && !names.is_empty() && term.variables().iter().any(is_total);
    is_unspoken.then(|| {
        wording![
            format!("`total` is only `{}`; to count other molecules too, ", sum_of(names)),
            naming(predicate)
        ]
    })
}

fn sum_of(names: &[String]) -> String {
    if names.len() > MOST_NAMES_SHOWN {
        format!("{} + ...", names[..MOST_NAMES_SHOWN].join(" + "))
    } else {
        names.join(" + ")
    }
}

/// How to name the inputs, with one more.
fn naming(predicate: &Predicate) -> Wording {
    let names = &predicate.input_names;
    let shown =
        if (1..=MOST_NAMES_SHOWN).contains(&names.len()) { names.clone() } else { vec!["a".to_owned()] };
    let another =
        (1..).map(|length| format!("rest{}", "_".repeat(length - 1))).find(|name| !shown.contains(name));
    let all = [shown, Vec::from_iter(another)].concat();
    match predicate.has_file() {
        true => format!("declare them all, as in `inputs {};`", all.join(", ")).into(),
        false => wording!["name them all, as in ", Setting::Inputs.set_to(all.join(","))],
    }
}
