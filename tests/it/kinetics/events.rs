//! Events, by the rules of the specification.

use super::*;

/// Each event appends its digit to `order`.
fn order_of(events: &[&str]) -> Sbml {
    let add = |model: Sbml, (digit, text)| {
        model.event(&format!("e{digit}"), &format!("{text}; late; order = (plus (times 10 order) {digit})"))
    };
    (1..).zip(events).fold(Sbml::new("X=0", "order=0 p=0"), add)
}

#[test]
fn events_go_by_time_and_then_by_priority() {
    for (events, order) in [
        (
            &["at (geq time 1); priority 1", "at (geq time 1); priority 3", "at (geq time 1); priority 2"][..],
            231,
        ),
        (&["at (geq time 1); after 2", "at (geq time 2); after 0.5", "at (geq time 2)"], 321),
        // A priority is worked out again after each execution.
        (
            &[
                "at (geq time 1); priority 9; p = 5",
                "at (geq time 1); priority 3",
                "at (geq time 1); priority p",
            ],
            132,
        ),
        // An event that another one triggers joins those that are due.
        (
            &["at (geq time 1); priority 5; p = 1", "at (geq time 1); priority 1", "at (gt p 0); priority 3"],
            132,
        ),
        // One that is not persistent is cancelled, whether it is due or waits.
        (&["at (geq time 1); priority 5; p = 1", "at (and (geq time 1) (eq p 0)); priority 1; fleeting"], 1),
        (&["at (geq time 1); priority 5; p = 1", "at (and (geq time 1) (eq p 0)); priority 1"], 12),
        (
            &[
                "at (lt 1 time 2); after 3; fleeting",
                "at (lt 1 time 2); after 3",
                "at (lt 1 time 2); after 0.5; fleeting",
            ],
            32,
        ),
        // A trigger that holds at the start fires only if it is said not to have held before.
        (&["at (geq time 0)", "at (geq time 0); eager"], 2),
        // An event waits once for each time that it is triggered.
        (&["at (and (lt time 3) (gt (rem time 1) 0.5)); after 5"], 111),
    ] {
        assert_eq!(end(&order_of(events), "order", "--time 10"), [f64::from(order)], "{events:?}");
    }
}

#[test]
fn a_tie_of_priorities_is_broken_at_random() {
    let orders =
        ends(&order_of(&["at (geq time 1); priority 2", "at (geq time 1); priority 2"]), "order", "");
    assert!(orders.iter().all(|order| [12.0, 21.0].contains(order)));
    assert_mean(&orders, 16.5);
}

#[test]
fn values_are_those_of_the_triggering_or_of_the_execution() {
    let model = Sbml::new("X=1 Y=2", "early=0 later=0 wait=2")
        .event("first", "at (geq time 1); after wait; early = time")
        .event("second", "at (geq time 1); after wait; late; later = time")
        .event("swap", "at (geq time 2); X = Y; Y = X; wait = 50");
    assert_eq!(end(&model, "early,later,X,Y", ""), [1.0, 3.0, 2.0, 1.0]);
}

#[test]
fn a_concentration_is_assigned_in_the_size_before_the_event() {
    let model = Sbml::new("[A]=6 [B]=6", "").rule("seen", "A").event("grow", "at (geq time 1); cell = 3");
    let model = model.event("both", "at (geq time 2); cell = 2; B = 5");
    assert_eq!(end(&model, "A,B,seen", "--scale 10"), [60.0, 150.0, 3.0]);
}

#[test]
fn a_threshold_resets_a_count_each_time() {
    // The count is a Poisson one modulo 5, and each fifth birth is a cycle.
    let model =
        Sbml::new("X=0", "cycles=0").reaction("r", "-> X", "4").rule("births", "(plus X (times 5 cycles))");
    let model = model.event("reset", "at (geq X 5); X = 0; cycles = (plus cycles 1)");
    assert_poisson(&ends(&model, "births", "--time 3"), 12.0);
    assert!(ends(&model, "X", "--time 3").iter().all(|&count| count < 5.0));
}

#[test]
fn an_event_changes_a_rate_at_once() {
    let model = Sbml::new("X=0", "k=0").reaction("r", "-> X", "k");
    let model = model.event("on", "at (geq time 1); k = 7").event("off", "at (geq time 3); k = 0");
    assert_poisson(&ends(&model, "X", ""), 14.0);
}

#[test]
fn a_stoichiometry_can_vary() {
    let burst = Sbml::new("G=1 P=0", "").reaction("r", "G -> P", "G").event("e", "at true; eager; size = 9");
    let folder = Folder::empty();
    folder.write("m.xml", burst.text().replace("species='P'", "species='P' id='size' stoichiometry='1'"));
    assert!(
        folder.expect(0, "pp2crn m.xml -o again.xml; pp2crn simulate again.xml").contains("G = 0, P = 9")
    );
}

#[test]
fn a_scaled_run_keeps_the_mean_of_a_fractional_stoichiometry() {
    let burst =
        Sbml::new("G=1 P=0", "").reaction("r", "G -> P", "G").event("e", "at true; eager; size = 2.25");
    let folder = Folder::empty();
    folder.write("m.xml", burst.text().replace("species='P'", "species='P' id='size' stoichiometry='1'"));
    folder.refuses("pp2crn simulate m.xml", "changes a count by 2.25");
    let runs = folder.json(0, "pp2crn simulate m.xml --scale 100 --seed 1 --runs 200");
    assert_mean(&numbers(&runs, "/watched/P"), 225.0);
}

#[test]
fn events_that_cannot_be_executed_end_the_run() {
    let model = || Sbml::new("X=0", "").reaction("r", "X ->", "X");
    let ping_pong =
        model().event("up", "at (and (geq time 4) (eq X 0)); X = 1").event("down", "at (eq X 1); X = 0");
    assert_ends_with_error(&ping_pong, "", "at time 4, the event `");
    assert_ends_with_error(&ping_pong, "--time 9", "` is triggered again and again");
    assert_ends_with_error(
        &model().event("e", "at (geq time 1); X = -3"),
        "",
        "at time 1, the event `e` sets `X` to -3",
    );
    assert_ends_with_error(&model().event("e", "at (geq time 1); X = 1e30"), "", "sets `X` to 1e30");
    assert_ends_with_error(
        &model().event("e", "at (geq time 1); after -1; X = 1"),
        "",
        "delay of the event `e` is negative",
    );

    // Its delays add up to 2, so time stops there.
    let zeno = Sbml::new("X=0", "on=0 wait=1").event("off", "at (eq on 1); on = 0");
    let zeno = zeno.event("tick", "at (eq on 0); eager; after wait; on = 1; wait = (divide wait 2)");
    assert_ends_with_error(&zeno, "--time 9", "at time 2, ");
}
