//! The inner loop: reactions that change counts and laws, and nothing else. It leaves all the rest to [`KineticStepper`].

use rand::RngExt;
use rand_distr::Exp1;

use super::propensities::{ANY, MOST_FEW, is_ordinary};
use super::stepper::KineticStepper;
use crate::network::LARGEST_COUNT;
use crate::support::Error;

/// Why the loop has ended.
enum Exit {
    /// The loop has fired all that it may.
    Done,
    /// The next proposal is too late.
    Late,
    /// This channel is chosen, and not yet fired.
    Chosen(usize),
    /// This channel has fired, and a law or a trigger needs a closer look.
    Fired(usize),
    /// This channel would take the count of this species out of range.
    Overflow(usize, u32, i64),
}

impl KineticStepper<'_> {
    /// Fires at most a turn's reactions. It returns whether the next one would come after the last time.
    pub(super) fn sprint(&mut self, last_time: f64, last_event: u64) -> Result<bool, Error> {
        let most = (last_event - self.events).min(self.turn_left + 1);
        let (exit, fired) = match self.circuit.firings.len() {
            ..=2 => self.fire_plainly::<2>(last_time, most),
            3..=4 => self.fire_plainly::<4>(last_time, most),
            5..=MOST_FEW => self.fire_plainly::<MOST_FEW>(last_time, most),
            _ => self.fire_plainly::<ANY>(last_time, most),
        };
        self.events += fired;
        self.turn_left = self.turn_left.saturating_sub(fired);
        match exit {
            Exit::Done => {}
            Exit::Late => return Ok(true),
            Exit::Chosen(channel) => self.fire(channel)?,
            Exit::Fired(channel) => self.update(&self.circuit.firings[channel])?,
            Exit::Overflow(channel, species, change) => {
                return Err(self.unsound_count(species as usize, change, channel));
            }
        }
        Ok(false)
    }

    /// With the number of reactions fired.
    #[inline(never)]
    fn fire_plainly<const FEW: usize>(&mut self, last_time: f64, most: u64) -> (Exit, u64) {
        let (firings, updates) = (&self.circuit.firings[..], &self.circuit.updates[..]);
        let (counts, values, propensities) =
            (&mut self.counts[..], &mut self.values[..], &mut self.propensities);
        let (mut random, mut clock, mut last_event_time) =
            (self.random.clone(), self.clock, self.last_event_time);
        let drawn = self.proposal.take();
        let mut proposal =
            drawn.unwrap_or_else(|| clock.plus(random.sample::<f64, _>(Exp1) / propensities.total()));
        let mut fired = 0;
        let exit = 'events: loop {
            let time = proposal.read();
            // It is no number if no reaction can fire.
            if time.partial_cmp(&last_time).is_none_or(|order| order.is_gt()) {
                self.proposal = Some(proposal);
                break Exit::Late;
            }
            clock = proposal;
            let channel = propensities.choose::<FEW>(random.random());
            let firing = &firings[channel];
            let Some(update) = firing.plain_update else { break Exit::Chosen(channel) };
            for &(species, change) in &firing.changes {
                let count = counts[species as usize].wrapping_add_signed(change);
                if count > LARGEST_COUNT {
                    break 'events Exit::Overflow(channel, species, change);
                }
                counts[species as usize] = count;
                values[species as usize] = count as i64 as f64;
            }
            (fired, last_event_time) = (fired + 1, time);

            let update = &updates[update as usize];
            update.steps.iter().for_each(|step| step.run(values));
            for &(other, slot) in &update.propensities {
                let propensity = values[slot as usize];
                if !is_ordinary(propensity) {
                    break 'events Exit::Fired(channel);
                }
                propensities.set(other as usize, propensity);
            }
            if update
                .triggers
                .iter()
                .any(|&(event, slot)| (values[slot as usize] != 0.0) != self.holds[event as usize])
            {
                break Exit::Fired(channel);
            }
            propensities.add_up::<FEW>(&update.channels);
            if fired == most || propensities.total() == f64::INFINITY {
                break Exit::Done;
            }
            proposal = clock.plus(random.sample::<f64, _>(Exp1) / propensities.total());
        };
        (self.random, self.clock, self.last_event_time) = (random, clock, last_event_time);
        (exit, fired)
    }
}
