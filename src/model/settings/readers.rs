//! The values of settings as people type them.

use std::str::FromStr;
use std::time::Duration;

use strum::VariantNames;

use crate::network::{Input, parse_count};
use crate::simulate::{Engine, Intervention, Shard};
use crate::support::{Error, Setting, wording};

/// The sort of value that a setting takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueKind {
    /// None: it is on or off.
    Switch,
    /// A whole number.
    Count,
    /// A real number.
    Number,
    /// One text.
    Text,
    /// One of these words.
    Choice(&'static [&'static str]),
    /// Any number of texts, each given by itself.
    Texts,
    /// Any number of names, which a user may join with commas.
    Names,
    /// Inputs, of which one text can name many.
    Inputs,
}

pub struct Reader<Value> {
    kind: ValueKind,
    read: fn(&str) -> Result<Value, Misread>,
}

enum Misread {
    /// The text is not what this hint describes.
    Expected(String),
    /// The value's own parser has explained it.
    Explained(Error),
}

/// The type of a field of the settings.
pub trait Field: Sized {
    /// What one text gives.
    type Value;

    fn put(&mut self, value: Self::Value);

    fn store(&mut self, reader: Reader<Self::Value>, setting: Setting, text: &str) -> Result<(), Error> {
        match (reader.read)(text) {
            Ok(value) => self.put(value),
            Err(Misread::Explained(error)) => return Err(error),
            Err(Misread::Expected(hint)) => {
                return Err(Error::new(wording![setting, format!(" cannot be `{text}`")]).with_hint(hint));
            }
        }
        Ok(())
    }
}

impl<T> Field for Option<T> {
    type Value = T;

    fn put(&mut self, value: T) {
        *self = Some(value);
    }
}

impl<T> Field for Vec<T> {
    type Value = Self;

    fn put(&mut self, more: Self) {
        self.extend(more);
    }
}

/// The type of a field whose default means that it was not given.
trait Plain {}
impl Plain for bool {}
impl Plain for u64 {}
impl Plain for Engine {}

impl<T: Plain> Field for T {
    type Value = T;

    fn put(&mut self, value: T) {
        *self = value;
    }
}

pub const fn kind_of<F: Field>(reader: Reader<F::Value>) -> ValueKind {
    reader.kind
}

pub const SWITCH: Reader<bool> = Reader { kind: ValueKind::Switch, read: |_| Ok(true) };
pub const TEXT: Reader<String> = Reader { kind: ValueKind::Text, read: |text| Ok(text.to_owned()) };
pub const NAMES: Reader<Vec<String>> =
    Reader { kind: ValueKind::Names, read: |name| Ok(vec![name.trim().to_owned()]) };
pub const NUMBER: Reader<f64> = Reader { kind: ValueKind::Number, read: number };
pub const SECONDS: Reader<Duration> = Reader { kind: ValueKind::Number, read: seconds };
pub const BYTES: Reader<u64> = Reader { kind: ValueKind::Count, read: bytes };
pub const SHARD: Reader<Shard> = Reader { kind: ValueKind::Text, read: parsed };
pub const INTERVENTION: Reader<Vec<Intervention>> =
    Reader { kind: ValueKind::Texts, read: |text| Ok(vec![parsed(text)?]) };
pub const INPUTS: Reader<Vec<Input>> =
    Reader { kind: ValueKind::Inputs, read: |text| Input::parse_all(text).map_err(Misread::Explained) };
pub const ASSIGNMENT: Reader<Vec<(String, String)>> =
    Reader { kind: ValueKind::Texts, read: |text| Ok(vec![assignment(text)?]) };
pub const NAMED_COUNT: Reader<Vec<(String, u64)>> = Reader { kind: ValueKind::Texts, read: named_count };

pub const fn count<T: TryFrom<u64>>() -> Reader<T> {
    Reader { kind: ValueKind::Count, read: whole_number }
}

pub const fn choice<T: FromStr<Err = Error> + VariantNames>() -> Reader<T> {
    Reader { kind: ValueKind::Choice(T::VARIANTS), read: parsed }
}

fn expected(what: &str) -> Misread {
    Misread::Expected(format!("expected {what}"))
}

fn parsed<T: FromStr<Err = Error>>(text: &str) -> Result<T, Misread> {
    text.parse().map_err(Misread::Explained)
}

fn whole_number<T: TryFrom<u64>>(text: &str) -> Result<T, Misread> {
    let number = parse_count(text).and_then(|number| number.try_into().ok());
    number.ok_or_else(|| {
        expected(&format!("a whole number below 2^{}, such as 5000 or 4e6", 8 * size_of::<T>()))
    })
}

/// `512M` or `4G`, in powers of 1024.
fn bytes(text: &str) -> Result<u64, Misread> {
    let upper = text.trim().to_ascii_uppercase();
    let (digits, unit) = upper.split_at(upper.trim_end_matches(char::is_alphabetic).len());
    let prefix = unit.trim_end_matches('B').trim_end_matches('I');
    let power = ["", "K", "M", "G", "T"].iter().position(|known| *known == prefix);
    let size = power.and_then(|power| parse_count(digits)?.checked_mul(1 << (10 * power)));
    size.ok_or_else(|| expected("a size, such as 512M or 4G"))
}

fn number(text: &str) -> Result<f64, Misread> {
    text.trim().parse().map_err(|_| Misread::Expected(hint_for_number(text.trim())))
}

/// A comma may be a decimal point, or separate thousands, or the items of a list.
fn hint_for_number(text: &str) -> String {
    let is_number = |text: &str| text.trim().parse::<f64>().is_ok();
    let (pointed, joined) = (text.replace(',', "."), text.replace(',', ""));
    let is_thousands = |group: &str| group.split('.').next().is_some_and(|whole| whole.len() == 3);
    let has_thousands =
        is_number(&joined) && !text.starts_with('0') && text.split(',').skip(1).all(is_thousands);
    match text.split_once(',') {
        Some(_) if has_thousands && is_number(&pointed) => {
            format!("write {joined}, or with a decimal point: {pointed}")
        }
        Some(_) if is_number(&pointed) => format!("it takes one number, with a decimal point: {pointed}"),
        Some(_) if has_thousands => format!("write {joined}"),
        Some((first, _)) if is_number(first) => {
            format!("it takes one number, so give one command for each, starting with {first}")
        }
        _ => "expected a number, such as 0.5 or 1e-9".to_owned(),
    }
}

fn seconds(text: &str) -> Result<Duration, Misread> {
    Duration::try_from_secs_f64(number(text)?).map_err(|_| expected("a number of seconds, such as 60 or 0.5"))
}

fn assignment(text: &str) -> Result<(String, String), Misread> {
    let (name, value) = text.rsplit_once('=').ok_or_else(|| expected("a name, `=` and a number"))?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

fn named_count(text: &str) -> Result<Vec<(String, u64)>, Misread> {
    let (name, count) = assignment(text)?;
    Ok(vec![(name, whole_number(&count)?)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_exact_or_refused() {
        let count = |text| whole_number::<u64>(text).ok();
        assert_eq!(["4e6", "4_000_000", "0.4e7", "4000000"].map(count), [Some(4_000_000); 4]);
        assert_eq!(["1.5", "1e-3", "1e20", "-1", "", "e3"].map(count), [None; 6]);
        assert!(whole_number::<u32>("5e9").is_err());
    }

    #[test]
    fn sizes_take_units() {
        assert_eq!(["2G", "2gb", "2048MiB", "2147483648"].map(|text| bytes(text).ok()), [Some(1 << 31); 4]);
        assert!(bytes("2X").is_err());
    }
}
