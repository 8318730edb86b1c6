//! The time and the peak memory of `pp2crn prove`. The families of networks need `z3` on the PATH.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../src/tests/generate.rs"]
mod generate;
mod support;

use std::fmt;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

use generate::Generator;
use itertools::Itertools;
use pp2crn::{CompileOptions, Format, Program, ProveOptions, Subject, Target};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use support::{families, program, timed};

const RANDOM_PROGRAMS: usize = 200;

type Family = fn(i64) -> String;

struct Measured {
    status: i32,
    seconds: f64,
    /// Of pp2crn or of its solver, whichever is larger.
    mebibytes: i64,
}

fn main() {
    examples();
    random_programs();
    growing_families();
}

fn examples() {
    println!(
        "| Network of | `leader` | Plain | `protocol` | Plain | `--noise any` |\n|---|---|---|---|---|---|"
    );
    let names = ["at_least", "figure1", "nonempty", "inequality", "majority", "parity", "remainder"]
        .map(|name| (name, None));
    for (name, n) in
        names.into_iter().chain(["threshold", "threshold_fast", "exactly"].map(|name| (name, Some(2))))
    {
        let text =
            std::fs::read_to_string(format!("{}/examples/{name}.pp", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let program = program(&text, n);
        let cell = |(target, is_plain, flags): (Target, bool, &[&str])| {
            let mut options = CompileOptions::from(target);
            (options.optimize, options.compact) = (!is_plain, !is_plain);
            disguised(&program, options)
                .map_or(String::new(), |text| prove(&[&["-"], flags].concat(), &text).to_string())
        };
        let forms = [Target::Leader, Target::Protocol].into_iter().cartesian_product([false, true]);
        let forms = forms.map(|(target, is_plain)| (target, is_plain, &[][..]));
        println!(
            "| `{name}.pp` | {} |",
            forms.chain([(Target::Protocol, false, &["--noise", "any"][..])]).map(cell).join(" | ")
        );
    }
}

/// Each is claimed to decide what the program does, and then to decide the opposite for its largest inputs.
fn random_programs() {
    let mut options = ProveOptions::default();
    options.timeout = Duration::from_secs(10);
    let with_claims = |seed: u64| {
        let text = match seed % 4 {
            0 => Generator::new(seed).decider(),
            1 => Generator::new(seed).with_copies(),
            kind => Generator::new(seed).arbitrary(kind == 2),
        };
        let proof = Subject::Program(&program(&text, None)).prove(&options, None).unwrap();
        let (decides, unsettled) = proof.decides().zip(proof.unsettled())?;
        let judged = format!("{text} assumes !({unsettled});");
        let wrong = program(&format!("{judged} decides ({decides}) != (total >= 50);"), None);
        let is_wrong = Subject::Program(&wrong).prove(&options, None).ok()?.input().is_some();
        is_wrong.then(|| [program(&format!("{judged} decides {decides};"), None), wrong])
    };
    let programs = (0..).filter_map(with_claims).take(RANDOM_PROGRAMS).collect_vec();
    println!(
        "\n| Target | Claim | Networks | Settled in 10 s | Median | Slowest |\n|---|---|---|---|---|---|"
    );
    for (target, (status, claim)) in
        [Target::Leader, Target::Protocol].into_iter().cartesian_product([(0, "Right"), (1, "Wrong from 50")])
    {
        let networks =
            programs.iter().filter_map(|versions| disguised(&versions[status as usize], target.into()));
        let all = networks
            .map(|text| prove(&["-", "--timeout", "10"], &text))
            .sorted_by(|a, b| a.seconds.total_cmp(&b.seconds))
            .collect_vec();
        let settled = all.iter().filter(|measured| measured.status == status).count();
        assert!(
            all.iter().all(|measured| measured.status != 1 - status),
            "a network differs from its program"
        );
        println!(
            "| `{target}` | {claim} | {} | {settled} | {} | {} |",
            all.len(),
            all[all.len() / 2],
            all[all.len() - 1]
        );
    }
}

/// As `.crn` text with other names, in another order, and with no header but what a proof needs.
fn disguised(program: &Program, options: CompileOptions) -> Option<String> {
    let network = program.compile(options).ok()?;
    let mut text = Vec::new();
    network.write(Format::Crn, &mut text).unwrap();
    let text = String::from_utf8(text).unwrap();
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let mut names = network.species().iter().map(|species| species.name.as_str()).collect_vec();
    names.shuffle(random);

    let keys =
        ["input", "offset", "true", "false", "total", "decides", "assumes"].map(|key| format!("#! {key}:"));
    let mut lines = text
        .lines()
        .filter(|line| !line.starts_with('#') || keys.iter().any(|key| line.starts_with(key)))
        .collect_vec();
    lines.shuffle(random);
    let declared = (0..names.len()).map(|number| format!("s{number}"));
    let rename = |word: &regex_lite::Captures| match names.iter().position(|&name| name == &word[0]) {
        Some(number) => format!("s{number}"),
        None => word[0].to_owned(),
    };
    let renamed = regex_lite::Regex::new(r"\w+").unwrap().replace_all(&lines.join("\n"), rename).into_owned();
    // An idle reaction comes first, so that the species are numbered in the new order.
    Some(format!("{0} -> {0} [0]\n{renamed}\n", declared.collect_vec().join(" + ")))
}

fn growing_families() {
    println!("\n| Family | Parameter: time and memory |\n|---|---|");
    for (name, parameter, values) in [
        ("at_least", "k", &[50, 200, 800][..]),
        ("remainder", "m", &[5, 13, 50]),
        ("threshold", "n", &[1, 2]),
        ("threshold_fast", "n", &[1, 2]),
        ("exactly", "n", &[1, 2]),
    ] {
        let file = format!("{}/examples/{name}.pp", env!("CARGO_MANIFEST_DIR"));
        let cell = |value| format!("{value}: {}", prove(&[&file, "-D", &format!("{parameter}={value}")], ""));
        println!("| `{name}.pp`, {parameter} | {} |", values.iter().map(cell).format("; "));
    }
    let networks: [(&str, Family, [i64; 3]); 4] = [
        ("flock k", families::flock, [50, 100, 200]),
        ("tower k", families::tower, [100, 300, 1000]),
        ("remainder m", families::remainder, [15, 30, 60]),
        ("inequality c", families::inequality, [5, 10, 20]),
    ];
    for (name, family, values) in networks {
        let cell = |value| format!("{value}: {}", prove(&["-"], &family(value)));
        println!("| {name} | {} |", values.map(cell).join("; "));
    }
    let cell = |power| format!("{power}: {}", prove(&["--decide", &format!("total >= 10^{power}")], ""));
    println!("| `total >= 10^e` | {} |", [6, 12, 24].map(cell).join("; "));
}

#[expect(clippy::zombie_processes, reason = "wait4 reaps it, and tells its memory")]
fn prove(arguments: &[&str], text: &str) -> Measured {
    let ((status, usage), seconds) = timed(|| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pp2crn"));
        command
            .arg("prove")
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
        // SAFETY: Zero is a valid `rusage`, and both pointers are to locals.
        unsafe {
            let (mut status, mut usage) = (0, std::mem::zeroed::<libc::rusage>());
            libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage);
            (status, usage)
        }
    });
    Measured {
        status: if libc::WIFEXITED(status) { libc::WEXITSTATUS(status) } else { -1 },
        seconds,
        mebibytes: usage.ru_maxrss >> 10,
    }
}

impl fmt::Display for Measured {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.status {
            0 | 1 => write!(f, "{:.2} s, {} MiB", self.seconds, self.mebibytes),
            _ => write!(f, "undecided after {:.0} s", self.seconds),
        }
    }
}
