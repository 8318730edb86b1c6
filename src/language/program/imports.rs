//! Gathers the declarations of a file and of all that it imports.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;

use crate::language::syntax::{self, Entry, File, Item, Name};
use crate::support::platform::with_stack;
use crate::support::{Error, Source, nearest};

macro_rules! bundle {
    ($($file:literal),*) => { [$((concat!("std/", $file), include_str!(concat!("../../../std/", $file)))),*] };
}

const LIBRARY: [(&str, &str); 4] = bundle!["counting.pp", "moving.pp", "levels.pp", "threshold.pp"];

/// Supplies the file that another imports, given the importer's name and the path that it wrote.
///
/// Files with equal names count as one, so it must give a file the same name whatever path leads
/// to it. It is not asked for the bundled `std/`.
pub type Importer<'a> = &'a mut dyn FnMut(&str, &str) -> Result<Source, Error>;

/// A file's name, and whether it is bundled.
type Key = (String, bool);

/// The text of all files, their declarations, and the mistakes that left the tree whole.
pub fn gather(main: &Source, importer: Importer) -> Result<(Source, Vec<Item>, Vec<Error>), Error> {
    let (file, mended) = syntax::parse_program(main, main.whole())?;
    let mut items = Vec::new();
    if imports_of(&file).next().is_none() {
        splice(0, &mut [file], &[Vec::new()], &mut items);
        return Ok((main.clone(), items, mended));
    }
    let mut search = Search { importer, done: IndexMap::new(), open: IndexSet::new() };
    search.visit(main.clone(), false, &file)?;

    // The files are parsed again as parts of one text, so that a span also tells its file.
    let (sources, targets): (Vec<_>, Vec<_>) = search.done.into_values().unzip();
    let (source, stretches) = Source::join(&sources);
    let (mut files, mut mended) = (Vec::new(), Vec::new());
    for stretch in stretches {
        let (file, more) = syntax::parse_program(&source, stretch)?;
        files.push(file);
        mended.extend(more);
    }
    splice(files.len() - 1, &mut files, &targets, &mut items);
    Ok((source, items, mended))
}

/// For a caller that supplies no files.
pub fn only_bundled(_: &str, path: &str) -> Result<Source, Error> {
    let title = format!("cannot import `{path}`: only the files of `std/` are at hand");
    Err(Error::new(title).with_hint("`Model::open` takes a function that supplies files"))
}

/// Whether this is the name of a bundled file.
pub fn is_bundled(name: &str) -> bool {
    LIBRARY.iter().any(|(own, _)| *own == name)
}

struct Search<'a> {
    importer: Importer<'a>,
    /// Each file after those that it imports, with their positions here.
    done: IndexMap<Key, (Source, Vec<usize>)>,
    /// The files on the way from the main one.
    open: IndexSet<Key>,
}

impl Search<'_> {
    fn visit(&mut self, source: Source, is_bundled: bool, file: &File) -> Result<usize, Error> {
        self.open.insert((source.name().to_owned(), is_bundled));
        let targets = imports_of(file).map(|path| with_stack(|| self.import(&source, path))).try_collect()?;
        let key = self.open.pop().expect("it was opened");
        Ok(self.done.insert_full(key, (source, targets)).0)
    }

    fn import(&mut self, importing: &Source, path: &Name) -> Result<usize, Error> {
        let is_bundled = path.text.starts_with("std/");
        let found =
            if is_bundled { bundled(&path.text) } else { (self.importer)(importing.name(), &path.text) };
        let source = found.map_err(|error| error.at(importing, path.span))?;
        let key = (source.name().to_owned(), is_bundled);
        if let Some(first) = self.open.get_index_of(&key) {
            let cycle = self.open[first..].iter().chain([&key]).map(|(name, _)| name).join(" -> ");
            let hint = "move what these files share into one that imports none of them";
            return Err(importing.error(path.span, format!("import cycle: {cycle}")).with_hint(hint));
        }
        if let Some(position) = self.done.get_index_of(&key) {
            return Ok(position);
        }
        let (file, _) = syntax::parse_program(&source, source.whole())?;
        self.visit(source, is_bundled, &file)
    }
}

fn bundled(path: &str) -> Result<Source, Error> {
    let found = LIBRARY.iter().find(|(name, _)| *name == path);
    found.map(|&(name, text)| Source::new(name, text)).ok_or_else(|| {
        let names = || LIBRARY.iter().map(|(name, _)| *name);
        let hint = match nearest(path, names()) {
            Some(similar) => format!("did you mean `{similar}`?"),
            None => format!("it has {}; for a folder of your own, write `./{path}`", names().format(", ")),
        };
        Error::new(format!("the bundled library has no `{path}`")).with_hint(hint)
    })
}

fn imports_of(file: &File) -> impl Iterator<Item = &Name> {
    file.iter().filter_map(|entry| if let Entry::Import(path) = entry { Some(path) } else { None })
}

/// Takes each file's entries, so that a second import of it finds none.
fn splice(position: usize, files: &mut [File], targets: &[Vec<usize>], items: &mut Vec<Item>) {
    let mut imported = targets[position].iter();
    for entry in std::mem::take(&mut files[position]) {
        match entry {
            Entry::Item(item) => items.push(item),
            Entry::Import(_) => {
                let target = *imported.next().expect("each import was followed");
                with_stack(|| splice(target, files, targets, items));
            }
        }
    }
}
