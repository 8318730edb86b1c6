//! A run made again from its seed, one step at a time.

use std::ops::ControlFlow;

use super::job::Job;
use super::moment::Moment;
use super::runner::Runner;
use crate::kinetic::ReactionSystem;
use crate::support::Error;

impl ReactionSystem {
    /// Shows the first run of a job after each step from the `first` on, until `each` has seen enough or nothing
    /// more happens. A step is an event or an intervention, and step 0 is the start.
    pub(crate) fn step_through(
        &self,
        job: &Job,
        first: u64,
        each: &mut dyn FnMut(Moment) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let job = Job { samples: None, ..job.clone().for_system(self)? };
        let runner = Runner::new(self, &job, false)?;
        let mut active = runner.start(0)?;
        let mut step = 0;
        loop {
            if step >= first && each(Moment::of(&active, &runner.probes, &job)?).is_break() {
                return Ok(());
            }
            let wanted = first.saturating_sub(step).max(1);
            match active.take_steps(job.end(), wanted)? {
                0 => return Ok(()),
                taken => step += taken,
            }
        }
    }
}
