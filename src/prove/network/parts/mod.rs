//! Proves a population protocol that runs several smaller ones side by side.
//!
//! Such a product can have millions of reactions, while its parts have thousands (Angluin et al., "Computation in networks
//! of passively mobile finite-state sensors", PODC 2004). The compiler is asked how it would put the predicate together.
//! Nothing rests on that hint. Each reaction is checked against it, the solver proves each part, and then the end of
//! a run follows from the ends of the parts.

mod images;
mod joints;

use itertools::Itertools;

use super::constraints::{Backend, SolverKind, shows_silent_end};
use super::net::Net;
use super::pooling::Pooling;
use super::population::Population;
use crate::compile::synthesis::{Agents, Hint, Joint, Label, Make};
use crate::language::claim::Claims;
use crate::language::claim::linear::{Affine, Formula};
use crate::network::transition_function::StateId;
use crate::network::{InputPort, NetworkBuilder, Species, Table};
use crate::prove::inputs::Cases;
use crate::prove::number_diagrams::NumberDiagram;
use crate::support::{Budget, Halt};
use joints::{Checked, is_allowed, needs_witness};

const MOST_CASES: usize = 4096;
/// The tables of the hint, and those that are listed on the way to it, take about this much for each pair of species.
const BYTES_PER_PAIR: usize = 64;

/// The inputs that settle on false, and those that settle on true.
type Outputs = [NumberDiagram; 2];

/// A network that is the image of a hint.
pub struct Product {
    hint: Hint,
    /// For each of its states, the vote of the species that stand for it.
    votes: Vec<Option<bool>>,
}

/// What is proved of a part: it falls silent, with the label in whose region the input is.
struct PartEnding {
    regions: Vec<NumberDiagram>,
    /// If there is one, agents may also have this label, so long as one has the right one.
    usual: Option<Label>,
}

struct PartProver<'a, 'b> {
    cases: &'a Cases,
    backend: &'a mut Backend<'b>,
    budget: &'a Budget<'a>,
    /// The solver, once some part rests on it.
    trusted: Option<SolverKind>,
}

impl Product {
    /// `None` unless the network has the reactions that the compiler gives for one of the predicates.
    pub fn find(
        net: &Net,
        population: &Population,
        predicates: &[Formula],
        budget: &Budget,
    ) -> Result<Option<Self>, Halt> {
        for predicate in predicates.iter().filter(|predicate| predicate.quantities().len() > 1) {
            budget.allow_bytes(net.species().pow(2) / 2 * BYTES_PER_PAIR)?;
            let hint = Hint::near(predicate, net.inputs, net.species(), &|| budget.check().is_ok());
            budget.check()?;
            let Some(hint) = hint else { continue };
            let Some(states) = images::guess(population, &hint, budget)? else { continue };
            if !images::is_image(&population.meetings, &population.starts, &states, &hint, budget)? {
                continue;
            }
            let mut votes = vec![None; hint.meetings.states()];
            let voters = || states.iter().map(|&state| state as usize).zip(net.network.species());
            voters().for_each(|(state, species)| votes[state] = species.vote);
            if voters().all(|(state, species)| votes[state] == species.vote) {
                return Ok(Some(Self { hint, votes }));
            }
        }
        Ok(None)
    }

    /// Some inputs that settle, and any solver that is trusted for that. `None` if the hint leads to no proof.
    pub fn settled(
        &self,
        cases: &Cases,
        backend: &mut Backend,
        budget: &Budget,
    ) -> Result<Option<(Outputs, Option<SolverKind>)>, Halt> {
        let Make::Joined(joint) = &self.hint.make else { return Ok(None) };
        let votes = self.votes.iter().map(|vote| vote.map(Label::from)).collect_vec();
        let mut prover = PartProver { cases, backend, budget, trusted: None };
        let Some(regions) = prover.regions(joint, &self.hint, &votes, 2)? else { return Ok(None) };
        Ok(Some((regions.try_into().expect("there are two votes"), prover.trusted)))
    }
}

impl PartProver<'_, '_> {
    /// For each label, inputs on which all agents come to keep it.
    fn regions(
        &mut self,
        joint: &Joint,
        whole: &Hint,
        labels: &[Option<Label>],
        count: usize,
    ) -> Result<Option<Vec<NumberDiagram>>, Halt> {
        let Some(checked) = Checked::new(joint, whole, self.budget)? else { return Ok(None) };
        let mut endings = Vec::new();
        for part in &joint.parts {
            let Some(ending) = self.ending(part)? else { return Ok(None) };
            endings.push(ending);
        }
        let cases = endings.iter().map(|ending| 0..ending.regions.len()).multi_cartesian_product();
        let usual = endings.iter().map(|ending| ending.usual).collect_vec();
        let mut regions = vec![NumberDiagram::constant(self.cases.inputs, false); count];
        for case in cases.take(MOST_CASES) {
            self.budget.step()?;
            let last_labels =
                checked.last_states(&case, &usual).into_iter().map(|state| labels[state as usize]);
            if let Ok(Some(label)) = last_labels.dedup().exactly_one() {
                let mut own = endings.iter().zip(case).map(|(ending, label)| &ending.regions[label]);
                let everything = NumberDiagram::constant(self.cases.inputs, true);
                let common = own.try_fold(everything, |common, region| common.and(region, self.budget))?;
                regions[label] = regions[label].or(&common, self.budget)?;
            }
        }
        Ok(Some(regions))
    }

    fn ending(&mut self, part: &Hint) -> Result<Option<PartEnding>, Halt> {
        match &part.make {
            Make::Single { regions, usual } => {
                let pooling = Pooling::find(&part.meetings, &part.starts, self.budget)?;
                let regions = match pooling {
                    Some(pooling) => Some(self.pooled_regions(&pooling, part, regions.len(), *usual)?),
                    None => self.proved_regions(part, regions, *usual)?,
                };
                Ok(regions.map(|regions| PartEnding { regions, usual: *usual }))
            }
            // A reader's protocol is not shown to fall silent.
            Make::Joined(joint) if joint.agents.iter().any(|agent| agent.reading.is_some()) => Ok(None),
            Make::Joined(joint) => {
                let labels = part.labels.iter().copied().map(Some).collect_vec();
                let count = part.labels.iter().max().map_or(0, |last| last + 1);
                Ok(self
                    .regions(joint, part, &labels, count)?
                    .map(|regions| PartEnding { regions, usual: None }))
            }
        }
    }

    fn pooled_regions(
        &self,
        pooling: &Pooling,
        part: &Hint,
        count: usize,
        usual: Option<Label>,
    ) -> Result<Vec<NumberDiagram>, Halt> {
        let label_of = |&state: &StateId| part.labels[state as usize];
        let region = |right: Label| {
            let is_right = |present: &[StateId], possible: &[StateId]| {
                let has_witness =
                    !needs_witness(right, usual) || present.iter().map(label_of).contains(&right);
                has_witness && possible.iter().all(|state| is_allowed(label_of(state), right, usual))
            };
            pooling.inputs_where(is_right, self.budget)
        };
        (0..count).map(region).collect()
    }

    /// The regions of the hint, if the solver proves them.
    fn proved_regions(
        &mut self,
        part: &Hint,
        regions: &[Formula],
        usual: Option<Label>,
    ) -> Result<Option<Vec<NumberDiagram>>, Halt> {
        let agents = Agents::of(&part.meetings, &part.starts);
        let mut builder = NetworkBuilder::default();
        (0..agents.states.len())
            .for_each(|number| _ = builder.add_species(Species::named(format!("S{number}"))));
        let port = |(input, &species)| InputPort { name: self.cases.names.get(input).cloned(), species };
        builder.inputs = agents.inputs.iter().enumerate().map(port).collect();
        builder.reactions = agents.reactions(&part.meetings).collect();
        let network = &builder.build()?;
        let table = &Table::new(network)?;
        let net = &Net::new(network, table, &Claims::default(), self.cases, 0, self.budget)?;

        let Some(Population { meetings, starts }) = Population::of(net, self.budget)? else {
            return Ok(None);
        };
        let labels = agents.states.iter().map(|&state| part.labels[state as usize]).collect_vec();
        let promise = |(right, region): (Label, &Formula)| {
            Formula::any([region.clone().negated(), has_label(right, usual, &labels, net.inputs)])
        };
        let promises = regions.iter().enumerate().map(promise).collect_vec();
        let is_proved = images::is_image(&meetings, &starts, &agents.states, part, self.budget)?
            && shows_silent_end(net, &promises, self.backend, self.budget)?;
        self.trusted = Some(self.backend.kind());
        let as_diagram = |region| NumberDiagram::of_formula(region, net.inputs, self.budget);
        is_proved.then(|| regions.iter().map(as_diagram).collect()).transpose()
    }
}

/// The claim that a part ends with the right label. The species with these labels are the unknowns after the inputs.
fn has_label(right: Label, usual: Option<Label>, labels: &[Label], inputs: usize) -> Formula {
    let has_some = |is_wanted: &dyn Fn(Label) -> bool| {
        Affine::sum_of(labels.iter().positions(|&label| is_wanted(label)).map(|species| inputs + species))
            .at_least(1)
    };
    let has_wrong = has_some(&|label| !is_allowed(label, right, usual));
    let has_witness = needs_witness(right, usual).then(|| has_some(&|label| label == right));
    Formula::all(has_witness.into_iter().chain([has_wrong.negated()]))
}

#[cfg(test)]
mod tests;
