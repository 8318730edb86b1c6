//! What a program or network is asked about.

use std::fmt;
use std::ops::RangeInclusive;

use indexmap::IndexMap;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::LARGEST_COUNT;
use crate::support::{Error, Mention, Setting, wording};

const MOST_INPUTS: u64 = 1_000_000;

/// One input.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Input {
    /// The program's `total`.
    Total(u64),
    /// A count for each register of an `inputs` line.
    #[serde(with = "as_map")]
    Named(Vec<(String, u64)>),
}

impl Input {
    /// For a hint: this range of totals, or a small grid if there are several inputs.
    pub(crate) fn sample(totals: &str, names: &[String]) -> Mention {
        let grid = names.iter().map(|name| format!("{name}=0..=3")).join(",");
        Setting::Input.set_to(if names.len() > 1 { &grid } else { totals })
    }

    /// Reads `5`, `1e6`, `0..=9`, `0..10`, `9,11`, `a=3,b=5` or `a=0..=4,b=0..=4`.
    pub fn parse_all(text: &str) -> Result<Vec<Input>, Error> {
        parse_list(text).map_err(|why| {
            Error::new(format!("cannot read the input `{text}`: {why}"))
                .with_hint("write `5`, `0..=9` or `9,11`, or with names, `a=3,b=0..=4`")
        })
    }

    /// Each count with its name. A total is named `input`.
    pub(crate) fn counts(&self) -> Vec<(String, u64)> {
        match self {
            Input::Total(total) => vec![("input".to_owned(), *total)],
            Input::Named(counts) => counts.clone(),
        }
    }

    /// The sum of its counts.
    pub(crate) fn size(&self) -> u64 {
        self.counts().into_iter().map(|(_, count)| count).fold(0, u64::saturating_add)
    }

    /// The count for each of the declared names, or the total if there are none.
    pub(crate) fn counts_for(&self, declared: &[String]) -> Result<Vec<u64>, Error> {
        let counts = self.match_names(declared).map_err(|mismatch| {
            let example = declared.iter().map(|name| format!("{name}=3")).join(",");
            let example = if declared.is_empty() { "5" } else { &example };
            Error::new(mismatch).with_hint(wording!["write it as in ", Setting::Input.set_to(example)])
        })?;
        if counts.iter().copied().fold(0, u64::saturating_add) > LARGEST_COUNT {
            return Err(super::start::too_many_molecules());
        }
        Ok(counts)
    }

    fn match_names(&self, declared: &[String]) -> Result<Vec<u64>, String> {
        let given = match self {
            Input::Total(total) if declared.len() <= 1 => return Ok(vec![*total]),
            Input::Total(_) => return Err("there are several inputs, so each count needs a name".into()),
            Input::Named(given) => given,
        };
        if let Some((unknown, _)) = given.iter().find(|(name, _)| !declared.contains(name)) {
            return Err(format!("there is no input named `{unknown}`"));
        }
        let count_of =
            |wanted: &String| given.iter().find(|(name, _)| name == wanted).map(|(_, count)| *count);
        let counts: Option<Vec<u64>> = declared.iter().map(count_of).collect();
        counts
            .filter(|counts| !counts.is_empty())
            .ok_or_else(|| format!("each of the inputs {} needs a count", declared.join(", ")))
    }
}

/// Reads a count as the command line takes it: `4000000`, `4_000_000` or `4e6`.
///
/// A point needs an exponent that makes up for it, so `1.000` is refused and not misread.
pub fn parse_count(text: &str) -> Option<u64> {
    let digits = text.trim().replace('_', "");
    let (mantissa, exponent) = digits.split_once(['e', 'E']).unwrap_or((&digits, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let zeros = exponent.parse::<u32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
    let significant: u64 = format!("{whole}{fraction}").parse().ok()?;
    significant.checked_mul(10_u64.checked_pow(zeros)?)
}

fn parse_list(text: &str) -> Result<Vec<Input>, String> {
    if has_thousands_separator(text) {
        return Err("write a number without commas, or a list with a space after each".into());
    }
    let parts: Vec<(Option<&str>, RangeInclusive<u64>)> = text.split(',').map(parse_part).try_collect()?;
    let (names, ranges): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
    let is_named = names.iter().any(Option::is_some);
    let lengths = ranges.iter().map(|range| range.end() - range.start() + 1);
    let count =
        if is_named { lengths.fold(1, u64::saturating_mul) } else { lengths.fold(0, u64::saturating_add) };
    if count > MOST_INPUTS {
        return Err(format!("it has more than {MOST_INPUTS} values"));
    }
    if !is_named {
        return Ok(ranges.into_iter().flatten().unique().map(Input::Total).collect());
    }
    if names.contains(&None) || !names.iter().all_unique() {
        return Err("each count needs a name of its own".into());
    }
    let names = names.into_iter().flatten().map(str::to_owned).collect_vec();
    let named = |counts: Vec<u64>| Input::Named(names.iter().cloned().zip(counts).collect());
    Ok(ranges.into_iter().multi_cartesian_product().map(named).collect())
}

/// Nobody writes a list as `500,000`, and `1,412` is more likely one number than two.
fn has_thousands_separator(text: &str) -> bool {
    let groups = text.split(',').collect_vec();
    let has_leading_zero = |group: &&str| matches!(group.trim().as_bytes(), [b'0', b'0'..=b'9', ..]);
    let is_three_digits = |group: &&str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
    match &groups[..] {
        [first, later @ ..] if !later.is_empty() => {
            later.iter().any(has_leading_zero) || (first.len() < 3 && later.iter().all(is_three_digits))
        }
        _ => false,
    }
}

fn parse_part(part: &str) -> Result<(Option<&str>, RangeInclusive<u64>), &'static str> {
    let (name, values) = match part.split_once('=') {
        Some((name, values)) if !name.ends_with('.') => (Some(name.trim()), values),
        _ => (None, part),
    };
    let number = |text: &str| {
        let count = parse_count(text).filter(|&count| count <= LARGEST_COUNT);
        count.ok_or("counts are whole numbers from 0 to 2^63 - 1")
    };
    let (first, last) = match values.split_once("..") {
        None => (number(values)?, Some(number(values)?)),
        Some((first, bound)) => match bound.strip_prefix('=') {
            Some(last) => (number(first)?, Some(number(last)?)),
            None => (number(first)?, number(bound)?.checked_sub(1)),
        },
    };
    last.filter(|&last| first <= last).map(|last| (name, first..=last)).ok_or("a range is empty")
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Input::Total(total) => f.pad(&total.to_string()),
            Input::Named(counts) => {
                f.pad(&counts.iter().map(|(name, count)| format!("{name}={count}")).join(","))
            }
        }
    }
}

/// Named counts are a JSON object, in their order.
mod as_map {
    use super::*;

    pub fn serialize<S: serde::Serializer>(
        counts: &[(String, u64)],
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.collect_map(counts.iter().map(|(name, count)| (name, count)))
    }

    pub fn deserialize<'de, D: serde::Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Vec<(String, u64)>, D::Error> {
        IndexMap::<String, u64>::deserialize(deserializer).map(|counts| counts.into_iter().collect())
    }
}
