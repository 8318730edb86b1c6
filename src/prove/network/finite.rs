//! Lists the inputs, if what is assumed leaves only a few.

use itertools::Itertools;

use crate::claim::linear::{Affine, Atom, Formula};

/// In partial choices of an input that are tried.
const MOST_CHOICES: usize = 100_000;

/// In ascending order of their totals. `None` if they are too many, or if no bound on them is plain to see.
pub fn members(assumes: &Formula, inputs: usize) -> Option<Vec<Vec<u64>>> {
    let (mut pending, mut members, mut choices) = (vec![(Vec::new(), assumes.clone())], Vec::new(), 0_usize);
    while let Some((chosen, rest)) = pending.pop() {
        let input = chosen.len();
        match rest {
            Formula::Constant(false) => {}
            _ if input == inputs => members.push(chosen),
            _ => {
                let most = upper_bound(&rest, input)?;
                choices = choices
                    .checked_add(usize::try_from(most).ok()?)?
                    .checked_add(1)
                    .filter(|&sum| sum <= MOST_CHOICES)?;
                for count in 0..=most {
                    let value = |unknown| {
                        if unknown == input { Affine::constant(count) } else { Affine::sum_of([unknown]) }
                    };
                    pending.push(([&chosen[..], &[count]].concat(), rest.substituted(&value)));
                }
            }
        }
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
