//! Which stage of a model `verify` searches, and whether it also samples runs.

use super::{BuildOptions, Model};
use crate::network::{Input, Network};
use crate::simulate::SimulateOptions;
use crate::support::diagnostic::{Error, ErrorKind};
use crate::support::progress::Monitor;
use crate::support::wording::{Setting, wording};
use crate::verify::{Level, Method, Subject, Trace, Verification, VerifyOptions};

/// All that `pp2crn verify` is told. The default is what it does without a flag.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VerifyRequest {
    /// The inputs, the claims and the limits.
    pub options: VerifyOptions,
    /// With neither this nor a level: an exhaustive search, and then runs of the network.
    pub method: Option<Method>,
    /// `None` for the program, or the network where only that applies.
    pub level: Option<Level>,
    /// How the network is made, if one is needed.
    pub build: BuildOptions,
    /// How runs are sampled, if any are.
    pub runs: SimulateOptions,
}

impl Default for VerifyRequest {
    fn default() -> Self {
        Self {
            options: VerifyOptions::default(),
            method: None,
            level: None,
            build: BuildOptions::default(),
            runs: SimulateOptions { runs: 3, max_events: Some(1_000_000), ..SimulateOptions::default() },
        }
    }
}

impl VerifyRequest {
    /// Takes the level of a trace that is to be replayed, and its target if none is given.
    pub fn fit(&mut self, trace: &Trace, model: &Model) {
        (self.level, self.method) = (Some(trace.level()), Some(Method::Exhaustive));
        if model.interface().is_none() {
            self.build.compile.target = self.build.compile.target.or(trace.target());
        }
    }
}

/// A request that is ready to run.
pub struct Plan<'a> {
    model: &'a Model,
    request: &'a VerifyRequest,
    searched: Option<Level>,
    is_sampled: bool,
    network: Option<Network>,
}

impl Model {
    /// Chooses the methods, and makes the network if one of them needs it.
    pub fn plan<'a>(&'a self, request: &'a VerifyRequest) -> Result<Plan<'a>, Error> {
        let reasons = [
            (self.interface().is_some(), wording!["a network file"]),
            (
                matches!(self, Model::Predicate(stated) if stated.outputs().is_empty()),
                wording!["a predicate"],
            ),
            (matches!(self, Model::Predicate(_)), wording!["a function"]),
            (request.method == Some(Method::Gillespie), Setting::Method.set_to("gillespie").into()),
            (request.options.noise > 0, Setting::Noise.into()),
            (request.options.crashes > 0, Setting::Crashes.into()),
            (!request.build.init.is_empty(), Setting::Init.into()),
        ];
        let network_only = reasons.into_iter().find_map(|(applies, reason)| applies.then_some(reason));
        let level = match (request.level, network_only) {
            (Some(level @ (Level::Program | Level::Machine)), Some(reason)) => {
                let title = wording![reason, format!(" has only the network level, not the {level} level")];
                return Err(Error::new(title).with_hint(wording!["use ", Setting::Level.set_to("network")]));
            }
            (Some(level), _) => level,
            (None, Some(_)) => Level::Network,
            (None, None) => Level::Program,
        };
        let (searched, is_sampled) = match (request.method, request.level) {
            (Some(Method::Gillespie), _) => (None, true),
            (None, None) => (Some(level), request.options.crashes == 0),
            _ => (Some(level), false),
        };
        let own = self.claims();
        let is_given = [&request.options.claim, &request.options.ensures, &own.decides, &own.ensures];
        let has_only_always = request.options.always.as_ref().or(own.always.as_ref()).is_some()
            && is_given.iter().all(|claim| claim.is_none());
        let is_sampled = is_sampled && !(searched.is_some() && has_only_always);
        let needs_network = is_sampled || searched == Some(Level::Network);
        let network = needs_network.then(|| self.build(&request.build)).transpose()?;
        Ok(Plan { model: self, request, searched, is_sampled, network })
    }
}

impl Plan<'_> {
    /// Whether there is an exhaustive search.
    pub fn searches(&self) -> bool {
        self.searched.is_some()
    }

    /// Whether runs are sampled.
    pub fn samples(&self) -> bool {
        self.is_sampled
    }

    /// The network, if a method needs it.
    pub fn network(&self) -> Option<&Network> {
        self.network.as_ref()
    }

    /// Searches, and then samples.
    pub fn run(&self, monitor: Monitor) -> Result<Verification, Error> {
        let VerifyRequest { options, runs, .. } = self.request;
        if self.model.interface().is_none() && options.inputs.is_empty() {
            let names = match self.model {
                Model::Program(program) => program.input_names(),
                _ => self.network().map(|network| network.input_names()).unwrap_or_default(),
            };
            return Err(Error::new(wording![
                "verify needs ",
                Setting::Input,
                ": it checks the inputs that you name"
            ])
            .with_hint(wording!["try ", Input::sample("0..=9", &names)]));
        }
        let searched = self.subject().map(|subject| subject.verify_with(options, monitor)).transpose()?;
        let sampled_network = self.network().filter(|_| self.is_sampled);
        // A search settles `always`. A program's need not hold in its network, whose election stirs the registers.
        let watches_always = searched.is_none();
        let sample = |network: &Network| network.sample_runs(options, runs, watches_always, monitor);
        let sampled = sampled_network.map(sample).transpose()?;
        let mut parts = searched.into_iter().chain(sampled);
        let mut verification = parts.next().expect("every plan has a method");
        parts.for_each(|part| verification.append(part));
        Ok(verification)
    }

    /// Fails unless the trace refutes. The request must [fit](VerifyRequest::fit) it.
    pub fn replay(&self, trace: &Trace) -> Result<(), Error> {
        let subject = self.subject().ok_or_else(|| Error::new("a trace is replayed by a search"))?;
        let Err(error) = trace.replay(subject, &self.request.options) else { return Ok(()) };
        let is_compiled = matches!((self.model, subject), (Model::Program(_), Subject::Network(_)));
        if is_compiled && error.kind() != ErrorKind::Undecided && self.replays_on_earlier_network(trace) {
            return Ok(());
        }
        Err(error)
    }

    /// Up to version 0.2 the default miss rate was 1, and a trace that begins with a seeded run depends on that.
    /// Version 0.1 also had no compact forms.
    fn replays_on_earlier_network(&self, trace: &Trace) -> bool {
        let mut build = self.request.build.clone();
        build.compile.miss_rate.get_or_insert(1.0);
        [true, false].into_iter().any(|compact| {
            build.compile.compact = compact;
            let Ok(network) = self.model.build(&build) else { return false };
            trace.replay(Subject::Network(&network), &self.request.options).is_ok()
        })
    }

    fn subject(&self) -> Option<Subject<'_>> {
        Some(match (self.searched?, self.model) {
            (Level::Program, Model::Program(program)) => Subject::Program(program),
            (Level::Machine, Model::Program(program)) => Subject::Machine(program),
            _ => Subject::Network(self.network.as_ref()?),
        })
    }
}
