//! Starts that are legal, and probably not what is meant.

use super::{Engine, Job};
use crate::kinetic::ReactionSystem;
use crate::network::{Interface, Target};
use crate::support::{Setting, Warning, wording};

impl ReactionSystem {
    /// Says if the runs start with no input or no molecule, or with noise that voids a guarantee.
    pub(crate) fn check_runs(&self, job: &Job) -> Vec<Warning> {
        let input_molecules = self.inputs().map(|(_, species)| species.initial).reduce(u64::saturating_add);
        let has_own_start = job.inputs.is_empty() && self.pinned_counts().next().is_none();
        let no_input = (has_own_start && input_molecules == Some(self.offset)).then(|| {
            Warning::new(
                wording!["there is no ", Setting::Input, ", so this runs input 0"],
                wording!["give one with ", Setting::Input],
            )
        });

        let is_left_alone = job.noise == 0 && job.at.is_empty();
        let is_empty = is_left_alone && self.species.iter().all(|species| species.initial == 0);
        let may_have_source = || self.mass_action().is_none_or(|network| network.has_source());
        let no_molecule = (input_molecules.is_none() && is_empty && !may_have_source()).then(|| {
            let hint = wording![
                "give counts as in `A @initial 100` or with ",
                Setting::Init,
                ", or name an input in a line `#! input: A`"
            ];
            Warning::new("nothing happens, because the network starts with no molecule", hint)
        });

        let end = job.end().unwrap_or(f64::INFINITY);
        let late = job.at.iter().find(|change| change.time > end);
        let too_late =
            late.map(|change| Warning::no_effect(Setting::At.set_to(change), "the runs end before that"));
        let other_engine = (self.mass_action().is_none()
            && matches!(job.engine, Engine::Rejection | Engine::Batch))
        .then(|| {
            Warning::no_effect(Setting::Engine, "a model that is not mass action runs on the direct method")
        });
        [self.check_noise(job.noise), no_input, no_molecule, too_late, other_engine]
            .into_iter()
            .flatten()
            .collect()
    }
}

impl Interface {
    /// Says if the network has no guarantee with this many stray molecules.
    pub(crate) fn check_noise(&self, noise: u64) -> Option<Warning> {
        let of_uncounted_strays = || {
            wording![
                "strays do not count as input here; a program on ",
                Setting::Target.set_to("protocol"),
                " is almost self-stabilising"
            ]
        };
        // Only the election of a compiled program has an offset, and it is what absorbs strays.
        let (title, hint) = match self.target() {
            _ if noise == 0 => return None,
            Some(Target::Leader) => (
                "a `leader` network is not self-stabilising, and has no guarantee under noise: it relies on its single molecules",
                of_uncounted_strays(),
            ),
            Some(Target::Leaderless) => (
                "a `leaderless` network is not self-stabilising: one stray molecule can fool it",
                of_uncounted_strays(),
            ),
            Some(Target::Protocol) if self.offset() == 0 => (
                "a network made from a predicate is not self-stabilising: one stray molecule can fool it",
                wording![
                    "a program on ",
                    Setting::Target.set_to("protocol"),
                    " counts strays as input, and keeps its guarantee"
                ],
            ),
            _ => return None,
        };
        Some(Warning::new(title, hint))
    }
}
