//! The states that a protocol can end in, once its parts have fallen silent. `docs/prover.md` has the argument.
//!
//! From then on, every pair of agents is *quiet*: it changes no part. Without readers, a quiet pair does nothing.
//! With them, one reader is left, its reading stops rising, and each other agent comes to keep what the reader makes of it.

use itertools::Itertools;

use super::images::is_image;
use crate::compile::synthesis::{Agent, Hint, Joint, Label};
use crate::network::transition_function::StateId;
use crate::support::{Budget, Halt};

/// A joint that meets the premises.
pub struct Checked<'a> {
    joint: &'a Joint,
}

/// A bit for each trap that an agent is in.
type Traps = u128;

impl<'a> Checked<'a> {
    pub fn new(joint: &'a Joint, whole: &Hint, budget: &Budget) -> Result<Option<Self>, Halt> {
        let has_image = |hint: &Hint, state_of: &dyn Fn(&Agent) -> StateId| {
            let images = joint.agents.iter().map(state_of).collect_vec();
            is_image(&joint.meetings, &joint.starts, &images, hint, budget)
        };
        let mut holds = has_image(whole, &|agent| agent.merged)?;
        for (number, part) in joint.parts.iter().enumerate() {
            holds = holds && has_image(part, &|agent| agent.parts[number])?;
        }
        let checked = Self { joint };
        Ok((holds && checked.has_traps(budget)? && checked.comes_to_rest(budget)?).then_some(checked))
    }

    /// All that a bottom component can have, once merged, if each part ends with this label or with its usual one.
    pub fn last_states(&self, labels: &[Label], usual: &[Option<Label>]) -> Vec<StateId> {
        let may_have = |part: usize, label: Label| is_allowed(label, labels[part], usual[part]);
        let can_be_there =
            |&state: &StateId| (0..labels.len()).all(|part| may_have(part, self.label(state, part)));
        let (readers, others): (Vec<_>, Vec<_>) =
            self.states().filter(can_be_there).partition(|&state| self.is_reader(state));
        if !self.has_readers() {
            return others.iter().map(|&state| self.agent(state).merged).collect();
        }
        let witnessed =
            (0..labels.len()).filter(|&part| needs_witness(labels[part], usual[part])).collect_vec();
        let mut last = Vec::new();
        for reader in readers {
            let mut seen = self.agent(reader).reading.iter().flatten().enumerate();
            if !seen.all(|(part, label)| label.is_none_or(|label| may_have(part, label))) {
                continue;
            }
            let met =
                others.iter().filter_map(|&other| Some((other, self.told(reader, other)?))).collect_vec();
            let company = || met.iter().map(|&(other, _)| other).chain([reader]);
            if witnessed.iter().all(|&part| company().any(|state| self.label(state, part) == labels[part])) {
                last.extend(met.iter().map(|&(_, told)| told).chain([reader]));
            }
        }
        last.into_iter().map(|state| self.agent(state).merged).collect()
    }

    /// What another agent becomes when it meets a reader, if the pair is quiet and the reading stays.
    fn told(&self, reader: StateId, other: StateId) -> Option<StateId> {
        let mut products = self.joint.meetings.outcome(reader, other);
        products.sort_by_key(|&product| self.is_reader(product));
        let [told, next_reader] = products;
        (self.is_quiet([reader, other]) && self.agent(next_reader).reading == self.agent(reader).reading)
            .then_some(told)
    }

    /// There is always a reader. And for each label that a reading can record, there is always
    /// an agent with that label, or else a reader that has not recorded it. So the last reader records only what is there.
    fn has_traps(&self, budget: &Budget) -> Result<bool, Halt> {
        if !self.has_readers() {
            return Ok(true);
        }
        let readings = self.joint.agents.iter().flat_map(|agent| &agent.reading);
        let entries = readings.flat_map(|reading| reading.iter().enumerate());
        let witnesses = entries.filter_map(|(part, label)| Some((part, (*label)?))).unique().collect_vec();
        if witnesses.len() >= Traps::BITS as usize {
            return Ok(false);
        }
        let traps_of = |state: StateId| {
            let reading = self.agent(state).reading.as_ref();
            let is_in = |&(part, label): &(usize, Label)| {
                self.label(state, part) == label
                    || reading.is_some_and(|reading| reading[part] != Some(label))
            };
            witnesses.iter().fold(Traps::from(reading.is_some()), |traps, witness| {
                traps << 1 | Traps::from(is_in(witness))
            })
        };
        let traps = self.states().map(traps_of).collect_vec();
        let marked = |[one, other]: [StateId; 2]| traps[one as usize] | traps[other as usize];
        let starts_in_all = self
            .joint
            .starts
            .iter()
            .all(|&start| traps[start as usize].count_ones() as usize > witnesses.len());
        Ok(starts_in_all
            && self.holds_of_all(budget, |pair, products| marked(pair) & !marked(products) == 0)?)
    }

    /// A quiet pair does nothing without a reader, and otherwise leaves one. A lone reader's reading never falls.
    fn comes_to_rest(&self, budget: &Budget) -> Result<bool, Halt> {
        let readings =
            |pair: [StateId; 2]| pair.into_iter().filter_map(|state| self.agent(state).reading.as_ref());
        self.holds_of_all(budget, |pair @ [one, other], products| {
            !self.is_quiet(pair)
                || match readings(pair).count() {
                    0 => self.joint.meetings.change(one, other).is_none(),
                    1 => readings(products).count() == 1 && readings(products).ge(readings(pair)),
                    _ => readings(products).count() == 1,
                }
        })
    }

    /// Whether `holds` is true of each pair and what that pair becomes.
    fn holds_of_all(
        &self,
        budget: &Budget,
        holds: impl Fn([StateId; 2], [StateId; 2]) -> bool,
    ) -> Result<bool, Halt> {
        for (number, pair @ [one, other]) in self.joint.meetings.pairs().enumerate() {
            budget.check_round(number)?;
            if !holds(pair, self.joint.meetings.outcome(one, other)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_quiet(&self, pair: [StateId; 2]) -> bool {
        let [one, other] = pair.map(|state| &self.agent(state).parts);
        itertools::izip!(&self.joint.parts, one, other)
            .all(|(part, &one, &other)| part.meetings.change(one, other).is_none())
    }

    fn states(&self) -> impl Iterator<Item = StateId> + use<> {
        0..self.joint.agents.len() as StateId
    }

    fn agent(&self, state: StateId) -> &'a Agent {
        &self.joint.agents[state as usize]
    }

    fn label(&self, state: StateId, part: usize) -> Label {
        self.joint.parts[part].labels[self.agent(state).parts[part] as usize]
    }

    fn is_reader(&self, state: StateId) -> bool {
        self.agent(state).reading.is_some()
    }

    fn has_readers(&self) -> bool {
        self.states().any(|state| self.is_reader(state))
    }
}

/// Whether an agent may have the label once its part has fallen silent.
pub fn is_allowed(label: Label, right: Label, usual: Option<Label>) -> bool {
    label == right || Some(label) == usual
}

/// Whether some agent is then known to have the right label, though others may not.
pub fn needs_witness(right: Label, usual: Option<Label>) -> bool {
    usual.is_some_and(|usual| usual != right)
}
