//! Each file in `tests/diagnostics` lists what it must draw in comments `expect: LINE:COLUMN WORDS`.

use itertools::Itertools;

use crate::support::{Folder, files_in};

#[test]
fn each_file_draws_exactly_its_messages() {
    let folder = Folder::with("tests/diagnostics");
    for (name, text) in files_in("tests/diagnostics") {
        let finished = folder.run(&format!("pp2crn {name} -o out.xml"));
        let expected =
            text.lines().filter_map(|line| line.split_once("expect: ")?.1.split_once(' ')).collect_vec();
        let shown = finished
            .stderr
            .lines()
            .tuple_windows()
            .filter(|(_, place)| place.trim_start().starts_with("--> "))
            .collect_vec();
        assert_eq!(shown.len(), expected.len(), "{}", finished.stderr);
        for ((title, place), (position, words)) in shown.into_iter().zip(expected) {
            assert!(
                title.contains(words) && place.ends_with(&format!("{name}:{position}")),
                "{position} {words}\n{}",
                finished.stderr
            );
            assert!(finished.stderr.contains("hint: "));
        }
        let only_warns = name.starts_with("warn");
        assert_eq!(
            (finished.status, std::fs::remove_file(folder.path("out.xml")).is_ok()),
            (if only_warns { 0 } else { 2 }, only_warns)
        );
        insta::assert_snapshot!(name, finished.stderr);
    }
}

#[test]
fn flags_that_do_not_fit_are_refused() {
    let folder = Folder::with("examples");
    for (arguments, words) in [
        ("threshold.pp -D m=3", "did you mean `n`"),
        ("threshold.pp -D n=two", "not an integer"),
        ("figure1.pp --target paper --miss-rate 1e-9", "all rates 1"),
        ("figure1.pp --miss-rate 0", "positive"),
        ("figure1.pp --miss-rate 0,5", "decimal point: 0.5"),
        ("figure1.pp -o out.txt", "--format"),
        ("figure1.pp --input 1,412", "without commas"),
        ("figure1.pp --input 0..=3", "one input"),
        ("figure1.pp --input 9223372036854775807", "overflows"),
        ("figure1.pp --init R_w_F=1", "did you mean"),
        ("majority.pp --target protocol", "--target leader"),
        ("majority.pp --input 5", "a=3,b=3"),
        ("majority.pp --input a=1,c=2", "no input named `c`"),
        ("classical.crn --target leader", "already a network"),
        ("missing.pp", "cannot read missing.pp"),
        ("simulate figure1.pp --csv out.csv", "--time"),
        ("simulate figure1.pp --watch w", "no species or register `w`"),
        ("simulate figure1.pp --seed 1 --shard 3/2", "I from 1 to N"),
        ("simulate figure1.pp --time 1 --csv same --plot same", "the same place"),
        ("verify figure1.pp", "--input"),
        ("verify figure1.pp --input 1 --claim 'totl > 1'", "did you mean `total`"),
        ("verify figure1.pp --input 1 --level program --noise 1", "network level"),
        ("example figure2", "figure1"),
    ] {
        folder.refuses(&format!("pp2crn {arguments}"), words);
    }
}

#[test]
fn colour_follows_the_environment() {
    let folder = Folder::empty();
    let is_coloured =
        |variables| folder.run(&format!("{variables} pp2crn missing.pp")).stderr.contains('\x1b');
    assert_eq!(
        ["", "CLICOLOR_FORCE=1", "CLICOLOR_FORCE=1 NO_COLOR=1"].map(is_coloured),
        [false, true, false]
    );
}
