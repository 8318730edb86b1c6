//! The fewest species of a protocol for simple predicates, or the two bounds on them.

mod support;

use std::time::Duration;

use itertools::Itertools;
use pp2crn::{Model, Settings};
use support::timed;

fn main() {
    let seconds = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(60);
    let mut settings = Settings::default();
    (settings.smallest, settings.timeout) = (true, Some(Duration::from_secs(seconds)));
    let thresholds = (2..=7).map(|k| format!("total >= {k}"));
    let equalities = (1..=4).map(|k| format!("total == {k}"));
    let remainders =
        [(2, 1), (3, 0), (3, 1), (4, 0)].map(|(modulus, rest)| format!("total % {modulus} == {rest}"));
    let majorities = ["a > b", "a == b", "a > b + 1", "a > 2*b"].map(str::to_owned);

    println!(
        "| Predicate | Default | Fewest species | Reactions | Seconds | Time to settle | The default's |"
    );
    println!("|---|---|---|---|---|---|---|");
    for text in thresholds.chain(equalities).chain(remainders).chain(majorities) {
        let model = Model::decide(&text, &settings, &()).unwrap().value;
        let (check, seconds) =
            timed(|| serde_json::to_value(model.measure(&settings, &()).unwrap().value).unwrap());
        let fewest = [&check["species_lower_bound"], &check["species"]].into_iter().dedup().join(" to ");
        let show = |time: f64| if time < 1e3 { format!("{time:.2}") } else { format!("{time:.1e}") };
        let [own, usual] = ["settle_times", "default_settle_times"]
            .map(|field| check["price"][field][1].as_f64().map(show).unwrap_or_default());
        println!(
            "| `{text}` | {} | {fewest} | {} | {seconds:.1} | {own} | {usual} |",
            check["default_species"], check["reactions"]
        );
    }
}
