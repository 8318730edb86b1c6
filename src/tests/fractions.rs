//! A small network's Markov chain in exact fractions, by the textbook equations.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::{Float, One, Signed, Zero};

use crate::Network;
use crate::support::graph::breadth_first::BreadthFirst;

pub type Fraction = Ratio<BigInt>;

pub struct ExactChain {
    /// The start is the first.
    pub states: Vec<Vec<u64>>,
    rates: Vec<Vec<Fraction>>,
    /// Whether each state leads to each, in any number of steps.
    pub leads: Vec<Vec<bool>>,
}

pub fn fraction(value: f64) -> Fraction {
    let (mantissa, exponent, _) = value.integer_decode();
    Fraction::from(BigInt::from(mantissa)) * Fraction::from(BigInt::from(2)).pow(exponent.into())
}

/// The row `start` times the exponential of the matrix times the time, to some 300 decimal places.
pub fn evolved(start: &[u64], matrix: &[Vec<Fraction>], time: f64) -> Vec<Fraction> {
    type Fixed = Vec<Vec<BigInt>>;
    const BITS: usize = 1200;
    /// The series is taken for a matrix with a norm below 2 to the minus this.
    const SMALLNESS: u64 = 40;
    let size = start.len();
    let product = |left: &Fixed, right: &Fixed| -> Fixed {
        let entry = |row: &[BigInt], column: usize| {
            row.iter().zip(right).map(|(factor, other)| factor * &other[column]).sum::<BigInt>() >> BITS
        };
        left.iter().map(|row| (0..size).map(|column| entry(row, column)).collect()).collect()
    };
    let norm = matrix.iter().flatten().map(Signed::abs).sum::<Fraction>() * fraction(time);
    let doublings = norm.to_integer().bits() + SMALLNESS;
    let scale = fraction(time) * (BigInt::one() << (BITS as u64 - doublings));
    let step: Fixed =
        matrix.iter().map(|row| row.iter().map(|rate| (rate * &scale).to_integer()).collect()).collect();
    let mut sum: Fixed = vec![vec![BigInt::zero(); size]; size];
    for power in (1..=BITS as u64 / SMALLNESS).rev() {
        sum = product(&sum, &step);
        sum.iter_mut().flatten().for_each(|entry| *entry /= power);
        (0..size).for_each(|state| sum[state][state] += BigInt::one() << BITS);
    }
    for _ in 0..doublings {
        sum = product(&sum, &sum);
    }
    let entry = |column: usize| start.iter().zip(&sum).map(|(&count, row)| &row[column] * count).sum();
    (0..size).map(|column| Fraction::new(entry(column), BigInt::one() << BITS)).collect()
}

impl ExactChain {
    /// `None` if it has more than `most` states.
    pub fn new(network: &Network, most: usize, stops: impl Fn(&[u64]) -> bool) -> Option<Self> {
        let mut search = BreadthFirst::from([network.species().iter().map(|one| one.initial).collect_vec()]);
        let mut rates = vec![vec![Fraction::zero(); most]; most];
        let mut from = 0;
        while let Some(counts) = search.next() {
            for reaction in network.reactions().filter(|_| !stops(&counts)) {
                let ways_of =
                    |(species, needed): (usize, u32)| num_integer::binomial(counts[species], needed.into());
                let ways: u64 = reaction.reactants().map(ways_of).product();
                if ways > 0 {
                    let mut after = counts.clone();
                    reaction.reactants().for_each(|(species, count)| after[species] -= u64::from(count));
                    reaction.products().for_each(|(species, count)| after[species] += u64::from(count));
                    let to = search.number(after);
                    if to != from {
                        *rates[from].get_mut(to)? += fraction(reaction.rate()) * BigInt::from(ways);
                    }
                }
            }
            from += 1;
        }
        let states = search.into_found().into_iter().collect_vec();
        let all = 0..states.len();
        let leads_from = |start: usize| {
            let rates = &rates;
            let found = BreadthFirst::closure([start], |from| {
                all.clone().filter(move |&to| !rates[from][to].is_zero())
            });
            all.clone().map(|state| found.contains(&state)).collect()
        };
        let leads = all.clone().map(leads_from).collect();
        Some(Self { states, rates, leads })
    }

    pub fn future(&self, state: usize) -> impl Iterator<Item = usize> {
        self.leads[state].iter().positions(|&leads| leads)
    }

    /// The chance of each state.
    pub fn chances_at(&self, time: f64) -> Vec<Fraction> {
        let size = self.states.len();
        let mut generator = self.rates[..size].iter().map(|row| row[..size].to_vec()).collect_vec();
        for (state, row) in generator.iter_mut().enumerate() {
            row[state] = -row.iter().sum::<Fraction>();
        }
        evolved(&(0..size).map(|state| u64::from(state == 0)).collect_vec(), &generator, time)
    }

    /// The chance that a run ever gets to a goal.
    pub fn chance(&self, is_goal: impl Fn(usize) -> bool) -> Fraction {
        let known = |state| match is_goal(state) {
            true => Some(Fraction::one()),
            false => (!self.future(state).any(&is_goal)).then(Fraction::zero),
        };
        self.solve(0, known, |_| Fraction::zero())
    }

    /// Until a run gets to a goal, or `None` if it may never.
    pub fn mean_time(&self, is_goal: impl Fn(usize) -> bool) -> Option<Fraction> {
        let known = |state| (is_goal(state) || !self.future(state).any(&is_goal)).then(Fraction::zero);
        self.chance(&is_goal).is_one().then(|| self.solve(0, known, |_| Fraction::one()))
    }

    /// The mean of a value in the long run.
    pub fn long_run(&self, value: impl Fn(&[u64]) -> u64) -> Fraction {
        let is_first_of_bottom =
            |&home: &usize| self.future(home).all(|other| other >= home && self.leads[other][home]);
        let share_of = |home: usize| {
            // What a run gathers between two visits to the first state of its bottom.
            let gathered = |reward: &dyn Fn(usize) -> Fraction| {
                let known = |state: usize| (state == home || !self.leads[home][state]).then(Fraction::zero);
                let onwards =
                    self.future(home).map(|next| &self.rates[home][next] * self.solve(next, known, reward));
                onwards.fold(reward(home), |sum, term| sum + term)
            };
            let mean = gathered(&|state| BigInt::from(value(&self.states[state])).into())
                / gathered(&|_| Fraction::one());
            mean * self.chance(|state| state == home)
        };
        (0..self.states.len()).filter(is_first_of_bottom).map(share_of).sum()
    }

    /// By Gauss-Jordan elimination: a state's value is known, or its reward plus that of what follows.
    fn solve(
        &self,
        wanted: usize,
        known: impl Fn(usize) -> Option<Fraction>,
        reward: impl Fn(usize) -> Fraction,
    ) -> Fraction {
        let size = self.states.len();
        let equation = |state: usize| {
            let mut row = vec![Fraction::zero(); size + 1];
            if let Some(value) = known(state) {
                (row[state], row[size]) = (Fraction::one(), value);
                return row;
            }
            (0..size).for_each(|next| row[next] = -&self.rates[state][next]);
            (row[state], row[size]) = (self.rates[state].iter().sum(), reward(state));
            row
        };
        let mut rows = (0..size).map(equation).collect_vec();
        for pivot in (0..size).rev() {
            let pivot_row = rows[pivot].clone();
            for row in (0..size).filter(|&row| row != pivot) {
                let factor = &rows[row][pivot] / &pivot_row[pivot];
                let entries = rows[row]
                    .iter_mut()
                    .zip(&pivot_row)
                    .filter(|(_, entry)| !(entry.is_zero() || factor.is_zero()));
                entries.for_each(|(own, entry)| *own -= &factor * entry);
            }
        }
        &rows[wanted][size] / &rows[wanted][wanted]
    }
}
