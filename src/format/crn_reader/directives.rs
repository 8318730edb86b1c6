//! The `#! key: value` lines of a `.crn` file.

use itertools::{Either, Itertools};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Reader;
use super::syntax::{code_of, is_name};
use crate::format::crn_writer::VERSION;
use crate::format::header::{implied_total, weighted};
use crate::language::claim::{Claim, ClaimKind};
use crate::network::{Group, InputPort, LARGEST_COUNT, RegisterView, SpeciesId, Total};
use crate::support::{Error, MOST_MISTAKES, nearest};

const KEYS: [&str; 17] = [
    "format",
    "target",
    "input",
    "offset",
    "true",
    "false",
    "output",
    "group",
    "total",
    "decides",
    "assumes",
    "ensures",
    "always",
    "register",
    "displaced",
    "flipped",
    "midway",
];
const SINGLE_KEYS: [&str; 6] = ["target", "offset", "decides", "assumes", "ensures", "always"];

#[derive(Clone, Copy)]
pub struct Directive<'a> {
    key: &'a str,
    value: &'a str,
    has_colon: bool,
}

impl<'a> Directive<'a> {
    /// Takes what follows `#!`. The colon may be left out.
    fn parse(line: &'a str) -> Option<Self> {
        let text = code_of(line).trim();
        let key_length =
            text.find(|c: char| !(c.is_alphanumeric() || "-_".contains(c))).unwrap_or(text.len());
        let (key, rest) = text.split_at(key_length);
        let rest = rest.trim_start();
        let value = rest.strip_prefix([':', '=']).unwrap_or(rest).trim_start();
        (!key.is_empty()).then_some(Self { key, value, has_colon: rest.starts_with(':') })
    }

    fn words(self) -> impl Iterator<Item = &'a str> {
        words_in(self.value)
    }
}

fn words_in(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty())
}

impl<'a> Reader<'a> {
    /// Runs before anything else is read, because a newer version may have other syntax.
    pub(super) fn collect_directives(&mut self) -> Result<Vec<Directive<'a>>, Error> {
        let mut directives = Vec::new();
        for line in self.source.text().lines() {
            let Some((code, comment)) = line.split_once('#') else { continue };
            let Some(directive) = comment.trim_start().strip_prefix('!').and_then(Directive::parse) else {
                continue;
            };
            if code.trim().is_empty() && comment.starts_with('!') {
                directives.push(directive);
            } else if KEYS.contains(&directive.key) && !code.contains("//") {
                let hint = "start a line of its own with `#!`, or take the `!` out of a comment";
                if directive.has_colon {
                    return Err(self.mistake(directive.key, "this would be read as a comment", hint));
                }
                self.warn(directive.key, "this is read as a comment", hint);
            }
        }
        let is_newer =
            |directive: &&Directive| directive.key == "format" && directive.value.parse() != Ok(VERSION);
        if let Some(&Directive { value, .. }) = directives.iter().find(is_newer) {
            let title =
                format!("this file has .crn format version {value}, and this pp2crn reads version {VERSION}");
            return Err(Error::newer(title).at(self.source, self.source.span_of(value)));
        }
        Ok(directives)
    }

    pub(super) fn apply_directives(&mut self, directives: &[Directive<'a>]) -> Result<(), Error> {
        let mut seen = FxHashSet::default();
        for &directive in directives {
            let key = directive.key;
            if !seen.insert(key) && SINGLE_KEYS.contains(&key) {
                return Err(self.mistake(key, format!("a second `{key}` line"), "keep one"));
            }
            self.apply(directive)?;
        }
        let with_key = |key| directives.iter().copied().filter(move |directive| directive.key == key);
        if let Some(position) = self.network.faulty_input() {
            let word = with_key("input").flat_map(Directive::words).nth(position).expect("it was read there");
            let hint = "give one species, or several as in `#! input: a=A b=B`";
            return Err(self.mistake(word, "each input needs a name and a species of its own", hint));
        }
        self.displace(with_key("displaced").chain(with_key("flipped")))?;
        if self.network.total.is_none() {
            self.network.total = implied_total(&self.network);
        }
        Ok(())
    }

    fn apply(&mut self, directive: Directive<'a>) -> Result<(), Error> {
        let Directive { key, value, .. } = directive;
        if KEYS.contains(&key) {
            self.source.require_decoded(value)?;
        }
        if let Some(kind) = ClaimKind::ALL.into_iter().find(|kind| kind.keyword() == key) {
            *self.network.claims.slot(kind) = Some(self.claim_in(value)?);
            return Ok(());
        }
        match key {
            "format" | "displaced" | "flipped" => {}
            "target" => {
                let locate = |error: Error| error.at(self.source, self.source.span_of(value));
                self.network.target = Some(value.parse().map_err(locate)?);
            }
            "offset" => {
                let count = value.parse().ok().filter(|&count| count <= LARGEST_COUNT);
                self.network.offset = count.ok_or_else(|| {
                    self.mistake(value, "the offset is not a count", "write `#! offset: 0`")
                })?;
            }
            "midway" => {
                let species: Vec<SpeciesId> =
                    directive.words().map(|name| self.mention(name)).try_collect()?;
                self.network.midway.extend(species);
            }
            "output" => self.add_outputs(directive),
            "input" => directive.words().try_for_each(|word| self.add_input(word))?,
            "true" | "false" => directive.words().try_for_each(|name| self.add_voter(name, key == "true"))?,
            "total" => self.add_to_total(directive)?,
            "group" => self.add_group(value)?,
            "register" => self.add_register(value)?,
            _ => self.unknown_key(directive)?,
        }
        Ok(())
    }

    fn claim_in(&self, value: &str) -> Result<Claim, Error> {
        let condition = value.strip_suffix(';').unwrap_or(value);
        Claim::parse_at(self.source, self.source.span_of(condition), self.network.limits)
    }

    fn add_input(&mut self, word: &'a str) -> Result<(), Error> {
        let (name, species) = match word.split_once('=') {
            Some((name, species)) => (Some(name.to_owned()), species),
            None => (None, word),
        };
        let species = self.mention(species)?;
        self.network.inputs.push(InputPort { name, species });
        Ok(())
    }

    /// Another tool may have a line of this name, so one that lists no species is no mistake.
    fn add_outputs(&mut self, directive: Directive<'a>) {
        if let Some(name) = directive.words().find(|name| self.network.find(name).is_none()) {
            return self.warn(name, format!("`{name}` is no species of this network"), "the line is ignored");
        }
        for name in directive.words() {
            self.doubts.confirm(name);
            let species = self.network.mention(name);
            self.network.outputs.push(species);
        }
    }

    fn add_voter(&mut self, name: &'a str, vote: bool) -> Result<(), Error> {
        let species = self.mention(name)?;
        if self.network.species[species].vote.replace(vote) == Some(!vote) {
            return Err(self.mistake(name, format!("`{name}` votes both true and false"), "list it once"));
        }
        Ok(())
    }

    fn add_to_total(&mut self, directive: Directive<'a>) -> Result<(), Error> {
        let more = match directive.value {
            "*" => Total::All,
            "(inputs)" => Total::Inputs,
            _ => Total::Species(directive.words().map(|name| self.mention(name)).try_collect()?),
        };
        match (&mut self.network.total, more) {
            (Some(Total::Species(listed)), Total::Species(more)) => listed.extend(more),
            (unset @ None, more) => *unset = Some(more),
            _ => {
                let hint = "keep one, or list species in both";
                return Err(self.mistake(directive.key, "a second `total` line", hint));
            }
        }
        Ok(())
    }

    fn add_register(&mut self, value: &'a str) -> Result<(), Error> {
        let (name, units) = self.equation(value, "write `#! register: x = R_x`")?;
        let units = words_in(units).map(|unit| self.mention(unit)).try_collect()?;
        self.network.registers.push(RegisterView { name, units, ..RegisterView::default() });
        Ok(())
    }

    fn add_group(&mut self, value: &'a str) -> Result<(), Error> {
        const HINT: &str = "write `#! group: Bound = A 2*B`";
        let (name, terms) = self.equation(value, HINT)?;
        let mut members = Vec::new();
        for term in words_in(terms) {
            let (weight, species) =
                weighted(term).ok_or_else(|| self.mistake(term, "the weight is not a whole number", HINT))?;
            members.push((self.mention(species)?, weight));
        }
        let group = Group::new(name, members);
        self.network.groups.push(group.map_err(|error| self.mistake(terms, error.message(), HINT))?);
        Ok(())
    }

    /// The name before the `=`, and the species after it.
    fn equation(&self, value: &'a str, hint: &str) -> Result<(String, &'a str), Error> {
        let sides = value.split_once('=').map(|(name, species)| (name.trim().to_owned(), species));
        sides.ok_or_else(|| self.mistake(value, "expected a name, `=` and species", hint))
    }

    /// A `displaced` or `flipped` line may name a register that a later line declares.
    fn displace(&mut self, directives: impl Iterator<Item = Directive<'a>>) -> Result<(), Error> {
        let places: FxHashMap<String, usize> =
            self.network.registers.iter().map(|register| register.name.clone()).zip(0..).collect();
        for directive in directives {
            let words = directive.words().collect_vec();
            let malformed = || {
                let hint = "write `#! displaced: x = y while M`, or `#! flipped: x bit 2 while M`";
                self.mistake(directive.value, "expected a register, where its units are, and species", hint)
            };
            let place_of = |name: &str| {
                let unknown =
                    || self.mistake(name, format!("unknown register `{name}`"), "give it a `register` line");
                places.get(name).copied().ok_or_else(unknown)
            };
            let [register, link, whereabouts, "while", species @ ..] = &words[..] else {
                return Err(malformed());
            };
            let register = place_of(register)?;
            let location_or_bit = match (directive.key, *link) {
                ("displaced", "=") => Either::Left(place_of(whereabouts)?),
                ("flipped", "bit") => Either::Right(whereabouts.parse().map_err(|_| malformed())?),
                _ => return Err(malformed()),
            };
            for name in species {
                let when = self.mention(name)?;
                match location_or_bit {
                    Either::Left(location) => {
                        self.network.registers[register].displaced.push((when, location))
                    }
                    Either::Right(bit) => self.network.registers[register].flipped.push((when, bit)),
                }
            }
        }
        Ok(())
    }

    /// Other tools may have `#!` lines of their own. But to skip a misspelt line would change the network,
    /// and to skip a condition would let `prove` pass over a false claim.
    fn unknown_key(&mut self, Directive { key, value, .. }: Directive) -> Result<(), Error> {
        let title = format!("unknown key `{key}`");
        if let Some(meant) = nearest(key, KEYS.into_iter()) {
            return Err(self.mistake(key, title, format!("did you mean `{meant}`?")));
        }
        let is_claim = value.contains(['<', '>', '=']) && self.claim_in(value).is_ok();
        if is_claim || key == "computes" {
            let hint = "state a claim with `decides`, `assumes`, `ensures` or `always`, or take out the `!`";
            return Err(self.mistake(key, title, hint));
        }
        self.warn(key, title, format!("the line is ignored; the keys are {}", KEYS.iter().format(", ")));
        Ok(())
    }

    fn mention(&mut self, name: &'a str) -> Result<SpeciesId, Error> {
        self.doubts.confirm(name);
        if !is_name(name) {
            let title = format!("`{name}` is not a species name");
            return Err(self.mistake(name, title, "a name is a letter, then letters, digits and _"));
        }
        if self.network.find(name).is_none() {
            self.warn(name, format!("`{name}` has no reaction and no initial count"), "check its spelling");
        }
        Ok(self.network.mention(name))
    }

    fn warn(&mut self, text: &str, title: impl Into<String>, hint: impl Into<String>) {
        if self.network.warnings.len() < MOST_MISTAKES {
            let warning = self.mistake(text, title, hint).into_warning();
            self.network.warnings.push(warning);
        }
    }
}
