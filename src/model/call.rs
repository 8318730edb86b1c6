//! What every command has: a host, settings, and the warnings that it gives.

use std::ops::ControlFlow;
use std::time::Duration;

use itertools::Itertools;

use super::Settings;
use crate::prove::Solver;
use crate::simulate::Moment;
use crate::support::{Error, Progress, Setting, Warning, Wording, wording};

/// What a command needs of the world around it. `()` is a host that has nothing to offer.
pub trait Host: Sync {
    /// Is told of each warning as soon as it is known, which may be long before the result.
    fn warn(&self, _warning: &Warning) {}

    /// Is called every fraction of a second during long work, from any thread. `Break` ends that early.
    fn progress(&self, _progress: Progress) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// With [`Settings::live`], is shown the first run at its start and then very often, from any thread.
    fn observe(&self, _moment: &Moment) {}

    /// The time since some fixed moment. With `None`, a proof counts its work in place of the time.
    fn now(&self) -> Option<Duration> {
        crate::support::platform::now()
    }

    /// A seed for runs that were given none.
    fn fresh_seed(&self) -> Result<u64, Error> {
        Ok(0)
    }

    /// The most bytes that a search may take, whatever the settings allow.
    fn usable_memory(&self) -> u64 {
        u64::MAX
    }

    /// The bytes that the process holds, if nothing but the command changes that. A proof ends once they pass its limit.
    fn memory_in_use(&self) -> u64 {
        0
    }

    /// Starts the SMT solver with this command, or the usual one, which may take this many bytes.
    fn start_solver(&self, _command: Option<&str>, _memory: u64) -> Result<Box<dyn Solver>, Error> {
        Err(Error::new("this proof needs an SMT solver, and none can be started here"))
    }
}

impl Host for () {}

/// What a command gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Warned<T> {
    /// The result.
    pub value: T,
    /// All that the host was told of, in order.
    pub warnings: Vec<Warning>,
}

/// One command while it runs.
pub(super) struct Call<'a> {
    pub settings: &'a Settings,
    pub host: &'a dyn Host,
    /// Whether the command itself has a time limit.
    pub takes_timeout: bool,
    warnings: Vec<Warning>,
}

impl<'a> Call<'a> {
    pub fn new(settings: &'a Settings, host: &'a dyn Host) -> Self {
        Self { settings, host, takes_timeout: false, warnings: Vec::new() }
    }

    pub fn warn(&mut self, warnings: impl IntoIterator<Item = Warning>) {
        for warning in warnings {
            self.host.warn(&warning);
            self.warnings.push(warning);
        }
    }

    /// Warns of each of these settings that was given.
    pub fn warn_of_idle(&mut self, idle: &[Setting], why: impl Into<Wording>) {
        let (settings, why) = (self.settings, why.into());
        let given = idle.iter().filter(|&&setting| settings.has(setting));
        self.warn(given.map(|&setting| Warning::no_effect(setting, why.clone())));
    }

    pub fn warn_of_idle_plot_settings(&mut self, has_counts: bool) {
        if !self.settings.plot {
            self.warn_of_idle(&[Setting::Title, Setting::Log], wording!["it applies to ", Setting::Plot]);
        } else if !has_counts {
            self.warn_of_idle(
                &[Setting::Log],
                wording!["this plot has no counts; name some with ", Setting::Watch],
            );
        }
    }

    /// Of two values for one name, the later holds.
    pub fn warn_of_repeats<Value>(&mut self, setting: Setting, values: &[(String, Value)]) {
        for name in values.iter().map(|(name, _)| name).duplicates() {
            let earlier = wording!["the earlier ", setting, " ", name];
            self.warn([Warning::no_effect(earlier, "a later one replaces it")]);
        }
    }

    pub fn memory(&self, usual: u64) -> u64 {
        self.settings.max_memory.unwrap_or(usual).min(self.host.usable_memory())
    }

    /// With the result of another call, which has told the host of its own warnings.
    pub fn finish_with<T>(self, later: Warned<T>) -> Warned<T> {
        Warned { value: later.value, warnings: [self.warnings, later.warnings].concat() }
    }

    pub fn finish<T>(self, value: T) -> Warned<T> {
        Warned { value, warnings: self.warnings }
    }
}
