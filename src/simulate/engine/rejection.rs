//! Draws events from upper bounds on the propensities, and rejects the excess.
//!
//! After Thanh, Priami and Zunino, "Efficient rejection-based simulation of biochemical reactions
//! with stochastic noise and delays", 2014. Each species has a ceiling a little above its count. While
//! the counts stay below these, an event updates nothing else, and so costs the same in any network.
//! A ceiling is lowered only once it has wasted as much work as lowering it takes. A species in
//! thousands of reactions can thus flicker without touching them.

use rand::{Rng, RngExt};
use rand_distr::Exp1;

use super::awake::{Awake, MANY_CHANNELS};
use super::channels::Channels;
use super::kernel::Kernel;
use super::levels::Levels;
use super::state::RunState;
use super::turns::Turns;
use super::{Algorithm, Overflow, Pause, Until, Work};
use crate::network::{LARGEST_COUNT, ReactionId, SpeciesId};

/// What an event takes in most networks.
pub const USUAL_WORK_PER_EVENT: Work = 55.0;
const WORK_PER_TRIAL: u64 = 38;
const WORK_PER_UPDATE: u64 = 10;
/// A propensity below this share of its capacity has a ceiling that is too high.
const WASTEFUL_SHARE: f64 = 0.4;

pub struct Rejection<'a> {
    kernel: &'a Kernel,
    channels: &'a Channels,
    awake: Awake<'a>,
    ceilings: Vec<u64>,
    /// For each species, the work lost to its ceiling since that was set.
    waste: Vec<u64>,
    levels: Levels,
    /// The wait for the next trial, if it was drawn before a pause.
    wait: Option<f64>,
    turns: Turns,
}

impl Algorithm for Rejection<'_> {
    fn advance(&mut self, state: &mut RunState, until: Until) -> Result<Pause, Overflow> {
        loop {
            if state.is_at_watched_limit() {
                return Ok(Pause::Watched);
            }
            if self.turns.take_end() {
                return Ok(Pause::Turn);
            }
            if state.events >= until.events {
                return Ok(Pause::Events);
            }
            let total = self.levels.total();
            if total == 0.0 {
                return Ok(Pause::Silent);
            }
            if total == f64::INFINITY {
                self.lower_all(state)?;
                continue;
            }
            let wait = self.wait.take().unwrap_or_else(|| state.random.sample::<f64, _>(Exp1) / total);
            if wait > state.clock.left_until(until.time) {
                self.wait = Some(wait);
                return Ok(Pause::Time);
            }
            state.clock = state.clock.plus(wait);
            self.try_event(state, total)?;
        }
    }

    fn work(&self) -> Work {
        self.turns.work()
    }
}

impl<'a> Rejection<'a> {
    pub fn new(kernel: &'a Kernel, state: &RunState) -> Self {
        let channels = kernel.channels.get_or_init(|| Channels::new(&kernel.table, &kernel.laws));
        let ceilings =
            state.counts().iter().enumerate().map(|(species, &count)| channels.ceiling_for(species, count));
        let mut rejection = Self {
            kernel,
            channels,
            awake: Awake::new(&kernel.table, channels, &state.counts),
            ceilings: ceilings.chain([1]).collect(),
            waste: vec![0; state.counts.len()],
            levels: Levels::new(channels.laws.len()),
            wait: None,
            turns: Turns::new(),
        };
        for (channel, law) in channels.laws.iter().enumerate() {
            rejection.levels.set(channel as u32, kernel.propensity_or_zero(law, &rejection.ceilings));
        }
        rejection
    }

    #[inline(always)]
    fn try_event(&mut self, state: &mut RunState, total: f64) -> Result<(), Overflow> {
        self.turns.charge(WORK_PER_TRIAL as Work);
        let point = state.random.random::<f64>() * total;
        let (channel, capacity, height) = self.levels.draw(point, state.random.next_u64());
        let law = &self.channels.laws[channel as usize];
        let propensity = self.kernel.propensity_or_zero(law, &state.counts);
        if height < propensity {
            return self.fire(state, self.channels.choose(channel as usize, height, propensity));
        }
        if propensity < WASTEFUL_SHARE * capacity {
            self.blame(state, ReactionId::from_raw(law.reaction));
        }
        Ok(())
    }

    #[inline(always)]
    fn fire(&mut self, state: &mut RunState, reaction: usize) -> Result<(), Overflow> {
        let (kernel, time) = (self.kernel, state.clock.read());
        let effect = &kernel.effects[reaction];
        if effect.is_long {
            let reaction = ReactionId::new(reaction);
            state.fire(kernel, reaction, time)?;
            let mut changed = kernel.table.changes(reaction).iter();
            return changed.try_for_each(|(species, _)| self.cover(state, species.index()));
        }
        state.record_event(kernel, reaction, time);
        for (species, amount) in effect.losses {
            state.counts[species as usize] -= u64::from(amount);
        }
        for (species, amount) in effect.gains {
            state.counts[species as usize] += u64::from(amount);
            self.cover(state, species as usize)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn cover(&mut self, state: &RunState, species: usize) -> Result<(), Overflow> {
        let count = state.counts[species];
        if count > self.ceilings[species] { self.raise(species, count) } else { Ok(()) }
    }

    #[inline(never)]
    fn raise(&mut self, species: usize, count: u64) -> Result<(), Overflow> {
        if count > LARGEST_COUNT {
            return Err(Overflow::Count(SpeciesId::new(species)));
        }
        self.awake.mark_appeared(species);
        // In many channels, a ceiling gets room for one more molecule.
        let room = u64::from(self.awake.channels_of(species).len() >= MANY_CHANNELS);
        self.set_ceiling(species, self.channels.ceiling_for(species, count + room));
        Ok(())
    }

    #[inline(never)]
    fn blame(&mut self, state: &RunState, reaction: ReactionId) {
        for (species, _) in self.kernel.table.reactants(reaction) {
            let species = species.index();
            let enough = self.channels.ceiling_for(species, state.counts[species]);
            if enough < self.ceilings[species] {
                self.waste[species] += WORK_PER_TRIAL;
                // A ceiling that is lowered is often raised again.
                if self.waste[species] >= 2 * WORK_PER_UPDATE * self.awake.channels_of(species).len() as u64 {
                    self.set_ceiling(species, enough);
                }
            }
        }
    }

    /// The ceilings may overflow where the counts do not.
    #[cold]
    fn lower_all(&mut self, state: &RunState) -> Result<(), Overflow> {
        for (species, &count) in state.counts().iter().enumerate() {
            self.set_ceiling(species, count);
        }
        if self.levels.total().is_finite() { Ok(()) } else { Err(Overflow::Propensity) }
    }

    fn set_ceiling(&mut self, species: usize, ceiling: u64) {
        self.ceilings[species] = ceiling;
        self.waste[species] = 0;
        let channels = self.awake.channels_of(species);
        self.turns.charge((WORK_PER_TRIAL + WORK_PER_UPDATE * channels.len() as u64) as Work);
        for &channel in channels {
            let law = &self.channels.laws[channel as usize];
            self.levels.set(channel, self.kernel.propensity_or_zero(law, &self.ceilings));
        }
    }
}
