//! The box of one step, and the bounds on the propensities in it.
//!
//! A longer step needs a wider box, which leaves more in doubt. The span is steered so that a step
//! has about one doubtful moment. Any choice here gives the same process.

use crate::network::{LARGEST_COUNT, ReactionId};
use crate::simulate::engine::kernel::Kernel;
use crate::simulate::engine::{Overflow, Work};

/// The doubtful moments in a span. This gives the most events for a step.
const AIMED_DOUBTS: f64 = 1.25;
/// The standard deviations of room in the box, beyond the expected losses and gains.
const ROOM: f64 = 3.0;
const MOST_EVENTS_PER_STEP: f64 = 1e12;
/// A span that is too long by more than this factor is shortened before it is used.
const MOST_EXCESS: f64 = 4.0;

pub struct Plan {
    /// The longest that a step may take.
    pub span: f64,
    /// The reactions with a lower bound above 0, and that bound.
    pub sure: Vec<(ReactionId, f64)>,
    /// The sum of the gaps between the bounds.
    pub doubt: f64,
    gaps: Vec<Gap>,
    propensities: Vec<f64>,
    /// For each species, the mean and the variance of its losses in a span, and of its gains.
    flows: Vec<[(f64, f64); 2]>,
    /// The corners of the box, with the kernel's padding.
    floors: Vec<u64>,
    ceilings: Vec<u64>,
    /// The span in events, which changes little from one step to the next.
    aimed_events: f64,
    /// Tests make the box too tight, so that small networks leave it often.
    #[cfg(test)]
    pub fixed_events: Option<f64>,
}

struct Gap {
    reaction: ReactionId,
    lower: f64,
    width: f64,
}

impl Plan {
    pub fn new(kernel: &Kernel) -> Self {
        let species = kernel.votes.len();
        Self {
            span: 0.0,
            sure: Vec::new(),
            doubt: 0.0,
            gaps: Vec::new(),
            propensities: Vec::new(),
            flows: vec![Default::default(); species],
            floors: vec![1; species + 1],
            ceilings: vec![1; species + 1],
            aimed_events: 64.0,
            #[cfg(test)]
            fixed_events: None,
        }
    }

    /// Plans a step from these counts. Returns false if they are silent.
    pub fn renew(&mut self, kernel: &Kernel, counts: &[u64]) -> Result<bool, Overflow> {
        self.propensities.clear();
        self.propensities.extend(kernel.laws.iter().map(|law| kernel.propensity_or_zero(law, counts)));
        let total: f64 = self.propensities.iter().sum();
        if total == 0.0 || total.is_infinite() {
            return if total == 0.0 { Ok(false) } else { Err(Overflow::Propensity) };
        }
        #[cfg(test)]
        if let Some(events) = self.fixed_events {
            self.span = events / total;
            self.set_box(kernel, counts, 0.0, 0.0);
            self.set_bounds(kernel, 0.0);
            return Ok(true);
        }
        let enabled = self.propensities.iter().filter(|&&propensity| propensity > 0.0).count();
        loop {
            self.span = (self.aimed_events / total).min(f64::MAX);
            // A rare reaction is left wholly in doubt. So a species that only these change needs no room.
            let is_short = self.aimed_events < 1.0;
            let least_sure = if is_short { f64::INFINITY } else { 0.5 / self.span / enabled as f64 };
            self.set_box(kernel, counts, least_sure, ROOM);
            self.set_bounds(kernel, least_sure);
            let excess = self.doubt * self.span / AIMED_DOUBTS;
            self.aimed_events =
                (self.aimed_events / excess.sqrt().clamp(0.125, 16.0)).min(MOST_EVENTS_PER_STEP);
            if is_short {
                self.span = f64::INFINITY;
                return Ok(true);
            }
            if excess <= MOST_EXCESS {
                return Ok(true);
            }
        }
    }

    /// Whether the count stays in the box with these losses, and with these gains.
    pub fn allows(&self, species: usize, count: u64, [losses, gains]: [u64; 2]) -> bool {
        count >= self.floors[species].saturating_add(losses)
            && count.saturating_add(gains) <= self.ceilings[species]
    }

    /// A reaction and a height between its bounds, for a uniform number.
    pub fn doubtful_at(&self, uniform: f64) -> (ReactionId, f64) {
        let mut point = uniform * self.doubt;
        let (last, others) = self.gaps.split_last().expect("something is in doubt");
        for gap in others {
            if point < gap.width {
                return (gap.reaction, gap.lower + point);
            }
            point -= gap.width;
        }
        (last.reaction, last.lower + point)
    }

    pub fn work_per_step(&self, kernel: &Kernel) -> Work {
        let (species, reactions) = (self.flows.len() as f64, kernel.laws.len() as f64);
        100.0 + 8.0 * species + 8.0 * reactions + 70.0 * self.sure.len() as f64
    }

    /// The events that the step is expected to have.
    pub fn events_per_step(&self) -> f64 {
        let mean_length = match self.doubt {
            0.0 => self.span,
            doubt => -(-doubt * self.span).exp_m1() / doubt,
        };
        mean_length * self.propensities.iter().sum::<f64>()
    }

    fn set_box(&mut self, kernel: &Kernel, counts: &[u64], least_sure: f64, room: f64) {
        for (reaction, &propensity) in self.propensities.iter().enumerate() {
            if propensity <= least_sure {
                continue;
            }
            for &(species, change) in kernel.table.changes(ReactionId::new(reaction)) {
                let (mean, variance) = &mut self.flows[species.index()][usize::from(change > 0)];
                let (size, times) = (change.abs() as f64, propensity * self.span);
                *mean += size * times;
                *variance += size * size * times;
            }
        }
        for (species, flows) in self.flows.iter_mut().enumerate() {
            let reach = |(mean, variance): (f64, f64)| (mean + room * variance.sqrt() + 0.9) as u64;
            let [losses, gains] = std::mem::take(flows).map(reach);
            self.floors[species] = counts[species].saturating_sub(losses);
            self.ceilings[species] = counts[species].saturating_add(gains).min(LARGEST_COUNT);
        }
    }

    fn set_bounds(&mut self, kernel: &Kernel, least_sure: f64) {
        self.sure.clear();
        self.gaps.clear();
        self.doubt = 0.0;
        for (law, &propensity) in kernel.laws.iter().zip(&self.propensities) {
            let reaction = ReactionId::from_raw(law.reaction);
            let lower =
                if propensity > least_sure { kernel.propensity_or_zero(law, &self.floors) } else { 0.0 };
            let width = kernel.propensity_or_zero(law, &self.ceilings) - lower;
            if lower > 0.0 {
                self.sure.push((reaction, lower));
            }
            if width > 0.0 {
                self.gaps.push(Gap { reaction, lower, width });
                self.doubt += width;
            }
        }
    }
}
