//! The `.crn` reader.

mod directives;
mod syntax;

use index_vec::IndexVec;
use nom::Offset;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Error, ErrorKind, MOST_MISTAKES};
use crate::limits::Limits;
use crate::network::{LARGEST_COUNT, Network, Reaction, Side, Species, SpeciesId};
use crate::source::{Source, Span};
use syntax::{Expected, Statement, Term};

pub fn read(source: &Source, limits: Limits) -> Result<Network, Error> {
    let mut reader = Reader {
        source,
        species: IndexVec::new(),
        ids: FxHashMap::default(),
        amounts: FxHashMap::default(),
        constants: FxHashSet::default(),
        reactions: Vec::new(),
    };
    let directives = directives::collect(&reader)?;
    let mut mistakes = Vec::new();
    for line in source.text().lines() {
        mistakes.extend(reader.line(line.split('#').next().unwrap_or_default()).err());
        limits.allow_reactions(reader.reactions.len() as u64)?;
        if mistakes.len() == MOST_MISTAKES {
            break;
        }
    }
    Error::all(mistakes)?;
    if reader.species.is_empty() {
        return Err(source
            .error(Span::default(), "the network has no species")
            .with_hint("write a reaction, as in `A + B -> C [k = 1]`"));
    }
    reader.hold_constants();
    directives::apply(reader, &directives)
}

struct Reader<'a> {
    source: &'a Source,
    species: IndexVec<SpeciesId, Species>,
    ids: FxHashMap<&'a str, SpeciesId>,
    /// Where each initial count was given.
    amounts: FxHashMap<SpeciesId, &'a str>,
    constants: FxHashSet<SpeciesId>,
    reactions: Vec<Reaction>,
}

impl<'a> Reader<'a> {
    fn span(&self, text: &str) -> Span {
        let start = self.source.text().offset(text);
        Span::new(start, start + text.len())
    }

    fn mistake(&self, text: &str, title: impl Into<String>, hint: impl Into<String>) -> Error {
        self.source.error(self.span(text), title).with_hint(hint)
    }

    fn id(&mut self, name: &'a str) -> SpeciesId {
        *self
            .ids
            .entry(name)
            .or_insert_with(|| self.species.push(Species { name: name.to_owned(), ..Species::default() }))
    }

    fn line(&mut self, line: &'a str) -> Result<(), Error> {
        for statement in syntax::line(line).map_err(|expected| self.syntax_error(line, expected))? {
            match statement {
                Statement::Amount { species, is_constant, value } => {
                    let (id, count) = (self.id(species), self.count(value)?);
                    if let Some(first) =
                        self.amounts.insert(id, value).filter(|_| self.species[id].initial != count)
                    {
                        let hint = format!(
                            "line {} gives {first}; keep one",
                            self.source.line_of(self.span(first).start)
                        );
                        return Err(self.mistake(
                            value,
                            format!("a second initial count for `{species}`"),
                            hint,
                        ));
                    }
                    self.species[id].initial = count;
                    self.constants.extend(is_constant.then_some(id));
                }
                Statement::Reaction { reactants, products, rates: (forward, backward) } => {
                    let (reactants, products) = (self.side(&reactants)?, self.side(&products)?);
                    let reverse = backward.map(|rate| (products.clone(), reactants.clone(), rate));
                    for (reactants, products, rate) in
                        [(reactants, products, forward)].into_iter().chain(reverse)
                    {
                        let rate = rate.map_or(Ok(1.0), |rate| self.rate(rate))?;
                        self.reactions.push(Reaction { reactants, products, rate });
                    }
                }
            }
        }
        Ok(())
    }

    fn syntax_error(&self, line: &str, Expected { rest, what }: Expected) -> Error {
        let found = &rest[..rest.chars().next().map_or(0, char::len_utf8)];
        let is_digit = |c: char| c.is_ascii_digit();
        let has_decimal_comma = line
            .match_indices(',')
            .any(|(at, _)| line[..at].ends_with(is_digit) && line[at + 1..].starts_with(is_digit));
        let hint = match found {
            _ if has_decimal_comma => {
                "write numbers with a decimal point and no separators: `0.5`, not `0,5`"
            }
            "*" => "write a stoichiometry as `2 A`",
            "∅" | "Ø" => "leave an empty side blank",
            _ if line.contains("0 ->") || line.contains("-> 0") => "leave an empty side blank",
            _ if line.contains("<->") => "write a reversible reaction with `<=>`",
            _ if found.starts_with(char::is_alphabetic) && !found.is_ascii() => {
                "a name has only A-Z, a-z, 0-9 and _"
            }
            _ => "a line looks like `A + 2 B -> C [k = 0.5]`, `A <=> B [kf = 1, kr = 2]` or `A @initial 5`",
        };
        let shown = if found.is_empty() { "the end of the line".to_owned() } else { format!("`{found}`") };
        self.mistake(found, format!("expected {what}, found {shown}"), hint).with_kind(ErrorKind::Syntax)
    }

    fn side(&mut self, terms: &[Term<'a>]) -> Result<Side, Error> {
        let mut counts = indexmap::IndexMap::<SpeciesId, u32, rustc_hash::FxBuildHasher>::default();
        for &(written, name) in terms {
            let count = counts.entry(self.id(name)).or_default();
            let added = written.map_or(Some(1), |digits| digits.parse().ok());
            *count = added.and_then(|added| count.checked_add(added)).ok_or_else(|| {
                self.mistake(
                    written.unwrap_or(name),
                    "this stoichiometry overflows",
                    format!("the largest is {}", u32::MAX),
                )
            })?;
        }
        Ok(counts.into_iter().filter(|&(_, count)| count > 0).collect())
    }

    fn rate(&self, text: &str) -> Result<f64, Error> {
        let is_zero =
            text.split(['e', 'E']).next().is_some_and(|digits| digits.chars().all(|c| c == '0' || c == '.'));
        let rate = text.parse().ok().filter(|rate: &f64| rate.is_normal() || is_zero);
        rate.ok_or_else(|| {
            self.mistake(text, "this rate is out of range", "a rate is 0, or between 1e-307 and 1e308")
        })
    }

    /// Reads a decimal exactly, since a floating-point detour could round it to a whole number.
    fn count(&self, text: &str) -> Result<u64, Error> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = format!("{whole}{fraction}");
        let significant = digits.trim_end_matches('0');
        if significant.is_empty() {
            return Ok(0);
        }
        let exponent: i64 =
            exponent.parse().unwrap_or(if exponent.starts_with('-') { i64::MIN } else { i64::MAX });
        let zeros = exponent.saturating_add(whole.len() as i64 - significant.len() as i64);
        if zeros < 0 {
            let hint = "initial values are molecule counts; multiply a concentration by the volume and Avogadro's number";
            return Err(self.mistake(text, format!("the initial value {text} is not a whole number"), hint));
        }
        let scale = u32::try_from(zeros).ok().and_then(|zeros| 10_u64.checked_pow(zeros));
        let count =
            scale.zip(significant.parse::<u64>().ok()).and_then(|(scale, digits)| digits.checked_mul(scale));
        count
            .filter(|&count| count <= LARGEST_COUNT)
            .ok_or_else(|| self.mistake(text, "this count overflows", "the largest is 2^63 - 1"))
    }

    /// A constant species leaves every reaction as it entered it.
    fn hold_constants(&mut self) {
        for Reaction { reactants, products, .. } in &mut self.reactions {
            products.retain(|(species, _)| !self.constants.contains(species));
            products
                .extend(reactants.iter().copied().filter(|(species, _)| self.constants.contains(species)));
        }
    }
}
