//! What the project's JSON files share: a `format`, a `version`, and errors with a place.

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::diagnostic::{Error, ErrorKind};
use crate::source::{Source, Span};

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

/// Reads a file, once its `format` and `version` are known to fit.
pub fn parse_versioned<T: DeserializeOwned>(source: &Source, format: &str, newest: u64) -> Result<T, Error> {
    let text = spaces_outside_strings(source.text());
    let malformed = |error| locate(&error, source, format);
    let header: Header = serde_json::from_str(&text).map_err(malformed)?;
    header.check(source.name(), format, newest)?;
    serde_json::from_str(&text).map_err(malformed)
}

impl Header {
    fn check(self, name: &str, format: &str, newest: u64) -> Result<(), Error> {
        match (self.format, self.version) {
            (Some(found), _) if found != format => {
                Err(Error::new(format!("{name} is a `{found}` file, not a `{format}` file")))
            }
            (Some(_), Some(version)) if (1..=newest).contains(&version) => Ok(()),
            (Some(_), Some(version)) => {
                let title = format!(
                    "{name} has {format} format version {version}, and this pp2crn reads up to version {newest}"
                );
                Err(Error::new(title)
                    .with_kind(ErrorKind::Version)
                    .with_hint("a newer format needs a newer pp2crn"))
            }
            _ => {
                let hint = format!("it needs the fields \"format\": \"{format}\" and \"version\": {newest}");
                Err(Error::new(format!("{name} is not a `{format}` file")).with_hint(hint))
            }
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
    source.error(Span::new(start, start), cause).with_kind(kind).with_hint(hint)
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
