//! The `leader` and `leaderless` targets for a predicate.
//!
//! Each input falls apart into tokens for every part of the predicate. One molecule for each part
//! holds its answer, and one for each `&&`, `||` or `!=` reads the answers below it. So sizes add up.

mod counters;

use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::circuit::{Answer, Circuit};
use super::labels::{Staircase, simplified};
use super::monoid::{IDENTITY, Monoid};
use super::{Draft, Part, Task};
use crate::language::claim::linear::{Atom, Formula, Quantity, Sum};
use crate::network::{SpeciesId, Target};
use crate::support::platform::with_stack;
use crate::support::{Error, Setting};
use counters::{Comparator, Dividers};
pub(super) use counters::{add_places, bits_of};

/// A tally has a reaction for each state and kind of input, so a large one is never the smallest.
const LARGEST_TALLY: usize = 256;
/// Merging leaves fewer states than there are tuples, but seldom by more than this factor.
const TUPLES_PER_STATE: usize = 4;
/// So many tokens in the worth of an input take the memory of a species.
const TOKENS_PER_SPECIES: u64 = 64;

/// The size of a part that is past the limit.
const TOO_LARGE: (usize, usize) = (1 << 30, 0);

/// How to answer one formula.
struct Plan {
    formula: Formula,
    gadget: Gadget,
    /// Whether the gadget gives the opposite answer. A gate then reads its operands so too.
    is_negated: bool,
    /// What the gadget takes alone: species, then reactions.
    size: (usize, usize),
}

enum Gadget {
    /// One molecule, whose state is the element of the monoid.
    Tally,
    Comparator(Comparator),
    Dividers(Dividers),
    /// One molecule, which is true unless it has found an operand false.
    Gate(Vec<Plan>),
    /// One molecule, which keeps what it last saw of two operands, and is true if they differ.
    ParityGate(Box<[Plan; 2]>),
}

/// Gives formulas their answer molecules.
pub(super) struct Builder<'a> {
    /// The names of the unknowns.
    names: &'a [String],
    pub circuit: Circuit,
    /// An answer is only read, so several gates can share it.
    answers: FxHashMap<Formula, Answer>,
    parts: Vec<Part>,
}

pub(super) fn build(task: &Task, target: Target) -> Result<Draft, Error> {
    let circuit = Circuit::new(target, task.most_reactions);
    check_size(task, &circuit)?;
    let mut builder = Builder::new(circuit, &task.names);
    let answer = builder.answer_to(&task.formula);
    Ok(Draft { parts: builder.parts, ..builder.circuit.finish(&answer, 0..task.names.len())? })
}

/// Refuses before any counter is built. Each has about a reaction for each bit of each of its numbers.
fn check_size(task: &Task, circuit: &Circuit) -> Result<(), Error> {
    let reactions_for = |Atom { quantity, bound, .. }: &Atom| {
        let numbers =
            quantity.sum.iter().map(|(_, coefficient)| coefficient).chain([bound]).chain(&quantity.modulus);
        let places = numbers.clone().map(BigInt::bits).max().unwrap_or(0);
        // One of the sides that are tried has each coefficient negative, with a token in nearly every place.
        let for_tokens = places * quantity.sum.len() as u64 / TOKENS_PER_SPECIES;
        (places + numbers.map(|number| number.magnitude().count_ones() / 2).sum::<u64>(), for_tokens)
    };
    let (reactions, for_tokens): (Vec<u64>, Vec<u64>) =
        task.formula.atoms().into_iter().unique().map(reactions_for).unzip();
    let reactions: u64 = reactions.into_iter().sum();
    if reactions <= task.most_reactions.max(LARGEST_TALLY as u64) {
        return circuit.allow(for_tokens.into_iter().fold(reactions, u64::max));
    }
    let too_large =
        Error::limit(format!("this predicate would have about {reactions} species and as many reactions"));
    Err(too_large.raised_by(Setting::MaxReactions))
}

impl Plan {
    /// Without a leader only a constant gets a tally, whose dismissal would need a token for each state.
    fn smallest(formula: &Formula, circuit: &Circuit) -> Self {
        let quantities = formula.quantities();
        let counted = match quantities[..] {
            [] => None,
            [quantity] => Some(Self::for_quantity(formula, quantity, circuit)),
            _ if let Formula::Parity { is_odd, .. } = formula => {
                Some(Self::parity_gate(formula, *is_odd, circuit))
            }
            _ => Some(Self::gate(formula, grouped_by_quantity(formula), circuit)),
        };
        let to_beat = counted.as_ref().map_or(1, |plan| plan.size.0.min(LARGEST_TALLY));
        let has_tally = (circuit.has_leader || counted.is_none())
            && Monoid::new(formula, &quantities, TUPLES_PER_STATE * to_beat).is_some();
        let tally = has_tally.then(|| Self::leaf(formula, Gadget::Tally, false, circuit));
        tally.into_iter().chain(counted).min_by_key(|plan| plan.size).expect("a constant has a tally")
    }

    fn for_quantity(formula: &Formula, quantity: &Quantity, circuit: &Circuit) -> Self {
        let stairs = Staircase::new(formula, quantity);
        let holds_below = stairs.labels.answer(0) == Some(true);
        if let Some(modulus) = quantity.modulus.clone() {
            let dividers = Dividers { sum: quantity.sum.clone(), modulus, edges: stairs.edges };
            return Self::leaf(formula, Gadget::Dividers(dividers), holds_below, circuit);
        }
        if let [edge] = &stairs.edges[..] {
            return Self::comparison(formula, &quantity.sum, edge, holds_below, circuit);
        }
        // The answer changes at each edge, so each two edges enclose a range of the other answer.
        let reaches = |edge: &BigInt| Formula::at_least(quantity.sum.clone(), edge.clone());
        let range = |edges: &[BigInt]| {
            let is_before_end = edges.get(1).map(|end| reaches(end).negated());
            Formula::all([reaches(&edges[0])].into_iter().chain(is_before_end))
        };
        let ranges = Formula::any(stairs.edges.chunks(2).map(range));
        let plain = if holds_below { ranges.negated() } else { ranges };

        Self { formula: formula.clone(), ..Self::gate(&plain, plain.operands().to_vec(), circuit) }
    }

    /// Either side may be the positive one, and the top place may be a little below the highest bit.
    fn comparison(formula: &Formula, sum: &Sum, edge: &BigInt, holds_below: bool, circuit: &Circuit) -> Self {
        let opposite = sum.iter().map(|(input, coefficient)| (*input, -coefficient)).collect();
        let sides = [(sum.clone(), -edge, holds_below), (opposite, edge - 1, !holds_below)];
        let bits = sum.iter().map(|(_, coefficient)| coefficient.bits()).fold(edge.bits(), u64::max);
        let plan = |((sum, constant, is_negated), top)| {
            Self::leaf(formula, Gadget::Comparator(Comparator { sum, constant, top }), is_negated, circuit)
        };
        let plans = sides.into_iter().cartesian_product(bits.saturating_sub(2)..=bits).map(plan);
        plans.min_by_key(|plan| plan.size).expect("there are two sides")
    }

    /// `||` is `&&` with the operands and the answer negated.
    fn gate(formula: &Formula, operands: Vec<Formula>, circuit: &Circuit) -> Self {
        let is_negated = matches!(formula, Formula::Any(_));
        let plan_for = |operand: Formula| with_stack(|| Self::smallest(&simplified(operand), circuit));
        let operands = operands.into_iter().map(plan_for).collect_vec();
        let species = operands.iter().map(|operand| operand.size.0 + 1).sum::<usize>() + 1;
        let reactions = operands.iter().map(|operand| operand.size.1 + 2).sum();
        let gadget = Gadget::Gate(operands);
        Self { formula: formula.clone(), gadget, is_negated, size: (species, reactions) }
    }

    /// The operands are halved, so that a change passes through few gates.
    fn parity_gate(formula: &Formula, is_odd: bool, circuit: &Circuit) -> Self {
        let operands = grouped_by_quantity(formula);
        let halves = operands.split_at(operands.len() / 2);
        let plan_for =
            |half: &[Formula]| Self::smallest(&simplified(Formula::parity(half.to_vec(), true)), circuit);
        let [left, right] = <[_; 2]>::from(halves).map(plan_for);
        let size = (left.size.0 + right.size.0 + 4, left.size.1 + right.size.1 + 8);
        let gadget = Gadget::ParityGate([left, right].into());
        Self { formula: formula.clone(), gadget, is_negated: !is_odd, size }
    }

    fn leaf(formula: &Formula, gadget: Gadget, is_negated: bool, circuit: &Circuit) -> Self {
        let mut trial = circuit.trial();
        let answer = build_leaf(formula, &gadget, "Trial", &mut trial);
        let terms = formula.atoms().into_iter().flat_map(|atom| &atom.quantity.sum);
        let inputs = terms.map(|(input, _)| *input).sorted().dedup();
        let draft = trial.finish(&answer, inputs);
        let size = draft.map_or(TOO_LARGE, |draft| (draft.species.len(), draft.reactions.len()));
        Self { formula: formula.clone(), gadget, is_negated, size }
    }
}

/// The operands of a formula, with those that are about the same single quantity joined.
fn grouped_by_quantity(formula: &Formula) -> Vec<Formula> {
    let join = |group| match formula {
        Formula::Parity { .. } => Formula::parity(group, true),
        _ => formula.with_operands(group),
    };
    let mut groups = indexmap::IndexMap::<Result<&Quantity, usize>, Vec<Formula>>::new();
    for (position, operand) in formula.operands().iter().enumerate() {
        let sole_quantity = operand.quantities().into_iter().exactly_one().map_err(|_| position);
        groups.entry(sole_quantity).or_default().push(operand.clone());
    }
    groups.into_values().map(join).collect()
}

fn build_leaf(formula: &Formula, gadget: &Gadget, prefix: &str, circuit: &mut Circuit) -> Answer {
    match gadget {
        Gadget::Tally => build_tally(formula, prefix, circuit),
        Gadget::Comparator(comparator) => comparator.build(prefix, circuit),
        Gadget::Dividers(dividers) => dividers.build(prefix, circuit),
        Gadget::Gate(_) | Gadget::ParityGate(_) => unreachable!("a gate is no leaf"),
    }
}

fn build_tally(formula: &Formula, prefix: &str, circuit: &mut Circuit) -> Answer {
    let monoid = Monoid::new(formula, &formula.quantities(), usize::MAX).expect("the plan has found it");
    let add_state = |element| {
        let values = monoid.show(element);
        let role = format!("the answer molecule, which has counted {values}");
        circuit.add_to(prefix, &format!("at {values}"), &role)
    };
    let states = (0..monoid.len()).map(add_state).collect_vec();
    circuit.add_single(prefix, states[IDENTITY], [(states[IDENTITY], None)]);

    let mut tokens = FxHashMap::<usize, SpeciesId>::default();
    for input in monoid.inputs().filter(|&input| monoid.after_input(IDENTITY, input) != IDENTITY) {
        let worth = monoid.after_input(IDENTITY, input);
        let token = *tokens.entry(worth).or_insert_with(|| {
            let values = monoid.show(worth);
            let token = circuit.add_to(prefix, &format!("add {values}"), &format!("a token worth {values}"));
            // A token that no input could outdo any more is left alone.
            for element in (0..monoid.len()).filter(|&element| !monoid.is_absorbing(element)) {
                circuit.react(&[states[element], token], &[states[monoid.after_input(element, input)]]);
            }
            token
        });
        circuit.add_worth(input, [token]);
    }
    let answer_at = |element| monoid.labels.answer(monoid.label(element));
    let voters = |answer| (0..monoid.len()).filter(move |&element| answer_at(element) == Some(answer));
    Answer([false, true].map(|answer| voters(answer).map(|element| states[element]).collect()))
}

impl<'a> Builder<'a> {
    pub fn new(circuit: Circuit, names: &'a [String]) -> Self {
        Self { names, circuit, answers: FxHashMap::default(), parts: Vec::new() }
    }

    pub fn answer_to(&mut self, formula: &Formula) -> Answer {
        match self.answers.get(formula) {
            Some(known) => known.clone(),
            None => self.answer(&Plan::smallest(formula, &self.circuit)),
        }
    }

    fn answer(&mut self, plan: &Plan) -> Answer {
        if let Some(known) = self.answers.get(&plan.formula) {
            return known.clone();
        }
        let (answer, (species, reactions)) = match &plan.gadget {
            Gadget::Gate(operands) => self.gate(operands, plan.is_negated),
            Gadget::ParityGate(operands) => self.parity_gate(operands),
            leaf => (build_leaf(&plan.formula, leaf, &self.next_prefix(), &mut self.circuit), plan.size),
        };
        let construction = match plan.gadget {
            Gadget::Tally => "tally",
            Gadget::Comparator(_) => "comparator",
            Gadget::Dividers(_) => "dividers",
            Gadget::Gate(_) | Gadget::ParityGate(_) => "gate",
        };
        let predicate = plan.formula.show(self.names);
        self.parts.push(Part { predicate, construction, species, reactions: reactions as u64 });

        let answer = if plan.is_negated { answer.negated() } else { answer };
        self.answers.insert(plan.formula.clone().negated(), answer.clone().negated());
        self.answers.insert(plan.formula.clone(), answer.clone());
        answer
    }

    /// Returns the gate's answer, and the size of the gate alone.
    fn gate(&mut self, operands: &[Plan], is_negated: bool) -> (Answer, (usize, usize)) {
        let answers = operands.iter().map(|operand| with_stack(|| self.answer(operand)));
        let operands = answers.map(|answer| if is_negated { answer.negated() } else { answer }).collect_vec();
        let (prefix, circuit) = (self.next_prefix(), &mut self.circuit);
        let content = circuit.add_to(&prefix, "content", "the gate, with no operand against it");

        let mut blaming = Vec::new();
        for (number, Answer([against, in_favour])) in (1..).zip(&operands) {
            let role = format!("the gate, with operand {number} against it");
            let blame = circuit.add_to(&prefix, &format!("blames {number}"), &role);
            against.iter().for_each(|&seen| circuit.react(&[content, seen], &[blame, seen]));
            in_favour.iter().for_each(|&seen| circuit.react(&[blame, seen], &[content, seen]));
            blaming.push(blame);
        }
        circuit.add_single(&prefix, content, blaming.iter().chain([&content]).map(|&state| (state, None)));
        let reactions = operands.iter().flat_map(|operand| &operand.0).map(Vec::len).sum();
        (Answer([blaming, vec![content]]), (operands.len() + 1, reactions))
    }

    fn parity_gate(&mut self, operands: &[Plan; 2]) -> (Answer, (usize, usize)) {
        let answers = operands.each_ref().map(|operand| self.answer(operand));
        let (prefix, circuit) = (self.next_prefix(), &mut self.circuit);
        // Bit i of a state's number is what the gate last saw of operand i.
        let states = [0, 1, 2, 3].map(|number| {
            let [first, second] = [number & 1 != 0, number & 2 != 0];
            let role = format!("the gate, which last saw its operands {first} and {second}");
            circuit.add_to(&prefix, &format!("saw {first} {second}"), &role)
        });
        circuit.add_single(&prefix, states[0], states.map(|state| (state, None)));
        let mut reactions = 0;
        for (number, (operand, Answer(voters))) in (0..4).cartesian_product(answers.iter().enumerate()) {
            let corrected = number ^ (1 << operand);
            for &seen in &voters[corrected >> operand & 1] {
                circuit.react(&[states[number], seen], &[states[corrected], seen]);
                reactions += 1;
            }
        }
        (Answer([vec![states[0], states[3]], vec![states[1], states[2]]]), (states.len(), reactions))
    }

    /// The species of part n start with `Pn`.
    fn next_prefix(&self) -> String {
        format!("P{}", self.parts.len() + 1)
    }
}
