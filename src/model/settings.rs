//! All that a user can tell a command.

use std::time::Duration;

use super::BuildOptions;
use crate::compile::protocol::CompileOptions;
use crate::network::{Input, Target};
use crate::report::chart::PlotOptions;
use crate::simulate::{Engine, Intervention, Shard, SimulateOptions};
use crate::support::limits::Limits;
use crate::support::wording::Setting;
use crate::verify::{Level, Method};

/// What a user has set. Each field is the flag of that name, and is empty unless it was given.
///
/// A command supplies its own defaults, and warns of a flag of its own that has no effect.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The format of the text that is read: `pp`, or the name of a [`Format`](crate::Format).
    pub read_as: Option<String>,
    /// Values for the `param`s of a program, or for the parameters of a model, as names and numbers.
    pub params: Vec<(String, String)>,
    /// The names of the inputs of [`Model::decide`](super::Model::decide) and [`Model::compute`](super::Model::compute).
    pub inputs: Vec<String>,
    /// The molecules in a unit of amount, for a deterministic model.
    pub scale: Option<f64>,
    /// In bytes.
    pub max_file_size: Option<u64>,
    /// As in [`Limits`].
    pub max_expansion: Option<u64>,
    /// As in [`Limits`].
    pub max_instructions: Option<u64>,
    /// As in [`Limits`].
    pub max_registers: Option<u64>,
    /// As in [`Limits`].
    pub max_integer_bits: Option<u64>,
    /// As in [`Limits`].
    pub max_reactions: Option<u64>,

    /// The construction.
    pub target: Option<Target>,
    /// Searches for the protocol with the fewest species, for up to `timeout`.
    pub smallest: bool,
    /// The rate constant of a missed `detect`.
    pub miss_rate: Option<f64>,
    /// Turns the optimiser off.
    pub no_optimize: bool,
    /// Leaves out the smaller forms of large programs.
    pub no_compact: bool,
    /// Initial counts of species, which hold whatever the input.
    pub init: Vec<(String, u64)>,
    /// One input for a network to start with, or several to simulate or verify.
    pub input: Vec<Input>,

    /// Runs for each input.
    pub runs: Option<u64>,
    /// Without it, `simulate` asks the host for one.
    pub seed: Option<u64>,
    /// Threads for the runs, or for an analysis.
    pub threads: Option<usize>,
    /// Where a run is cut off.
    pub max_events: Option<u64>,
    /// The configurations that a proof of a run's stability may look at.
    pub max_proof: Option<u64>,
    /// Stray molecules.
    pub noise: u64,
    /// For a proof: any number of them, in place of `noise`.
    pub any_noise: bool,
    /// Where the runs end, or are analysed.
    pub time: Option<f64>,
    /// The intervals of the time course.
    pub samples: Option<u32>,
    /// The species, groups and registers to record.
    pub watch: Vec<String>,
    /// How the runs are computed.
    pub engine: Engine,
    /// The part of the runs to do.
    pub shard: Option<Shard>,

    /// In place of `time`, for runs.
    pub parallel_time: Option<f64>,
    /// Changes to the counts of each run.
    pub at: Vec<Intervention>,
    /// The title of the plot.
    pub title: Option<String>,
    /// Gives the plot a logarithmic axis of counts.
    pub log: bool,

    /// The condition on counts that ends a run, or whose first holding is analysed.
    pub until: Option<String>,
    /// The steps of arithmetic for the analysis of one input.
    pub max_work: Option<u64>,

    /// In place of the model's `decides`.
    pub claim: Option<String>,
    /// In place of the model's `assumes`.
    pub assume: Option<String>,
    /// In place of the model's `ensures`.
    pub ensure: Option<String>,
    /// In place of the model's `always`.
    pub always: Option<String>,
    /// The most molecules that vanish.
    pub crashes: u64,
    /// How `verify` checks.
    pub method: Option<Method>,
    /// The stage that is verified or proved.
    pub level: Option<Level>,
    /// For the search of one input.
    pub max_configurations: Option<u64>,
    /// In bytes, for the search of one input or for a proof.
    pub max_memory: Option<u64>,
    /// For a proof, and for `smallest`.
    pub timeout: Option<Duration>,
    /// The command that the host is to start as the SMT solver.
    pub solver: Option<String>,

    /// The caller will save a refutation.
    pub save_trace: bool,
    /// The caller will save a certificate.
    pub certificate: bool,
    /// The caller will write the time course, so the runs record it.
    pub csv: bool,
    /// The caller will write the chance of each watched count.
    pub distribution: bool,
    /// The caller will draw the runs, so they record what that needs.
    pub plot: bool,
    /// The caller will write each event of the only run.
    pub trajectory: bool,
    /// The caller will draw the first run as it goes, so [`Host::observe`](super::Host::observe) is called.
    pub live: bool,
    /// The caller will show the result as text, so what that says needs no warning.
    pub shows_summary: bool,
}

impl Settings {
    pub(super) fn limits(&self) -> Limits {
        let usual = Limits::default();
        Limits {
            expansion: self.max_expansion.unwrap_or(usual.expansion),
            instructions: self.max_instructions.unwrap_or(usual.instructions),
            registers: self.max_registers.unwrap_or(usual.registers),
            integer_bits: self.max_integer_bits.unwrap_or(usual.integer_bits),
            reactions: self.max_reactions.unwrap_or(usual.reactions),
        }
    }

    /// How a plot is drawn under these settings.
    pub fn plot_options(&self) -> PlotOptions {
        PlotOptions { title: self.title.clone(), log: self.log }
    }

    pub(super) fn build_options(&self) -> BuildOptions {
        let compile = CompileOptions {
            target: self.target,
            optimize: !self.no_optimize,
            compact: !self.no_compact,
            miss_rate: self.miss_rate,
        };
        BuildOptions { compile, init: self.init.clone() }
    }

    /// Lays what `simulate` and `verify` share over the defaults of one of them.
    pub(super) fn runs_over(&self, usual: SimulateOptions) -> SimulateOptions {
        SimulateOptions {
            runs: self.runs.unwrap_or(usual.runs),
            seed: self.seed.unwrap_or(usual.seed),
            threads: self.threads,
            max_events: self.max_events.or(usual.max_events),
            max_proof: self.max_proof.unwrap_or(usual.max_proof),
            noise: self.noise,
            ..usual
        }
    }

    pub(super) fn has(&self, setting: Setting) -> bool {
        match setting {
            Setting::Always => self.always.is_some(),
            Setting::Crashes => self.crashes > 0,
            Setting::Assume => self.assume.is_some(),
            Setting::Certificate => self.certificate,
            Setting::Claim => self.claim.is_some(),
            Setting::Ensure => self.ensure.is_some(),
            Setting::Init => !self.init.is_empty(),
            Setting::Input => !self.input.is_empty(),
            Setting::Inputs => !self.inputs.is_empty(),
            Setting::Level => self.level.is_some(),
            Setting::MaxConfigurations => self.max_configurations.is_some(),
            Setting::MaxEvents => self.max_events.is_some(),
            Setting::MaxExpansion => self.max_expansion.is_some(),
            Setting::MaxFileSize => self.max_file_size.is_some(),
            Setting::MaxInstructions => self.max_instructions.is_some(),
            Setting::MaxIntegerBits => self.max_integer_bits.is_some(),
            Setting::MaxMemory => self.max_memory.is_some(),
            Setting::MaxProof => self.max_proof.is_some(),
            Setting::MaxReactions => self.max_reactions.is_some(),
            Setting::MaxRegisters => self.max_registers.is_some(),
            Setting::Method => self.method.is_some(),
            Setting::MissRate => self.miss_rate.is_some(),
            Setting::NoCompact => self.no_compact,
            Setting::NoOptimize => self.no_optimize,
            Setting::Noise => self.noise > 0 || self.any_noise,
            Setting::Params => !self.params.is_empty(),
            Setting::Runs => self.runs.is_some(),
            Setting::Samples => self.samples.is_some(),
            Setting::SaveTrace => self.save_trace,
            Setting::Scale => self.scale.is_some(),
            Setting::Seed => self.seed.is_some(),
            Setting::Shard => self.shard.is_some(),
            Setting::Smallest => self.smallest,
            Setting::Solver => self.solver.is_some(),
            Setting::Target => self.target.is_some(),
            Setting::Threads => self.threads.is_some(),
            Setting::Time => self.time.is_some(),
            Setting::Timeout => self.timeout.is_some(),
            Setting::MaxWork => self.max_work.is_some(),
            Setting::Until => self.until.is_some(),
            Setting::At => !self.at.is_empty(),
            Setting::Engine => self.engine != Engine::Auto,
            Setting::Log => self.log,
            Setting::ParallelTime => self.parallel_time.is_some(),
            Setting::Plot => self.plot,
            Setting::Title => self.title.is_some(),
            Setting::Watch => !self.watch.is_empty(),
            // These choose the call, or how its result is shown.
            Setting::Compute
            | Setting::Decide
            | Setting::Emit
            | Setting::Explain
            | Setting::Format
            | Setting::Json => false,
        }
    }
}
