//! Lists the inputs, if what is assumed leaves only a few.

use std::ops::RangeInclusive;

use itertools::Itertools;

use crate::language::claim::linear::{Affine, Atom, Formula};
use crate::support::Budget;

/// In partial choices of an input that are tried.
const MOST_CHOICES: usize = 100_000;

/// In ascending order of their totals. `None` if they are too many for the budget, or if no bound on them is plain to see.
pub fn members(assumes: &Formula, inputs: usize, budget: &Budget) -> Option<Vec<Vec<u64>>> {
    let (mut members, mut choices, mut bytes) = (Vec::new(), 0_usize, 0);
    // For each input that has a count: what was left to satisfy before it, and its counts that are still to be tried.
    let mut open: Vec<(Formula, RangeInclusive<u64>)> = Vec::new();
    let (mut chosen, mut rest) = (Vec::new(), assumes.clone());
    loop {
        if rest != Formula::Constant(false) && chosen.len() == inputs {
            bytes += size_of_val(&chosen[..]);
            members.push(chosen.clone());
        } else if rest != Formula::Constant(false) {
            let most = upper_bound(&rest, chosen.len())?;
            choices = choices.saturating_add(usize::try_from(most).ok()?).saturating_add(1);
            if choices > MOST_CHOICES {
                return None;
            }
            bytes += rest.bytes();
            open.push((rest, 0..=most));
        }
        budget.allow_bytes(bytes).ok()?;

        while let Some((finished, _)) = open.pop_if(|(_, counts)| counts.is_empty()) {
            bytes -= finished.bytes();
        }
        let Some(input) = open.len().checked_sub(1) else { break };
        let (before, counts) = &mut open[input];
        let count = counts.next().expect("empty ranges are gone");
        chosen.truncate(input);
        chosen.push(count);
        rest = before.substituted(&|unknown| {
            if unknown == input { Affine::constant(count) } else { Affine::sum_of([unknown]) }
        });
    }
    Some(members.into_iter().sorted_by_key(|counts| (counts.iter().sum::<u64>(), counts.clone())).collect())
}

fn upper_bound(formula: &Formula, input: usize) -> Option<u64> {
    let bounds = || formula.operands().iter().map(|operand| upper_bound(operand, input));
    match formula {
        Formula::Atom(Atom { quantity, bound, is_negated: true }) if quantity.only_grows() => {
            let below: num_bigint::BigInt = bound - 1;
            below.checked_div(&quantity.coefficient(input))?.try_into().ok()
        }
        Formula::All(_) => bounds().flatten().min(),
        Formula::Any(_) => bounds().try_fold(0, |most, bound| Some(bound?.max(most))),
        _ => None,
    }
}
