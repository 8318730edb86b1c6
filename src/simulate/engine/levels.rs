//! Draws an item with a chance in proportion to its *capacity*, a power of two.
//!
//! This is the composition step of Slepoy, Thompson and Plimpton, "A constant-time kinetic Monte
//! Carlo algorithm for simulation of large biochemical reaction networks", 2008. Items of one capacity
//! share a level. A draw picks among the few levels, and then evenly within one.

/// The exponent field of a double. Level 0 holds nothing, and the last has infinite capacity.
type Level = u16;
const LEVELS: usize = 1 << 11;
const FRACTION_BITS: u32 = 52;

pub struct Levels {
    members: Vec<Vec<u32>>,
    /// Each item's level, and its place among the members.
    places: Vec<(Level, u32)>,
    /// The levels with a member, from the highest.
    occupied: Vec<Level>,
    /// The capacities up to and including each of those. It is stale after a change.
    cumulative: Vec<f64>,
    is_stale: bool,
}

impl Levels {
    pub fn new(items: usize) -> Self {
        Self {
            members: vec![Vec::new(); LEVELS],
            places: vec![(0, 0); items],
            occupied: Vec::new(),
            cumulative: Vec::new(),
            is_stale: false,
        }
    }

    /// Gives the item the least capacity that holds this weight.
    #[inline]
    pub fn set(&mut self, item: u32, weight: f64) {
        let level = weight.to_bits().div_ceil(1 << FRACTION_BITS) as Level;
        if level != self.places[item as usize].0 {
            self.take_out(item);
            self.put_in(item, level);
            self.is_stale = true;
        }
    }

    /// The sum of all capacities. It is added up afresh, so no rounding error builds up.
    #[inline]
    pub fn total(&mut self) -> f64 {
        if std::mem::take(&mut self.is_stale) {
            let mut sum = 0.0;
            self.cumulative.clear();
            self.cumulative.extend(self.occupied.iter().map(|&level| {
                sum += capacity(level) * f64::from(self.members[usize::from(level)].len() as u32);
                sum
            }));
        }
        self.cumulative.last().copied().unwrap_or(0.0)
    }

    /// The item at a point below the total, with its capacity and a uniform number below that.
    #[inline]
    pub fn draw(&self, point: f64, bits: u64) -> (u32, f64, f64) {
        let passed = self.cumulative[..self.cumulative.len() - 1].iter().filter(|&&sum| sum <= point).count();
        let level = self.occupied[passed];
        let members = &self.members[usize::from(level)];
        // The whole part picks a member, and the fraction is a uniform number of its own.
        let scaled = u128::from(bits) * members.len() as u128;
        let fraction = (scaled as u64 >> 11) as i64 as f64 / (1_u64 << 53) as f64;
        (members[(scaled >> 64) as usize], capacity(level), fraction * capacity(level))
    }

    fn take_out(&mut self, item: u32) {
        let (level @ 1.., place) = self.places[item as usize] else { return };
        let members = &mut self.members[usize::from(level)];
        members.swap_remove(place as usize);
        if let Some(&moved) = members.get(place as usize) {
            self.places[moved as usize].1 = place;
        }
        if members.is_empty() {
            self.occupied.retain(|&other| other != level);
        }
        // Otherwise a crowd that passes through many levels would keep its room in each.
        if members.capacity() > 64 + 8 * members.len() {
            members.shrink_to(2 * members.len());
        }
    }

    fn put_in(&mut self, item: u32, level: Level) {
        let members = &mut self.members[usize::from(level)];
        self.places[item as usize] = (level, members.len() as u32);
        if level == 0 {
            return;
        }
        if members.is_empty() {
            self.occupied.insert(self.occupied.partition_point(|&other| other > level), level);
        }
        members.push(item);
    }
}

#[inline]
fn capacity(level: Level) -> f64 {
    f64::from_bits(u64::from(level) << FRACTION_BITS)
}
