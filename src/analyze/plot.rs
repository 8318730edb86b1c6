//! An analysis as an SVG picture.

use std::ops::Range;

use itertools::Itertools;
use plotters::prelude::*;

use super::Wide;
use super::columns::Clock;
use super::report::{Analysis, AnalysisRow};
use super::watched::Distribution;
use crate::chart::{Area, Axis, COLOURS, Drawn, FONT, GRID, PlotOptions, chart_on, picture};
use crate::diagnostic::{Error, one_line};
use crate::network::Input;
use crate::wording::{Setting, wording};

/// If a chance is below this, the chances get a logarithmic axis.
const SMALL_CHANCE: f64 = 1e-3;
/// A longer curve has no dots.
const MOST_DOTS: usize = 80;

struct Panel {
    across: (Axis, String),
    up: (Axis, String),
    curves: Vec<Curve>,
}

struct Curve {
    label: String,
    /// In the places of the axes.
    points: Vec<(f64, f64)>,
    is_fit: bool,
}

impl Analysis {
    /// For several inputs, draws the chances, the mean counts and the mean times against the size. For one,
    /// it draws the distribution of each watched count. The title starts with this name of the model.
    pub fn plot(&self, name: &str) -> Result<String, Error> {
        self.plot_with(name, &PlotOptions::default())
    }

    /// Whether the plot has an axis for [`PlotOptions::log`] to change.
    #[allow(dead_code)]
    pub(crate) fn plot_has_counts(&self) -> bool {
        self.rows.iter().any(|row| !row.mean.is_empty())
    }

    /// Draws what [`Self::plot`] does, with these options.
    pub fn plot_with(&self, name: &str, options: &PlotOptions) -> Result<String, Error> {
        let panels = match &self.rows[..] {
            [only] => vec![distributions(only)],
            _ => vec![self.chances(), self.means(), self.times()],
        };
        let panels = panels.into_iter().flatten().collect_vec();
        if panels.is_empty() {
            let hint = wording!["give a range with ", Setting::Input, ", or counts with ", Setting::Watch];
            return Err(Error::new("there is nothing to plot").with_hint(hint));
        }
        let input = self.rows.iter().exactly_one().ok().and_then(|only| only.input.as_ref());
        let input = input.map(|input| format!(", input {input}")).unwrap_or_default();
        let time = self.time.map(|time| format!(", at time {time}")).unwrap_or_default();
        let title = options.title.clone().unwrap_or_else(|| format!("{name}{input}{time}"));
        picture(&title, panels.len() as u32, |area| {
            let areas = area.split_evenly((panels.len(), 1));
            panels.into_iter().zip(&areas).try_for_each(|(panel, area)| panel.draw(area))
        })
    }

    fn chances(&self) -> Option<Panel> {
        let until = self.until.as_deref().unwrap_or_default();
        let voted = |chance: Option<Wide>| chance.filter(|_| self.has_voters);
        let of_row =
            |row: &AnalysisRow| [voted(row.r#true), voted(row.r#false), voted(row.none), row.reached];
        let positive = self.rows.iter().flat_map(of_row).flatten().filter(|chance| !chance.is_zero());
        let least = positive.reduce(Wide::min)?;
        let is_logarithmic = least < Wide::of(SMALL_CHANCE);
        let place = |chance: Wide| if is_logarithmic { chance.log10() } else { chance.clamped() };
        let (across, places) = self.inputs_across();
        let curve = |(column, label): (usize, &str)| {
            let chances = self.rows.iter().map(|row| of_row(row)[column]).collect_vec();
            let occurs = chances.iter().flatten().any(|chance| !chance.is_zero());
            occurs.then(|| {
                Curve::new(
                    label,
                    places.iter().zip(chances).filter_map(|(&at, chance)| Some((at, place(chance?)))),
                )
            })
        };
        let mut curves =
            ["true", "false", "none", until].into_iter().enumerate().filter_map(curve).collect_vec();
        // On a linear axis, false would only mirror true.
        if !is_logarithmic && curves.iter().map(|curve| &curve.label).eq(["true", "false"]) {
            curves.pop();
        }
        let axis = if is_logarithmic { Axis::of_decades([least.log10(), 0.0]) } else { Axis::shares(0.05) };
        Some(Panel { across, up: (axis, "probability".to_owned()), curves })
    }

    fn means(&self) -> Option<Panel> {
        let most =
            self.rows.iter().flat_map(|row| row.mean.values()).map(|mean| mean.clamped()).reduce(f64::max)?;
        let (across, places) = self.inputs_across();
        let curve = |name: &String| {
            let means = self.rows.iter().map(|row| row.mean.get(name));
            Curve::new(name, places.iter().zip(means).filter_map(|(&at, mean)| Some((at, mean?.clamped()))))
        };
        let curves = self.rows[0].mean.keys().map(curve).collect();
        Some(Panel {
            across,
            up: (Axis::linear(&[0, most.ceil().max(1.0) as u64], 0), "mean count".to_owned()),
            curves,
        })
    }

    fn times(&self) -> Option<Panel> {
        let place = |(size, time): (u64, f64)| ((size as f64).log10(), time);
        let curve = |clock: Clock| Curve::new(clock.words, self.longest_times(clock).into_iter().map(place));
        let curves = self.clocks().into_iter().map(curve).filter(|curve| !curve.points.is_empty());
        let mut curves = curves.dedup_by(|one, other| one.points == other.points).collect_vec();
        if let Some(growth) = self.growth() {
            let ends = growth
                .sizes
                .map(|size| (size as f64).log10())
                .map(|at| (at, growth.intercept + growth.slope * at));
            let label = format!("slope {:.2}: a fit, and not a bound", growth.slope);
            curves.push(Curve { is_fit: true, ..Curve::new(&label, ends.into_iter()) });
        }
        let (sizes, times): (Vec<f64>, Vec<f64>) =
            curves.iter().flat_map(|curve| curve.points.iter().copied()).unzip();
        let is_one_per_size = self.rows.iter().map(|row| row.size).all_unique();
        let what = if is_one_per_size { "mean time" } else { "longest mean time of each size" };
        let (across, up) =
            ((Axis::of_decades(sizes), "size".to_owned()), (Axis::of_decades(times), what.to_owned()));
        (!curves.is_empty()).then_some(Panel { across, up, curves })
    }

    /// The only input that varies, or else the size. It also gives the place of each row.
    fn inputs_across(&self) -> ((Axis, String), Vec<f64>) {
        let counts = self
            .rows
            .iter()
            .map(|row| row.input.as_ref().map(Input::counts).unwrap_or_default())
            .collect_vec();
        let column = |position: usize| counts.iter().filter_map(move |counts| Some(counts.get(position)?.1));
        let varied = (0..counts[0].len()).filter(|&position| !column(position).all_equal());
        let (name, values) = match varied.exactly_one() {
            Ok(position) => (one_line(&counts[0][position].0), column(position).collect_vec()),
            Err(_) => ("size".to_owned(), self.rows.iter().map(|row| row.size).collect()),
        };
        let axis = Axis::fitting(&values);
        let places = values.iter().map(|&value| axis.place_of(value)).collect();
        ((axis, name), places)
    }
}

fn distributions(row: &AnalysisRow) -> Option<Panel> {
    /// Beside the largest chance of a count, one below this would not be seen.
    const VISIBLE: f64 = 1e-4;
    let visible = |distribution: &Distribution| {
        let chances = distribution
            .0
            .iter()
            .map(|&(count, chance)| (count.try_into().unwrap_or(u64::MAX), chance.value.clamped()));
        let highest = chances.clone().map(|(_, chance)| chance).fold(0.0, f64::max);
        chances.filter(|&(_, chance)| chance >= highest * VISIBLE).collect_vec()
    };
    let all = row.distributions.iter().take(COLOURS.len()).map(visible).collect_vec();
    let highest = all.iter().flatten().map(|&(_, chance)| chance).reduce(f64::max)?;
    let axis = Axis::linear(&all.iter().flatten().map(|&(count, _)| count).collect_vec(), 1);
    let curve = |(name, chances): (&String, Vec<(u64, f64)>)| {
        Curve::new(name, chances.into_iter().map(|(count, chance)| (axis.place_of(count), chance)))
    };
    let curves = row.mean.keys().zip(all).map(curve).collect();
    Some(Panel {
        across: (axis, "count".to_owned()),
        up: (Axis::up_to(highest), "probability".to_owned()),
        curves,
    })
}

impl Curve {
    /// A logarithmic axis has no place for 0, so such points are left out.
    fn new(label: &str, points: impl Iterator<Item = (f64, f64)>) -> Self {
        let points =
            points.filter(|(_, up)| up.is_finite()).sorted_by(|one, other| one.0.total_cmp(&other.0));
        Self { label: one_line(label), points: points.collect(), is_fit: false }
    }
}

impl Panel {
    fn draw(self, area: &Area) -> Drawn {
        let mut chart = chart_on(area).build_cartesian_2d(self.across.0, self.up.0)?;
        let mut mesh = chart.configure_mesh();
        mesh.light_line_style(TRANSPARENT).bold_line_style(GRID).label_style(FONT);
        mesh.x_desc(self.across.1).y_desc(self.up.1).draw()?;
        let corner = emptiest_corner(&self.curves, chart.x_range(), chart.y_range());
        for (Curve { label, points, is_fit }, colour) in self.curves.into_iter().zip(COLOURS) {
            let style = if is_fit { BLACK.mix(0.25).stroke_width(7) } else { colour.stroke_width(2) };
            let is_function = points.iter().tuple_windows().all(|(one, next)| one.0 < next.0);
            let has_dots = !is_fit && (!is_function || points.len() <= MOST_DOTS);
            let dots =
                points.iter().filter(|_| has_dots).map(|&point| Circle::new(point, 3, colour.filled()));
            chart.draw_series(dots)?;
            let line =
                chart.draw_series(LineSeries::new(points.into_iter().filter(|_| is_function), style))?;
            line.label(label).legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
        }
        chart
            .configure_series_labels()
            .position(corner)
            .label_font(FONT)
            .background_style(WHITE.mix(0.8))
            .draw()
    }
}

/// Where the legend hides the fewest points.
fn emptiest_corner(curves: &[Curve], across: Range<f64>, up: Range<f64>) -> SeriesLabelPosition {
    use SeriesLabelPosition::*;
    let third_of =
        |place: f64, range: &Range<f64>| (3.0 * (place - range.start) / (range.end - range.start)) as usize;
    let points = curves.iter().flat_map(|curve| &curve.points);
    let crowds = points.map(|&(x, y)| (third_of(x, &across), third_of(y, &up))).counts();
    let corners = [
        ((0, 2), UpperLeft),
        ((2, 2), UpperRight),
        ((2, 0), LowerRight),
        ((0, 0), LowerLeft),
        ((2, 1), MiddleRight),
        ((0, 1), MiddleLeft),
    ];
    let emptiest = corners.into_iter().min_by_key(|(cell, _)| crowds.get(cell).copied().unwrap_or(0));
    emptiest.map_or(UpperLeft, |(_, corner)| corner)
}
