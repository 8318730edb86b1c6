//! The parts of the project that must keep in step with each other.

use std::path::Path;

use itertools::Itertools;
use regex_lite::Regex;

use crate::support::{Folder, files_in, root};

/// Modules side by side, each with those of them that it may import.
type Layers = &'static [(&'static str, &'static [&'static str])];

/// Each may also import `support` and `report`.
const MODULES: Layers = &[
    ("support", &[]),
    ("report", &[]),
    ("language", &[]),
    ("network", &["language"]),
    ("kinetic", &["network"]),
    ("compile", &["language", "network"]),
    ("format", &["language", "network", "kinetic"]),
    ("search", &["network"]),
    ("simulate", &["language", "network", "kinetic", "format", "search"]),
    ("verify", &["language", "network", "compile", "format", "search", "simulate"]),
    ("analyze", &["language", "network", "search", "simulate", "verify"]),
    ("prove", &["language", "network", "compile", "search", "simulate", "verify"]),
    ("smallest", &["language", "network", "search", "verify", "analyze", "prove"]),
    (
        "model",
        &[
            "language", "network", "kinetic", "compile", "format", "simulate", "verify", "analyze", "prove",
            "smallest",
        ],
    ),
];
const LANGUAGE: Layers = &[
    ("syntax", &[]),
    ("claim", &["syntax"]),
    ("dataflow", &["syntax", "claim"]),
    ("program", &["syntax", "claim", "dataflow"]),
];
const COMPILE: Layers =
    &[("machine", &[]), ("flow", &[]), ("protocol", &["machine", "flow"]), ("synthesis", &[])];

/// The code of each file of a module, without tests and comments, and how deep the file is in it.
fn sources(path: &Path, depth: usize) -> Vec<(String, usize)> {
    if path.ends_with("tests.rs") || path.ends_with("tests") {
        return Vec::new();
    }
    if let Ok(entries) = std::fs::read_dir(path) {
        return entries.flat_map(|entry| sources(&entry.unwrap().path(), depth + 1)).collect();
    }
    let text = std::fs::read_to_string(path.with_extension("rs")).unwrap();
    let code = text
        .split("#[cfg(test)]\nmod tests {")
        .next()
        .unwrap()
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    vec![(code.format("\n").to_string(), depth - usize::from(path.ends_with("mod.rs")))]
}

/// The first name of each path into the parent module, in a file that lies this deep in one of its children.
fn imports(code: &str, parent: &str, depth: usize) -> Vec<String> {
    let root = Regex::new(&format!(r"\b{parent}::|\b{}", "super::".repeat(depth + 1))).unwrap();
    let token = Regex::new(r"\w+|\S").unwrap();
    let mut found = Vec::new();
    for start in root.find_iter(code) {
        let (mut open_braces, mut starts_path) = (0, true);
        for token in token.find_iter(&code[start.end()..]).map(|token| token.as_str()) {
            match token {
                "{" => open_braces += 1,
                "}" => open_braces -= 1,
                name if starts_path => found.push(name.to_owned()),
                _ => {}
            }
            if open_braces == 0 {
                break;
            }
            starts_path = open_braces == 1 && ["{", ","].contains(&token);
        }
    }
    found
}

#[test]
fn imports_are_seen_however_they_are_written() {
    let code = "use crate::{a::{x, y}, b,\n C}; use super::super::d::z; use super::own; fn f() { crate::e::g() } use crate::*;";
    assert_eq!(imports(code, "crate", 1), ["a", "b", "C", "d", "e", "*"]);
}

#[test]
fn each_module_imports_only_what_it_may() {
    for (folder, layers) in [("src", MODULES), ("src/language", LANGUAGE), ("src/compile", COMPILE)] {
        let parent = folder.replace("src", "crate").replace('/', "::");
        for &(module, allowed) in layers {
            for (code, depth) in sources(&root().join(folder).join(module), 0) {
                for used in imports(&code, &parent, depth) {
                    let is_basic = used == "support" || (used == "report" && module != "support");
                    assert!(used == module || is_basic || allowed.contains(&&*used), "{module} uses {used}");
                }
            }
        }
    }
    let library = std::fs::read_to_string(root().join("src/lib.rs")).unwrap();
    let declared = library.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';'));
    let listed = MODULES.iter().map(|(module, _)| *module).chain(["tests"]);
    assert_eq!(declared.sorted().collect_vec(), listed.sorted().collect_vec());
}

#[test]
fn the_modules_are_in_the_order_of_the_architecture_page() {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let row_of = |module: &str| {
        page.find(&format!("\n| `{module}` |")).unwrap_or_else(|| panic!("{module} has no row"))
    };
    for (module, allowed) in MODULES {
        assert!(allowed.iter().all(|earlier| row_of(earlier) < row_of(module)), "{module}");
    }
}

#[test]
fn every_example_is_bundled_and_draws_no_warning() {
    let folder = Folder::empty();
    assert_eq!(folder.expect(0, "pp2crn example").lines().count(), files_in("examples").len());
    for (name, text) in files_in("examples") {
        assert_eq!(folder.expect(0, &format!("pp2crn example {}", name.split('.').next().unwrap())), text);
        assert_eq!(folder.run(&format!("pp2crn example {name} | pp2crn check -")).stderr, "");
    }
}

/// Splits a line as an editor does: the earliest match wins, and among those the first pattern.
fn scopes(line: &str, patterns: &[(String, Regex)]) -> Vec<(String, String)> {
    let (mut found, mut place) = (Vec::new(), 0);
    while let Some((scope, token)) = patterns
        .iter()
        .filter_map(|(scope, regex)| Some((scope, regex.find_at(line, place)?)))
        .min_by_key(|(_, token)| token.start())
    {
        assert_eq!(line[place..token.start()].trim(), "", "no scope in: {line}");
        found.push((token.as_str().to_owned(), scope.clone()));
        place = token.end();
    }
    assert_eq!(line[place..].trim(), "", "no scope in: {line}");
    found
}

#[test]
fn the_editor_grammar_covers_the_examples_and_the_keywords() {
    let [(_, ebnf), (_, textmate)] = &files_in("grammars")[..] else { panic!("there are two grammars") };
    let textmate: serde_json::Value = serde_json::from_str(textmate).unwrap();
    let compile = |rule: &serde_json::Value| {
        (rule["name"].as_str().unwrap().to_owned(), Regex::new(rule["match"].as_str().unwrap()).unwrap())
    };
    let patterns = textmate["patterns"].as_array().unwrap().iter().map(compile).collect_vec();
    let terminals = Regex::new(r#""([^"]+)""#)
        .unwrap()
        .captures_iter(ebnf)
        .map(|found| found[1].to_owned())
        .collect_vec();
    for terminal in &terminals {
        let [(token, scope)] = &scopes(terminal, &patterns)[..] else {
            panic!("{terminal} is not one token")
        };
        assert!(token == terminal && !scope.starts_with("variable"), "{terminal}: {scope}");
    }
    for (_, text) in files_in("examples").iter().filter(|(name, _)| name.ends_with(".pp")) {
        for (token, scope) in text.lines().flat_map(|line| scopes(line, &patterns)) {
            assert_eq!(scope.starts_with("comment"), token.starts_with("//"));
            assert!(!scope.starts_with("keyword") || terminals.contains(&token), "{token}: {scope}");
        }
    }
}
