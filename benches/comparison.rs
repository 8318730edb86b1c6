//! Species against the threshold k, for known protocols and for each target. Prints where each
//! target first wins, and draws `docs/comparison.svg`.

mod support;

use std::error::Error;

use plotters::prelude::*;
use pp2crn::Target;
use support::{THRESHOLD, program, threshold};

const LEVELS: u32 = 16;
const FONT: (&str, u32) = ("sans-serif", 16);

/// log₂ k. Beyond the doubles' range, each level squares the last to within rounding.
fn bits(n: u32) -> f64 {
    if n <= 9 { threshold(n).log2() } else { 2.0 * bits(n - 1) - 1.0 }
}

fn main() -> Result<(), Box<dyn Error>> {
    let targets = [
        (Target::Leader, RGBColor(17, 119, 51)),
        (Target::Protocol, RGBColor(51, 34, 136)),
        (Target::Paper, RGBColor(204, 102, 119)),
    ];
    let rivals: [fn(f64) -> f64; 3] = [|bits| bits.exp2() + 1.0, |bits| 4.0 * bits, |bits| bits];
    let picture = SVGBackend::new(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/comparison.svg"), (860, 520))
        .into_drawing_area();
    picture.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&picture)
        .margin(20)
        .x_label_area_size(50)
        .y_label_area_size(75)
        .build_cartesian_2d((1.0..50_000.0).log_scale(), (1.0..100_000.0).log_scale())?;
    let whole = |value: &f64| format!("{value:.0}");
    chart
        .configure_mesh()
        .max_light_lines(0)
        .label_style(FONT)
        .x_label_formatter(&whole)
        .y_label_formatter(&whole)
        .x_desc("log₂ k, the bits of the threshold")
        .y_desc("species")
        .draw()?;

    let classical = (20..=332).map(|step| f64::from(step) / 20.0).map(|bits| (bits, rivals[0](bits)));
    chart
        .draw_series(LineSeries::new(classical, BLACK.stroke_width(2)))?
        .label("classical: k + 1")
        .legend(|(x, y)| PathElement::new([(x, y), (x + 20, y)], BLACK.stroke_width(2)));
    let band = [(1.0, 1.0), (50_000.0, 50_000.0), (50_000.0, 100_000.0), (25_000.0, 100_000.0), (1.0, 4.0)];
    chart
        .draw_series([Polygon::new(band, BLACK.mix(0.15))])?
        .label("binary: log₂ k to 4 log₂ k")
        .legend(|(x, y)| Rectangle::new([(x, y - 5), (x + 20, y + 5)], BLACK.mix(0.15).filled()));

    println!("| Target | Beats k + 1 from | Beats 4 log₂ k from | Beats log₂ k from |\n|---|---|---|---|");
    for (target, colour) in targets {
        let species = |n| {
            program(THRESHOLD, Some(n))
                .compile(target.into())
                .map(|network| (bits(n), network.species_count() as f64))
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
        chart
            .draw_series(LineSeries::new(points, colour.filled().stroke_width(2)).point_size(3))?
            .label(format!("pp2crn: {target}"))
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(2)));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::LowerRight)
        .label_font(FONT)
        .background_style(WHITE)
        .draw()?;
    Ok(picture.present()?)
}
