//! A change of one count from outside, at a fixed time.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::network::{Interface, LARGEST_COUNT, SpeciesId, parse_count};
use crate::report::numbers::number;
use crate::support::{Error, Setting, wording};

/// Sets a count at some time, adds to it or takes from it. It is written `T:X=N`, `T:X+=N` or `T:X-=N`.
///
/// ```
/// let pulse: pp2crn::Intervention = "2.5: X += 1e3".parse()?;
/// assert_eq!(pulse.to_string(), "2.5:X+=1000");
/// # Ok::<(), pp2crn::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Intervention {
    pub(super) time: f64,
    species: String,
    action: Action,
    count: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Action {
    Set,
    Add,
    /// As many as there are, if those are fewer.
    Take,
}

impl Intervention {
    /// When it is made.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The name of an input stands for its species.
    pub(super) fn species_in(&self, network: &Interface) -> Result<SpeciesId, Error> {
        let input = network.inputs.iter().find(|port| port.name.as_ref() == Some(&self.species));
        let species = network
            .find_species(&self.species)
            .or_else(|unknown| input.map(|port| port.species).ok_or(unknown));
        species.map_err(|unknown| match network.probe(&self.species) {
            Ok(_) => Error::new(wording![
                Setting::At,
                format!(" changes a species, and `{}` is a sum of them", self.species)
            ])
            .with_hint(wording![Setting::Explain, " lists the species"]),
            Err(_) => unknown,
        })
    }

    pub(super) fn count_after(&self, before: u64) -> Result<u64, Error> {
        let count = match self.action {
            Action::Set => self.count,
            Action::Add => before.saturating_add(self.count),
            Action::Take => before.saturating_sub(self.count),
        };
        let overflow =
            || Error::limit(wording![Setting::At.set_to(self), " overflows: the largest count is 2^63 - 1"]);
        Some(count).filter(|&count| count <= LARGEST_COUNT).ok_or_else(overflow)
    }
}

impl FromStr for Intervention {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mistake = |why: &str| {
            Error::new(format!("`{text}` is no change of a count: {why}")).with_hint(wording![
                "write it as in ",
                Setting::At.set_to("10:X=0"),
                " or ",
                Setting::At.set_to("10:X+=50")
            ])
        };
        let (time, change) = text.split_once(':').ok_or_else(|| mistake("it lacks a time and `:`"))?;
        let (target, count) = change.split_once('=').ok_or_else(|| mistake("it lacks `=`"))?;
        let (species, action) = match (target.strip_suffix('+'), target.strip_suffix('-')) {
            (Some(species), _) => (species, Action::Add),
            (_, Some(species)) => (species, Action::Take),
            _ => (target, Action::Set),
        };
        let time = time.trim().parse().ok().filter(|time| (0.0..f64::MAX).contains(time));
        Ok(Self {
            time: time.ok_or_else(|| mistake("the time must be a number from 0"))?.abs(),
            species: species.trim().to_owned(),
            action,
            count: parse_count(count).ok_or_else(|| mistake("the count must be a whole number from 0"))?,
        })
    }
}

impl fmt::Display for Intervention {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let sign = match self.action {
            Action::Set => "=",
            Action::Add => "+=",
            Action::Take => "-=",
        };
        write!(f, "{}:{}{sign}{}", number(self.time), self.species, self.count)
    }
}

impl From<Intervention> for String {
    fn from(intervention: Intervention) -> Self {
        intervention.to_string()
    }
}

impl TryFrom<String> for Intervention {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse().map_err(|error: Error| error.message().to_owned())
    }
}
