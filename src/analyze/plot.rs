//! An analysis as an SVG picture.

use itertools::Itertools;

use super::ExtendedFloat;
use super::count::{Count, Distribution};
use super::report::{Analysis, AnalysisRow};
use crate::network::Input;
use crate::report::chart::{Axis, Curve, MOST_CURVES, Panel, Pen, PlotOptions, Selection, Shape, figure};
use crate::support::{Error, Setting, wording};

/// If a chance is below this, the chances get a logarithmic axis.
const SMALL_CHANCE: f64 = 1e-3;
/// Beside the largest chance of a count, one that is this many times smaller would not be seen.
const INVISIBLE_RATIO: f64 = 1e4;

impl Analysis {
    /// For several inputs, draws the chances, the mean counts and the mean times against the size. For one,
    /// it draws the distribution of each watched count. The title starts with this name of the model.
    pub fn plot(&self, name: &str, options: &PlotOptions) -> Result<String, Error> {
        let panels = match &self.rows[..] {
            [only] => vec![distributions(only, options)],
            _ => vec![self.chances(), self.means(options), self.times()],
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
        Ok(figure(&title, &panels))
    }

    fn chances(&self) -> Option<Panel> {
        let until = self.until.as_deref().unwrap_or_default();
        let voted = |chance: Option<ExtendedFloat>| chance.filter(|_| self.has_voters);
        let of_row =
            |row: &AnalysisRow| [voted(row.r#true), voted(row.r#false), voted(row.none), row.reached];
        let positive = self.rows.iter().flat_map(of_row).flatten().filter(|chance| !chance.is_zero());
        let least = positive.reduce(ExtendedFloat::min)?;
        let is_logarithmic = least < ExtendedFloat::of(SMALL_CHANCE);
        let height = |chance: ExtendedFloat| if is_logarithmic { chance.log10() } else { chance.clamped() };
        let occurs = |&column: &usize| {
            self.rows.iter().filter_map(|row| of_row(row)[column]).any(|chance| !chance.is_zero())
        };
        let names = ["true", "false", "none", until];
        let mut columns = (0..names.len()).filter(occurs).collect_vec();
        // On a linear axis, false would only mirror true.
        if !is_logarithmic && columns.iter().map(|&column| names[column]).eq(["true", "false"]) {
            columns.pop();
        }
        let (across, inputs) = self.inputs_across();
        let points = |column: usize| {
            let chances = self.rows.iter().map(|row| of_row(row)[column]);
            inputs.iter().zip(chances).filter_map(|(&at, chance)| Some((at, height(chance?)))).collect()
        };
        let curves = Curve::dotted(columns.into_iter().map(|column| (names[column], points(column))));
        let up = if is_logarithmic {
            let up_to_one = curves.iter().flat_map(Curve::heights).chain([0.0]);
            Axis::of_decades("probability", &up_to_one.collect_vec())
        } else {
            Axis::shares("probability")
        };
        Some(Panel::new(across, up, curves))
    }

    fn means(&self, options: &PlotOptions) -> Option<Panel> {
        let names = self.rows.iter().flat_map(|row| row.mean.keys()).unique().collect_vec();
        if names.is_empty() {
            return None;
        }
        let (across, inputs) = self.inputs_across();
        let points = |name: &String| {
            let means = self.rows.iter().map(|row| row.mean.get(name));
            inputs.iter().zip(means).filter_map(|(&at, mean)| Some((at, mean?.clamped()))).collect_vec()
        };
        let counts = names.into_iter().map(|name| (name, points(name)));
        Some(Panel::of_counts(across, "mean count", counts, options.log))
    }

    fn times(&self) -> Option<Panel> {
        let points = |clock| {
            self.longest_times(clock).into_iter().map(|(size, time)| (size as f64, time)).collect_vec()
        };
        let timed = self.clocks().into_iter().map(|clock| (clock.words, points(clock)));
        let timed = timed.filter(|(_, points)| !points.is_empty()).dedup_by(|one, other| one.1 == other.1);
        let mut curves = Curve::dotted(timed);
        if let Some(growth) = self.growth() {
            let fitted = |size: f64| (size, growth.intercept + growth.slope * size.log10());
            let ends = growth.sizes.map(|size| fitted(size as f64));
            let name = format!("slope {:.2}: a fit, and not a bound", growth.slope);
            curves.push(Curve::new(Pen::GUIDE, Shape::Line, ends).named(&name));
        }
        let (sizes, times): (Vec<f64>, Vec<f64>) =
            curves.iter().flat_map(|curve| curve.points.iter().copied()).unzip();
        let is_one_per_size = self.rows.iter().map(|row| row.size).all_unique();
        let what = if is_one_per_size { "mean time" } else { "longest mean time of each size" };
        let (across, up) = (Axis::logarithmic("size", sizes), Axis::of_decades(what, &times));
        (!curves.is_empty()).then(|| Panel::new(across, up, curves))
    }

    /// The only input that varies, or else the size. The value of each row on that axis comes with it.
    fn inputs_across(&self) -> (Axis, Vec<f64>) {
        let inputs = self.rows.iter().map(|row| row.input.as_ref());
        let counts = inputs.map(|input| input.map(Input::counts).unwrap_or_default()).collect_vec();
        let column = |position: usize| counts.iter().filter_map(move |counts| Some(counts.get(position)?.1));
        let varied = (0..counts[0].len()).filter(|&position| !column(position).all_equal());
        let (name, values) = match varied.exactly_one() {
            Ok(position) => (counts[0][position].0.to_string(), column(position).collect_vec()),
            Err(_) => ("size".to_owned(), self.rows.iter().map(|row| row.size).collect()),
        };
        let axis = Axis::fitting(&name, &values);
        let inputs = values.iter().map(|&value| axis.value_of(value)).collect();
        (axis, inputs)
    }
}

fn distributions(row: &AnalysisRow, options: &PlotOptions) -> Option<Panel> {
    let mean = |count: &&Count| count.distribution.mean().value.clamped();
    let Selection { shown, note } = Selection::of(&row.counts, mean, MOST_CURVES);
    let shown = shown.iter().map(|count| (&count.name, visible_chances(&count.distribution))).collect_vec();
    let counts = shown.iter().flat_map(|(_, chances)| chances).map(|&(count, _)| count).collect_vec();
    if counts.is_empty() {
        return None;
    }
    let across = if options.log {
        Axis::logarithmic("count", counts.iter().map(|&count| count as f64))
    } else {
        Axis::whole("count", &counts)
    };
    let point = |&(count, chance): &(u64, f64)| (across.value_of(count), chance);
    let curves =
        Curve::dotted(shown.iter().map(|(name, chances)| (name, chances.iter().map(point).collect())));
    let up = Axis::linear("probability", curves.iter().flat_map(Curve::heights));
    Some(Panel::new(across, up, curves).with_notes(note))
}

fn visible_chances(Distribution(all): &Distribution) -> Vec<(u64, f64)> {
    let chances =
        all.iter().map(|&(count, chance)| (count.try_into().unwrap_or(u64::MAX), chance.value.clamped()));
    let highest = chances.clone().map(|(_, chance)| chance).fold(0.0, f64::max);
    chances.filter(|&(_, chance)| chance * INVISIBLE_RATIO >= highest).collect()
}
