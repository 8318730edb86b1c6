//! Each model of the project is the same process with an event that never comes, and as its own export.

use regex_lite::Regex;

use super::*;
use crate::sbml::math;
use crate::support::files_in;

/// A `.net` file has no events, so it gets a reaction that reads the time and does nothing.
fn with_idle_event(name: &str, text: &str) -> String {
    if name.ends_with(".net") {
        return text.replace("end reactions", "9999 0 0 0*time()\nend reactions");
    }
    let compartment = "<compartment id='idle' size='1'/></listOfCompartments>";
    let assignment = format!("<eventAssignment variable='idle'>{}</eventAssignment>", math("2"));
    let event = format!(
        "<event><trigger>{}</trigger><listOfEventAssignments>{assignment}</listOfEventAssignments></event>",
        math("false")
    );
    let text = text.replace("</listOfCompartments>", compartment);
    match text.contains("</listOfEvents>") {
        true => text.replace("</listOfEvents>", &format!("{event}</listOfEvents>")),
        false => text.replace("</model>", &format!("<listOfEvents>{event}</listOfEvents></model>")),
    }
}

/// Numbers may differ by rounding, and the second may have more names.
fn are_alike(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::Array(one), Value::Array(other)) => {
            one.len() == other.len() && one.iter().zip(other).all(|(one, other)| are_alike(one, other))
        }
        (Value::Object(one), Value::Object(other)) => {
            one.iter().all(|(key, value)| other.get(key).is_some_and(|other| are_alike(value, other)))
        }
        _ => match (one.as_f64(), other.as_f64()) {
            (Some(one), Some(other)) => (one - other).abs() <= 1e-9 * one.abs(),
            _ => one == other,
        },
    }
}

/// The reactions and the start of a network, or else the ends of a few runs.
fn behaviour(folder: &Folder, model: &str, is_network: bool) -> Value {
    if !is_network {
        return folder
            .json(0, &format!("pp2crn simulate {model} --seed 1 --runs 3 --time 50 --max-events 500"))["runs"]
            .take();
    }
    let network: Value =
        serde_json::from_str(&folder.expect(0, &format!("pp2crn {model} --format json"))).unwrap();
    let start = folder.json(0, &format!("pp2crn simulate {model} --time 0"));
    serde_json::json!([network["reactions"], start["runs"][0]["watched"]])
}

#[test]
fn an_idle_event_and_an_export_change_no_model() {
    let events = Regex::new("(?s)<listOfEvents>.*</listOfEvents>").unwrap();
    let folder = Folder::empty();
    let mut compared = 0;
    for (name, text) in ["tests/kinetics", "tests/models", "examples"].into_iter().flat_map(files_in) {
        if !(name.ends_with(".xml") || name.ends_with(".net")) {
            continue;
        }
        folder.write("plain", &text);
        folder.write("idle", with_idle_event(&name, &text));
        for scale in ["", "--scale 12.5"] {
            let (plain, idle) = (format!("plain {scale}"), format!("idle {scale}"));
            let statuses = [&plain, &idle].map(|model| {
                folder.run(&format!("pp2crn simulate {model} --time 50 --max-events 500 --seed 1")).status
            });
            assert_eq!(statuses[0], statuses[1], "{name} {scale}");
            if statuses[0] != 0 {
                continue;
            }
            let is_network = folder.run(&format!("pp2crn {plain}")).status == 0;
            folder.expect(0, &format!("pp2crn {plain} -o export.xml"));
            // The two engines draw other numbers, so the process of a network is read back as one.
            let process = folder.expect(0, &format!("pp2crn {idle} --format sbml"));
            folder.write("process.xml", &*events.replace(&process, ""));
            let expected = behaviour(&folder, &plain, is_network);
            for other in ["export.xml", if is_network { "process.xml" } else { &idle }] {
                let found = behaviour(&folder, other, is_network);
                assert!(are_alike(&expected, &found), "{name} {scale}, as {other}:\n{expected}\n{found}");
            }
            compared += 1;
        }
    }
    assert!(compared >= 50, "{compared}");
}
