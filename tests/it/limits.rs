//! Runaway input gets a short message, within a cap on memory.

mod polling;

use itertools::Itertools;

use crate::support::Folder;

const CAP: &str = if cfg!(target_os = "linux") { "ulimit -v 2000000;" } else { "" };

#[test]
fn runaway_programs_are_stopped() {
    let folder = Folder::empty();
    let in_main = |body: &str| format!("registers x, y; proc main() {{ {body} }}");
    for (text, words) in [
        (in_main(&format!("if {}true{} {{}}", "(".repeat(200_000), ")".repeat(200_000))), "nested more than 256"),
        (in_main(&format!("if {}true {{}}", "!".repeat(200_000))), "nested more than 256"),
        (in_main(&format!("{}{}", "if true {".repeat(200_000), "}".repeat(200_000))), "nested more than 256"),
        (in_main(&format!("output 2{} > 1;", "^2".repeat(200_000))), "nested more than 256"),
        (in_main("for i in 1..=10^12 {}"), "--max-expansion"),
        (in_main("for i in 1..=10^12 { x -> y; }"), "--max-expansion"),
        (in_main("for i in 1..=10^6 { for j in 1..=10^6 {} }"), "--max-expansion"),
        (in_main("for i in 1..=10^6 { x -> y; }"), "--max-instructions"),
        (in_main("for i in 1..=10^6 { output 3^2000000 / 7^500000 > i; }"), "--max-expansion"),
        (in_main("output 9^9^9^9 > 1;"), "--max-integer-bits"),
        (in_main("") + "decides total > 9^9^9^9;", "--max-integer-bits"),
        (in_main(&format!("output {} > 1;", "9".repeat(1_000_000))), "digits"),
        (in_main("output f(0);") + "fn f(i) = f(i + 1);", "calls itself without end"),
        (in_main("output f(2);") + "fn f(i) = f(i * i);", "--max-integer-bits"),
        (in_main("p(0);") + "proc p(i) { p(i + 1); }", "--max-instructions"),
        (in_main("p(1);") + "proc p(i) { p(2 * i); p(2 * i + 1); }", "--max-instructions"),
        ("registers x[1..=10^12]; proc main() {}".into(), "--max-registers"),
        ("registers x[0..5000]; proc main() { while detect x[0] { for i in 1..5000 { swap x[0], x[i]; } } }".into(), "--max-reactions"),
        (" ".repeat(9 << 20), "--max-file-size"),
    ] {
        folder.write("in.pp", text);
        folder.refuses(&format!("{CAP} pp2crn in.pp"), words);
    }
    let folder = Folder::with("examples");
    folder.refuses(&format!("{CAP} pp2crn /dev/zero"), "--max-file-size");
    folder.refuses(&format!("{CAP} pp2crn threshold.pp -D n=20 --target paper"), "--max-reactions");
    folder.refuses(&format!("{CAP} pp2crn simulate threshold.pp -D n=4 --target paper"), "--max-reactions");
    folder.refuses(&format!("{CAP} pp2crn simulate figure1.pp --time 1 --samples 4000000000"), "--samples");
}

#[test]
fn a_flag_moves_its_limit() {
    let folder = Folder::with("examples");
    for flag in ["file-size", "expansion", "instructions", "registers", "integer-bits", "reactions"] {
        folder.refuses(&format!("pp2crn figure1.pp --max-{flag} 2"), &format!("--max-{flag}"));
    }
    folder.write("wide.pp", "registers _x[0..=100000]; proc main() {}");
    folder.refuses("pp2crn check wide.pp", "--max-registers");
    folder.expect(0, "pp2crn check wide.pp --max-registers 2e5");
}

#[test]
fn long_and_deep_programs_within_the_limits_compile() {
    let folder = Folder::with("examples");
    for (body, rest) in [
        (format!("output 0{} > 1;", " + 1".repeat(20_000)), ""),
        (format!("if detect x {{}}{}", " else if detect y { y -> x; }".repeat(10_000)), ""),
        (format!("{}x -> y;{}", "while (detect x) {".repeat(250), "}".repeat(250)), ""),
        ("p(10000);".into(), "proc p(i) { if i > 0 { x -> y; p(i - 1); } }"),
        ("p(200);".into(), "proc p(i) { if i > 0 { p(i - 1); p(i - 1); } }"),
        ("p(200);".into(), "proc p(i) { if i > 0 { p(i - 1); p(i - 1); } else { x -> y; } }"),
    ] {
        folder.write("in.pp", format!("registers x, y; proc main() {{ {body} }} {rest}"));
        folder.expect(0, &format!("{CAP} pp2crn check in.pp && pp2crn in.pp --target leader -o /dev/null"));
    }
    assert!(folder.run("pp2crn check threshold.pp -D n=30").stderr.contains("cannot be verified"));
}

#[test]
fn a_dense_network_gets_no_search_for_a_bound_that_cannot_be_interrupted() {
    let folder = Folder::empty();
    for (width, is_guessed) in [(2, false), (20, true)] {
        let side =
            |letter, first| (first..first + width).map(|at| format!("{letter}{}", at % 500)).join(" + ");
        let reaction = |first| format!("{} -> {} + C", side('A', first), side('B', first));
        folder.write("in.crn", (0..500).map(reaction).join("\n"));
        assert_eq!(folder.expect(0, "pp2crn in.crn --format prism").contains("at_bound"), is_guessed);
    }
}

#[test]
fn the_steps_to_read_a_function_are_linear_in_its_outputs() {
    let folder = Folder::empty();
    let outputs = (1..10_000).map(|output| format!("y{output} = a + {} * b", output % 7)).join(", ");
    folder.write("in.pp", format!("computes y0 = a, {outputs}, last = y0 + y9999;"));
    assert_eq!(folder.json(0, "pp2crn check in.pp --max-expansion 200000")["outputs"][10_000], "last");
    folder.write("hidden.pp", "inputs a; fn f(i) = i + first; computes first = a, second = f(a);");
    folder.refuses("pp2crn check hidden.pp", "`first`");
}

#[test]
fn a_predicate_of_many_inputs_gets_a_reader_or_a_refusal() {
    let folder = Folder::empty();
    let write = |inputs| {
        folder.write(
            "in.pp",
            format!("decides {};", (0..inputs).map(|input| format!("x{input} >= 1")).join(" && ")),
        )
    };
    write(38);
    assert_eq!(folder.json(0, "pp2crn check in.pp")["species"], 1561);
    write(10_000);
    folder.refuses(&format!("{CAP} pp2crn check in.pp"), "too many comparisons");
}

#[test]
fn a_circuit_of_too_many_species_is_refused() {
    let folder = Folder::empty();
    for target in ["leaderless", "leader", "protocol"] {
        folder.refuses(
            &format!("{CAP} pp2crn check --decide 'a % 2^4000000 == 1' --target {target}"),
            "--max-reactions",
        );
    }
}

#[test]
fn the_search_for_the_smallest_protocol_lists_no_enormous_population() {
    let search = "pp2crn check --decide 'total >= 2^40 + 12345' --smallest --timeout 1";
    assert_eq!(Folder::empty().json(0, &format!("{CAP} {search}"))["species"], 46);
}
