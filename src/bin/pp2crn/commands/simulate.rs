//! `pp2crn simulate` and `pp2crn merge`.

use std::path::Path;

use itertools::Itertools;
use pp2crn::{Error, Network, SimulateOptions, Simulation, Warning};
use rand::TryRng;

use crate::arguments::{Merge, Results, Simulate};
use crate::destination::Destination;
use crate::{Status, console, load, signals};

const CSV_SAMPLES: u32 = 100;
const PLOT_SAMPLES: u32 = 600;

pub fn run(arguments: &Simulate) -> Result<Status, Error> {
    let Simulate { model, results, .. } = arguments;
    let outputs = Outputs::new(results, &[model.path()])?;
    let mut options = arguments.runs.over(SimulateOptions::default());
    options.inputs = model.inputs()?;
    options.shard = arguments.shard.as_deref().map(str::parse).transpose()?;
    options.watch = arguments.watch.iter().map(|name| name.trim().to_owned()).unique().collect();
    options.time = arguments.time;
    let draws_course = outputs.plot.is_some() && options.inputs.len() <= 1;
    options.samples = (arguments.samples)
        .or(outputs.csv.is_some().then_some(CSV_SAMPLES))
        .or((draws_course && options.time.is_some()).then_some(PLOT_SAMPLES));
    let network = model.network(&model.load()?)?;
    super::warn_of_noise(&network, options.noise);
    if arguments.runs.seed.is_none() {
        // Short enough to type, and to survive JSON readers that use doubles.
        let seed = rand::rngs::SysRng.try_next_u32();
        options.seed = seed
            .map_err(|cause| Error::new(format!("cannot choose a seed: {cause}")).with_hint("give --seed"))?
            .into();
        console::tell(format_args!("using --seed {}", options.seed));
    }

    let simulation = simulate(&network, &options)?;
    let replayed = (draws_course && options.samples.is_none() && !signals::is_interrupted()).then(|| {
        // Only now is it known how long the runs take. The same seed repeats them on a grid.
        options.time = simulation
            .runs()
            .iter()
            .map(|run| run.time)
            .reduce(f64::max)
            .filter(|&time| time > 0.0)
            .or(Some(1.0));
        options.max_events = options.max_events.or(Some(SimulateOptions::DEFAULT_EVENTS));
        (options.samples, options.max_proof) = (Some(PLOT_SAMPLES), 0);
        simulate(&network, &options)
    });
    let replayed = replayed.transpose()?;
    if signals::is_interrupted() {
        Destination::StandardOutput.write_report(&simulation, results.json)?;
        console::tell(format_args!(
            "interrupted after {} finished runs; no file was written",
            simulation.runs().len()
        ));
        return Ok(Status::Interrupted);
    }
    let name = model.path().file_name().unwrap_or_default().to_string_lossy();
    let title = options
        .inputs
        .iter()
        .exactly_one()
        .map_or(name.to_string(), |input| format!("{name}, input {input}"));
    outputs.write(&simulation, replayed.as_ref().unwrap_or(&simulation), &title)?;
    Ok(Status::Done)
}

pub fn merge(arguments: &Merge) -> Result<(), Error> {
    let paths = arguments.files.iter().map(AsRef::as_ref).collect_vec();
    let outputs = Outputs::new(&arguments.results, &paths)?;
    let files: Vec<_> = paths.iter().map(|path| load::read(path, arguments.max_file_size)).try_collect()?;
    let simulation = Simulation::merge(&files)?;
    outputs.write(&simulation, &simulation, "merged runs")
}

fn simulate(network: &Network, options: &SimulateOptions) -> Result<Simulation, Error> {
    console::with_progress("runs", "events", |monitor| network.simulate_with(options, monitor))
}

struct Outputs {
    report: Option<Destination>,
    as_json: bool,
    csv: Option<Destination>,
    plot: Option<Destination>,
}

impl Outputs {
    fn new(results: &Results, inputs: &[&Path]) -> Result<Self, Error> {
        let extension =
            |path: &Option<std::path::PathBuf>| Some(path.as_ref()?.extension()?.to_ascii_lowercase());
        if extension(&results.plot).is_some_and(|extension| extension != "svg") {
            return Err(Error::new("a plot is written as SVG").with_hint("end its name with .svg"));
        }
        let [csv, plot] = [&results.csv, &results.plot]
            .map(|path| path.as_deref().map(|path| Destination::new(Some(path), inputs)).transpose());
        let (csv, plot, report) = (csv?, plot?, Destination::new(results.output.as_deref(), inputs)?);
        let as_json = results.json || extension(&results.output).is_some_and(|extension| extension == "json");
        // A plain summary gives way to data on standard output.
        let gives_way = !as_json && results.output.is_none() && csv.iter().chain(&plot).contains(&report);
        let outputs = Self { report: (!gives_way).then_some(report), as_json, csv, plot };
        let all = [&outputs.report, &outputs.csv, &outputs.plot].into_iter().flatten().collect_vec();
        if all.iter().array_combinations().any(|[a, b]| a == b && !matches!(a, Destination::Stream(_))) {
            return Err(
                Error::new("two results would go to the same place").with_hint("give each a file of its own")
            );
        }
        Ok(outputs)
    }

    fn write(&self, simulation: &Simulation, pictured: &Simulation, title: &str) -> Result<(), Error> {
        let picture = self.plot.as_ref().map(|_| pictured.plot(title)).transpose()?;
        if let Some(csv) = &self.csv {
            csv.write(|out| simulation.write_csv(out))?;
        }
        if let Some((plot, picture)) = self.plot.as_ref().zip(picture) {
            plot.write_text(picture)?;
        }
        let cut_off = simulation.runs().iter().any(|run| run.stop == pp2crn::Stop::MaxEvents);
        if self.as_json && cut_off {
            console::warn(&[Warning::new(
                "some runs were cut off at the event limit",
                "raise it with --max-events",
            )]);
        }
        match &self.report {
            Some(report) => report.write_report(simulation, self.as_json)?,
            None => console::tell(simulation),
        }
        Ok(())
    }
}
