//! What a program or network is asked about.

use std::fmt;
use std::ops::RangeInclusive;

use indexmap::IndexMap;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::LARGEST_COUNT;
use crate::diagnostic::Error;

const MOST_INPUTS: u64 = 1_000_000;

/// One input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
    /// Reads `5`, `0..=9`, `0..10`, `9,11`, `a=3,b=5` or `a=0..=4,b=0..=4`.
    pub fn parse_all(text: &str) -> Result<Vec<Input>, Error> {
        let malformed = |why: &str| {
            Error::new(format!("cannot read the input `{text}`: {why}"))
                .with_hint("write `5`, `0..=9` or `9,11`, or with names, `a=3,b=0..=4`")
        };
        let parts: Vec<(Option<&str>, RangeInclusive<u64>)> =
            text.split(',').map(parse_part).try_collect().map_err(malformed)?;
        let lengths = parts.iter().map(|(_, range)| range.end() - range.start() + 1);
        let names = parts.iter().filter_map(|(name, _)| *name).collect_vec();
        let count = if names.is_empty() {
            lengths.fold(0, u64::saturating_add)
        } else {
            lengths.fold(1, u64::saturating_mul)
        };
        if count > MOST_INPUTS {
            return Err(malformed(&format!("it has more than {MOST_INPUTS} values")));
        }
        if names.is_empty() {
            // `1,412` is more likely a number with a thousands separator than two inputs.
            if text.split(',').skip(1).all(|part| part.len() == 3)
                && text.find(',').is_some_and(|at| at < 3)
                && !text.contains('.')
            {
                return Err(malformed("write a number without commas, or a list with a space after each"));
            }
            return Ok(parts.into_iter().flat_map(|(_, range)| range).unique().map(Input::Total).collect());
        }
        if names.len() < parts.len() || !names.iter().all_unique() {
            return Err(malformed("each count needs a name of its own"));
        }
        let named =
            |counts: Vec<u64>| Input::Named(names.iter().map(|name| name.to_string()).zip(counts).collect());
        Ok(parts.iter().map(|(_, range)| range.clone()).multi_cartesian_product().map(named).collect())
    }

    /// The count for each of the declared names, or the total if there are none.
    pub(crate) fn counts_for(&self, declared: &[String]) -> Result<Vec<u64>, Error> {
        let example = declared.iter().map(|name| format!("{name}=3")).join(",");
        let hint = format!("write it as in `--input {}`", if declared.is_empty() { "5" } else { &example });
        let mismatch = |title: String| Err(Error::new(title).with_hint(&hint));
        let counts = match self {
            Input::Total(total) if declared.len() <= 1 => vec![*total],
            Input::Total(_) => {
                return mismatch("there are several inputs, so each count needs a name".into());
            }
            Input::Named(given) => {
                if let Some((unknown, _)) = given.iter().find(|(name, _)| !declared.contains(name)) {
                    return mismatch(format!("there is no input named `{unknown}`"));
                }
                let count_of =
                    |wanted: &String| given.iter().find(|(name, _)| name == wanted).map(|(_, count)| *count);
                match declared.iter().map(count_of).collect::<Option<Vec<u64>>>() {
                    Some(counts) if !counts.is_empty() => counts,
                    _ => {
                        return mismatch(format!("each of the inputs {} needs a count", declared.join(", ")));
                    }
                }
            }
        };
        if counts.iter().copied().fold(0, u64::saturating_add) > LARGEST_COUNT {
            return Err(super::start::too_many_molecules());
        }
        Ok(counts)
    }
}

fn parse_part(part: &str) -> Result<(Option<&str>, RangeInclusive<u64>), &'static str> {
    let (name, values) = match part.split_once('=') {
        Some((name, values)) if !name.ends_with('.') => (Some(name.trim()), values),
        _ => (None, part),
    };
    let number = |digits: &str| {
        let count = digits.trim().parse::<u64>().ok().filter(|&count| count <= LARGEST_COUNT);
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
