//! Reads a file as a program or a network.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use pp2crn::{
    Claim, Claims, Error, Format, Input, Network, Part, Predicate, Program, ReadOptions, Source,
    Specification, Synthesis, Target,
};

use crate::arguments::{ClaimFlags, Model};
use crate::console;
use crate::typed::{Typed, warn_of_no_effect, warn_of_repeats};

const LARGEST_PROGRAM: u64 = 4 << 20;
const LARGEST_OTHER_FILE: u64 = 256 << 20;

pub enum Loaded {
    Program(Program),
    Predicate(Predicate),
    Network(Network),
}

enum Kind {
    Program,
    Network(Option<Format>),
}

impl Model {
    /// The files that must not be overwritten.
    pub fn paths(&self) -> Vec<&Path> {
        self.file.as_deref().into_iter().collect()
    }

    /// For the title of a plot.
    pub fn name(&self) -> String {
        let file_name = self.file.as_ref().and_then(|path| path.file_name()).unwrap_or_default();
        self.decide.clone().unwrap_or_else(|| file_name.to_string_lossy().into_owned())
    }

    pub fn inputs(&self) -> Result<Vec<Input>, Error> {
        self.input.as_deref().map_or(Ok(Vec::new()), Input::parse_all)
    }

    /// Also shows the file's warnings.
    pub fn load(&self, typed: &Typed) -> Result<Loaded, Error> {
        let Some(path) = &self.file else {
            if let Some((name, _)) = self.parameters.first() {
                let hint = "write the number in the predicate, or put both in a .pp file";
                return Err(
                    Error::new(format!("--decide has no `param {name}` for -D to set")).with_hint(hint)
                );
            }
            let text = self.decide.as_deref().expect("one of the two is required");
            typed.warn_of_unused(&["--max-file-size"], "--decide reads no file");
            return Ok(self.accept_predicate(Predicate::parse_with(text, self.limits.limits())?, typed));
        };
        match self.read_source(path)? {
            (source, Kind::Program) => self.load_specification(&source, typed),
            (source, Kind::Network(format)) => self.load_network(&source, format, typed).map(Loaded::Network),
        }
    }

    fn read_source(&self, path: &Path) -> Result<(Source, Kind), Error> {
        let limit = self.limits.max_file_size;
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let source = read(path, limit.or((extension == "pp").then_some(LARGEST_PROGRAM)))?;
        let format = extension.parse().ok().or_else(|| Format::evident_in(source.text()));
        if extension != "pp" && (format.is_some() || !looks_like_program(source.text())) {
            return Ok((source, Kind::Network(format)));
        }
        within(source.name(), source.text().len() as u64, limit.unwrap_or(LARGEST_PROGRAM))?;
        Ok((source, Kind::Program))
    }

    fn load_specification(&self, source: &Source, typed: &Typed) -> Result<Loaded, Error> {
        let parameters: Vec<(&str, &str)> =
            self.parameters.iter().map(|(name, value)| (&**name, &**value)).collect();
        let specification = Specification::parse_with(source, &parameters, self.limits.limits())?;
        warn_of_repeats("-D", &self.parameters);
        let program = match specification {
            Specification::Program(program) => program,
            Specification::Predicate(predicate) => return Ok(self.accept_predicate(predicate, typed)),
        };
        console::warn(program.warnings());
        typed.warn_of_unused(&["--scale"], "it applies to SBML and .net");
        if self.target == Some(Target::Paper) {
            typed.warn_of_unused(&["--no-optimize"], "the `paper` target is never optimised");
        }
        Ok(Loaded::Program(program))
    }

    fn accept_predicate(&self, predicate: Predicate, typed: &Typed) -> Loaded {
        console::warn(predicate.warnings());
        typed.warn_of_unused(&["--scale"], "it applies to SBML and .net");
        let flags = ["--miss-rate", "--no-optimize", "--max-instructions"];
        typed.warn_of_unused(&flags, "it applies to a program, and this is a predicate");
        Loaded::Predicate(predicate)
    }

    fn load_network(&self, source: &Source, format: Option<Format>, typed: &Typed) -> Result<Network, Error> {
        let mut options = ReadOptions::default();
        (options.format, options.scale, options.limits) = (format, self.scale, self.limits.limits());
        let network = Network::read(source, options)?;
        let compiler_flags = [
            ("--target", self.target.is_some_and(|target| network.target() != Some(target))),
            ("-D", !self.parameters.is_empty()),
            ("--miss-rate", self.miss_rate.is_some()),
            ("--no-optimize", self.no_optimize),
        ];
        let is_network = format!("{} is already a network", source.name());
        if let Some((flag, _)) = compiler_flags.iter().find(|(_, is_given)| *is_given) {
            return Err(Error::new(format!("{flag} applies to a program, and {is_network}"))
                .with_hint("compile the .pp file again with it"));
        }
        console::warn(network.warnings());
        typed.warn_of_unused(&["--target", "--max-instructions", "--max-registers"], &is_network);
        Ok(network)
    }

    /// The network with the counts of `--init`.
    pub fn network(&self, loaded: &Loaded) -> Result<Network, Error> {
        self.network_and_parts(loaded).map(|(network, _)| network)
    }

    /// The network with the counts of `--init`, and for a predicate, the parts that it is made of.
    pub fn network_and_parts(&self, loaded: &Loaded) -> Result<(Network, Vec<Part>), Error> {
        let (mut network, parts) = match loaded {
            Loaded::Program(program) => (program.compile(self.compile_options())?, Vec::new()),
            Loaded::Predicate(predicate) => {
                let Synthesis { network, parts, .. } =
                    predicate.synthesize(self.target.unwrap_or(Target::Protocol))?;
                (network, parts)
            }
            Loaded::Network(network) => (network.clone(), Vec::new()),
        };
        self.init.iter().try_for_each(|(species, count)| network.set_count(species, *count))?;
        warn_of_repeats("--init", &self.init);
        let miss_rate = self.miss_rate.filter(|_| matches!(loaded, Loaded::Program(_)));
        if miss_rate.is_some_and(|rate| network.reactions().all(|reaction| reaction.rate() != rate)) {
            warn_of_no_effect("--miss-rate", "the network has no `detect` that can miss");
        }
        self.warn_of_overridden_inputs(&network);
        Ok((network, parts))
    }

    /// Gives a network the counts of `--input`.
    pub fn set_input(&self, network: &mut Network) -> Result<(), Error> {
        match &self.inputs()?[..] {
            [] => Ok(()),
            [input] => network.set_input(input),
            _ => Err(Error::new("a network starts with one input, and --input gives several")),
        }
    }

    fn warn_of_overridden_inputs(&self, network: &Network) {
        for (name, species) in network.inputs().filter(|_| self.input.is_some()) {
            if self.init.iter().any(|(set, _)| *set == species.name) {
                let flag = name.map_or("--input".to_owned(), |name| format!("--input {name}"));
                warn_of_no_effect(&flag, &format!("--init sets its species, {}", species.name));
            }
        }
    }
}

impl ClaimFlags {
    /// A claim on a program may use its parameters and functions.
    pub fn parse(&self, loaded: &Loaded, model: &Model) -> Result<Claims, Error> {
        let parse = |text: &str| match loaded {
            Loaded::Program(program) => program.parse_claim(text),
            Loaded::Predicate(predicate) => predicate.parse_claim(text),
            Loaded::Network(_) => Claim::parse_with(text, model.limits.limits()),
        };
        let mut claims = Claims::default();
        claims.decides = self.claim.as_deref().map(parse).transpose()?;
        claims.assumes = self.assume.as_deref().map(parse).transpose()?;
        claims.ensures = self.ensure.as_deref().map(parse).transpose()?;
        Ok(claims)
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

/// For text without a known extension. No network starts with two words.
fn looks_like_program(text: &str) -> bool {
    let is_comment = |line: &str| line.starts_with('#') || line.starts_with("//");
    let mut code = text.lines().map(str::trim_start).filter(|line| !line.is_empty() && !is_comment(line));
    code.next().is_none_or(|first| {
        let after_word = first.trim_start_matches(char::is_alphabetic);
        let is_declaration = after_word.starts_with(char::is_whitespace)
            && !after_word.trim_start().starts_with(['+', ',', '-', '<', '@', '→', '↦', '⇌', '⇄']);
        (after_word.len() < first.len() && (after_word.is_empty() || is_declaration))
            || ["decides(", "assumes(", "ensures(", "ensures["].iter().any(|claim| first.starts_with(claim))
    })
}
