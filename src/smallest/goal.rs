//! What a protocol must decide, and whether it does.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::space::{Protocol, Space, State};
use crate::language::claim::{Claim, Question};
use crate::network::{
    Input, InputPort, Names, Network, NetworkBuilder, Reaction, Species, SpeciesId, Target, Total,
};
use crate::prove::ProveOptions;
use crate::support::{Budget, Error};
use crate::verify::{Outcome, Subject};

/// Of one size.
const MOST_INPUTS: f64 = 5_000.0;
/// A protocol of a few states that takes longer is passed over.
const TIME_FOR_A_PROOF: Duration = Duration::from_secs(1);

/// For each, which input each agent is of, and the answer.
type Inputs = Vec<(Vec<usize>, bool)>;

pub struct Goal<'a> {
    /// A protocol that decides the predicate, with the inputs and the claims.
    pub usual: &'a Network,
    listed: RefCell<FxHashMap<usize, Rc<Inputs>>>,
}

pub enum Judgement {
    Proved,
    /// With the size of an input that shows it, unless that is enormous.
    Refuted {
        agents: Option<usize>,
    },
    Undecided,
}

impl<'a> Goal<'a> {
    pub fn new(usual: &'a Network) -> Self {
        Self { usual, listed: RefCell::default() }
    }

    pub fn input_count(&self) -> usize {
        self.usual.inputs.len()
    }

    pub fn can_list(&self, agents: usize) -> bool {
        let ways = (1..self.input_count()).map(|place| (agents as f64 + place as f64) / place as f64);
        agents <= 1 || ways.product::<f64>() <= MOST_INPUTS
    }

    /// The inputs of this size that are assumed.
    pub fn inputs_of(&self, agents: usize) -> Result<Rc<Inputs>, Error> {
        if let Some(known) = self.listed.borrow().get(&agents) {
            return Ok(known.clone());
        }
        let (claims, mut inputs) = (self.usual.claims(), Vec::new());
        for members in (0..self.input_count()).combinations_with_replacement(agents) {
            let question = Question { total: agents as u64, named: self.named_counts(&members) };
            let holds =
                |claim: &Option<Claim>| claim.as_ref().map_or(Ok(true), |claim| claim.holds_for(&question));
            if holds(&claims.assumes)? {
                inputs.push((members, holds(&claims.decides)?));
            }
        }
        Ok(self.listed.borrow_mut().entry(agents).or_insert(Rc::new(inputs)).clone())
    }

    /// Each input and two answers, such that one more agent of that input turns every input of this size
    /// with the first answer into one with the second.
    pub fn bystanders(&self, agents: usize) -> Result<Vec<(usize, [bool; 2])>, Error> {
        let (smaller, larger) = (self.inputs_of(agents)?, self.inputs_of(agents + 1)?);
        let answers: FxHashMap<&Vec<usize>, bool> =
            larger.iter().map(|(members, answer)| (members, *answer)).collect();
        let common_answer = |(input, before): (usize, bool)| {
            let fitting = smaller.iter().filter(|(_, answer)| *answer == before);
            let joined =
                fitting.map(|(members, _)| members.iter().copied().chain([input]).sorted().collect_vec());
            let after = joined.map(|members| answers.get(&members).copied()).all_equal_value().ok()??;
            Some((input, [before, after]))
        };
        Ok((0..self.input_count()).cartesian_product([false, true]).filter_map(common_answer).collect())
    }

    pub fn as_input(&self, members: &[usize]) -> Input {
        let named = self.named_counts(members);
        if named.is_empty() { Input::Total(members.len() as u64) } else { Input::Named(named) }
    }

    /// `starts` has the state of each input. The inputs are the first species, so a shared state has several.
    pub fn network(&self, space: &Space, protocol: &Protocol, starts: &[State]) -> Result<Network, Error> {
        let others = (0..space.states as State).filter(|state| !starts.contains(state));
        let states = starts.iter().copied().chain(others).collect_vec();
        let (mut builder, mut names) = (NetworkBuilder::with_limits(self.usual.limits), Names::default());
        for (place, &state) in states.iter().enumerate() {
            let (port, vote) = (self.usual.inputs.get(place), protocol.votes[state as usize]);
            let name =
                port.map_or(format!("Q{state} {vote}"), |port| self.usual.species[port.species].name.clone());
            let role = port.map_or("a state that a search has found", |_| "an input").to_owned();
            builder.add_species(Species { vote: Some(vote), role, ..Species::named(names.fresh(&name)) });
            builder.inputs.extend(
                port.map(|port| InputPort { name: port.name.clone(), species: SpeciesId::new(place) }),
            );
        }
        let species_of = |state: State| states.iter().positions(move |&own| own == state).map(SpeciesId::new);
        for ([[one, other], products], _) in
            space.reactions.iter().zip(&protocol.has).filter(|&(_, &has)| has)
        {
            let products = products.map(|state| species_of(state).next().expect("each state has a species"));
            for (first, second) in species_of(*one).cartesian_product(species_of(*other).collect_vec()) {
                builder.reactions.extend(
                    (one != other || first <= second)
                        .then(|| Reaction::between(&[first, second], &products, 1.0)),
                );
            }
        }
        (builder.target, builder.total) = (Some(Target::Protocol), Some(Total::All));
        builder.claims = self.usual.claims().clone();
        builder.build()
    }

    pub fn judge(
        &self,
        space: &Space,
        protocol: &Protocol,
        starts: &[State],
        budget: &Budget,
    ) -> Result<Judgement, Error> {
        let network = self.network(space, protocol, starts)?;
        let options = ProveOptions { certificate: false, eager_solver: false, ..ProveOptions::default() };
        let proof = Subject::Network(&network).prove(&options, None, &budget.within(TIME_FOR_A_PROOF))?;
        Ok(match proof.outcome() {
            Outcome::Proved => Judgement::Proved,
            Outcome::Refuted => {
                Judgement::Refuted { agents: proof.input().and_then(|input| input.size().try_into().ok()) }
            }
            _ => Judgement::Undecided,
        })
    }

    fn named_counts(&self, members: &[usize]) -> Vec<(String, u64)> {
        let count_of = |input: usize| members.iter().filter(|&&member| member == input).count() as u64;
        let names = self.usual.input_names().into_iter();
        names.enumerate().map(|(input, name)| (name, count_of(input))).collect()
    }
}
