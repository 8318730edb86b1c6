//! Scaling and squaring (Moler and Van Loan, "Nineteen dubious ways to compute the exponential of a
//! matrix", 1978), for few states and very many reactions.
//!
//! The chances to go from each state to each other in a short time are a Taylor series. Squaring that
//! matrix doubles the time, and also the error, so the numbers are long integers with a bit for each
//! doubling. All rounding is downwards and nothing is negative. So what the chances lack to 1 bounds
//! the whole error.

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::{Float, One, ToPrimitive, Zero};

use super::{Pass, Snapshot};
use crate::analyze::ExtendedFloat;
use crate::analyze::chain::{Chain, START, StateId};
use crate::analyze::estimate::ROUNDING;
use crate::network::ReactionId;
use crate::support::platform::map_in_parallel;
use crate::support::{Budget, Halt};

/// The loss may be this many times the cutoff, as it is in uniformisation.
const LOSS_PER_CUTOFF: f64 = 1e8;

/// Numbers with a fixed point. A row of them is one long integer, so that one multiplication scales it.
struct Layout {
    states: usize,
    /// After the point.
    bits: usize,
    /// The 32-bit words of each number, with room for a product.
    words: usize,
    doublings: usize,
}

/// For each state, its entries that are not 0.
type Sparse = Vec<Vec<(usize, BigUint)>>;

impl Pass<'_> {
    /// The steps that squaring would take on the states that have been found.
    pub(super) fn cost_of_squaring(&self, chain: &Chain) -> f64 {
        /// More states could never be afforded, so their rates need not be looked at.
        const MOST_STATES: usize = 10_000;
        if chain.len() <= MOST_STATES { Layout::new(chain, chain.len(), self).cost() } else { f64::INFINITY }
    }

    /// Takes the states that have been found, and twice as many while too much is lost.
    pub(super) fn square(&self, chain: &mut Chain) -> Result<Snapshot, Halt> {
        let &Self { time, cutoff, budget } = self;
        budget.allow_work(self.cost_of_squaring(chain))?;
        let mut wanted = chain.len();
        loop {
            let mut states = 0;
            while states < wanted.min(chain.len()) {
                chain.expand(states as StateId)?;
                states += 1;
            }
            let layout = Layout::new(chain, states, self);
            budget.allow_work(layout.cost())?;
            if layout.bytes() > chain.room.bytes as f64 {
                return Err(Halt::MEMORY);
            }
            let mut rows = layout.exponential(&layout.shifted_generator(chain, time)?, budget)?;
            for _ in 0..layout.doublings {
                rows = layout.product(rows.iter().map(|row| layout.entries(row)).collect(), &rows, budget)?;
            }
            let snapshot = layout.snapshot(&rows[START as usize]);
            if states == chain.len() || snapshot.lost <= cutoff * LOSS_PER_CUTOFF {
                return Ok(snapshot);
            }
            wanted *= 2;
        }
    }
}

impl Layout {
    fn new(chain: &Chain, states: usize, &Pass { time, cutoff, .. }: &Pass) -> Self {
        const SPARE_BITS: f64 = 4.0;
        let fastest = (0..states as StateId).map(|state| chain.exit_rate(state)).fold(0.0, f64::max);
        // In the short time, each state is left at most half a time on average.
        let doublings = (fastest.log2() + time.log2() + 1.0).ceil().max(0.0);
        let bits = doublings - cutoff.log10() / 2_f64.log10() + (states as f64).log2() + SPARE_BITS;
        let bits = bits as usize;
        Self { states, bits, words: (2 * bits + 2).div_ceil(32), doublings: doublings as usize }
    }

    fn cost(&self) -> f64 {
        (self.doublings + 1) as f64 * (self.states * self.states) as f64 * self.steps_per_entry() as f64
    }

    fn steps_per_entry(&self) -> usize {
        const OF_ALLOCATING: usize = 40;
        OF_ALLOCATING + (self.states * self.words / 2).saturating_mul(self.bits.div_ceil(64))
    }

    fn bytes(&self) -> f64 {
        (self.states * self.states) as f64 * (14.0 * self.words as f64 + 64.0)
    }

    fn one(&self) -> BigUint {
        BigUint::one() << self.bits
    }

    /// The rates times the short time, with 1 added on the diagonal so that nothing is negative.
    fn shifted_generator(&self, chain: &mut Chain, time: f64) -> Result<Sparse, Halt> {
        let mut rows = Vec::new();
        for state in 0..self.states as StateId {
            let mut row = Vec::new();
            let mut stay = self.one();
            for (reaction, (target, _)) in chain.reactions(state)?.into_iter().zip(chain.transitions(state)) {
                let entry = self.entry(chain, state, reaction, time);
                stay -= &entry + 1_u8;
                row.extend(((target as usize) < self.states).then_some((target as usize, entry)));
            }
            row.push((state as usize, stay));
            rows.push(row);
        }
        Ok(rows)
    }

    /// From the exact propensity, since a rounded one would be off by many reactions in a long time.
    fn entry(&self, chain: &Chain, state: StateId, reaction: ReactionId, time: f64) -> BigUint {
        let (mut product, mut shift) = (BigUint::one(), self.bits as i64 - self.doublings as i64);
        for (mantissa, exponent, _) in [chain.table.entries[reaction].rate, time].map(Float::integer_decode) {
            product *= mantissa;
            shift += i64::from(exponent);
        }
        for &(species, needed) in chain.table.reactants(reaction) {
            let count =
                chain.counts(state).find(|&(present, _)| present == species).map_or(0, |(_, count)| count);
            product *= num_integer::binomial(BigUint::from(count), BigUint::from(needed));
        }
        if shift < 0 { product >> shift.unsigned_abs() } else { product << shift }
    }

    /// The exponential of the matrix, divided by e to undo its shift.
    fn exponential(&self, matrix: &Sparse, budget: &Budget) -> Result<Vec<BigUint>, Halt> {
        let mut terms = (0..self.states).map(|state| self.one() << (32 * self.words * state)).collect_vec();
        let mut sums = terms.clone();
        // The series for e is rounded upwards, and its last term covers its tail.
        let (mut term_of_e, mut e) = (self.one(), self.one() + 1_u8);
        for power in 1_u32.. {
            if term_of_e.is_one() {
                break;
            }
            term_of_e = (term_of_e + power - 1_u8) / power;
            e += &term_of_e;
            let divided =
                matrix.iter().map(|row| row.iter().map(|(to, entry)| (*to, entry / power)).collect());
            terms = self.product(divided.collect(), &terms, budget)?;
            sums.iter_mut().zip(&terms).for_each(|(sum, term)| *sum += term);
        }
        let reciprocal = (self.one() << self.bits) / e;
        self.product((0..self.states).map(|state| vec![(state, reciprocal.clone())]).collect(), &sums, budget)
    }

    fn product(&self, left: Sparse, right: &[BigUint], budget: &Budget) -> Result<Vec<BigUint>, Halt> {
        // After a shift, each number has the low bits of the next one above its own.
        let own_bits = (BigUint::one() << (32 * self.words - self.bits)) - 1_u8;
        let own_words = own_bits.iter_u32_digits().pad_using(self.words, |_| 0).collect_vec();
        let mask = BigUint::new(own_words.repeat(self.states));
        let row_of = |entries: Vec<(usize, BigUint)>| {
            budget.spend(entries.len().saturating_mul(self.steps_per_entry()))?;
            let sum: BigUint = entries.iter().map(|(middle, entry)| entry * &right[*middle]).sum();
            Ok((sum >> self.bits) & &mask)
        };
        map_in_parallel(left, row_of).into_iter().collect()
    }

    fn entries(&self, row: &BigUint) -> Vec<(usize, BigUint)> {
        let words = row.to_u32_digits();
        let numbers = words.chunks(self.words).map(BigUint::from_slice);
        numbers.enumerate().filter(|(_, number)| !number.is_zero()).collect()
    }

    fn snapshot(&self, row: &BigUint) -> Snapshot {
        let (mut chances, mut lost) = (vec![ExtendedFloat::ZERO; self.states], self.one());
        for (state, chance) in self.entries(row) {
            chances[state] = self.widened(&chance);
            lost -= chance;
        }
        Snapshot { chances, lost: self.widened(&lost), rounding: 2.0 * ROUNDING }
    }

    fn widened(&self, number: &BigUint) -> ExtendedFloat {
        let dropped_bits = number.bits().saturating_sub(64);
        let leading = (number >> dropped_bits).to_f64().expect("it has 64 bits");
        ExtendedFloat::of(leading) / ExtendedFloat::of(2.0).pow(self.bits as u64 - dropped_bits)
    }
}
