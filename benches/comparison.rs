//! Species against the threshold k, for known protocols and for each target. Prints where each
//! target first wins, and draws `docs/comparison.svg`.

// The library keeps its charts private, and this draws only one kind of them.
#[allow(dead_code, unused_imports)]
#[path = "../src/report/chart/mod.rs"]
mod chart;
mod support;

use std::error::Error;

use chart::{Axis, Curve, Panel, Pen, Shape, figure};
use pp2crn::Target;
use support::{THRESHOLD, program, threshold};

const LEVELS: u32 = 16;
const MOST_BITS: f64 = 50_000.0;

/// log₂ k. Beyond the doubles' range, each level squares the last to within rounding.
fn bits(n: u32) -> f64 {
    if n <= 9 { threshold(n).log2() } else { 2.0 * bits(n - 1) - 1.0 }
}

fn main() -> Result<(), Box<dyn Error>> {
    let targets =
        [(Target::Leader, Pen::nth(2)), (Target::Protocol, Pen::nth(0)), (Target::Paper, Pen::nth(1))];
    let rivals: [fn(f64) -> f64; 3] = [|bits| bits.exp2() + 1.0, |bits| 2.0 * bits + 3.0, |bits| bits];
    let classical = (20..=352).map(|step| f64::from(step) / 20.0).map(|bits| (bits, rivals[0](bits)));
    let ends = [1.0, MOST_BITS];
    let binary = Curve::new(Pen::GUIDE, Shape::Line, ends.map(|bits| (bits, rivals[2](bits))));
    let binary = binary.with_intervals(ends.map(|bits| [rivals[2](bits), rivals[1](bits)]));
    let mut curves = vec![
        Curve::new(Pen::BLACK, Shape::Line, classical).named("classical: k + 1"),
        binary.named("binary: log₂ k to 2 log₂ k + 3"),
    ];

    println!(
        "| Target | Beats k + 1 from | Beats 2 log₂ k + 3 from | Beats log₂ k from |\n|---|---|---|---|"
    );
    for (target, pen) in targets {
        let species = |n| {
            program(THRESHOLD, Some(n))
                .compile(&support::settings(|set| set.target = Some(target)), &())
                .map(|network| (bits(n), network.value.species_count() as f64))
        };
        let points = (1..=LEVELS).map(species).collect::<Result<Vec<_>, _>>()?;
        let wins = rivals.map(|rival| {
            match (1..).zip(&points).find(|(_, (bits, species))| *species < rival(*bits)) {
                Some((n @ ..=5, (_, species))) => {
                    format!("n = {n}, k = {} ({species} species)", threshold(n))
                }
                Some((n, (bits, species))) => {
                    format!("n = {n}, k ≈ 10^{:.0} ({species} species)", bits * 2_f64.log10())
                }
                None => format!("beyond n = {LEVELS}"),
            }
        });
        println!("| `{target}` | {} |", wins.join(" | "));
        curves.push(Curve::new(pen, Shape::Dots, points).named(&format!("pp2crn: {target}")));
    }
    let across = Axis::logarithmic("log₂ k, the bits of the threshold", ends);
    let up = Axis::logarithmic("species", [1.0, rivals[1](MOST_BITS)]);
    let picture = figure("", &[Panel::new(across, up, curves)]);
    Ok(std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/comparison.svg"), picture)?)
}
