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
