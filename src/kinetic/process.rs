//! A model as a stochastic process: every amount is a count, and every law is the propensity of one direction.

use std::collections::BTreeMap;

use index_vec::IndexVec;
use itertools::{Either, Itertools};

use super::definition::{Constraint, Definition, Event, Label, Law, Pinned, Reaction, Rule};
use super::laws::{Laws, falling_factors};
use super::mass_action::warn_of_averaging;
use super::scale::{Scale, scale_hint};
use super::start::Start;
use super::terms::whole_outcomes;
use crate::diagnostic::{Error, Warning};
use crate::formula::{FormulaId, Formulas, Input, Interval, Operator};
use crate::network::SpeciesId;
use crate::source::Source;

/// Signs that still change after this many rounds are given up.
const MOST_SIGN_ROUNDS: usize = 10;
/// Small enough for a product with counts to be finite.
const LARGEST_VARIABLE: f64 = 1e100;

pub struct Process {
    pub source: Source,
    /// Whether it stands for a deterministic model, so that it may round.
    pub is_scaled: bool,
    pub formulas: Formulas,
    pub species: IndexVec<SpeciesId, Population>,
    pub variables: Vec<Quantity>,
    pub rules: Vec<Rule>,
    pub channels: Vec<Channel>,
    pub events: Vec<Event>,
    pub constraints: Vec<Constraint>,
    pub warnings: Vec<Warning>,
}

pub struct Population {
    pub label: Label,
    /// No reaction changes it, so it need not be a whole number of molecules.
    pub is_held: bool,
    /// Its start, if that is not whole.
    pub fractional_count: Option<f64>,
    /// Its start, unrounded, if variables alone give that.
    pub start: Option<FormulaId>,
}

pub struct Quantity {
    pub label: Label,
    /// At the start. It is undefined for one that nothing uses.
    pub value: f64,
    /// What gives that value, if it is not just a number.
    pub start: Option<FormulaId>,
    /// Whether an event sets it.
    pub is_assigned: bool,
}

/// One way for a reaction to fire.
pub struct Channel {
    pub label: Label,
    pub is_backward: bool,
    pub law: FormulaId,
    /// The law, or 0 where a reactant is lacking.
    pub propensity: FormulaId,
    /// Whether the law itself is 0 or undefined there, and one molecule of each reactant is enough.
    pub stops_by_itself: bool,
    /// The reactants that it needs, whether it takes them or not.
    pub needs: Vec<(SpeciesId, FormulaId)>,
    /// A change that is not a whole number is rounded up or down at random, keeping its mean.
    pub changes: Vec<(SpeciesId, FormulaId)>,
}

impl Process {
    pub fn new(definition: &Definition, pinned: &Pinned) -> Result<Self, Error> {
        let start = Start::new(definition, pinned)?;
        let mut lowering = Lowering::new(definition, &start);
        for reaction in &definition.reactions {
            lowering.add_reaction(reaction).map_err(|error| error.within(&reaction.label.title()))?;
        }
        lowering.finish(pinned)
    }

    /// All that a run has to work out.
    pub fn roots(&self) -> impl Iterator<Item = FormulaId> {
        let of_channels = self.channels.iter().flat_map(|channel| {
            let changes = channel.changes.iter().map(|&(_, change)| change);
            [channel.propensity, channel.law].into_iter().chain(changes)
        });
        let conditions = self.constraints.iter().map(|constraint| constraint.condition);
        of_channels.chain(self.events.iter().flat_map(Event::formulas)).chain(conditions)
    }
}

struct Lowering<'a> {
    definition: &'a Definition,
    start: &'a Start,
    formulas: Formulas,
    /// Each formula of the definition, over counts.
    in_counts: IndexVec<FormulaId, FormulaId>,
    events: Vec<Event>,
    ranges: Vec<Interval>,
    channels: Vec<Channel>,
    warnings: Vec<Warning>,
}

impl<'a> Lowering<'a> {
    fn new(definition: &'a Definition, start: &'a Start) -> Self {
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
        let (ranges, channels, warnings) = Default::default();
        let mut lowering =
            Self { definition, start, formulas, in_counts, events, ranges, channels, warnings };
        lowering.find_ranges();
        lowering
    }

    /// A variable that events set is taken not to be negative, until one of its values may be.
    fn find_ranges(&mut self) {
        let first_range = |(value, is_assigned): (&Result<f64, Error>, bool)| match value {
            Ok(value) if !is_assigned => Interval::point(*value),
            Ok(0.0..) => Interval::new(0.0, LARGEST_VARIABLE),
            _ => Interval::ANYTHING,
        };
        self.ranges =
            self.start.variables.iter().zip(self.definition.assigned_variables()).map(first_range).collect();
        let assignments = self.events.iter().flat_map(|event| &event.assignments);
        let of_variables = assignments.filter_map(|assignment| match assignment.target {
            Input::Variable(variable) => Some((variable as usize, assignment.value)),
            _ => None,
        });
        let of_variables = of_variables.collect_vec();
        for round in 1.. {
            let mut has_widened = false;
            for &(variable, value) in &of_variables {
                let may_be_negative = round > MOST_SIGN_ROUNDS || self.laws().bound(value, None).low < 0.0;
                if may_be_negative && self.ranges[variable] != Interval::ANYTHING {
                    (self.ranges[variable], has_widened) = (Interval::ANYTHING, true);
                }
            }
            if !has_widened {
                return;
            }
        }
    }

    fn laws(&mut self) -> Laws<'_> {
        Laws { formulas: &mut self.formulas, ranges: &self.ranges, is_held: &self.start.is_held.raw }
    }

    fn add_reaction(&mut self, reaction: &Reaction) -> Result<(), Error> {
        let definition = self.definition;
        let sides = reaction.sides.each_ref().map(|side| {
            let floating = side.iter().filter(|(species, _)| !definition.species[*species].is_boundary);
            floating.map(|&(species, stoichiometry)| (species, self.in_counts[stoichiometry])).collect_vec()
        });
        let changes = self.changes(&sides);
        let law = self.law(reaction)?;
        let directions = match reaction.is_reversible {
            true => {
                let [reactants, products] =
                    sides.each_ref().map(|side| side.iter().map(|&(species, _)| species).collect_vec());
                self.laws().directions(law, [&reactants, &products])
            }
            false => [law, self.formulas.number(0.0)],
        };
        for ((law, reactants), is_backward) in directions.into_iter().zip(&sides).zip([false, true]) {
            if self.formulas.as_number(law) == Some(0.0) {
                continue;
            }
            let law =
                if definition.scale == Scale::Molecules { law } else { self.laws().counting_pairs(law) };
            let directed = |&(species, change): &(SpeciesId, FormulaId)| match is_backward {
                true => (species, self.formulas.apply(Operator::Negate, [change])),
                false => (species, change),
            };
            let changes = changes.iter().map(directed).collect_vec();
            for (share, changes) in self.outcomes(reaction, changes, is_backward)? {
                let law = self.formulas.with_number(Operator::Times, law, share);
                let needs = self.needs(reactants, &changes);
                let propensity = self.guarded(law, &needs);
                let stops_by_itself = needs.iter().all(|&(species, need)| {
                    let without = self.laws().bound(law, Some(species));
                    let is_counted = !self.start.is_held[species];
                    is_counted
                        && self.formulas.as_number(need) == Some(1.0)
                        && without.low == 0.0
                        && without.high == 0.0
                });
                self.channels.push(Channel {
                    stops_by_itself,
                    label: reaction.label.clone(),
                    is_backward,
                    law,
                    propensity,
                    needs,
                    changes,
                });
            }
        }
        Ok(())
    }

    /// In firings for a unit of time.
    fn law(&mut self, reaction: &Reaction) -> Result<FormulaId, Error> {
        if let Law::Elementary(constant) = reaction.law {
            self.check_constant(constant, &reaction.label)?;
        }
        let scale = self.definition.scale.factor();
        let mut factors = vec![self.formulas.number(scale)];
        let (Law::Whole(law) | Law::Elementary(law)) = reaction.law;
        factors.push(self.in_counts[law]);
        for &(species, stoichiometry) in
            reaction.sides[0].iter().filter(|_| matches!(reaction.law, Law::Elementary(_)))
        {
            let count = self.formulas.input(Input::Amount(species.raw()));
            let times = self.formulas.as_number(stoichiometry).expect("it is whole") as u32;
            let is_noiseless =
                self.definition.scale != Scale::Molecules && self.definition.species[species].is_boundary;
            for factor in
                falling_factors(&mut self.formulas, count, times, if is_noiseless { 0.0 } else { 1.0 })
            {
                factors.push(self.formulas.with_number(Operator::Divide, factor, scale));
            }
        }
        Ok(self.formulas.apply(Operator::Times, factors))
    }

    fn check_constant(&mut self, constant: FormulaId, label: &Label) -> Result<(), Error> {
        self.start.require_values(&self.formulas, [constant])?;
        match self.laws().bound(constant, None) {
            Interval::ANYTHING => Ok(()),
            value if !value.is_finite() => Err(self.definition.error(label, "this rate has no finite value")),
            value if value.high < 0.0 => Err(self.definition.error(label, "this rate is negative")),
            _ => Ok(()),
        }
    }

    /// What one forward firing adds to each species. A change that never varies is a number.
    fn changes(
        &mut self,
        [reactants, products]: &[Vec<(SpeciesId, FormulaId)>; 2],
    ) -> Vec<(SpeciesId, FormulaId)> {
        let mut net: BTreeMap<SpeciesId, FormulaId> = products.iter().copied().collect();
        for &(species, taken) in reactants {
            let made = net.get(&species).copied().unwrap_or_else(|| self.formulas.number(0.0));
            net.insert(species, self.formulas.apply(Operator::Minus, [made, taken]));
        }
        let mut changes = Vec::new();
        for (species, net) in net.into_iter().filter(|(species, _)| !self.start.is_held[*species]) {
            let conversion = self.in_counts[self.definition.species[species].conversion];
            let change = self.formulas.apply(Operator::Times, [net, conversion]);
            changes.push((species, self.as_number_if_constant(change)));
        }
        changes.retain(|&(_, change)| self.formulas.as_number(change) != Some(0.0));
        changes
    }

    fn as_number_if_constant(&mut self, formula: FormulaId) -> FormulaId {
        let bound = self.laws().bound(formula, None);
        if bound == Interval::point(bound.low) { self.formulas.number(bound.low) } else { formula }
    }

    /// Constant changes that are not whole become several whole ones, each with its share of the firings.
    #[expect(clippy::type_complexity, reason = "it is the form that `whole_outcomes` has")]
    fn outcomes(
        &mut self,
        reaction: &Reaction,
        changes: Vec<(SpeciesId, FormulaId)>,
        is_backward: bool,
    ) -> Result<Vec<(f64, Vec<(SpeciesId, FormulaId)>)>, Error> {
        let (constant, varying): (Vec<_>, Vec<_>) = changes.into_iter().partition_map(|(species, change)| {
            self.formulas
                .as_number(change)
                .map_or(Either::Right((species, change)), |number| Either::Left((species, number)))
        });
        let fault = |why: &str| self.definition.error(&reaction.label, format!("a stoichiometry {why}"));
        if !constant.iter().all(|(_, change)| change.abs() <= u32::MAX.into()) {
            return Err(fault("is above 2^32 - 1, or no number"));
        }
        let outcomes = whole_outcomes(&constant);
        match outcomes.len() {
            1 => {}
            _ if self.definition.scale == Scale::Molecules => {
                return Err(fault("is not a whole number of molecules").with_hint(scale_hint()));
            }
            _ if is_backward => {}
            _ => self.warnings.push(warn_of_averaging(self.definition, reaction)),
        }
        let with_formulas = |(share, whole): (f64, Vec<(SpeciesId, f64)>)| {
            let whole = whole.into_iter().filter(|&(_, change)| change != 0.0);
            let whole = whole.map(|(species, change)| (species, self.formulas.number(change)));
            (share, whole.chain(varying.iter().copied()).collect())
        };
        Ok(outcomes.into_iter().map(with_formulas).collect())
    }

    /// Without a scale a firing needs its reactants. With one it needs what it takes, and a molecule of a catalyst.
    fn needs(
        &mut self,
        reactants: &[(SpeciesId, FormulaId)],
        changes: &[(SpeciesId, FormulaId)],
    ) -> Vec<(SpeciesId, FormulaId)> {
        let mut least = BTreeMap::<SpeciesId, Vec<FormulaId>>::new();
        for &(species, stoichiometry) in reactants {
            let stoichiometry = self.as_number_if_constant(stoichiometry);
            let most = match self.definition.scale {
                Scale::Molecules => stoichiometry,
                Scale::PerUnit(_) => self.formulas.with_number(Operator::Min, stoichiometry, 1.0),
            };
            least.entry(species).or_default().push(most);
        }
        for &(species, change) in changes {
            least.entry(species).or_default().push(self.formulas.apply(Operator::Negate, [change]));
        }
        let mut needs = Vec::new();
        for (species, least) in least {
            let need = self.formulas.apply(Operator::Max, least);
            let need = self.formulas.apply(Operator::Ceiling, [need]);
            needs.extend((self.laws().bound(need, None).high > 0.0).then_some((species, need)));
        }
        needs
    }

    fn guarded(&mut self, law: FormulaId, needs: &[(SpeciesId, FormulaId)]) -> FormulaId {
        let (zero, is_scaled) = (self.formulas.number(0.0), self.definition.scale != Scale::Molecules);
        let mut conditions = Vec::new();
        for &(species, need) in needs {
            if self.formulas.as_number(need) == Some(1.0) && self.laws().vanishes_without(law, species) {
                continue;
            }
            let count = self.formulas.input(Input::Amount(species.raw()));
            conditions.push(match is_scaled && self.start.is_held[species] {
                true => self.formulas.apply(Operator::Less, [zero, count]),
                false => self.formulas.apply(Operator::AtMost, [need, count]),
            });
        }
        let mut is_enabled = match conditions[..] {
            [] => return law,
            [only] => only,
            _ => self.formulas.apply(Operator::And, conditions),
        };
        // A deterministic model would run backwards here, which must not pass in silence.
        if is_scaled && self.laws().bound(law, None).low < 0.0 {
            let is_negative = self.formulas.apply(Operator::Less, [law, zero]);
            is_enabled = self.formulas.apply(Operator::Or, [is_enabled, is_negative]);
        }
        self.formulas.apply(Operator::If, [is_enabled, law, zero])
    }

    fn finish(mut self, pinned: &Pinned) -> Result<Process, Error> {
        let Self { definition, start, .. } = self;
        let (scale, is_scaled) = (definition.scale.factor(), definition.scale != Scale::Molecules);
        let mut species = IndexVec::new();
        for (id, amount) in definition.species.iter_enumerated() {
            let reads = self.formulas.reads(amount.start);
            let is_derived = reads.variables && !reads.amounts && !pinned.contains_key(&id);
            species.push(Population {
                label: amount.label.clone(),
                is_held: start.is_held[id],
                fractional_count: start.fractional_count(id),
                start: is_derived.then(|| self.formulas.with_number(Operator::Times, amount.start, scale)),
            });
        }
        let mut variables = Vec::new();
        for ((variable, value), is_assigned) in
            definition.variables.iter().zip(&start.variables).zip(definition.assigned_variables())
        {
            // Rounded counts would give another value.
            let reads = self.formulas.reads(variable.start);
            let is_derived = reads.state() && !(reads.amounts && is_scaled) && value.is_ok();
            let (label, value) = (variable.label.clone(), value.clone().unwrap_or(f64::NAN));
            variables.push(Quantity {
                label,
                value,
                start: is_derived.then_some(variable.start),
                is_assigned,
            });
        }
        let in_molecules = |rule: &Rule| {
            let factor = if rule.is_species { scale } else { 1.0 };
            Rule {
                value: self.formulas.with_number(Operator::Times, self.in_counts[rule.value], factor),
                ..rule.clone()
            }
        };
        let rules = definition.rules.iter().map(in_molecules).collect();
        let mut constraints = definition.constraints.clone();
        for constraint in &mut constraints {
            constraint.condition = self.in_counts[constraint.condition];
        }
        let Self { formulas, channels, events, warnings, .. } = self;
        let source = definition.source.clone();
        let process = Process {
            source,
            is_scaled,
            formulas,
            species,
            variables,
            rules,
            channels,
            events,
            constraints,
            warnings,
        };
        start.require_values(&process.formulas, process.roots())?;
        Ok(process)
    }
}
