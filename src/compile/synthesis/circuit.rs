//! A `leader` or `leaderless` network while it is put together.
//!
//! Parts of the network ask for single molecules and for the tokens of constants. On `leader` these start there.
//! On `leaderless` an election supplies them, after Doty and Hajiaghayi, "Leaderless deterministic chemical reaction
//! networks", DNA 2013. Each input molecule brings a candidate, and candidates merge. One that becomes a leader
//! releases the whole supply. Two leaders become one, and release what undoes one supply. So in the end there is
//! one leader, and one supply in effect. Candidates mostly meet before they become leaders, so little is undone.

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::compile::synthesis::Draft;
use crate::network::{Reaction, Species, SpeciesId, Target, can_appear};
use crate::support::graph::breadth_first::Numbered;
use crate::support::{Error, Limits, Line, Setting};

const MOST_PRODUCTS: usize = 3;
/// Where a function has slow reactions, they have the rate constant 1, and the others this one.
const FAST: f64 = 100.0;
/// A species with its name and its role takes as much memory as this many reactions.
const REACTIONS_PER_SPECIES: u64 = 2;

#[derive(Default)]
pub struct Circuit {
    pub has_leader: bool,
    /// Past this number, nothing more is added, and the circuit cannot be finished.
    most_species: u64,
    /// Whether bundles form a tree, whose tokens come out at about one time, or a chain.
    pub has_bundle_trees: bool,
    /// The line of the source that new species come from.
    pub line: Option<Line>,
    species: IndexVec<SpeciesId, Species>,
    reactions: Vec<Reaction>,
    /// The positions of those that had better wait for the others.
    slow: Vec<usize>,
    /// The tokens that one molecule of each input is worth.
    worths: FxHashMap<usize, Vec<SpeciesId>>,
    /// The tokens that the constants are worth, and without a leader, the single molecules.
    supply: Vec<SpeciesId>,
    /// The tokens that undo one supply.
    refund: Vec<SpeciesId>,
    /// The species that falls apart into these, which may be bundles again.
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
    /// A predicate's `leader` network has chains of bundles, which saved traces name.
    pub fn new(target: Target, most_reactions: u64) -> Self {
        let has_leader = target == Target::Leader;
        let most_species = most_reactions.max(Limits::default().reactions) / REACTIONS_PER_SPECIES;
        Self { has_leader, most_species, has_bundle_trees: !has_leader, ..Self::default() }
    }

    /// An empty circuit with a leader and the same limit, in which a part is built to find its size.
    pub fn trial(&self) -> Self {
        Self { most_species: self.most_species, ..Self::new(Target::Leader, 0) }
    }

    /// Fails if the limit is passed, or would be with this many more species.
    pub fn allow(&self, more: u64) -> Result<(), Error> {
        if self.species.len() as u64 + more <= self.most_species {
            return Ok(());
        }
        let too_large = Error::limit(format!("the network needs more than {} species", self.most_species));
        Err(too_large.raised_by(Setting::MaxReactions))
    }

    fn is_full(&self) -> bool {
        self.species.len() as u64 > self.most_species
    }

    pub fn add(&mut self, name: impl Into<String>, role: impl Into<String>) -> SpeciesId {
        if self.is_full() {
            return self.species.last_idx();
        }
        self.species.push(Species::from_source(name.into(), role.into(), self.line.as_ref()))
    }

    /// Adds a species of the part with this prefix.
    pub fn add_to(&mut self, prefix: &str, name: &str, role: &str) -> SpeciesId {
        self.add(format!("{prefix} {name}"), format!("{prefix}: {role}"))
    }

    /// Asks for one molecule in the state `first`. Each of its states is listed with the token that it holds, if any.
    pub fn add_single(
        &mut self,
        prefix: &str,
        first: SpeciesId,
        states: impl IntoIterator<Item = (SpeciesId, Option<SpeciesId>)>,
    ) {
        if self.has_leader {
            self.species[first].initial = 1;
            return;
        }
        let dismissal = self.add_to(prefix, "dismissal", "removes a surplus answer molecule");
        for (state, held) in states {
            self.react(&[dismissal, state], held.as_slice());
        }
        self.supply.push(first);
        self.refund.push(dismissal);
    }

    pub fn add_worth(&mut self, input: usize, tokens: impl IntoIterator<Item = SpeciesId>) {
        self.worths.entry(input).or_default().extend(tokens);
    }

    /// For something other than an input that releases these tokens.
    pub fn take_worth(&mut self, source: usize) -> Vec<SpeciesId> {
        self.worths.remove(&source).unwrap_or_default()
    }

    pub fn add_constant(&mut self, tokens: impl IntoIterator<Item = SpeciesId>) {
        self.supply.extend(tokens);
    }

    /// Tokens that are worth the opposite of a constant, the held tokens of single molecules included.
    pub fn add_refund(&mut self, tokens: impl IntoIterator<Item = SpeciesId>) {
        self.refund.extend(tokens);
    }

    /// There may be any number of products: bundles stand in for those that do not fit.
    pub fn react(&mut self, reactants: &[SpeciesId], products: &[SpeciesId]) {
        if self.is_full() {
            return;
        }
        let products = self.packed(products, MOST_PRODUCTS);
        self.reactions.push(Reaction::between(reactants, &products, 1.0));
    }

    /// For a reaction that had better wait for the others. Its first products, `kept`, go into no bundle.
    pub fn react_slowly(&mut self, reactants: &[SpeciesId], kept: &[SpeciesId], tokens: &[SpeciesId]) {
        let tokens = self.packed(tokens, MOST_PRODUCTS - kept.len());
        self.slow.push(self.reactions.len());
        self.reactions.push(Reaction::between(reactants, &[kept, &tokens].concat(), 1.0));
    }

    /// Gives the answer its votes and each of these inputs its species, and drops what cannot appear.
    pub fn finish(mut self, answer: &Answer, inputs: impl Iterator<Item = usize>) -> Result<Draft, Error> {
        for (voters, vote) in answer.0.iter().zip([false, true]) {
            voters.iter().for_each(|&voter| self.species[voter].vote = Some(vote));
        }
        let inputs = inputs.collect_vec();
        self.provide_supply(&inputs);
        let inputs = self.add_inputs(&inputs, &[]);
        self.pruned(&inputs, &[])
    }

    /// Finishes a network with output species. An input that is worth nothing stays out of the election.
    pub fn finish_with_outputs(mut self, inputs: &[usize], outputs: &[SpeciesId]) -> Result<Draft, Error> {
        let has_worth = |input: &usize| self.worths.get(input).is_some_and(|tokens| !tokens.is_empty());
        let electors = inputs.iter().copied().filter(has_worth).collect_vec();
        let has_slow_gate = !self.slow.is_empty();
        self.provide_supply(&electors);
        let inputs = self.add_inputs(inputs, outputs);
        for (position, reaction) in self.reactions.iter_mut().enumerate().filter(|_| has_slow_gate) {
            reaction.rate = if self.slow.binary_search(&position).is_ok() { 1.0 } else { FAST };
        }
        self.pruned(&inputs, outputs)
    }

    /// Without a leader, each molecule of these inputs stands for election.
    fn provide_supply(&mut self, electors: &[usize]) {
        let (supply, refund) = (std::mem::take(&mut self.supply), std::mem::take(&mut self.refund));
        if self.has_leader {
            let seeds = self.packed(&supply, MOST_PRODUCTS);
            let seeds = if seeds.iter().all_unique() { seeds } else { vec![self.bundle(seeds)] };
            seeds.into_iter().for_each(|seed| self.species[seed].initial = 1);
        } else if !(supply.is_empty() && refund.is_empty()) {
            let candidate = self.add("Candidate", "may become the leader");
            let leader = self.add("Leader", "has released the constants and the answer molecules");
            electors.iter().for_each(|&input| self.add_worth(input, [candidate]));
            self.react(&[candidate, candidate], &[candidate]);
            self.react(&[candidate, leader], &[leader]);
            self.react_slowly(&[candidate], &[leader], &supply);
            let refund = self.packed(&refund, MOST_PRODUCTS - 1);
            self.react(&[leader, leader], &[&[leader], &refund[..]].concat());
        }
    }

    /// An input that is worth one token is that token, unless that is an output.
    fn add_inputs(&mut self, inputs: &[usize], outputs: &[SpeciesId]) -> Vec<SpeciesId> {
        let outputs: FxHashSet<&SpeciesId> = outputs.iter().collect();
        let mut input_species = Numbered::default();
        for input in inputs {
            let tokens = self.take_worth(*input);
            if let [token] = tokens[..]
                && self.species[token].initial == 0
                && !outputs.contains(&token)
                && input_species.insert(token)
            {
                continue;
            }
            let input = self.add("", "");
            if !tokens.is_empty() {
                self.react(&[input], &tokens);
            }
            input_species.insert(input);
        }
        Vec::from_iter(input_species)
    }

    /// At most `room` species that fall apart into the tokens.
    fn packed(&mut self, tokens: &[SpeciesId], room: usize) -> Vec<SpeciesId> {
        let mut rest = VecDeque::from_iter(tokens.iter().copied());
        while rest.len() > room && !self.is_full() {
            let taken = MOST_PRODUCTS.min(rest.len());
            let contents =
                if self.has_bundle_trees { rest.drain(..taken) } else { rest.drain(rest.len() - taken..) };
            let contents = contents.collect();
            rest.push_back(self.bundle(contents));
        }
        rest.truncate(room);
        rest.into()
    }

    fn bundle(&mut self, contents: Vec<SpeciesId>) -> SpeciesId {
        if let Some(&known) = self.bundles.get(&contents) {
            return known;
        }
        let bundle = self.add(format!("Bundle {}", self.bundles.len() + 1), "tokens on their way");
        self.reactions.push(Reaction::between(&[bundle], &contents, 1.0));
        self.bundles.insert(contents, bundle);
        bundle
    }

    /// The inputs come first, and then the outputs.
    fn pruned(mut self, inputs: &[SpeciesId], outputs: &[SpeciesId]) -> Result<Draft, Error> {
        self.allow(0)?;
        let present = self.species.indices().filter(|&species| self.species[species].initial > 0);
        let sides = self.reactions.iter().map(Reaction::sides);
        let can_appear = can_appear(self.species.len(), present.chain(inputs.iter().copied()), sides);

        let mut draft = Draft::default();
        let mut new_ids = index_vec![None; self.species.len()];
        let others = self.species.indices().filter(|&species| can_appear[species]);
        for old in inputs.iter().chain(outputs).copied().chain(others) {
            new_ids[old].get_or_insert_with(|| draft.species.push(std::mem::take(&mut self.species[old])));
        }
        draft.inputs = (0..inputs.len()).map(SpeciesId::new).collect();
        draft.outputs = (inputs.len()..inputs.len() + outputs.len()).map(SpeciesId::new).collect();
        draft.reactions = self.reactions;
        draft.reactions.retain_mut(|reaction| {
            reaction.reactants.iter().all(|&(species, _)| can_appear[species]) && reaction.renumber(&new_ids)
        });
        Ok(draft)
    }
}
