//! Every setting, declared once. The command line, Python and the playground all read this table.
//!
//! A row has the help text, the variant of [`Setting`], the field of `Settings` with its type, the reader of its
//! text, the name of its value, and the commands that take it. Messages anywhere may name a setting, so the
//! variants are made here. `model::settings` makes the fields, and is the first to resolve the other columns.

macro_rules! with_each_setting {
    ($declare:ident) => {
        $declare! {
            /// The inputs of --decide or --compute, which `total` counts [default: the names in it].
            Inputs inputs: Vec<String> = NAMES, "NAME", OF_A_MODEL;
            /// The construction [default: protocol, leaderless for a function, or leader where those cannot do].
            Target target: Option<Target> = choice(), "TARGET", OF_A_MODEL;
            /// Search for the protocol with the fewest species that decides the predicate.
            Smallest smallest: bool = SWITCH, "", OF_A_MODEL;
            /// Set a `param`, or a parameter of an SBML or .net model.
            Params params: Vec<(String, String)> = ASSIGNMENT, "NAME=NUMBER", OF_A_MODEL;
            /// The program's total, or `a=3,b=5`. simulate, verify and analyze also take `0..=9` and `9,11`.
            Input input: Vec<Input> = INPUTS, "N", OF_A_MODEL;
            /// Set one raw initial count, after --input.
            Init init: Vec<(String, u64)> = NAMED_COUNT, "SPECIES=COUNT", OF_A_MODEL;
            /// The rate constant of a missed `detect` [default: 0.01, or less for a long program].
            MissRate miss_rate: Option<f64> = NUMBER, "K", OF_A_MODEL;
            /// Read SBML or .net as a deterministic model, with N molecules for one unit of amount.
            Scale scale: Option<f64> = NUMBER, "N", OF_A_MODEL;
            /// Turn the optimiser off.
            NoOptimize no_optimize: bool = SWITCH, "", OF_A_MODEL;
            /// Keep every copy of a procedure and every arrangement of swapped registers, even in a large program.
            NoCompact no_compact: bool = SWITCH, "", OF_A_MODEL;

            /// The output that every fair run settles on, in place of the `decides` line.
            Claim claim: Option<String> = TEXT, "EXPR", &[Verify, Prove];
            /// Judge only the inputs that satisfy this, in place of the `assumes` line.
            Assume assume: Option<String> = TEXT, "EXPR", &[Verify, Prove];
            /// What comes to hold for ever, such as `[L] == 1`, in place of the `ensures` line.
            Ensure ensure: Option<String> = TEXT, "EXPR", &[Verify, Prove];
            /// What holds in every reachable configuration, in place of the `always` line.
            Always always: Option<String> = TEXT, "EXPR", &[Verify, Prove];
            /// Let up to N molecules vanish, at any moments.
            Crashes crashes: u64 = count(), "N", &[Verify, Prove];
            /// Add N stray molecules of any species. prove also takes `any`, for any number of them.
            Noise noise: u64 = count(), "N", &[Simulate, Verify, Prove];
            /// With neither this nor --level: an exhaustive search, then Gillespie runs of the network.
            Method method: Option<Method> = choice(), "METHOD", &[Verify];
            /// The stage to check. Only verify takes `machine` [default: program, or network where only that applies].
            Level level: Option<Level> = choice(), "LEVEL", &[Verify, Prove];
            /// The SMT solver that helps with a network [default: z3].
            Solver solver: Option<String> = TEXT, "COMMAND", &[Prove];

            /// Runs for each input [default: 1, or 3 for verify].
            Runs runs: Option<u64> = count(), "R", &[Simulate, Verify];
            /// Run i depends on the seed and i alone [default: random, or 0 for verify].
            Seed seed: Option<u64> = count(), "S", &[Simulate, Verify];
            /// Threads [default: all cores].
            Threads threads: Option<usize> = count(), "T", &[Simulate, Verify, Analyze];
            /// End the runs at this time, or analyse it in place of the long run.
            Time time: Option<f64> = NUMBER, "T", &[Simulate, Analyze];
            /// Run to this parallel time. The table, the plot and --at then use it too.
            ParallelTime parallel_time: Option<f64> = NUMBER, "T", &[Simulate];
            /// A condition such as `[X] >= 50`. A run ends when it first holds, and analyze gives its chance and mean time.
            Until until: Option<String> = TEXT, "EXPR", &[Simulate, Analyze];
            /// Set a count at time T. `T:X+=N` adds to it, and `T:X-=N` takes from it. Repeatable.
            At at: Vec<Intervention> = INTERVENTION, "T:X=N", &[Simulate];
            /// Record K + 1 evenly spaced rows from time 0 [default: 100 with --csv].
            Samples samples: Option<u32> = count(), "K", &[Simulate];
            /// Report only these species, registers or groups. simulate also takes the rules and parameters of a model.
            Watch watch: Vec<String> = NAMES, "NAME", &[Simulate, Analyze];
            /// How the runs are computed. All are exact [default: auto].
            Engine engine: Engine = choice(), "ENGINE", &[Simulate];
            /// Do the I-th of N parts of the runs.
            Shard shard: Option<Shard> = SHARD, "I/N", &[Simulate];
            /// The title of the plot [default: the model's name].
            Title title: Option<String> = TEXT, "TEXT", &[Simulate, Analyze, Merge];
            /// Give the plot a logarithmic axis of counts.
            Log log: bool = SWITCH, "", &[Simulate, Analyze, Merge];

            /// The time for a proof, and for --smallest [default: 60].
            Timeout timeout: Option<Duration> = SECONDS, "SECONDS", OF_A_MODEL;
            /// The largest file to read [default: 4M for a program, 256M for others].
            MaxFileSize max_file_size: Option<u64> = BYTES, "SIZE", OF_A_FILE;
            /// Steps of compile-time evaluation [default: 1e7].
            MaxExpansion max_expansion: Option<u64> = count(), "N", OF_A_MODEL;
            /// Instructions after expansion [default: 500000].
            MaxInstructions max_instructions: Option<u64> = count(), "N", OF_A_MODEL;
            /// Registers [default: 100000].
            MaxRegisters max_registers: Option<u64> = count(), "N", OF_A_MODEL;
            /// Bits of a compile-time integer [default: 4194304].
            MaxIntegerBits max_integer_bits: Option<u64> = count(), "N", OF_A_MODEL;
            /// Reactions in memory. An export may stream ten times as many [default: 1e7].
            MaxReactions max_reactions: Option<u64> = count(), "N", OF_A_MODEL;
            /// Cut a run off here [default: the work of 1e7, none with --time, or 1e6 for verify].
            MaxEvents max_events: Option<u64> = count(), "E", &[Simulate, Verify];
            /// Configurations for the proof that a run's output is stable [default: 200000].
            MaxProof max_proof: Option<u64> = count(), "N", &[Simulate, Verify];
            /// Configurations for one input [default: 2e8 for verify, 5e6 for analyze].
            MaxConfigurations max_configurations: Option<u64> = count(), "N", &[Verify, Analyze];
            /// Memory for one input, or for a proof and as much for its solver [default: 3G, and never more than is free].
            MaxMemory max_memory: Option<u64> = BYTES, "SIZE", &[Verify, Prove, Analyze];
            /// Steps of arithmetic for one input, of which 1e9 take about a second [default: 2e11].
            MaxWork max_work: Option<u64> = count(), "N", &[Analyze];
        }
    };
}
pub(crate) use with_each_setting;

macro_rules! declare_names {
    ($(#[doc = $help:literal] $name:ident $field:ident: $kind:ty = $reader:expr, $value:literal, $commands:expr;)*) => {
        /// Something that a user can set: a flag of the command, or a keyword in Python.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::IntoStaticStr)]
        #[strum(serialize_all = "snake_case")]
        #[non_exhaustive]
        #[expect(missing_docs, reason = "each is the flag of that name")]
        pub enum Setting {
            $($name,)*
            // These choose the call, or where its result goes. Each front end does that in its own way.
            Certificate, Compute, Decide, Emit, Explain, Format, Json, Plot, SaveTrace,
        }
    };
}
with_each_setting!(declare_names);

impl Setting {
    /// As Python spells it, such as `max_events`.
    pub fn keyword(self) -> &'static str {
        self.into()
    }

    /// The long flag without its dashes, such as `max-events`. The command has only `-D` for `params`.
    pub fn flag(self) -> String {
        self.keyword().replace('_', "-")
    }
}
