//! All that a user can tell a command.

mod readers;

use std::time::Duration;

use crate::compile::protocol::CompileOptions;
use crate::network::{Input, Target};
use crate::report::chart::PlotOptions;
use crate::simulate::{Engine, Intervention, Job, Shard};
use crate::support::settings::with_each_setting;
use crate::support::{Error, Limits, Setting, wording};
use crate::verify::{Level, Method};
use Command::{Analyze, Check, Compile, Merge, Prove, Simulate, Verify};
pub use readers::ValueKind;
use readers::*;

/// A command that takes settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is the command of that name")]
pub enum Command {
    Compile,
    Check,
    Simulate,
    Verify,
    Prove,
    Analyze,
    Merge,
}

const OF_A_MODEL: &[Command] = &[Compile, Check, Simulate, Verify, Prove, Analyze];
const OF_A_FILE: &[Command] = &[Compile, Check, Simulate, Verify, Prove, Analyze, Merge];

/// What a front end needs in order to offer a setting.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Declaration {
    /// What is declared.
    pub setting: Setting,
    /// One or two sentences, with the default.
    pub help: &'static str,
    /// The sort of its value.
    pub kind: ValueKind,
    /// What the help calls that value.
    pub value_name: &'static str,
    /// The commands that take it.
    pub commands: &'static [Command],
}

macro_rules! declare_fields {
    ($(#[doc = $help:literal] $name:ident $field:ident: $kind:ty = $reader:expr, $value:literal, $commands:expr;)*) => {
        /// What a user has set. Each field is the flag of that name, and is empty unless it was given.
        ///
        /// A command supplies its own defaults, and warns of a flag of its own that has no effect.
        #[derive(Clone, Debug, Default)]
        #[non_exhaustive]
        #[allow(rustdoc::broken_intra_doc_links, reason = "the help has defaults in brackets")]
        pub struct Settings {
            $(#[doc = $help] pub $field: $kind,)*
            /// For a proof: any number of stray molecules, in place of `noise`.
            pub any_noise: bool,
            /// The format of the text that is read: `pp`, or the name of a [`Format`](crate::Format).
            pub read_as: Option<String>,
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
            /// Each setting that [`Settings::set`] takes, in the order of the help.
            pub const DECLARED: &[Declaration] = &[$(Declaration {
                setting: Setting::$name,
                help: $help.trim_ascii(),
                kind: kind_of::<$kind>($reader),
                value_name: $value,
                commands: $commands,
            }),*];

            fn store(&mut self, setting: Setting, text: &str) -> Result<(), Error> {
                match setting {
                    $(Setting::$name => self.$field.store($reader, setting, text),)*
                    _ => Err(Error::new(wording![setting, " has no value that could be set here"])),
                }
            }

            /// Whether the user has given it.
            pub(super) fn has(&self, setting: Setting) -> bool {
                match setting {
                    Setting::Noise if self.any_noise => true,
                    Setting::Certificate => self.certificate,
                    Setting::Plot => self.plot,
                    Setting::SaveTrace => self.save_trace,
                    $(Setting::$name => self.$field != <$kind>::default(),)*
                    _ => false,
                }
            }
        }
    };
}
with_each_setting!(declare_fields);

impl Settings {
    /// Reads a value as a user types it. A list gets one more entry, and a switch ignores the text.
    pub fn set(&mut self, setting: Setting, text: &str) -> Result<(), Error> {
        if setting == Setting::Noise && text.trim().eq_ignore_ascii_case("any") {
            self.any_noise = true;
            return Ok(());
        }
        self.store(setting, text)
    }

    /// For the commands that cannot cover every number of strays.
    pub(super) fn refuse_any_noise(&self) -> Result<(), Error> {
        if !self.any_noise {
            return Ok(());
        }
        Err(Error::new("only `prove` covers any number of stray molecules; give a count"))
    }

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

    pub(super) fn compile_options(&self) -> CompileOptions {
        CompileOptions {
            target: self.target,
            optimize: !self.no_optimize,
            compact: !self.no_compact,
            miss_rate: self.miss_rate,
        }
    }

    /// Lays what `simulate` and `verify` share over the defaults of one of them.
    pub(super) fn runs_over(&self, usual: Job) -> Job {
        Job {
            runs: self.runs.unwrap_or(usual.runs),
            seed: self.seed.unwrap_or(usual.seed),
            threads: self.threads,
            max_events: self.max_events.or(usual.max_events),
            max_proof: self.max_proof.unwrap_or(usual.max_proof),
            noise: self.noise,
            ..usual
        }
    }
}
