//! Reads files within their limits. `-` is standard input.

use std::collections::HashMap;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::model::LARGEST_PROGRAM;
use crate::{Error, Host, Model, Settings, Source, Warned};

const LARGEST_OTHER_FILE: u64 = 256 << 20;

/// Reads a model, and also returns the files that make it up. An import is found from the importing file's folder.
pub fn open(
    source: &Source,
    settings: &Settings,
    host: &dyn Host,
) -> Result<Warned<(Model, Vec<PathBuf>)>, Error> {
    let mut sources: HashMap<PathBuf, Source> = HashMap::new();
    sources.extend(Path::new(source.name()).canonicalize().map(|file| (file, source.clone())));
    let (limit, mut length) = (settings.max_file_size.unwrap_or(LARGEST_PROGRAM), source.text().len() as u64);
    let mut importer = |importing: &str, written: &str| {
        let path = folder_of(importing).join(written);
        let missing = |cause: &dyn Display| Error::new(format!("cannot import {}: {cause}", path.display()));
        let file = path.canonicalize().map_err(|cause| missing(&cause))?;
        if !file.is_file() {
            return Err(missing(&"it is not a file"));
        }
        if !sources.contains_key(&file) {
            let imported = read(&path, Some(limit))?;
            length += imported.text().len() as u64;
            sources.insert(file.clone(), imported);
        }
        if length <= limit {
            Ok(sources[&file].clone())
        } else {
            Err(Error::too_long("the program with its imports", limit))
        }
    };
    let Warned { value: model, warnings } = Model::open(source, Some(&mut importer), settings, host)?;
    Ok(Warned { value: (model, sources.into_keys().collect()), warnings })
}

/// A link to a file imports from where that file is.
fn folder_of(name: &str) -> PathBuf {
    let path = Path::new(name);
    let real = if path.is_symlink() { path.canonicalize().unwrap_or_default() } else { path.to_owned() };
    real.parent().map(Path::to_owned).unwrap_or_default()
}

/// Reads and decodes a file. `None` means the usual limit on its size.
pub fn read(path: &Path, max_file_size: Option<u64>) -> Result<Source, Error> {
    let is_standard_input = path == Path::new("-");
    let name = if is_standard_input { "<stdin>".to_owned() } else { path.display().to_string() };
    let is_program = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("pp"));
    let limit = max_file_size.unwrap_or(if is_program { LARGEST_PROGRAM } else { LARGEST_OTHER_FILE });
    let within_limit =
        |length: u64| if length <= limit { Ok(()) } else { Err(Error::too_long(&name, limit)) };
    let unreadable = |cause: io::Error| Error::new(format!("cannot read {name}: {cause}"));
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
