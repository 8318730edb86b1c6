//! The `accumulator` construction, for any bounds on one sum or remainder with small coefficients.
//!
//! Agents hold signed *tokens*: any value up to a small unit, or the unit times a power of two. Equal
//! tokens carry, and opposite ones cancel. One elected agent, the *accumulator*, takes tokens along a
//! fixed *chain* of sums, which passes every bound in descending steps. It has a token that is too
//! large halved. Once it is stuck, the other agents hold less than its next step, so its own sum has
//! the label of the whole. The agents that carrying has freed are enough for all halving.

use itertools::Itertools;
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::quiet::Broadcasting;
use super::table::{Construction, Description};
use crate::compile::synthesis::labels::{Label, Staircase};

pub struct Accumulator<'a> {
    stairs: &'a Staircase<'a>,
    unit: BigInt,
    upwards: Chain,
    downwards: Chain,
}

/// The sums that the accumulator passes on one side of zero, without their sign.
struct Chain {
    /// In ascending order from 0. For a remainder the last is the modulus, which stands for 0.
    sums: Vec<BigInt>,
    /// Tokens of this size do not carry.
    top: BigInt,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum State {
    /// An input that has met no other, and no accumulator.
    Fresh(BigInt),
    /// A token of 0 is a free agent.
    Token(BigInt, Label),
    Accumulator(BigInt),
    /// A token that waits for a free agent to take half of it.
    Halving(BigInt),
    /// An accumulator that waits for a free agent to take its last step back.
    Backing(BigInt),
    /// An accumulator that lost the election, and hands its steps to free agents.
    Dissolving(BigInt),
}

impl<'a> Accumulator<'a> {
    pub fn new(stairs: &'a Staircase<'a>) -> Self {
        let unit = Self::unit(stairs);
        let [upwards, downwards] = Self::stops(stairs).map(|stops| Chain::through(&stops, &unit));
        Self { stairs, unit, upwards, downwards }
    }

    /// Needs no chain, which may be too long to build.
    pub fn size_bound(stairs: &Staircase) -> BigInt {
        let (unit, labels) = (Self::unit(stairs), stairs.labels.count() as u64);
        let is_two_sided = Self::worths(stairs).any(|worth| worth.is_negative());
        let sides = Self::stops(stairs).into_iter().take(1 + usize::from(is_two_sided)).map(|stops| {
            let ends = [&BigInt::ZERO].into_iter().chain(&stops);
            let gaps = ends.tuple_windows().map(|(from, to)| (to - from) / &unit);
            let (places, links) = gaps.fold((0, 0), |(places, links), gap| {
                (gap.bits().max(places), links + gap.magnitude().count_ones() + 1)
            });
            (&unit + places) * labels + places + links * (2 + u64::from(is_two_sided))
        });
        sides.sum::<BigInt>() + labels + stairs.quantity.sum.len() + 1
    }

    /// With this unit, a population without a free agent holds more than its inputs were worth.
    fn unit(stairs: &Staircase) -> BigInt {
        Self::worths(stairs).map(|worth| worth.abs()).max().unwrap_or(BigInt::ONE) * 3 - 1
    }

    fn worths(stairs: &Staircase) -> impl Iterator<Item = BigInt> {
        stairs.quantity.sum.iter().map(|(input, _)| Self::worth(stairs, *input))
    }

    /// For a remainder, the coefficient that is nearest to zero.
    fn worth(stairs: &Staircase, input: usize) -> BigInt {
        let coefficient = stairs.quantity.coefficient(input);
        match &stairs.quantity.modulus {
            Some(modulus) if &coefficient * 2 > *modulus => coefficient - modulus,
            _ => coefficient,
        }
    }

    /// How far from zero the label changes, upwards and downwards.
    fn stops(stairs: &Staircase) -> [Vec<BigInt>; 2] {
        let edges = stairs.edges.iter();
        match &stairs.quantity.modulus {
            None => [
                edges.clone().filter(|edge| edge.is_positive()).cloned().collect(),
                edges.rev().filter(|edge| !edge.is_positive()).map(|edge| 1 - edge).collect(),
            ],
            Some(modulus) => {
                let downwards = edges.clone().rev().map(|edge| modulus + 1 - edge);
                [
                    edges.chain([modulus]).cloned().collect(),
                    [BigInt::ONE].into_iter().chain(downwards).chain([modulus.clone()]).dedup().collect(),
                ]
            }
        }
    }

    fn chain(&self, value: &BigInt) -> &Chain {
        if value.is_negative() { &self.downwards } else { &self.upwards }
    }

    fn label(&self, sum: &BigInt) -> Label {
        match &self.stairs.quantity.modulus {
            Some(modulus) => self.stairs.label(&sum.mod_floor(modulus)),
            None => self.stairs.label(sum),
        }
    }

    fn is_small(&self, value: &BigInt) -> bool {
        value.magnitude() <= self.unit.magnitude()
    }

    /// The step from a sum away from zero, on the side of `toward`.
    fn next_step(&self, sum: &BigInt, toward: &BigInt) -> Option<BigInt> {
        let sums = &self.chain(toward).sums;
        let next = sums.get(sums.partition_point(|passed| passed.magnitude() <= sum.magnitude()))?;
        Some(next * toward.signum() - sum)
    }

    /// The step that led to a sum, which is not zero.
    fn last_step(&self, sum: &BigInt) -> BigInt {
        let sums = &self.chain(sum).sums;
        sum - &sums[sums.partition_point(|passed| passed.magnitude() < sum.magnitude()) - 1] * sum.signum()
    }

    /// An accumulator with this sum, and a token that has heard from it.
    fn telling(&self, sum: BigInt, token: BigInt) -> [State; 2] {
        let label = self.label(&sum);
        let has_wrapped = self.stairs.quantity.modulus.as_ref().is_some_and(|modulus| sum.abs() == *modulus);
        [State::Accumulator(if has_wrapped { BigInt::ZERO } else { sum }), State::Token(token, label)]
    }

    fn dissolving(&self, sum: BigInt, label: Label) -> State {
        if self.is_small(&sum) || self.last_step(&sum) == sum {
            State::Token(sum, label)
        } else {
            State::Dissolving(sum)
        }
    }

    fn accumulate(&self, sum: &BigInt, token: &BigInt) -> [State; 2] {
        let halved = || [State::Accumulator(sum.clone()), State::Halving(token.clone())];
        if are_opposite(sum, token) {
            let step = self.last_step(sum);
            return match (self.is_small(&step), self.is_small(token)) {
                (true, true) => self.telling(sum - &step, token + step),
                (true, false) => halved(),
                (false, _) => [State::Backing(sum.clone()), State::Token(token.clone(), self.label(sum))],
            };
        }
        let step = self
            .next_step(sum, token)
            .filter(|step| !token.is_zero() && step.magnitude() <= token.magnitude());
        match step {
            Some(step) if step == *token || self.is_small(token) => self.telling(sum + &step, token - step),
            Some(_) => halved(),
            None => self.telling(sum.clone(), token.clone()),
        }
    }

    /// The first token is no smaller than the second, which is not zero.
    fn combine(&self, larger: &BigInt, smaller: &BigInt, label: Label) -> Option<[State; 2]> {
        let sum = larger + smaller;
        let tokens = |first: BigInt| {
            let second = &sum - &first;
            Some([State::Token(first, label), State::Token(second, label)])
        };
        if are_opposite(larger, smaller) {
            if self.is_small(larger) || sum.is_zero() {
                return tokens(sum.clone());
            }
            return Some([State::Halving(larger.clone()), State::Token(smaller.clone(), label)]);
        }
        if larger.magnitude() < self.unit.magnitude() {
            return tokens(if self.is_small(&sum) { sum.clone() } else { &self.unit * sum.signum() });
        }
        let carries = larger == smaller && larger.magnitude() < self.chain(larger).top.magnitude();
        if carries { tokens(sum.clone()) } else { None }
    }

    /// What a waiting agent and a free one become.
    fn unload(&self, waiting: &State, label: Label) -> Option<[State; 2]> {
        match waiting {
            State::Halving(token) => Some([(); 2].map(|()| State::Token(token / 2, label))),
            State::Backing(sum) => {
                let step = self.last_step(sum);
                Some(self.telling(sum - &step, step))
            }
            State::Dissolving(sum) => {
                let step = self.last_step(sum);
                Some([self.dissolving(sum - &step, label), State::Token(step, label)])
            }
            _ => None,
        }
    }
}

impl Chain {
    fn through(stops: &[BigInt], unit: &BigInt) -> Self {
        let mut chain = Self { sums: vec![BigInt::ZERO], top: unit.clone() };
        let mut sum = BigInt::ZERO;
        for stop in stops {
            while sum < *stop {
                let units = (stop - &sum) / unit;
                let step = if units.is_zero() { stop - &sum } else { unit << (units.bits() - 1) };
                sum += &step;
                chain.sums.push(sum.clone());
                chain.top = chain.top.max(step);
            }
        }
        chain
    }
}

fn are_opposite(one: &BigInt, other: &BigInt) -> bool {
    one.sign() * other.sign() == Sign::Minus
}

impl Construction for Accumulator<'_> {
    type State = State;

    fn start(&self, input: usize) -> State {
        State::Fresh(Self::worth(self.stairs, input))
    }

    fn meet(&self, first: &State, second: &State) -> Option<[State; 2]> {
        match (first, second) {
            (State::Fresh(one), State::Fresh(other)) => Some(self.telling(BigInt::ZERO, one + other)),
            (State::Accumulator(sum) | State::Backing(sum), State::Fresh(worth)) => {
                Some([first.clone(), State::Token(worth.clone(), self.label(sum))])
            }
            (State::Accumulator(winner), State::Accumulator(loser))
                if winner.magnitude() >= loser.magnitude() =>
            {
                Some([first.clone(), self.dissolving(loser.clone(), self.label(winner))])
            }
            (State::Accumulator(sum), State::Token(token, _)) => Some(self.accumulate(sum, token)),
            (_, State::Token(free, label)) if free.is_zero() => self.unload(first, *label),
            (State::Token(larger, label), State::Token(smaller, _))
                if larger.magnitude() >= smaller.magnitude() =>
            {
                self.combine(larger, smaller, *label)
            }
            _ => None,
        }
    }

    fn describe(&self, state: &State) -> Description {
        let (kind, value, role, label) = match state {
            State::Token(token, label) => return Description::told(token, &self.stairs.labels, *label),
            State::Fresh(worth) => ("Fresh", worth, "a new agent, worth", self.label(worth)),
            State::Accumulator(sum) => ("Acc", sum, "the accumulator, at", self.label(sum)),
            State::Backing(sum) => ("Back", sum, "the accumulator, stepping back from", self.label(sum)),
            State::Halving(token) => ("Halve", token, "about to halve", self.label(&BigInt::ZERO)),
            State::Dissolving(sum) => {
                ("Lost", sum, "a beaten accumulator, giving away", self.label(&BigInt::ZERO))
            }
        };
        Description::of_value(kind, role, value, label)
    }
}

impl Broadcasting for Accumulator<'_> {
    fn blank(&self) -> State {
        State::Token(BigInt::ZERO, self.label(&BigInt::ZERO))
    }

    fn untold(&self, state: State) -> State {
        match state {
            State::Token(token, _) => State::Token(token, self.label(&BigInt::ZERO)),
            other => other,
        }
    }
}
