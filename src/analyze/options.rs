//! What to work out, and within which limits.

use itertools::Itertools;

use crate::language::claim::{Claim, Claims};
use crate::network::{Input, Network};
use crate::simulate::{check_time, telling_names};
use crate::support::diagnostic::Error;
use crate::support::platform::check_threads;
use crate::support::wording::{Setting, wording};

/// What to work out. The default is the long run of the network as it stands.
#[derive(Clone, Debug)]
#[non_exhaustive]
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
    /// Whether the chance of each watched count is to be written. That takes a single input.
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

impl AnalyzeOptions {
    pub(super) fn check(&self, network: &Network, inputs: usize) -> Result<(), Error> {
        check_threads(self.threads)?;
        check_time(self.time)?;
        if self.distribution && inputs > 1 {
            return Err(of_one_input());
        }
        let until = Claims { always: self.until.clone(), ..Claims::default() };
        network.check_claims(&until)?;
        until.require_meant()
    }

    /// Whether the user has asked for some counts.
    pub(super) fn names_counts(&self) -> bool {
        self.distribution || !self.watch.is_empty()
    }

    pub(super) fn watched_names(&self, network: &Network) -> Vec<String> {
        if !self.watch.is_empty() {
            self.watch.iter().map(|name| name.trim().to_owned()).unique().collect()
        } else if !network.outputs.is_empty() {
            network.outputs().map(|output| output.name.clone()).collect()
        } else if self.distribution || !network.has_voters() {
            telling_names(network)
        } else {
            Vec::new()
        }
    }
}

pub fn of_one_input() -> Error {
    Error::new(wording!["a distribution is of one input, and ", Setting::Input, " gives several"])
}
