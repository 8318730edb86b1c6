//! Reactions that parse, but that are usually meant in another way.
//!
//! Other notations put a rate's name where this one has a species, or have a word for an empty side.
//! A name in such a place is taken as a species only if the file has it as one somewhere else. Files
//! that pp2crn writes give every species an initial count, so they always do.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::syntax::{Term, WrittenSide};
use crate::support::{Error, MOST_MISTAKES, Source};

/// In lower case.
const WORDS_FOR_NOTHING: [&str; 13] =
    ["null", "nil", "nothing", "none", "empty", "emptyset", "varnothing", "void", "phi", "φ", "ϕ", "ɸ", "ø"];

pub struct Doubts<'a> {
    source: &'a Source,
    /// Each key is the first place of its name in the text.
    doubted: IndexMap<&'a str, Meaning>,
    confirmed: FxHashSet<&'a str>,
}

/// What a name may stand for, other than a species.
#[derive(Clone, Copy)]
enum Meaning {
    Rate,
    Nothing,
}

impl<'a> Doubts<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self { source, doubted: IndexMap::new(), confirmed: FxHashSet::default() }
    }

    pub fn confirm(&mut self, name: &'a str) {
        self.confirmed.insert(name);
    }

    pub fn look_at(&mut self, reactants: &WrittenSide<'a>, products: &WrittenSide<'a>) -> Result<(), Error> {
        let has_only_commas = |side: &WrittenSide| side.separators.iter().all(|&separator| separator == ",");
        let is_transition = has_only_commas(reactants)
            && has_only_commas(products)
            && reactants.terms.len() == products.terms.len();
        for (side, other, is_left) in [(reactants, products, true), (products, reactants, false)] {
            // As in `k, A -> B`, `A -> B, k` and `A ->(k)`.
            let (outer_place, outer_separator) = match is_left {
                true => (0, side.separators.first()),
                false => (side.separators.len(), side.separators.last()),
            };
            let is_set_off = !side.has_parentheses && !is_transition && outer_separator == Some(&",");
            let is_alone = side.terms.len() == 1;
            let is_label = side.has_parentheses && !other.has_parentheses && (is_alone || !is_left);
            let is_listed = side.separators.contains(&",");
            for (place, &term @ (_, name)) in side.terms.iter().enumerate() {
                self.refuse_digits_of_a_name(term, is_listed)?;
                if is_label || (is_set_off && place == outer_place) {
                    self.doubted.entry(name).or_insert(Meaning::Rate);
                } else if is_alone && WORDS_FOR_NOTHING.contains(&name.to_lowercase().as_str()) {
                    self.doubted.entry(name).or_insert(Meaning::Nothing);
                } else {
                    self.confirm(name);
                }
            }
        }
        Ok(())
    }

    pub fn refuse_unconfirmed(&self) -> Result<(), Error> {
        let Doubts { source, doubted, confirmed } = self;
        let mistake_at = |(&name, meaning): (&&str, &Meaning)| {
            let (guess, cure) = match meaning {
                Meaning::Rate => {
                    ("a rate", "write a rate last and as a number, as in `A + B -> C [k = 0.5]`")
                }
                Meaning::Nothing => ("no molecule", "write `0` for an empty side"),
            };
            let hint = format!("{cure}; for a species, add the line `{name} @initial 0`");
            source.error_in(name, format!("`{name}` may mean {guess} here, or a species")).with_hint(hint)
        };
        let unconfirmed = doubted.iter().filter(|(name, _)| !confirmed.contains(*name));
        Error::all(unconfirmed.take(MOST_MISTAKES).map(mistake_at).collect())
    }

    /// Papers on protocols have states such as `0F` and `1L`, and list agents one by one.
    fn refuse_digits_of_a_name(&self, (count, name): Term, is_listed: bool) -> Result<(), Error> {
        let Some(digits) = count else { return Ok(()) };
        let is_joined = self.source.span_of(digits).end == self.source.span_of(name).start;
        if !(is_joined && (is_listed || digits.starts_with('0'))) {
            return Ok(());
        }
        let title = format!("`{digits}{name}` may be a name, and a name cannot start with a digit");
        let hint = format!("write `{name}{digits}` for a species, or `{digits} {name}` for a stoichiometry");
        Err(self.source.error_in(digits, title).with_hint(hint))
    }
}
