//! What the project's JSON files share: a `format`, a `version`, and errors with a place.

use itertools::Itertools;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::support::{Error, ErrorKind, Source, Span};

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

/// Reads a file, once its `format` and `version` are known to fit.
pub fn parse_versioned<T: DeserializeOwned>(source: &Source, format: &str, newest: u64) -> Result<T, Error> {
    let contents = parse_with_notes(source, format, newest)?;
    source.require_decoded(source.text())?;
    Ok(contents)
}

/// Like [`parse_versioned`], for a file to which people add notes. The caller checks that its names were decoded.
pub fn parse_with_notes<T: DeserializeOwned>(source: &Source, format: &str, newest: u64) -> Result<T, Error> {
    let text = spaces_outside_strings(source.text());
    let malformed = |error| locate(&error, source, format);
    let header: Header = serde_json::from_str(&text).map_err(malformed)?;
    check(header, source.name(), format, newest)?;
    serde_json::from_str(&text).map_err(malformed)
}

fn check(header: Header, name: &str, format: &str, newest: u64) -> Result<(), Error> {
    match (header.format, header.version) {
        (Some(found), _) if found != format => {
            Err(Error::new(format!("{name} is a `{found}` file, not a `{format}` file")))
        }
        (Some(_), Some(version)) if (1..=newest).contains(&version) => Ok(()),
        (Some(_), Some(version)) => Err(Error::newer(format!(
            "{name} has {format} format version {version}, and this pp2crn reads up to version {newest}"
        ))),
        _ => {
            let hint = format!("it needs the fields \"format\": \"{format}\" and \"version\": {newest}");
            Err(Error::new(format!("{name} is not a `{format}` file")).with_hint(hint))
        }
    }
}

fn locate(error: &serde_json::Error, source: &Source, format: &str) -> Error {
    let lines_before = source.text().split_inclusive('\n').take(error.line().saturating_sub(1));
    let line_start: usize = lines_before.map(str::len).sum();
    let start = source.text().floor_char_boundary(line_start + error.column().saturating_sub(1));
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let kind = if error.is_data() { ErrorKind::Invalid } else { ErrorKind::Syntax };
    let hint = match ["//", "/*", "#"].iter().any(|opening| source.text()[start..].starts_with(opening)) {
        true => "JSON has no comments: take this one out".to_owned(),
        false => format!("this should be a `{format}` file in JSON"),
    };
    source.error(Span::new(start, start), in_json_terms(cause)).with_kind(kind).with_hint(hint)
}

/// The parser's messages name Rust's types, and a user knows only those of JSON.
fn in_json_terms(cause: &str) -> String {
    let mismatch = cause.strip_prefix("invalid type: ").or(cause.strip_prefix("invalid value: "));
    if let Some((found, wanted)) = mismatch.and_then(|both| both.rsplit_once(", expected ")) {
        return format!("expected {}, found {}", wanted_value(wanted), found_value(found));
    }
    match cause.split(' ').collect_vec()[..] {
        ["invalid", "length", _, "expected", "struct", ..] => "expected an object, found a list".to_owned(),
        ["invalid", "length", ..] | ["trailing", "elements", ..] => {
            "this list has the wrong length".to_owned()
        }
        ["unknown", "variant", ..] => cause.replacen("variant", "value", 1),
        [.., "untagged", "enum", "Input"] => "an input is a count, or an object with counts".to_owned(),
        [.., "untagged", "enum", "Reading"] => "expected a number or null".to_owned(),
        [.., "untagged", "enum", _] => "this field cannot have such a value".to_owned(),
        ["EOF", ..] => "the file ends too early".to_owned(),
        ["expected", "ident"] => "expected true, false or null, or text in double quotes".to_owned(),
        ["expected", "value"] => "expected a value that fits here; text takes double quotes".to_owned(),
        ["recursion", ..] => "this is nested too deeply".to_owned(),
        _ => cause.to_owned(),
    }
}

fn wanted_value(wanted: &str) -> &str {
    match wanted.split(' ').collect_vec()[..] {
        ["u32"] => "a whole number below 2^32, in digits alone",
        ["u8" | "u16" | "u64" | "u128" | "usize"] => "a whole number, in digits alone",
        ["i32" | "i64" | "i128"] => "a whole number",
        ["f64"] => "a number",
        ["a", "boolean"] => "true or false",
        ["unit", ..] => "null",
        ["a", "sequence" | "tuple", ..] | ["an", "array", ..] | ["tuple", ..] => "a list",
        ["struct", ..] | ["a", "map"] => "an object",
        ["enum" | "variant" | "string", ..] | ["a", "borrowed", ..] => "a string",
        _ => wanted,
    }
}

fn found_value(found: &str) -> &str {
    match found {
        "sequence" => "a list",
        "map" => "an object",
        "unit value" => "null",
        _ if found.ends_with(" variant") => "a string",
        _ => ["integer ", "floating point ", "boolean ", "string "]
            .into_iter()
            .find_map(|kind| found.strip_prefix(kind))
            .unwrap_or(found),
    }
}

/// JSON knows only ASCII space. Each other space becomes as many of those as it has bytes.
fn spaces_outside_strings(text: &str) -> std::borrow::Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let (mut plain, mut in_string, mut is_escaped) = (String::with_capacity(text.len()), false, false);
    for character in text.chars() {
        in_string ^= character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        if !in_string && !character.is_ascii() && character.is_whitespace() {
            plain.extend(std::iter::repeat_n(' ', character.len_utf8()));
        } else {
            plain.push(character);
        }
    }
    plain.into()
}
