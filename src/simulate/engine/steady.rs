//! The direct method for a stretch in which the same few reactions stay enabled.
//!
//! An event of the usual loop waits for the counts that the last one has stored. Here the counts of
//! the reactants are kept as floats, which is up to twice as fast. The arithmetic is the same to the
//! last bit, so the run is too.

use std::array;

use super::kernel::Kernel;
use super::law::Law;
use super::state::RunState;
use super::tally::Tally;
use crate::network::ReactionId;

pub const MOST_REACTIONS: usize = 4;
/// From here on, a float may not hold a count exactly by the end of the stretch.
const LARGE_COUNT: u64 = 1 << 52;

pub struct Stretch<'a> {
    /// An exponential and a uniform draw for each event.
    pub draws: &'a [(f64, f64)],
    /// The time at its start, and the latest for an event.
    pub start: f64,
    pub deadline: f64,
}

impl Stretch<'_> {
    /// Fires events while nothing else needs attention, and returns the time of the last.
    ///
    /// No reaction may have a general law or a long effect, or enable another.
    pub fn fire(
        &self,
        kernel: &Kernel,
        laws: impl ExactSizeIterator<Item = Law>,
        state: &mut RunState,
    ) -> f64 {
        match laws.len() {
            1 => self.fire_among::<1>(kernel, laws, state),
            2 => self.fire_among::<2>(kernel, laws, state),
            3 => self.fire_among::<3>(kernel, laws, state),
            4 => self.fire_among::<4>(kernel, laws, state),
            _ => self.start,
        }
    }

    #[inline(never)]
    fn fire_among<const N: usize>(
        &self,
        kernel: &Kernel,
        mut laws: impl Iterator<Item = Law>,
        state: &mut RunState,
    ) -> f64 {
        let laws: [Law; N] = array::from_fn(|_| laws.next().expect("there are N"));
        let reactions = laws.map(|law| ReactionId::from_raw(law.reaction));
        let effects = reactions.map(|reaction| kernel.effects[reaction.index()]);
        let count_of = |species: u32| state.counts[species as usize];
        let reactants = laws.iter().flat_map(|law| [law.first, law.second]);
        let products = effects.iter().flat_map(|effect| effect.gains.map(|(species, _)| species));
        let has_large_count = reactants.chain(products).any(|species| count_of(species) >= LARGE_COUNT);
        let at_most = Tally::of(kernel, reactions.into_iter().map(|one| (one, self.draws.len() as u64)));
        if has_large_count || !at_most.allows_any_order(state, u64::MAX) {
            return self.start;
        }

        let rates = laws.map(|law| law.rate);
        let mut firsts = laws.map(|law| count_of(law.first) as f64);
        let mut seconds = laws.map(|law| count_of(law.second) as f64 - f64::from(law.less));
        let first_changes = effects.map(|effect| laws.map(|law| effect.change_in(law.first) as f64));
        let second_changes = effects.map(|effect| laws.map(|law| effect.change_in(law.second) as f64));
        let (mut time, mut times_fired) = (self.start, [0; N]);
        for &(exponential, uniform) in self.draws {
            let mut cumulative: [f64; N] =
                array::from_fn(|place| rates[place] * firsts[place] * seconds[place]);
            let are_enabled = cumulative.iter().all(|&propensity| propensity > 0.0);
            for place in 1..N {
                cumulative[place] += cumulative[place - 1];
            }
            let total = cumulative[N - 1];
            let next_time = time + exponential / total;
            if !(are_enabled && total < f64::INFINITY && next_time <= self.deadline) {
                break;
            }
            time = next_time;
            let chosen = cumulative[..N - 1].iter().filter(|&&sum| sum <= uniform * total).count();
            times_fired[chosen] += 1;
            for place in 0..N {
                firsts[place] += first_changes[chosen][place];
                seconds[place] += second_changes[chosen][place];
            }
        }
        let firings = || reactions.into_iter().zip(times_fired);
        Tally::of(kernel, firings()).fire(kernel, firings(), state);
        time
    }
}
