//! Short sequences of reactions. If counts in a bottom component allow one, all of it is on the tour.

use indexmap::IndexMap;
use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::script::{Definition, Script};
use super::smt;
use crate::prove::network::net::Net;

/// The search looks at this many molecules of a species. After this many configurations, it follows only new reactions.
const MOST_MOLECULES: u64 = 16;
const MOST_NEIGHBOURS: usize = 300;

pub struct Path(Vec<usize>);

/// For each reaction that can fire soon after these counts, a short path that ends with it.
pub fn to_each_reaction(net: &Net, counts: &[BigInt]) -> IndexMap<usize, Path> {
    let capped = |count: &BigInt| count.to_u64().map_or(MOST_MOLECULES, |count| count.min(MOST_MOLECULES));
    let mut reached = IndexMap::from([(counts.iter().map(capped).collect_vec(), Vec::new())]);
    let mut paths = IndexMap::new();
    for position in 0..MOST_NEIGHBOURS * 10 {
        let Some((counts, path)) = reached.get_index(position) else { break };
        let (counts, path) = (counts.clone(), path.clone());
        let present = net.table.led_by.iter().zip(&counts).filter(|(_, count)| **count > 0);
        let candidates = present.flat_map(|(reactions, _)| reactions).chain(&net.table.spontaneous).copied();
        for reaction in candidates.filter(|&reaction| net.table.is_enabled(reaction, &counts)) {
            if reached.len() < MOST_NEIGHBOURS || !paths.contains_key(&reaction.index()) {
                let longer = [&path[..], &[reaction.index()]].concat();
                paths.entry(reaction.index()).or_insert_with(|| Path(longer.clone()));
                let mut next = counts.clone();
                net.table.fire(reaction, &mut next);
                reached.entry(next).or_insert(longer);
            }
        }
    }
    paths
}

impl Path {
    pub fn last(&self) -> usize {
        self.0[self.0.len() - 1]
    }

    /// That the counts with this prefix are enough for the whole path.
    pub fn has_enough(&self, net: &Net, counts: &str) -> String {
        let needs = self.needs(net).into_iter().filter(|(_, least)| *least > 0);
        smt::all(needs.map(|(species, least)| smt::at_least(format!("{counts}{species}"), least)))
    }

    /// The lemma that if the counts `b` are enough for the whole path, its last reaction is on the tour `x`.
    pub fn lemma(&self, net: &Net, script: &mut Script) -> Definition {
        let is_on_tour = smt::at_least(format!("x{}", self.last()), 1);
        let has_enough = self.has_enough(net, "b");
        let is_enabled_in_turn = self.0.iter().enumerate().map(|(position, &reaction)| {
            let times_fired =
                |_, earlier| self.0[..position].iter().filter(|&&fired| fired == earlier).count().to_string();
            script.enabled[reaction]
                .at(|_, species| format!("(+ b{species} {})", script.change[species].at(times_fired)))
        });
        let by_the_tour = format!("(=> {} {is_on_tour})", smt::all(is_enabled_in_turn));
        let comment = format!(
            "These counts are enough for the reactions {} in turn, so a tour has the last.",
            self.0.iter().format(" ")
        );
        let statement = |lemma: &Definition| format!("(=> {by_the_tour} {})", lemma.on(["a", "x", "b"]));
        script.checked(&comment, &format!("(=> {has_enough} {is_on_tour})"), statement)
    }

    fn needs(&self, net: &Net) -> IndexMap<usize, i64> {
        let mut needs = IndexMap::new();
        for (reaction, changes) in self.steps(net) {
            for (species, needed) in net.reaction(reaction).needs() {
                let least = needs.entry(species).or_default();
                *least = (i64::from(needed) - changes[species]).max(*least);
            }
        }
        needs
    }

    /// Each reaction, with the change in each species before it.
    fn steps(&self, net: &Net) -> impl Iterator<Item = (usize, Vec<i64>)> {
        self.0.iter().scan(vec![0; net.species()], |changes, &reaction| {
            let before = changes.clone();
            net.reaction(reaction).changes().for_each(|(species, change)| changes[species] += change);
            Some((reaction, before))
        })
    }
}
