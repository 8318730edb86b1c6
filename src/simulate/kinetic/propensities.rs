//! Propensities in a tree of sums. Each sum is worked out afresh from its parts, so no rounding builds up.
//!
//! The methods take a bound `FEW` on the number of channels, so that their loops unroll. No result depends on it.

const FAN_OUT: usize = 16;
/// In place of a bound.
pub const ANY: usize = 0;
/// The largest bound.
pub const MOST_FEW: usize = 8;

pub struct Propensities {
    leaves: Vec<f64>,
    /// Each has a sum for each block of the one before. There are none if the leaves are one block.
    levels: Vec<Vec<f64>>,
    total: f64,
}

impl Propensities {
    pub fn new(channels: usize) -> Self {
        let blocks = |length: &usize| (*length > FAN_OUT).then(|| length.div_ceil(FAN_OUT));
        let levels =
            std::iter::successors(blocks(&channels), blocks).map(|length| vec![0.0; length]).collect();
        Self { leaves: vec![0.0; channels.max(MOST_FEW)], levels, total: 0.0 }
    }

    pub fn total(&self) -> f64 {
        self.total
    }

    pub fn get(&self, channel: usize) -> f64 {
        self.leaves[channel]
    }

    /// The sums are stale until [`Propensities::add_up`].
    #[inline(always)]
    pub fn set(&mut self, channel: usize, propensity: f64) {
        self.leaves[channel] = propensity;
    }

    /// Takes the channels that were set, in ascending order.
    #[inline(always)]
    pub fn add_up<const FEW: usize>(&mut self, channels: &[u32]) {
        if FEW != ANY {
            self.total = sum(&self.leaves[..FEW]);
            return;
        }
        let (mut below, mut leaves_per_block) = (&self.leaves[..], FAN_OUT);
        for level in &mut self.levels {
            let mut last_block = usize::MAX;
            for block in channels.iter().map(|&channel| channel as usize >> leaves_per_block.trailing_zeros())
            {
                if std::mem::replace(&mut last_block, block) != block {
                    level[block] = sum(block_of(below, block));
                }
            }
            (below, leaves_per_block) = (level, leaves_per_block * FAN_OUT);
        }
        self.total = sum(below);
    }

    /// The channel at this share of the total, which is above 0. It never has a propensity of 0.
    #[inline(always)]
    pub fn choose<const FEW: usize>(&self, share: f64) -> usize {
        let (mut rest, mut chosen) = (share * self.total, 0);
        if FEW != ANY {
            return choose_in(&self.leaves[..FEW], &mut rest);
        }
        for level in self.levels.iter().rev() {
            chosen = chosen * FAN_OUT + choose_in(block_of(level, chosen), &mut rest);
        }
        chosen * FAN_OUT + choose_in(block_of(&self.leaves, chosen), &mut rest)
    }
}

/// Whether it is finite and has no minus sign, in one comparison.
#[inline(always)]
pub fn is_ordinary(propensity: f64) -> bool {
    propensity.to_bits() < f64::INFINITY.to_bits()
}

#[inline(always)]
fn block_of(level: &[f64], block: usize) -> &[f64] {
    &level[block * FAN_OUT..level.len().min((block + 1) * FAN_OUT)]
}

#[inline(always)]
fn sum(block: &[f64]) -> f64 {
    block.iter().copied().reduce(|sum, part| sum + part).unwrap_or(0.0)
}

#[inline(always)]
fn choose_in(block: &[f64], rest: &mut f64) -> usize {
    for (position, &part) in block.iter().enumerate() {
        if *rest < part {
            return position;
        }
        *rest -= part;
    }
    // Rounding has carried the choice past the end.
    block.iter().rposition(|&part| part > 0.0).expect("the block has a sum above 0")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_channel_gets_its_share_at_any_size() {
        for channels in [1, 16, 17, 256, 300, 5_000] {
            let mut propensities = Propensities::new(channels as usize);
            let weight = |channel: u32| (channel * 7 + 1) % 4;
            for channel in 0..channels {
                propensities.set(channel as usize, weight(channel).into());
                propensities.add_up::<ANY>(&[channel]);
            }
            let expected = (0..channels)
                .flat_map(|channel| std::iter::repeat_n(channel as usize, weight(channel) as usize));
            let total = propensities.total();
            let chosen =
                (0..total as u32).map(|unit| propensities.choose::<ANY>((f64::from(unit) + 0.5) / total));
            assert!(chosen.eq(expected), "{channels} channels");
            assert!(propensities.get(propensities.choose::<ANY>(1.0)) > 0.0);
        }
    }
}
