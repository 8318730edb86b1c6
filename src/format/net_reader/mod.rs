//! BioNetGen's expanded networks (`.net`).
//!
//! A line fires at k · A(A − 1)⋯, with the symmetry factors of its rule already in k.

mod expression;

use itertools::Itertools;
use nom::Offset;
use rustc_hash::{FxHashMap, FxHashSet};

use super::header::weighted;
use super::kinetics::Kinetics;
use crate::diagnostic::{Error, ErrorKind, Warning};
use crate::limits::Limits;
use crate::network::{Group, Names, Network, NetworkBuilder, Reaction, Side, Species, SpeciesId};
use crate::source::{Source, Span};
use expression::{Fault, Value, evaluate, name_length};

/// In the order in which they are read, since each may use those before it.
const BLOCKS: [&str; 5] = ["parameters", "functions", "species", "reactions", "groups"];
/// The species and reactions already say all that these do.
const IGNORED_BLOCKS: [&str; 6] =
    ["molecule types", "molecule_types", "compartments", "observables", "reaction rules", "reactions_text"];
const OTHER_LAWS: [&str; 5] = ["Sat", "MM", "Hill", "Arrhenius", "FunctionProduct"];

pub fn read(source: &Source, kinetics: Kinetics, limits: Limits) -> Result<Network, Error> {
    let mut reader = Reader {
        source,
        kinetics,
        network: NetworkBuilder::with_limits(limits),
        values: FxHashMap::default(),
        numbers: FxHashMap::default(),
        fixed: FxHashSet::default(),
        group_names: Names::default(),
        vanished: Vec::new(),
    };
    let [parameters, functions, species, reactions, groups] = reader.blocks()?;
    if species.is_empty() {
        let hint = "a .net file has the blocks `species` and `reactions`";
        return Err(source.error(Span::default(), "the network has no species").with_hint(hint));
    }
    limits.allow_reactions(reactions.len() as u64)?;
    groups.iter().for_each(|line| reader.forbid_in_rates(line));
    parameters.iter().chain(&functions).try_for_each(|line| reader.define(line))?;
    species.iter().try_for_each(|line| reader.species(line))?;
    reactions.iter().try_for_each(|line| reader.reaction(line))?;
    groups.iter().try_for_each(|line| reader.group(line))?;
    reader.network.warnings.extend(Kinetics::warn_of_vanished(&reader.vanished));
    reader.network.build()
}

struct Reader<'a> {
    source: &'a Source,
    kinetics: Kinetics,
    network: NetworkBuilder,
    /// A definition that cannot be read is a mistake only if something uses it.
    values: FxHashMap<&'a str, Value<'a>>,
    numbers: FxHashMap<u64, SpeciesId>,
    fixed: FxHashSet<SpeciesId>,
    group_names: Names,
    vanished: Vec<String>,
}

impl<'a> Reader<'a> {
    /// The lines of each block, without comments.
    fn blocks(&mut self) -> Result<[Vec<&'a str>; 5], Error> {
        let mut blocks = BLOCKS.map(|_| Vec::new());
        let mut open: Option<(&str, String)> = None;
        let lines = self.source.text().lines().map(|line| line.split('#').next().unwrap_or_default().trim());
        for line in lines.filter(|line| !line.is_empty()) {
            let (keyword, rest) = first_word(line);
            let name = || rest.split_whitespace().join(" ");
            match (&open, keyword) {
                (None, "begin") if BLOCKS.iter().chain(&IGNORED_BLOCKS).contains(&&*name()) => {
                    open = Some((line, name()))
                }
                (None, "begin") => return Err(self.mistake(line, "this block cannot be read")),
                (None, _) if line.starts_with("substanceUnits") => {}
                (None, _) => return Err(self.syntax(line, "expected `begin` and the name of a block")),
                (Some((_, block)), "end") if *block == name() => open = None,
                (Some((_, block)), "begin" | "end") => {
                    return Err(self.syntax(line, format!("expected `end {block}`")));
                }
                (Some((_, block)), _) => {
                    if let Some(position) = BLOCKS.iter().position(|known| known == block) {
                        blocks[position].push(line);
                    }
                }
            }
        }
        match open {
            Some((line, _)) => {
                Err(self.syntax(line, "this block has no end").with_hint("the file may be cut short"))
            }
            None => Ok(blocks),
        }
    }

    fn forbid_in_rates(&mut self, group: &'a str) {
        let name = first_word(without_number(group)).0;
        let title = format!("a rate that depends on the group `{name}` is not mass action");
        self.values.insert(name, Err(Fault { at: name, title }));
    }

    /// `1 name value`, `name = value` or `1 name() value`.
    fn define(&mut self, line: &'a str) -> Result<(), Error> {
        let text = without_number(line);
        let (name, rest) = text.split_at(name_length(text));
        if name.is_empty() {
            return Err(self.syntax(text, "expected a name and a value"));
        }
        let value = match rest.strip_prefix("()").unwrap_or(rest) {
            _ if rest.starts_with('(') && !rest.starts_with("()") => {
                Err(Fault { at: name, title: format!("the function `{name}` has arguments") })
            }
            body => self.evaluate(body.trim_start().strip_prefix('=').unwrap_or(body)),
        };
        // A group may share its name with a parameter.
        match self.values.insert(name, value) {
            Some(Ok(_)) => Err(self.mistake(name, format!("`{name}` is defined twice"))),
            _ => Ok(()),
        }
    }

    /// `1 pattern amount`. A `$` marks a species whose count is fixed.
    fn species(&mut self, line: &'a str) -> Result<(), Error> {
        let (written_number, rest) = first_word(line);
        let (pattern, amount) = first_word(rest);
        let number = self.number(written_number, "the number of the species")?;
        let name = format!("S{number}");
        let value = self.value(amount)?;
        let count = self.kinetics.count(&name, value);
        let initial = count.map_err(|error| error.at(self.source, self.span(amount)))?;
        self.vanished.extend((value > 0.0 && initial == 0).then(|| name.clone()));
        self.group_names.fresh(&name);
        let species =
            self.network.add_species(Species { initial, role: pattern.to_owned(), ..Species::named(name) });
        self.fixed.extend(pattern.contains('$').then_some(species));
        match self.numbers.insert(number, species) {
            None if number > 0 => Ok(()),
            _ => Err(self.mistake(written_number, "each species needs a number of its own, from 1")),
        }
    }

    /// `1 reactants products rate`.
    fn reaction(&mut self, line: &'a str) -> Result<(), Error> {
        let (number, rest) = first_word(line);
        self.number(number, "the number of the reaction")?;
        let (reactants, rest) = first_word(rest);
        let (products, law) = first_word(rest);
        let (reactants, mut products) = (self.side(reactants)?, self.side(products)?);
        let kind = &law[..name_length(law)];
        if OTHER_LAWS.contains(&kind) && !self.values.contains_key(kind) {
            return Err(self.mistake(kind, format!("the rate law `{kind}` is not mass action")));
        }
        let constant = self.value(law)?;
        if constant < 0.0 {
            return Err(self.mistake(law, "this rate is negative"));
        }
        let rate = self
            .kinetics
            .rate(constant, &reactants)
            .map_err(|error| error.at(self.source, self.span(law)))?;
        products.retain(|(species, _)| !self.fixed.contains(species));
        products.extend(reactants.iter().copied().filter(|(species, _)| self.fixed.contains(species)));
        self.network.reactions.push(Reaction { reactants, products, rate });
        Ok(())
    }

    fn side(&self, text: &'a str) -> Result<Side, Error> {
        if text == "0" {
            return Ok(Side::new());
        }
        let molecules: Vec<SpeciesId> =
            text.split(',').map(|number| self.species_numbered(number)).try_collect()?;
        let counted = molecules.into_iter().sorted().dedup_with_count();
        Ok(counted.map(|(count, species)| (species, count as u32)).collect())
    }

    /// `1 name 3,2*4`. A group may be empty.
    fn group(&mut self, line: &'a str) -> Result<(), Error> {
        let (name, terms) = first_word(without_number(line));
        let member = |term: &'a str| {
            let (weight, number) = weighted(term)
                .ok_or_else(|| self.mistake(term, "the weight is not a whole number below 2^32"))?;
            Ok::<_, Error>((self.species_numbered(number)?, weight))
        };
        let members: Vec<_> =
            terms.split(',').map(str::trim).filter(|_| !terms.is_empty()).map(member).try_collect()?;
        if self.network.find(name).is_some_and(|species| members == [(species, 1)]) {
            return Ok(());
        }
        let own_name = self.group_names.fresh_for(name);
        if own_name != name {
            let title = format!("the group `{name}` is called `{own_name}` here");
            self.network.warnings.push(Warning::new(title, "its name is taken, or is not a plain one"));
        }
        let group = Group::new(own_name, members).map_err(|error| self.mistake(terms, error.message()))?;
        self.network.groups.push(group);
        Ok(())
    }

    fn species_numbered(&self, text: &'a str) -> Result<SpeciesId, Error> {
        let number = self.number(text, "the number of a species")?;
        self.numbers
            .get(&number)
            .copied()
            .ok_or_else(|| self.mistake(text, format!("there is no species {number}")))
    }

    fn number(&self, text: &'a str, what: &str) -> Result<u64, Error> {
        text.parse().map_err(|_| self.syntax(text, format!("expected {what}")))
    }

    fn value(&self, text: &'a str) -> Result<f64, Error> {
        self.evaluate(text).map_err(|Fault { at, title }| self.mistake(at, title))
    }

    fn evaluate(&self, text: &'a str) -> Value<'a> {
        let value_of = |name: &'a str| match self.values.get(name) {
            Some(value) => value.clone(),
            None => Err(Fault {
                at: name,
                title: format!("`{name}` is not a constant that is defined before this"),
            }),
        };
        evaluate(text, &value_of)
    }

    fn span(&self, text: &str) -> Span {
        let start = self.source.text().offset(text);
        Span::new(start, start + text.len())
    }

    fn mistake(&self, text: &str, title: impl Into<String>) -> Error {
        self.source.error(self.span(text), title)
    }

    fn syntax(&self, text: &str, title: impl Into<String>) -> Error {
        self.mistake(text, title).with_kind(ErrorKind::Syntax)
    }
}

/// Takes text without space around it. Both parts lie within it, even if they are empty.
fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
    (word, &rest[rest.len() - rest.trim_start().len()..])
}

fn without_number(line: &str) -> &str {
    match first_word(line) {
        (number, rest) if number.bytes().all(|byte| byte.is_ascii_digit()) => rest,
        _ => line,
    }
}
