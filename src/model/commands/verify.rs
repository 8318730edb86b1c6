//! `verify`, and the replay of what it saved.

use crate::language::claim::Claims;
use crate::model::call::{Call, Host, Warned};
use crate::model::{Model, Settings};
use crate::network::{Disturbance, Input, Network};
use crate::simulate::Job;
use crate::support::{Error, ErrorKind, Setting, Warning, Wording, wording};
use crate::verify::{Level, Method, Outcome, Subject, Trace, Verification, VerifyOptions};

/// For each input, unless the settings say otherwise.
const USUAL_RUNS: u64 = 3;
const USUAL_MAX_EVENTS: u64 = 1_000_000;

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
        let options = self.verify_options(&mut call)?;
        let level = self.level_to_verify(settings)?;
        let (searches, samples) = methods(settings, &options.claims.or(self.claims()));
        let needs_network = samples || level == Level::Network;
        let network = needs_network.then(|| self.build_network(settings)).transpose()?;
        self.warn_of_idle_in_verify(network.as_ref(), samples, &mut call);
        if !searches {
            let why = wording!["nothing is searched; ", Setting::MaxProof, " limits the proofs of runs"];
            call.warn_of_idle(&[Setting::MaxConfigurations, Setting::MaxMemory], why);
        }
        if needs_network && !samples && matches!(self, Model::Program(_)) {
            call.warn_of_idle(&[Setting::MissRate], "a search covers every fair run, whatever the rates");
        }
        let subject = self.subject(level, network.as_ref());
        if self.is_compiled() && options.inputs.is_empty() {
            let title = wording!["verify needs ", Setting::Input, ": it checks the inputs that you name"];
            let sample = Input::sample("0..=9", &subject.input_names());
            return Err(Error::new(title).with_hint(wording!["try ", sample]));
        }

        let monitor = &|progress| host.progress(progress);
        let searched = searches.then(|| subject.verify(&options, monitor)).transpose()?;
        let verification = match network.as_ref().filter(|_| samples) {
            Some(network) => {
                let (runs, max_events) = (USUAL_RUNS, Some(USUAL_MAX_EVENTS));
                let runs = settings.runs_over(Job { runs, max_events, ..Job::usual() });
                network.verify_by_runs(&options, &runs, searched, monitor)?
            }
            None => searched.expect("what is not sampled is searched"),
        };
        let limits = wording![Setting::MaxMemory, " or ", Setting::MaxConfigurations];
        let cause = wording!["there was no room to build it; raise ", limits];
        warn_of_no_trace(verification.outcome(), verification.traces().next(), cause, &mut call);
        Ok(call.finish(verification))
    }

    /// Takes each step of a saved refutation again. Fails unless the trace refutes.
    pub fn replay(&self, trace: &Trace, settings: &Settings, host: &dyn Host) -> Result<Warned<()>, Error> {
        let mut call = Call::new(settings, host);
        if let Some(smallest) = self.smallest(&mut call)? {
            let replayed = Model::Network(smallest).replay(trace, &settings.after_smallest(), host)?;
            return Ok(call.finish_with(replayed));
        }
        let fixed = [Setting::Input, Setting::Method, Setting::Level, Setting::Noise, Setting::Crashes];
        call.warn_of_idle(&fixed, "a trace is replayed as it was saved");
        let options = self.verify_options(&mut call)?;
        let (level, target) = (trace.level(), trace.target().filter(|_| self.is_compiled()));
        let target = settings.target.or(target);
        let mut saved =
            Settings { level: Some(level), method: None, noise: 0, crashes: 0, target, ..settings.clone() };
        let needs_network = self.level_to_verify(&saved)? == Level::Network;
        let network = needs_network.then(|| self.build_network(&saved)).transpose()?;
        self.warn_of_idle_in_verify(network.as_ref(), false, &mut call);
        let Err(error) = trace.replay(self.subject(level, network.as_ref()), &options) else {
            return Ok(call.finish(()));
        };

        // Up to version 0.2 the default miss rate was 1, and a trace that begins with a seeded run depends on
        // that. Version 0.1 also had no compact forms.
        if needs_network && matches!(self, Model::Program(_)) && error.kind() != ErrorKind::Undecided {
            saved.miss_rate.get_or_insert(1.0);
            for no_compact in [false, true] {
                saved.no_compact = no_compact;
                let earlier = self.build_network(&saved);
                if earlier.and_then(|network| trace.replay(Subject::Network(&network), &options)).is_ok() {
                    return Ok(call.finish(()));
                }
            }
        }
        Err(error)
    }

    /// The claims that the settings give in place of the model's own.
    pub(super) fn given_claims(&self, call: &mut Call) -> Result<Claims, Error> {
        let Settings { claim, assume, ensure, always, .. } = call.settings;
        let parse = |text: &Option<String>| text.as_deref().map(|text| self.parse_claim(text)).transpose();
        let claims = Claims {
            decides: parse(claim)?,
            assumes: parse(assume)?,
            ensures: parse(ensure)?,
            always: parse(always)?,
        };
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

    fn verify_options(&self, call: &mut Call) -> Result<VerifyOptions, Error> {
        let (settings, usual) = (call.settings, VerifyOptions::default());
        Ok(VerifyOptions {
            inputs: settings.input.clone(),
            claims: self.given_claims(call)?,
            disturbance: Disturbance { noise: settings.noise, crashes: settings.crashes },
            max_configurations: settings.max_configurations.unwrap_or(usual.max_configurations),
            max_memory: call.memory(usual.max_memory),
        })
    }

    /// The level that the settings name, or else the program's, unless only the network's applies.
    fn level_to_verify(&self, settings: &Settings) -> Result<Level, Error> {
        let only_network: Wording = match self {
            Model::Program(_) if settings.method == Some(Method::Gillespie) => {
                Setting::Method.set_to("gillespie").into()
            }
            Model::Program(_) if settings.noise > 0 => Setting::Noise.into(),
            Model::Program(_) if settings.crashes > 0 => Setting::Crashes.into(),
            Model::Program(_) if !settings.init.is_empty() => Setting::Init.into(),
            Model::Program(_) => return Ok(settings.level.unwrap_or(Level::Program)),
            Model::Predicate(stated) if stated.outputs().is_empty() => "a predicate".into(),
            Model::Predicate(_) => "a function".into(),
            _ => "a network file".into(),
        };
        if let Some(level @ (Level::Program | Level::Machine)) = settings.level {
            let title = wording![only_network, format!(" has only the network level, not the {level} level")];
            return Err(Error::new(title).with_hint(wording!["use ", Setting::Level.set_to("network")]));
        }
        Ok(Level::Network)
    }

    /// Whether the network is made of the model, and so has no counts of its own.
    fn is_compiled(&self) -> bool {
        matches!(self, Model::Program(_) | Model::Predicate(_))
    }

    fn subject<'a>(&'a self, level: Level, network: Option<&'a Network>) -> Subject<'a> {
        match (level, self) {
            (Level::Program, Model::Program(program)) => Subject::Program(program),
            (Level::Machine, Model::Program(program)) => Subject::Machine(program),
            _ => Subject::Network(network.expect("the network level has a network")),
        }
    }

    fn warn_of_idle_in_verify(&self, network: Option<&Network>, samples: bool, call: &mut Call) {
        if let Some(network) = network {
            self.warn_of_idle_settings(network, call);
            call.warn(network.check_noise(call.settings.noise));
        } else {
            let why = wording!["no network is made; ", Setting::Level.set_to("network"), " checks one"];
            call.warn_of_idle(&OF_THE_NETWORK, why);
        }
        if !samples {
            let of_runs =
                [Setting::Runs, Setting::Seed, Setting::Threads, Setting::MaxEvents, Setting::MaxProof];
            let why = wording!["no run is sampled; ", Setting::Method.set_to("gillespie"), " samples some"];
            call.warn_of_idle(&of_runs, why);
        }
    }
}

/// Whether there is a search, and whether runs are sampled. With neither a method nor a level, runs follow
/// the search, unless they could show nothing: they have no crashes, and the search settles `always`.
fn methods(settings: &Settings, claims: &Claims) -> (bool, bool) {
    let has_only_always = claims.always.is_some() && claims.decides.is_none() && claims.ensures.is_none();
    match (settings.method, settings.level) {
        (Some(Method::Gillespie), _) => (false, true),
        (None, None) => (true, settings.crashes == 0 && !has_only_always),
        _ => (true, false),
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
