//! Files as people save them, and outputs that are never lost.

use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use itertools::Itertools;

use crate::support::{Folder, example};

/// The text as editors and operating systems may save it.
fn variants(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect();
    let plain = [
        format!("\u{feff}{text}"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace("  ", "\t\t"),
        text.replace("  ", "\u{a0}\u{a0}"),
        text.trim_end().to_owned(),
    ];
    let others = [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)];
    plain.into_iter().map(String::into_bytes).chain(others).collect()
}

#[test]
fn every_way_to_save_a_file_gives_the_same_network() {
    let folder = Folder::with("examples");
    let crn = folder.expect(0, "pp2crn figure1.pp").replace(" -> ", "  ->  ") + "# café\n";
    let json = folder.expect(0, "pp2crn figure1.pp --format json");
    let expected = folder.expect(0, "pp2crn figure1.pp --format sbml");
    for (name, text) in [("IN.PP", example("figure1.pp") + "// café\n"), ("in.Crn", crn), ("in.JSON", json)]
    {
        let windows = encoding_rs::WINDOWS_1252.encode(&text).0.into_owned();
        for bytes in variants(&text).into_iter().chain([windows, text.replace('\n', "\n\n \n").into_bytes()])
        {
            folder.write(name, bytes);
            folder.expect(0, &format!("pp2crn {name} -o OUT.XML"));
            let piped = folder.expect(0, &format!("pp2crn - --format sbml < {name}"));
            // Species names hold line numbers, which blank lines move.
            let [found, piped, expected] = [&folder.read("OUT.XML"), &piped, &expected]
                .map(|text| text.replace(|c: char| c.is_ascii_digit(), ""));
            assert!(found == expected && piped == expected, "{name}");
        }
    }
}

#[test]
fn columns_stay_right() {
    let folder = Folder::empty();
    for (name, text, place) in [
        ("in.pp", "registers é;\nproc main() {\n    é -> w;\n}\n", "in.pp:3:10"),
        ("in.crn", "# é\n    A -> B [k = x]\n", "in.crn:2:17"),
        ("in.json", "{\n    \"format\": ?\n}\n", "in.json:2:15"),
    ] {
        for bytes in variants(text) {
            folder.write(name, bytes);
            folder.refuses(&format!("pp2crn {name}"), place);
        }
    }
}

/// Each `~` in a text is saved as the `é` of Windows-1252.
#[test]
fn a_byte_that_is_not_utf8_matters_only_in_a_name() {
    let folder = Folder::empty();
    let save = |name: &str, text: &str| {
        folder.write(name, text.bytes().map(|byte| if byte == b'~' { 0xe9 } else { byte }).collect_vec())
    };
    let json = r#"{"format": "pp2crn-network", "version": 1, "note": "~", "reactions": [],
"species": [{"name": "A", "role": "Role"}], "registers": [{"name": "Reg", "units": [], "displaced": {}}]}"#;
    let sbml = "<sbml level='3'><model name='~'><notes>~</notes><!-- ~ -->
<listOfCompartments><compartment id='Cell' name='~' size='1'/></listOfCompartments><listOfSpecies>
<species id='Id' name='Role' compartment='Cell' initialAmount='1'/></listOfSpecies></model></sbml>";
    let net = "# ~\nbegin species\n1 Role() 1 # ~\nend species\nbegin groups\n1 Sum 1\nend groups";
    for (name, text, names) in [
        ("in.pp", "// ~\nregisters Reg;\nproc main() {}", &["Reg"][..]),
        ("in.crn", "#! author: ~\n#! register: Reg = A # ~\nA -> Made // ~", &["Reg", "Made"]),
        ("in.json", json, &["Role", "Reg"]),
        ("in.xml", sbml, &["Cell", "Id", "Role"]),
        ("in.net", net, &["Role", "Sum"]),
    ] {
        save(name, text);
        folder.expect(0, &format!("pp2crn {name}"));
        for word in names {
            save(name, &text.replace(word, &format!("{word}~")));
            let before = &text[..text.find(word).unwrap() + word.len()];
            let (line, column) = (before.lines().count(), before.lines().last().unwrap().len() + 1);
            folder.refuses(&format!("pp2crn {name}"), &format!("{name}:{line}:{column}"));
            folder.refuses(&format!("pp2crn {name}"), "save the file as UTF-8");
        }
    }
    // A file in UTF-8 may have the character that stands for such a byte.
    folder.write("sound.json", json.replace("Role", "\u{fffd}"));
    assert!(folder.expect(0, "pp2crn sound.json --format json").contains('\u{fffd}'));
    folder.write("unmarked.crn", "A -> B".encode_utf16().flat_map(u16::to_le_bytes).collect_vec());
    folder.refuses("pp2crn unmarked.crn", "save it as plain text, in UTF-8");
}

#[test]
fn what_may_be_meant_otherwise_is_refused_with_what_to_type() {
    let folder = Folder::empty();
    for (text, words) in [
        ("b, S + I → 2I\ng, I → R\nS @initial 99; I @initial 1", "`b` may mean a rate"),
        ("k, X -> 2 X", "`k` may mean a rate"),
        ("k, X -> 0", "`k @initial 0`"),
        ("A + B -> C, k1", "`k1` may mean a rate"),
        ("X ->(kd)\nX @initial 5", "`kd` may mean a rate"),
        ("X <=>(kf, kr)", "`kr` may mean a rate"),
        ("null -> M [k = 10]\nM -> null", "write `0` for an empty side"),
        ("M -> φ", "`φ` may mean no molecule"),
        ("1L, 0F -> 1L, 1F", "write `L1` for a species"),
        ("L + 0F -> L + F", "write `F0` for a species"),
        ("A -> B\n#! allways: [A] <= 1", "did you mean `always`"),
        ("A -> B\n#! decide true", "did you mean `decides`"),
        ("A -> B\n#! ture B", "did you mean `true`"),
        ("A -> B\n#! invariant: [A] <= 1", "state a claim with"),
        ("A -> B #! always: [A] <= 1", "a line of its own"),
        ("A -> B\n# ! true: B", "a line of its own"),
    ] {
        folder.write("in.crn", text);
        folder.refuses("pp2crn in.crn", words);
    }
}

#[test]
fn a_name_that_is_a_species_elsewhere_is_one_everywhere() {
    let folder = Folder::empty();
    for (text, plain) in [
        ("A, B -> C; A @initial 1", "A + B -> C; A @initial 1"),
        ("A, B -> 2 C; C -> A", "A + B -> 2 C; C -> A"),
        ("(A, B) -> C; A, B -> a, b", "A + B -> C; A + B -> a + b"),
        ("2A -> (B)\n#! true: B\n// #! always: false", "A + A -> B\n#! true: B"),
        ("null -> M; null @initial 0", "null + 0 M -> M"),
    ] {
        folder.write("in.crn", text);
        folder.write("plain.crn", plain);
        let expected = folder.expect(0, "pp2crn plain.crn");
        assert_eq!(folder.expect(0, "pp2crn in.crn | pp2crn -"), expected);
    }
}

#[test]
fn another_tool_s_file_is_named() {
    let folder = Folder::empty();
    for (name, text, tool) in [
        ("dsd.crn", "directive simulation {final=5.0}\ninit P 10 |\nP ->{0.5} Q", "Visual DSD"),
        ("dsd.crn", "| P ->{0.5} Q", "Visual DSD"),
        ("gate.pil", "# Domains\nlength a = 6\nA = a @initial 10 nM", "PIL"),
        ("gate.pil", "reaction [condensed = 1.5e6 /M/s ] A + B -> C", "PIL"),
        ("sir.jl", "using Catalyst\nsir = @reaction_network begin", "Catalyst"),
        ("model.ka", "%agent: A(x)", "Kappa"),
    ] {
        folder.write(name, text);
        folder.refuses(&format!("pp2crn check {name}"), &format!("this looks like {tool}"));
    }
}

#[test]
fn a_mistake_in_json_is_told_in_its_terms() {
    let folder = Folder::empty();
    let file = r#"{"format": "pp2crn-network", "version": 1, "total": "all", "always": "[A] < 9",
        "target": "leader", "species": [{"name": "A", "initial": 5, "vote": true, "note": 1}],
        "reactions": [{"reactants": {"A": 1}, "products": {}, "rate": 2}]}"#;
    folder.write("in.json", file);
    folder.expect(0, "pp2crn check in.json");
    for (right, wrong, words) in [
        (r#""all""#, r#""Inputs""#, r#""total" must be "all", "inputs" or a list of species"#),
        (r#""leader""#, r#""Leader""#, "the targets are protocol"),
        (r#""version": 1"#, r#""version": "1""#, r#"expected a whole number, in digits alone, found "1""#),
        (r#""rate": 2"#, r#""rate": null"#, "expected a number, found null"),
        (r#"{"A": 1}"#, r#"["A"]"#, "expected an object, found a list"),
        (r#""reactions": ["#, r#""reactions": [3, "#, "expected an object, found `3`"),
        (r#""reactions": ["#, r#""reactions": [[], "#, "expected an object, found a list"),
        (r#""species": ["#, r#""species": {}, "list": ["#, "expected a list, found an object"),
        (r#"{"A": 1}"#, r#"{"A": 1, "A": 1}"#, "a species is here twice"),
        ("true", "1", "expected true or false, found `1`"),
        ("true", "True", "text takes double quotes"),
        ("2}]}", "2}", "the file ends too early"),
        ("always", "allways", r#"did you mean "always""#),
        ("initial", "intial", r#"species[0]: unknown field "intial""#),
    ] {
        folder.write("in.json", file.replace(right, wrong));
        folder.refuses("pp2crn check in.json", words);
    }
}

#[test]
fn a_failed_write_leaves_the_earlier_file() {
    let folder = Folder::with("examples");
    folder.write("out.crn", "earlier");
    let before = folder.names();
    folder.refuses("pp2crn figure1.pp -D n=1 -o out.crn", "no `param n`");
    folder.refuses("ulimit -f 4; pp2crn figure1.pp -o out.crn", "cannot write");
    folder.refuses("pp2crn figure1.pp -o no/such/folder.crn", "cannot write");
    if cfg!(target_os = "linux") {
        folder.refuses("pp2crn figure1.pp -o /dev/full", "No space left");
    }
    assert_eq!((folder.names(), folder.read("out.crn")), (before, "earlier".into()));
}

#[test]
fn the_input_is_never_overwritten() {
    let folder = Folder::with("examples");
    folder.expect(0, "ln -s classical.crn soft.crn && ln classical.crn hard.crn");
    for arguments in [
        "classical.crn -o ./classical.crn",
        "classical.crn -o soft.crn",
        "classical.crn -o hard.crn",
        "- -o classical.crn < classical.crn",
        "simulate classical.crn --time 1 --csv classical.crn",
        "verify classical.crn --save-trace classical.crn",
    ] {
        folder.refuses(&format!("pp2crn {arguments}"), "overwrite the input");
    }
    assert_eq!(folder.read("classical.crn"), example("classical.crn"));
}

#[test]
fn links_permissions_pipes_and_devices_are_respected() {
    let folder = Folder::with("examples");
    let expected = folder.expect(0, "pp2crn nonempty.pp");
    let kept = "touch real.crn; chmod 640 real.crn; ln -s real.crn link.crn; pp2crn nonempty.pp -o link.crn; test -L link.crn && ls -l real.crn";
    assert!(folder.expect(0, kept).starts_with("-rw-r-----"));
    assert_eq!(folder.read("real.crn"), expected);
    assert!(
        folder.expect(0, "umask 022; pp2crn nonempty.pp -o new.crn; ls -l new.crn").starts_with("-rw-r--r--")
    );
    assert_eq!(
        folder.expect(0, "mkfifo pipe; cat pipe & pp2crn nonempty.pp -o pipe; wait; test -p pipe"),
        expected
    );
    assert_eq!(
        folder.expect(0, "echo first > log; pp2crn nonempty.pp -o /dev/stdout >> log; cat log"),
        format!("first\n{expected}")
    );
    assert_eq!(folder.expect(0, "pp2crn nonempty.pp -o /dev/null"), "");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let finished = Folder::with("examples").run("pp2crn figure1.pp --target paper | head -n 1");
    assert_eq!((finished.status, &*finished.stdout, &*finished.stderr), (0, "#! format: 1\n", ""));
}

#[test]
fn a_signal_during_an_export_leaves_the_earlier_file_and_kills() {
    let folder = Folder::with("examples");
    folder.write("out.xml", "earlier");
    let before = folder.names();
    for signal in [1, 2, 15] {
        let script = "exec env --default-signal pp2crn threshold.pp --target paper -o out.xml";
        let mut child = folder.shell(script).spawn().unwrap();
        while folder.names() == before && child.try_wait().unwrap().is_none() {
            std::thread::yield_now();
        }
        folder.expect(0, &format!("kill -{signal} {}", child.id()));
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!((&folder.names(), folder.read("out.xml")), (&before, "earlier".into()));
    }
}

#[test]
fn an_ignored_interrupt_stays_ignored() {
    let job = "pp2crn simulate figure1.pp --input 9 --time 1e9 --max-events 5e6 -o out.json";
    let pester = "while kill -INT $! 2> /dev/null && [ ! -f out.json ]; do sleep 0.01; done";
    Folder::with("examples").expect(0, &format!("trap '' INT; {job} & {pester}; wait $!"));
}

#[test]
fn a_refutation_by_a_run_outlasts_an_interrupt() {
    let model = crate::support::model("#! input: A\n#! true: Y\n#! false: A\nA + A -> Y + Y");
    let settings = crate::support::settings(|set| {
        (set.input, set.claim) = (crate::support::inputs("1,2"), Some("true".into()));
        (set.method, set.runs, set.threads) = (Some(pp2crn::Method::Gillespie), Some(1_000), Some(1));
    });
    let stop_soon = |progress: pp2crn::Progress| match progress.done {
        ..5 => std::ops::ControlFlow::Continue(()),
        _ => std::ops::ControlFlow::Break(()),
    };
    assert_eq!(
        model.verify(&settings, &crate::support::Monitor(stop_soon)).unwrap().value.outcome(),
        pp2crn::Outcome::Refuted
    );
}

#[test]
fn ctrl_c_during_an_ensemble_reports_the_finished_runs() {
    let folder = Folder::empty();
    // A run ends at once, or with a chance of 1 in 20, never.
    folder.write("in.crn", "A @i 1; A -> [19]; A -> B; B <=> C");
    let script = "exec env --default-signal pp2crn simulate in.crn --runs 1000 --threads 1 --time 1e15 --csv out.csv --json";
    let mut child = folder.shell(script).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // The line with the seed comes just before the runs start.
    let mut said = [0; 5];
    child.stderr.as_mut().unwrap().read_exact(&mut said).unwrap();
    folder.expect(0, &format!("sleep 1; kill -INT {}", child.id()));
    let output = child.wait_with_output().unwrap();
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.signal(), &report["interrupted"]), (Some(2), &true.into()));
    assert!(report["unfinished"][0]["events"].as_u64() > Some(0));
    assert!(report["runs"].as_array().unwrap().iter().all(|run| run["stop"] == "silent"));
    assert_eq!(folder.names(), ["in.crn"]);
}

#[test]
fn a_prism_bound_is_called_exact_only_if_the_reactions_prove_it() {
    let folder = Folder::with("examples");
    let is_guessed = |arguments: &str| {
        folder.messages(&format!("pp2crn {arguments} -o out.prism")).contains("needs a bound")
    };
    folder.write("grows.crn", "#! target: leader\nA @initial 1\nA -> A + A");
    assert!(is_guessed("grows.crn"));
    assert!(!is_guessed("figure1.pp --target leader") && !is_guessed("threshold.pp -D n=3 --target leader"));
    assert!(!is_guessed("--decide '7*a > 8*b' --target leader --input a=1,b=0"));
    folder.write("splits.crn", "#! target: leader\nA @initial 2\nA -> 3 B; B -> 2 C");
    assert!(!is_guessed("splits.crn") && folder.read("out.prism").contains("bound = 13;"));
}

#[test]
fn text_from_a_file_stays_text() {
    let folder = Folder::empty();
    let hostile = r#"=a,\"b\\\"]; -->\n<c>"#;
    folder.write(
        "in.json",
        format!(
            r#"{{"format": "pp2crn-network", "version": 1, "reactions": [],
                "species": [{{"name": "A", "role": "{hostile}"}}],
                "registers": [{{"name": "{}", "units": ["A"], "displaced": {{}}}}]}}"#,
            hostile.replace(',', "")
        ),
    );
    let dot = folder.expect(0, "pp2crn in.json --format dot");
    assert!(dot.contains(r#"tooltip="=a,\"b\\\\\"]; -->?<c>"];"#), "{dot}");
    let csv = folder
        .expect(0, r#"pp2crn simulate in.json --time 1 --samples 1 --csv - --watch $'=a"b\\"]; -->\n<c>'"#);
    assert_eq!(csv.lines().collect_vec(), [r#"time,"s_=a""b\""]; -->?<c>""#, "0,0", "1,0"]);
    folder.write("in.json", folder.read("in.json").replace("\"A\"", "\"A\\\"/><b\""));
    assert!(folder.expect(0, "pp2crn in.json --format sbml").contains(r#"<species id="A_b" "#));
}

#[test]
fn registers_that_a_crn_file_cannot_name_are_not_dropped_in_silence() {
    let folder = Folder::with("tests/compatibility");
    let mut network: serde_json::Value = serde_json::from_str(&folder.read("network.v1.json")).unwrap();
    network["registers"][1]["name"] = "y z".into();
    folder.write("odd.json", network.to_string());
    assert!(folder.run("pp2crn odd.json -o odd.crn").stderr.contains("the file gets no registers"));
    assert!(!folder.run("pp2crn network.v1.json -o plain.crn").stderr.contains("warning"));
}
