//! A flag has an effect, or draws a warning.

use itertools::Itertools;

use crate::support::Folder;

fn without_effect(folder: &Folder, arguments: &str) -> String {
    let messages = folder.messages(&format!("pp2crn {arguments}"));
    let flags = messages
        .lines()
        .filter_map(|line| line.strip_prefix("warning: ")?.strip_suffix(" has no effect here"));
    flags.sorted().join(" ")
}

#[test]
fn exactly_the_flags_without_effect_draw_a_warning() {
    let folder = Folder::with_samples();
    folder.expect(0, "pp2crn at_least.pp --target leader -o leader.crn");
    let compiler = "--target leader --no-optimize --miss-rate 2";
    let runs = "--runs 1 --seed 1 --threads 1 --max-events 1e4 --max-proof 1e4";
    let search = "--max-configurations 1e6 --max-memory 1G";
    for (arguments, expected) in [
        (format!("verify at_least.pp --input 0..=2 {compiler} {runs} {search}"), ""),
        (
            format!("verify at_least.pp --input 0..=2 --method exhaustive {compiler}"),
            "--miss-rate --no-optimize --target",
        ),
        (format!("verify at_least.pp --input 1 --level network {compiler}"), "--miss-rate"),
        (
            format!("verify at_least.pp --input 1 --level machine {runs}"),
            "--max-events --max-proof --runs --seed --threads",
        ),
        (
            format!("verify at_least.pp --input 1 --method gillespie {search}"),
            "--max-configurations --max-memory",
        ),
        ("verify at_least.pp --input 1 --save-trace t.json".into(), "--save-trace"),
        ("verify majority.crn --input x=1,y=2 --init A=3".into(), "--input x"),
        (format!("at_least.pp {compiler} --input 1 --init R_counted=1 --explain -o out.crn"), ""),
        (
            format!("at_least.pp {compiler} --input 1 --emit machine"),
            "--input --miss-rate --no-optimize --target",
        ),
        (format!("at_least.pp {compiler} --init R_x=1 --emit flow"), "--init --miss-rate"),
        ("at_least.pp --explain --format json --input 1".into(), "--format --input"),
        (
            "at_least.pp -D k=1 -D k=2 --init D_F=1 --init D_F=2".into(),
            "the earlier --init D_F the earlier -D k",
        ),
        ("parity.pp --miss-rate 2".into(), "--miss-rate"),
        ("check nonempty.pp --target paper --no-optimize --input 3".into(), "--input --no-optimize"),
        ("leader.crn --target leader --max-registers 5".into(), "--max-registers --target"),
        (format!("simulate at_least.pp --input 1 {compiler} {runs} --time 1 --samples 2 --json"), ""),
        (
            "simulate election.crn --input 2 --time 1 --samples 2 --max-proof 9".into(),
            "--max-proof --samples",
        ),
    ] {
        assert_eq!(without_effect(&folder, &arguments), expected, "{arguments}");
    }
}

#[test]
fn a_simulation_without_an_input_says_which_it_runs() {
    let folder = Folder::with_samples();
    folder.expect(0, "pp2crn at_least.pp -o zero.crn && pp2crn at_least.pp --input 2 -o two.crn");
    let says_so =
        |arguments| folder.messages(&format!("pp2crn simulate {arguments}")).contains("runs input 0");
    assert_eq!(["at_least.pp", "zero.crn", "majority.pp"].map(says_so), [true; 3]);
    assert_eq!(["at_least.pp --input 0", "two.crn", "no-input.crn"].map(says_so), [false; 3]);
}

#[test]
fn a_parameter_for_a_network_gets_a_hint_that_fits_where_it_came_from() {
    let folder = Folder::with("examples");
    folder.refuses("echo 'A -> B' | pp2crn simulate - -D k=2", "edit its rate constants");
    folder.refuses("pp2crn at_least.pp | pp2crn simulate - -D k=2", "that this was compiled from");
}
