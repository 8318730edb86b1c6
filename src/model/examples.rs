//! The bundled examples.

use itertools::Itertools;

use crate::support::Error;

/// A file of `examples/`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Example {
    /// With its extension.
    pub file: &'static str,
    /// The source, whose first comment says what it does.
    pub text: &'static str,
}

macro_rules! bundle {
    ($($file:literal),* $(,)?) => {
        [$(Example { file: $file, text: include_str!(concat!("../../examples/", $file)) }),*]
    };
}

impl Example {
    /// The simplest come first.
    pub const ALL: &[Example] = &bundle![
        "nonempty.pp",
        "at_least.pp",
        "figure1.pp",
        "threshold.pp",
        "threshold_fast.pp",
        "exactly.pp",
        "majority.pp",
        "parity.pp",
        "remainder.pp",
        "inequality.pp",
        "divide.pp",
        "median.pp",
        "relu.pp",
        "classical.crn",
        "approximate.crn",
        "odd.crn",
        "majority4.crn",
        "lockdown.xml",
    ];

    /// Takes a name with or without its extension.
    pub fn named(name: &str) -> Result<Self, Error> {
        let is_meant =
            |example: &&Self| [example.file, example.name()].iter().any(|own| own.eq_ignore_ascii_case(name));
        Self::ALL.iter().find(is_meant).copied().ok_or_else(|| {
            let names = Self::ALL.iter().map(|example| example.name()).join(", ");
            Error::new(format!("there is no example `{name}`")).with_hint(format!("the examples are {names}"))
        })
    }

    /// Without its extension.
    pub fn name(self) -> &'static str {
        self.file.split('.').next().unwrap_or(self.file)
    }

    /// What it does, in one line.
    pub fn purpose(self) -> &'static str {
        let comment = self.text.lines().find(|line| !line.starts_with("<?xml")).unwrap_or_default();
        comment.trim_start_matches(['/', '#', '<', '!', '-', ' ']).trim_end_matches(['-', '>', ' '])
    }
}
