//! The `.crn` reader.

mod directives;
mod doubts;
mod syntax;

use rustc_hash::{FxHashMap, FxHashSet};

use super::kind::refuse_other_tool;
use crate::network::{LARGEST_COUNT, Network, NetworkBuilder, Reaction, Side, SpeciesId};
use crate::support::{Error, ErrorKind, Limits, MOST_MISTAKES, Source, Span};
use doubts::Doubts;
use syntax::{Expected, Rates, Statement, Term};

pub fn read(source: &Source, limits: Limits) -> Result<Network, Error> {
    let mut reader = Reader {
        source,
        network: NetworkBuilder::with_limits(limits),
        amounts: FxHashMap::default(),
        constants: FxHashSet::default(),
        doubts: Doubts::new(source),
    };
    let directives = reader.collect_directives()?;
    let mut mistakes = Vec::new();
    for (number, line) in (1..).zip(source.text().lines()) {
        let code = syntax::code_of(line);
        if let Err(mistake) = reader.line(code) {
            if let Some(refusal) = refuse_other_tool(code) {
                return Err(refusal.at(source, source.span_of(code.trim())));
            }
            mistakes.push(mistake);
        }
        reader.network.reaction_lines.resize(reader.network.reactions.len(), number);
        limits.allow_reactions(reader.network.reactions.len() as u64)?;
        if mistakes.len() == MOST_MISTAKES {
            break;
        }
    }
    Error::all(mistakes)?;
    if reader.network.species.is_empty() {
        return Err(source
            .error(Span::default(), "the network has no species")
            .with_hint("write a reaction, as in `A + B -> C [k = 1]`"));
    }
    reader.hold_constants();
    reader.apply_directives(&directives)?;
    reader.doubts.refuse_unconfirmed()?;
    reader.network.make_names_plain()?;
    reader.network.build()
}

struct Reader<'a> {
    source: &'a Source,
    network: NetworkBuilder,
    /// Where each initial count was given.
    amounts: FxHashMap<SpeciesId, &'a str>,
    constants: FxHashSet<SpeciesId>,
    doubts: Doubts<'a>,
}

impl<'a> Reader<'a> {
    fn mistake(&self, text: &str, title: impl Into<String>, hint: impl Into<String>) -> Error {
        self.source.error_in(text, title).with_hint(hint.into())
    }

    fn line(&mut self, line: &'a str) -> Result<(), Error> {
        self.source.require_decoded(line)?;
        for statement in syntax::line(line).map_err(|expected| self.syntax_error(line, expected))? {
            match statement {
                Statement::Amount { species, is_constant, value } => {
                    self.amount(species, is_constant, value)?
                }
                Statement::Reaction { reactants, products, rates } => {
                    self.doubts.look_at(&reactants, &products)?;
                    self.reaction(&reactants.terms, &products.terms, rates)?
                }
            }
        }
        Ok(())
    }

    fn amount(&mut self, name: &'a str, is_constant: bool, value: &'a str) -> Result<(), Error> {
        self.doubts.confirm(name);
        let species = self.network.mention(name);
        let count = self.count(value)?;
        if let Some(first) = self.amounts.insert(species, value)
            && self.network.species[species].initial != count
        {
            let line = self.source.line_of(self.source.span_of(first).start);
            let hint = format!("line {line} gives {first}; keep one");
            return Err(self.mistake(value, format!("a second initial count for `{name}`"), hint));
        }
        self.network.species[species].initial = count;
        self.constants.extend(is_constant.then_some(species));
        Ok(())
    }

    fn reaction(&mut self, reactants: &[Term<'a>], products: &[Term<'a>], rates: Rates) -> Result<(), Error> {
        let (reactants, products) = (self.side(reactants)?, self.side(products)?);
        let rate = self.rate(rates.forward)?;
        let mirrored = rates.is_reversible.then(|| (products.clone(), reactants.clone()));
        self.network.reactions.push(Reaction { reactants, products, rate });
        if let Some((reactants, products)) = mirrored {
            let rate = self.rate(rates.backward)?;
            self.network.reactions.push(Reaction { reactants, products, rate });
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
            _ if line.contains("-->") => "write `->`, with the rate last: `A + B -> C [k = 0.5]`",
            _ if line.contains("<->") => "write a reversible reaction with `<=>`",
            _ => "a line looks like `A + 2 B -> C [k = 0.5]`, `A <=> B [kf = 1, kr = 2]` or `A @initial 5`",
        };
        let shown = if found.is_empty() { "the end of the line".to_owned() } else { format!("`{found}`") };
        self.mistake(found, format!("expected {what}, found {shown}"), hint).with_kind(ErrorKind::Syntax)
    }

    fn side(&mut self, terms: &[Term<'a>]) -> Result<Side, Error> {
        let mut counts = indexmap::IndexMap::<SpeciesId, u32, rustc_hash::FxBuildHasher>::default();
        for &(written, name) in terms {
            let count = counts.entry(self.network.mention(name)).or_default();
            let added = written.map_or(Some(1), |digits| digits.parse().ok());
            let Some(sum) = added.and_then(|added| count.checked_add(added)) else {
                let hint = format!("the largest is {}", u32::MAX);
                return Err(self.mistake(written.unwrap_or(name), "this stoichiometry overflows", hint));
            };
            *count = sum;
        }
        Ok(counts.into_iter().filter(|&(_, count)| count > 0).collect())
    }

    fn rate(&self, written: Option<&str>) -> Result<f64, Error> {
        let Some(text) = written else { return Ok(1.0) };
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        let mantissa = above.trim().split(['e', 'E']).next().unwrap_or_default();
        let is_zero = mantissa.chars().all(|c| c == '0' || c == '.');
        let [above, below] = [above, below].map(|number| number.trim().parse().unwrap_or(f64::NAN));
        let rate = Some(above / below).filter(|rate: &f64| rate.is_normal() || (is_zero && *rate == 0.0));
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
        for Reaction { reactants, products, .. } in &mut self.network.reactions {
            products.retain(|(species, _)| !self.constants.contains(species));
            products
                .extend(reactants.iter().copied().filter(|(species, _)| self.constants.contains(species)));
        }
    }
}
