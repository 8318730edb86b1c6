//! `import`, the bundled library, and `break` and `continue`.

use itertools::Itertools;
use pp2crn::{Model, Settings, Source};

use crate::support::{Folder, files_in, program, sizes};

const MAIN: &str =
    "registers x, y;\ndecides total >= 1;\nproc main() { output false; wait(x); output true; }\n";

fn project() -> Folder {
    let folder = Folder::empty();
    folder.expect(0, "mkdir -p app/lib");
    folder.write("app/main.pp", format!("import \"lib/wait.pp\"; import \"./lib/../lib/look.pp\";\n{MAIN}"));
    folder.write(
        "app/lib/wait.pp",
        "import \"look.pp\";\nproc wait(r) {\n    while !look(r) && !look(y) {}\n}\nproc spare() {}",
    );
    folder.write("app/lib/look.pp", "\n\nproc look(r) { return detect r; }");
    folder
}

#[test]
fn a_file_is_found_from_its_importer_and_counts_once() {
    let folder = project();
    folder.expect(0, "pp2crn prove app/main.pp && cd app/lib && pp2crn prove ../main.pp && cd .. && pp2crn prove - < main.pp");
    assert!(!folder.messages("pp2crn app/main.pp").contains("warning"));
    folder.refuses("pp2crn app/main.pp --emit program -o app/lib/look.pp", "overwrite");
    let table = folder.expect(0, "pp2crn app/main.pp --explain");
    assert!(table.lines().any(|row| row.contains(" 3  in app/lib/look.pp, look(x)")), "{table}");
}

#[test]
fn a_trace_names_the_file_of_each_step() {
    let folder = project();
    for level in ["program", "machine", "network --target leader"] {
        let job = format!("pp2crn verify app/main.pp --claim true --input 0 --level {level}");
        assert!(
            folder.expect(1, &format!("{job} --save-trace t.json")).contains("app/lib/look.pp:3 "),
            "{level}"
        );
        let steps = folder.json(1, &job)["rows"][0]["trace"]["loop"].take();
        assert!(
            steps
                .as_array()
                .unwrap()
                .iter()
                .any(|step| step["file"] == "app/lib/look.pp" && step["line"] == 3)
        );
        // A trace is of the program, wherever that is read from.
        folder.expect(1, "cd app && pp2crn verify main.pp --claim true --replay ../t.json");
    }
}

#[test]
fn a_mistake_is_shown_in_its_own_file() {
    for (look, words) in [
        ("\nproc look(r) { return detect q; }", &["app/lib/look.pp:2:30", "`q`"][..]),
        ("proc look(r) { return detect r }\n!", &["app/lib/look.pp:2:1"]),
        ("proc look(r) { r -> 3; return true; }", &["look.pp:1:21", "called on line 3 of app/lib/wait.pp"]),
        (
            "import \"../main.pp\";",
            &["look.pp:1:8", "cycle: app/main.pp -> app/lib/wait.pp -> app/lib/look.pp -> app/main.pp"],
        ),
        ("import \"look.pp\";", &["cycle: app/lib/look.pp -> app/lib/look.pp"]),
        ("import \"lost.pp\";", &["look.pp:1:8", "cannot import app/lib/lost.pp"]),
        ("import \"..\";", &["not a file"]),
        ("import \"std/countng.pp\";", &["did you mean `std/counting.pp`"]),
        ("import counting;", &["double quotes"]),
        (
            "\nregisters y; proc look(r) { return true; }",
            &["main.pp:2:14", "duplicate name `y`", "line 2 of app/lib/look.pp"],
        ),
        (
            "import \"std/levels.pp\"; proc look(r) { return true; }",
            &["duplicate name `x`", "of std/levels.pp"],
        ),
    ] {
        let folder = project();
        folder.write("app/lib/look.pp", look);
        words.iter().for_each(|words| folder.refuses("pp2crn app/main.pp", words));
    }
}

#[test]
fn the_library_reads_no_file_itself() {
    let source = Source::new("main.pp", format!("import \"wait.pp\";\n{MAIN}"));
    let error = Model::open(&source, None, &Settings::default(), &()).unwrap_err();
    assert_eq!((error.position().unwrap().line, error.message().contains("`wait.pp`")), (1, true));
    let mut supply = |_: &str, path: &str| Ok(Source::new(path, "\nproc wait(r) { nothing(); }"));
    let place =
        Model::open(&source, Some(&mut supply), &Settings::default(), &()).unwrap_err().position().unwrap();
    assert_eq!((&*place.file, place.line, place.column), ("wait.pp", 2, 16));
}

/// The threshold procedures are held to the paper's lemmas in `src/tests/lemmas.rs`.
#[test]
fn each_bundled_procedure_does_what_it_says_for_all_inputs() {
    let folder = Folder::empty();
    for (name, text) in files_in("std") {
        let alone = format!("import \"std/{name}\"; registers _own; proc main() {{}}");
        assert!(
            Model::open(&Source::new("alone.pp", alone), None, &Settings::default(), &())
                .unwrap()
                .warnings
                .is_empty()
        );
        let is_documented =
            |(before, line): (&str, &str)| !line.starts_with("proc ") || before.starts_with("//");
        assert!(text.lines().tuple_windows().all(is_documented), "{name}");
    }
    for (body, decides, ensures) in [
        ("while !count(3, a, b) { move_some(b, a); } output true;", "a >= 3", "[b] >= 3 || a < 3"),
        ("while !holds(4, a, b) {} output true;", "a >= 4", "[a] == a && [b] == 0 || a < 4"),
        ("while !try_move(a, b) {} output true;", "a >= 1", "[b] == 1 || a == 0"),
        ("while true { move_some(a, b); }", "false", "[a] == 0"),
        ("move_exactly(5, a, b); output true;", "a >= 5", "[b] == 5 || [a] == 0"),
    ] {
        let imports = "import \"std/counting.pp\"; import \"std/moving.pp\";";
        let claims = format!("decides {decides}; ensures {ensures};");
        folder.write(
            "use.pp",
            format!("{imports} inputs a; registers b; {claims} proc main() {{ output false; {body} }}"),
        );
        folder.expect(0, "pp2crn prove use.pp");
    }
}

#[test]
fn break_and_continue_are_rust_s() {
    let folder = Folder::empty();
    for (body, moved) in [
        ("for i in 0..9 { if i == 4 { break; } a -> b; }", 4),
        ("for i in 0..9 { if i % 3 == 0 { continue; } a -> b; }", 6),
        ("for i in 0..3 { for j in 0..9 { if j == 2 { break; } a -> b; } a -> b; }", 9),
        ("while true { a -> b; break; }", 1),
        ("for i in 0..3 { while true { if !detect a { continue; } a -> b; break; } a -> b; }", 6),
        ("for i in 0..5 { a -> b; if yes() { break; } a -> b; } a -> b;", 2),
        ("for i in 0..5 { a -> b; if yes() { continue; } a -> b; }", 5),
        ("for i in 0..5 { a -> b; if !yes() { continue; } if i == 1 { break; } a -> b; }", 3),
        ("while once() { if yes() { break; } } a -> b;", 2),
    ] {
        let others = "proc yes() { return true; } proc once() { while true { a -> b; break; } return true; }";
        folder.write(
            "loops.pp",
            format!("inputs a; registers b; ensures [b] == {moved}; proc main() {{ {body} }} {others}"),
        );
        for level in ["program", "machine", "network", "network --no-optimize"] {
            folder.expect(0, &format!("pp2crn verify loops.pp --input a=20 --level {level}"));
        }
    }
    for (text, words) in [
        ("proc main() { while true { p(); } } proc p() { if false { break; } }", "`break` outside a loop"),
        ("proc main() { if p() {} } proc p() { while true { break; } }", "without a value"),
    ] {
        folder.refuses(&format!("echo 'registers x; {text}' | pp2crn -"), words);
    }
}

#[test]
fn the_new_words_are_still_names() {
    let text = "registers import, break, continue[0..2]; param assumes = 1;
                proc main() { break -> continue[assumes]; continue[0] -> import; import -> break; break(); continue(); }
                proc break() {} proc continue() {}";
    assert_eq!(sizes(&program(text))["program"]["instructions"], 5);
}
