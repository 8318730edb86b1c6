//! The parts of the project that must keep in step with each other.

use itertools::Itertools;
use regex_lite::Regex;

use crate::support::{Folder, files_in, root};

/// In the order of `docs/architecture.md`.
const STAGES: [&str; 15] = [
    "source",
    "diagnostic",
    "limits",
    "progress",
    "syntax",
    "claim",
    "program",
    "machine",
    "flow",
    "protocol",
    "network",
    "format",
    "search",
    "simulate",
    "verify",
];

fn sources(path: &std::path::Path) -> Vec<String> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![std::fs::read_to_string(path.with_extension("rs")).unwrap()],
    }
}

#[test]
fn each_stage_imports_only_earlier_ones_and_does_no_io() {
    let import = Regex::new(r"crate::(\w+)").unwrap();
    for (place, stage) in STAGES.into_iter().enumerate() {
        for text in sources(&root().join("src").join(stage)) {
            let code = text.split("#[cfg(test)]").next().unwrap();
            for used in import.captures_iter(code) {
                // A source makes errors, and an error quotes its source.
                assert!(STAGES[..=place.max(1)].contains(&&used[1]), "{stage} uses {}", &used[1]);
                let knows_only_networks = ["format", "search", "simulate"].contains(&stage);
                assert!(
                    !(knows_only_networks && STAGES[6..10].contains(&&used[1])),
                    "{stage} uses {}",
                    &used[1]
                );
            }
            assert!(
                !["std::fs", "println!", "stdin()", "stdout()", "stderr()"]
                    .iter()
                    .any(|io| code.contains(io)),
                "{stage}"
            );
        }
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
