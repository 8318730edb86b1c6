//! A network for a function: reactions for each gate of its dataflow. `docs/function-networks.md` proves them right.
//!
//! A stream has no species. Each time that it grows, the reaction of its gate releases its *worth*: the tokens that
//! later gates have asked of it. So the gates are built from the last to the first, and one that is asked for nothing
//! is left out.

mod outlet;
mod rails;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Zero;

use super::Draft;
use super::circuit::{Answer, Circuit};
use super::labels::simplified;
use super::leader::{self, add_places, bits_of};
use crate::language::claim::Place;
use crate::language::claim::arithmetic::in_message;
use crate::language::claim::linear::{Formula, Sum};
use crate::language::dataflow::{Dataflow, Gate, by_sign, head_start, streams_of};
use crate::language::program::Function;
use crate::network::{SpeciesId, Target};
use crate::support::{Error, Setting, wording};
use outlet::Outlet;
use rails::{RailId, Rails};

/// In characters, for a role.
const LONGEST_QUOTE: usize = 60;

struct Builder<'a> {
    dataflow: &'a Dataflow,
    answers: leader::Builder<'a>,
    rails: Rails,
}

pub(super) fn build(function: &Function, target: Target, most_reactions: u64) -> Result<Draft, Error> {
    check_target(function, target)?;
    let dataflow = &function.dataflow;
    let outlets = dataflow.outputs.iter().map(|value| Outlet::of(value, dataflow)).collect_vec();
    let mut circuit = Circuit::new(target, most_reactions);
    check_size(dataflow, &outlets, &circuit, most_reactions)?;

    circuit.has_bundle_trees = true;
    let stream_names = (0..2 * dataflow.gates.len()).map(|stream| format!("s{stream}")).collect_vec();
    let mut builder =
        Builder { dataflow, answers: leader::Builder::new(circuit, &stream_names), rails: Rails::default() };

    let mut outputs = Vec::new();
    for (position, (name, outlet)) in function.names().iter().zip(&outlets).enumerate() {
        outputs.push(builder.output(&name.text, outlet, &function.place_of(position)));
        builder.circuit().allow(0)?;
    }
    for gate in (dataflow.inputs..dataflow.gates.len()).rev() {
        builder.gate(gate);
        builder.circuit().allow(0)?;
    }
    let inputs = (0..dataflow.inputs).map(|input| streams_of(input)[0]).collect_vec();
    builder.answers.circuit.finish_with_outputs(&inputs, &outputs)
}

fn check_target(function: &Function, target: Target) -> Result<(), Error> {
    let use_leader = wording!["use ", Setting::Target.set_to("leader")];
    match (target, function.first_constant_output()) {
        (Target::Leader, _) | (Target::Leaderless, None) => Ok(()),
        (Target::Leaderless, Some((output, value))) => {
            let (name, value) = (&function.names()[output].text, in_message(&value));
            let title = format!(
                "`{name}` is {value} for the empty input, and a `leaderless` network then has no molecule"
            );
            Err(function.place_of(output).locate(Error::new(title)).with_hint(use_leader))
        }
        (_, constant) => {
            let leaderless =
                constant.is_none().then(|| wording![" or ", Setting::Target.set_to("leaderless")]);
            let title = format!(
                "the `{target}` target keeps the number of molecules, so it cannot compute a function"
            );
            Err(Error::new(title).with_hint(wording![use_leader, leaderless.unwrap_or_default()]))
        }
    }
}

/// Refuses before anything is built. A number takes at least a reaction for every third bit.
fn check_size(
    dataflow: &Dataflow,
    outlets: &[Outlet],
    circuit: &Circuit,
    most_reactions: u64,
) -> Result<(), Error> {
    let of_gates = dataflow.gates.iter().flat_map(|gate| match gate {
        Gate::Minimum(sides) => &sides[..],
        Gate::Counter { dividend: sum, .. } | Gate::Difference(sum) => std::slice::from_ref(sum),
        _ => &[],
    });
    let of_outlets =
        outlets.iter().flat_map(|outlet| outlet.switched.iter().map(|(_, sum)| sum).chain([&outlet.always]));
    let of_conditions =
        dataflow.conditions.iter().flat_map(Formula::quantities).map(|quantity| &quantity.sum);
    let bits: u64 =
        of_gates.chain(of_outlets).chain(of_conditions).flatten().map(|(_, factor)| factor.bits()).sum();
    if bits / 3 <= most_reactions.max(1_000) {
        return circuit.allow(bits / 3);
    }
    Err(Error::limit(format!("this function would have about {} reactions", bits / 3))
        .raised_by(Setting::MaxReactions))
}

impl Builder<'_> {
    fn circuit(&mut self) -> &mut Circuit {
        &mut self.answers.circuit
    }

    fn output(&mut self, name: &str, outlet: &Outlet, origin: &Place) -> SpeciesId {
        let quote = self.begin_at(origin);
        let [added, taken] = by_sign(&outlet.always);
        let rail = self.rail(name.to_owned(), format!("the output {quote}"), &added);
        let debts = self.rail(format!("{name} minus"), format!("takes away one {name}"), &taken);
        self.rails.pair_off([rail, debts], Vec::new(), &mut self.answers.circuit);
        let output = self.rails.unit(rail);
        if outlet.is_parity {
            self.circuit().react(&[output, output], &[]);
        }
        for (number, (formula, sum)) in (1..).zip(&outlet.switched) {
            let (prefix, role) =
                (format!("{name} case{number}"), format!("a unit of {name} in its case {number}"));
            self.switch_at_output(rail, formula, sum, [&prefix, &role]);
        }
        output
    }

    /// A token that is switched on adds its worth to the output. Switched off again, it owes that, and is free once it has paid.
    fn switch_at_output(&mut self, output: RailId, formula: &Formula, sum: &Sum, [prefix, role]: [&str; 2]) {
        let Answer([against, in_favour]) = self.answer_to(formula);
        let (rails, circuit) = (&mut self.rails, &mut self.answers.circuit);
        let [off, on] = ["off", "on"].map(|state| {
            rails.add_store(format!("{prefix} {state}"), format!("{role}, switched {state}"), circuit)
        });
        let owing =
            rails.add(format!("{prefix} owing"), format!("{role}, which is to be taken back"), circuit);
        rails.feed(off, sum, circuit);
        for place in 0..rails.height(off) {
            let [off, on, owing, output] =
                [off, on, owing, output].map(|rail| rails.token(rail, place, circuit));
            in_favour.iter().for_each(|&seen| circuit.react_slowly(&[off, seen], &[on, seen], &[output]));
            against.iter().for_each(|&seen| circuit.react_slowly(&[on, seen], &[owing, seen], &[]));
        }
        rails.close_store(off);
        rails.pair_off([owing, output], vec![rails.unit(off)], circuit);
    }

    fn gate(&mut self, gate: usize) {
        let dataflow = self.dataflow;
        let [first, second] = streams_of(gate).map(|stream| self.circuit().take_worth(stream));
        let number = gate - dataflow.inputs;
        match &dataflow.gates[gate] {
            _ if first.is_empty() && second.is_empty() => {}
            Gate::Input(_) => unreachable!("the inputs come last"),
            Gate::One => {
                self.circuit().add_constant(first);
                self.circuit().add_refund(second);
            }
            Gate::Minimum([left, right]) => {
                let quote = self.begin_at(dataflow.origin(gate));
                let sides =
                    [("left", "a unit of one side", left), ("right", "a unit of the other side", right)];
                let rails = self.two_rails(&format!("Min{number}"), &quote, sides);
                self.rails.pair_off(rails, first, &mut self.answers.circuit);
            }
            Gate::Counter { dividend, divisor } => {
                self.begin_at(dataflow.origin(gate));
                self.counter(&format!("Div{number}"), dividend, divisor, &first);
            }
            Gate::Difference(sum) => {
                let quote = self.begin_at(dataflow.origin(gate));
                let [added, taken] = by_sign(sum);
                let sides = [("plus", "a positive unit", &added), ("minus", "a negative unit", &taken)];
                let [plus, minus] = self.two_rails(&format!("Sum{number}"), &quote, sides);
                self.rails.pair_off([plus, minus], Vec::new(), &mut self.answers.circuit);
                // In a remainder, what is taken comes late, and cancels nearly all that was added.
                let is_quotient = |stream: usize| matches!(dataflow.gates[stream / 2], Gate::Counter { .. });
                let is_remainder = taken.iter().any(|&(stream, _)| is_quotient(stream));
                for (rail, worth) in [(plus, first), (minus, second)] {
                    let unit = self.rails.unit(rail);
                    match is_remainder {
                        true => self.circuit().react_slowly(&[unit], &[], &worth),
                        false => self.circuit().react(&[unit], &worth),
                    }
                }
            }
            Gate::Switch { condition, stream } => {
                let quote = self.begin_at(dataflow.origin(gate));
                let Answer([against, in_favour]) = self.answer_to(&dataflow.conditions[*condition]);
                let circuit = self.circuit();
                let [off, on] = ["off", "on"].map(|state| {
                    let role = format!("{quote}: a token that is switched {state}");
                    circuit.add(format!("If{number} {state}"), role)
                });
                circuit.add_worth(*stream, [off]);
                in_favour.iter().for_each(|&seen| circuit.react_slowly(&[off, seen], &[on, seen], &first));
                against.iter().for_each(|&seen| circuit.react_slowly(&[on, seen], &[off, seen], &second));
            }
        }
    }

    /// Equal tokens carry. Two top tokens are the divisor and a rest.
    fn counter(&mut self, prefix: &str, dividend: &Sum, divisor: &BigInt, worth: &[SpeciesId]) {
        let circuit = self.circuit();
        let places = add_places(prefix, (divisor - 1_u8).bits(), circuit);
        for (stream, factor) in dividend {
            circuit.add_worth(*stream, bits_of(factor, &places));
        }
        let top = places.len() - 1;
        for partner in (0..=top).rev().take(if head_start(divisor).is_zero() { places.len() } else { 1 }) {
            let rest = (BigInt::ONE << top) + (BigInt::ONE << partner) - divisor;
            if rest < BigInt::ZERO {
                break;
            }
            circuit.react(&[places[top], places[partner]], &[worth, &bits_of(&rest, &places)].concat());
        }
    }

    fn rail(&mut self, name: String, role: String, fed: &Sum) -> RailId {
        let circuit = &mut self.answers.circuit;
        let rail = self.rails.add(name, role, circuit);
        self.rails.feed(rail, fed, circuit);
        rail
    }

    /// Each side has a name, a role, and the sum that feeds it.
    fn two_rails(&mut self, prefix: &str, quote: &str, sides: [(&str, &str, &Sum); 2]) -> [RailId; 2] {
        sides.map(|(name, role, fed)| self.rail(format!("{prefix} {name}"), format!("{quote}: {role}"), fed))
    }

    fn answer_to(&mut self, formula: &Formula) -> Answer {
        self.answers.answer_to(&simplified(formula.clone()))
    }

    /// Gives the next species the line of this place, and returns its text for their roles.
    fn begin_at(&mut self, origin: &Place) -> String {
        self.circuit().line = Some(origin.source.line_at(origin.span.start));
        format!("`{}`", origin.text_within(LONGEST_QUOTE))
    }
}
