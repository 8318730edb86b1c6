//! Guesses the role of each species from the reactions. Nothing rests on the guess until the premises are checked.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::network::{Network, ReactionId, Table};
use crate::prove::network::net::as_pair;
use crate::support::graph::breadth_first::BreadthFirst;

/// Two molecules, the lower species first.
pub type Pair = [usize; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Watcher,
    /// By its place in the chain of elections. The first is the auditor.
    Pointer(usize),
    Unit,
    Control,
    Duplicate,
}

pub struct Roles {
    /// What each pair can become.
    pub meetings: FxHashMap<Pair, SmallVec<[(Pair, ReactionId); 1]>>,
    pub votes: Vec<bool>,
    pub of: Vec<Role>,
    /// By their votes. The first is the input species.
    pub watchers: [usize; 2],
    pub start: usize,
    /// The species of each pointer.
    pub pointers: Vec<Vec<usize>>,
    /// What a watcher of the other opinion turns a unit or a pointer into.
    pub conversions: Vec<Option<usize>>,
}

pub fn pair(one: usize, other: usize) -> Pair {
    [one.min(other), one.max(other)]
}

impl Roles {
    /// `None` unless it is a population protocol that looks like an election.
    pub fn guess(network: &Network, table: &Table) -> Option<Self> {
        let input = network.inputs.iter().exactly_one().ok()?.species.index();
        let votes: Vec<bool> = network.species.iter().map(|species| species.vote).collect::<Option<_>>()?;
        let mut meetings = FxHashMap::<Pair, SmallVec<_>>::default();
        for id in table.entries.indices() {
            let reaction = table.reaction(id);
            meetings
                .entry(as_pair(&reaction.reactants)?)
                .or_default()
                .push((as_pair(&reaction.products)?, id));
        }
        let species = 0..votes.len();
        let products =
            |one, other| meetings.get(&pair(one, other)).into_iter().flatten().map(|&(products, _)| products);
        let beside = |kept: usize, [one, other]: Pair| {
            if one == kept { Some(other) } else { (other == kept).then_some(one) }
        };

        let first_election = products(input, input).next()?;
        let other_watcher =
            species.clone().find(|&one| one != input && products(one, one).contains(&first_election))?;
        let watchers = [input, other_watcher];
        let duplicate = species.clone().find(|&one| {
            !watchers.contains(&one) && products(one, input).contains(&pair(one, other_watcher))
        })?;
        let converted = |one: usize| {
            let dissenter = watchers[usize::from(!votes[one])];
            products(one, dissenter).find_map(|made| beside(dissenter, made))
        };
        let (mut of, mut conversions) = (Vec::new(), vec![None; votes.len()]);
        for one in species.clone() {
            of.push(match () {
                _ if watchers.contains(&one) => Role::Watcher,
                _ if one == duplicate => Role::Duplicate,
                _ if converted(one) == Some(duplicate) => Role::Control,
                _ => {
                    conversions[one] = converted(one);
                    Role::Unit
                }
            });
        }

        // Each election makes an agent of the next role, whose species are those that it can meet or become.
        let rivals = meetings.keys().filter(|rivals| rivals.iter().all(|&one| of[one] == Role::Unit));
        let converts = species.filter_map(|one| Some([one, conversions[one]?]));
        let links = rivals
            .copied()
            .chain(converts)
            .flat_map(|[one, other]| [(one, other), (other, one)])
            .into_group_map();
        let (mut pointers, mut elected) = (Vec::new(), beside(input, first_election)?);
        while of[elected] == Role::Unit {
            let members =
                BreadthFirst::closure([elected], |one| links.get(&one).cloned().unwrap_or_default());
            members.iter().for_each(|&member| of[member] = Role::Pointer(pointers.len()));
            elected = products(elected, elected).flatten().find(|made| !members.contains(made))?;
            pointers.push(members.into_iter().sorted().collect());
        }
        Some(Self { meetings, votes, of, watchers, start: elected, pointers, conversions })
    }

    /// The species of a pointer that have this vote.
    pub fn values(&self, pointer: usize, vote: bool) -> impl Iterator<Item = usize> + Clone {
        self.pointers[pointer].iter().copied().filter(move |&value| self.votes[value] == vote)
    }

    /// The same unit or value under the other opinion, if spreading twice gives it back.
    pub fn twin(&self, species: usize) -> Option<usize> {
        self.conversions[species].filter(|&other| self.conversions[other] == Some(species))
    }
}
