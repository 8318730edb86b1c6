//! `pp2crn simulate` and `pp2crn merge`.

use std::path::Path;

use crate::{Error, Monitor, Network, SimulateOptions, Simulation, Warning};
use itertools::Itertools;

use crate::cli::arguments::{Merge, Results, Simulate};
use crate::cli::typed::Typed;
use crate::cli::{Status, console, signals};
use crate::host::{self, Destination};

pub fn run(arguments: &Simulate, typed: &Typed) -> Result<Status, Error> {
    let Simulate { model, results, .. } = arguments;
    let outputs = Outputs::new(results, arguments.trajectory.as_deref(), &model.paths())?;
    let network = model.network(&model.load(typed)?)?;
    let mut options = options(arguments, &network, &outputs)?;
    console::warn(&network.check_runs(&options));
    warn_of_unused(typed, &network, &outputs);
    if arguments.runs.seed.is_none() {
        options.seed = host::random_seed()?;
        console::tell(format_args!("using --seed {}", options.seed));
    }

    let simulation = console::with_progress(|monitor| network.simulate_with(&options, monitor))?;
    let lacks_course = outputs.plot.is_some() && simulation.plot_needs_grid() && !signals::is_interrupted();
    let repeat = |monitor: Monitor| {
        simulation.repeat_on_grid(&network, SimulateOptions::PLOT_SAMPLES, options.threads, monitor)
    };
    let on_grid = lacks_course.then(|| console::with_progress(repeat)).transpose()?;
    if signals::is_interrupted() {
        Destination::StandardOutput.write_report(&simulation, results.json)?;
        let finished = simulation.runs().len();
        console::tell(format_args!("interrupted after {finished} finished runs; no file was written"));
        return Ok(Status::Interrupted);
    }
    let title = simulation.title(&model.name());
    if let Some(trajectory) = &outputs.trajectory {
        trajectory.write(|out| simulation.write_trajectory(&network, out))?;
    }
    outputs.write(&simulation, on_grid.as_ref().unwrap_or(&simulation), &title)?;
    Ok(Status::Done)
}

fn options(arguments: &Simulate, network: &Network, outputs: &Outputs) -> Result<SimulateOptions, Error> {
    let mut options = arguments.runs.over(SimulateOptions::default());
    options.inputs = network.inputs_in_effect(&arguments.model.inputs()?)?;
    options.shard = arguments.shard.as_deref().map(str::parse).transpose()?;
    options.watch = arguments.watch.iter().map(|name| name.trim().to_owned()).unique().collect();
    options.time = arguments.time;
    options.engine = arguments.engine;
    if outputs.trajectory.is_some() {
        options.check_trajectory()?;
    }
    let for_csv = outputs.csv.is_some().then_some(SimulateOptions::TABLE_SAMPLES);
    let for_plot =
        (outputs.draws_course(&options) && options.time.is_some()).then_some(SimulateOptions::PLOT_SAMPLES);
    options.samples = arguments.samples.or(for_csv).or(for_plot);
    Ok(options)
}

fn warn_of_unused(typed: &Typed, network: &Network, outputs: &Outputs) {
    if !network.has_voters() {
        typed.warn_of_unused(&["--max-proof"], "a network without voters has no output to prove stable");
    }
    if outputs.csv.is_none() && outputs.plot.is_none() && !outputs.as_json {
        typed.warn_of_unused(&["--samples"], "only --csv, --plot and --json show the samples");
    }
}

pub fn merge(arguments: &Merge) -> Result<(), Error> {
    let paths = arguments.files.iter().map(AsRef::as_ref).collect_vec();
    let outputs = Outputs::new(&arguments.results, None, &paths)?;
    let files: Vec<_> = paths.iter().map(|path| host::read(path, arguments.max_file_size)).try_collect()?;
    let simulation = Simulation::merge(&files)?;
    outputs.write(&simulation, &simulation, "merged runs")
}

struct Outputs {
    report: Option<Destination>,
    as_json: bool,
    as_table: bool,
    trajectory: Option<Destination>,
    csv: Option<Destination>,
    plot: Option<Destination>,
}

impl Outputs {
    fn new(results: &Results, trajectory: Option<&Path>, inputs: &[&Path]) -> Result<Self, Error> {
        let extension =
            |path: &Option<std::path::PathBuf>| Some(path.as_ref()?.extension()?.to_ascii_lowercase());
        if extension(&results.plot).is_some_and(|extension| extension != "svg") {
            return Err(Error::new("a plot is written as SVG").with_hint("end its name with .svg"));
        }
        let open = |path: Option<&Path>| path.map(|path| Destination::new(Some(path), inputs)).transpose();
        let (csv, plot, trajectory) =
            (open(results.csv.as_deref())?, open(results.plot.as_deref())?, open(trajectory)?);
        let report = Destination::new(results.output.as_deref(), inputs)?;
        let ends_in = |wanted: &str| extension(&results.output).is_some_and(|extension| extension == wanted);
        let (as_json, as_table) = (results.json || ends_in("json"), !results.json && ends_in("csv"));
        // A plain summary gives way to data on standard output.
        let is_taken = csv.iter().chain(&plot).chain(&trajectory).contains(&report);
        let gives_way = !as_json && results.output.is_none() && is_taken;
        let outputs =
            Self { report: (!gives_way).then_some(report), as_json, as_table, trajectory, csv, plot };
        let all = [&outputs.report, &outputs.csv, &outputs.plot, &outputs.trajectory];
        let all = all.into_iter().flatten().collect_vec();
        if all.iter().array_combinations().any(|[a, b]| a == b && !matches!(a, Destination::Stream(_))) {
            return Err(
                Error::new("two results would go to the same place").with_hint("give each a file of its own")
            );
        }
        Ok(outputs)
    }

    fn draws_course(&self, options: &SimulateOptions) -> bool {
        self.plot.is_some() && options.inputs.len() <= 1
    }

    fn write(&self, simulation: &Simulation, pictured: &Simulation, title: &str) -> Result<(), Error> {
        let picture = self.plot.as_ref().map(|_| pictured.plot(title)).transpose()?;
        if let Some(csv) = &self.csv {
            csv.write(|out| simulation.write_csv(out))?;
        }
        if let Some((plot, picture)) = self.plot.as_ref().zip(picture) {
            plot.write_text(picture)?;
        }
        let cut_off = simulation.runs().iter().any(|run| run.stop == crate::Stop::MaxEvents);
        if (self.as_json || self.as_table) && cut_off {
            console::warn(&[Warning::new(
                "some runs were cut off at the event limit",
                "raise it with --max-events",
            )]);
        }
        match &self.report {
            Some(report) if self.as_table => _ = report.write(|out| simulation.write_runs(out))?,
            Some(report) => report.write_report(simulation, self.as_json)?,
            None => console::tell(simulation),
        }
        Ok(())
    }
}
