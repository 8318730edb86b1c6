//! `pp2crn analyze`.

use crate::cli::arguments::Analyze;
use crate::cli::places::{Form, Places};
use crate::cli::{Status, console, signals};
use crate::host::Destination;
use crate::{Error, Settings};

pub fn run(arguments: &Analyze, mut settings: Settings) -> Result<Status, Error> {
    let Analyze { model: flags, output, distribution, plot, json, .. } = arguments;
    let places =
        Places::new(output.as_deref(), *json, plot.as_deref(), [distribution.as_deref()], &flags.paths())?;
    // The plot of one input is of its distribution.
    settings.distribution = distribution.is_some() || (plot.is_some() && settings.input.len() <= 1);
    settings.plot = plot.is_some();
    let model = flags.open(&settings, &[output, distribution, plot])?;

    let analysis = console::run(|terminal| model.analyze(&settings, terminal))?;
    if signals::is_interrupted() {
        Destination::StandardOutput.write_report(&analysis, *json)?;
        return Ok(Status::Interrupted);
    }
    // Without a row there is nothing to replace an earlier file with.
    if let [Some(file)] = &places.tables
        && analysis.has_counts()
    {
        file.write(|out| analysis.write_distribution(out))?;
    }
    match (&places.report, places.form) {
        (Some(Destination::File(_)), _) if analysis.rows().is_empty() => {}
        (Some(report), Form::Table) => _ = report.write(|out| analysis.write_csv(out))?,
        (Some(report), form) => report.write_report(&analysis, form == Form::Json)?,
        (None, _) => console::tell(&analysis),
    }
    let has_told = places.form == Form::Text && output.is_none();
    analysis.why_incomplete().filter(|_| !has_told).into_iter().for_each(console::tell);
    match places.plot.map(|file| (file, analysis.plot(&flags.name(), &settings.plot_options()))) {
        Some((file, Ok(picture))) => file.write_text(picture)?,
        Some((_, Err(nothing_to_plot))) if analysis.is_complete() => return Err(nothing_to_plot),
        _ => {}
    }
    Ok(if analysis.is_complete() { Status::Done } else { Status::Undecided })
}
