//! `verify`, and the replay of what it saved.

use crate::language::claim::Claims;
use crate::model::call::{Call, Host, Warned};
use crate::model::{Model, Plan, Settings, VerifyRequest};
use crate::support::diagnostic::{Error, Warning};
use crate::support::wording::{Setting, Wording, wording};
use crate::verify::{Level, Outcome, Trace, Verification, VerifyOptions};

/// What only the making of a network uses.
pub(super) const OF_THE_NETWORK: [Setting; 6] = [
    Setting::Target,
    Setting::Init,
    Setting::MissRate,
    Setting::NoOptimize,
    Setting::NoCompact,
    Setting::MaxReactions,
];

impl Model {
    /// Checks the claims for the inputs of the settings.
    pub fn verify(&self, settings: &Settings, host: &dyn Host) -> Result<Warned<Verification>, Error> {
        settings.refuse_any_noise()?;
        let mut call = Call::new(settings, host);
        if let Some(smallest) = self.smallest(&mut call)? {
            return Ok(call.finish_with(Model::Network(smallest).verify(&settings.after_smallest(), host)?));
        }
        let request = self.request(&mut call)?;
        let plan = self.plan(&request)?;
        self.warn_of_idle_in(&plan, &mut call);
        if plan.network().is_some() && !plan.samples() && matches!(self, Model::Program(_)) {
            call.warn_of_idle(&[Setting::MissRate], "a search covers every fair run, whatever the rates");
        }
        let verification = plan.run(&|progress| host.progress(progress))?;
        let cause = wording![
            "there was no room to build it; raise ",
            Setting::MaxMemory,
            " or ",
            Setting::MaxConfigurations
        ];
        warn_of_no_trace(verification.outcome(), verification.traces().next(), cause, &mut call);
        Ok(call.finish(verification))
    }

    /// Takes each step of a saved refutation again. It fails unless the trace refutes.
    pub fn replay(&self, trace: &Trace, settings: &Settings, host: &dyn Host) -> Result<Warned<()>, Error> {
        let mut call = Call::new(settings, host);
        if let Some(smallest) = self.smallest(&mut call)? {
            return Ok(call.finish_with(Model::Network(smallest).replay(
                trace,
                &settings.after_smallest(),
                host,
            )?));
        }
        let fixed = [Setting::Input, Setting::Method, Setting::Level, Setting::Noise, Setting::Crashes];
        call.warn_of_idle(&fixed, "a trace is replayed as it was saved");
        let mut request = self.request(&mut call)?;
        (request.options.noise, request.options.crashes) = (0, 0);
        request.fit(trace, self);
        let plan = self.plan(&request)?;
        self.warn_of_idle_in(&plan, &mut call);
        plan.replay(trace)?;
        Ok(call.finish(()))
    }

    /// Those that the settings give in place of the model's own.
    pub(super) fn given_claims(&self, call: &mut Call) -> Result<Claims, Error> {
        let Settings { claim, assume, ensure, always, .. } = call.settings;
        let mut claims = self.parse_claims([claim, assume, ensure].map(Option::as_deref))?;
        claims.always = always.as_deref().map(|text| self.parse_claim(text)).transpose()?;
        // A grave doubt is about to be the error.
        if claims.require_meant().is_ok() {
            call.warn(claims.warnings());
        }
        // The network of a program has fewer starts, and may decide more.
        let is_of_program = call.settings.level != Some(Level::Network);
        if let (Model::Program(program), Some(_), true) = (self, &claims.decides, is_of_program) {
            call.warn(program.warn_if_periodic(&claims));
        }
        Ok(claims)
    }

    fn request(&self, call: &mut Call) -> Result<VerifyRequest, Error> {
        let (settings, usual) = (call.settings, VerifyRequest::default());
        let Claims { decides, assumes, ensures, always } = self.given_claims(call)?;
        let options = VerifyOptions {
            inputs: settings.input.clone(),
            claim: decides,
            assumes,
            ensures,
            always,
            noise: settings.noise,
            crashes: settings.crashes,
            max_configurations: settings.max_configurations.unwrap_or(usual.options.max_configurations),
            max_memory: call.memory(usual.options.max_memory),
        };
        Ok(VerifyRequest {
            options,
            method: settings.method,
            level: settings.level,
            build: settings.build_options(),
            runs: settings.runs_over(usual.runs),
        })
    }

    fn warn_of_idle_in(&self, plan: &Plan, call: &mut Call) {
        match plan.network() {
            Some(network) => {
                self.warn_of_idle_settings(network, call);
                call.warn(network.check_noise(call.settings.noise));
            }
            None => {
                let why = wording!["no network is made; ", Setting::Level.set_to("network"), " checks one"];
                call.warn_of_idle(&OF_THE_NETWORK, why);
            }
        }
        if !plan.samples() {
            let of_runs =
                [Setting::Runs, Setting::Seed, Setting::Threads, Setting::MaxEvents, Setting::MaxProof];
            let why = wording!["no run is sampled; ", Setting::Method.set_to("gillespie"), " samples some"];
            call.warn_of_idle(&of_runs, why);
        }
        if !plan.searches() {
            let why = wording!["nothing is searched; ", Setting::MaxProof, " limits the proofs of runs"];
            call.warn_of_idle(&[Setting::MaxConfigurations, Setting::MaxMemory], why);
        }
    }
}

/// `cause` is for a refutation that has no trace.
pub(super) fn warn_of_no_trace(outcome: Outcome, trace: Option<&Trace>, cause: Wording, call: &mut Call) {
    match (trace, outcome) {
        (Some(_), _) => {}
        (None, Outcome::Refuted) => call.warn([Warning::new("there is no trace", cause)]),
        (None, _) => call.warn_of_idle(&[Setting::SaveTrace], "nothing was refuted, so no file is written"),
    }
}
