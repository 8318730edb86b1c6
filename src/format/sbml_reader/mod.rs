//! SBML Levels 2 and 3. A model is read exactly, or refused at the element that cannot be honoured.

mod annotation;
mod events;
mod literals;
mod math;
mod operators;
mod structure;
mod symbols;
mod units;
mod xml;

use indexmap::IndexMap;
use itertools::Itertools;

use crate::kinetic::formula::{FormulaId, Input, Node, Operator};
use crate::kinetic::{Amount, Constraint, Definition, Draft, Label, Law, Reaction, Rule, Scale};
use crate::network::{LARGEST_COUNT, Names, NetworkBuilder, Species, SpeciesId};
use crate::support::{Error, Limits, MOST_MISTAKES, Source, Warning, one_line};
use math::Translator;
use structure::{
    FOR_DIFFERENTIAL_EQUATIONS, checked_model, flag, has_math, items, label_of, own_child, refusal, title_of,
};
use symbols::{Symbols, is_rate_rule};
use xml::{Element, Xml};

/// The limit on expansion is for what a formula takes beyond its own length.
const STEPS_PER_ELEMENT: u64 = 30;

pub fn read(source: &Source, scale: Scale, limits: Limits) -> Result<Draft, Error> {
    let xml = Xml::new(source);
    let document = xml.parse()?;
    let root = xml.root(&document);
    let model = checked_model(root)?;
    let symbols = Symbols::new(model, root.attribute("level") == Some("2"))?;
    let steps = limits.expansion.saturating_add(STEPS_PER_ELEMENT * root.subtree().count() as u64);
    let translator = Translator::new(&symbols, Definition::new(source, scale), steps);
    Reader { model, symbols: &symbols, translator, doubts: Vec::new() }.read(limits)
}

struct Reader<'a> {
    model: Element<'a>,
    symbols: &'a Symbols<'a>,
    translator: Translator<'a>,
    doubts: Vec<Error>,
}

impl<'a> Reader<'a> {
    fn read(mut self, limits: Limits) -> Result<Draft, Error> {
        for (id, rule) in self.symbols.rules_in_order() {
            self.translator.symbol(id, rule);
        }
        for reaction in items(self.model, "listOfReactions") {
            self.add_reaction(reaction).map_err(|error| error.within(&title_of(reaction)))?;
        }
        for event in items(self.model, "listOfEvents") {
            let event = events::read(event, self.symbols, &mut self.translator)?;
            self.translator.definition.events.extend(event);
        }
        for constraint in items(self.model, "listOfConstraints").filter(|&constraint| has_math(constraint)) {
            self.add_constraint(constraint);
        }
        self.translator.start_variables();
        self.start_clocks()?;
        let starts: Vec<_> =
            self.symbols.species.values().map(|counted| self.start_of(counted.element)).try_collect()?;
        self.symbols.rules.iter().try_for_each(|(id, &rule)| self.add_rule(id, rule))?;
        for (counted, start) in self.symbols.species.values().zip(starts) {
            let start = start.map_or_else(|| self.missing_start(counted.id, counted.element), Ok)?;
            let amount = Amount {
                label: label_of("species", counted.element),
                start,
                written_count: self.written_count(counted.element),
                is_boundary: counted.is_fixed,
                conversion: self.conversion_factor(counted.element),
            };
            self.translator.definition.species.push(amount);
        }

        let (mut builder, names) = self.builder(limits)?;
        builder.warnings.extend(self.warnings());
        Ok(Draft { definition: self.translator.definition, builder, names })
    }

    fn add_reaction(&mut self, element: Element<'a>) -> Result<(), Error> {
        let sides = [self.side(element, "listOfReactants")?, self.side(element, "listOfProducts")?];
        let law = self.translator.symbol(element.required("id")?, element);
        let mut label = label_of("reaction", element);
        label.span = element.child("kineticLaw").unwrap_or(element).span();
        self.translator.definition.reactions.push(Reaction {
            label,
            sides: sides.map(|side| side.into_iter().collect()),
            law: Law::Whole(law),
            is_reversible: flag(element, "reversible", true)?,
        });
        Ok(())
    }

    fn add_constraint(&mut self, element: Element<'a>) {
        let condition = self.translator.math_in(element);
        let text = own_child(element, "message").map(Element::text).unwrap_or_default();
        let message = (!text.is_empty()).then(|| one_line(&text.split_whitespace().join(" ")));
        let label = label_of("constraint", element);
        self.translator.definition.constraints.push(Constraint { label, condition, message });
    }

    /// Each species once, with its stoichiometry.
    fn side(&mut self, reaction: Element<'a>, list: &str) -> Result<IndexMap<SpeciesId, FormulaId>, Error> {
        let mut side = IndexMap::new();
        for reference in items(reaction, list) {
            let id = reference.required("species")?;
            let species = self.symbols.declaration_of_kind("species", id, reference)?;
            let Some(counted) = self.symbols.species.get(id) else {
                match flag(species, "boundaryCondition", false)? {
                    true => continue,
                    false => return Err(refusal(self.symbols.rules[id], "sets a species that reacts")),
                }
            };
            let stoichiometry = self.translator.stoichiometry(reference)?;
            let terms = side.get(&counted.id).copied().into_iter().chain([stoichiometry]);
            side.insert(counted.id, self.translator.apply(Operator::Plus, terms));
        }
        Ok(side)
    }

    /// The amount at time 0, if the model gives one.
    fn start_of(&mut self, species: Element<'a>) -> Result<Option<FormulaId>, Error> {
        if let Some(&assignment) = self.symbols.initial_assignments.get(species.required("id")?) {
            let factors = [self.translator.math_in(assignment), self.translator.divisor_of(species)?];
            return Ok(Some(self.translator.apply(Operator::Times, factors)));
        }
        if let Some(amount) = self.translator.attribute(species, "initialAmount")? {
            return Ok(Some(amount));
        }
        let Some(concentration) = self.translator.attribute(species, "initialConcentration")? else {
            return Ok(None);
        };
        let size = self.translator.symbol(species.required("compartment")?, species);
        Ok(Some(self.translator.apply(Operator::Times, [concentration, size])))
    }

    /// Fails for a rate rule whose slope can change. A species that is a clock gets its start here.
    fn start_clocks(&mut self) -> Result<(), Error> {
        let mut slopes = Vec::new();
        for (&id, &rule) in self.symbols.rules.iter().filter(|(_, rule)| is_rate_rule(**rule)) {
            slopes.push((self.translator.math_in(rule), rule));
            let Some((position, _, &declaration)) = self.symbols.variables.get_full(id) else { continue };
            if declaration.name() == "species" {
                // A concentration also changes with the size around it.
                let size = self.translator.divisor_of(declaration)?;
                slopes.push((size, rule));
                let missing = || refusal(declaration, "has no initial amount");
                let amount = self.start_of(declaration)?.ok_or_else(missing)?;
                let concentration = self.translator.apply(Operator::Divide, [amount, size]);
                self.translator.definition.variables[position].start = concentration;
            }
        }
        let is_assigned = self.translator.definition.assigned_variables();
        let varies = self.translator.definition.formulas.containing(|node| match *node {
            Node::Input(Input::Variable(variable)) => is_assigned[variable as usize],
            Node::Input(_) | Node::Unknown(_) => true,
            Node::Number(_) | Node::Apply(..) => false,
        });
        match slopes.into_iter().find(|&(slope, _)| varies[slope]) {
            Some((_, rule)) => {
                Err(refusal(rule, "needs a differential equation").with_hint(FOR_DIFFERENTIAL_EQUATIONS))
            }
            None => Ok(()),
        }
    }

    /// A species needs no amount if nothing depends on that.
    fn missing_start(&mut self, id: SpeciesId, species: Element) -> Result<FormulaId, Error> {
        let Definition { formulas, reactions, .. } = &mut self.translator.definition;
        let mistake = refusal(species, "has no initial amount");
        if formulas.is_read(Input::Amount(id.raw())) {
            return Err(mistake);
        }
        let reacts = || {
            reactions.iter().flat_map(|reaction| reaction.sides.iter().flatten()).any(|&(own, _)| own == id)
        };
        if self.doubts.len() < MOST_MISTAKES && reacts() {
            self.doubts.push(mistake.with_hint("it is taken to be 0"));
        }
        Ok(formulas.number(0.0))
    }

    /// A double would round a count above 2⁵³.
    fn written_count(&self, species: Element) -> Option<u64> {
        let is_assigned = self.symbols.initial_assignments.contains_key(species.attribute("id")?);
        let count = species.attribute("initialAmount")?.parse().ok()?;
        (!is_assigned && count <= LARGEST_COUNT).then_some(count)
    }

    fn conversion_factor(&mut self, species: Element<'a>) -> FormulaId {
        let stated = |parent: Element<'a>| Some((parent.attribute("conversionFactor")?, parent));
        match stated(species).or_else(|| stated(self.model)) {
            Some((id, parent)) => self.translator.symbol(id, parent),
            None => self.translator.definition.formulas.number(1.0),
        }
    }

    fn add_rule(&mut self, id: &'a str, rule: Element<'a>) -> Result<(), Error> {
        let declaration = self.symbols.declaration(id, rule)?;
        let is_species = declaration.name() == "species";
        let mut factors = vec![self.translator.symbol(id, rule)];
        if is_species {
            factors.push(self.translator.divisor_of(declaration)?);
        }
        let value = self.translator.apply(Operator::Times, factors);
        let label = Label { id: id.to_owned(), ..label_of("rule for", rule) };
        let rule = Rule { label, value, is_species, is_in_molecules: is_species, may_be_group: true };
        self.translator.definition.rules.push(rule);
        Ok(())
    }

    /// The species by their names, with what pp2crn's own annotation says of them.
    fn builder(&self, limits: Limits) -> Result<(NetworkBuilder, Names), Error> {
        let (mut builder, mut names) = (NetworkBuilder::with_limits(limits), Names::default());
        let decider = annotation::find(self.model)?;
        let originals = annotation::original_names(decider)?;
        let wanted =
            self.symbols.species.keys().map(|id| originals.get(id).unwrap_or(id)).copied().collect_vec();
        let given = names.fresh_for_all(&wanted);
        builder.warnings.extend(Names::warn_of_changes(&wanted, &given));
        for (counted, name) in self.symbols.species.values().zip(given) {
            let role = counted.element.decoded("name")?.filter(|role| *role != name).unwrap_or_default();
            builder.add_species(Species { role: role.to_owned(), ..Species::named(name) });
        }
        if let Some(decider) = decider {
            annotation::apply(decider, self.symbols, self.translator.definition.source.name(), &mut builder)?;
        }
        Ok((builder, names))
    }

    fn warnings(&self) -> Vec<Warning> {
        let is_scaled = self.translator.definition.scale != Scale::Molecules;
        let of_units = units::doubt_moles(self.model, self.symbols).filter(|_| !is_scaled);
        let of_sizes = self.translator.without_size.iter();
        let of_sizes =
            of_sizes.map(|&compartment| refusal(compartment, "has no size").with_hint("it is taken to be 1"));
        let doubts = of_units.into_iter().chain(self.doubts.iter().cloned()).chain(of_sizes);
        doubts.take(MOST_MISTAKES).map(Error::into_warning).collect()
    }
}
