//! The values that rules define, and their units.

use itertools::Itertools;

use super::*;
use crate::sbml::math;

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

#[test]
fn a_long_chain_of_rules_or_of_initial_assignments_is_read() {
    const LINKS: usize = 6_000;
    let parameters = (0..=LINKS).map(|link| format!("v{link}=1")).join(" ");
    let law = format!("(minus (times v{LINKS} A) B)");
    let model = Sbml::new("A=1 B=0", &parameters).reaction("r", "A <-> B", &law).text();
    let folder = Folder::empty();
    for (list, kind, target) in [
        ("listOfRules", "assignmentRule", "variable"),
        ("listOfInitialAssignments", "initialAssignment", "symbol"),
    ] {
        let link = |link| {
            format!("<{kind} {target}='v{link}'>{}</{kind}>", math(&format!("(plus v{} 1)", link - 1)))
        };
        let chain = format!("<{list}>{}</{list}>", (1..=LINKS).rev().map(link).format("\n"));
        folder.write("m.xml", model.replace("<listOfRules></listOfRules>", &chain));
        let network = folder.expect(0, "pp2crn m.xml -o again.xml && pp2crn again.xml");
        assert!(network.contains("A -> B [k = 6001]") && network.contains("B -> A [k = 1]"), "{network}");
    }
}

#[test]
fn a_rate_rule_with_a_constant_slope_is_a_clock() {
    let job = "pp2crn simulate clock-rate-rule.xml --time 4 --runs 2000 --seed 1";
    let folder = Folder::with("tests/kinetics");
    assert_poisson(&numbers(&folder.json(0, job), "/watched/X"), 8.0);
    assert_poisson(&numbers(&folder.json(0, &format!("{job} -D clock=1")), "/watched/X"), 12.0);

    let model = Sbml::new("X=0 [S]=6", "age=1 speed=3").rate_rule("age", "speed").rate_rule("S", "0.5");
    assert_eq!(end(&model, "age,S", "--time 4 -D cell=2 --scale 10"), [13.0, 100.0]);
    for (event, age) in [("", 1.0 + 9.0), ("after 2;", 1.0 + 3.0), ("after 2; late;", 3.0 + 3.0)] {
        let reset = model.clone().event("e", &format!("at (geq time 1); {event} age = time"));
        assert_eq!(end(&reset, "age", "--time 4"), [age], "{event}");
    }
    let cycle = Sbml::new("X=0", "age=0 n=0")
        .rate_rule("age", "1")
        .event("e", "at (geq age 2); age = 0; n = (plus n 1)");
    assert_eq!(end(&cycle, "n", "--time 9"), [4.0]);
}

#[test]
fn a_rate_rule_whose_slope_can_change_is_refused() {
    let model = Sbml::new("X=1 [S]=1", "x=1 k=1").event("e", "at (geq time 1); k = 2; cell = 2");
    for (id, slope) in [("x", "x"), ("x", "X"), ("x", "time"), ("x", "k"), ("S", "1")] {
        let words = format!("the rateRule for `{id}` needs a differential equation");
        assert_ends_with_error(&model.clone().rate_rule(id, slope), "", &words);
    }
}
