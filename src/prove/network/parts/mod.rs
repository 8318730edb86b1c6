//! Proves a population protocol that runs several smaller ones side by side.
//!
//! Such a product can have millions of reactions, while its parts have thousands (Angluin et al., "Computation in networks
//! of passively mobile finite-state sensors", PODC 2004). The compiler is asked how it would put the predicate together.
//! That blueprint is only a hint. Each reaction is checked against it, the solver proves each part, and then the end of
//! a run follows from the ends of the parts.

mod images;
mod joints;

use itertools::Itertools;

use super::constraints::{Solver, shows_silent_end};
use super::net::Net;
use crate::claim::Claims;
use crate::claim::linear::{Affine, Formula};
use crate::network::{InputPort, NetworkBuilder, Species, Table};
use crate::prove::failure::Failure;
use crate::prove::inputs::Cases;
use crate::prove::limits::{Guard, Halt};
use crate::synthesis::{Agents, Blueprint, Joint, Label, Make, Meetings, StateId};
use joints::Checked;

const MOST_CASES: usize = 4096;
/// The tables of the blueprint, and those that are listed on the way to it, take about this much for each pair of species.
const BYTES_PER_PAIR: usize = 64;

/// A network that is the image of a blueprint.
pub struct Product {
    blueprint: Blueprint,
    /// For each of its states, the vote of the species that stand for it.
    votes: Vec<Option<bool>>,
}

/// What is proved of a part: it falls silent, with the label in whose region the input is.
struct Ending {
    regions: Vec<Formula>,
    /// If there is one, agents may also have this label, so long as one has the right one.
    usual: Option<Label>,
}

struct Prover<'a> {
    cases: &'a Cases,
    solver: &'a mut dyn Solver,
    guard: &'a Guard<'a>,
}

impl Product {
    /// `None` unless the network has the reactions that the compiler gives for one of the predicates.
    pub fn find(net: &Net, predicates: &[Formula], guard: &Guard) -> Result<Option<Self>, Halt> {
        let predicates = predicates.iter().filter(|predicate| predicate.quantities().len() > 1).collect_vec();
        if predicates.is_empty() || !net.is_pairwise() {
            return Ok(None);
        }
        guard.allow(net.species().pow(2) / 2 * BYTES_PER_PAIR)?;
        let Some(meetings) = images::meetings_of(net, guard)? else { return Ok(None) };
        for predicate in predicates {
            let blueprint = Blueprint::near(predicate, net.inputs, net.species(), &|| guard.check().is_ok());
            guard.check()?;
            let product =
                blueprint.map(|blueprint| Self::matching(net, &meetings, blueprint, guard)).transpose()?;
            if let Some(product) = product.flatten() {
                return Ok(Some(product));
            }
        }
        Ok(None)
    }

    fn matching(
        net: &Net,
        meetings: &Meetings,
        blueprint: Blueprint,
        guard: &Guard,
    ) -> Result<Option<Self>, Halt> {
        let Some(states) = images::guess(net, meetings, &blueprint, guard)? else { return Ok(None) };
        if !images::is_image(net, meetings, &states, &blueprint, guard)? {
            return Ok(None);
        }
        let mut votes = vec![None; blueprint.meetings.states()];
        let voters = || states.iter().map(|&state| state as usize).zip(net.network.species());
        voters().for_each(|(state, species)| votes[state] = species.vote);
        let has_one_vote_each = voters().all(|(state, species)| votes[state] == species.vote);
        Ok(has_one_vote_each.then_some(Self { blueprint, votes }))
    }

    /// Inputs on which every fair run settles on false, and on true. `None` if the hint leads to no proof.
    pub fn settled(
        &self,
        cases: &Cases,
        solver: &mut dyn Solver,
        guard: &Guard,
    ) -> Result<Option<[Formula; 2]>, Failure> {
        let Make::Joined(joint) = &self.blueprint.make else { return Ok(None) };
        let votes = self.votes.iter().map(|vote| vote.map(Label::from)).collect_vec();
        let regions = Prover { cases, solver, guard }.regions(joint, &self.blueprint, &votes, 2)?;
        Ok(regions.and_then(|regions| regions.try_into().ok()))
    }
}

impl Prover<'_> {
    /// For each label, inputs on which all agents come to keep it.
    fn regions(
        &mut self,
        joint: &Joint,
        whole: &Blueprint,
        labels: &[Option<Label>],
        count: usize,
    ) -> Result<Option<Vec<Formula>>, Failure> {
        let Some(checked) = Checked::new(joint, whole, self.guard)? else { return Ok(None) };
        let mut endings = Vec::new();
        for part in &joint.parts {
            let Some(ending) = self.ending(part)? else { return Ok(None) };
            endings.push(ending);
        }
        let cases = endings.iter().map(|ending| 0..ending.regions.len()).multi_cartesian_product();
        let usual = endings.iter().map(|ending| ending.usual).collect_vec();
        let mut regions = vec![Vec::new(); count];
        for case in cases.take(MOST_CASES) {
            self.guard.step()?;
            let last_labels =
                checked.last_states(&case, &usual).into_iter().map(|state| labels[state as usize]);
            if let Ok(Some(label)) = last_labels.dedup().exactly_one() {
                let own = endings.iter().zip(case).map(|(ending, label)| ending.regions[label].clone());
                regions[label].push(Formula::all(own));
            }
        }
        Ok(Some(regions.into_iter().map(Formula::any).collect()))
    }

    fn ending(&mut self, part: &Blueprint) -> Result<Option<Ending>, Failure> {
        match &part.make {
            Make::Single { regions, usual } => {
                let ending = Ending { regions: regions.clone(), usual: *usual };
                Ok(self.has_ending(part, &ending)?.then_some(ending))
            }
            // A reader's protocol is not shown to fall silent.
            Make::Joined(joint) if joint.agents.iter().any(|agent| agent.reading.is_some()) => Ok(None),
            Make::Joined(joint) => {
                let labels = part.labels.iter().copied().map(Some).collect_vec();
                let count = part.labels.iter().max().map_or(0, |last| last + 1);
                Ok(self.regions(joint, part, &labels, count)?.map(|regions| Ending { regions, usual: None }))
            }
        }
    }

    fn has_ending(&mut self, part: &Blueprint, ending: &Ending) -> Result<bool, Failure> {
        let agents = Agents::of(&part.meetings, &part.starts);
        let mut builder = NetworkBuilder::default();
        (0..agents.states.len())
            .for_each(|number| _ = builder.add_species(Species::named(format!("S{number}"))));
        let port =
            |(input, &species)| InputPort { name: self.cases.names.get(input).cloned(), species };
        builder.inputs = agents.inputs.iter().enumerate().map(port).collect();
        builder.reactions = agents.reactions(&part.meetings).collect();
        let network = &builder.build()?;
        let table = &Table::new(network)?;
        let net = &Net::new(network, table, &Claims::default(), self.cases, 0)?;

        let Some(meetings) = images::meetings_of(net, self.guard)? else { return Ok(false) };
        let label_of = |&state: &StateId| part.labels[state as usize];
        let promises = ending.promises(&agents.states.iter().map(label_of).collect_vec(), net.inputs);
        Ok(images::is_image(net, &meetings, &agents.states, part, self.guard)?
            && shows_silent_end(net, &promises, self.solver, self.guard)?)
    }
}

impl Ending {
    /// For each region, what holds at the end. The species with these labels are the unknowns after the inputs.
    fn promises(&self, labels: &[Label], inputs: usize) -> Vec<Formula> {
        let has_some = |is_wanted: &dyn Fn(Label) -> bool| {
            Affine::sum_of(labels.iter().positions(|&label| is_wanted(label)).map(|species| inputs + species))
                .at_least(1)
        };
        let promise = |(right, region): (Label, &Formula)| {
            let has_wrong = has_some(&|label| label != right && Some(label) != self.usual);
            let needs_witness = self.usual.is_some_and(|usual| usual != right);
            let has_witness = needs_witness.then(|| has_some(&|label| label == right));
            let is_right = Formula::all(has_witness.into_iter().chain([has_wrong.negated()]));
            Formula::any([region.clone().negated(), is_right])
        };
        self.regions.iter().enumerate().map(promise).collect()
    }
}
