//! A model from SBML or `.net`, and the mass-action network that is the same process, if there is one.

use std::collections::BTreeSet;
use std::ops::Deref;
use std::sync::Arc;

use super::formula::Input;
use super::scale::scale_hint;
use super::start::Start;
use super::{Definition, Rule, Scale, mass_action};
use crate::network::{Interface, Network, SpeciesId};
use crate::support::{Error, ErrorKind, Setting, Warning, wording};

/// A model from SBML or `.net`, which may have any rate law, time, events and rules.
///
/// Every one can be simulated, measured and written as SBML. The other commands need mass action.
#[derive(Clone, Debug)]
pub struct KineticModel {
    pub(crate) definition: Arc<Definition>,
    /// The rules that are sums of counts, by their ids, each with its group.
    pub(crate) sums: Vec<(String, usize)>,
    /// The species that another rule defines, which a table of all species has.
    pub(crate) listed: Vec<String>,
    pub(crate) laws: Laws,
}

#[derive(Clone, Debug)]
pub enum Laws {
    MassAction {
        network: Network,
        /// The species whose counts are inside the network's rate constants.
        folded: BTreeSet<SpeciesId>,
    },
    General {
        interface: Interface,
        /// The first law or event that is not mass action.
        obstacle: Error,
    },
}

impl Laws {
    /// With the warnings of a network. `start` is that of the interface.
    pub fn of(definition: &Definition, start: &Start, interface: Interface) -> (Self, Vec<Warning>) {
        match mass_action::read(definition, start, &interface.input_species(), interface.limits) {
            Ok(read) => {
                let line_of =
                    |&position: &u32| definition.line_of(&definition.reactions[position as usize].label);
                let network =
                    Network::new(interface, read.reactions, read.origins.iter().map(line_of).collect());
                (Self::MassAction { network, folded: read.folded }, read.warnings)
            }
            Err(obstacle) => (Self::General { interface, obstacle }, Vec::new()),
        }
    }
}

impl Deref for KineticModel {
    type Target = Interface;

    fn deref(&self) -> &Interface {
        match &self.laws {
            Laws::MassAction { network, .. } => network,
            Laws::General { interface, .. } => interface,
        }
    }
}

impl KineticModel {
    /// The same process as a network. The error names the first law or event that is not mass action.
    pub fn network(&self) -> Result<&Network, Error> {
        let obstacle = match &self.laws {
            Laws::MassAction { network, .. } => return Ok(network),
            Laws::General { obstacle, .. } if obstacle.kind() == ErrorKind::Limit => {
                return Err(obstacle.clone());
            }
            Laws::General { obstacle, .. } => obstacle.clone(),
        };
        let is_scaled = self.definition.scale != Scale::Molecules;
        let scale = if is_scaled { Scale::Molecules } else { Scale::PerUnit(1.0) };
        let otherwise = Definition { scale, ..Definition::clone(&self.definition) };
        let read = Start::new(&otherwise, &self.pinned)
            .and_then(|start| mass_action::read(&otherwise, &start, &self.input_species(), self.limits));
        Err(obstacle.with_hint(match read {
            Ok(_) if is_scaled => wording!["its laws are propensities, so read it without ", Setting::Scale],
            Ok(_) => scale_hint(),
            Err(_) => {
                "this needs mass action; such a model can be simulated, checked, and written as SBML".into()
            }
        }))
    }

    pub(crate) fn interface_mut(&mut self) -> &mut Interface {
        match &mut self.laws {
            Laws::MassAction { network, .. } => network,
            Laws::General { interface, .. } => interface,
        }
    }

    pub(crate) fn obstacle(&self) -> Option<&Error> {
        if let Laws::General { obstacle, .. } = &self.laws { Some(obstacle) } else { None }
    }

    pub(crate) fn folded(&self) -> &BTreeSet<SpeciesId> {
        const NONE: &BTreeSet<SpeciesId> = &BTreeSet::new();
        if let Laws::MassAction { folded, .. } = &self.laws { folded } else { NONE }
    }

    /// The rules that are no groups.
    pub(crate) fn other_rules(&self) -> impl Iterator<Item = &Rule> {
        let sums: BTreeSet<&String> = self.sums.iter().map(|(id, _)| id).collect();
        self.definition.rules.iter().filter(move |rule| !sums.contains(&rule.label.id))
    }

    /// Whether a network would leave out a part of the model.
    pub(crate) fn exceeds_network(&self) -> bool {
        let Definition { rules, constraints, .. } = &*self.definition;
        self.obstacle().is_some() || !(rules.is_empty() && constraints.is_empty() && self.folded().is_empty())
    }

    /// Whether the model has a rule or a parameter of this name.
    pub(crate) fn has_value(&self, name: &str) -> bool {
        self.definition.rules.iter().any(|rule| rule.label.id == name)
            || self.definition.variable_named(name).is_ok()
    }

    /// Sets an initial count. The rates and initial assignments that read it follow, and may cease to be mass action.
    pub(crate) fn set_count(&mut self, name: &str, count: u64) -> Result<(), Error> {
        let species = self.interface_mut().pin_count(name, count)?;
        let definition = &*self.definition;
        let of_species = definition.species.iter().map(|amount| amount.start);
        let starts = of_species.chain(definition.variables.iter().map(|variable| variable.start));
        let is_in_start =
            definition.formulas.inputs_of(starts).any(|input| input == Input::Amount(species.raw()));
        if !is_in_start && !self.folded().contains(&species) {
            return Ok(());
        }
        let start = Start::new(definition, &self.pinned)?;
        let mut interface = Interface::clone(self);
        let inputs = interface.input_species();
        for (id, species) in interface.species.iter_mut_enumerated() {
            if !inputs.contains(&id) {
                species.initial = start.counts[id];
            }
        }
        interface.species[species].initial = count;
        match self.laws {
            Laws::MassAction { .. } => self.laws = Laws::of(definition, &start, interface).0,
            Laws::General { .. } => *self.interface_mut() = interface,
        }
        Ok(())
    }

    /// What a file of its network lacks of the model.
    pub(crate) fn warn_of_losses(&self) -> Vec<Warning> {
        let first_few = |names: Vec<&String>| {
            let more = if names.len() > 1 { format!(" and {} more", names.len() - 1) } else { String::new() };
            Some(format!("`{}`{more}", names.first()?))
        };
        let mut warnings = Vec::new();
        if let Some(names) =
            first_few(self.folded().iter().map(|&species| &self.species[species].name).collect())
        {
            let hint =
                wording!["another count in the file will not change them; set it here, with ", Setting::Init];
            warnings.push(Warning::new(
                format!("the file has the count of {names} inside its rate constants"),
                hint,
            ));
        }
        if let Some(names) = first_few(self.listed.iter().collect()) {
            let hint = "a network has no species that a formula defines, but for sums";
            warnings.push(Warning::new(format!("the file lacks {names}"), hint));
        }
        if !self.definition.constraints.is_empty() {
            warnings.push(Warning::new("the file lacks the model's constraints", "SBML keeps them"));
        }
        warnings
    }
}
