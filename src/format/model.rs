//! What the formats with declarations and rate laws have in common.

use std::io::{self, Write};

use index_vec::IndexVec;
use indexmap::{IndexMap, IndexSet};
use itertools::{Either, Itertools};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Format;
use super::header::Header;
use super::reserved::Reserved;
use crate::network::{Interface, Network, Reaction, Side, SpeciesId};

pub const PROPENSITY: &str =
    "Propensity is k * product of C(count, stoichiometry): A + A fires at k * A(A - 1)/2.";

/// A network under names that one tool accepts.
pub struct ToolModel<'a> {
    pub network: &'a Interface,
    /// `None` for a model with other laws, whose writer has its reactions.
    mass_action: Option<&'a Network>,
    pub ids: IndexVec<SpeciesId, String>,
    pub group_ids: Vec<String>,
    /// In place of the network's reactions.
    merged: Option<Vec<Reaction>>,
    taken: FxHashSet<String>,
    /// The distinct rate constants, as their bits, each with the order that gives it its unit.
    constants: IndexSet<(u64, u64), FxBuildHasher>,
}

impl<'a> ToolModel<'a> {
    pub fn new(network: &'a Network, format: Format) -> Self {
        Self::of(network, Some(network), format)
    }

    pub fn of(network: &'a Interface, mass_action: Option<&'a Network>, format: Format) -> Self {
        let reserved = Reserved::in_format(format);
        let species_names = network.species.iter().map(|species| &species.name);
        let group_names = network.groups.iter().map(|group| &group.name);
        let mut taken: FxHashSet<String> =
            species_names.clone().chain(group_names.clone()).cloned().collect();
        let mut id_for = |name: &String| {
            let Some(mut id) = reserved.replacement(name) else { return name.clone() };
            while !taken.insert(id.clone()) {
                id.insert_str(0, "s_");
            }
            id
        };
        let (ids, group_ids) = (species_names.map(&mut id_for).collect(), group_names.map(id_for).collect());
        // A stream has no reaction twice.
        let must_merge =
            |network: &&Network| matches!(format, Format::Bngl | Format::Net) && !network.is_streamed();
        let merged = mass_action.filter(must_merge).map(with_equal_ones_added);
        let mut model =
            Self { network, mass_action, ids, group_ids, merged, taken, constants: IndexSet::default() };
        model.constants =
            model.reactions().map(|reaction| (reaction.rate.to_bits(), reaction.order())).collect();
        model
    }

    /// The reactions, less any with two empty sides: they do nothing, and the tools refuse them.
    pub fn reactions(&self) -> impl Iterator<Item = Reaction> {
        let all = match &self.merged {
            Some(merged) => Either::Left(merged.iter().cloned()),
            None => Either::Right(self.mass_action.into_iter().flat_map(Network::reactions)),
        };
        all.filter(|reaction| !(reaction.reactants.is_empty() && reaction.products.is_empty()))
    }

    /// An id for something other than a species, which gives way to a species of that name.
    pub fn own(&self, wanted: impl Into<String>) -> String {
        let mut id = wanted.into();
        while self.taken.contains(&id) {
            id.push('_');
        }
        id
    }

    /// Each rate constant's id, value and order.
    pub fn constants(&self) -> impl Iterator<Item = (String, f64, u64)> {
        (0..).zip(&self.constants).map(|(place, &(bits, order)): (usize, _)| {
            (self.own(format!("k{place}")), f64::from_bits(bits), order)
        })
    }

    pub fn constant_of(&self, reaction: &Reaction) -> String {
        let place = self.constants.get_index_of(&(reaction.rate.to_bits(), reaction.order()));
        self.own(format!("k{}", place.expect("all constants were collected")))
    }

    /// The propensity in infix form. Dividing as it goes keeps a large stoichiometry in range.
    pub fn law(&self, reaction: &Reaction) -> String {
        let mut law = self.constant_of(reaction);
        for &(species, count) in &reaction.reactants {
            let id = &self.ids[species];
            law += &format!(" * {id}");
            law.extend((1..count).map(|taken| format!(" * ({id} - {taken}) / {}", taken + 1)));
        }
        law
    }

    /// The opening comment of a text format.
    pub fn write_header(&self, comment: &str, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{comment} Written by pp2crn.\n{comment} {PROPENSITY}")?;
        let header = Header { network: self.network, id_of: &|species| &self.ids[species], prefix: comment };
        header.write_interface(out)?;
        header.write_claims(out)?;
        self.renamed().try_for_each(|(name, id)| {
            writeln!(out, "{comment} {id} is the species {name}, whose name is reserved here.")
        })
    }

    /// What the model that it comes from calls a species. A compiler's description is no name.
    pub fn role_of(&self, species: SpeciesId) -> Option<&str> {
        let role = self.network.species[species].role.as_str();
        (self.network.target.is_none() && !role.is_empty()).then_some(role)
    }

    /// The name and id of each species whose name is reserved.
    pub fn renamed(&self) -> impl Iterator<Item = (&String, &String)> {
        let names = self.network.species.iter().map(|species| &species.name);
        names.zip(&self.ids).filter(|(name, id)| name != id)
    }
}

/// BioNetGen aborts on a reaction that is listed twice.
pub fn with_equal_ones_added(network: &Network) -> Vec<Reaction> {
    let mut merged = IndexMap::<[Side; 2], Reaction, FxBuildHasher>::default();
    for reaction in network.reactions() {
        let sides =
            [&reaction.reactants, &reaction.products].map(|side| side.iter().copied().sorted().collect());
        merged.entry(sides).and_modify(|first| first.rate += reaction.rate).or_insert(reaction);
    }
    merged.into_values().collect()
}
