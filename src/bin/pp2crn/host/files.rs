//! Reads files within their limits. `-` is standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use pp2crn::{Error, LoadOptions, Model, Source};

pub fn load(path: &Path, options: &LoadOptions) -> Result<Model, Error> {
    Model::read(&read(path, options.max_file_size)?, options)
}

pub fn read(path: &Path, max_file_size: Option<u64>) -> Result<Source, Error> {
    let is_standard_input = path == Path::new("-");
    let name = if is_standard_input { "<stdin>".to_owned() } else { path.display().to_string() };
    let mut options = LoadOptions::default();
    options.max_file_size = max_file_size;
    let limit = options.size_limit(&name);
    let within_limit =
        |length: u64| if length <= limit { Ok(()) } else { Err(Error::too_long(&name, limit)) };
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
    within_limit(expected)?;
    let mut bytes = Vec::with_capacity(expected as usize);
    reader.take(limit.saturating_add(1)).read_to_end(&mut bytes).map_err(unreadable)?;
    within_limit(bytes.len() as u64)?;
    Source::decode(name, bytes)
}
