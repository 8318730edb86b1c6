//! A continuous-time Markov chain in the PRISM language, whose variables must be bounded.

use std::io::{self, Write};

use itertools::Itertools;

use super::header::voters;
use super::model::ToolModel;
use crate::network::{Network, Reaction, Table};
use crate::support::{Error, Warning};

/// The room given to a network whose counts may grow, as a multiple of its initial molecules.
const HEADROOM: u64 = 10;
const LEAST_BOUND: u64 = 1_000;

struct Bound {
    value: u64,
    is_guess: bool,
}

fn bound(network: &Network) -> Bound {
    let weighed = |weights: Vec<u64>| {
        let counts = network.species.iter().map(|species| species.initial);
        counts.zip(weights).map(|(count, weight)| count.saturating_mul(weight)).fold(1, u64::saturating_add)
    };
    let molecules = weighed(vec![1; network.species.len()]);
    let grows = |reaction: Reaction| reaction.changes().iter().map(|(_, change)| change).sum::<i64>() > 0;
    let mut proved = Some(molecules);
    if network.reactions().any(grows) {
        let weights = Table::new(network).ok().and_then(|table| table.bounding_weights().ok());
        proved = weights.map(weighed).filter(|&bound| bound <= i32::MAX as u64);
    }
    let guess = molecules.saturating_mul(HEADROOM).max(LEAST_BOUND);
    Bound { value: proved.unwrap_or(guess), is_guess: proved.is_none() }
}

pub fn check_stoichiometries(network: &Network) -> Result<(), Error> {
    let is_too_large = |reaction: &Reaction| {
        reaction.reactants.iter().chain(&reaction.products).any(|&(_, count)| i32::try_from(count).is_err())
    };
    let Some(reaction) = network.reactions().find(is_too_large) else { return Ok(()) };
    let shown = network.show_reaction(&reaction);
    let title = format!("PRISM's 32-bit integers cannot hold a stoichiometry of `{shown}`");
    Err(Error::limit(title).with_hint("the largest is 2147483647"))
}

pub fn bound_warning(network: &Network) -> Option<Warning> {
    let Bound { value, is_guess, .. } = bound(network);
    if value > i32::MAX as u64 {
        let title = format!("PRISM's 32-bit integers cannot hold the bound {value}");
        return Some(Warning::new(title, "use smaller counts"));
    }
    let title = format!("PRISM needs a bound, so this model stops each count at {value}");
    let hint = "check that the label \"at_bound\" is unlikely, or raise the constant `bound`";
    is_guess.then(|| Warning::new(title, hint))
}

pub fn write(network: &Network, out: &mut dyn Write) -> io::Result<()> {
    let model = &ToolModel::new(network, super::Format::Prism);
    model.write_header("//", out)?;
    let (Bound { value, is_guess }, bound) = (bound(network), model.own("bound"));
    writeln!(out, "ctmc\n\nconst int {bound} = {value};")?;
    for (id, value, _) in model.constants() {
        writeln!(out, "const double {id} = {value:?};")?;
    }
    writeln!(out, "\nmodule {}", model.own("crn"))?;
    for (species, id) in model.network.species.iter().zip(&model.ids) {
        writeln!(out, "  {id} : [0..{bound}] init {};", species.initial)?;
    }
    for reaction in model.reactions().filter(|reaction| reaction.rate > 0.0) {
        let changes = reaction.changes();
        let present =
            reaction.reactants.iter().map(|&(species, count)| format!("{} >= {count}", model.ids[species]));
        // PRISM's symbolic engine checks the range in states that cannot be reached, too.
        let gains = changes.iter().filter(|&&(_, change)| change > 0);
        let fitting = gains.map(|&(species, change)| format!("{} <= {bound} - {change}", model.ids[species]));
        let updates = changes.iter().map(|&(species, change)| {
            let (id, sign) = (&model.ids[species], if change < 0 { '-' } else { '+' });
            format!("({id}' = {id} {sign} {})", change.abs())
        });
        if !changes.is_empty() {
            let (guard, law) = (present.chain(fitting).format(" & "), model.law(&reaction));
            writeln!(out, "  [] {guard} -> {law} : {};", updates.format(" & "))?;
        }
    }
    writeln!(out, "endmodule\n")?;
    if model.network.has_voters() {
        let present = |answer| voters(model.network, answer).map(|id| format!("{} > 0", model.ids[id]));
        let [yes, no] = [true, false].map(|answer| any_of(&present(answer).collect_vec()));
        writeln!(out, "label \"output_true\" = ({yes}) & !({no});")?;
        writeln!(out, "label \"output_false\" = ({no}) & !({yes});")?;
    }
    if is_guess {
        let mut gains = vec![0; model.ids.len()];
        for (species, change) in model.reactions().flat_map(|reaction| reaction.changes()) {
            gains[species.index()] = change.max(gains[species.index()]);
        }
        let blocked = model.ids.iter().zip(gains).map(|(id, gain)| format!("{id} > {bound} - {gain}"));
        writeln!(out, "label \"at_bound\" = {};", any_of(&blocked.collect_vec()))?;
    }
    Ok(())
}

/// A balanced disjunction, because Storm recurses over a long flat one.
fn any_of(tests: &[String]) -> String {
    const LONGEST_FLAT: usize = 16;
    match tests.len() {
        0 => "false".to_owned(),
        1..=LONGEST_FLAT => tests.join(" | "),
        length => format!("({}) | ({})", any_of(&tests[..length / 2]), any_of(&tests[length / 2..])),
    }
}
