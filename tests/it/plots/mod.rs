//! What a plot shows, read back from its SVG.

// The library keeps its charts private.
#[allow(dead_code, unused_imports)]
#[path = "../../../src/report/chart/mod.rs"]
mod chart;
mod picture;
mod values;

use itertools::Itertools;
use pp2crn::{Ensemble, PlotOptions};

use crate::support::{Folder, inputs, model, settings, simulated};
use picture::{Element, assert_near};

fn course(text: &str, runs: u64, time: f64) -> Ensemble {
    simulated(&model(text), |set| (set.runs, set.time, set.samples) = (Some(runs), Some(time), Some(7)))
}

/// The rows of its CSV.
fn table(runs: &Ensemble) -> Vec<Vec<f64>> {
    let mut csv = Vec::new();
    runs.simulation().write_csv(&mut csv).unwrap();
    let numbers = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    String::from_utf8(csv).unwrap().lines().skip(1).map(numbers).collect()
}

fn plotted(runs: &Ensemble, options: &PlotOptions) -> Element {
    Element::parse(&runs.plot("model", options, &()).unwrap())
}

fn logarithmic() -> PlotOptions {
    let mut options = PlotOptions::default();
    options.log = true;
    options
}

#[test]
fn a_large_count_is_a_line_through_its_samples_at_any_time_scale() {
    for (rate, time, label) in [("1", 3.0, "1.5"), ("1e7", 3e-7, "1.5×10^−7"), ("1e-200", 3e200, "2×10^200")]
    {
        let simulation = course(&format!("A @i 1000; A -> B [{rate}]"), 1, time);
        let picture = plotted(&simulation, &PlotOptions::default());
        assert!(picture.lines_of("x-axis").contains(&label.to_owned()), "{label}");
        let (across, up) = (picture.scale("x"), picture.scale("y"));
        let samples = table(&simulation).into_iter().map(|row| (across.linear(row[0]), up.linear(row[1])));
        assert_near(&picture.all("line")[0].corners(), samples);
    }
}

#[test]
fn a_small_count_holds_until_it_jumps() {
    let picture = plotted(&course("A @i 9; A -> B", 1, 3.0), &PlotOptions::default());
    let corners = picture.all("line")[0].corners();
    assert!(corners.iter().map(|(_, y)| y).dedup().count() > 2);
    assert!(corners.iter().tuple_windows().all(|(one, next)| one.0 == next.0 || one.1 == next.1));
}

#[test]
fn a_band_is_one_deviation_to_each_side_of_the_mean() {
    let simulation = course("A @i 200; A -> B", 5, 1.0);
    let picture = plotted(&simulation, &PlotOptions::default());
    let (across, up) = (picture.scale("x"), picture.scale("y"));
    let edge = |side: f64| {
        let point = |row: Vec<f64>| (across.linear(row[0]), up.linear(row[1] + side * row[3]));
        table(&simulation).into_iter().map(point).collect_vec()
    };
    assert_near(&picture.all("line")[0].corners(), edge(0.0));
    assert_near(&picture.all("band")[0].corners(), edge(1.0).into_iter().chain(edge(-1.0).into_iter().rev()));
}

#[test]
fn a_logarithmic_axis_has_a_place_for_zero_and_for_a_billion() {
    let simulation = course("A @i 1000; C @i 1000000000; A -> B", 1, 3.0);
    let picture = plotted(&simulation, &logarithmic());
    assert_eq!(picture.lines_of("legend"), ["A", "C", "B"]);
    let (across, up) = (picture.scale("x"), picture.scale("y"));
    let samples = table(&simulation).into_iter().map(|row| (across.linear(row[0]), up.logarithmic(row[3])));
    assert_near(&picture.all("line")[2].corners(), samples);
    assert_near(
        &picture.all("line")[1].corners(),
        [0.0, 3.0].map(|at| (across.linear(at), up.logarithmic(1e9))),
    );
}

#[test]
fn a_course_without_length_is_dots() {
    let picture = plotted(&course("A @i 5; A -> B", 1, 0.0), &PlotOptions::default());
    let start = (picture.scale("x").linear(0.0), picture.scale("y").linear(5.0));
    assert_near(&picture.all("curve")[0].dots(), [start]);
}

#[test]
fn a_title_replaces_the_name_and_stays_text() {
    let simulation = course("A @i 5; A -> B", 1, 1.0);
    let title_for = |title: Option<&str>| {
        let mut options = PlotOptions::default();
        options.title = title.map(str::to_owned);
        plotted(&simulation, &options).lines_of("heading").join(" ")
    };
    assert_eq!(title_for(None), "model");
    assert_eq!(title_for(Some("")), "");
    assert_eq!(title_for(Some("a\u{0}\u{1b}\u{ffff}b\r\nc")), "ab c");
    for title in ["</text><b x='1'>&amp; \"]]>", &["a long title"; 30].join(" ")] {
        assert_eq!(title_for(Some(title)), title);
    }
}

#[test]
fn a_net_model_shows_all_of_its_observables_and_no_species() {
    let names = (1..=45).map(|number| format!("Seen{number}")).collect_vec();
    let groups = (1..).zip(&names).map(|(number, name)| format!("{number} {name} {number}*1\n")).join("");
    let reactions = "begin species\n1 A() 9\n2 B() 0\nend species\nbegin reactions\n1 1 2 1\nend reactions";
    let folder = Folder::empty();
    folder.write("model.net", format!("{reactions}\nbegin groups\n{groups}end groups\n"));
    for command in ["simulate", "analyze"] {
        let svg = folder.expect(0, &format!("pp2crn {command} model.net --time 1 --plot -"));
        assert_eq!(Element::parse(&svg).lines_of("legend"), names);
    }
}

#[test]
fn a_sweep_has_the_final_count_of_each_input() {
    let simulation = simulated(&model("#! input: A\n2 A -> B"), |set| {
        (set.input, set.watch) = (inputs("1..=20"), vec!["B".to_owned()])
    });
    let picture = plotted(&simulation, &logarithmic());
    let (across, up) = (picture.scale("x"), picture.scale("y"));
    let halves = (1..=20).map(|input| (across.linear(input.into()), up.logarithmic((input / 2).into())));
    assert_near(&picture.all("curve")[0].dots(), halves);
}

#[test]
fn an_analysis_has_the_chance_of_each_count() {
    let settings = settings(|set| (set.time, set.distribution) = (Some(2_f64.ln()), true));
    let analysis = model("A @i 4; A -> B").analyze(&settings, &()).unwrap().value;
    let picture = Element::parse(&analysis.plot("model", &Default::default()).unwrap());
    let (across, up) = (picture.scale("x"), picture.scale("y"));
    let ways = (0..).zip([1.0, 4.0, 6.0, 4.0, 1.0]);
    let binomial = ways.map(|(count, ways)| (across.linear(count.into()), up.linear(ways / 16.0)));
    assert_near(&picture.all("curve")[0].dots(), binomial);
}

#[test]
fn runs_that_have_ended_at_their_condition_are_shown_as_a_share() {
    let simulation = simulated(&model("A @i 1; A -> B"), |set| {
        (set.runs, set.time, set.samples) = (Some(2_000), Some(2.0), Some(4));
        set.until = Some("[B] == 1".into());
    });
    let picture = plotted(&simulation, &PlotOptions::default());
    let strip = picture.all("panel")[1];
    assert!(strip.lines_of("y-axis").join(" ").contains("share ended"));
    // Here the runs that have ended are those with a B.
    let (across, up) = (strip.scale("x"), strip.scale("y"));
    let shares = table(&simulation).into_iter().map(|row| (across.linear(row[0]), up.linear(row[2])));
    assert_near(&strip.all("line")[0].corners(), shares);
}
