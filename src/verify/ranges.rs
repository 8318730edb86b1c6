//! A set of inputs in few words, none of which covers an input outside the set.

use itertools::Itertools;

use crate::network::Input;

/// A range for each name, and the inputs that they span. A total has one range and no name.
struct Block<'a> {
    names: Vec<&'a str>,
    /// The first and the last count of each.
    ranges: Vec<(u64, u64)>,
}

/// As `--input` would take them, in up to `most` blocks. The inputs after those are only counted.
pub fn as_ranges(inputs: &[&Input], most: usize) -> String {
    let mut blocks = inputs.iter().unique().map(|input| Block::of(input)).collect_vec();
    let dimensions = blocks.iter().map(|block| block.ranges.len()).max().unwrap_or(0);
    for dimension in (0..dimensions).rev() {
        blocks = joined_along(blocks, dimension);
    }
    blocks.sort_by(|one, other| one.ranges.cmp(&other.ranges));

    let separator = if blocks.iter().all(|block| block.names.is_empty()) { ", " } else { "; " };
    let listed = blocks.iter().take(most).map(Block::show).join(separator);
    match blocks.iter().skip(most).map(Block::volume).sum::<u64>() {
        0 => listed,
        unlisted => format!("{listed} and {unlisted} more"),
    }
}

fn joined_along(mut blocks: Vec<Block>, dimension: usize) -> Vec<Block> {
    blocks.sort_by_cached_key(|block| (block.across(dimension), block.ranges.get(dimension).copied()));
    let joined = blocks.into_iter().coalesce(|mut first, second| {
        let touches = |&(_, last): &(u64, u64)| last.checked_add(1) == Some(second.ranges[dimension].0);
        let is_in_line = first.across(dimension) == second.across(dimension);
        if !(is_in_line && first.ranges.get(dimension).is_some_and(touches)) {
            return Err((first, second));
        }
        first.ranges[dimension].1 = second.ranges[dimension].1;
        Ok(first)
    });
    joined.collect()
}

impl<'a> Block<'a> {
    fn of(input: &'a Input) -> Self {
        match input {
            Input::Total(total) => Self { names: Vec::new(), ranges: vec![(*total, *total)] },
            Input::Named(counts) => {
                let (names, ranges) =
                    counts.iter().map(|(name, count)| (name.as_str(), (*count, *count))).unzip();
                Self { names, ranges }
            }
        }
    }

    /// What two blocks must share in order to be joined along a dimension.
    fn across(&self, dimension: usize) -> (Vec<&'a str>, Vec<(u64, u64)>) {
        let others = self.ranges.iter().copied().enumerate().filter(|(position, _)| *position != dimension);
        (self.names.clone(), others.map(|(_, range)| range).collect())
    }

    fn volume(&self) -> u64 {
        self.ranges.iter().map(|(first, last)| last - first + 1).product()
    }

    fn show(&self) -> String {
        let show =
            |&(first, last)| if first == last { format!("{first}") } else { format!("{first}..={last}") };
        let mut ranges = self.ranges.iter().map(show);
        if self.names.is_empty() {
            return ranges.join(",");
        }
        self.names.iter().zip(ranges).map(|(name, range)| format!("{name}={range}")).join(",")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_blocks_hold_exactly_the_inputs() {
        let all = Input::parse_all("a=0..=3,b=0..=2,c=4..=5").unwrap();
        for pattern in
            (1..4096_u32).map(|seed| seed.wrapping_mul(0x9e37_79b9) | seed.wrapping_mul(0x85eb_ca6b))
        {
            let chosen = (0..)
                .zip(&all)
                .filter(|(bit, _)| pattern >> bit & 1 == 1)
                .map(|(_, input)| input)
                .collect_vec();
            let text = as_ranges(&chosen, usize::MAX);
            let read_back = text.split("; ").flat_map(|block| Input::parse_all(block).unwrap()).collect_vec();
            assert!(
                read_back.len() == chosen.len() && chosen.iter().all(|input| read_back.contains(input)),
                "{text}"
            );
        }
        assert_eq!(as_ranges(&all.iter().collect_vec(), 1), "a=0..=3,b=0..=2,c=4..=5");
        let totals = Input::parse_all("9,0..=3,5,11..=12").unwrap();
        assert_eq!(as_ranges(&totals.iter().collect_vec(), 2), "0..=3, 5 and 3 more");
    }
}
