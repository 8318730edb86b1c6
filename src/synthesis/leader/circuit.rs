//! A `leader` network while it is put together.

use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::network::{Reaction, Species, SpeciesId};
use crate::synthesis::{Draft, species};

const MOST_PRODUCTS: usize = 3;

#[derive(Default)]
pub struct Circuit {
    species: IndexVec<SpeciesId, Species>,
    reactions: Vec<Reaction>,
    /// The tokens that one molecule of each input is worth.
    worths: FxHashMap<usize, Vec<SpeciesId>>,
    /// The tokens that the constants are worth.
    constants: Vec<SpeciesId>,
    /// The species that falls apart into these, of which the last may be a bundle again.
    bundles: FxHashMap<Vec<SpeciesId>, SpeciesId>,
}

/// The states of one molecule, by the answer that they stand for: false, then true.
#[derive(Clone)]
pub struct Answer(pub [Vec<SpeciesId>; 2]);

impl Answer {
    pub fn negated(self) -> Self {
        let [no, yes] = self.0;
        Self([yes, no])
    }
}

impl Circuit {
    pub fn add(&mut self, name: String, role: String) -> SpeciesId {
        self.species.push(species(name, role))
    }

    pub fn start_with(&mut self, molecule: SpeciesId) {
        self.species[molecule].initial = 1;
    }

    pub fn add_worth(&mut self, input: usize, tokens: impl IntoIterator<Item = SpeciesId>) {
        self.worths.entry(input).or_default().extend(tokens);
    }

    pub fn add_constant(&mut self, tokens: impl IntoIterator<Item = SpeciesId>) {
        self.constants.extend(tokens);
    }

    /// There may be any number of products: bundles stand in for those that do not fit.
    pub fn react(&mut self, reactants: &[SpeciesId], products: &[SpeciesId]) {
        let products = self.packed(products);
        self.reactions.push(Reaction::between(reactants, &products, 1.0));
    }

    /// Gives the answer its votes and each of these inputs its species, and drops what cannot appear.
    pub fn finish(mut self, answer: &Answer, inputs: impl Iterator<Item = usize>) -> Draft {
        for (voters, vote) in answer.0.iter().zip([false, true]) {
            voters.iter().for_each(|&voter| self.species[voter].vote = Some(vote));
        }
        let constants = std::mem::take(&mut self.constants);
        let seeds = self.packed(&constants);
        let seeds = if seeds.iter().all_unique() { seeds } else { vec![self.bundle(seeds)] };
        seeds.into_iter().for_each(|seed| self.start_with(seed));

        let mut input_species = IndexSet::<SpeciesId, FxBuildHasher>::default();
        for input in inputs {
            let tokens = self.worths.remove(&input).unwrap_or_default();
            let input = match tokens[..] {
                [token] if self.species[token].initial == 0 && !input_species.contains(&token) => token,
                _ => {
                    let input = self.add(String::new(), String::new());
                    if !tokens.is_empty() {
                        self.react(&[input], &tokens);
                    }
                    input
                }
            };
            input_species.insert(input);
        }
        self.pruned(&Vec::from_iter(input_species))
    }

    fn packed(&mut self, tokens: &[SpeciesId]) -> Vec<SpeciesId> {
        let mut rest = tokens.to_vec();
        while rest.len() > MOST_PRODUCTS {
            let last = rest.split_off(rest.len() - MOST_PRODUCTS);
            rest.push(self.bundle(last));
        }
        rest
    }

    fn bundle(&mut self, contents: Vec<SpeciesId>) -> SpeciesId {
        if let Some(&known) = self.bundles.get(&contents) {
            return known;
        }
        let bundle = self.add(format!("Bundle {}", self.bundles.len() + 1), "tokens on their way".to_owned());
        self.reactions.push(Reaction::between(&[bundle], &contents, 1.0));
        self.bundles.insert(contents, bundle);
        bundle
    }

    /// The inputs come first.
    fn pruned(self, inputs: &[SpeciesId]) -> Draft {
        let present = self.species.indices().filter(|&species| self.species[species].initial > 0);
        let reactions = self.reactions.iter().map(|reaction| {
            [&reaction.reactants, &reaction.products].map(|side| side.iter().map(|&(species, _)| species))
        });
        let can_appear =
            crate::network::can_appear(self.species.len(), present.chain(inputs.iter().copied()), reactions);

        let mut draft = Draft::default();
        let mut new_ids = index_vec![None; self.species.len()];
        for old in inputs.iter().copied().chain(self.species.indices().filter(|&species| can_appear[species]))
        {
            new_ids[old].get_or_insert_with(|| {
                draft.species.push(self.species[old].clone());
                SpeciesId::new(draft.species.len() - 1)
            });
        }
        draft.inputs = (0..inputs.len()).map(SpeciesId::new).collect();
        draft.reactions = self.reactions;
        draft.reactions.retain_mut(|reaction| {
            let mut terms = reaction.reactants.iter_mut().chain(&mut reaction.products);
            terms.all(|(species, _)| new_ids[*species].map(|new| *species = new).is_some())
        });
        draft
    }
}
