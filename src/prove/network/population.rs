//! A network as a population protocol in which each pair has one outcome.

use num_traits::Zero;

use super::net::Net;
use crate::network::transition_function::{StateId, TransitionFunction};
use crate::support::{Budget, Halt};

/// The table of the pairs may be this much larger than the list of the reactions.
const MOST_PAIRS_PER_REACTION: usize = 64;

/// A protocol whose states are the species.
pub struct Population {
    pub meetings: TransitionFunction,
    /// The state of each input.
    pub starts: Vec<StateId>,
}

impl Population {
    /// `None` unless it starts with its inputs alone, and each reaction turns a pair of its own into a pair.
    pub fn of(net: &Net, budget: &Budget) -> Result<Option<Self>, Halt> {
        let pairs = net.species().saturating_pow(2) / 2;
        let has_only_inputs =
            net.inputs == net.network.inputs.len() && net.start.iter().all(|start| start.constant.is_zero());
        if !has_only_inputs || pairs > net.reactions().len() * MOST_PAIRS_PER_REACTION {
            return Ok(None);
        }
        budget.allow_bytes(pairs * size_of::<[StateId; 2]>())?;
        let mut meetings = TransitionFunction::idle(net.species());
        for (number, reaction) in net.reactions().enumerate() {
            budget.check_round(number)?;
            match reaction.as_pairs().map(|sides| sides.map(|side| side.map(|species| species as StateId))) {
                Some([pair @ [one, other], products]) if meetings.change(one, other).is_none() => {
                    meetings.set(pair, products)
                }
                _ => return Ok(None),
            }
        }
        let starts = net.network.inputs.iter().map(|port| port.species.index() as StateId).collect();
        Ok(Some(Self { meetings, starts }))
    }
}
