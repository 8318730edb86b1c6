//! The page as the core's host.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::time::Duration;

use pp2crn::{Error, Host, Mark, Moment, Position, Progress, Solver, Warning};
use serde_json::{Value, json};

use crate::flags::in_words;
use crate::opening::NAME;

/// The module may have twice this, since a growing table needs its old and its new place at once.
const USABLE_MEMORY: u64 = 1 << 30;
const BETWEEN_REPORTS: Duration = Duration::from_millis(100);
/// The first moments of a run come closer together, so that a short one has a shape too.
const BETWEEN_MOMENTS: Duration = Duration::from_millis(20);
const MOST_CURVES: usize = 500;

/// What only the worker can do.
pub struct Services {
    /// Takes JSON.
    pub reply: fn(&str),
    /// The time since some fixed moment.
    pub now: fn() -> Duration,
    /// In bytes.
    pub memory_in_use: fn() -> u64,
}

/// The host of one request.
pub struct Page {
    services: Services,
    start: Duration,
    next_report: Mutex<Duration>,
    next_moment: Mutex<Duration>,
}

impl Page {
    /// For a request that starts now.
    pub fn new(services: Services) -> Self {
        let start = (services.now)();
        Self {
            services,
            start,
            next_report: Mutex::new(start + BETWEEN_REPORTS),
            next_moment: Mutex::new(start),
        }
    }

    pub(crate) fn reply(&self, kind: &str, mut fields: Value) {
        fields["type"] = kind.into();
        (self.services.reply)(&fields.to_string());
    }

    pub(crate) fn tell_of_error(&self, error: &Error) {
        let error = error.spelled(&in_words);
        self.reply("error", problem(error.to_string(), error.marks()));
    }

    /// If so, the next time is this much later.
    fn is_due(&self, next: &Mutex<Duration>, interval: impl Fn(Duration) -> Duration) -> bool {
        let (now, mut next) = ((self.services.now)(), next.lock().expect("there is one thread"));
        let is_due = now >= *next;
        if is_due {
            *next = now + interval(now - self.start);
        }
        is_due
    }
}

impl Host for Page {
    fn warn(&self, warning: &Warning) {
        let warning = warning.spelled(&in_words);
        self.reply("warning", problem(warning.to_string(), warning.marks()));
    }

    fn progress(
        &self,
        Progress { done, total, work, units: [parts, steps], .. }: Progress,
    ) -> ControlFlow<()> {
        if self.is_due(&self.next_report, |_| BETWEEN_REPORTS) {
            let seconds = ((self.services.now)() - self.start).as_secs_f64();
            let of_parts = if total > 1 { format!(", {done} of {total} {parts}") } else { String::new() };
            let of_steps = if work > 0 { format!(", {work} {steps}") } else { String::new() };
            self.reply("progress", json!({"text": format!("{seconds:.1} s{of_parts}{of_steps}")}));
        }
        ControlFlow::Continue(())
    }

    fn observe(&self, moment: &Moment) {
        if self.is_due(&self.next_moment, |elapsed| BETWEEN_MOMENTS.min(elapsed / 16)) {
            let values = &moment.values[..moment.values.len().min(MOST_CURVES)];
            self.reply("moment", json!({"time": moment.time, "values": values}));
        }
    }

    fn now(&self) -> Option<Duration> {
        Some((self.services.now)())
    }

    fn usable_memory(&self) -> u64 {
        USABLE_MEMORY
    }

    fn memory_in_use(&self) -> u64 {
        (self.services.memory_in_use)()
    }

    fn start_solver(&self, _: Option<&str>, _: u64) -> Result<Box<dyn Solver>, Error> {
        Err(Error::new("Z3 does not run in a browser"))
    }
}

/// A place in an imported file or in a field cannot be marked in the editor.
fn problem(text: String, marks: Vec<Mark>) -> Value {
    let place = |position: &Position| json!({"line": position.line, "column": position.column});
    let in_editor = marks.iter().filter(|mark| [NAME, "predicate", "function"].contains(&&*mark.start.file));
    let marks = in_editor
        .map(|mark| json!({"message": mark.message, "start": place(&mark.start), "end": place(&mark.end)}));
    json!({"text": text, "marks": marks.collect::<Value>()})
}
