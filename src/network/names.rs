//! Species names that every format accepts and that lead back to the source.

use rustc_hash::FxHashMap;

use super::is_species_name;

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
        let spelt_out = name.replace(['\'', '′', '’'], "_prime_");
        let starts_well = name.starts_with(char::is_alphabetic);
        self.fresh(&if starts_well { spelt_out } else { format!("s_{}", spelt_out.trim_start_matches('_')) })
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
