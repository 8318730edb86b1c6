//! Species names that every format accepts and that lead back to the source.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::is_species_name;
use crate::support::{Setting, Warning, wording};

const LONGEST_STEM: usize = 80;

/// Hands out each name once.
#[derive(Default)]
pub struct Names {
    /// Each name in use, with the last number tried after it.
    taken: FxHashMap<String, u32>,
}

impl Names {
    /// A species name for a name from a file, which is that name itself if it is plain and free.
    pub fn fresh_for(&mut self, name: &str) -> String {
        if is_species_name(name) && !self.taken.contains_key(name) {
            self.taken.insert(name.to_owned(), 1);
            return name.to_owned();
        }
        let spelt_out: String = name.chars().map(spelt_out).collect();
        let starts_well = spelt_out.starts_with(char::is_alphabetic);
        self.fresh(&if starts_well { spelt_out } else { format!("s_{}", spelt_out.trim_start_matches('_')) })
    }

    /// Names that are plain keep their names, wherever they stand in the list.
    pub fn fresh_for_all(&mut self, names: &[impl AsRef<str>]) -> Vec<String> {
        let names = names.iter().map(AsRef::as_ref);
        let kept =
            names.clone().map(|name| is_species_name(name).then(|| self.fresh_for(name))).collect_vec();
        names.zip(kept).map(|(name, kept)| kept.unwrap_or_else(|| self.fresh_for(name))).collect()
    }

    pub fn warn_of_changes(wanted: &[impl AsRef<str>], given: &[String]) -> Option<Warning> {
        const MOST_SHOWN: usize = 6;
        let changes =
            wanted.iter().map(AsRef::as_ref).zip(given).filter(|(old, new)| old != new).collect_vec();
        let shown =
            changes.iter().take(MOST_SHOWN).map(|(old, new)| format!("`{old}` is `{new}`")).join(", ");
        let more = if changes.len() > MOST_SHOWN { ", and so on" } else { "" };
        let hint = wording![
            "other tools take a letter, then letters, digits and _; ",
            Setting::Explain,
            " lists all"
        ];
        (!changes.is_empty()).then(|| Warning::new(format!("some species are renamed: {shown}{more}"), hint))
    }

    /// `zero(2, ~x[1])` becomes `zero_2_not_x_1`. A repeated name gets a number.
    pub fn fresh(&mut self, text: &str) -> String {
        let mut stem = String::new();
        for character in text.chars() {
            match character {
                '~' => stem += "not_",
                '-' => stem += "minus_",
                _ if character.is_ascii_alphanumeric() || character == '_' => stem.push(character),
                _ if character.is_alphanumeric() => stem += &format!("u{:x}", u32::from(character)),
                _ if !stem.ends_with('_') => stem.push('_'),
                _ => {}
            }
        }
        stem.truncate(LONGEST_STEM);
        let stem = stem.trim_end_matches('_');
        let mut name = stem.to_owned();
        while self.taken.contains_key(&name) {
            let number = self.taken.get_mut(stem).expect("the stem was tried first");
            *number += 1;
            name = format!("{stem}_{number}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }
}

fn spelt_out(character: char) -> String {
    const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho \
                         sigma sigma tau upsilon phi chi psi omega";
    let greek =
        |first: char| GREEK.split_whitespace().nth(character as usize - first as usize).unwrap_or_default();
    match character {
        '\'' | '′' | '’' => "_prime".to_owned(),
        '₀'..='₉' => (character as u32 - '₀' as u32).to_string(),
        'α'..='ω' => greek('α').to_owned(),
        'Α'..='Ω' => greek('Α')[..1].to_uppercase() + &greek('Α')[1..],
        other => other.to_string(),
    }
}
