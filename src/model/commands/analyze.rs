//! `analyze`.

use crate::analyze::{Analysis, AnalyzeOptions};
use crate::language::claim::{Claim, Claims};
use crate::model::call::{Call, Host, Warned};
use crate::model::{Model, Settings};
use crate::simulate::Job;
use crate::support::Error;

impl Model {
    /// Works out exact chances and times of the network. If a limit or the host stops it, the result has
    /// the finished inputs.
    pub fn analyze(&self, settings: &Settings, host: &dyn Host) -> Result<Warned<Analysis>, Error> {
        let mut call = Call::new(settings, host);
        let system = self.system(&mut call)?;
        let network = system.network()?;
        call.warn(system.check_runs(&Job { inputs: settings.input.clone(), ..Job::usual() }));
        let until = self.until(&mut call)?;
        let usual = AnalyzeOptions::default();
        let options = AnalyzeOptions {
            inputs: settings.input.clone(),
            time: settings.time,
            watch: settings.watch.clone(),
            until,
            distribution: settings.distribution,
            max_configurations: settings.max_configurations.unwrap_or(usual.max_configurations),
            max_memory: call.memory(usual.max_memory),
            max_work: settings.max_work.unwrap_or(usual.max_work),
            threads: settings.threads,
        };
        let analysis = network.analyze(&options, &|progress| host.progress(progress))?;
        call.warn_of_idle_plot_settings(analysis.has_counts());
        Ok(call.finish(analysis))
    }

    /// The condition that runs or an analysis wait for.
    pub(super) fn until(&self, call: &mut Call) -> Result<Option<Claim>, Error> {
        let until = call.settings.until.as_deref().map(|text| self.parse_claim(text)).transpose()?;
        let as_claims = Claims { always: until, ..Claims::default() };
        as_claims.require_meant()?;
        call.warn(as_claims.warnings());
        Ok(as_claims.always)
    }
}
