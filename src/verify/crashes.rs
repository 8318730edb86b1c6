//! Which inputs are judged when molecules may crash.
//!
//! No network can tell an input from what is left of it after a crash at the very start. So only those
//! are judged whose claimed answer is the same whichever molecules are taken, and of which one is left.

use crate::language::claim::Claim;
use crate::network::{Disturbance, Network, Start, removals};
use crate::support::Error;

pub fn withstands(
    network: &Network,
    start: &Start,
    Disturbance { noise, crashes }: Disturbance,
    decides: Option<&Claim>,
) -> Result<bool, Error> {
    let species = network.species_of_input();
    let offset_of = |position: usize| if network.inputs.is_empty() { 0 } else { network.offset_of(position) };
    let own = species
        .iter()
        .enumerate()
        .map(|(position, &species)| start[species].saturating_sub(offset_of(position)));
    let molecules: Vec<u64> = own.chain((noise > 0).then_some(noise)).collect();
    if molecules.iter().map(|&count| u128::from(count)).sum::<u128>() <= crashes.into() {
        return Ok(false);
    }
    let Some(claim) = decides else { return Ok(true) };
    let answer = claim.holds_for(&network.question(start, noise)?)?;
    for taken in removals(molecules.len(), crashes)? {
        if taken.iter().zip(&molecules).any(|(taken, held)| taken > held) {
            continue;
        }
        let mut rest = start.clone();
        species.iter().zip(&taken).for_each(|(&species, taken)| rest[species] -= taken);
        let strays_left = noise - taken.get(species.len()).unwrap_or(&0);
        if claim.holds_for(&network.question(&rest, strays_left)?)? != answer {
            return Ok(false);
        }
    }
    Ok(true)
}
