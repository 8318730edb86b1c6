//! An SMT solver in a child process, which does not outlive this one.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use itertools::Itertools;

use crate::support::{Setting, wording};
use crate::{Error, Solver};

/// A solver that writes without end must not fill the memory.
const LONGEST_LINE: u64 = 1 << 26;
const MOST_LINES_AHEAD: usize = 4;
/// In bytes, of what it writes to its standard error.
const LONGEST_COMPLAINT: u64 = 400;
/// How long a solver that has closed its output gets to finish its complaint.
const LAST_WORDS: Duration = Duration::from_millis(500);

/// Starts this command, or `z3`, which may take up to this many bytes. Dropping the solver ends it.
pub fn start_solver(command: Option<&str>, memory: u64) -> Result<Box<dyn Solver>, Error> {
    Ok(Box::new(ChildSolver::start(command.unwrap_or("z3"), memory)?))
}

struct ChildSolver {
    child: Child,
    commands: Sender<String>,
    lines: Receiver<String>,
    complaint: Receiver<String>,
}

impl ChildSolver {
    fn start(command_line: &str, memory: u64) -> Result<Self, Error> {
        let mut command = command_for(command_line);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        confine(&mut command, memory);
        let mut child = command.spawn().map_err(|cause| {
            Error::new(format!("cannot start the solver `{command_line}`: {cause}")).with_hint(wording![
                "install Z3 with `pip install z3-solver`, or name another solver with ",
                Setting::Solver
            ])
        })?;

        // A pipe blocks when it is full, so each has a thread, which ends when the solver does.
        let (mut input, output) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");
        let (commands, unsent) = mpsc::channel::<String>();
        thread::spawn(move || unsent.iter().try_for_each(|text| input.write_all(text.as_bytes())));
        let (read, lines) = mpsc::sync_channel(MOST_LINES_AHEAD);
        thread::spawn(move || {
            let mut output = BufReader::new(output);
            let mut next_line = || -> io::Result<Option<String>> {
                let mut line = Vec::new();
                let length = output.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line)?;
                Ok((length > 0).then(|| String::from_utf8_lossy(&line).into_owned()))
            };
            while let Ok(Some(line)) = next_line()
                && read.send(line).is_ok()
            {}
        });
        let mut errors = child.stderr.take().expect("it is piped");
        let (complain, complaint) = mpsc::channel();
        thread::spawn(move || {
            let mut first_bytes = Vec::new();
            _ = errors.by_ref().take(LONGEST_COMPLAINT).read_to_end(&mut first_bytes);
            _ = complain.send(String::from_utf8_lossy(&first_bytes).into_owned());
            io::copy(&mut errors, &mut io::sink())
        });
        Ok(Self { child, commands, lines, complaint })
    }

    fn why_stopped(&mut self) -> String {
        let complaint = self.complaint.recv_timeout(LAST_WORDS).unwrap_or_default();
        match complaint.split_whitespace().join(" ") {
            silence if silence.is_empty() => "has stopped without an answer or a message".to_owned(),
            message => format!("has stopped with the message `{message}`"),
        }
    }
}

impl Solver for ChildSolver {
    fn send(&mut self, commands: &str) {
        // If the solver has gone, the next `receive` says so.
        _ = self.commands.send(commands.to_owned());
    }

    fn receive(&mut self, patience: Duration) -> Result<Option<String>, String> {
        match self.lines.recv_timeout(patience) {
            Ok(line) => Ok(Some(line)),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(self.why_stopped()),
        }
    }
}

impl Drop for ChildSolver {
    fn drop(&mut self) {
        // SAFETY: The child has not been waited for, so its process group is still its own.
        #[cfg(unix)]
        unsafe {
            libc::kill(-(self.child.id() as libc::pid_t), libc::SIGKILL);
        }
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// Z3 and cvc5 get the flag with which they answer each command as it comes.
fn command_for(command_line: &str) -> Command {
    let words: Vec<&str> = if Path::new(command_line).is_file() {
        vec![command_line]
    } else {
        command_line.split_whitespace().collect()
    };
    let (program, arguments) =
        words.split_first().map_or(("", &[][..]), |(program, arguments)| (*program, arguments));
    // A link may have any name.
    let paths = [Some(PathBuf::from(program)), std::fs::canonicalize(program).ok()];
    let names = paths.iter().flatten().filter_map(|path| path.file_name());
    let names = names.map(|name| name.to_string_lossy().to_lowercase()).collect_vec();
    let flag = match () {
        _ if names.iter().any(|name| name.starts_with("cvc")) => Some("--incremental"),
        _ if names.iter().any(|name| name.contains("z3")) => Some("-in"),
        _ => None,
    };
    let mut command = Command::new(program);
    command.args(arguments).args(flag.filter(|flag| !arguments.contains(flag)));
    command
}

/// Gives the solver a process group, so that a wrapper's children can be ended too, and limits its memory.
#[cfg(unix)]
fn confine(command: &mut Command, memory: u64) {
    use std::os::unix::process::CommandExt;
    let limit = libc::rlimit { rlim_cur: memory as libc::rlim_t, rlim_max: memory as libc::rlim_t };
    command.process_group(0);
    // SAFETY: Both calls are safe between fork and exec. If one fails, the solver runs without it.
    unsafe {
        command.pre_exec(move || {
            libc::setrlimit(libc::RLIMIT_DATA, &limit);
            #[cfg(target_os = "linux")]
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
}

#[cfg(not(unix))]
fn confine(_: &mut Command, _: u64) {}
