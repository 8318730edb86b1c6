//! What each stage and format looks like. The other tests check what they mean.

use pp2crn::{Format, Target};

use crate::support::{Folder, compiled, example, files_in, network, program, root, written};

const EXTENSIONS: [&str; 8] = ["crn", "xml", "ant", "bngl", "net", "prism", "json", "dot"];

const ODD_NETWORK: &str = "#! input: a=A b=time\n#! true: B\n#! false: A time
    A @i 5; time @i 1; Fuel @constant 2
    2 A -> A + B [0.7]; 3 B <=> time [1e-9, 2]; -> 4 k0; Fuel + k0 ->";

#[test]
fn stages() {
    let folder = Folder::with("examples");
    for (name, arguments) in [
        ("program", "figure1.pp --emit program"),
        ("machine", "figure1.pp --emit machine"),
        ("flow", "figure1.pp --emit flow --target leader"),
        ("explain", "at_least.pp --explain"),
        ("check", "check figure1.pp --json"),
        ("simulate", "simulate at_least.pp --input 2..=3 --runs 5 --seed 1"),
        ("verify", "verify at_least.pp --input 2..=3"),
    ] {
        insta::assert_snapshot!(name, folder.expect(0, &format!("pp2crn {arguments}")));
    }
    insta::assert_snapshot!(
        "paper",
        folder.expect(0, "pp2crn nonempty.pp --target paper | awk 'NR < 5 || NR % 100 == 0'")
    );
}

#[test]
fn formats() {
    for extension in EXTENSIONS {
        insta::assert_snapshot!(extension, written(&network(ODD_NETWORK), extension.parse().unwrap()));
    }
}

#[test]
fn predicates_and_functions() {
    let folder = Folder::empty();
    for (name, arguments) in [
        ("binary", "--decide 'total == 5'"),
        ("gate", "--decide '3*a > 2*b || a % 2 == 1' --target leader"),
        ("dividers", "--decide 'total % 100 < 30' --target leader --explain"),
        ("leaderless", "--decide '37*a - 91*b >= 55' --target leaderless"),
        ("choice", "--compute 'if a > b { a / 2 } else { 5*b }' --explain"),
        ("parts", "check --decide 'a > b && (a % 3 == 1 || b >= 5)'"),
    ] {
        insta::assert_snapshot!(name, folder.expect(0, &format!("pp2crn {arguments}")));
    }
}

#[test]
fn readable_formats_come_back_whole() {
    let compiled =
        [Target::Leader, Target::Protocol].map(|target| compiled(&program(&example("threshold.pp")), target));
    for original in compiled.into_iter().chain([network(ODD_NETWORK)]) {
        for format in [Format::Crn, Format::Json] {
            let text = written(&original, format);
            assert_eq!(written(&network(&text), format), text);
            assert_eq!(written(&network(&text), Format::Sbml), written(&original, Format::Sbml));
        }
    }
}

/// `INSTA_UPDATE=always` rewrites them, as it does the snapshots.
#[test]
fn the_checked_in_exports_are_current() {
    let folder = Folder::with("examples");
    let in_each_format =
        |stem: &str, arguments| EXTENSIONS.map(|extension| (format!("{stem}.{extension}"), arguments));
    let exports = [
        &in_each_format("at_least.leader", "at_least.pp --target leader --input 5")[..],
        &in_each_format("majority.protocol", "--decide 'a > b' --input a=6,b=4"),
        &in_each_format("max.leaderless", "--compute 'max(a, b)' --input a=6,b=4"),
        &[("divide.leaderless.crn".to_owned(), "divide.pp --input 100")],
        &[("figure1.protocol.crn".to_owned(), "figure1.pp --input 5")],
    ];
    let exports = exports.concat();
    for (name, arguments) in &exports {
        folder.expect(0, &format!("pp2crn {arguments} -o {name}"));
        let path = root().join("exports").join(name);
        if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
            std::fs::write(&path, folder.read(name)).unwrap();
        }
        assert_eq!(std::fs::read_to_string(path).unwrap(), folder.read(name), "{name}");
    }
    assert_eq!(files_in("exports").len(), exports.len());
}
