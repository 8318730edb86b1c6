//! Puts into the formulas of a process what a run does around them, so that any simulator does the same.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::kinetic::formula::Operator::*;
use crate::kinetic::formula::{FormulaId, Formulas, Input, Node};
use crate::kinetic::{Channel, Event, Process};
use crate::support::Error;

/// Each stoichiometry that varies doubles the reactions.
const MOST_VARYING_CHANGES: usize = 8;
/// A law is written again for each neighbouring state, unless the copies would have more parts than this.
const MOST_COPIED_PARTS: usize = 100_000;
/// A run judges a negative law by interval bounds, which are wider than the change that one molecule makes.
const MOLECULES_OF_ROUNDING: f64 = 10.0;

pub fn make_plain(process: &mut Process) -> Result<(), Error> {
    round_assignments(process)?;
    if !process.is_scaled {
        return Ok(());
    }
    for species in process.species.iter_mut().filter(|species| !species.is_held) {
        species.start = species.start.map(|start| process.formulas.rounded(start));
    }
    for mut channel in std::mem::take(&mut process.channels) {
        if channel.may_overshoot {
            let is_excused = is_negative_by_rounding(process, channel.law);
            let zero = process.formulas.number(0.0);
            channel.propensity = process.formulas.apply(If, [is_excused, zero, channel.propensity]);
        }
        let outcomes = with_whole_changes(process, channel)?;
        process.channels.extend(outcomes);
    }
    Ok(())
}

/// Each value takes in the size of its compartment, and the rounding to whole molecules.
fn round_assignments(
    Process { formulas, species, variables, events, source, .. }: &mut Process,
) -> Result<(), Error> {
    for Event { label, assignments, uses_trigger_values, delay, priority, .. } in events {
        for assignment in assignments {
            let varies = |input| !matches!(input, Input::Variable(variable) if !variables[variable as usize].is_assigned);
            let may_wait = *uses_trigger_values && (delay.is_some() || priority.is_some());
            if may_wait && formulas.inputs_of([assignment.factor]).any(varies) {
                let title = format!(
                    "{} sets a concentration later than it works it out, while the size may change",
                    label.title()
                );
                return Err(source.error(label.span, title).with_hint("SBML cannot say that in molecules"));
            }
            let value = formulas.apply(Times, [assignment.value, assignment.factor]);
            let is_whole = matches!(assignment.target, Input::Amount(own) if !species[own as usize].is_held);
            assignment.value = if is_whole { formulas.rounded(value) } else { value };
        }
    }
    Ok(())
}

/// The condition that a law is below 0 by no more than a few molecules of each species make up for.
fn is_negative_by_rounding(process: &mut Process, law: FormulaId) -> FormulaId {
    let Process { formulas, species, .. } = process;
    let zero = formulas.number(0.0);
    let is_negative = formulas.apply(Less, [law, zero]);
    let parts = formulas.parts_of([law], |_| false);
    let is_count = |part: &FormulaId| matches!(*formulas.node(*part), Node::Input(Input::Amount(own)) if !species[own as usize].is_held);
    let counts = parts.iter().copied().filter(is_count).collect_vec();
    if counts.len() * parts.len() > MOST_COPIED_PARTS {
        return is_negative;
    }
    let mut terms = vec![law];
    for count in counts {
        let one_more = formulas.with_number(Plus, count, 1.0);
        let one_fewer = formulas.with_number(Minus, count, 1.0);
        let one_fewer = formulas.apply(Max, [one_fewer, zero]);
        let [above, below] = [one_more, one_fewer].map(|other| replaced(formulas, &parts, count, other));
        let highest = formulas.apply(Max, [law, above, below]);
        let gain = formulas.apply(Minus, [highest, law]);
        terms.push(formulas.with_number(Times, gain, MOLECULES_OF_ROUNDING));
    }
    let highest = formulas.apply(Plus, terms);
    let is_made_up_for = formulas.apply(AtMost, [zero, highest]);
    formulas.apply(And, [is_negative, is_made_up_for])
}

/// The formula that has these parts, with one of them replaced.
fn replaced(formulas: &mut Formulas, parts: &[FormulaId], old: FormulaId, new: FormulaId) -> FormulaId {
    let mut images = FxHashMap::<FormulaId, FormulaId>::default();
    let mut image = new;
    for &part in parts {
        image = match formulas.node(part).clone() {
            _ if part == old => new,
            Node::Apply(operator, operands) => {
                formulas.apply(operator, operands.iter().map(|operand| images[operand]))
            }
            _ => part,
        };
        images.insert(part, image);
    }
    image
}

/// A change that varies is rounded down in one channel and up in another, whose shares keep its mean.
fn with_whole_changes(process: &mut Process, channel: Channel) -> Result<Vec<Channel>, Error> {
    let formulas = &mut process.formulas;
    let varying =
        channel.changes.iter().positions(|&(_, change)| formulas.as_number(change).is_none()).collect_vec();
    if varying.len() > MOST_VARYING_CHANGES {
        let title =
            format!("{} has over {MOST_VARYING_CHANGES} stoichiometries that vary", channel.label.title());
        let error = process.source.error(channel.label.span, title);
        return Err(error.with_hint("SBML cannot round each at random"));
    }
    let mut outcomes = vec![channel];
    for position in varying {
        let change = outcomes[0].changes[position].1;
        let down = formulas.apply(Floor, [change]);
        let up = formulas.with_number(Plus, down, 1.0);
        let choices =
            [(down, formulas.apply(Minus, [up, change])), (up, formulas.apply(Minus, [change, down]))];
        for (mut outcome, (whole, share)) in
            std::mem::take(&mut outcomes).into_iter().cartesian_product(choices)
        {
            outcome.changes[position].1 = whole;
            outcome.propensity = formulas.apply(Times, [outcome.propensity, share]);
            outcomes.push(outcome);
        }
    }
    Ok(outcomes)
}
