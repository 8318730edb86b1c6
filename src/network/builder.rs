//! The one way to make a network: readers, compilers and callers all pass its checks.

use std::collections::HashSet;
use std::sync::Arc;

use index_vec::IndexVec;
use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::reaction::{ReactionStream, Reactions};
use super::{
    Group, InputPort, Interface, LARGEST_COUNT, Names, Network, Reaction, RegisterView, Side, Species,
    SpeciesId, Target, Total,
};
use crate::language::claim::{Claim, Claims};
use crate::support::{Error, Limits, Warning};

/// Builds a [`Network`] in code. A species exists from its first mention, with no molecules.
///
/// ```
/// use pp2crn::{Claim, Network};
///
/// let mut election = Network::builder();
/// election.reaction(&["L", "L"], &["L", "F"], 1.0);
/// election.input("L").ensures(Claim::parse("[L] == 1")?);
/// let network = election.build()?;
///
/// assert_eq!(network.species()[1].name, "F");
/// # Ok::<(), pp2crn::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct NetworkBuilder {
    pub(crate) species: IndexVec<SpeciesId, Species>,
    /// The first species of each name.
    ids: FxHashMap<String, SpeciesId>,
    pub(crate) reactions: Vec<Reaction>,
    /// As in [`Network`].
    pub(crate) reaction_lines: Vec<u32>,
    /// In place of `reactions`.
    pub(crate) stream: Option<Box<dyn ReactionStream>>,
    pub(crate) target: Option<Target>,
    pub(crate) inputs: Vec<InputPort>,
    pub(crate) outputs: Vec<SpeciesId>,
    pub(crate) offset: u64,
    pub(crate) total: Option<Total>,
    pub(crate) registers: Vec<RegisterView>,
    pub(crate) groups: Vec<Group>,
    pub(crate) midway: Vec<SpeciesId>,
    pub(crate) claims: Claims,
    pub(crate) limits: Limits,
    pub(crate) warnings: Vec<Warning>,
}

impl NetworkBuilder {
    /// Sets the initial count of a species.
    pub fn species(&mut self, name: &str, initial: u64) -> &mut Self {
        let species = self.mention(name);
        self.species[species].initial = initial;
        self
    }

    /// Adds a reaction. A species is listed once for each of its molecules.
    pub fn reaction(&mut self, reactants: &[&str], products: &[&str], rate: f64) -> &mut Self {
        let (reactants, products) = (self.side(reactants), self.side(products));
        self.reactions.push(Reaction { reactants, products, rate });
        self
    }

    /// Makes a species a voter for this output.
    pub fn vote(&mut self, name: &str, output: bool) -> &mut Self {
        let species = self.mention(name);
        self.species[species].vote = Some(output);
        self
    }

    /// Makes a species the only input, which has no name.
    pub fn input(&mut self, species: &str) -> &mut Self {
        let species = self.mention(species);
        self.inputs.push(InputPort { name: None, species });
        self
    }

    /// Adds an input that claims and [`Input::Named`](super::Input::Named) call by this name.
    pub fn named_input(&mut self, name: &str, species: &str) -> &mut Self {
        let species = self.mention(species);
        self.inputs.push(InputPort { name: Some(name.to_owned()), species });
        self
    }

    /// Adds a species whose final count is a result. Runs record it unasked.
    pub fn output(&mut self, species: &str) -> &mut Self {
        let species = self.mention(species);
        self.outputs.push(species);
        self
    }

    /// Sets how many molecules the first input species gets beyond its input.
    pub fn offset(&mut self, molecules: u64) -> &mut Self {
        self.offset = molecules;
        self
    }

    /// Says which species make up `total`. By default the input species do, or without any, all.
    pub fn total(&mut self, species: &[&str]) -> &mut Self {
        let counted = species.iter().map(|name| self.mention(name)).collect();
        self.total = Some(Total::Species(counted));
        self
    }

    /// Claims that every fair run settles on this output.
    pub fn decides(&mut self, claim: Claim) -> &mut Self {
        self.claims.decides = Some(claim);
        self
    }

    /// Restricts the other claims to the inputs that satisfy this one.
    pub fn assumes(&mut self, claim: Claim) -> &mut Self {
        self.claims.assumes = Some(claim);
        self
    }

    /// Claims that on every fair run this comes to hold for ever.
    pub fn ensures(&mut self, claim: Claim) -> &mut Self {
        self.claims.ensures = Some(claim);
        self
    }

    /// Claims that this holds in every reachable configuration.
    pub fn always(&mut self, claim: Claim) -> &mut Self {
        self.claims.always = Some(claim);
        self
    }

    /// Fails if a name, count, rate or input is unsound, or a claim names something unknown.
    pub fn build(mut self) -> Result<Network, Error> {
        self.check_rates()?;
        let reactions = match self.stream.take() {
            Some(stream) => Reactions::Streamed(stream),
            None => Reactions::Listed(std::mem::take(&mut self.reactions)),
        };
        let reaction_lines = std::mem::take(&mut self.reaction_lines).into();
        let interface = self.build_interface()?;
        Ok(Network { interface, reactions: Arc::new(reactions), reaction_lines, minimality: None })
    }

    /// Leaves the reactions out.
    pub(crate) fn build_interface(self) -> Result<Interface, Error> {
        self.check_species()?;
        self.check_groups()?;
        if let Some(position) = self.faulty_input() {
            return Err(Error::new(format!(
                "inputs[{position}]: each input needs a plain name and a species of its own"
            )));
        }
        if self.offset > LARGEST_COUNT {
            return Err(Error::limit("the offset is above 2^63 - 1"));
        }
        let interface = Interface {
            total: Total::settled(self.total, &self.inputs),
            species: self.species,
            target: self.target,
            inputs: self.inputs,
            outputs: self.outputs.into_iter().unique().collect(),
            offset: self.offset,
            registers: self.registers,
            groups: self.groups,
            midway: self.midway,
            claims: self.claims,
            limits: self.limits,
            warnings: self.warnings,
            value_names: Arc::default(),
            has_patterns: false,
            pinned: IndexMap::new(),
        };
        interface.check_claims(&interface.claims)?;
        Ok(interface)
    }

    /// Renames each species whose name other tools refuse, such as `q'`, in the claims too. Its old
    /// name becomes its role, and still finds it.
    pub(crate) fn make_names_plain(&mut self) -> Result<(), Error> {
        let wanted = self.species.iter().map(|species| species.name.clone()).collect_vec();
        // `build` refuses a name that is repeated.
        if wanted.iter().all(|name| is_species_name(name)) || self.ids.len() < wanted.len() {
            return Ok(());
        }
        let names = Species::plain_names(&wanted);
        self.warnings.extend(Names::warn_of_changes(&wanted, &names));
        for claim in [&mut self.claims.ensures, &mut self.claims.always].into_iter().flatten() {
            let respell = |text: String, (old, new)| text.replace(&format!("[{old}]"), &format!("[{new}]"));
            let changed = wanted.iter().zip(&names).filter(|(old, new)| old != new);
            *claim = Claim::parse_with(&changed.fold(claim.term()?.to_string(), respell), self.limits)?;
        }
        self.ids = names.iter().cloned().zip(self.species.indices()).collect();
        for (species, name) in self.species.iter_mut().zip(names) {
            let old_name = std::mem::replace(&mut species.name, name);
            if old_name != species.name && species.role.is_empty() {
                species.role = old_name;
            }
        }
        Ok(())
    }

    pub(crate) fn with_limits(limits: Limits) -> Self {
        Self { limits, ..Self::default() }
    }

    pub(crate) fn add_species(&mut self, species: Species) -> SpeciesId {
        let id = self.species.next_idx();
        self.ids.entry(species.name.clone()).or_insert(id);
        self.species.push(species)
    }

    pub(crate) fn find(&self, name: &str) -> Option<SpeciesId> {
        self.ids.get(name).copied()
    }

    pub(crate) fn mention(&mut self, name: &str) -> SpeciesId {
        self.find(name).unwrap_or_else(|| self.add_species(Species::named(name)))
    }

    /// The first input that cannot be told from the others, in a file and on the command line.
    pub(crate) fn faulty_input(&self) -> Option<usize> {
        let (mut names, mut species) = (HashSet::new(), HashSet::new());
        self.inputs.iter().position(|port| {
            let has_own_name = match &port.name {
                Some(name) => is_input_name(name) && names.insert(name),
                None => self.inputs.len() == 1,
            };
            !(has_own_name && species.insert(port.species))
        })
    }

    fn side(&mut self, molecules: &[&str]) -> Side {
        let mut counts = IndexMap::<SpeciesId, u32, FxBuildHasher>::default();
        for name in molecules {
            *counts.entry(self.mention(name)).or_default() += 1;
        }
        counts.into_iter().collect()
    }

    fn check_species(&self) -> Result<(), Error> {
        for (id, Species { name, initial, .. }) in self.species.iter_enumerated() {
            let fault = match () {
                _ if self.ids.len() < self.species.len() && self.find(name) != Some(id) => "is listed twice",
                _ if !is_species_name(name) => "is not a name: a letter, then letters, digits and _",
                _ if *initial > LARGEST_COUNT => "has an initial count above 2^63 - 1",
                _ => continue,
            };
            return Err(Error::new(format!("species[{}], `{name}`, {fault}", id.index())));
        }
        if self.species.is_empty() { Err(Error::new("the network has no species")) } else { Ok(()) }
    }

    fn check_groups(&self) -> Result<(), Error> {
        let mut names = HashSet::new();
        let is_sound = |name| is_species_name(name) && self.find(name).is_none();
        match self.groups.iter().find(|group| !(is_sound(&group.name) && names.insert(&group.name))) {
            Some(Group { name, .. }) => {
                Err(Error::new(format!("the group `{name}` needs a plain name of its own")))
            }
            None => Ok(()),
        }
    }

    fn check_rates(&self) -> Result<(), Error> {
        let is_in_range = |rate: f64| rate.is_sign_positive() && (rate == 0.0 || rate.is_normal());
        match self.reactions.iter().position(|reaction| !is_in_range(reaction.rate)) {
            Some(position) => {
                let rate = self.reactions[position].rate;
                Err(Error::new(format!("reactions[{position}]: the rate {rate:?} is out of range")))
            }
            None => Ok(()),
        }
    }
}

/// Whether the peers of the `.crn` format take this as a species name.
pub fn is_species_name(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// Whether it can stand in a header line and in `--input`, as `a` and `w[-1]` can.
pub fn is_input_name(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_[]-".contains(c))
}
