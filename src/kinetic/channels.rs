//! The ways in which a reaction fires, each with its propensity over counts.
//!
//! What a law means is decided here alone. A mass-action network is read off these channels, so a model is the
//! same process whether it becomes one or not.

use std::collections::BTreeMap;

use index_vec::IndexVec;
use itertools::{Either, Itertools};

use super::bounds::Bounds;
use super::definition::{Definition, Event, Label, Law, Reaction};
use super::laws::Laws;
use super::scale::{Scale, scale_hint};
use super::start::Start;
use crate::kinetic::formula::{FormulaId, Input, Interval, Operator};
use crate::network::SpeciesId;
use crate::support::{Error, Warning};

/// A stoichiometry that was computed may miss a whole number by this much.
const ROUNDING: f64 = 1e-12;
/// A law is tried at this many counts at most, to see whether it needs a guard.
const MOST_COUNTS_TRIED: f64 = 20.0;

/// Species, each with a number of molecules.
type Molecules = Vec<(SpeciesId, FormulaId)>;

/// One way for a reaction to fire.
#[derive(Clone)]
pub struct Channel {
    pub label: Label,
    pub is_backward: bool,
    pub law: FormulaId,
    /// The law, or 0 where a reactant is lacking.
    pub propensity: FormulaId,
    /// Whether the law itself is 0 or undefined there, and one molecule of each reactant is enough.
    pub stops_by_itself: bool,
    /// Whether the law is a scaled one that may fall below 0, if only by the rounding to whole molecules.
    pub may_overshoot: bool,
    /// As the model declares them, each with its stoichiometry.
    pub reactants: Molecules,
    /// What it uses up, and one molecule of each other reactant without which the law is 0 or undefined.
    pub needs: Molecules,
    /// A change that is not a whole number is rounded up or down at random, keeping its mean.
    pub changes: Molecules,
}

pub struct Lowering<'a> {
    pub laws: Laws<'a>,
    /// Each formula of the definition, over counts.
    pub in_counts: IndexVec<FormulaId, FormulaId>,
    pub events: Vec<Event>,
    pub warnings: Vec<Warning>,
}

impl<'a> Lowering<'a> {
    pub fn new(definition: &'a Definition, start: &'a Start) -> Self {
        let mut formulas = definition.formulas.clone();
        let scale = definition.scale.factor();
        let in_counts = formulas.substitute(|formulas, input| {
            let own = formulas.input(input);
            if let Input::Amount(_) = input {
                formulas.with_number(Operator::Divide, own, scale)
            } else {
                own
            }
        });
        let mut events =
            definition.events.iter().map(|event| event.mapped(|formula| in_counts[formula])).collect_vec();
        for assignment in events.iter_mut().flat_map(|event| &mut event.assignments) {
            if let Input::Amount(_) = assignment.target {
                assignment.factor = formulas.with_number(Operator::Times, assignment.factor, scale);
            }
        }
        let bounds = Bounds::new(definition, start, &formulas, &events);
        Self { laws: Laws { definition, start, formulas, bounds }, in_counts, events, warnings: Vec::new() }
    }

    pub fn channels_of(&mut self, reaction: &Reaction) -> Result<Vec<Channel>, Error> {
        self.lower(reaction).map_err(|error| error.within(&reaction.label.title()))
    }

    fn lower(&mut self, reaction: &Reaction) -> Result<Vec<Channel>, Error> {
        let sides = reaction.sides.each_ref().map(|side| {
            side.iter()
                .map(|&(species, stoichiometry)| (species, self.in_counts[stoichiometry]))
                .collect_vec()
        });
        let mut channels = Vec::new();
        for (law, is_backward) in self.directions(reaction)?.into_iter().zip([false, true]) {
            if self.laws.formulas.as_number(law) == Some(0.0) {
                continue;
            }
            let (reactants, products) = (&sides[usize::from(is_backward)], &sides[usize::from(!is_backward)]);
            let changes = self.changes(reactants, products);
            for (share, changes) in self.outcomes(reaction, changes, is_backward)? {
                let law = self.laws.formulas.with_number(Operator::Times, law, share);
                let needs = self.needs(law, reactants, &changes);
                let stops_by_itself = needs.iter().all(|&(species, need)| {
                    !self.laws.start.is_held[species]
                        && self.laws.formulas.as_number(need) == Some(1.0)
                        && self.laws.stops_without(law, species)
                });
                let may_overshoot =
                    self.laws.definition.scale != Scale::Molecules && !self.laws.is_never_negative(law);
                channels.push(Channel {
                    label: reaction.label.clone(),
                    is_backward,
                    law,
                    propensity: self.guarded(law, &needs, may_overshoot),
                    may_overshoot,
                    stops_by_itself,
                    reactants: reactants.clone(),
                    needs,
                    changes,
                });
            }
        }
        Ok(channels)
    }

    /// The forward and the backward law, in firings for a unit of time.
    fn directions(&mut self, reaction: &Reaction) -> Result<[FormulaId; 2], Error> {
        let Definition { species, scale, .. } = self.laws.definition;
        let zero = self.laws.formulas.number(0.0);
        let law = match reaction.law {
            Law::Elementary(constant) => return Ok([self.elementary(reaction, constant)?, zero]),
            Law::Whole(law) => self.in_counts[law],
        };
        let per_unit = self.laws.formulas.number(scale.factor());
        let law = self.laws.formulas.apply(Operator::Times, [per_unit, law]);
        let mut directions = [law, zero];
        if reaction.is_reversible {
            let [reactants, products] = reaction.sides.each_ref().map(|side| {
                side.iter().map(|&(own, _)| own).filter(|&own| !species[own].is_boundary).collect_vec()
            });
            directions = self.laws.directions(law, [&reactants, &products]);
        }
        if *scale != Scale::Molecules {
            directions = directions.map(|law| self.laws.counting_pairs(law));
        }
        Ok(directions)
    }

    fn elementary(&mut self, reaction: &Reaction, constant: FormulaId) -> Result<FormulaId, Error> {
        let Laws { definition, start, .. } = self.laws;
        start.require_values(&self.laws.formulas, [constant])?;
        match self.laws.bound(constant) {
            value if !value.is_finite() => {
                return Err(definition.error(&reaction.label, "this rate has no finite value"));
            }
            value if value.high < 0.0 => {
                return Err(definition.error(&reaction.label, "this rate is negative"));
            }
            _ => {}
        }
        let mut factors = vec![self.laws.formulas.number(definition.scale.factor()), constant];
        for &(species, stoichiometry) in &reaction.sides[0] {
            let times = self.laws.formulas.as_number(stoichiometry).expect("it is whole") as u32;
            let step = if start.is_concentration(species) { 0.0 } else { 1.0 };
            factors.extend(self.laws.falling_factors(species, times, step));
        }
        Ok(self.laws.formulas.apply(Operator::Times, factors))
    }

    /// What one firing adds to each species. A change that never varies is a number.
    fn changes(&mut self, reactants: &Molecules, products: &Molecules) -> Molecules {
        let laws = &mut self.laws;
        let mut net: BTreeMap<SpeciesId, FormulaId> = products.iter().copied().collect();
        for &(species, taken) in reactants {
            let made = net.get(&species).copied().unwrap_or_else(|| laws.formulas.number(0.0));
            net.insert(species, laws.formulas.apply(Operator::Minus, [made, taken]));
        }
        net.retain(|&species, _| !laws.start.is_held[species]);
        let mut changes = Vec::new();
        for (species, net) in net {
            let conversion = self.in_counts[laws.definition.species[species].conversion];
            let change = laws.formulas.apply(Operator::Times, [net, conversion]);
            match laws.constant(change) {
                Some(0.0) => {}
                Some(number) => changes.push((species, laws.formulas.number(number))),
                None => changes.push((species, change)),
            }
        }
        changes
    }

    /// Constant changes that are not whole become several whole ones, each with its share of the firings.
    fn outcomes(
        &mut self,
        reaction: &Reaction,
        changes: Molecules,
        is_backward: bool,
    ) -> Result<Vec<(f64, Molecules)>, Error> {
        let Laws { definition, ref mut formulas, .. } = self.laws;
        let (constant, varying): (Vec<_>, Vec<_>) = changes.into_iter().partition_map(|(species, change)| {
            formulas
                .as_number(change)
                .map_or(Either::Right((species, change)), |number| Either::Left((species, number)))
        });
        let fault = |why: &str| definition.error(&reaction.label, format!("a stoichiometry {why}"));
        if !constant.iter().all(|(_, change)| change.abs() <= u32::MAX.into()) {
            return Err(fault("is above 2^32 - 1, or no number"));
        }
        let outcomes = whole_outcomes(&constant);
        match outcomes.len() {
            1 => {}
            _ if definition.scale == Scale::Molecules => {
                return Err(fault("is not a whole number of molecules").with_hint(scale_hint()));
            }
            _ if is_backward => {}
            _ => {
                let title = format!("{} is kept in its mean effect only", reaction.label.title());
                let doubt = definition.error(&reaction.label, title);
                self.warnings.push(doubt.with_hint("its stoichiometries are not whole").into_warning());
            }
        }
        let is_averaged = outcomes.len() > 1;
        let mut with_formulas = Vec::new();
        for (share, whole) in outcomes {
            let whole = whole.into_iter().filter(|&(_, change)| change != 0.0);
            let whole = whole.map(|(species, change)| (species, formulas.number(change)));
            let changes = whole.chain(varying.iter().copied()).collect_vec();
            if !(is_averaged && changes.is_empty()) {
                with_formulas.push((share, changes));
            }
        }
        Ok(with_formulas)
    }

    fn needs(&mut self, law: FormulaId, reactants: &Molecules, changes: &Molecules) -> Molecules {
        let mut needs = BTreeMap::new();
        for &(species, change) in changes {
            let loss = self.laws.formulas.apply(Operator::Negate, [change]);
            let need = self.laws.formulas.apply(Operator::Ceiling, [loss]);
            if self.laws.bound(need).high > 0.0 {
                needs.insert(species, need);
            }
        }
        // Without a catalyst, a law such as X · X / (X + Y) may be 0 / 0, which stands for no firing.
        for &(species, _) in reactants {
            let without = self.laws.at_count(law, species, 0.0);
            if without.may_be_undefined && without.low >= 0.0 && without.high <= 0.0 {
                needs.entry(species).or_insert_with(|| self.laws.formulas.number(1.0));
            }
        }
        needs.into_iter().collect()
    }

    fn guarded(&mut self, law: FormulaId, needs: &Molecules, may_overshoot: bool) -> FormulaId {
        let zero = self.laws.formulas.number(0.0);
        let mut conditions = Vec::new();
        for &(species, need) in needs {
            if self.vanishes_below(law, species, need) {
                continue;
            }
            let count = self.laws.formulas.input(Input::Amount(species.raw()));
            conditions.push(match self.laws.start.is_held[species] {
                true => self.laws.formulas.apply(Operator::Less, [zero, count]),
                false => self.laws.formulas.apply(Operator::AtMost, [need, count]),
            });
        }
        let mut is_enabled = match conditions[..] {
            [] => return law,
            [only] => only,
            _ => self.laws.formulas.apply(Operator::And, conditions),
        };
        // A deterministic model would run backwards here, which must not pass in silence.
        if may_overshoot {
            let is_negative = self.laws.formulas.apply(Operator::Less, [law, zero]);
            is_enabled = self.laws.formulas.apply(Operator::Or, [is_enabled, is_negative]);
        }
        self.laws.formulas.apply(Operator::If, [is_enabled, law, zero])
    }

    /// Whether the law is 0 by itself, and not undefined, while there are too few of this species.
    fn vanishes_below(&mut self, law: FormulaId, species: SpeciesId, need: FormulaId) -> bool {
        let Some(need @ ..=MOST_COUNTS_TRIED) = self.laws.formulas.as_number(need) else { return false };
        (0..need as u32).all(|count| self.laws.at_count(law, species, count.into()) == Interval::point(0.0))
    }
}

/// Whole changes, each with its share of the firings, whose mean is the given ones.
fn whole_outcomes(changes: &[(SpeciesId, f64)]) -> Vec<(f64, Vec<(SpeciesId, f64)>)> {
    let snapped = |change: f64| {
        if (change - change.round()).abs() <= ROUNDING * change.abs() { change.round() } else { change }
    };
    let fraction = |change: f64| snapped(change) - snapped(change).floor();
    let cuts = changes
        .iter()
        .map(|&(_, change)| fraction(change))
        .chain([0.0, 1.0])
        .sorted_by(f64::total_cmp)
        .dedup();
    let outcome = |(low, high): (f64, f64)| {
        let rounded = |change: f64| snapped(change).floor() + f64::from(fraction(change) >= high);
        (high - low, changes.iter().map(|&(species, change)| (species, rounded(change))).collect())
    };
    cuts.tuple_windows().map(outcome).collect()
}
