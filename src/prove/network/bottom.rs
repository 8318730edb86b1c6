//! Constraints that every configuration of a reachable bottom component satisfies.
//!
//! The unknowns are the inputs `i`, the start `s`, the firings `x` that lead to the configuration
//! `c`, and the firings `z` of a tour from `c` through the whole component and back. A reaction is
//! on the tour exactly if it is enabled somewhere in the component. At a silent end the tour is empty.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::cuts::{Observed, Stretch};
use super::net::Net;
use super::smt;
use super::solver::Session;
use crate::claim::linear::{Affine, Formula, Quantity, Sum};
use crate::prove::limits::{Guard, Halt};

/// The search around a solution looks at this many molecules of a species, and this many configurations.
const MOST_MOLECULES: u64 = 4;
const MOST_NEIGHBOURS: usize = 300;
const MOST_PATHS_AT_ONCE: usize = 24;
const MOST_WITNESSES: usize = 60;

pub struct Bottom<'a> {
    net: &'a Net,
    all: Vec<usize>,
    /// In ascending order. The others are known to be dead.
    live: Vec<usize>,
    /// What has been asserted, all of which holds.
    pub constraints: String,
    /// The obligations of the constraints that rest on a sequence of reactions.
    pub obligations: String,
    /// Each way to break a claim, with a term that says so.
    pub faults: Vec<(&'static str, String)>,
    witnessed: Vec<usize>,
}

pub struct Solution {
    pub inputs: Vec<BigInt>,
    pub firings: Vec<BigInt>,
    counts: Vec<BigInt>,
    tour: Vec<usize>,
}

fn count(species: usize) -> String {
    format!("c{species}")
}

impl<'a> Bottom<'a> {
    pub fn new(net: &'a Net, live: Vec<usize>, session: &mut Session) -> Self {
        let all = (0..net.reactions.len()).collect_vec();
        let (constraints, obligations, faults, witnessed) = Default::default();
        let mut bottom = Self { net, all, live, constraints, obligations, faults, witnessed };
        let mut terms = Terms { inputs: net.inputs, remainders: IndexSet::new() };
        let assumed = terms.formula(&net.assumes);
        bottom.faults = faults_of(net, &mut terms);
        let text = [bottom.way_there(), terms.declarations(), smt::assert(assumed), bottom.tour()].concat();
        session.begin("QF_LIA");
        bottom.add(&text, session);
        bottom
    }

    /// A solution that no known kind of constraint rules out, if there is one.
    pub fn solve(
        &mut self,
        assumed: &[String],
        session: &mut Session,
        guard: &Guard,
    ) -> Result<Option<Solution>, Halt> {
        while session.check(assumed)? {
            guard.allow(self.constraints.len() + self.obligations.len())?;
            let solution = self.read_solution(session)?;
            let cuts = self.cuts(&solution);
            if cuts.is_empty() {
                return Ok(Some(solution));
            }
            self.add(&cuts, session);
        }
        Ok(None)
    }

    fn add(&mut self, text: &str, session: &mut Session) {
        self.constraints += text;
        session.tell(text);
    }

    fn way_there(&self) -> String {
        let net = self.net;
        let mut text =
            "\n; The start, which has a molecule, and the flow equation from it to c.\n".to_owned();
        text.extend((0..net.inputs).map(|input| smt::declare_count(format!("i{input}"))));
        for (species, Affine { sum, constant }) in net.start.iter().enumerate() {
            let terms = sum.iter().map(|(input, _)| format!("i{input}")).chain([constant.to_string()]);
            text += &format!("(define-fun s{species} () Int {})\n", smt::sum(terms));
        }
        text += &smt::assert(smt::some_positive((0..net.species()).map(|species| format!("s{species}"))));
        text.extend((0..net.species()).map(|species| smt::declare_count(count(species))));
        text + &self.flow("s", "x", "c", &self.all)
    }

    fn tour(&self) -> String {
        let mut text =
            "\n; The tour, which has each reaction that is enabled at c, and no dead one.\n".to_owned();
        text += &self.flow("c", "z", "c", &self.live);
        text + &self.enabled_only_on_tour("c")
    }

    /// Declares the firings, and says that they lead from one configuration to another.
    fn flow(&self, from: &str, firings: &str, to: &str, reactions: &[usize]) -> String {
        let mut text: String =
            reactions.iter().map(|reaction| smt::declare_count(format!("{firings}{reaction}"))).collect();
        let mut terms = (0..self.net.species()).map(|species| vec![format!("{from}{species}")]).collect_vec();
        for &reaction in reactions {
            for &(species, change) in &self.net.reactions[reaction].changes {
                terms[species].push(smt::times(change, format!("{firings}{reaction}")));
            }
        }
        for (species, terms) in terms.into_iter().enumerate() {
            text += &smt::assert(format!("(= {to}{species} {})", smt::sum(terms)));
        }
        text
    }

    fn enabled_only_on_tour(&self, counts: &str) -> String {
        let enabled =
            |reaction: usize| self.net.reactions[reaction].enabled(|species| format!("{counts}{species}"));
        self.all.iter().map(|&reaction| self.on_tour_if(enabled(reaction), reaction)).unique().collect()
    }

    fn on_tour_if(&self, condition: String, reaction: usize) -> String {
        let on_tour =
            self.live.binary_search(&reaction).ok().map(|_| smt::at_least(format!("z{reaction}"), 1));
        smt::assert(smt::any([smt::not(condition)].into_iter().chain(on_tour)))
    }

    fn read_solution(&self, session: &mut Session) -> Result<Solution, Halt> {
        let mut values = |prefix: &str, numbers: &mut dyn Iterator<Item = usize>| {
            session.values(&numbers.map(|number| format!("{prefix}{number}")).collect_vec())
        };
        let on_tour = values("z", &mut self.live.iter().copied())?;
        Ok(Solution {
            inputs: values("i", &mut (0..self.net.inputs))?,
            firings: values("x", &mut (0..self.all.len()))?,
            counts: values("c", &mut (0..self.net.species()))?,
            tour: on_tour.iter().positions(Signed::is_positive).map(|position| self.live[position]).collect(),
        })
    }

    /// The cheaper kinds come first.
    fn cuts(&mut self, solution: &Solution) -> String {
        let is_in_start = |start: &Affine| {
            start.constant.is_positive()
                || start.sum.iter().any(|(input, _)| solution.inputs[*input].is_positive())
        };
        let at_start = self.net.start.iter().map(is_in_start).collect_vec();
        let at_end = solution.counts.iter().map(Signed::is_positive).collect_vec();
        let fired = solution.firings.iter().positions(Signed::is_positive).collect_vec();

        let way = Stretch { from: "s", firings: "x", to: "c", reactions: &self.all };
        let tour = Stretch { from: "c", firings: "z", to: "c", reactions: &self.live };
        let mut cuts = way.cuts(
            self.net,
            &Observed { is_present_before: &at_start, fired: &fired, is_present_after: &at_end },
        );
        cuts.extend(tour.cuts(
            self.net,
            &Observed { is_present_before: &at_end, fired: &solution.tour, is_present_after: &at_end },
        ));
        if !cuts.is_empty() {
            return cuts.concat();
        }
        let paths = self.paths_to_reactions(&solution.counts);
        let off_tour = paths.iter().filter(|(reaction, _)| solution.tour.binary_search(reaction).is_err());
        let cuts: String =
            off_tour.take(MOST_PATHS_AT_ONCE).map(|(_, path)| self.path_constraint(path)).collect();
        if !cuts.is_empty() {
            return cuts;
        }
        let unseen = solution
            .tour
            .iter()
            .find(|reaction| !paths.contains_key(*reaction) && !self.witnessed.contains(reaction));
        unseen
            .filter(|_| self.witnessed.len() < MOST_WITNESSES)
            .map(|&reaction| self.witness(reaction))
            .unwrap_or_default()
    }

    /// For each reaction that can fire soon after these counts, a shortest sequence that ends with it.
    fn paths_to_reactions(&self, counts: &[BigInt]) -> IndexMap<usize, Vec<usize>> {
        let first = counts
            .iter()
            .map(|count| count.to_u64().map_or(MOST_MOLECULES, |count| count.min(MOST_MOLECULES)));
        let mut reached = IndexMap::<Vec<u64>, Vec<usize>>::from_iter([(first.collect(), Vec::new())]);
        let mut paths = IndexMap::new();
        for position in 0..MOST_NEIGHBOURS {
            let Some((counts, path)) =
                reached.get_index(position).map(|(counts, path)| (counts.clone(), path.clone()))
            else {
                break;
            };
            for (number, reaction) in self.net.reactions.iter().enumerate() {
                if !reaction.needs.iter().all(|&(species, needed)| counts[species] >= needed.into()) {
                    continue;
                }
                let longer = [&path[..], &[number]].concat();
                paths.entry(number).or_insert_with(|| longer.clone());
                if reached.len() < MOST_NEIGHBOURS {
                    let mut next = counts.clone();
                    reaction.changes.iter().for_each(|&(species, change)| {
                        next[species] = next[species].saturating_add_signed(change)
                    });
                    reached.entry(next).or_insert(longer);
                }
            }
        }
        paths
    }

    /// If c has enough for a sequence of reactions, the last of them is on the tour.
    fn path_constraint(&mut self, path: &[usize]) -> String {
        let (mut needs, mut changes) = (IndexMap::<usize, i64>::new(), vec![0; self.net.species()]);
        let mut steps = Vec::new();
        for reaction in path.iter().map(|&reaction| &self.net.reactions[reaction]) {
            steps.push(
                reaction.enabled(|species| format!("(+ m{species} {})", smt::number(changes[species]))),
            );
            for &(species, needed) in &reaction.needs {
                let least = needs.entry(species).or_default();
                *least = (i64::from(needed) - changes[species]).max(*least);
            }
            reaction.changes.iter().for_each(|&(species, change)| changes[species] += change);
        }
        let has_enough = |counts: &str| {
            smt::all(
                needs
                    .iter()
                    .filter(|(_, least)| **least > 0)
                    .map(|(species, &least)| smt::at_least(format!("{counts}{species}"), least)),
            )
        };
        let comment =
            format!("These counts are enough for the reactions {} in turn.", path.iter().format(" "));
        let counts: String = needs.keys().map(|species| smt::declare_count(format!("m{species}"))).collect();
        self.obligations +=
            &smt::obligation(&comment, &counts, format!("(=> {} {})", has_enough("m"), smt::all(steps)));
        format!("; {comment}\n{}", self.on_tour_if(has_enough("c"), path[path.len() - 1]))
    }

    /// A reaction of the tour is enabled at some configuration of it.
    fn witness(&mut self, reaction: usize) -> String {
        self.witnessed.push(reaction);
        let (counts, firings) = (format!("c{reaction}_"), format!("z{reaction}_"));
        let mut text = format!(
            "; A configuration on the tour, at which reaction {reaction} is enabled if it is on the tour.\n"
        );
        text.extend((0..self.net.species()).map(|species| smt::declare_count(format!("{counts}{species}"))));
        text += &self.flow("c", &firings, &counts, &self.live);
        text.extend(self.live.iter().map(|other| smt::assert(format!("(<= {firings}{other} z{other})"))));
        let enabled = self.net.reactions[reaction].enabled(|species| format!("{counts}{species}"));
        text += &smt::assert(format!("(=> (>= z{reaction} 1) {enabled})"));
        text + &self.enabled_only_on_tour(&counts)
    }
}

fn faults_of(net: &Net, terms: &mut Terms) -> Vec<(&'static str, String)> {
    let has_vote = |vote: bool| {
        smt::any(
            net.votes
                .iter()
                .positions(|&own| own == Some(vote))
                .map(|species| smt::at_least(count(species), 1)),
        )
    };
    let lacks_output = |output: bool| smt::any([smt::not(has_vote(output)), has_vote(!output)]);
    let mut faults = Vec::new();
    if let Some(claim) = &net.decides {
        let claimed = terms.formula(claim);
        faults.push((
            "the claim is false and the output is not",
            smt::all([smt::not(&claimed), lacks_output(false)]),
        ));
        faults.push(("the claim is true and the output is not", smt::all([claimed, lacks_output(true)])));
    }
    faults.extend(
        net.ensures.iter().map(|ensures| ("`ensures` does not hold", smt::not(terms.formula(ensures)))),
    );
    faults
}

/// Writes formulas over the inputs and the counts at c.
struct Terms {
    inputs: usize,
    /// Each has a quotient `q` and a remainder `r`.
    remainders: IndexSet<Quantity>,
}

impl Terms {
    fn formula(&mut self, formula: &Formula) -> String {
        match formula {
            Formula::Constant(value) => value.to_string(),
            Formula::All(operands) => smt::all(operands.iter().map(|operand| self.formula(operand))),
            Formula::Any(operands) => smt::any(operands.iter().map(|operand| self.formula(operand))),
            Formula::Atom(atom) => {
                let quantity = match atom.quantity.modulus {
                    Some(_) => format!("r{}", self.remainders.insert_full(atom.quantity.clone()).0),
                    None => self.sum(&atom.quantity.sum),
                };
                let reaches = smt::at_least(quantity, atom.bound.clone());
                if atom.is_negated { smt::not(reaches) } else { reaches }
            }
        }
    }

    fn sum(&self, sum: &Sum) -> String {
        let name = |unknown: usize| unknown.checked_sub(self.inputs).map_or(format!("i{unknown}"), count);
        smt::sum(sum.iter().map(|(unknown, factor)| smt::times(factor.clone(), name(*unknown))))
    }

    fn declarations(&self) -> String {
        let mut text = "\n; The remainders in the claims, and what is assumed.\n".to_owned();
        for (number, Quantity { sum, modulus }) in self.remainders.iter().enumerate() {
            let modulus = modulus.as_ref().expect("it is a remainder");
            text.extend(["q", "r"].map(|name| smt::declare_count(format!("{name}{number}"))));
            text += &smt::assert(format!(
                "(and (< r{number} {modulus}) (= {} (+ (* {modulus} q{number}) r{number})))",
                self.sum(sum)
            ));
        }
        text
    }
}
