//! `prove`.

use super::verify::{OF_THE_NETWORK, warn_of_no_trace};
use crate::model::call::{Call, Host, Warned};
use crate::model::{Model, Settings};
use crate::prove::{OutsideSolver, Proof, ProofMethod, ProveOptions, Trouble};
use crate::support::{Budget, Error, ErrorKind, Meter, Setting, UNWATCHED, Warning, one_line, wording};
use crate::verify::{Level, Outcome, Subject};

/// In bytes. The process may hold more than a small limit before the proof begins.
const LEAST_ROOM: u64 = 16 << 20;

impl Model {
    /// Proves or refutes the claims for every input.
    pub fn prove(&self, settings: &Settings, host: &dyn Host) -> Result<Warned<Proof>, Error> {
        let mut call = Call::new(settings, host);
        call.takes_timeout = true;
        let usual = ProveOptions::default();
        let options = ProveOptions {
            claims: self.given_claims(&mut call)?,
            timeout: settings.timeout.unwrap_or(usual.timeout),
            max_memory: call.memory(usual.max_memory),
            noise: (!settings.any_noise).then_some(settings.noise),
            crashes: settings.crashes,
            certificate: settings.certificate,
            eager_solver: settings.solver.is_some(),
        };
        let why = wording!["a proof is for every input; ", Setting::Assume, " restricts them"];
        call.warn_of_idle(&[Setting::Input], why);

        let (clock, monitor) = (|| host.now(), |progress| host.progress(progress));
        let ceiling = options.max_memory.max(host.memory_in_use().saturating_add(LEAST_ROOM));
        let is_over_limit = || host.memory_in_use() > ceiling;
        let new_meter = || Meter::timed(options.timeout, &clock, &is_over_limit, &monitor);
        // The limits take in the compiler's work. A search for the smallest protocol has limits of its own.
        let meter = (!settings.smallest).then(new_meter);
        let prove = |subject: Subject, solver: Option<&OutsideSolver>| {
            let own_meter = new_meter();
            let budget = Budget::new(meter.as_ref().unwrap_or(&own_meter), options.max_memory);
            subject.prove(&options, solver, &budget)
        };
        let is_disturbed = settings.has(Setting::Noise) || settings.has(Setting::Crashes);
        let proof = match self.program_to_prove(settings.level.or(is_disturbed.then_some(Level::Network)))? {
            Some(program) => {
                self.smallest(&mut call)?;
                let proof = prove(Subject::Program(program), None);
                let level = Setting::Level.set_to("network");
                let why = wording!["the program itself is proved; ", level, " proves its network"];
                call.warn_of_idle(&OF_THE_NETWORK, why.clone());
                call.warn_of_idle(&[Setting::Solver, Setting::Certificate], why);
                proof?
            }
            None => {
                let network = match self {
                    Model::Predicate(predicate) if !settings.smallest => {
                        let only_timed = Meter::timed(options.timeout, &clock, &|| false, UNWATCHED);
                        let budget = Budget::new(&only_timed, 0);
                        let network = match self.build(settings, &budget) {
                            Err(error) if error.kind() == ErrorKind::Limit && budget.check().is_err() => {
                                return Ok(call.finish(Proof::out_of_time(predicate, &options)));
                            }
                            built => built?.system.into_network()?,
                        };
                        self.warn_of_idle_settings(&network, &mut call);
                        network
                    }
                    _ => self.network(&mut call)?,
                };
                let start = || host.start_solver(settings.solver.as_deref(), options.max_memory);
                let solver = OutsideSolver::new(settings.solver.as_deref().unwrap_or("z3"), &start);
                let proof = prove(Subject::Network(&network), Some(&solver))?;
                tell_of_solver(&proof, solver.trouble(), &mut call)?;
                warn_of_no_certificate(&proof, &mut call);
                proof
            }
        };
        let cause = "the runs of that input are too long or too many to search";
        warn_of_no_trace(proof.outcome(), proof.trace(), cause.into(), &mut call);
        Ok(call.finish(proof))
    }
}

/// A missing solver is mentioned only if it was named, or if it might have helped.
fn tell_of_solver(proof: &Proof, trouble: Option<&Trouble>, call: &mut Call) -> Result<(), Error> {
    let (is_named, is_undecided) = (call.settings.solver.is_some(), proof.outcome() == Outcome::Undecided);
    match trouble {
        Some(Trouble::NotStarted(cause)) if is_named && is_undecided => return Err(cause.clone()),
        Some(Trouble::NotStarted(cause)) if is_named || proof.lacks_solver() => {
            call.warn([cause.clone().into_warning()])
        }
        Some(Trouble::Failed(fault)) if !is_undecided => {
            call.warn([Warning::new(one_line(fault), "the verdict does not rest on it")])
        }
        _ => {}
    }
    Ok(())
}

fn warn_of_no_certificate(proof: &Proof, call: &mut Call) {
    let why = match (proof.outcome(), proof.certificate(), proof.settled_by()) {
        (_, Some(_), _) => return,
        (Outcome::Proved, None, Some(ProofMethod::Constraints)) => {
            "the proof also rests on a search of some inputs, which has no certificate".to_owned()
        }
        (Outcome::Proved, None, Some(method)) => {
            let method = method.name();
            format!("the method `{method}` has no certificate, and the solver found no proof that has one")
        }
        _ => "nothing was proved".to_owned(),
    };
    call.warn_of_idle(&[Setting::Certificate], format!("{why}, so no file is written"));
}
