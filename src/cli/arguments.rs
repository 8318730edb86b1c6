//! The command line. Doc comments here are the help text.

use std::path::PathBuf;
use std::time::Duration;

use crate::{Engine, Level, Method, Stage, Target};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};

use crate::cli::numbers;

const EXAMPLES: &str = "\
Examples:
  pp2crn --decide 'a > b' -o majority.crn       a network for a predicate
  pp2crn --compute 'max(a, b)' -o max.crn       a network for a function
  pp2crn example figure1 > figure1.pp           get a program to start from
  pp2crn figure1.pp -o figure1.crn              compile; the extension picks the format
  pp2crn figure1.crn -o figure1.xml             convert a network to SBML
  pp2crn check figure1.pp                       errors, warnings and sizes
  pp2crn simulate figure1.pp --input 5          one Gillespie run
  pp2crn verify figure1.pp --input 0..=9        does it decide what it claims?
  pp2crn prove figure1.pp                       and for every input?
  pp2crn analyze figure1.pp --input 2           how often, and how soon?

Exit status: 0 done, confirmed or proved, 1 the claim is proved wrong, 2 bad input or usage,
3 undecided within the limits, 130 interrupted.";

const SIMULATE_EXAMPLES: &str = "\
Examples:
  pp2crn simulate figure1.pp --input 5 --runs 100 --seed 1
  pp2crn simulate figure1.pp --input 0..=10 --runs 20 --plot answers.svg
  pp2crn simulate figure1.pp --input 5 --time 200 --samples 50 --watch x,y --csv run.csv
  pp2crn simulate model.xml -D k=0.5 --at '10:X+=50' --until '[Y] >= 100'";

const VERIFY_EXAMPLES: &str = "\
Examples:
  pp2crn verify figure1.pp --input 0..=9
  pp2crn verify figure1.pp --input 0..=9 --level network --target leader
  pp2crn verify majority.crn --input x=0..=5,y=0..=5 --claim 'x > y' --assume 'x != y'
  pp2crn verify election.crn --input 1..=20 --ensure '[L] == 1'";

const PROVE_EXAMPLES: &str = "\
Examples:
  pp2crn prove figure1.pp
  pp2crn prove majority.crn --claim 'x > y' --certificate proof.smt2
  pp2crn prove election.crn --ensure '[L] == 1'";

const ANALYZE_EXAMPLES: &str = "\
Examples:
  pp2crn analyze majority.crn --input a=60,b=40
  pp2crn analyze model.xml --time 10 --watch X --distribution x.csv
  pp2crn analyze model.xml --until '[X] >= 50'
  pp2crn analyze --decide 'total % 3 == 0' --input 3..=30 --plot growth.svg";

/// Compiles predicates, functions and population programs to chemical reaction networks, and simulates and verifies them.
#[derive(Parser)]
#[command(name = "pp2crn", version, after_help = EXAMPLES, arg_required_else_help = true)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub compile: Compile,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a program or convert a network. This is the default.
    Compile(Compile),
    /// Show errors, warnings, and the size at each stage.
    Check(Check),
    /// Make exact Gillespie runs.
    #[command(after_help = SIMULATE_EXAMPLES)]
    Simulate(Simulate),
    /// Check that a program or network decides what it claims.
    #[command(after_help = VERIFY_EXAMPLES)]
    Verify(Verify),
    /// Prove what a program or network does for every input.
    #[command(after_help = PROVE_EXAMPLES)]
    Prove(Prove),
    /// Work out exactly how often and how soon a network answers.
    #[command(after_help = ANALYZE_EXAMPLES)]
    Analyze(Analyze),
    /// Join the shards of one ensemble.
    Merge(Merge),
    /// List the bundled examples, or print one.
    Example {
        /// The example to print.
        name: Option<String>,
    },
    /// Print a shell's completion script.
    Completions {
        /// The shell.
        shell: clap_complete::Shell,
    },
    /// Print the man page.
    Man,
}

/// A file, and how to make a network of it.
#[derive(Args)]
pub struct ModelFlags {
    /// A program (.pp) or a network (.crn, .json, SBML, .net); `-` is standard input.
    #[arg(required_unless_present_any = ["decide", "compute"], value_name = "FILE")]
    pub file: Option<PathBuf>,
    /// A linear predicate, such as `a > b`, in place of FILE. Its names are the inputs.
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, conflicts_with = "file")]
    pub decide: Option<String>,
    /// A function, such as `max(a, b)` or `q = a / 7, r = a % 7`, in place of FILE. Its names are the inputs.
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, conflicts_with_all = ["file", "decide"])]
    pub compute: Option<String>,
    /// The inputs of --decide or --compute, which `total` counts [default: the names in it].
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub inputs: Vec<String>,
    /// The construction [default: protocol, leaderless for a function, or leader where those cannot do].
    #[arg(long, value_parser = PossibleValuesParser::new(["protocol", "leader", "leaderless", "paper"]).try_map(|name| name.parse::<Target>()))]
    pub target: Option<Target>,
    /// Search for the protocol with the fewest species that decides the predicate.
    #[arg(long)]
    pub smallest: bool,
    /// Set a `param`, or a parameter of an SBML or .net model.
    #[arg(short = 'D', value_name = "NAME=NUMBER", value_parser = numbers::assignment)]
    pub parameters: Vec<(String, String)>,
    /// The program's total, or `a=3,b=5`. simulate, verify and analyze also take `0..=9` and `9,11`.
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub input: Option<String>,
    /// Set one raw initial count, after --input.
    #[arg(long, value_name = "SPECIES=COUNT", value_parser = numbers::named_count)]
    pub init: Vec<(String, u64)>,
    /// The rate constant of a missed `detect` [default: 0.01, or less for a long program].
    #[arg(long, value_name = "K", value_parser = numbers::real, allow_hyphen_values = true)]
    pub miss_rate: Option<f64>,
    /// Read SBML or .net as a deterministic model, with N molecules for one unit of amount.
    #[arg(long, value_name = "N", value_parser = numbers::real, allow_hyphen_values = true)]
    pub scale: Option<f64>,
    /// Turn the optimiser off.
    #[arg(long)]
    pub no_optimize: bool,
    /// Keep every copy of a procedure and every arrangement of swapped registers, even in a large program.
    #[arg(long)]
    pub no_compact: bool,
    #[command(flatten)]
    pub limits: LimitFlags,
}

#[derive(Args)]
pub struct LimitFlags {
    /// The time for a proof, and for --smallest [default: 60].
    #[arg(long, help_heading = "Limits", value_name = "SECONDS", value_parser = numbers::seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// The largest file to read [default: 4M for a program, 256M for others].
    #[arg(long, help_heading = "Limits", value_name = "SIZE", value_parser = numbers::bytes)]
    pub max_file_size: Option<u64>,
    /// Steps of compile-time evaluation [default: 1e7].
    #[arg(long, help_heading = "Limits", value_name = "N", value_parser = numbers::count)]
    pub max_expansion: Option<u64>,
    /// Instructions after expansion [default: 500000].
    #[arg(long, help_heading = "Limits", value_name = "N", value_parser = numbers::count)]
    pub max_instructions: Option<u64>,
    /// Registers [default: 100000].
    #[arg(long, help_heading = "Limits", value_name = "N", value_parser = numbers::count)]
    pub max_registers: Option<u64>,
    /// Bits of a compile-time integer [default: 4194304].
    #[arg(long, help_heading = "Limits", value_name = "N", value_parser = numbers::count)]
    pub max_integer_bits: Option<u64>,
    /// Reactions in memory. An export may stream ten times as many [default: 1e7].
    #[arg(long, help_heading = "Limits", value_name = "N", value_parser = numbers::count)]
    pub max_reactions: Option<u64>,
}

#[derive(Args)]
pub struct Compile {
    #[command(flatten)]
    pub model: ModelFlags,
    /// The file to write [default: standard output].
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// crn, sbml, antimony, bngl, net, prism, json or dot [default: by the extension, or crn].
    #[arg(long, value_name = "F")]
    pub format: Option<String>,
    /// Print an earlier stage in place of the network.
    #[arg(long, value_name = "STAGE", conflicts_with_all = ["format", "explain"])]
    pub emit: Option<Stage>,
    /// Print each species with its source line and meaning.
    #[arg(long)]
    pub explain: bool,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub model: ModelFlags,
    /// Print the result as JSON.
    #[arg(long)]
    pub json: bool,
}

/// What `simulate` and `verify` share.
#[derive(Args)]
pub struct Runs {
    /// Runs for each input [default: 1, or 3 for verify].
    #[arg(long, value_name = "R", value_parser = numbers::count)]
    pub runs: Option<u64>,
    /// Run i depends on the seed and i alone [default: random, or 0 for verify].
    #[arg(long, value_name = "S", value_parser = numbers::count)]
    pub seed: Option<u64>,
    /// Threads [default: all cores].
    #[arg(long, value_name = "T")]
    pub threads: Option<usize>,
    /// Cut a run off here [default: the work of 1e7, none with --time, or 1e6 for verify].
    #[arg(long, value_name = "E", value_parser = numbers::count)]
    pub max_events: Option<u64>,
    /// Add stray molecules of any species.
    #[arg(long, value_name = "N", value_parser = numbers::strays, default_value_t = 0)]
    pub noise: u64,
    /// Configurations for the proof that a run's output is stable [default: 200000].
    #[arg(long, help_heading = "Limits", value_name = "N", value_parser = numbers::count)]
    pub max_proof: Option<u64>,
}

/// What `simulate` and `merge` write.
#[derive(Args)]
pub struct Results {
    /// Print the result as JSON.
    #[arg(long)]
    pub json: bool,
    /// Write the result here: as JSON for .json, and as a row for each run for .csv.
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Write the time course: counts for one run, means and deviations for several.
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
    /// Draw the time course as SVG, or the output and the time to settle against a range of inputs.
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    #[command(flatten)]
    pub style: PlotFlags,
}

/// What every command with `--plot` takes.
#[derive(Args)]
pub struct PlotFlags {
    /// The title of the plot [default: the model's name].
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub title: Option<String>,
    /// Give the plot a logarithmic axis of counts.
    #[arg(long)]
    pub log: bool,
}

#[derive(Args)]
pub struct Simulate {
    #[command(flatten)]
    pub model: ModelFlags,
    #[command(flatten)]
    pub runs: Runs,
    /// Run to this time.
    #[arg(long, value_name = "T", value_parser = numbers::real, allow_negative_numbers = true)]
    pub time: Option<f64>,
    /// Run to this parallel time. The table, the plot and --at then use it too.
    #[arg(long, value_name = "T", value_parser = numbers::real, allow_negative_numbers = true, conflicts_with = "time")]
    pub parallel_time: Option<f64>,
    /// End a run when a condition such as `[X] >= 50` first holds.
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    pub until: Option<String>,
    /// Set a count at time T. `T:X+=N` adds to it, and `T:X-=N` takes from it. Repeatable.
    #[arg(long, value_name = "T:X=N", allow_hyphen_values = true)]
    pub at: Vec<String>,
    /// Record K + 1 evenly spaced rows from time 0 [default: 100 with --csv].
    #[arg(long, value_name = "K", value_parser = numbers::small_count)]
    pub samples: Option<u32>,
    /// Record only these species, registers, groups, or rules and parameters of a model.
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub watch: Vec<String>,
    /// How the runs are computed. All are exact.
    #[arg(long, default_value = "auto", value_parser = PossibleValuesParser::new(Engine::NAMES).try_map(|name| name.parse::<Engine>()))]
    pub engine: Engine,
    /// Write the only run as CSV, with a row for the start and for each event.
    #[arg(long, value_name = "FILE")]
    pub trajectory: Option<PathBuf>,
    /// Do the I-th of N parts of the runs.
    #[arg(long, value_name = "I/N", requires = "seed")]
    pub shard: Option<String>,
    #[command(flatten)]
    pub results: Results,
}

/// What `verify` and `prove` share.
#[derive(Args, Clone)]
pub struct ClaimFlags {
    /// The output that every fair run settles on, in place of the `decides` line.
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    pub claim: Option<String>,
    /// Judge only the inputs that satisfy this, in place of the `assumes` line.
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    pub assume: Option<String>,
    /// What comes to hold for ever, such as `[L] == 1`, in place of the `ensures` line.
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    pub ensure: Option<String>,
    /// What holds in every reachable configuration, in place of the `always` line.
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    pub always: Option<String>,
    /// Let up to N molecules vanish, at any moments.
    #[arg(long, value_name = "N", value_parser = numbers::count, default_value_t = 0)]
    pub crashes: u64,
}

#[derive(Args)]
pub struct Verify {
    #[command(flatten)]
    pub model: ModelFlags,
    #[command(flatten)]
    pub claims: ClaimFlags,
    /// With neither this nor --level: an exhaustive search, then Gillespie runs of the network.
    #[arg(long, value_parser = PossibleValuesParser::new(["exhaustive", "gillespie"]).try_map(|name| name.parse::<Method>()))]
    pub method: Option<Method>,
    /// The stage to search [default: program, or network where only that applies].
    #[arg(long, value_parser = PossibleValuesParser::new(["program", "machine", "network"]).try_map(|name| name.parse::<Level>()))]
    pub level: Option<Level>,
    #[command(flatten)]
    pub runs: Runs,
    /// Write the first refutation as JSON.
    #[arg(long, value_name = "FILE")]
    pub save_trace: Option<PathBuf>,
    /// Check a saved refutation step by step.
    #[arg(long, value_name = "FILE", conflicts_with_all = ["input", "method", "level", "noise", "crashes", "save_trace"])]
    pub replay: Option<PathBuf>,
    /// Print the result as JSON.
    #[arg(long)]
    pub json: bool,
    /// Configurations for one input [default: 2e8].
    #[arg(long, help_heading = "Limits", value_name = "N", value_parser = numbers::count)]
    pub max_configurations: Option<u64>,
    /// Memory for one input [default: 3G, and never more than is free].
    #[arg(long, help_heading = "Limits", value_name = "SIZE", value_parser = numbers::bytes)]
    pub max_memory: Option<u64>,
}

#[derive(Args)]
pub struct Prove {
    #[command(flatten)]
    pub model: ModelFlags,
    #[command(flatten)]
    pub claims: ClaimFlags,
    /// What to prove of a program: itself, or its network [default: program].
    #[arg(long, value_parser = PossibleValuesParser::new(["program", "network"]).try_map(|name| name.parse::<Level>()))]
    pub level: Option<Level>,
    /// Prove it for every choice of N stray molecules, or for `any` number of them.
    #[arg(long, value_name = "N|any", value_parser = numbers::count_or_any)]
    pub noise: Option<numbers::Amount>,
    /// The SMT solver that helps with a network [default: z3].
    #[arg(long, value_name = "COMMAND")]
    pub solver: Option<String>,
    /// Write every obligation of a network's proof as one SMT-LIB script.
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
    /// Write a refutation that `verify --replay` accepts.
    #[arg(long, value_name = "FILE")]
    pub save_trace: Option<PathBuf>,
    /// Print the result as JSON.
    #[arg(long)]
    pub json: bool,
    /// Memory for the proof, and as much for the solver [default: 3G, and never more than is free].
    #[arg(long, help_heading = "Limits", value_name = "SIZE", value_parser = numbers::bytes)]
    pub max_memory: Option<u64>,
}

#[derive(Args)]
pub struct Analyze {
    #[command(flatten)]
    pub model: ModelFlags,
    /// Give the chances and counts at this time, and not in the long run.
    #[arg(long, value_name = "T", value_parser = numbers::real, allow_negative_numbers = true)]
    pub time: Option<f64>,
    /// Give the mean and deviation of these species or registers [default: the outputs, or all without voters].
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub watch: Vec<String>,
    /// Give the chance that a condition such as `[X] >= 50` comes to hold, and the mean time until then.
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    pub until: Option<String>,
    /// Threads [default: all cores].
    #[arg(long, value_name = "T")]
    pub threads: Option<usize>,
    /// Print the result as JSON.
    #[arg(long)]
    pub json: bool,
    /// Write the result here: as JSON for .json, and as a row for each input for .csv.
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Write the chance of each watched count as CSV.
    #[arg(long, value_name = "FILE")]
    pub distribution: Option<PathBuf>,
    /// Draw the chances and times against a range of inputs as SVG, or the watched counts of one.
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    #[command(flatten)]
    pub style: PlotFlags,
    /// Configurations for one input [default: 5e6].
    #[arg(long, help_heading = "Limits", value_name = "N", value_parser = numbers::count)]
    pub max_configurations: Option<u64>,
    /// Memory for one input [default: 3G, and never more than is free].
    #[arg(long, help_heading = "Limits", value_name = "SIZE", value_parser = numbers::bytes)]
    pub max_memory: Option<u64>,
    /// Steps of arithmetic for one input, of which 1e9 take about a second [default: 2e11].
    #[arg(long, help_heading = "Limits", value_name = "N", value_parser = numbers::count)]
    pub max_work: Option<u64>,
}

#[derive(Args)]
pub struct Merge {
    /// The JSON of each shard.
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub results: Results,
    /// The largest file to read [default: 256M].
    #[arg(long, value_name = "SIZE", value_parser = numbers::bytes)]
    pub max_file_size: Option<u64>,
}
