//! The counts that a prover finds, as inputs that a search can start from.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Zero;

use crate::network::{Input, Network};
use crate::support::{Error, counted};

/// What a vector of counts stands for: one for each input, and with any noise, one for the strays.
#[derive(Clone, Debug)]
pub struct Cases {
    pub names: Vec<String>,
    pub inputs: usize,
    /// `None` for any number.
    pub noise: Option<u64>,
}

impl Cases {
    pub fn of_program(names: Vec<String>) -> Self {
        Self { inputs: names.len().max(1), names, noise: Some(0) }
    }

    pub fn of_network(network: &Network, noise: Option<u64>) -> Self {
        Self { names: network.input_names(), inputs: network.inputs.len(), noise }
    }

    pub fn dimensions(&self) -> usize {
        self.inputs + usize::from(self.noise.is_none())
    }

    /// The input, unless the network has none, and the number of strays.
    pub fn split(&self, counts: &[u64]) -> (Option<Input>, u64) {
        let input = match self.inputs {
            0 => None,
            _ if self.names.is_empty() => Some(Input::Total(counts[0])),
            _ => Some(Input::Named(self.names.iter().cloned().zip(counts.iter().copied()).collect())),
        };
        (input, self.noise.unwrap_or_else(|| counts[self.inputs]))
    }

    pub fn show(&self, counts: &[BigInt]) -> String {
        let named = self.names.iter().zip(counts).map(|(name, count)| format!("{name}={count}")).join(",");
        let input = match self.inputs {
            0 => "its own counts".to_owned(),
            _ if named.is_empty() => format!("input {}", counts[0]),
            _ => format!("input {named}"),
        };
        match self.strays_in(counts) {
            strays if strays.is_zero() => input,
            strays => format!("{input} with {}", counted(strays, "stray molecule")),
        }
    }

    pub fn strays_in(&self, counts: &[BigInt]) -> BigInt {
        self.noise.map_or_else(|| counts[self.inputs].clone(), BigInt::from)
    }
}

/// A proof for no input at all would read like any other.
pub fn nothing_assumed() -> Error {
    Error::new("there is nothing to prove: what is assumed leaves out every input")
}

/// `None` if a count is beyond what a search can hold.
pub fn as_counts(counts: &[BigInt]) -> Option<Vec<u64>> {
    let fits = counts.iter().sum::<BigInt>().bits() < 63;
    counts.iter().map(|count| u64::try_from(count).ok().filter(|_| fits)).collect()
}
