//! `pp2crn example`.

use pp2crn::Error;

use crate::destination::Destination;

macro_rules! bundle {
    ($($file:literal),* $(,)?) => {
        [$(($file, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/", $file)))),*]
    };
}

/// File names and texts. The first line of each says what it does.
const EXAMPLES: &[(&str, &str)] = &bundle![
    "nonempty.pp",
    "at_least.pp",
    "figure1.pp",
    "threshold.pp",
    "threshold_fast.pp",
    "exactly.pp",
    "majority.pp",
    "parity.pp",
    "remainder.pp",
    "inequality.pp",
    "classical.crn",
];

pub fn run(name: Option<&str>) -> Result<(), Error> {
    let stem = |file: &'static str| file.split('.').next().unwrap_or(file);
    let Some(name) = name else {
        let lines = EXAMPLES.iter().map(|(file, text)| {
            let purpose = text.lines().next().unwrap_or_default().trim_start_matches(['/', '#', ' ']);
            format!("{:16} {purpose}\n", stem(file))
        });
        return Destination::StandardOutput.write_text(lines.collect::<String>());
    };
    match EXAMPLES
        .iter()
        .find(|(file, _)| name.eq_ignore_ascii_case(file) || name.eq_ignore_ascii_case(stem(file)))
    {
        Some((_, text)) => Destination::StandardOutput.write_text(text),
        None => {
            let names: Vec<&str> = EXAMPLES.iter().map(|(file, _)| stem(file)).collect();
            Err(Error::new(format!("there is no example `{name}`"))
                .with_hint(format!("the examples are {}", names.join(", "))))
        }
    }
}
