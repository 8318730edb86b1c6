//! One watched number: a count, or the value of a model's rule or parameter.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::report::numbers::number;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Reading {
    Count(u64),
    /// A finite value.
    Real(f64),
    Undefined,
}

impl Reading {
    pub fn of_real(value: f64) -> Self {
        if value.is_finite() { Reading::Real(value) } else { Reading::Undefined }
    }

    pub fn as_count(self) -> Option<u64> {
        if let Reading::Count(count) = self { Some(count) } else { None }
    }

    pub fn value(self) -> f64 {
        match self {
            Reading::Count(count) => count as f64,
            Reading::Real(value) => value,
            Reading::Undefined => f64::NAN,
        }
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Reading::Count(count) => count.fmt(f),
            other => f.write_str(&number(other.value())),
        }
    }
}
