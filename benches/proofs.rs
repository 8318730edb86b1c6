//! The time of `pp2crn prove` as each family's parameter grows. Needs `z3` on the PATH.

mod support;

use std::io::Write;
use std::process::{Command, Stdio};

use itertools::Itertools;
use support::{families, timed};

type Family = fn(i64) -> String;

fn main() {
    println!("| Family | Parameter: seconds |\n|---|---|");
    for (name, parameter, values) in [
        ("at_least", "k", &[50, 200, 800][..]),
        ("remainder", "m", &[3, 5, 7]),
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

fn prove(arguments: &[&str], text: &str) -> String {
    let (status, seconds) = timed(|| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pp2crn"));
        command.arg("prove").args(arguments).stdin(Stdio::piped()).stdout(Stdio::null());
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
        child.wait().unwrap()
    });
    if status.success() { format!("{seconds:.2}") } else { "not proved".to_owned() }
}
