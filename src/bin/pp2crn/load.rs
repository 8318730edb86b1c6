//! Reads a file as a program or a network.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use pp2crn::{Error, Format, Input, Network, Program, Source};

use crate::arguments::Model;
use crate::console;

const LARGEST_PROGRAM: u64 = 4 << 20;
const LARGEST_OTHER_FILE: u64 = 256 << 20;

pub enum Loaded {
    Program(Program),
    Network(Network),
}

impl Model {
    pub fn path(&self) -> &Path {
        self.file.as_deref().expect("the argument is required")
    }

    pub fn inputs(&self) -> Result<Vec<Input>, Error> {
        self.input.as_deref().map_or(Ok(Vec::new()), Input::parse_all)
    }

    /// Also shows the file's warnings.
    pub fn load(&self) -> Result<Loaded, Error> {
        let (path, limit) = (self.path(), self.limits.max_file_size);
        let extension =
            path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).unwrap_or_default();
        let format = extension.parse::<Format>().ok();
        if let Some(unreadable) = format.filter(|format| !matches!(format, Format::Crn | Format::Json)) {
            return Err(Error::new(format!(
                "cannot read {}: pp2crn writes {unreadable}, but does not read it",
                path.display()
            ))
            .with_hint("give it a .pp, .crn or .json file"));
        }
        let source = read(path, limit.or((extension == "pp").then_some(LARGEST_PROGRAM)))?;
        if extension == "pp" || (format.is_none() && looks_like_program(source.text())) {
            within(source.name(), source.text().len() as u64, limit.unwrap_or(LARGEST_PROGRAM))?;
            let parameters: Vec<(&str, &str)> =
                self.parameters.iter().map(|(name, value)| (&**name, &**value)).collect();
            let program = Program::parse_with(&source, &parameters, self.limits.limits())?;
            console::warn(program.warnings());
            return Ok(Loaded::Program(program));
        }
        let network = Network::parse_with(&source, self.limits.limits())?;
        let compiler_flags = [
            ("--target", self.target.is_some_and(|target| network.target() != Some(target))),
            ("-D", !self.parameters.is_empty()),
            ("--miss-rate", self.miss_rate.is_some()),
            ("--no-optimize", self.no_optimize),
        ];
        if let Some((flag, _)) = compiler_flags.iter().find(|(_, is_given)| *is_given) {
            return Err(Error::new(format!(
                "{flag} applies to a program, and {} is already a network",
                source.name()
            ))
            .with_hint("compile the .pp file again with it"));
        }
        console::warn(network.warnings());
        Ok(Loaded::Network(network))
    }

    /// The network with the counts of `--init`.
    pub fn network(&self, loaded: &Loaded) -> Result<Network, Error> {
        let mut network = match loaded {
            Loaded::Program(program) => program.compile(self.compile_options())?,
            Loaded::Network(network) => network.clone(),
        };
        self.init.iter().try_for_each(|(species, count)| network.set_count(species, *count))?;
        Ok(network)
    }

    /// The network with the counts of `--input` and `--init`.
    pub fn network_with_input(&self, loaded: &Loaded) -> Result<Network, Error> {
        let mut network = self.network(loaded)?;
        match &self.inputs()?[..] {
            [] => {}
            [input] => network.set_input(input)?,
            _ => return Err(Error::new("a network starts with one input, and --input gives several")),
        }
        Ok(network)
    }
}

pub fn read(path: &Path, limit: Option<u64>) -> Result<Source, Error> {
    let is_standard_input = path == Path::new("-");
    let name = if is_standard_input { "<stdin>".to_owned() } else { path.display().to_string() };
    let limit = limit.unwrap_or(LARGEST_OTHER_FILE);
    let unreadable = |cause: io::Error| {
        let error = Error::new(format!("cannot read {name}: {cause}"));
        if path.extension().is_none() { error.with_hint("`pp2crn --help` lists the commands") } else { error }
    };
    let (reader, expected): (Box<dyn Read>, u64) = if is_standard_input {
        (Box::new(io::stdin()), 0)
    } else {
        let file = File::open(path).map_err(unreadable)?;
        let length = file.metadata().map_err(unreadable)?.len();
        (Box::new(file), length)
    };
    within(&name, expected, limit)?;
    let mut bytes = Vec::with_capacity(expected as usize);
    reader.take(limit.saturating_add(1)).read_to_end(&mut bytes).map_err(unreadable)?;
    within(&name, bytes.len() as u64, limit)?;
    Source::decode(name, bytes)
}

fn within(name: &str, length: u64, limit: u64) -> Result<(), Error> {
    if length <= limit {
        return Ok(());
    }
    Err(Error::new(format!("{name} is larger than {limit} bytes"))
        .with_hint("raise the limit with --max-file-size"))
}

/// For text without a known extension. No network starts with `//` or with two words.
fn looks_like_program(text: &str) -> bool {
    let mut code =
        text.lines().map(str::trim_start).filter(|line| !line.is_empty() && !line.starts_with('#'));
    code.next().is_none_or(|first| {
        let after_word = first.trim_start_matches(char::is_alphabetic);
        let is_declaration = after_word.starts_with(char::is_whitespace)
            && !after_word.trim_start().starts_with(['+', '-', '<', '@', '→', '↦', '⇌', '⇄']);
        first.starts_with("//")
            || (after_word.len() < first.len() && (after_word.is_empty() || is_declaration))
            || ["decides(", "assumes(", "ensures(", "ensures["].iter().any(|claim| first.starts_with(claim))
    })
}
