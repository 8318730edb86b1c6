//! Laws and triggers that depend on time.

use std::f64::consts::{FRAC_PI_6, TAU};

use super::*;

#[test]
fn births_at_a_varying_rate_are_poisson_with_its_integral() {
    for (law, integral) in [
        ("(plus 1 (sin time))", 6.0 - 5_f64.cos()),
        ("(power time 2)", 125.0 / 3.0),
        ("(times 9 (exp (minus time)))", 9.0 * (1.0 - (-5_f64).exp())),
        ("(times 6 (minus (exp (minus time)) (exp (times -2 time))))", 3.0 * (1.0 - (-5_f64).exp()).powi(2)),
        ("(floor time)", 10.0),
        ("(rem time 2)", 4.5),
        ("(piecewise (piece 1e6 (lt 3 time 3.000002)) (otherwise 0))", 2.0),
        ("(times 1000 (exp (times -1e6 (power (minus time 2.5) 2))))", std::f64::consts::PI.sqrt()),
        ("(max 0 (times 4 (cos time)))", 4.0 * (2.0 + 5_f64.sin())),
    ] {
        assert_poisson(&ends(&Sbml::new("X=0", "").reaction("r", "-> X", law), "X", "--time 5"), integral);
    }
}

#[test]
fn each_molecule_survives_by_the_integral_of_its_hazard() {
    let model = Sbml::new("X=50", "").reaction("r", "X ->", "(times time X)");
    assert_mean(&ends(&model, "X", "--time 1.5"), 50.0 * (-1.125_f64).exp());
    // Rayleigh's distribution.
    assert_mean(&numbers(&simulate(&model, "--init X=1 --runs 4000"), "/silence_time"), (TAU / 4.0).sqrt());

    // The compartment grows, so the one pair meets at the rate 1 / (1 + t).
    let growing = Sbml::new("[A]=1 [B]=1", "").rule("cell", "(plus 1 time)").reaction(
        "r",
        "A + B ->",
        "(times cell A B)",
    );
    assert_mean(&ends(&growing, "A", "--time 3"), 0.25);
}

#[test]
fn a_law_that_dies_away_ends_in_silence() {
    let model = Sbml::new("X=0", "").reaction("r", "-> X", "(times 3 (exp (minus time)))");
    let runs = simulate(&model, "--runs 500");
    assert_eq!(runs["summary"][0]["silent"], 500);
    assert_mean(&numbers(&runs, "/watched/X"), 3.0);
}

#[test]
fn a_trigger_turns_at_its_very_moment() {
    for (trigger, moment) in [
        ("(geq time 2.5)", 2.5),
        ("(gt time 2.5)", 2.5_f64.next_up()),
        ("(eq time 0.1)", 0.1),
        ("(geq (power time 2) 2)", 2_f64.sqrt()),
        ("(gt (sin time) 0.5)", FRAC_PI_6),
        ("(lt (abs (minus time 2)) 1e-9)", 2.0 - 1e-9),
        ("(gt (times time X) 6)", 2.0),
    ] {
        let model = Sbml::new("X=3", "when=-1").event("e", &format!("at {trigger}; when = time"));
        let when = end(&model, "when", "--time 3")[0];
        assert!((when - moment).abs() < 2e-15, "{trigger}: {when}");
    }
}

#[test]
fn a_trigger_on_time_and_counts_follows_both() {
    // The trigger first holds at time 1 if the molecule has gone by then, and otherwise at time 2 or when it goes.
    let model = Sbml::new("X=1", "when=0")
        .reaction("r", "X ->", "X")
        .event("e", "at (geq time (plus 1 X)); when = time");
    assert_mean(&ends(&model, "when", "--time 3"), 1.0 + (-1_f64).exp() - (-2_f64).exp());
}

#[test]
fn a_law_that_turns_negative_is_caught_though_it_proposes_nothing() {
    let model = Sbml::new("X=0", "").reaction("wave", "-> X", "(sin time)");
    assert_ends_with_error(&model, "--time 9", "at time 3.1");
    let root = Sbml::new("X=0", "").reaction("r", "-> X", "(root (minus 2 time))");
    assert_ends_with_error(&root, "--time 9", "at time 2, the propensity of the reaction `r` is undefined");
}

#[test]
fn a_trigger_that_no_bound_can_tell_is_no_hang() {
    let model = Sbml::new("X=0", "").event("close", "at (gt (minus time time) 0); X = 1");
    assert_ends_with_error(&model, "--time 9", "the event `close` keeps the run from going on");
}

#[test]
fn an_equation_holds_where_its_sides_cross() {
    for (equation, times, last) in [
        ("(eq (minus time 1) 0.1)", 1, 1.1),
        ("(eq 2 (power time 2))", 1, 2_f64.sqrt()),
        ("(eq (sin time) 0.5)", 2, 5.0 * FRAC_PI_6),
        ("(eq (times 7 time) (minus 3 time))", 1, 0.375),
        ("(not (neq (minus time 1) 0.1))", 1, 1.1),
        // These only touch.
        ("(eq (abs (minus (minus time 1) 0.1)) 0)", 1, 1.1),
        ("(eq (power (minus (minus time 1) 0.1) 2) 0)", 1, 1.1),
        // These hold at a jump, and between jumps.
        ("(eq (rem time 0.7) 0)", 4, 2.8),
        ("(eq (rem time 0.7) 0.3)", 4, 2.4),
        ("(eq (floor (divide time 0.7)) (divide time 0.7))", 4, 2.8),
        ("(eq (ceiling (divide time 0.7)) (divide time 0.7))", 4, 2.8),
        // A jump or a pole is no crossing.
        ("(eq (floor time) 1.5)", 0, -1.0),
        ("(eq (rem time 0.7) 0.7001)", 0, -1.0),
        ("(eq (piecewise (piece time (lt time 1)) (otherwise (plus time 5))) 3)", 0, -1.0),
        ("(eq (divide 1 (minus (minus time 1) 0.1)) 0)", 0, -1.0),
        ("(eq (tan time) -1)", 1, 0.375 * TAU),
    ] {
        let event = format!("at {equation}; when = time; times = (plus times 1)");
        let found = end(&Sbml::new("X=0", "when=-1 times=0").event("e", &event), "times,when", "--time 3");
        assert!(found[0] == f64::from(times) && (found[1] - last).abs() < 1e-14, "{equation}: {found:?}");
    }
}

#[test]
fn a_timer_that_starts_at_a_random_time_always_rings() {
    let model = Sbml::new("X=0 Rung=0", "on=1e6")
        .reaction("r", "-> X", "1")
        .event("start", "at (geq X 5); on = time")
        .event("ring", "at (eq (minus time on) 2.5); Rung = (plus Rung 1)");
    assert!(ends(&model, "Rung", "--time 40").iter().all(|&rung| rung == 1.0));
}

#[test]
fn a_pulse_that_overflows_long_after_it_has_passed_ends_in_silence() {
    for (law, integral) in [
        ("(divide (times (power time 2) (exp (minus time))) 2)", 1.0),
        ("(divide (power time 3) (exp time))", 6.0),
        ("(divide (exp time) (power (plus 1 (exp time)) 2))", 0.5),
    ] {
        assert_poisson(&ends(&Sbml::new("X=0", "").reaction("r", "-> X", law), "X", ""), integral);
    }
}

#[test]
fn a_law_may_lack_a_value_for_an_instant_if_its_integral_is_finite() {
    let births = |law| Sbml::new("X=0", "").reaction("r", "-> X", law);
    for (law, integral) in [
        ("(times 0.5 (power time -0.5))", 2.0),
        ("(power (divide time 9) -0.5)", 12.0),
        ("(power (abs (minus time 1)) -0.5)", 2.0 + 2.0 * 3_f64.sqrt()),
        ("(minus (times time (ln (divide time 4))))", 4.0),
    ] {
        let runs = simulate(&births(law), "--time 4 --runs 500");
        assert_poisson(&numbers(&runs, "/watched/X"), integral);
    }
    assert_ends_with_error(
        &births("(divide 1 time)"),
        "--time 4",
        "at time 0, the propensity of the reaction",
    );
    assert_ends_with_error(&births("(divide 1 (abs (minus time 1)))"), "--time 4", "is infinite");
}
