//! A network as a finite control over counters.
//!
//! The species whose counts stay small make up the control state, and the others are counters. Any such
//! split gives the same runs. This one is found by trying: a species becomes a counter once it outgrows
//! its bound in some control state, where every counter is taken to hold enough.

use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::net::{Net, Transition};
use crate::language::claim::linear::{Affine, Formula};
use crate::prove::counters::{BYTES_PER_STATE, Condition, Effect, Problem, System, Update};
use crate::support::graph::breadth_first::BreadthFirst;
use crate::support::{Budget, Halt};

/// A species of the control has at most this count, or that of the start.
const USUAL_BOUND: u8 = 2;
const LARGEST_BOUND: u8 = 8;
/// No search over sets has been seen to end with more.
const MOST_COUNTERS: usize = 40;
const BYTES_PER_STEP: usize = 64;

/// The species of the control that are present, in ascending order, with their counts.
type SmallCounts = SmallVec<[(u32, u8); 12]>;

struct Control {
    states: Vec<SmallCounts>,
    /// For each state, where each reaction that it allows leads.
    moves: Vec<Vec<(usize, usize)>>,
}

pub fn problem_of(net: &Net, budget: &Budget) -> Result<Problem, Halt> {
    let ensures = net.ensures_formula()?;
    let is_read = species_read(net, ensures);
    let small_start = |start: &Affine| {
        u8::try_from(&start.constant).ok().filter(|&count| start.sum.is_empty() && count <= LARGEST_BOUND)
    };
    let mut bounds = net.start.iter().map(|start| Some(small_start(start)?.max(USUAL_BOUND))).collect_vec();
    bounds.iter_mut().zip(&is_read).filter(|(_, is_read)| !**is_read).for_each(|(bound, _)| *bound = None);
    let control = loop {
        if bounds.iter().zip(&is_read).filter(|(bound, is_read)| bound.is_none() && **is_read).count()
            > MOST_COUNTERS
        {
            return Err(Halt::GaveUp(format!("more than {MOST_COUNTERS} species have no small bound")));
        }
        match explore(net, &bounds, budget)? {
            Ok(control) => break control,
            Err(outgrown) => bounds[outgrown] = None,
        }
    };

    if net.pointers().any(|pointer| bounds[pointer].is_none()) {
        return Err(net.lost_register());
    }

    // What nothing reads is left out, unless it keeps the total constant, which shortens the search.
    let mut counted = bounds.iter().positions(Option::is_none).collect_vec();
    let fired = control.moves.iter().flatten().map(|&(reaction, _)| reaction).unique().collect_vec();
    let growth = |reaction: Transition| -> i64 {
        reaction.changes().filter(|&(species, _)| bounds[species].is_none()).map(|(_, change)| change).sum()
    };
    let keeps_total = net.inputs == 1
        && counted.len() <= MOST_COUNTERS
        && fired.iter().all(|&reaction| growth(net.reaction(reaction)) == 0);
    counted.retain(|&species| keeps_total || is_read[species]);
    let counters = Counters::new(net, ensures, counted, keeps_total)?;
    Ok(counters.problem(ensures, &control, &fired)?.in_good_order())
}

/// The species whose counts matter: the inputs, the reactants, and those of a claim.
fn species_read(net: &Net, ensures: Option<&Formula>) -> Vec<bool> {
    let mut is_read = net.start.iter().map(|start| !start.sum.is_empty()).collect_vec();
    net.reactions().flat_map(Transition::needs).for_each(|(species, _)| is_read[species] = true);
    let outputs = net.outputs.iter().filter(|_| net.goals.decides.is_some());
    let claimed = outputs.chain(ensures).chain(&net.always).flat_map(unknowns_in);
    let claimed = claimed
        .filter_map(|unknown| unknown.checked_sub(net.inputs))
        .filter(|&species| species < net.species());
    let registers = net.network.registers.iter().filter(|_| net.swapped.is_some());
    let units = registers.flat_map(|register| &register.units).map(|unit| unit.index());
    claimed.chain(units).chain(net.pointers()).for_each(|species| is_read[species] = true);
    is_read
}

fn unknowns_in(formula: &Formula) -> impl Iterator<Item = usize> {
    formula.quantities().into_iter().flat_map(|quantity| &quantity.sum).map(|&(unknown, _)| unknown)
}

/// The control with these bounds, or a species that outgrows its own. A counter has none.
fn explore(net: &Net, bounds: &[Option<u8>], budget: &Budget) -> Result<Result<Control, usize>, Halt> {
    let in_control = |&(species, _): &(usize, u32)| bounds[species].is_some();
    let mut led_by = vec![Vec::new(); net.species()];
    let mut unled = Vec::new();
    for (number, reaction) in net.reactions().enumerate() {
        reaction.needs().find(in_control).map_or(&mut unled, |(leader, _)| &mut led_by[leader]).push(number);
    }
    let at_start = |species: usize| {
        Some((species as u32, u8::try_from(&net.start[species].constant).ok().filter(|&count| count > 0)?))
    };
    let first: SmallCounts = bounds.iter().positions(Option::is_some).filter_map(at_start).collect();

    let (mut states, mut moves, mut steps) = (BreadthFirst::from([first]), Vec::new(), 0);
    while let Some(state) = states.next() {
        let mut own = Vec::new();
        for &number in state.iter().flat_map(|&(species, _)| &led_by[species as usize]).chain(&unled) {
            let reaction = net.reaction(number);
            if reaction
                .needs()
                .filter(in_control)
                .any(|(species, needed)| u32::from(count_in(&state, species)) < needed)
            {
                continue;
            }
            let mut next = state.clone();
            for (species, change) in reaction.changes() {
                let Some(bound) = bounds[species] else { continue };
                let count = i64::from(count_in(&state, species)) + change;
                if count > bound.into() {
                    return Ok(Err(species));
                }
                next.retain(|(other, _)| *other as usize != species);
                next.extend((count > 0).then_some((species as u32, count as u8)));
            }
            next.sort_unstable();
            own.push((number, states.number(next)));
            // A state of thousands of species has as many successors.
            budget.check_round(own.len())?;
        }
        steps += own.len();
        // The control is still there while the system is made from it.
        budget.allow_bytes(2 * (states.len() * BYTES_PER_STATE + steps * BYTES_PER_STEP))?;
        moves.push(own);
    }
    Ok(Ok(Control { states: states.into_found().into_iter().collect(), moves }))
}

fn count_in(state: &SmallCounts, species: usize) -> u8 {
    state.iter().find(|(present, _)| *present as usize == species).map_or(0, |&(_, count)| count)
}

struct Counters<'a> {
    net: &'a Net<'a>,
    /// The species of the first counters. Any others remember the inputs, for the claims on counts.
    species: Vec<usize>,
    count: usize,
    keeps_total: bool,
    /// The counters of each input, and what they hold beyond it.
    inputs: Vec<Vec<usize>>,
    offsets: Vec<i64>,
}

impl<'a> Counters<'a> {
    fn new(
        net: &'a Net<'a>,
        ensures: Option<&Formula>,
        species: Vec<usize>,
        keeps_total: bool,
    ) -> Result<Self, Halt> {
        let own_counter =
            |input| species.iter().position(|&own| net.start[own].sum.iter().any(|(held, _)| *held == input));
        let inputs = match keeps_total {
            true => vec![(0..species.len()).collect_vec()],
            false => (0..net.inputs)
                .map(|input| vec![own_counter(input).expect("an input is a counter")])
                .collect(),
        };
        let offset_of = |counters: &Vec<usize>| {
            let at_start = Affine::total(counters.iter().map(|&counter| net.start[species[counter]].clone()));
            i32::try_from(at_start.constant)
                .map(i64::from)
                .map_err(|_| Halt::GaveUp("the start has too many molecules".to_owned()))
        };
        let offsets = inputs.iter().map(offset_of).try_collect()?;
        let reads_input =
            ensures.into_iter().chain(&net.always).flat_map(unknowns_in).any(|unknown| unknown < net.inputs);
        let count = species.len() + if reads_input && !keeps_total { net.inputs } else { 0 };
        Ok(Self { net, species, count, keeps_total, inputs, offsets })
    }

    fn problem(self, ensures: Option<&Formula>, control: &Control, fired: &[usize]) -> Result<Problem, Halt> {
        let net = self.net;
        let steps: FxHashMap<usize, Update> =
            fired.iter().map(|&reaction| (reaction, self.step(net.reaction(reaction)))).collect();
        let steps_of = |moves: &Vec<(usize, usize)>| {
            moves.iter().map(|(reaction, next)| (*next, steps[reaction].clone())).unique().collect_vec()
        };
        let system = System::new(&control.moves.iter().map(steps_of).collect_vec(), 1, self.count);
        let condition = |formula: &Formula| self.condition(formula, &control.states);
        let never = [Formula::Constant(false), Formula::Constant(false)];
        let [is_false, is_true] = if net.goals.decides.is_some() { &net.outputs } else { &never };
        let outputs = [condition(is_false)?, condition(is_true)?];
        let ensures = ensures.map(condition).transpose()?;
        let always = net.always.as_ref().map(condition).transpose()?;
        let starts = self.starts();
        let Self { inputs, offsets, keeps_total, .. } = self;
        Ok(Problem { system, starts, inputs, offsets, keeps_total, outputs, ensures, always })
    }

    fn counter_of(&self, species: usize) -> Option<usize> {
        self.species.binary_search(&species).ok()
    }

    fn step(&self, reaction: Transition) -> Update {
        let by_counters = |amounts: &mut dyn Iterator<Item = (usize, i64)>| {
            let mut by_counter = vec![0; self.count];
            amounts
                .filter_map(|(species, amount)| Some((self.counter_of(species)?, amount)))
                .for_each(|(counter, amount)| by_counter[counter] = amount);
            by_counter
        };
        let needs = by_counters(&mut reaction.needs().map(|(species, needed)| (species, needed.into())));
        Update::with(Effect { needs, change: by_counters(&mut reaction.changes()) })
    }

    fn starts(&self) -> Formula {
        let mut demands = Vec::new();
        for (counter, &species) in self.species.iter().enumerate() {
            let (held, Affine { sum, constant }) = (Affine::sum_of([counter]), &self.net.start[species]);
            demands.push(match sum.first() {
                None => held.equals(constant.clone()),
                Some(_) if self.count == self.species.len() => held.at_least(constant.clone()),
                Some(&(input, _)) => {
                    let difference = [(held, BigInt::ONE), (self.input(input), -BigInt::ONE)];
                    Affine::combination(difference).equals(constant.clone())
                }
            });
        }
        Formula::all(demands)
    }

    /// What an input was at the start.
    fn input(&self, input: usize) -> Affine {
        match self.keeps_total {
            true => Affine::sum_of(0..self.count).less(self.offsets[0]),
            false => Affine::sum_of([self.species.len() + input]),
        }
    }

    fn condition(&self, formula: &Formula, states: &[SmallCounts]) -> Result<Condition, Halt> {
        let net = self.net;
        let map_in = |state: &SmallCounts| match net.swapped {
            Some(_) => net.network.locations(|species| count_in(state, species.index()) > 0),
            None => Vec::new(),
        };
        let mut resolved = FxHashMap::default();
        let views = states.iter().map(|state| {
            let map = map_in(state);
            let (_, read) = resolved.entry(map.clone()).or_insert_with(|| {
                let formula = net.resolved(formula, &map);
                let read: FxHashSet<usize> = unknowns_in(&formula).collect();
                (formula, read)
            });
            let is_read = |&(species, _): &(u32, u8)| read.contains(&(net.inputs + species as usize));
            (map, state.iter().copied().filter(is_read).collect::<SmallCounts>())
        });
        Condition::new(views.collect_vec(), |(map, view)| {
            let meaning = |unknown: usize| {
                let Some(species) = unknown.checked_sub(net.inputs) else { return self.input(unknown) };
                match self.counter_of(species) {
                    Some(counter) => Affine::sum_of([counter]),
                    None => Affine::constant(count_in(view, species)),
                }
            };
            Ok(resolved[map].0.substituted(&meaning))
        })
    }
}
