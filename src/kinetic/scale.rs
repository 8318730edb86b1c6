//! What the amounts and rate laws of another tool's model mean in molecules.

use crate::network::{LARGEST_COUNT, Side};
use crate::support::{Error, Setting, Warning, Wording, wording};

/// An amount that was computed may miss a whole number by this share.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    /// Amounts are molecules, and a law is a propensity.
    Molecules,
    /// A unit of amount is this many molecules, and a law is a rate of change of amounts.
    PerUnit(f64),
}

impl Scale {
    pub fn new(scale: Option<f64>) -> Result<Self, Error> {
        match scale {
            None => Ok(Scale::Molecules),
            Some(scale) if scale > 0.0 && scale.is_normal() => Ok(Scale::PerUnit(scale)),
            Some(_) => Err(Error::new(wording![Setting::Scale, " must be a number above 0"])),
        }
    }

    /// The molecules in a unit of amount.
    pub fn factor(self) -> f64 {
        if let Scale::PerUnit(factor) = self { factor } else { 1.0 }
    }

    /// Without a scale, only the amount of a boundary species may be rounded.
    pub fn count(self, species: &str, amount: f64, is_boundary: bool) -> Result<u64, Error> {
        let molecules = amount * self.factor();
        let fault = |fault: &str| format!("the initial amount of `{species}`, {amount:?}, {fault}");
        if amount < 0.0 || amount.is_nan() {
            return Err(Error::new(fault("is negative or no number")));
        }
        if molecules >= LARGEST_COUNT as f64 {
            return Err(Error::limit(fault("is more than 2^63 - 1 molecules"))
                .with_hint(wording!["give a lower ", Setting::Scale]));
        }
        if self == Scale::Molecules && !is_boundary && !is_whole(molecules) {
            return Err(Error::new(fault("is not a whole number of molecules")).with_hint(scale_hint()));
        }
        Ok(molecules.round() as u64)
    }

    /// Names the species that have an amount, and no molecule after rounding.
    pub fn warn_of_vanished(names: &[String]) -> Option<Warning> {
        let more = if names.len() > 1 { format!(" and {} more", names.len() - 1) } else { String::new() };
        let title = format!("the initial amount of `{}`{more} is rounded to no molecule", names.first()?);
        Some(Warning::new(title, wording!["give a larger ", Setting::Scale]))
    }

    /// pp2crn's rate for the law with this constant, which is not negative.
    pub fn rate(self, constant: f64, reactants: &Side) -> Result<f64, Error> {
        let scale = self.factor();
        let molecules = reactants.iter().flat_map(|&(_, count)| 1..=count);
        let rate = molecules.fold(constant * scale, |rate, position| rate * f64::from(position) / scale);
        if constant == 0.0 { Ok(0.0) } else { Self::checked_rate(rate) }
    }

    /// For a rate that should be above 0.
    pub fn checked_rate(rate: f64) -> Result<f64, Error> {
        if rate.is_normal() {
            return Ok(rate);
        }
        Err(Error::new(format!("the rate for molecules, {rate:?}, is out of range"))
            .with_hint("a rate is 0, or between 1e-307 and 1e308"))
    }
}

pub fn is_whole(number: f64) -> bool {
    (number - number.round()).abs() <= ROUNDING * number.abs()
}

pub fn scale_hint() -> Wording {
    let purpose = "to read the model as a deterministic one, give ";
    wording![purpose, Setting::Scale, ": the molecules in one unit of amount"]
}
