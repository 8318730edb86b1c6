//! Z3 for the tests.

use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use crate::Solver;

/// Waits for each answer, and Z3 counts its own work, so that no outcome depends on the clock.
pub struct Z3 {
    child: Child,
    lines: Lines<BufReader<ChildStdout>>,
}

impl Z3 {
    pub fn start() -> Self {
        let mut command = Command::new("z3");
        command.args(["-in", "rlimit=2000000"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        Self { child, lines }
    }
}

impl Solver for Z3 {
    fn send(&mut self, commands: &str) {
        self.child.stdin.as_mut().unwrap().write_all(commands.as_bytes()).unwrap();
    }

    fn receive(&mut self, _: Duration) -> Result<Option<String>, String> {
        self.lines.next().and_then(Result::ok).map(Some).ok_or_else(|| "has stopped".to_owned())
    }
}

impl Drop for Z3 {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// What Z3 answers to each `check-sat` of a script.
pub fn answers(script: &str) -> Vec<String> {
    let mut solver = Z3::start();
    let parts = script.split_inclusive("(check-sat)\n").filter(|part| part.ends_with("(check-sat)\n"));
    let answer = |part| {
        solver.send(part);
        solver.receive(Duration::ZERO).unwrap().unwrap()
    };
    parts.map(answer).collect()
}
