//! The counts that a prover finds, as inputs that a search can start from.

use num_bigint::BigInt;

use crate::network::Input;

/// Without names there is one count, the total.
pub fn input_of(names: &[String], counts: &[u64]) -> Input {
    if names.is_empty() {
        Input::Total(counts[0])
    } else {
        Input::Named(names.iter().cloned().zip(counts.iter().copied()).collect())
    }
}

/// `None` if a count is beyond what a search can hold.
pub fn as_counts(counts: &[BigInt]) -> Option<Vec<u64>> {
    let fits = counts.iter().sum::<BigInt>().bits() < 63;
    counts.iter().map(|count| u64::try_from(count).ok().filter(|_| fits)).collect()
}
