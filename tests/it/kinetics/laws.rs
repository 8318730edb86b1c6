//! Laws of the counts alone.

use std::f64::consts::{FRAC_PI_3, FRAC_PI_4, FRAC_PI_6};

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;

#[test]
fn an_enzyme_takes_the_sum_of_its_waits() {
    let model = Sbml::new("S=30 P=0", "v=4 K=9").reaction("r", "S -> P", "(divide (times v S) (plus K S))");
    let waits: f64 =
        (1..=30).map(|substrate| (9.0 + f64::from(substrate)) / (4.0 * f64::from(substrate))).sum();
    assert_mean(&numbers(&simulate(&model, "--runs 4000"), "/silence_time"), waits);
    assert_mean(&numbers(&simulate(&model, "--runs 4000 -D v=8"), "/silence_time"), waits / 2.0);
}

#[test]
fn a_gene_that_represses_itself_comes_to_detailed_balance() {
    let model = Sbml::new("X=0", "n=2.5")
        .reaction("birth", "-> X", "(divide 20 (plus 1 (power (divide X 5) n)))")
        .reaction("death", "X ->", "X");
    let ratio = |count: f64| 20.0 / (1.0 + (count / 5.0).powf(2.5)) / (count + 1.0);
    let weights = (0..60)
        .scan(1.0, |weight, count| Some(std::mem::replace(weight, *weight * ratio(count.into()))))
        .collect_vec();
    let moment =
        |power| (0..).zip(&weights).map(|(count, weight)| f64::from(count).powi(power) * weight).sum::<f64>();
    let counts = ends(&model, "X", "--time 8");
    assert_mean(&counts, moment(1) / moment(0));
    assert_mean(&counts.iter().map(|count| count * count).collect_vec(), moment(2) / moment(0));
}

/// An event that never comes makes the one engine run what the exact analysis can also work out.
#[test]
fn a_random_network_has_the_means_of_its_markov_chain() {
    for seed in 0..6 {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut model = Sbml::new("A=4 B=3 C=0 D=2", "never=0");
        for position in 0..[5, 40][seed as usize % 2] {
            let [one, other, made, kept] = [(); 4].map(|()| ["A", "B", "C", "D"][random.random_range(0..4)]);
            let ways = if one == other { format!("(minus {one} 1)") } else { other.to_owned() };
            let law = format!("(times {} {one} {ways})", random.random_range(0.01..0.2));
            model =
                model.reaction(&format!("r{position}"), &format!("{one} + {other} -> {made} + {kept}"), &law);
        }
        let exact = folder_with(&model).json(0, "pp2crn analyze m.xml --time 1");
        let runs = simulate(&model.event("e", "at (gt A 99); never = 1"), "--time 1 --runs 3000");
        for name in ["A", "B", "C", "D"] {
            assert_mean(
                &numbers(&runs, &format!("/watched/{name}")),
                exact["rows"][0]["mean"][name].as_f64().unwrap(),
            );
        }
    }
}

#[test]
fn no_reaction_takes_more_than_there_is() {
    let model = Sbml::new("X=7", "").reaction("pairs", "X + X ->", "3");
    assert_eq!([end(&model, "X", ""), end(&model, "X", "--scale 100")], [[1.0], [0.0]]);
    let net_loss = Sbml::new("X=7", "").reaction("r", "X + X -> X", "3");
    assert_eq!(end(&net_loss, "X", ""), [0.0]);
    let extinct = Sbml::new("X=0 Y=0", "").reaction("r", "X -> X + X", "(divide (times X X) (plus X Y))");
    assert_eq!(end(&extinct, "X", ""), [0.0]);
    let empty = Sbml::new("S=3 I=0", "").reaction("r", "S -> I", "(divide S S)");
    assert_eq!(end(&empty, "S", ""), [0.0]);
}

#[test]
fn a_reversible_law_fires_both_ways() {
    let model =
        Sbml::new("A=20 B=0", "").reaction("r", "A <-> B", "(divide (minus (times 3 A) B) (plus 1 A B))");
    let counts = ends(&model, "B", "--time 60");
    assert_mean(&counts, 15.0);
    assert_mean(&counts.iter().map(|count| (count - 15.0).powi(2)).collect_vec(), 20.0 * 0.75 * 0.25);
    // As it is written, this law is undefined when A has run out.
    let by_ratio = Sbml::new("A=4 B=0", "").reaction(
        "r",
        "A <-> B",
        "(divide (times 3 A (minus 1 (divide B (times 3 A)))) (plus 1 A B))",
    );
    assert_mean(&ends(&by_ratio, "B", "--time 20"), 3.0);
    let towards_five = Sbml::new("X=9", "").reaction("r", "<-> X", "(tanh (minus 5 X))");
    assert_eq!(end(&towards_five, "X", ""), [5.0]);
}

/// The model, and the same with an event that never comes.
fn with_and_without_event(model: Sbml) -> [Sbml; 2] {
    [model.clone(), model.event("idle", "at false; k = 2")]
}

#[test]
fn a_reversible_law_is_split_however_it_counts_pairs() {
    // Pairs form at the rates 12 and 2, and part at 1 and 2. So 0, 1 and 2 pairs have the weights 1, 12 and 12.
    for law in [
        "(minus (times k A (minus A 1)) B)",
        "(minus (times k (minus (power A 2) A)) B)",
        "(piecewise (piece (minus (times k A (minus A 1)) B) (gt k 0)) (otherwise 0))",
    ] {
        for model in with_and_without_event(Sbml::new("A=4 B=0", "k=1").reaction("r", "A + A <-> B", law)) {
            assert_mean(&ends(&model, "B", "--time 9"), 36.0 / 25.0);
        }
    }
}

#[test]
fn an_infection_and_a_recovery_in_one_law_are_two_reactions() {
    // The mean time T from one infected is 1/2 + (1/2 + T)/2.
    let model = Sbml::new("S=1 I=1", "k=1").reaction("r", "S <-> I", "(minus (times k S I) I)");
    for model in with_and_without_event(model) {
        assert_mean(&numbers(&simulate(&model, "--runs 4000"), "/silence_time"), 1.5);
    }
}

#[test]
fn a_logistic_law_has_no_backward_reaction() {
    for (scheme, law) in [
        ("<-> I", "(times k I (minus 10 I))"),
        ("<-> I", "(minus (times k I 10) (times k I I))"),
        ("S <-> I", "(times k S (minus 10 I))"),
    ] {
        for model in with_and_without_event(Sbml::new("S=20 I=5", "k=1").reaction("r", scheme, law)) {
            assert_eq!(ends(&model, "I", "--time 10"), [10.0; RUNS], "{law}");
        }
    }
    folder_with(&Sbml::new("I=5", "").reaction("r", "<-> I", "(times I (minus 10 I))"))
        .refuses("pp2crn m.xml", "not the rate of a forward reaction less that of a backward one");
}

#[test]
fn a_scaled_reaction_keeps_its_stoichiometry_whatever_the_order_of_its_law() {
    let model = Sbml::new("A=2 B=0", "k=1").reaction("r", "A + A -> B", "(times k A)");
    for model in with_and_without_event(model) {
        assert_eq!(ends(&model, "B", "--scale 10"), [10.0; RUNS]);
    }
}

#[test]
fn a_scaled_power_counts_pairs_however_it_is_written() {
    for law in ["(times k (power A n))", "(times k A (plus A B))"] {
        let model =
            Sbml::new("A=1 B=0 P=0", "k=1 n=2").reaction("r", "-> P", law).reaction("s", "A -> B", "0");
        for model in with_and_without_event(model) {
            assert_poisson(&ends(&model, "P", "--scale 3 --time 1"), 3.0 * 2.0 / 3.0);
        }
    }
}

#[test]
fn a_scaled_run_follows_the_differential_equation() {
    // x' = −x / (1 + x) from 2 gives ln x + x = ln 2 + 2 − t.
    let model = Sbml::new("[X]=2", "").reaction("r", "X ->", "(divide X (plus 1 X))");
    let amount = end(&model, "X", "--scale 1e5 --time 1.6931471805599454")[0] / 1e5;
    assert!((amount - 1.0).abs() < 0.01, "{amount}");
}

#[test]
fn every_function_of_mathml_has_its_value() {
    let two = 2_f64;
    let cases = [
        ("(sec (divide pi (plus X 1)))", 2.0),
        ("(csc (divide pi (times X 3)))", 2.0),
        ("(cot (divide pi (times X 2)))", 1.0),
        ("(arcsec X)", FRAC_PI_3),
        ("(arccsc X)", FRAC_PI_6),
        ("(arccot (minus X 1))", FRAC_PI_4),
        ("(sech (ln X))", 0.8),
        ("(csch (ln X))", 4.0 / 3.0),
        ("(coth (ln X))", 5.0 / 3.0),
        ("(arcsech (divide 1.6 X))", two.ln()),
        ("(arccsch (divide 4 (plus X 1)))", two.ln()),
        ("(arccoth (divide 5 (plus X 1)))", two.ln()),
        ("(plus (arcsinh (divide 1.5 X)) (arccosh (divide 2.5 X)) (arctanh (divide 1.2 X)))", 3.0 * two.ln()),
        ("(root (degree 3) (times X 4))", 2.0),
        ("(root (times X 8))", 4.0),
        ("(log (times X 50))", 2.0),
        ("(log (logbase 3) (plus X 79))", 4.0),
        ("(factorial (plus X 3))", 120.0),
        ("(quotient -7 X)", -3.0),
        ("(rem -7 X)", -1.0),
        ("(minus (ceiling (divide -5 X)) (floor (divide -5 X)) )", 1.0),
        ("(plus (max 1 X 0) (min 9 (abs (minus X)) 5))", 4.0),
        ("(plus (lt 1 X 3) (times 2 (gt 3 X 2)) (times 4 (geq 2 X 2)) (times 8 (eq 2 X 3)))", 5.0),
        ("(plus (xor true (neq X 1) true) (times 2 (implies (eq X 2) false)))", 1.0),
        ("(piecewise (piece 1 (lt X 2)) (piece 0.5 (leq X 2)) (piece 9 true))", 0.5),
    ];
    let names = (0..cases.len()).map(|position| format!("v{position}")).collect_vec();
    let model = names
        .iter()
        .zip(cases)
        .fold(Sbml::new("X=2", ""), |model, (name, (formula, _))| model.rule(name, formula));
    let model = model.event("e", "at (gt X 5); X = 0");
    let folder = folder_with(&model);
    let again = folder.json(
        0,
        &format!("pp2crn m.xml -o again.xml && pp2crn simulate again.xml --watch {}", names.join(",")),
    );
    for ((name, found), (formula, value)) in names.iter().zip(end(&model, &names.join(","), "")).zip(cases) {
        assert!((found - value).abs() < 1e-12, "{formula}: {found}");
        assert_eq!(again["runs"][0]["watched"][name].as_f64(), Some(found), "{formula}");
    }
}

#[test]
fn a_propensity_without_meaning_ends_the_run_with_its_name_and_time() {
    let with_law =
        |law| Sbml::new("X=0 Y=1", "").reaction("bad", "-> X", law).event("e", "at (geq time 2); Y = 0");
    assert_ends_with_error(
        &with_law("(minus Y 0.5)"),
        "",
        "at time 2, the propensity of the reaction `bad` is negative, -0.5",
    );
    assert_ends_with_error(
        &with_law("(divide Y Y)"),
        "",
        "at time 2, the propensity of the reaction `bad` is undefined",
    );
    assert_ends_with_error(
        &with_law("(divide 1 Y)"),
        "",
        "at time 2, the propensity of the reaction `bad` is infinite",
    );
    assert_ends_with_error(&with_law("(piecewise (piece 1 (gt Y 0)))"), "", "is undefined");
    assert_ends_with_error(&with_law("(minus 2.5 X)"), "", "is negative, -0.5");
    // These are 0 but for rounding.
    assert_eq!(end(&with_law("(minus 0.3 (times 0.1 X))"), "X", ""), [3.0]);
    assert_eq!(end(&with_law("(minus 2.55 X)"), "X", "--scale 10"), [26.0]);
}
