//! Events, as section 4.12 of the specification of SBML Level 3 Version 2 defines them.
//!
//! Level 2 lacks some of their attributes, and behaves as if those were true.

use super::math::Translator;
use super::structure::{flag, has_math, items, label_of, own_child, refusal};
use super::symbols::{Symbols, by_attribute};
use super::xml::Element;
use crate::kinetic::formula::{Input, Operator};
use crate::kinetic::{Assignment, Event};
use crate::support::Error;

/// `None` for an event that can never change anything.
pub fn read<'a>(
    event: Element<'a>,
    symbols: &Symbols<'a>,
    translator: &mut Translator<'a>,
) -> Result<Option<Event>, Error> {
    let part = |name| own_child(event, name).filter(|&part| has_math(part));
    let written =
        by_attribute(items(event, "listOfEventAssignments").filter(|&part| has_math(part)), "variable")?;
    let Some(trigger) = part("trigger").filter(|_| !written.is_empty()) else { return Ok(None) };
    let uses_trigger_values = flag(event, "useValuesFromTriggerTime", true)?;
    let delay = part("delay").map(|delay| translator.math_in(delay));
    let mut assignments = Vec::new();
    for (id, element) in written {
        assignments.push(assignment(id, element, symbols, translator)?);
        if let Some(&target) = translator.reset_times.get(id) {
            // A clock runs on from the time of the execution, even if the values are worked out before.
            let formulas = &mut translator.definition.formulas;
            let now = formulas.input(Input::Time);
            let value = formulas
                .apply(Operator::Plus, delay.filter(|_| uses_trigger_values).into_iter().chain([now]));
            assignments.push(Assignment { target, value, factor: formulas.number(1.0) });
        }
    }
    Ok(Some(Event {
        label: label_of("event", event),
        trigger: translator.math_in(trigger),
        holds_before_start: flag(trigger, "initialValue", true)?,
        is_persistent: flag(trigger, "persistent", true)?,
        uses_trigger_values,
        delay,
        priority: part("priority").map(|priority| translator.math_in(priority)),
        assignments,
    }))
}

fn assignment<'a>(
    id: &str,
    element: Element<'a>,
    symbols: &Symbols<'a>,
    translator: &mut Translator<'a>,
) -> Result<Assignment, Error> {
    let declaration = symbols.declaration(id, element)?;
    let (target, factor) = match (symbols.species.get(id), symbols.variables.get_index_of(id)) {
        (Some(counted), _) => (Input::Amount(counted.id.raw()), translator.divisor_of(declaration)?),
        (_, Some(position)) => (Input::Variable(position as u32), translator.definition.formulas.number(1.0)),
        _ if symbols.rules.contains_key(id) => {
            return Err(refusal(element, "sets what an assignmentRule defines"));
        }
        _ => return Err(refusal(element, &format!("sets a {}", declaration.name()))),
    };
    Ok(Assignment { target, value: translator.math_in(element), factor })
}
