//! Packages of SBML Level 3. One that is `required` may change the mathematics, but only if the model uses it.

use super::structure::is_true;
use super::xml::Element;
use crate::support::diagnostic::Error;

/// Of `comp`, only these bring other models in. Its ports merely offer parts of this one.
const OF_COMPOSITION: [&str; 3] = ["submodel", "replacedElement", "replacedBy"];

/// Fails at the first use of a required package.
pub fn refuse_required(root: Element) -> Result<(), Error> {
    let required = root.attributes().filter(|&(_, name, value)| name == "required" && is_true(value));
    for (space, ..) in required {
        let package = space.rsplit('/').nth(1).unwrap_or(space);
        let uses_it = |element: &Element| match package {
            "comp" => element.namespace() == space && OF_COMPOSITION.contains(&element.name()),
            _ => element.namespace() == space || element.attributes().any(|(own, ..)| own == space),
        };
        if let Some(user) = root.descendants().find(uses_it) {
            let refusal = user.error(format!("the required package `{package}` cannot be honoured"));
            return Err(refusal.with_hint("give a model in core SBML; libSBML can flatten `comp`"));
        }
    }
    Ok(())
}
