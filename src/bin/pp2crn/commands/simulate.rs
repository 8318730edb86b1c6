//! `pp2crn simulate` and `pp2crn merge`.

use std::path::Path;

use itertools::Itertools;
use pp2crn::{Error, Network, SimulateOptions, Simulation, Warning};
use rand::TryRng;

use crate::arguments::{Merge, Results, Simulate};
use crate::destination::Destination;
use crate::typed::Typed;
use crate::{Status, console, load, signals};

const CSV_SAMPLES: u32 = 100;
const PLOT_SAMPLES: u32 = 600;

pub fn run(arguments: &Simulate, typed: &Typed) -> Result<Status, Error> {
    let Simulate { model, results, .. } = arguments;
    let outputs = Outputs::new(results, arguments.trajectory.as_deref(), &model.paths())?;
    let network = model.network(&model.load(typed)?)?;
    let mut options = options(arguments, &network, &outputs)?;
    warn_of_unused(arguments, typed, &network, &outputs);
    if arguments.runs.seed.is_none() {
        options.seed = random_seed()?;
        console::tell(format_args!("using --seed {}", options.seed));
    }

    let simulation = simulate(&network, &options)?;
    let lacks_course =
        outputs.draws_course(&options) && options.samples.is_none() && !signals::is_interrupted();
    let on_grid = lacks_course.then(|| repeat_on_grid(&network, &options, &simulation)).transpose()?;
    if signals::is_interrupted() {
        Destination::StandardOutput.write_report(&simulation, results.json)?;
        let finished = simulation.runs().len();
        console::tell(format_args!("interrupted after {finished} finished runs; no file was written"));
        return Ok(Status::Interrupted);
    }
    let name = model.name();
    let title = match &options.inputs[..] {
        [input] => format!("{name}, input {input}"),
        _ => name,
    };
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
    let for_csv = outputs.csv.is_some().then_some(CSV_SAMPLES);
    let for_plot = (outputs.draws_course(&options) && options.time.is_some()).then_some(PLOT_SAMPLES);
    options.samples = arguments.samples.or(for_csv).or(for_plot);
    Ok(options)
}

fn warn_of_unused(arguments: &Simulate, typed: &Typed, network: &Network, outputs: &Outputs) {
    super::warn_of_noise(network, arguments.runs.noise);
    if !network.has_voters() {
        typed.warn_of_unused(&["--max-proof"], "a network without voters has no output to prove stable");
    }
    if outputs.csv.is_none() && outputs.plot.is_none() && !outputs.as_json {
        typed.warn_of_unused(&["--samples"], "only --csv, --plot and --json show the samples");
    }
    let input_molecules = network.inputs().map(|(_, species)| species.initial).reduce(u64::saturating_add);
    let model = &arguments.model;
    if model.input.is_none() && model.init.is_empty() && input_molecules == Some(network.offset()) {
        console::warn(&[Warning::new("there is no --input, so this runs input 0", "give one with --input")]);
    }
    let is_empty = network.species().iter().all(|species| species.initial == 0);
    let has_source = || network.reactions().any(|reaction| reaction.reactants().next().is_none());
    if input_molecules.is_none() && is_empty && arguments.runs.noise == 0 && !has_source() {
        let hint =
            "give counts as in `A @initial 100` or `--init A=100`, or name an input in a line `#! input: A`";
        console::warn(&[Warning::new("nothing happens, because the network starts with no molecule", hint)]);
    }
}

/// Short enough to type, and to survive JSON readers that use doubles.
fn random_seed() -> Result<u64, Error> {
    let seed = rand::rngs::SysRng.try_next_u32();
    seed.map(u64::from)
        .map_err(|cause| Error::new(format!("cannot choose a seed: {cause}")).with_hint("give --seed"))
}

/// Only after the runs is it known how long they take. The same seed repeats them on a grid.
fn repeat_on_grid(
    network: &Network,
    options: &SimulateOptions,
    first: &Simulation,
) -> Result<Simulation, Error> {
    let longest = first.runs().iter().map(|run| run.time).fold(0.0, f64::max);
    let mut options = options.clone();
    options.time = Some(if longest > 0.0 { longest } else { 1.0 });
    options.max_events = options.max_events.or(Some(SimulateOptions::DEFAULT_EVENTS));
    options.samples = Some(PLOT_SAMPLES);
    options.max_proof = 0;
    simulate(network, &options)
}

pub fn merge(arguments: &Merge) -> Result<(), Error> {
    let paths = arguments.files.iter().map(AsRef::as_ref).collect_vec();
    let outputs = Outputs::new(&arguments.results, None, &paths)?;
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
        let cut_off = simulation.runs().iter().any(|run| run.stop == pp2crn::Stop::MaxEvents);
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
