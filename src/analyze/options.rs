//! What to work out, and within which limits.

use crate::language::claim::Claim;
use crate::network::Input;
use crate::support::{Error, Setting, wording};

/// What to work out. The default is the long run of the network as it stands.
#[derive(Clone, Debug)]
pub struct AnalyzeOptions {
    /// With none, the network keeps its own counts.
    pub inputs: Vec<Input>,
    /// `None` for the long run.
    pub time: Option<f64>,
    /// The species, groups and registers whose mean and deviation are wanted. With none, they are the
    /// outputs, or for a network without outputs or voters its groups or species.
    pub watch: Vec<String>,
    /// A condition on counts, for the chance and the time of its first holding.
    pub until: Option<Claim>,
    /// Whether the chance of each watched count is to be written, which takes a single input.
    pub distribution: bool,
    /// For one input.
    pub max_configurations: u64,
    /// In bytes, for one input and the rows before it.
    pub max_memory: u64,
    /// Steps of arithmetic for one input. A core takes about 10⁹ in a second.
    pub max_work: u64,
    /// `None` for all cores. No result depends on it.
    pub threads: Option<usize>,
}

impl Default for AnalyzeOptions {
    fn default() -> Self {
        Self {
            inputs: Vec::new(),
            time: None,
            watch: Vec::new(),
            until: None,
            distribution: false,
            max_configurations: 5_000_000,
            max_memory: 3 << 30,
            max_work: 200_000_000_000,
            threads: None,
        }
    }
}

pub fn of_one_input() -> Error {
    Error::new(wording!["a distribution is of one input, and ", Setting::Input, " gives several"])
}
