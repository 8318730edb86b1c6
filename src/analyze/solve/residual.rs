//! Bounds the error of a solution from its residual, whatever method has found it.
//!
//! In the true mean times, as much flows into each state as out of it. Where a solution misses that
//! balance, it is off by the time that the surplus would go on to spend in each state. Any times
//! under which more than that surplus is used up in every state bound this from above. So the
//! solution lies between a lower and an upper bound, as in Haddad and Monmege, "Interval iteration
//! algorithm for MDPs and IMDPs", 2018, and both are checked here against the rates themselves.

use itertools::{Itertools, izip};

use super::block::Block;
use crate::analyze::ExtendedFloat;
use crate::analyze::estimate::{Estimate, ROUNDING};
use crate::analyze::scalar::sum_in_pairs;
use crate::support::Halt;

/// The flows at one state.
struct Balance {
    inflow: ExtendedFloat,
    outflow: ExtendedFloat,
    /// A bound on the rounding in their difference.
    rounding: ExtendedFloat,
}

/// For each state, a bound on the error of its time, if one can be shown.
///
/// `floor` is the share of all flow that `solve` may lose to underflow, and `padding` is the share of
/// the surplus to add evenly, for a `solve` that is only accurate where the source is smooth.
pub fn bound_errors(
    block: &Block,
    source: &[Estimate],
    times: &[ExtendedFloat],
    (floor, padding): (ExtendedFloat, f64),
    solve: impl FnOnce(&[ExtendedFloat]) -> Result<Vec<ExtendedFloat>, Halt>,
) -> Result<Option<Vec<ExtendedFloat>>, Halt> {
    let found = balances(block, times);
    let surplus_at = |(balance, entering): (&Balance, &Estimate)| {
        let inflow = balance.inflow + entering.value;
        inflow.distance(balance.outflow) + balance.rounding + inflow * ROUNDING + entering.slack
    };
    let mut surpluses = found.iter().zip(source).map(surplus_at).collect_vec();
    let outflows = found.into_iter().map(|balance| balance.outflow).collect_vec();
    let all_flow = sum_in_pairs(&outflows);
    if all_flow.is_zero() {
        return Ok(None);
    }
    let even_share = sum_in_pairs(&surpluses) * padding / all_flow;
    for (surplus, outflow) in surpluses.iter_mut().zip(outflows) {
        *surplus += outflow * even_share + all_flow * floor;
    }

    let errors = solve(&surpluses)?;
    let mut scale = ExtendedFloat::ZERO;
    for (balance, surplus) in balances(block, &errors).into_iter().zip(surpluses) {
        let used_up = balance.outflow.less(balance.inflow).less(balance.rounding);
        if used_up.is_zero() {
            return Ok(None);
        }
        scale = scale.max(surplus / used_up);
    }
    Ok(Some(errors.into_iter().map(|error| error * scale).collect()))
}

/// Without what enters from outside.
fn balances(block: &Block, times: &[ExtendedFloat]) -> Vec<Balance> {
    let mut inflows = vec![ExtendedFloat::ZERO; block.len()];
    // Each term of an inflow has the roundings of its rate, and one for each later term.
    let mut roundings = vec![(0.0_f32, 0.0_f32); block.len()];
    for (state, &time) in times.iter().enumerate() {
        for (target, rate) in block.transitions(state) {
            inflows[target] += time * rate;
            let (of_rates, terms) = &mut roundings[target];
            (*of_rates, *terms) = (of_rates.max(block.roundings[state]), *terms + 1.0);
        }
    }
    let balance_at = |(state, inflow, (of_rates, terms)): (usize, ExtendedFloat, (f32, f32))| {
        let outflow = times[state] * block.exit_rates[state];
        let roundings =
            inflow * f64::from(of_rates + terms + 1.0) + outflow * f64::from(block.roundings[state] + 2.0);
        Balance { inflow, outflow, rounding: roundings * ROUNDING }
    };
    izip!(0.., inflows, roundings).map(balance_at).collect()
}
