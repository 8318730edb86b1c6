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
use crate::support::budget::{Exceeded, Halt};
use crate::support::diagnostic::{counted, one_line};
use crate::support::wording::{Setting, Wording, wording};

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
    /// The text that it prints as.
    pub fn wording(&self) -> Wording {
        Wording::written(|text| self.write_all(text))
    }

    /// If it is not complete, a sentence on why, and on what to do.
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
        Some(wording![
            format!("The analysis stopped{place}, because of "),
            describe(cause),
            format!(".{later} "),
            instead
        ])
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
                format!("{opening} huge counts. An earlier "),
                Setting::Time,
                " or higher limits may give it."
            ],
            false => format!("{opening} any count: pp2crn finds no bound on its growth.").into(),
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
        if let Some(error) =
            self.rows.iter().map(|row| row.error).reduce(f64::max).filter(|&error| error > 0.0)
        {
            match self.time {
                Some(_) => {
                    writeln!(f, "Before rounding, each probability is within {error:e} of the true one.")?
                }
                None => {
                    writeln!(f, "Before rounding, each number has a relative error of at most {error:e}.")?
                }
            }
        }
        if let Some(error) =
            self.rows.iter().filter_map(|row| row.moment_error).reduce(f64::max).filter(|&error| error > 0.0)
        {
            writeln!(
                f,
                "Before rounding, each mean and deviation has a relative error of at most {error:e}."
            )?;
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
        let when = self.time.map(|time| format!("At time {}", rounded(ExtendedFloat::of(time), 15)));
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
        self.write_times(f, row, digits)?;
        for count in row.counts.iter().take(MOST_COUNTS_SHOWN) {
            write!(f, "{}, {} ", when.as_deref().unwrap_or("In the long run"), one_line(&count.name))?;
            let [mean, sd] =
                [("mean", count.mean), ("standard deviation", count.sd)].map(|(name, moment)| {
                    moment.map_or(format!("an unknown {name}"), |known| {
                        format!("{name} {}", known.shown(digits))
                    })
                });
            match count.only {
                Some(value) => writeln!(f, "is exactly {value}.")?,
                None => writeln!(f, "has {mean} and {sd}.")?,
            }
        }
        if let Some((until, [reached, missed])) = self.until.as_ref().zip(row.passage) {
            let (until, chance) = (one_line(until), reached.shown_as_chance(missed, digits));
            match (&when, both_times(row, UNTIL, digits)) {
                (Some(when), _) => {
                    writeln!(f, "{when}, `{until}` has held at least once with probability {chance}.")?
                }
                (None, Some(times)) => {
                    writeln!(f, "`{until}` comes to hold with probability 1, after {times}.")?
                }
                (None, None) if reached.value.is_zero() => writeln!(f, "`{until}` never holds.")?,
                (None, None) => writeln!(
                    f,
                    "`{until}` comes to hold with probability {chance}, so its mean time is infinite."
                )?,
            }
        }
        Ok(())
    }

    fn write_times(&self, f: &mut Wording, row: &AnalysisRow, digits: usize) -> fmt::Result {
        if row.settle_time.is_none() {
            return Ok(());
        }
        if self.has_voters || self.has_outputs {
            match (row.settle_time, both_times(row, SETTLE, digits)) {
                (Some(MeanTime::Finite(ExtendedFloat::ZERO)), _) => {
                    writeln!(f, "The output is final from the start.")?
                }
                (_, Some(times)) => writeln!(f, "The output is final after {times}.")?,
                (_, None) => writeln!(
                    f,
                    "The output can keep changing for ever, so the mean time to settle is infinite."
                )?,
            }
        }
        match (row.silence_time, both_times(row, SILENCE, digits)) {
            (Some(MeanTime::Finite(ExtendedFloat::ZERO)), _) => writeln!(f, "No reaction can fire."),
            (_, Some(times)) => writeln!(f, "The reactions stop after {times}."),
            (_, None) => writeln!(f, "The reactions can go on for ever."),
        }
    }

    fn write_table(&self, f: &mut Wording) -> fmt::Result {
        let mut columns: Vec<Vec<String>> = Vec::new();
        let mut add = |heading: &str, cell_of: &dyn Fn(&AnalysisRow, usize) -> Option<String>| {
            let cells = self.rows.iter().map(|row| cell_of(row, DIGITS_IN_A_TABLE)).collect_vec();
            let is_telling = |cell: &String| heading != "none" || cell != "0";
            if cells.iter().flatten().any(is_telling) {
                let cells = cells.into_iter().map(|cell| cell.unwrap_or("?".to_owned()));
                columns.push([one_line(heading)].into_iter().chain(cells).collect());
            }
        };
        add("input", &|row, _| row.input.as_ref().map(|input| one_line(&input.to_string())));
        add("configurations", &|row, _| Some(row.configurations.to_string()));
        for (place, heading) in ["true", "false", "none"].into_iter().enumerate().filter(|_| self.has_voters)
        {
            add(heading, &|row, digits| Some(chances_of(row, digits)?[place].clone()));
        }
        for (place, Count { name, .. }) in self.rows[0].counts.iter().enumerate().take(MOST_COUNTS_SHOWN) {
            let shown = |moment: Option<Estimate>, digits| {
                moment.map_or("unknown".to_owned(), |known| known.shown(digits))
            };
            add(&format!("mean {name}"), &|row, digits| Some(shown(row.counts.get(place)?.mean, digits)));
            add(&format!("sd {name}"), &|row, digits| Some(shown(row.counts.get(place)?.sd, digits)));
        }
        add("reached", &|row, digits| {
            row.passage.map(|[reached, missed]| reached.shown_as_chance(missed, digits))
        });
        for clock in self.clocks() {
            let show = |time: MeanTime, digits: usize| {
                time.finite().map_or("infinite".to_owned(), |time| rounded(time, digits))
            };
            add(clock.words, &|row, digits| Some(show((clock.read)(row)?, digits)));
        }

        let widths = columns
            .iter()
            .map(|cells| cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0))
            .collect_vec();
        for line in 0..=self.rows.len() {
            let padded = columns.iter().zip(&widths).map(|(cells, &width)| format!("{:width$}", cells[line]));
            writeln!(f, "{}", padded.format("  ").to_string().trim_end())?;
        }
        match self.time {
            Some(time) => {
                writeln!(f, "\nThese are the values at time {}.", rounded(ExtendedFloat::of(time), 15))
            }
            None => writeln!(f, "\nEach time is a mean over all runs."),
        }
    }
}

fn write_growth(
    f: &mut Wording,
    Growth { clock, sizes: [least, largest], slope, factor, .. }: Growth,
) -> fmt::Result {
    write!(f, "From size {least} to {largest}, the mean {} goes like size^{slope:.2}", clock.words)?;
    if let Some(factor) = factor {
        write!(
            f,
            ", and an exponential fits better: {} times as long for each molecule",
            rounded(ExtendedFloat::of(factor), 3)
        )?;
    }
    writeln!(f, ". That is a fit, and not a bound.")
}

/// Of true, false and none.
fn chances_of(row: &AnalysisRow, digits: usize) -> Option<[String; 3]> {
    let chances = row.chances?;
    let rest_of = |own: usize| chances[(own + 1) % 3] + chances[(own + 2) % 3];
    Some([0, 1, 2].map(|own| chances[own].shown_as_chance(rest_of(own), digits)))
}

/// `None` if it is infinite.
fn both_times(row: &AnalysisRow, clocks: [Clock; 2], digits: usize) -> Option<String> {
    let [time, parallel] = clocks.map(|clock| Some(rounded((clock.read)(row)?.finite()?, digits)));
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
