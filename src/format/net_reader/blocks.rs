//! The blocks of a `.net` file, and the words of its lines.

use itertools::Itertools;

use super::expression::name_length;
use crate::support::{Error, ErrorKind, Source};

const BLOCKS: [&str; 5] = ["parameters", "functions", "species", "reactions", "groups"];
/// The species and reactions already say all that these do.
const IGNORED_BLOCKS: [&str; 8] = [
    "molecule types",
    "molecule_types",
    "compartments",
    "observables",
    "energy patterns",
    "population types",
    "reaction rules",
    "reactions_text",
];
/// BioNetGen repeats these from the model. They have no bearing on an expanded network.
const IGNORED_COMMANDS: [&str; 4] = ["substanceUnits", "version", "setOption", "setModelName"];

/// The lines of the parameters, functions, species, reactions and groups, without comments.
pub fn blocks(source: &Source) -> Result<[Vec<&str>; 5], Error> {
    let mut blocks = BLOCKS.map(|_| Vec::new());
    let mut open: Option<(&str, String)> = None;
    let mut destination = None;
    let lines = source.text().lines().map(|line| before(line, |byte| byte == b'#').trim());
    for line in lines.filter(|line| !line.is_empty()) {
        let (keyword, rest) = first_word(line);
        let name = || rest.split_whitespace().join(" ");
        match (&open, keyword) {
            (None, "begin") if BLOCKS.iter().chain(&IGNORED_BLOCKS).contains(&&*name()) => {
                destination = BLOCKS.iter().position(|known| *known == name());
                open = Some((line, name()));
            }
            (None, "begin") => return Err(source.error_in(line, "this block cannot be read")),
            (None, _) if is_ignored_command(line) => {}
            (None, _) => return Err(syntax(source, line, "expected `begin` and the name of a block")),
            (Some((_, block)), "end") if *block == name() => open = None,
            (Some((_, block)), "begin" | "end") => {
                return Err(syntax(source, line, format!("expected `end {block}`")));
            }
            (Some(_), _) => {
                if let Some(position) = destination {
                    source.require_decoded(line)?;
                    blocks[position].push(line);
                }
            }
        }
    }
    match open {
        Some((line, _)) => {
            Err(syntax(source, line, "this block has no end").with_hint("the file may be cut short"))
        }
        None => Ok(blocks),
    }
}

pub fn is_ignored_command(line: &str) -> bool {
    let (name, rest) = line.split_at(name_length(line));
    IGNORED_COMMANDS.contains(&name) && rest.trim_start().starts_with('(')
}

pub fn syntax(source: &Source, text: &str, title: impl Into<String>) -> Error {
    source.error_in(text, title).with_kind(ErrorKind::Syntax)
}

/// Takes text without space around it. Both parts lie within it, even if they are empty.
pub fn first_word(text: &str) -> (&str, &str) {
    // Nearly every word is ASCII, and bytes are read faster than characters.
    let plain = before(text, |byte| !byte.is_ascii_graphic()).len();
    let length = text[plain..].find(char::is_whitespace).map_or(text.len(), |more| plain + more);
    let (word, rest) = text.split_at(length);
    (word, &rest[rest.len() - rest.trim_start().len()..])
}

/// Up to the first such byte, which must begin a character.
fn before(text: &str, is_end: impl Fn(u8) -> bool) -> &str {
    &text[..text.bytes().position(is_end).unwrap_or(text.len())]
}

/// The number at the start of a line, if it has one, and the rest.
pub fn numbered(line: &str) -> (Option<&str>, &str) {
    match first_word(line) {
        (number, rest) if number.bytes().all(|byte| byte.is_ascii_digit()) => (Some(number), rest),
        _ => (None, line),
    }
}
