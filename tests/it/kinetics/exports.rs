//! An SBML export has all of its model, and runs as that does.

use super::*;
use crate::sbml::math;

#[test]
fn a_constraint_is_exported_in_molecules_with_its_message() {
    let message = "<message><p xmlns='http://www.w3.org/1999/xhtml'>X <b>must</b> be\n &lt; 5</p></message>";
    let with_condition = |condition| {
        let constraint = format!("<constraint id='few'>{}{message}</constraint>", math(condition));
        let model = Sbml::new("X=0", "").reaction("r", "-> X", "10").text();
        model.replace(
            "<listOfReactions>",
            &format!("<listOfConstraints>{constraint}</listOfConstraints><listOfReactions>"),
        )
    };
    let folder = Folder::empty();
    folder.write("m.xml", with_condition("(lt X 5)"));
    let export = folder.expect(0, "pp2crn m.xml --scale 10 -o once.xml && pp2crn once.xml --format sbml");
    let condition = "<apply><lt/><apply><divide/><ci>X</ci><cn>10</cn></apply><cn>5</cn></apply>";
    for part in [r#"<constraint name="few">"#, condition, ">X must be &lt; 5</p>"] {
        assert!(export.contains(part), "{export}");
    }
    assert!(folder.messages("pp2crn m.xml").contains("the file lacks the model's constraints"));
    folder.write("m.xml", with_condition("(lt (delay X 1) 5)"));
    assert!(folder.messages("pp2crn simulate m.xml --time 1").contains("a constraint is left out"));
}

#[test]
fn a_mass_action_model_is_exported_with_its_rules_and_constant_species() {
    let folder = Folder::with("tests/kinetics");
    let export = folder.expect(0, "pp2crn sum-species.xml --scale 3 --format sbml | tee out.xml");
    assert!(
        export.contains(r#"<species id="Total""#) && export.contains(r#"<assignmentRule variable="Total">"#)
    );
    let table = folder.expect(0, "pp2crn simulate out.xml --time 99 --samples 1 --csv -");
    assert_eq!(table, "time,A,B,Total\n0,30,0,30\n99,0,30,30\n");
    assert!(folder.expect(0, "pp2crn out.xml").contains("A -> B [k = 1]"));

    let job = "pp2crn init-folded.xml -o out.xml && pp2crn simulate out.xml --init L=0 --time 10";
    assert_eq!(numbers(&folder.json(0, job), "/watched/P"), [0.0]);

    folder.write("m.xml", Sbml::new("S=1 $N=4", "").reaction("r", "S ->", "(divide S N)").text());
    assert!(folder.expect(0, "pp2crn m.xml --format sbml | pp2crn -").contains("S -> [k = 0.25]"));

    folder.write("m.xml", Sbml::new("X=1", "").rule("past", "(delay X 1)").text());
    assert!(folder.messages("pp2crn m.xml --format sbml").contains("the file lacks `past`"));
}

#[test]
fn an_export_rests_where_its_law_is_negative_by_rounding_alone() {
    let folder = Folder::with("tests/kinetics");
    let job = "pp2crn scaled-negative.xml --scale 10 -o out.xml && pp2crn simulate out.xml";
    assert_eq!(numbers(&folder.json(0, job), "/watched/X"), [11.0]);
    folder.refuses("pp2crn simulate out.xml --init X=30", "is negative");
    folder.refuses("pp2crn simulate scaled-negative.xml --scale 10 --init X=30", "is negative");
}

#[test]
fn a_reaction_without_a_species_fires_neither_in_a_model_nor_in_its_export() {
    let model = Sbml::new("X=3 $L=0", "").reaction("r", "X ->", "(root X)").reaction("idle", "-> L", "9");
    for source in ["cat m.xml", "pp2crn m.xml --format sbml"] {
        let runs = folder_with(&model).json(0, &format!("{source} | pp2crn simulate - --time 1e3"));
        assert_eq!(numbers(&runs, "/events"), [3.0]);
    }
}

#[test]
fn an_export_keeps_the_mean_of_a_stoichiometry_that_varies() {
    let burst =
        Sbml::new("G=1 P=0", "").reaction("r", "G -> P", "G").event("e", "at true; eager; size = 2.25");
    let folder = Folder::empty();
    folder.write("m.xml", burst.text().replace("species='P'", "species='P' id='size' stoichiometry='1'"));
    let job = "pp2crn m.xml --scale 100 -o out.xml && pp2crn simulate out.xml --seed 1 --runs 200";
    assert_mean(&numbers(&folder.json(0, job), "/watched/P"), 225.0);
}
