//! `prove`.

use super::verify::{OF_THE_NETWORK, warn_of_no_trace};
use crate::diagnostic::Error;
use crate::model::call::{Call, Host, Warned};
use crate::model::{Model, Settings};
use crate::prove::{Proof, ProveOptions, Solver};
use crate::verify::Subject;
use crate::wording::{Setting, wording};

impl Model {
    /// Proves or refutes the claims for every input.
    pub fn prove(&self, settings: &Settings, host: &dyn Host) -> Result<Warned<Proof>, Error> {
        if settings.crashes > 0 {
            return Err(Error::new("only `verify` has crashes"));
        }
        let mut call = Call::new(settings, host);
        let usual = ProveOptions::default();
        let options = ProveOptions {
            claims: self.given_claims(&mut call)?,
            timeout: settings.timeout.unwrap_or(usual.timeout),
            max_memory: call.memory(usual.max_memory),
        };
        let why = wording!["a proof is for every input; ", Setting::Assume, " restricts them"];
        call.warn_of_idle(&[Setting::Input], why);

        let prove = |subject: Subject, solver: Option<&mut dyn Solver>| {
            subject.prove_by_clock(&options, solver, &|progress| host.progress(progress), &|| host.now())
        };
        let proof = match self.program_to_prove(settings.level)? {
            Some(program) => {
                let level = Setting::Level.set_to("network");
                let why = wording!["the program itself is proved; ", level, " proves its network"];
                call.warn_of_idle(&OF_THE_NETWORK, why.clone());
                call.warn_of_idle(&[Setting::Solver, Setting::Certificate], why);
                prove(Subject::Program(program), None)?
            }
            None => {
                let network = self.network(&mut call)?;
                let subject = Subject::Network(&network);
                let proof = match host.start_solver(settings.solver.as_deref(), options.max_memory) {
                    Ok(mut solver) => prove(subject, Some(&mut *solver))?,
                    // A mistake in the claims is the more useful thing to hear of.
                    Err(no_solver) => {
                        let mistake =
                            prove(subject, None).err().filter(|mistake| mistake.position().is_some());
                        return Err(mistake.unwrap_or(no_solver));
                    }
                };
                if proof.certificate().is_none() {
                    call.warn_of_idle(&[Setting::Certificate], "nothing was proved, so no file is written");
                }
                proof
            }
        };
        let cause = "the runs of that input are too long or too many to search";
        warn_of_no_trace(proof.outcome(), proof.trace(), cause.into(), &mut call);
        Ok(call.finish(proof))
    }
}
