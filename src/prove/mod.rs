//! Whether a program or network does what is claimed, for every input.
//!
//! `docs/proofs.md` says what is proved, and `docs/prover.md` what is trusted.

mod constant;
mod counters;
mod failure;
mod inputs;
mod network;
mod number_diagrams;
mod options;
mod program;
mod race;
mod report;
mod small;

use crate::support::budget::{Budget, Exceeded, Halt, Meter};
use crate::support::diagnostic::{Error, one_line};
use crate::support::progress::{Monitor, UNWATCHED};
use crate::support::wording::{Setting, wording};
use crate::verify::Subject;
pub(crate) use constant::{constant_value, least_input};
use failure::Failure;
pub use network::Solver;
pub use options::ProveOptions;
pub use report::Proof;
use report::Verdict;

impl Subject<'_> {
    /// Proves or refutes linear claims for every input. A solver helps with some networks.
    ///
    /// ```
    /// use pp2crn::{Outcome, Program, ProveOptions, Source, Subject};
    ///
    /// let text = "registers x; proc main() { output false; while !detect x {} output true; }";
    /// let program = Program::parse(&Source::new("nonempty.pp", text))?;
    /// let proof = Subject::Program(&program).prove(&ProveOptions::default(), None)?;
    /// assert_eq!((proof.outcome(), proof.decides()), (Outcome::Reported, Some("total >= 1")));
    /// # Ok::<(), pp2crn::Error>(())
    /// ```
    pub fn prove(self, options: &ProveOptions, solver: Option<&mut dyn Solver>) -> Result<Proof, Error> {
        self.prove_with(options, solver, UNWATCHED)
    }

    /// Like [`Subject::prove`], with a monitor, whose progress is in seconds of the time limit.
    pub fn prove_with(
        self,
        options: &ProveOptions,
        solver: Option<&mut dyn Solver>,
        monitor: Monitor,
    ) -> Result<Proof, Error> {
        let meter = Meter::timed(options.timeout, &crate::support::platform::now, &|| false, monitor);
        self.prove_under(options, solver, &Budget::new(&meter, options.max_memory))
    }

    /// The budget's limits stand in for those of the options.
    pub(crate) fn prove_under(
        self,
        options: &ProveOptions,
        solver: Option<&mut dyn Solver>,
        budget: &Budget,
    ) -> Result<Proof, Error> {
        let claims = self.claims(&options.claims)?;
        let noise = (!options.any_noise).then_some(options.noise);
        if !matches!(self, Subject::Network(_)) && (noise != Some(0) || options.crashes > 0) {
            return Err(Error::new("only a network has stray molecules and crashes")
                .with_hint(wording!["use ", Setting::Level.set_to("network")]));
        }
        let mut proof = Proof::blank(self, &claims, noise, options.crashes);
        let verdict = match self {
            Subject::Program(program) => program::prove(program, &claims, budget, &mut proof),
            Subject::Network(network) => {
                network::prove(network, &claims, options, solver, budget, &mut proof)
            }
            Subject::Machine(_) => {
                Err(Error::new("a proof is of a program or of a network, and not of a machine").into())
            }
        };

        let reason_for = |halt| match halt {
            Halt::GaveUp(reason) => one_line(&reason).into(),
            Halt::Mistake(mistake) => mistake.message().into(),
            Halt::Exceeded(Exceeded::Interrupted) => "the proof was interrupted".into(),
            Halt::Exceeded(Exceeded::Time) => options.time_is_up(),
            Halt::Exceeded(limit) => wording!["the proof reached ", limit.advice()],
        };
        proof.verdict = match verdict {
            Ok(verdict) => verdict,
            Err(Failure::Mistake(mistake)) => return Err(mistake),
            Err(Failure::Halt(halt)) => Verdict::Undecided(reason_for(halt)),
            Err(Failure::Both(reasons, halt)) => {
                Verdict::Undecided(wording![one_line(&reasons), "; and ", reason_for(halt)])
            }
        };
        Ok(proof)
    }
}
