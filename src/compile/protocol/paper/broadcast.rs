//! The final rules: ⟨elect⟩ and the instructions under every pair of opinions, and the meetings
//! in which the agent of `OF` only passes its value on.
//!
//! The rules are generated family by family, each without repeats, and counted by formula.

use std::ops::Range;

use itertools::{Itertools, iproduct};

use super::instructions::{Miss, Transitions};
use super::states::{Base, States};
use crate::compile::machine::OUTPUT_FLAG;
use crate::network::{Reaction, ReactionStream, SpeciesId};

const OPINIONS: [bool; 2] = [false, true];

/// Reactants and products.
type Rule = [[SpeciesId; 2]; 2];

#[derive(Debug)]
pub struct PaperRules {
    states: Base,
    /// The states of `OF` with the value false, and with the value true.
    output_states: [Range<Base>; 2],
    elections: Vec<Election>,
    transitions: Transitions,
}

#[derive(Debug)]
struct Election {
    rivals: Range<Base>,
    products: [Base; 2],
}

pub fn with_opinion(state: Base, opinion: bool) -> SpeciesId {
    SpeciesId::from_raw(2 * state + u32::from(opinion))
}

impl ReactionStream for PaperRules {
    fn count(&self) -> u64 {
        let elections = self.elections.iter().map(|election| {
            let rivals = election.rivals.len() as u64;
            // Rivals of different opinions can win either way round, unless `OF` sets both.
            let ways_round = if self.imposed(election.products).is_some() { 1 } else { 2 };
            rivals * (rivals + 1) + ways_round * rivals * rivals
        });
        let (states, outputs) = (u64::from(self.states), self.outputs().len() as u64);
        let instructions =
            self.transitions.listed.len() as u64 + self.transitions.misses.len() as u64 * (states - 1);
        let meetings = 3 * outputs * (states - outputs) + self.meetings_among_outputs().count() as u64;
        elections.sum::<u64>() + 4 * instructions + meetings
    }

    fn iter(&self) -> Box<dyn Iterator<Item = Reaction> + '_> {
        let misses = self.transitions.misses.iter().flat_map(|&Miss { testing, concluded, register }| {
            (0..self.states)
                .filter(move |&other| other != register)
                .map(move |other| ([testing, other], [concluded, other]))
        });
        let others = (0..self.states).filter(|state| !self.outputs().contains(state));
        let meetings = self.outputs().cartesian_product(others).map(|(a, b)| ([a, b], [a, b]));
        let lifted = (self.transitions.listed.iter().copied().chain(misses).chain(meetings))
            .flat_map(|(reactants, products)| self.lift(reactants, products))
            .filter(|[reactants, products]| reactants != products);
        let elections = self.elections.iter().flat_map(|election| self.elect(election));
        let rules = elections.chain(lifted).chain(self.meetings_among_outputs());
        Box::new(rules.map(|[reactants, products]| Reaction::between(&reactants, &products, 1.0)))
    }
}

impl PaperRules {
    pub fn new(states: &States, transitions: Transitions) -> Self {
        let election = |(pointer, rivals): (_, &Range<Base>)| {
            let products = match pointer == states.machine.instruction_pointer() {
                true => [states.initial(OUTPUT_FLAG), 0],
                false => [states.initial(pointer), states.initial(pointer + 1)],
            };
            Election { rivals: rivals.clone(), products }
        };
        Self {
            states: states.count(),
            output_states: [0, 1].map(|value| states.stages(OUTPUT_FLAG, value)),
            elections: states.classes.iter_enumerated().map(election).collect(),
            transitions,
        }
    }

    fn outputs(&self) -> Range<Base> {
        self.output_states[0].start..self.output_states[1].end
    }

    /// The opinion that both products take because one of them is the agent of `OF`.
    fn imposed(&self, products: [Base; 2]) -> Option<bool> {
        OPINIONS.into_iter().find(|&value| {
            products.iter().any(|state| self.output_states[usize::from(value)].contains(state))
        })
    }

    fn rule(&self, reactants: [SpeciesId; 2], products: [Base; 2], kept: [bool; 2]) -> Rule {
        let opinions = self.imposed(products).map_or(kept, |imposed| [imposed; 2]);
        [reactants, [0, 1].map(|side| with_opinion(products[side], opinions[side]))]
    }

    fn lift(&self, [first, second]: [Base; 2], products: [Base; 2]) -> impl Iterator<Item = Rule> {
        iproduct!(OPINIONS, OPINIONS)
            .map(move |(a, b)| self.rule([with_opinion(first, a), with_opinion(second, b)], products, [a, b]))
    }

    fn elect(&self, election: &Election) -> impl Iterator<Item = Rule> {
        let (states, products) = (2 * election.rivals.start..2 * election.rivals.end, election.products);
        let is_free = self.imposed(products).is_none();
        states.clone().flat_map(move |a| (a..states.end).map(move |b| [a, b])).flat_map(move |pair| {
            let ([a, b], reactants) = (pair.map(|state| state % 2 == 1), pair.map(SpeciesId::from_raw));
            let reversed = (is_free && a != b).then(|| self.rule(reactants, products, [b, a]));
            [self.rule(reactants, products, [a, b])].into_iter().chain(reversed)
        })
    }

    /// Two agents of `OF` that disagree may each convince the other.
    fn meetings_among_outputs(&self) -> impl Iterator<Item = Rule> {
        let pairs = self.outputs().cartesian_product(OPINIONS).array_combinations_with_replacement();
        pairs.cartesian_product(OPINIONS).filter_map(|([(a, a_opinion), (b, b_opinion)], value)| {
            let with_value = &self.output_states[usize::from(value)];
            let is_held = with_value.contains(&a) || with_value.contains(&b);
            let reactants = [with_opinion(a, a_opinion), with_opinion(b, b_opinion)];
            let products = [with_opinion(a, value), with_opinion(b, value)];
            (is_held && reactants != products).then_some([reactants, products])
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::compile::protocol::paper::instructions::transitions;
    use crate::support::Limits;
    use crate::{Program, Source};

    /// Builds the set of transitions as the paper defines it, with no care for repeats.
    #[test]
    fn the_stream_is_the_papers_set_without_repeats() {
        let text = "registers x, y; proc main() { swap x, y; if detect x { x -> y; output true; } }";
        let machine = Program::parse(&Source::new("test", text)).unwrap().to_machine();
        let states = States::new(&machine);
        let rules = PaperRules::new(&states, transitions(&states, Limits::default()).unwrap());

        let all = 0..states.count();
        let mut delta = rules.transitions.listed.clone();
        for (miss, other) in
            iproduct!(&rules.transitions.misses, all.clone()).filter(|(miss, other)| miss.register != *other)
        {
            delta.push(([miss.testing, other], [miss.concluded, other]));
        }
        for Election { rivals, products } in &rules.elections {
            delta.extend(iproduct!(rivals.clone(), rivals.clone()).map(|(a, b)| ([a, b], *products)));
        }
        delta.extend(iproduct!(all.clone(), all).map(|(a, b)| ([a, b], [a, b])));
        let sorted = |pair: &[SpeciesId]| [pair[0].min(pair[1]), pair[0].max(pair[1])];
        let mut expected = BTreeSet::new();
        for ((before, after), a, b) in iproduct!(delta, OPINIONS, OPINIONS) {
            let holds = |value: &bool| {
                after.iter().any(|state| states.stages(OUTPUT_FLAG, (*value).into()).contains(state))
            };
            let imposed = OPINIONS.into_iter().filter(holds).map(|value| [value; 2]).collect_vec();
            for [c, d] in if imposed.is_empty() { vec![[a, b]] } else { imposed } {
                let reactants = sorted(&[with_opinion(before[0], a), with_opinion(before[1], b)]);
                let products = sorted(&[with_opinion(after[0], c), with_opinion(after[1], d)]);
                expected.extend((reactants != products).then_some((reactants, products)));
            }
        }

        let molecules = |side: &[(SpeciesId, u32)]| [side[0].0, side[side.len() - 1].0];
        let pairs = rules.iter().map(|rule| (molecules(&rule.reactants), molecules(&rule.products)));
        let streamed = pairs.map(|(before, after)| (sorted(&before), sorted(&after))).sorted().collect_vec();
        assert_eq!(streamed.len() as u64, rules.count());
        assert!(streamed.into_iter().eq(expected));
    }
}
