//! The command line. Doc comments here are the help text.
//!
//! Only the model and the files of each command are declared here. Its other flags are the library's settings.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use crate::Stage;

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

/// Compiles predicates, functions and population programs to chemical reaction networks, and simulates, analyses and proves them.
#[derive(Parser)]
#[command(name = "pp2crn", version, after_help = EXAMPLES, arg_required_else_help = true)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Invocation>,
    #[command(flatten)]
    pub compile: Compile,
}

#[derive(Subcommand)]
pub enum Invocation {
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

/// A file or an expression.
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
}

#[derive(Args)]
pub struct Simulate {
    #[command(flatten)]
    pub model: ModelFlags,
    /// Write the only run as CSV, with a row for the start and for each event.
    #[arg(long, value_name = "FILE")]
    pub trajectory: Option<PathBuf>,
    #[command(flatten)]
    pub results: Results,
}

#[derive(Args)]
pub struct Verify {
    #[command(flatten)]
    pub model: ModelFlags,
    /// Write the first refutation as JSON.
    #[arg(long, value_name = "FILE")]
    pub save_trace: Option<PathBuf>,
    /// Check a saved refutation step by step.
    #[arg(long, value_name = "FILE", conflicts_with_all = ["input", "method", "level", "noise", "crashes", "save_trace"])]
    pub replay: Option<PathBuf>,
    /// Print the result as JSON.
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Prove {
    #[command(flatten)]
    pub model: ModelFlags,
    /// Write every obligation of a network's proof as one SMT-LIB script.
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
    /// Write a refutation that `verify --replay` accepts.
    #[arg(long, value_name = "FILE")]
    pub save_trace: Option<PathBuf>,
    /// Print the result as JSON.
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Analyze {
    #[command(flatten)]
    pub model: ModelFlags,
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
}

#[derive(Args)]
pub struct Merge {
    /// The JSON of each shard.
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub results: Results,
}
