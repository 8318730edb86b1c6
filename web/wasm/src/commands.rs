//! Each button as one call on the model, with its result as replies.

use std::collections::HashSet;
use std::io::{self, Write};

use itertools::Itertools;
use pp2crn::{
    Error, Format, Host, ListedReaction, Model, Moment, Outcome, Settings, Species, Steps, Warning,
};
use serde_json::{Value, json};

use crate::Page;
use crate::flags::in_words;

const MOST_LISTED: usize = 2_000;
const MOST_MOLECULES_SHOWN: usize = 200;
/// In bytes. A file passes through the page's memory several times.
const LARGEST_FILE: usize = 128 << 20;

pub fn list(model: &Model, settings: &Settings, page: &Page) -> Result<(), Error> {
    let listing = model.list(MOST_LISTED, settings, page)?.value;
    let reactions =
        listing.reactions.iter().map(|row| json!({"text": row.text, "rate": row.rate, "line": row.line}));
    let (species, count, target) = (listing.species, listing.reaction_count, listing.target);
    page.reply(
        "listing",
        json!({"species": species, "count": count, "reactions": reactions.collect_vec(), "target": target}),
    );
    Ok(())
}

pub fn simulate(model: &Model, name: &str, mut settings: Settings, page: &Page) -> Result<(), Error> {
    (settings.plot, settings.live) = (true, true);
    let ensemble = model.simulate(&settings, page)?.value;
    let simulation = ensemble.simulation();
    let steps = simulation
        .runs()
        .first()
        .map(|run| run.events.saturating_add(interventions_before(run.time, &settings)));
    let text = simulation.wording().spelled(&in_words);
    page.reply(
        "report",
        json!({"verdict": "done", "text": text, "needsSolver": false, "trace": null, "steps": steps}),
    );
    match ensemble.plot(name, &Default::default(), page) {
        Ok(picture) => page.reply("plot", json!({"text": picture})),
        Err(why) => page.warn(&Warning::new("there is no plot", why.message())),
    }
    Ok(())
}

/// Those of one time are one step.
fn interventions_before(end: f64, settings: &Settings) -> u64 {
    settings
        .at
        .iter()
        .map(|change| change.time())
        .filter(|&time| time <= end)
        .map(f64::to_bits)
        .unique()
        .count() as u64
}

pub fn prove(model: &Model, settings: &Settings, page: &Page) -> Result<(), Error> {
    let proof = model.prove(settings, page)?.value;
    let verdict = match proof.outcome() {
        Outcome::Proved => "proved",
        Outcome::Refuted => "refuted",
        Outcome::Reported => "reported",
        _ => "undecided",
    };
    let needs_solver = proof.lacks_solver();
    let text = proof.wording().spelled(&in_words);
    page.reply("report", json!({"verdict": verdict, "text": text, "needsSolver": needs_solver, "trace": proof.trace(), "steps": null}));
    Ok(())
}

pub fn analyze(model: &Model, name: &str, settings: &Settings, page: &Page) -> Result<(), Error> {
    let analysis = model.analyze(settings, page)?.value;
    let (verdict, text) =
        (if analysis.is_complete() { "done" } else { "undecided" }, analysis.wording().spelled(&in_words));
    page.reply(
        "report",
        json!({"verdict": verdict, "text": text, "needsSolver": false, "trace": null, "steps": null}),
    );
    // One input without watched counts has nothing to draw.
    if let Ok(picture) = analysis.plot(name, &Default::default()) {
        page.reply("plot", json!({"text": picture}));
    }
    Ok(())
}

pub fn export(model: &Model, format: Format, settings: &Settings, page: &Page) -> Result<(), Error> {
    let mut file = LimitedFile(Vec::new());
    model
        .export(format, settings, page)?
        .value
        .write(format, &mut file)
        .map_err(|cause| Error::new(cause.to_string()))?;
    page.reply("file", json!({"text": String::from_utf8_lossy(&file.0)}));
    Ok(())
}

struct LimitedFile(Vec<u8>);

impl Write for LimitedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > LARGEST_FILE {
            return Err(io::Error::other(format!(
                "the file is over {} MiB, too large for a browser; use the command",
                LARGEST_FILE >> 20
            )));
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn steps(model: &Model, first: u64, most: usize, settings: &Settings, page: &Page) -> Result<(), Error> {
    // One more before the first shows what that has changed.
    let earlier = usize::from(first > 0);
    let Steps { species, steps, .. } =
        model.steps(first - earlier as u64, most + earlier, settings, &())?.value;
    let names: HashSet<&String> = species.iter().map(|species| &species.name).collect();
    let before = [None].into_iter().chain(steps.iter().map(|(moment, _)| Some(moment)));
    let described = steps
        .iter()
        .zip(before)
        .skip(earlier)
        .map(|((moment, causes), before)| step(&species, &names, before, moment, causes));
    page.reply("steps", json!({"steps": described.collect_vec()}));
    Ok(())
}

fn step(
    species: &[Species],
    names: &HashSet<&String>,
    before: Option<&Moment>,
    moment: &Moment,
    causes: &[ListedReaction],
) -> Value {
    let change = |position: usize| {
        before.map_or(0, |before| i128::from(moment.counts[position]) - i128::from(before.counts[position]))
    };
    let changed = || (0..species.len()).filter(|&position| change(position) != 0);
    let changes =
        changed().map(|position| format!("{} {:+}", species[position].name, change(position))).join(", ");
    let action = match (before, causes) {
        (None, _) => "the start".to_owned(),
        (Some(before), _) if before.events == moment.events => format!("from outside: {changes}"),
        (_, []) if changes.is_empty() => "an event that changes no count".to_owned(),
        (_, []) => changes,
        _ => causes.iter().map(|cause| &cause.text).unique().join(", or "),
    };
    let present = (0..species.len()).filter(|&position| moment.counts[position] > 0 || change(position) != 0);
    let molecules = present.clone().take(MOST_MOLECULES_SHOWN).map(|position| {
        let Species { name, vote, .. } = &species[position];
        json!({"name": name, "count": moment.counts[position].to_string(), "vote": vote, "hasChanged": change(position) != 0})
    });
    let values = moment.values.iter().filter(|(name, _)| !names.contains(name));
    let omitted_molecules = present.skip(MOST_MOLECULES_SHOWN).count();
    let omitted_values = values.clone().skip(MOST_MOLECULES_SHOWN).count();
    json!({
        "events": moment.events,
        "time": moment.time,
        "output": moment.output,
        "action": action,
        "line": causes.iter().map(|cause| cause.line).all_equal_value().ok(),
        "molecules": molecules.collect_vec(),
        "values": values.take(MOST_MOLECULES_SHOWN).collect_vec(),
        "omitted": omitted_molecules + omitted_values,
    })
}
