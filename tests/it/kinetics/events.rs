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

#[test]
fn thousands_of_timed_events_each_come_once_and_in_order() {
    let mut model = Sbml::new("X=0", "last=0 late=0").reaction("r", "X ->", "(times 1e-30 X)");
    for dose in (1..=3_000).rev() {
        let relation = ["geq", "gt", "eq"][dose % 3];
        let check = format!("late = (plus late (abs (minus (plus last 1) {dose})))");
        let event = format!("at ({relation} time {dose}); X = (plus X 2); last = {dose}; {check}");
        model = model.event(&format!("e{dose}"), &event);
    }
    assert_eq!(end(&model, "X,late", "--time 2500.5"), [5_000.0, 0.0]);
}

#[test]
fn an_amount_that_an_event_has_to_round_is_reported() {
    let halving = |start: u32| {
        let model = Sbml::new(&format!("X={start}"), "").reaction("r", "X ->", "(times 1e-30 X)");
        let model = model.event("half", "at (geq time 1); X = (divide X 2)");
        folder_with(&model).messages("pp2crn simulate m.xml --time 2 --runs 3 --seed 1")
    };
    let warning = halving(1);
    assert!(warning.contains("`half`") && warning.contains("in 3 of 3 runs, first at time 1\n"), "{warning}");
    assert_eq!(halving(2), "");
}

#[test]
fn a_broken_constraint_is_reported_with_its_runs_and_its_time() {
    let constrained = |model: Sbml, condition: &str| {
        let constraint = format!("<constraint>{}</constraint>", crate::sbml::math(condition));
        let folder = Folder::empty();
        let list = format!("<listOfConstraints>{constraint}</listOfConstraints><listOfReactions>");
        folder.write("m.xml", model.text().replace("<listOfReactions>", &list));
        folder
    };
    let births = || Sbml::new("X=0", "").reaction("r", "-> X", "1");
    let job = "pp2crn simulate m.xml --time 2 --runs 2000 --seed 1";

    // Two births come by time 2 with the chance 1 − 3/e².
    let folder = constrained(births(), "(lt X 2)");
    let whole = folder.json(0, job);
    let broken = whole["incidents"][0]["runs"].as_f64().unwrap();
    assert_eq!(broken, numbers(&whole, "/watched/X").iter().filter(|&&count| count >= 2.0).count() as f64);
    assert!((broken / 2000.0 - (1.0 - 3.0 * (-2_f64).exp())).abs() < 0.05);
    let merge = format!("for i in 1 2; do {job} --shard $i/2 -o $i.json; done; pp2crn merge 1.json 2.json");
    assert_eq!(folder.json(0, &merge), whole);

    assert!(constrained(births(), "(lt time 1.5)").messages(job).contains("2000 runs, first at time 1.5\n"));
    assert!(constrained(births(), "(gt X 0)").messages(job).contains("first at time 0\n"));
    assert_eq!(constrained(births(), "(geq X 0)").messages(job), "");
    let mended = births().event("e", "at (geq X 2); X = 0");
    assert_eq!(constrained(mended, "(lt X 2)").messages(job), "");
}
