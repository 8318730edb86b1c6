//! What is simulated and written: reactions with mass action, or with any other law.

use std::ops::Deref;

use super::KineticModel;
use crate::network::{Interface, Network};
use crate::support::Error;

/// The reactions that a [`Model`](crate::Model) comes to. [`Interface`] has its species, inputs and claims.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ReactionSystem {
    /// Compiled, built in code, or read from `.crn` or JSON.
    Network(Network),
    /// Read from SBML or `.net`.
    Kinetic(KineticModel),
}

impl Deref for ReactionSystem {
    type Target = Interface;

    fn deref(&self) -> &Interface {
        match self {
            Self::Network(network) => network,
            Self::Kinetic(model) => model,
        }
    }
}

impl ReactionSystem {
    /// For work that needs mass action. The error names the first law or event that is not.
    pub fn network(&self) -> Result<&Network, Error> {
        match self {
            Self::Network(network) => Ok(network),
            Self::Kinetic(model) => model.network(),
        }
    }

    /// The number of reactions.
    pub fn reaction_count(&self) -> u64 {
        match self.kinetic().filter(|model| model.obstacle().is_some()) {
            Some(model) => model.definition.reactions.len() as u64,
            None => self.mass_action().map_or(0, Network::reaction_count),
        }
    }

    pub(crate) fn into_network(self) -> Result<Network, Error> {
        match self {
            Self::Network(network) => Ok(network),
            Self::Kinetic(model) => model.network().cloned(),
        }
    }

    /// Like [`ReactionSystem::network`], without the work of explaining why there is none.
    pub(crate) fn mass_action(&self) -> Option<&Network> {
        match self {
            Self::Kinetic(model) if model.obstacle().is_some() => None,
            _ => self.network().ok(),
        }
    }

    pub(crate) fn kinetic(&self) -> Option<&KineticModel> {
        if let Self::Kinetic(model) = self { Some(model) } else { None }
    }

    pub(crate) fn interface_mut(&mut self) -> &mut Interface {
        match self {
            Self::Network(network) => network,
            Self::Kinetic(model) => model.interface_mut(),
        }
    }

    /// Sets the initial count of one species. It holds whatever input is given, before or after.
    pub(crate) fn set_count(&mut self, name: &str, count: u64) -> Result<(), Error> {
        match self {
            Self::Network(network) => network.pin_count(name, count).map(drop),
            Self::Kinetic(model) => model.set_count(name, count),
        }
    }
}
