//! `pp2crn simulate` and `pp2crn merge`.

use std::path::Path;

use itertools::Itertools;

use crate::cli::arguments::{Merge, Results, Simulate};
use crate::cli::console::{self, Terminal};
use crate::cli::places::{Form, Places};
use crate::cli::{Status, signals};
use crate::host::{self, Destination};
use crate::{Ensemble, Error, Setting, Settings, Warning};

pub fn run(arguments: &Simulate, mut settings: Settings) -> Result<Status, Error> {
    let Simulate { model: flags, results, trajectory, .. } = arguments;
    let outputs = Outputs::new(results, trajectory.as_deref(), &flags.paths())?;
    outputs.announce(&mut settings);
    let model = flags.open(&settings, &[&results.output, &results.csv, &results.plot, trajectory])?;
    if settings.samples.is_some() && !(settings.csv || settings.plot || outputs.form == Form::Json) {
        console::warn(&Warning::no_effect(
            Setting::Samples,
            "only --csv, --plot and --json show the samples",
        ));
    }

    let ensemble = console::run(|terminal| model.simulate(&settings, terminal))?;
    let picture =
        if signals::is_interrupted() { Ok(None) } else { outputs.draw(&ensemble, &flags.name(), &settings) };
    if signals::is_interrupted() {
        Destination::StandardOutput.write_report(ensemble.simulation(), results.json)?;
        let finished = ensemble.simulation().run_count();
        console::tell(format_args!("interrupted after {finished} finished runs; no file was written"));
        return Ok(Status::Interrupted);
    }
    outputs.write(&ensemble, picture?)?;
    Ok(Status::Done)
}

pub fn merge(arguments: &Merge, mut settings: Settings) -> Result<(), Error> {
    let paths = arguments.files.iter().map(AsRef::as_ref).collect_vec();
    let outputs = Outputs::new(&arguments.results, None, &paths)?;
    outputs.announce(&mut settings);
    let shards = paths.iter().map(|path| host::read(path, settings.max_file_size));
    let ensemble = console::run(|terminal| Ensemble::merge(shards, &settings, terminal))?;
    outputs.write(&ensemble, outputs.draw(&ensemble, "merged runs", &settings)?)
}

struct Outputs {
    report: Option<Destination>,
    form: Form,
    trajectory: Option<Destination>,
    csv: Option<Destination>,
    plot: Option<Destination>,
}

impl Outputs {
    fn new(results: &Results, trajectory: Option<&Path>, inputs: &[&Path]) -> Result<Self, Error> {
        let Results { json, output, csv, plot, .. } = results;
        let Places { report, form, plot, tables: [csv, trajectory] } =
            Places::new(output.as_deref(), *json, plot.as_deref(), [csv.as_deref(), trajectory], inputs)?;
        Ok(Self { report, form, trajectory, csv, plot })
    }

    fn announce(&self, settings: &mut Settings) {
        settings.csv = self.csv.is_some();
        settings.plot = self.plot.is_some();
        settings.trajectory = self.trajectory.is_some();
        settings.shows_summary = self.form == Form::Text;
    }

    fn draw(&self, ensemble: &Ensemble, name: &str, settings: &Settings) -> Result<Option<String>, Error> {
        self.plot
            .as_ref()
            .map(|_| ensemble.plot(name, &settings.plot_options(), &Terminal::default()))
            .transpose()
    }

    fn write(&self, ensemble: &Ensemble, picture: Option<String>) -> Result<(), Error> {
        let simulation = ensemble.simulation();
        if let Some(trajectory) = &self.trajectory {
            trajectory.write(|out| ensemble.write_trajectory(out))?;
        }
        if let Some(csv) = &self.csv {
            csv.write(|out| simulation.write_csv(out))?;
        }
        if let Some((plot, picture)) = self.plot.as_ref().zip(picture) {
            plot.write_text(picture)?;
        }
        match &self.report {
            Some(report) if self.form == Form::Table => _ = report.write(|out| simulation.write_runs(out))?,
            Some(report) => report.write_report(simulation, self.form == Form::Json)?,
            None => console::tell(simulation),
        }
        Ok(())
    }
}
