//! The values that rules define, and their units.

use super::*;

#[test]
fn a_sum_sees_a_constant_species_unrounded() {
    let result =
        Folder::with("tests/kinetics").json(0, "pp2crn simulate rule-of-fraction.xml --time 1 --watch p");
    assert_eq!(numbers(&result, "/watched/p"), [400.0]);
    let model = Sbml::new("$E=1 X=2", "").rule("both", "(plus X (times 10 E))");
    assert_eq!(end(&model, "both", "--scale 2.5"), [30.0]);
    assert_eq!(end(&model.event("e", "at (geq time 1); E = 0.25"), "both", ""), [4.5]);
}

#[test]
fn the_unit_of_a_rule_does_not_turn_on_a_parameter() {
    let folder = Folder::with("tests/kinetics");
    for size in [0.001, 0.003, 1.0] {
        let job = format!("pp2crn simulate rule-unit-flip.xml --scale 1e6 -D V={size} --time 0 --watch c");
        assert_mean(&numbers(&folder.json(0, &format!("{job} --runs 2")), "/watched/c"), 2.0);
    }
    let model =
        Sbml::new("A=3 B=1", "w=2").rule("sum", "(plus A (times 2 B))").rule("weighed", "(times w A)");
    assert_eq!(end(&model, "sum,weighed", "--scale 10"), [50.0, 6.0]);
}
