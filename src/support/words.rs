//! Words that name the variants of an enum.

use strum::VariantNames;

use super::diagnostic::Error;

/// For a word that names no variant, as in "unknown target `x`".
pub fn unknown_word<Enum: VariantNames>(noun: &str, word: &str) -> Error {
    let (last, others) = Enum::VARIANTS.split_last().expect("it has variants");
    Error::new(format!("unknown {noun} `{word}`"))
        .with_hint(format!("the {noun}s are {} and {last}", others.join(", ")))
}
