//! Models that are easy to read wrongly, or to refuse for no reason.

use super::*;

fn folder() -> Folder {
    Folder::with("tests/kinetics")
}

fn last_counts(name: &str, flags: &str) -> Vec<f64> {
    numbers(&folder().json(0, &format!("pp2crn simulate {flags} --seed 1")), &format!("/watched/{name}"))
}

#[test]
fn an_irreversible_law_is_not_split() {
    assert_eq!(last_counts("X", "split-irreversible.xml --scale 1 --time 40 --runs 200"), [100.0; 200]);
    let squared = Sbml::new("X=0", "").reaction("r", "-> X", "(power (minus 5 X) 2)");
    assert_eq!(end(&squared, "X", "--scale 1"), [5.0]);
}

#[test]
fn a_count_inside_a_rate_can_still_be_changed() {
    for (flags, mean) in [
        ("--init L=0", 0.0),
        ("", 500.0),
        ("--init L=1000", 1e6 / 1010.0),
        ("--at 4:L=0", 200.0),
        ("--init L=0 --at 5:L+=30", 375.0),
    ] {
        assert_mean(&last_counts("P", &format!("init-folded.xml --time 10 --runs 300 {flags}")), mean);
    }
    assert!(folder().messages("pp2crn init-folded.xml").contains("count of `L` inside its rate constants"));

    let switch = Sbml::new("$L=0 X=9", "").reaction(
        "r",
        "X ->",
        "(piecewise (piece (root X) (gt L 0)) (otherwise 0))",
    );
    assert_eq!([end(&switch, "X", ""), end(&switch, "X", "--init L=1")], [[9.0], [0.0]]);
}

#[test]
fn a_compartment_of_no_dimension_has_a_size_in_level_3_only() {
    let folder = folder();
    assert!(folder.expect(0, "pp2crn zero-d-l3.xml").contains("A -> B [k = 0.25]"));
    folder.write(
        "two.xml",
        folder
            .read("zero-d-l3.xml")
            .replace("level3/version2/core", "level2")
            .replace("level=\"3\"", "level=\"2\""),
    );
    assert!(folder.expect(0, "pp2crn two.xml").contains("A -> B [k = 1]"));
}

#[test]
fn moles_without_a_scale_draw_a_warning() {
    let folder = folder();
    assert!(folder.messages("pp2crn check moles.xml").contains("--scale: 6.022e23"));
    assert!(!folder.messages("pp2crn check moles.xml --scale 100; pp2crn check mm.xml").contains("warning"));
    let nano = "<listOfUnitDefinitions><unitDefinition id='nmol'><listOfUnits><unit kind='mole' scale='-9'/></listOfUnits></unitDefinition></listOfUnitDefinitions><listOfCompartments>";
    folder.write(
        "nano.xml",
        folder.read("moles.xml").replace("\"mole\"", "\"nmol\"").replace("<listOfCompartments>", nano),
    );
    assert!(folder.messages("pp2crn check nano.xml").contains("--scale: 6.022e14"));
}

#[test]
fn a_constant_species_is_not_rounded() {
    assert_mean(
        &last_counts("A", "boundary-rounded.xml --scale 1000 --time 1 --runs 10"),
        1e5 * (-1.4_f64).exp(),
    );
    let saturating = Sbml::new("$L=0.4 X=0", "").reaction("r", "-> X", "(times 10 L (exp (minus time)))");
    assert_poisson(&ends(&saturating, "X", "--time 30"), 4.0);
}

#[test]
fn the_law_that_is_not_mass_action_is_the_one_named() {
    let folder = folder();
    assert!(folder.expect(0, "pp2crn check mixed-prop.xml").contains("reaction `s` is not mass action"));
    folder.refuses("pp2crn mixed-prop.xml", "reaction `s` is not mass action");
}

#[test]
fn harmless_things_are_no_reason_to_refuse() {
    for (model, name, count) in [
        ("mm", "P", 1000.0),
        ("sir-sum", "I", 0.0),
        ("sir-event", "I", 0.0),
        ("unchanged-modifier", "B", 100.0),
        ("unused-no-amount", "Sink", 0.0),
        ("fn-coth", "B", 100.0),
        ("comp-ports-only", "B", 100.0),
        ("rule-no-math", "B", 100.0),
    ] {
        assert_eq!(last_counts(name, &format!("{model}.xml")), [count], "{model}");
    }
}

#[test]
fn only_what_is_used_up_must_be_present() {
    assert_poisson(&last_counts("P", "repressor.xml --time 10 --runs 2000"), 100.0);
    assert_poisson(&last_counts("P", "repressor.xml --time 10 --runs 2000 --at 5:R=4"), 60.0);
    assert_poisson(&last_counts("P", "repressor.xml --time 1 --runs 2000 --scale 3"), 30.0);
    assert_poisson(&last_counts("M", "catalyst-not-in-law.xml --time 5 --runs 2000 --init G=0"), 5.0);
}

#[test]
fn a_function_that_stands_for_another_is_refused_if_it_is_used() {
    let folder = folder();
    folder.refuses("pp2crn simulate annotated-uniform.xml --time 2", "`draw` stands for a random draw");
    folder.refuses("pp2crn simulate annotated-rateof.xml --time 2", "`slope` stands for `rateOf`");
    folder.write("unused.xml", folder.read("annotated-uniform.xml").replace("<ci> draw </ci>", "<plus/>"));
    assert!(folder.expect(0, "pp2crn simulate unused.xml --time 2").contains("X = 100"));
}

#[test]
fn no_part_of_a_model_is_dropped_for_its_namespace() {
    let folder = folder();
    folder.refuses("pp2crn check reaction-other-ns.xml", "`reaction` is not in the namespace");
    for tag in ["listOfEvents", "event", "eventAssignment", "listOfReactants", "kineticLaw"] {
        let text = folder.read("sir-event.xml").replacen(&format!("<{tag}>"), &format!("<{tag} >"), 1);
        folder.write(
            "typo.xml",
            text.replacen(&format!("<{tag} "), &format!("<{tag} xmlns='http://example.org/sbml' "), 1),
        );
        folder.refuses("pp2crn check typo.xml", &format!("`{tag}` is not in the namespace"));
    }
}

#[test]
fn names_and_patterns_survive_a_conversion() {
    let folder = folder();
    folder.write("odd.xml", folder.read("name-lost.xml").replace("Susceptible", "a &lt;&quot;b"));
    assert!(folder.expect(0, "pp2crn odd.xml --format sbml | pp2crn - --explain").contains("a <\"b"));
    assert!(folder.expect(0, "pp2crn name-lost.xml --format antimony").contains("S is \"Susceptible\";"));
    for format in ["sbml", "net"] {
        assert!(
            folder
                .expect(0, &format!("pp2crn setoption.net --format {format} | pp2crn - --explain"))
                .contains("B()")
        );
    }
}
