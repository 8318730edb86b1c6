//! The time and the peak memory of `pp2crn prove`. The families of networks and the predicates need `z3` on the PATH.
//!
//! An argument picks tables by their names in `main`.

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
use pp2crn::{Format, Model, Settings, Target};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use support::{families, program, settings, timed};

const RANDOM_PROGRAMS: usize = 200;
const RANDOM_PREDICATES: usize = 400;

type Family = fn(i64) -> String;

struct Measured {
    status: i32,
    seconds: f64,
    /// Of pp2crn or of its solver, whichever is larger.
    mebibytes: i64,
}

fn main() {
    let tables: [(&str, fn()); 5] = [
        ("examples", examples),
        ("sizes", real_sizes),
        ("predicates", random_predicates),
        ("programs", random_programs),
        ("families", growing_families),
    ];
    let wanted = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect_vec();
    for (_, print) in
        tables.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|own| own == name))
    {
        print();
    }
}

fn example(name: &str) -> String {
    format!("{}/examples/{name}.pp", env!("CARGO_MANIFEST_DIR"))
}

/// Each with its own claim, and with one that is off by one.
fn real_sizes() {
    println!("\n| Subject | Proved | Off by one, refuted |\n|---|---|---|");
    let row = |subject: String, arguments: &[&str], text: &str, wrong: &str| {
        let [right, wrong] =
            [&[][..], &["--claim", wrong]].map(|more| prove(&[arguments, more].concat(), text));
        assert!(right.status != 1 && wrong.status != 0, "{subject} has the wrong verdict");
        println!("| {subject} | {right} | {wrong} |");
    };
    for (name, wrong) in
        [("threshold", "total >= 61"), ("threshold_fast", "total >= 59"), ("exactly", "total == 61")]
    {
        row(format!("`{name}.pp`, n = 3"), &[&example(name), "-D", "n=3"], "", wrong);
    }
    for (predicate, wrong) in [
        ("a > b + 100", "a > b + 101"),
        ("a >= 100 && b >= 100", "a >= 100 && b >= 101"),
        ("total % 1000 == 0", "total % 1001 == 0"),
        ("a > b && a > c && a > d", "a > b && a > c && a > d + 1"),
        ("45*(a+b) <= 100*a && 100*a <= 55*(a+b)", "45*(a+b) <= 100*a && 100*a < 55*(a+b)"),
    ] {
        row(format!("`{predicate}`"), &["--decide", predicate], "", wrong);
    }
    for target in [Target::Leader, Target::Protocol] {
        let text =
            disguised(&program(support::THRESHOLD, Some(3)), &settings(|set| set.target = Some(target)))
                .unwrap();
        row(
            format!("The `{target}` network of `threshold.pp`, n = 3"),
            &["-", "--timeout", "300"],
            &text,
            "total >= 61",
        );
    }
}

/// Two proofs run at a time. The time includes that of the compiler.
fn random_predicates() {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let texts = std::iter::repeat_with(|| match random.random() {
        true => comparison(random),
        false => [comparison(random), comparison(random)].join([" && ", " || "].choose(random).unwrap()),
    });
    let predicates = texts.filter(|text| !is_constant(text)).take(RANDOM_PREDICATES).collect_vec();
    println!(
        "\n| Target | Too large to compile | Proved in 60 s | Median | 95th percentile | Most memory |\n|---|---|---|---|---|---|"
    );
    for target in ["leader", "leaderless", "protocol"] {
        let measure = |predicate: &String| {
            let measured = prove(&["--decide", predicate, "--target", target], "");
            assert!(measured.status != 1, "`{predicate}` is refuted on `{target}`");
            if measured.status != 0 || measured.seconds > 30.0 {
                eprintln!("`{predicate}` on `{target}`, status {}: {measured}", measured.status);
            }
            measured
        };
        let waiting = std::sync::Mutex::new(predicates.iter());
        let work = || std::iter::from_fn(|| waiting.lock().unwrap().next()).map(measure).collect_vec();
        let halves = std::thread::scope(|scope| {
            [scope.spawn(work), scope.spawn(work)].map(|worker| worker.join().unwrap())
        });
        let all =
            halves.into_iter().flatten().sorted_by(|a, b| a.seconds.total_cmp(&b.seconds)).collect_vec();
        let refused = all.iter().filter(|measured| measured.status == 2).count();
        let proved = all.iter().filter(|measured| measured.status == 0 && measured.seconds <= 60.0).count();
        let [median, slow] = [50, 95].map(|percent| all[all.len() * percent / 100].seconds);
        let mebibytes = all.iter().map(|measured| measured.mebibytes).max().unwrap();
        println!("| `{target}` | {refused} | {proved} | {median:.2} s | {slow:.1} s | {mebibytes} MiB |");
    }
}

/// The compiler warns of that.
fn is_constant(predicate: &str) -> bool {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pp2crn"));
    let compiled = command.args(["--decide", predicate, "--target", "leader"]).output().unwrap();
    String::from_utf8_lossy(&compiled.stderr).contains("for every input")
}

/// Of one to three inputs, mostly with small factors. Three in ten are of a remainder.
fn comparison(random: &mut Xoshiro256PlusPlus) -> String {
    let (length, has_large_factors) = (*[1, 2, 2, 3].choose(random).unwrap(), random.random_bool(0.15));
    let mut inputs = ["a", "b", "c"];
    inputs.shuffle(random);
    let mut sum = String::new();
    for input in &inputs[..length] {
        let sign = if sum.is_empty() { "" } else { [" + ", " - "].choose(random).unwrap() };
        let factor = if has_large_factors {
            random.random_range(1..100)
        } else {
            *[1, 1, 1, 2, 3, 5].choose(random).unwrap()
        };
        sum += &format!("{sign}{factor}*{input}");
    }
    let relation = ["<", "<=", ">", ">=", "==", "!="].choose(random).unwrap();
    if random.random_bool(0.3) {
        let modulus = random.random_range(2..100);
        format!("({sum}) % {modulus} {relation} {}", random.random_range(1..modulus))
    } else {
        format!("{sum} {relation} {}", random.random_range(0..100))
    }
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
        let text = std::fs::read_to_string(example(name)).unwrap();
        let program = program(&text, n);
        let cell = |(target, is_plain, flags): (Target, bool, &[&str])| {
            let settings = settings(|set| {
                (set.target, set.no_optimize, set.no_compact) = (Some(target), is_plain, is_plain)
            });
            disguised(&program, &settings)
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
    let hasty = settings(|set| set.timeout = Some(Duration::from_secs(10)));
    let with_claims = |seed: u64| {
        let text = match seed % 4 {
            0 => Generator::new(seed).decider(),
            1 => Generator::new(seed).with_copies(),
            kind => Generator::new(seed).arbitrary(kind == 2),
        };
        let proof = program(&text, None).prove(&hasty, &()).unwrap().value;
        let (decides, unsettled) = proof.decides().zip(proof.unsettled())?;
        let judged = format!("{text} assumes !({unsettled});");
        let wrong = program(&format!("{judged} decides ({decides}) != (total >= 50);"), None);
        let is_wrong = wrong.prove(&hasty, &()).ok()?.value.input().is_some();
        is_wrong.then(|| [program(&format!("{judged} decides {decides};"), None), wrong])
    };
    let programs = (0..).filter_map(with_claims).take(RANDOM_PROGRAMS).collect_vec();
    println!(
        "\n| Target | Claim | Networks | Settled in 10 s | Median | Slowest |\n|---|---|---|---|---|---|"
    );
    for (target, (status, claim)) in
        [Target::Leader, Target::Protocol].into_iter().cartesian_product([(0, "Right"), (1, "Wrong from 50")])
    {
        let networks = programs.iter().filter_map(|versions| {
            disguised(&versions[status as usize], &settings(|set| set.target = Some(target)))
        });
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
fn disguised(program: &Model, settings: &Settings) -> Option<String> {
    let network = program.compile(settings, &()).ok()?.value;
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
        let file = example(name);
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
