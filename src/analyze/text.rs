//! An analysis as sentences, or for several inputs as a table.

use std::fmt::{self, Write};

use itertools::Itertools;

use super::ExtendedFloat;
use super::columns::{Clock, SETTLE, SILENCE, UNTIL};
use super::count::Count;
use super::digits::rounded;
use super::estimate::Estimate;
use super::growth::Growth;
use super::report::{Analysis, AnalysisRow, MeanTime, Stop};
use crate::network::Input;
use crate::report::table::table;
use crate::support::{Exceeded, Halt, Setting, Wording, counted, one_line, wording};

const DIGITS_IN_A_SENTENCE: usize = 9;
const DIGITS_IN_A_TABLE: usize = 6;
/// The JSON and the CSV have them all.
const MOST_COUNTS_SHOWN: usize = 12;

impl fmt::Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.wording().fmt(f)
    }
}

impl Analysis {
    /// The text that the analysis prints as.
    pub fn wording(&self) -> Wording {
        Wording::written(|text| self.write_all(text))
    }

    /// If the analysis is not complete, a sentence on why, and on what to do.
    pub fn why_incomplete(&self) -> Option<Wording> {
        let Some(Stop { input, cause, later_inputs }) = &self.stop else {
            return self.why_unknown().filter(|_| !self.is_complete());
        };
        let place = for_input(input.as_ref());
        let later = match later_inputs {
            0 => String::new(),
            _ => format!(" That leaves out {} after it.", counted(later_inputs, "input")),
        };
        if self.was_interrupted() {
            return Some(format!("The analysis was interrupted{place}.{later}").into());
        }
        let instead = match (self.time, cause) {
            (None, _) => {
                wording![Setting::Time, " may still give exact numbers, and `simulate` gives estimates."]
            }
            (Some(_), Halt::Exceeded(Exceeded::Work)) => {
                wording!["Leave out ", Setting::Time, " for the long run, or use `simulate` for estimates."]
            }
            (Some(_), _) => "`simulate` gives estimates.".into(),
        };
        let stopped = format!("The analysis stopped{place}, because of ");
        Some(wording![stopped, describe(cause), format!(".{later} "), instead])
    }

    /// Why a mean or a deviation is left out.
    fn why_unknown(&self) -> Option<Wording> {
        let (row, count) = self.unknown_counts().next()?;
        let moment = if count.mean.is_none() { "mean" } else { "standard deviation" };
        let (name, place) = (one_line(&count.name), for_input(row.input.as_ref()));
        let opening = format!(
            "No digit of the {moment} of {name} is known{place}, because runs too rare to follow may have"
        );
        Some(match count.has_ceiling {
            true => wording![
                opening,
                " huge counts. An earlier ",
                Setting::Time,
                " or higher limits may give it."
            ],
            false => wording![opening, " any count: pp2crn finds no bound on its growth."],
        })
    }

    fn write_all(&self, f: &mut Wording) -> fmt::Result {
        match &self.rows[..] {
            [] => {}
            [only] => self.write_sentences(f, only)?,
            _ => self.write_table(f)?,
        }
        let hidden_counts =
            self.rows.first().map_or(0, |row| row.counts.len()).saturating_sub(MOST_COUNTS_SHOWN);
        if hidden_counts > 0 {
            *f += wording![Setting::Json, format!(" has {hidden_counts} more counts.\n")];
        }
        self.growth().into_iter().try_for_each(|growth| write_growth(f, growth))?;
        let error = self.rows.iter().map(|row| row.error).fold(0.0, f64::max);
        if error > 0.0 && self.time.is_some() {
            writeln!(f, "Before rounding, each probability is within {error:e} of the true one.")?;
        } else if error > 0.0 {
            writeln!(f, "Before rounding, each number has a relative error of at most {error:e}.")?;
        }
        let error = self.rows.iter().filter_map(|row| row.moment_error).fold(0.0, f64::max);
        if error > 0.0 {
            let subject = "each mean and deviation";
            writeln!(f, "Before rounding, {subject} has a relative error of at most {error:e}.")?;
        }
        if let Some(cause) = &self.left_out {
            *f += wording!["How the runs go on after that is left out, because of ", describe(cause), ".\n"];
        }
        for why in self.why_unknown().into_iter().chain(self.stop.as_ref().and(self.why_incomplete())) {
            *f += wording![why, "\n"];
        }
        Ok(())
    }

    fn write_sentences(&self, f: &mut Wording, row: &AnalysisRow) -> fmt::Result {
        let digits = DIGITS_IN_A_SENTENCE;
        row.input.iter().try_for_each(|input| write!(f, "input {}: ", one_line(&input.to_string())))?;
        writeln!(f, "{}", counted(row.configurations, "configuration"))?;
        let when = self.shown_time().map(|time| format!("At time {time}"));
        if self.has_voters
            && let Some(chances) = chances_of(row, digits)
        {
            let (subject, deeds) = match &when {
                Some(when) => {
                    (format!("{when}, a run"), ["has output true", "has output false", "has no output"])
                }
                None => ("A run".to_owned(), ["settles on true", "settles on false", "settles on neither"]),
            };
            let possible = deeds.into_iter().zip(chances).filter(|(_, chance)| chance != "0");
            let clauses =
                possible.map(|(deed, chance)| format!("{deed} with probability {chance}")).collect_vec();
            writeln!(f, "{subject} {}.", listed(&clauses))?;
        }
        self.write_times(f, row)?;
        for count in row.counts.iter().take(MOST_COUNTS_SHOWN) {
            write!(f, "{}, {} ", when.as_deref().unwrap_or("In the long run"), one_line(&count.name))?;
            let show = |name: &str, moment: Option<Estimate>| match moment {
                Some(known) => format!("{name} {}", known.shown(digits)),
                None => format!("an unknown {name}"),
            };
            let (mean, sd) = (show("mean", count.mean), show("standard deviation", count.sd));
            match count.only {
                Some(value) => writeln!(f, "is exactly {value}.")?,
                None => writeln!(f, "has {mean} and {sd}.")?,
            }
        }
        if let Some((until, [reached, missed])) = self.until.as_ref().zip(row.passage) {
            let (until, chance) = (one_line(until), reached.shown_as_chance(missed, digits));
            let fate = match both_times(row, UNTIL) {
                _ if when.is_some() => format!("has held at least once with probability {chance}"),
                Some(times) => format!("comes to hold with probability 1, after {times}"),
                None if reached.value.is_zero() => "never holds".to_owned(),
                None => format!("comes to hold with probability {chance}, so its mean time is infinite"),
            };
            writeln!(f, "{}`{until}` {fate}.", when.map(|when| when + ", ").unwrap_or_default())?;
        }
        Ok(())
    }

    fn write_times(&self, f: &mut Wording, row: &AnalysisRow) -> fmt::Result {
        if row.settle_time.is_none() {
            return Ok(());
        }
        if self.has_voters || self.has_outputs {
            let fate = match (row.settle_time, both_times(row, SETTLE)) {
                (Some(MeanTime::Finite(ExtendedFloat::ZERO)), _) => "is final from the start",
                (_, Some(times)) => &format!("is final after {times}"),
                (_, None) => "can keep changing for ever, so the mean time to settle is infinite",
            };
            writeln!(f, "The output {fate}.")?;
        }
        match (row.silence_time, both_times(row, SILENCE)) {
            (Some(MeanTime::Finite(ExtendedFloat::ZERO)), _) => writeln!(f, "No reaction can fire."),
            (_, Some(times)) => writeln!(f, "The reactions stop after {times}."),
            (_, None) => writeln!(f, "The reactions can go on for ever."),
        }
    }

    fn write_table(&self, f: &mut Wording) -> fmt::Result {
        let digits = DIGITS_IN_A_TABLE;
        let mut columns: Vec<Vec<String>> = Vec::new();
        // A column is left out if no row has a cell in it.
        let mut add = |heading: &str, cell_of: &dyn Fn(&AnalysisRow) -> Option<String>| {
            if self.rows.iter().any(|row| cell_of(row).is_some()) {
                let cells = self.rows.iter().map(|row| cell_of(row).unwrap_or("?".to_owned()));
                columns.push([one_line(heading)].into_iter().chain(cells).collect());
            }
        };
        add("input", &|row| row.input.as_ref().map(|input| one_line(&input.to_string())));
        add("configurations", &|row| Some(row.configurations.to_string()));
        if self.has_voters {
            let chance = |row: &AnalysisRow, output: usize| Some(chances_of(row, digits)?[output].clone());
            add("true", &|row| chance(row, 0));
            add("false", &|row| chance(row, 1));
            if self.rows.iter().filter_map(|row| chance(row, 2)).any(|chance| chance != "0") {
                add("none", &|row| chance(row, 2));
            }
        }
        let shown =
            |moment: Option<Estimate>| moment.map_or("unknown".to_owned(), |known| known.shown(digits));
        for (place, Count { name, .. }) in self.rows[0].counts.iter().enumerate().take(MOST_COUNTS_SHOWN) {
            add(&format!("mean {name}"), &|row| Some(shown(row.counts.get(place)?.mean)));
            add(&format!("sd {name}"), &|row| Some(shown(row.counts.get(place)?.sd)));
        }
        add("reached", &|row| row.passage.map(|[reached, missed]| reached.shown_as_chance(missed, digits)));
        let shown =
            |time: MeanTime| time.finite().map_or("infinite".to_owned(), |time| rounded(time, digits));
        for clock in self.clocks() {
            add(clock.words, &|row| (clock.read)(row).map(shown));
        }
        *f += table((0..=self.rows.len()).map(|line| columns.iter().map(move |cells| &cells[line])));
        match self.shown_time() {
            Some(time) => writeln!(f, "\nThese are the values at time {time}."),
            None => writeln!(f, "\nEach time is a mean over all runs."),
        }
    }

    fn shown_time(&self) -> Option<String> {
        self.time.map(|time| rounded(ExtendedFloat::of(time), f64::DIGITS as usize))
    }
}

fn write_growth(f: &mut Wording, growth: Growth) -> fmt::Result {
    let Growth { clock, sizes: [least, largest], slope, factor, .. } = growth;
    write!(f, "From size {least} to {largest}, the mean {} goes like size^{slope:.2}", clock.words)?;
    if let Some(factor) = factor.map(|factor| rounded(ExtendedFloat::of(factor), 3)) {
        write!(f, ", and an exponential fits better: {factor} times as long for each molecule")?;
    }
    writeln!(f, ". That is a fit, and not a bound.")
}

/// Of true, false and none.
fn chances_of(row: &AnalysisRow, digits: usize) -> Option<[String; 3]> {
    let chances = row.chances?;
    let rest_of = |own: usize| chances[(own + 1) % 3] + chances[(own + 2) % 3];
    Some([0, 1, 2].map(|own| chances[own].shown_as_chance(rest_of(own), digits)))
}

/// `None` if the time is infinite.
fn both_times(row: &AnalysisRow, clocks: [Clock; 2]) -> Option<String> {
    let [time, parallel] =
        clocks.map(|clock| Some(rounded((clock.read)(row)?.finite()?, DIGITS_IN_A_SENTENCE)));
    let parallel = parallel.map(|time| format!(" (parallel time {time})")).unwrap_or_default();
    Some(format!("a mean time of {}{parallel}", time?))
}

fn for_input(input: Option<&Input>) -> String {
    input.map(|input| format!(" for input {}", one_line(&input.to_string()))).unwrap_or_default()
}

fn listed(clauses: &[String]) -> String {
    match clauses {
        [earlier @ .., last] if !earlier.is_empty() => format!("{}, and {last}", earlier.join(", ")),
        _ => clauses.concat(),
    }
}

fn describe(cause: &Halt) -> Wording {
    match cause {
        Halt::Exceeded(exceeded) => exceeded.advice(),
        Halt::GaveUp(reason) => one_line(reason).into(),
        Halt::Mistake(mistake) => mistake.message().into(),
    }
}
