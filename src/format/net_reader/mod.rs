//! BioNetGen's expanded networks (`.net`).
//!
//! A line fires at k · A(A − 1)⋯, with the symmetry factors of its rule already in k.

mod blocks;
mod expression;
mod functions;
mod laws;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::header::weighted;
use crate::kinetic::formula::{FormulaId, Operator};
use crate::kinetic::{Amount, Definition, Draft, Label, Law, Reaction, Rule, Scale};
use crate::network::{Group, Names, NetworkBuilder, Species, SpeciesId};
use crate::support::{Error, Limits, MOST_MISTAKES, Source, Span, Warning};
pub use blocks::is_ignored_command;
use blocks::{blocks, first_word, numbered, syntax};
use expression::{name_length, parse};
use laws::NamedLaw;

/// Laws that BioNetGen works out when it expands the rules.
const LAWS_OF_RULES: [&str; 2] = ["Arrhenius", "FunctionProduct"];

/// A species for each molecule, in the order in which they are written.
type Molecules = SmallVec<[SpeciesId; 4]>;

pub fn read(source: &Source, scale: Scale, limits: Limits) -> Result<Draft, Error> {
    let [parameters, functions, species, reactions, groups] = blocks(source)?;
    if species.is_empty() {
        let hint = "a .net file has the blocks `species` and `reactions`";
        return Err(source.error(Span::default(), "the network has no species").with_hint(hint));
    }
    limits.allow_reactions(reactions.len() as u64)?;
    let mut definition = Definition::new(source, scale);
    let mut reader = Reader {
        source,
        one: definition.formulas.number(1.0),
        definition,
        constant_rates: FxHashMap::default(),
        builder: NetworkBuilder::with_limits(limits),
        names: Names::default(),
        meanings: FxHashMap::default(),
        group_sums: FxHashMap::default(),
        numbers: FxHashMap::default(),
    };
    reader.definition.reactions.reserve(reactions.len());
    parameters.iter().try_for_each(|line| reader.parameter(line))?;
    let own_names = own_names(&functions, &groups);
    let amounts: Vec<_> = species.iter().map(|line| reader.species(line, &own_names)).try_collect()?;
    groups.iter().try_for_each(|line| reader.group(line))?;
    functions.iter().try_for_each(|line| reader.function(line))?;
    amounts.into_iter().try_for_each(|(species, amount)| reader.amount(species, amount))?;
    reactions.iter().try_for_each(|line| reader.reaction(line))?;
    Ok(Draft { definition: reader.definition, builder: reader.builder, names: reader.names })
}

/// The names of the functions and the observables, but for an observable `S1` that is just species 1.
fn own_names<'a>(functions: &[&'a str], groups: &[&'a str]) -> FxHashSet<&'a str> {
    let mut names = FxHashSet::default();
    for line in functions {
        let (_, text) = numbered(line);
        names.insert(&text[..name_length(text)]);
    }
    for line in groups {
        let (name, terms) = first_word(numbered(line).1);
        if name.strip_prefix('S') != Some(terms) {
            names.insert(name);
        }
    }
    names
}

struct Reader<'a> {
    source: &'a Source,
    definition: Definition,
    builder: NetworkBuilder,
    names: Names,
    /// Of the parameters and functions. One that cannot be read is a mistake only if something uses it.
    meanings: FxHashMap<&'a str, FormulaId>,
    /// A parameter or a function hides a group of the same name.
    group_sums: FxHashMap<&'a str, FormulaId>,
    numbers: FxHashMap<u64, SpeciesId>,
    /// Thousands of reactions share a few rates, and one stoichiometry.
    constant_rates: FxHashMap<&'a str, FormulaId>,
    one: FormulaId,
}

impl<'a> Reader<'a> {
    fn parameter(&mut self, line: &'a str) -> Result<(), Error> {
        let (name, value) = self.definition_in(line)?;
        let variable = self.definition.add_variable(self.label("parameter", name, name), value);
        self.meanings.insert(name, variable);
        Ok(())
    }

    fn function(&mut self, line: &'a str) -> Result<(), Error> {
        let (name, value) = self.definition_in(line)?;
        let label = self.label("function", name, name);
        let rule = Rule { label, value, is_species: false, is_in_molecules: false, may_be_group: false };
        self.definition.rules.push(rule);
        self.meanings.insert(name, value);
        Ok(())
    }

    /// `1 name value`, `name = value` or `1 name() value`.
    fn definition_in(&mut self, line: &'a str) -> Result<(&'a str, FormulaId), Error> {
        let (_, text) = numbered(line);
        let (name, rest) = text.split_at(name_length(text));
        if name.is_empty() {
            return Err(syntax(self.source, text, "expected a name and a value"));
        }
        let earlier = self.meanings.get(name);
        if earlier.is_some_and(|&earlier| self.definition.formulas.require_known(earlier).is_ok()) {
            return Err(self.source.error_in(name, format!("`{name}` is defined twice")));
        }
        let value = match rest.strip_prefix("()").unwrap_or(rest) {
            _ if rest.starts_with('(') && !rest.starts_with("()") => {
                Err(self.source.error_in(name, format!("the function `{name}` has arguments")))
            }
            body => self.formula(body.trim_start().strip_prefix('=').unwrap_or(body)),
        };
        Ok((name, value.unwrap_or_else(|why| self.definition.formulas.unknown(why))))
    }

    /// `1 pattern amount`, or the same without its number. Returns the amount's text.
    fn species(&mut self, line: &'a str, own_names: &FxHashSet<&str>) -> Result<(SpeciesId, &'a str), Error> {
        let (written_number, rest) = numbered(line);
        let (pattern, amount) = first_word(rest);
        let number = match written_number {
            Some(text) => self.number(text, "the number of the species")?,
            None => self.numbers.len() as u64 + 1,
        };
        let name = self.name_of_species(number, own_names);
        let species = self.builder.add_species(Species { role: pattern.to_owned(), ..Species::named(name) });
        if self.numbers.insert(number, species).is_some() || number == 0 {
            let place = written_number.unwrap_or(pattern);
            return Err(self.source.error_in(place, "each species needs a number of its own, from 1"));
        }
        Ok((species, amount))
    }

    /// The name that pp2crn makes up gives way to one of the model's own.
    fn name_of_species(&mut self, number: u64, own_names: &FxHashSet<&str>) -> String {
        let usual = format!("S{number}");
        let mut name = usual.clone();
        while own_names.contains(name.as_str()) {
            name.insert_str(0, "s_");
        }
        if name != usual && self.builder.warnings.len() < MOST_MISTAKES {
            let hint = format!("the model has its own `{usual}`");
            self.builder
                .warnings
                .push(Warning::new(format!("species {number} is called `{name}` here"), hint));
        }
        self.names.fresh(&name)
    }

    fn amount(&mut self, species: SpeciesId, text: &'a str) -> Result<(), Error> {
        let start = self.formula(text)?;
        let Species { name, role: pattern, .. } = &self.builder.species[species];
        let amount = Amount {
            label: self.label("species", name, text),
            start,
            written_count: None,
            is_boundary: pattern.contains('$'),
            conversion: self.one,
        };
        self.definition.species.push(amount);
        Ok(())
    }

    /// `1 reactants products rate`.
    fn reaction(&mut self, line: &'a str) -> Result<(), Error> {
        let (number, rest) = first_word(line);
        self.number(number, "the number of the reaction")?;
        let (reactants, rest) = first_word(rest);
        let (products, law_text) = first_word(rest);
        let (reactants, products) = (self.molecules(reactants)?, self.molecules(products)?);
        let law = self.law(law_text, &reactants)?;
        let sides = [reactants, products].map(|mut side| {
            side.sort_unstable();
            let counted = side.into_iter().dedup_with_count();
            counted.map(|(count, species)| (species, self.stoichiometry(count))).collect()
        });
        let label = self.label("reaction", number, law_text);
        self.definition.reactions.push(Reaction { label, sides, law, is_reversible: false });
        Ok(())
    }

    fn stoichiometry(&mut self, count: usize) -> FormulaId {
        if count == 1 { self.one } else { self.definition.formulas.number(count as f64) }
    }

    /// A rate, or a named law with its constants, as in `0.5*Sat k K`.
    fn law(&mut self, text: &'a str, reactants: &[SpeciesId]) -> Result<Law, Error> {
        if let Some(&rate) = self.constant_rates.get(text) {
            return Ok(Law::Elementary(rate));
        }
        let (head, constants) = first_word(text);
        let (factor, last) =
            head.rsplit_once('*').map_or((None, head), |(factor, last)| (Some(factor), last));
        let name = &last[..name_length(last)];
        if LAWS_OF_RULES.contains(&name) && !self.meanings.contains_key(name) {
            let title = format!("the rate law `{name}` is for rules, and not for a network");
            return Err(self.source.error_in(name, title));
        }
        let named = NamedLaw::called(name).filter(|_| !self.meanings.contains_key(name));
        let is_named = named.is_some();
        let constants: SmallVec<[FormulaId; 3]> = match is_named {
            true => constants.split_whitespace().map(|constant| self.formula(constant)).try_collect()?,
            false => [self.formula(text)?].into_iter().collect(),
        };
        let factor = factor.filter(|_| is_named).map(|factor| self.formula(factor)).transpose()?;
        let Definition { formulas, scale, .. } = &mut self.definition;
        if !is_named && !formulas.reads(constants[0]).amounts && !formulas.reads(constants[0]).time {
            self.constant_rates.insert(text, constants[0]);
            return Ok(Law::Elementary(constants[0]));
        }
        let law = laws::law(formulas, named, &constants, reactants, *scale)
            .map_err(|needs| self.source.error_in(text, format!("the rate law `{name}` takes {needs}")))?;
        Ok(Law::Whole(formulas.apply(Operator::Times, factor.into_iter().chain([law]))))
    }

    fn molecules(&self, text: &'a str) -> Result<Molecules, Error> {
        let mut molecules = Molecules::new();
        for number in text.split([',']).filter(|_| text != "0") {
            molecules.push(self.species_numbered(number)?);
        }
        Ok(molecules)
    }

    /// `1 name 3,2*4`. A group may be empty.
    fn group(&mut self, line: &'a str) -> Result<(), Error> {
        let (name, terms) = first_word(numbered(line).1);
        let member = |term: &'a str| {
            let (weight, number) = weighted(term)
                .ok_or_else(|| self.source.error_in(term, "the weight is not a whole number below 2^32"))?;
            Ok::<_, Error>((self.species_numbered(number)?, weight))
        };
        let members: Vec<_> =
            terms.split(',').map(str::trim).filter(|_| !terms.is_empty()).map(member).try_collect()?;
        let terms_of_sum = members.iter().map(|&(species, weight)| (species.raw(), weight));
        self.group_sums.insert(name, self.definition.formulas.weighted_sum(terms_of_sum));
        if self.builder.find(name).is_some_and(|species| members == [(species, 1)]) {
            return Ok(());
        }
        let own_name = self.names.fresh_for(name);
        if own_name != name {
            let title = format!("the group `{name}` is called `{own_name}` here");
            self.builder.warnings.push(Warning::new(title, "its name is taken, or is not a plain one"));
        }
        let group =
            Group::new(own_name, members).map_err(|error| self.source.error_in(terms, error.message()))?;
        self.builder.groups.push(group);
        Ok(())
    }

    fn species_numbered(&self, text: &'a str) -> Result<SpeciesId, Error> {
        let number = self.number(text, "the number of a species")?;
        let species = self.numbers.get(&number).copied();
        species.ok_or_else(|| self.source.error_in(text, format!("there is no species {number}")))
    }

    fn number(&self, text: &'a str, what: &str) -> Result<u64, Error> {
        text.parse().map_err(|_| syntax(self.source, text, format!("expected {what}")))
    }

    fn formula(&mut self, text: &'a str) -> Result<FormulaId, Error> {
        let defined = |name: &str| self.meanings.get(name).or_else(|| self.group_sums.get(name)).copied();
        parse(self.source, text, &mut self.definition.formulas, &defined)
    }

    fn label(&self, kind: &'static str, id: &str, place: &str) -> Label {
        Label { kind, id: id.to_owned(), span: self.source.span_of(place) }
    }
}
