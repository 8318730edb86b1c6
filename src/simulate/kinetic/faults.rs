//! What ends a run before its time. Each error names the part of the model, and the time.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::stepper::KineticStepper;
use crate::kinetic::Label;
use crate::kinetic::formula::{FormulaId, Input, Interval, Node};
use crate::network::SpeciesId;
use crate::report::numbers::short;
use crate::support::{Error, Setting, wording};

/// A law that is 0 on paper may come out below 0 by about this share of its parts.
const ROUNDING: f64 = 1e-12;

impl KineticStepper<'_> {
    /// Passes a propensity that is undefined for want of a reactant, or negative by rounding alone, which under a scale takes in that to whole molecules.
    #[cold]
    pub(super) fn excuse(&self, channel: usize, propensity: f64) -> Result<(), Error> {
        let process = &self.circuit.process;
        let channel = &process.channels[channel];
        let is_lacking = |&(species, _): &(SpeciesId, FormulaId)| self.counts[species.index()] == 0;
        if propensity == 0.0
            || channel.stops_by_itself && channel.needs.iter().any(is_lacking)
            || propensity < 0.0 && self.nearby_bound(channel.law).high >= 0.0
        {
            return Ok(());
        }
        let what = if channel.is_backward { "backward propensity" } else { "propensity" };
        let error = self.unsound_value(&channel.label, what, propensity);
        let parts = process.formulas.parts_of([channel.law], |_| false);
        let reads_zero_count = |&part: &FormulaId| match *process.formulas.node(part) {
            Node::Input(Input::Amount(species)) => self.counts[species as usize] == 0,
            _ => false,
        };
        Err(error.with_hint(if propensity < 0.0 {
            "an irreversible reaction never runs backwards; mark it reversible, or keep its law from falling below 0"
        } else if parts.iter().any(reads_zero_count) {
            "a count can be 0 in a run, even where a concentration never is"
        } else {
            "a part of its law leaves the domain of a function here, or passes 1e308"
        }))
    }

    #[cold]
    pub(super) fn unsound_value(&self, label: &Label, what: &str, value: f64) -> Error {
        let fault = match value {
            _ if value.is_nan() => "undefined".to_owned(),
            f64::INFINITY => "infinite".to_owned(),
            _ => format!("negative, {}", short(value)),
        };
        self.fault(label, format!("the {what} of {} is {fault}", label.title()))
    }

    #[cold]
    pub(super) fn unsound_stoichiometry(&self, channel: usize, change: f64) -> Error {
        let label = &self.circuit.process.channels[channel].label;
        self.fault(label, format!("{} changes a count by {}", label.title(), short(change))).with_hint(
            wording!["a change is a whole number below 2^32; with ", Setting::Scale, " it is rounded"],
        )
    }

    #[cold]
    pub(super) fn unsound_count(&self, species: usize, change: i64, channel: usize) -> Error {
        let process = &self.circuit.process;
        let (name, label) = (&process.species[species].label.id, &process.channels[channel].label);
        let fault = if change < 0 { "takes more of" } else { "overflows the count of" };
        let more = if change < 0 { " than there is" } else { "" };
        self.fault(label, format!("{} {fault} `{name}`{more}", label.title()))
            .with_hint("a count is from 0 to 2^63 - 1")
    }

    pub(super) fn unsound_assignment(&self, label: &Label, species: usize, amount: f64) -> Error {
        let name = &self.circuit.process.species[species].label.id;
        self.fault(label, format!("{} sets `{name}` to {} molecules", label.title(), short(amount)))
            .with_hint("a count is from 0 to 2^63 - 1")
    }

    pub(super) fn endless_cascade(&self, label: &Label) -> Error {
        self.fault(label, format!("{} is triggered again and again, and no time passes", label.title()))
            .with_hint("events that trigger each other for ever need a delay")
    }

    pub(super) fn full_agenda(&self, label: &Label, most: usize) -> Error {
        self.fault(label, format!("{} is triggered while {most} events wait for their delays", label.title()))
    }

    #[cold]
    pub(super) fn total_overflow(&self) -> Error {
        Error::limit(format!("the total propensity overflows at time {}", short(self.clock.read())))
            .with_hint("it must stay below 1e308: scale the rates down")
    }

    pub(super) fn stall(&mut self) -> Error {
        let hint = "its formula is too near to turning, or changes too fast, for bounds to follow it";
        match self.obstacle_to_window() {
            Some(label) => {
                self.fault(&label, format!("{} keeps the run from going on", label.title())).with_hint(hint)
            }
            None => Error::limit(format!("events come ever faster at time {}", short(self.clock.read()))),
        }
    }

    pub(super) fn endless_wait(&self) -> Error {
        let time = short(self.clock.read());
        Error::limit(format!("nothing has happened for long at time {time}, and something still may"))
            .with_hint(wording!["say where the run ends with ", Setting::Time])
    }

    fn fault(&self, label: &Label, title: String) -> Error {
        self.circuit
            .process
            .source
            .error(label.span, format!("at time {}, {title}", short(self.clock.read())))
    }

    /// Bounds on a formula over the states that rounding cannot tell from this one.
    fn nearby_bound(&self, formula: FormulaId) -> Interval {
        let (process, tape) = (&self.circuit.process, &self.circuit.tape);
        let near = |value: f64, more: f64| {
            let radius = ROUNDING * value.abs() + more;
            Interval::new(value - radius, value + radius)
        };
        let mut bounds = FxHashMap::<FormulaId, Interval>::default();
        for part in process.formulas.parts_of([formula], |_| false) {
            let bound = match *process.formulas.node(part) {
                Node::Input(Input::Amount(species))
                    if process.is_scaled && !process.species[species as usize].is_held =>
                {
                    let nearby = near(self.values[species as usize], 1.0);
                    Interval::new(nearby.low.max(0.0), nearby.high)
                }
                Node::Input(input) => near(self.values[tape.slot_of_input(input) as usize], 0.0),
                Node::Apply(operator, ref operands) => operator
                    .bound(&operands.iter().map(|operand| bounds[operand]).collect::<SmallVec<[_; 4]>>()),
                Node::Number(_) | Node::Unknown(_) => {
                    Interval::point(process.formulas.as_number(part).unwrap_or(f64::NAN))
                }
            };
            bounds.insert(part, bound);
        }
        bounds[&formula]
    }
}
