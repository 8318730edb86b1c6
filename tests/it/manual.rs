//! Runs the `console` blocks of the README and of `docs/`, one page to a folder.
//!
//! A command must exit 0 unless `echo $?` follows it. The lines under it are its whole output, where
//! `...` stands for any text, or by itself for any lines. A `pp` block whose first line is
//! `// NAME.pp` is saved under that name.

use itertools::Itertools;
use regex_lite::Regex;

use crate::support::{Folder, files_in, root};

fn shows(shown: &str, output: &str) -> bool {
    let lines = shown.trim_end().lines().map(|line| match line.trim() {
        "..." => r"(?:.*\n)*".to_owned(),
        _ => format!(r"{} *\n", line.split("...").map(regex_lite::escape).format(".*")),
    });
    Regex::new(&format!(r"^{}\s*$", lines.format(""))).unwrap().is_match(&format!("{output}\n"))
}

fn run_page(name: &str) {
    let (page, folder) = (std::fs::read_to_string(root().join(name)).unwrap(), Folder::empty());
    folder.expect(
        0,
        &format!("cp -R '{}' '{}' .", root().join("examples").display(), root().join("tests").display()),
    );
    let mut commands = 0;
    for block in Regex::new(r"(?s)```(\w+)\n(.*?)```").unwrap().captures_iter(&page) {
        if let ("pp", Some(file)) =
            (&block[1], block[2].lines().next().and_then(|line| line.strip_prefix("// ")))
        {
            folder.write(file, &block[2]);
        }
        let steps = block[2]
            .strip_prefix("$ ")
            .filter(|_| &block[1] == "console")
            .map(|text| text.split("\n$ ").collect_vec());
        let mut steps = steps.unwrap_or_default().into_iter().peekable();
        while let Some(step) = steps.next() {
            let status = steps
                .next_if(|next| next.starts_with("echo $?\n"))
                .map_or(0, |echo| echo[8..].trim().parse().unwrap());
            let step = step.replace("\\\n", "");
            let (command, expected) = step.split_once('\n').unwrap_or((&step, ""));
            let output = folder.expect(status, &format!("{{ {command}; }} 2>&1"));
            assert!(shows(expected, &output), "{name}: {command}\nshows:\n{expected}\nprints:\n{output}");
            commands += 1;
        }
    }
    assert!(commands > 0, "{name} shows no command");
}

macro_rules! pages {
    ($($test:ident: $name:literal,)*) => {
        const PAGES: &[&str] = &[$($name),*];
        $(#[test] fn $test() { run_page($name) })*
    };
}

pages! {
    readme: "README.md",
    tutorial: "docs/tutorial.md",
    language: "docs/language.md",
    claims: "docs/claims.md",
    predicates: "docs/predicates.md",
    functions: "docs/functions.md",
    command_line: "docs/command-line.md",
    targets: "docs/targets.md",
    formats: "docs/formats.md",
    results: "docs/results.md",
    models: "docs/models.md",
    simulators: "docs/simulators.md",
    simulation: "docs/simulation.md",
    verification: "docs/verification.md",
    analysis: "docs/analysis.md",
    smallest: "docs/smallest.md",
    proofs: "docs/proofs.md",
    prover: "docs/prover.md",
    examples: "docs/examples.md",
    benchmarks: "docs/benchmarks.md",
}

#[test]
fn every_page_is_listed_and_run_and_every_link_leads_somewhere() {
    let readme = std::fs::read_to_string(root().join("README.md")).unwrap();
    let pages = files_in("docs")
        .into_iter()
        .filter(|(name, _)| name.ends_with(".md"))
        .map(|(name, text)| (format!("docs/{name}"), text));
    for (name, text) in pages.chain([("README.md".to_owned(), readme.clone())]) {
        assert!(PAGES.contains(&&*name) || !text.contains("```console"), "{name} is not run");
        assert!(name == "README.md" || readme.contains(&format!("({name})")), "{name} is not in the README");
        for link in Regex::new(r"\]\(([^)#:]+)[)#]").unwrap().captures_iter(&text) {
            assert!(root().join(&name).with_file_name(&link[1]).exists(), "{name}: {}", &link[1]);
        }
    }
}

#[test]
fn every_flag_is_in_the_manual_the_man_page_and_the_completions() {
    let folder = Folder::empty();
    let help = folder
        .expect(0, "for command in '' check simulate verify prove merge; do pp2crn $command --help; done");
    let manual = std::fs::read_to_string(root().join("docs/command-line.md")).unwrap();
    let others = ["man | tr -d '\\\\'", "completions bash", "completions zsh"]
        .map(|command| folder.expect(0, &format!("pp2crn {command}")));
    for flag in Regex::new(r"--[a-z-]+").unwrap().find_iter(&help).map(|flag| flag.as_str()).unique() {
        assert!(others.iter().chain([&manual]).all(|text| text.contains(flag)), "{flag}");
    }
}
