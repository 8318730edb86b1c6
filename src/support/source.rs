//! Named input text, and places in it.

use std::char::REPLACEMENT_CHARACTER;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::support::{Error, ErrorKind, one_line};

/// The text of a program, claim or network, with the name that messages give it.
///
/// Clones share the text.
#[derive(Clone, Debug)]
pub struct Source(Arc<Contents>);

#[derive(Debug)]
struct Contents {
    name: String,
    text: String,
    /// The line at the start of each stretch. An index of lines could outgrow the text eightfold.
    lines: Vec<usize>,
    /// Whether each `�` in the text stands for bytes that could not be decoded.
    has_lost_bytes: bool,
    /// If several files are joined, where each starts and its name. The last is the main one.
    parts: Vec<(usize, Arc<str>)>,
}

/// A line of a program, which prints as `line 3`, or `line 3 of std/levels.pp`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Line {
    /// From 1.
    pub number: u32,
    /// `None` for the main file.
    pub file: Option<Arc<str>>,
}

const STRETCH: usize = 256;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Source {
    /// Takes text with any line ends. A `�` in it counts as a byte that was lost when the text was decoded.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let text = text.into();
        let has_lost_bytes = text.contains(REPLACEMENT_CHARACTER);
        Self::with_text(name.into(), text, has_lost_bytes)
    }

    fn with_text(name: String, mut text: String, has_lost_bytes: bool) -> Self {
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        let later = text.as_bytes().chunks(STRETCH).scan(1, |line, stretch| {
            *line += line_breaks(stretch);
            Some(*line)
        });
        let lines = [1].into_iter().chain(later).collect();
        Self(Arc::new(Contents { name, text, lines, has_lost_bytes, parts: Vec::new() }))
    }

    /// Decodes a file's bytes as UTF-8, or as UTF-16 if a byte-order mark says so.
    ///
    /// A byte that fits neither becomes `�`. Every reader refuses that in a name, and skips it in a comment.
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Result<Self, Error> {
        let name = name.into();
        let (text, _, has_lost_bytes) = encoding_rs::UTF_8.decode(&bytes);
        if text.contains('\0') {
            let binary = Error::new(format!("{name} is not a text file")).with_kind(ErrorKind::Syntax);
            return Err(binary.with_hint("save it as plain text, in UTF-8"));
        }
        let text = text.into_owned();
        drop(bytes);
        Ok(Self::with_text(name, text, has_lost_bytes))
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The text, with `\n` line ends.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// Whether a text that was read from this source has a `�` in place of bytes that could not be decoded.
    pub(crate) fn has_lost_bytes_in(&self, text: &str) -> bool {
        self.0.has_lost_bytes && text.contains(REPLACEMENT_CHARACTER)
    }

    /// Fails if decoding has changed a slice of [`Self::text`] that holds names.
    pub(crate) fn require_decoded(&self, slice: &str) -> Result<(), Error> {
        if self.0.has_lost_bytes
            && let Some(lost) = slice.matches(REPLACEMENT_CHARACTER).next()
        {
            return Err(self
                .error_in(lost, "this name has a byte that is not UTF-8")
                .with_kind(ErrorKind::Syntax));
        }
        Ok(())
    }

    /// One text in which a [`Span`] can lie in any of the files, with the stretch of each.
    /// The text has the name of the last file.
    pub(crate) fn join(files: &[Source]) -> (Self, Vec<Span>) {
        let (mut text, mut stretches) = (String::from("\n"), Vec::new());
        for file in files {
            stretches.push(Span::new(text.len(), text.len() + file.text().len()));
            text.extend([file.text(), "\n"]);
        }
        let mut joined = Self::new(files.last().map_or("", Source::name), text);
        let parts = stretches.iter().zip(files).map(|(stretch, file)| (stretch.start, file.name().into()));
        Arc::get_mut(&mut joined.0).expect("it is new").parts = parts.collect();
        (joined, stretches)
    }

    /// The name of the file that holds a byte.
    pub(crate) fn name_at(&self, offset: usize) -> &str {
        self.part_at(offset).map_or(self.name(), |part| &self.0.parts[part].1)
    }

    pub(crate) fn is_imported(&self, offset: usize) -> bool {
        self.part_at(offset).is_some_and(|part| part + 1 < self.0.parts.len())
    }

    /// The line that holds a byte, from 1 in its own file.
    pub(crate) fn line_of(&self, offset: usize) -> usize {
        let in_whole_text = |offset: usize| {
            self.0.lines[offset / STRETCH]
                + line_breaks(&self.text().as_bytes()[offset - offset % STRETCH..offset])
        };
        let file_start = self.part_at(offset).map_or(0, |part| self.0.parts[part].0);
        in_whole_text(offset) - in_whole_text(file_start) + 1
    }

    pub(crate) fn line_at(&self, offset: usize) -> Line {
        let imported = self.part_at(offset).filter(|_| self.is_imported(offset));
        Line { number: self.line_of(offset) as u32, file: imported.map(|part| self.0.parts[part].1.clone()) }
    }

    /// The line of a byte, for a message about another. The file is named if the two differ in it.
    pub(crate) fn line_seen_from(&self, offset: usize, other: usize) -> Line {
        let is_elsewhere = self.part_at(offset) != self.part_at(other);
        Line { number: self.line_of(offset) as u32, file: is_elsewhere.then(|| self.name_at(offset).into()) }
    }

    fn part_at(&self, offset: usize) -> Option<usize> {
        self.0.parts.partition_point(|&(start, _)| start <= offset).checked_sub(1)
    }

    /// The bytes of the line that holds a byte, without its line end.
    pub(crate) fn line_around(&self, offset: usize) -> Range<usize> {
        let (before, after) = self.text().split_at(offset);
        before.rfind('\n').map_or(0, |end| end + 1)..offset + after.find('\n').unwrap_or(after.len())
    }

    pub(crate) fn whole(&self) -> Span {
        Span::new(0, self.text().len())
    }

    /// The place of a slice of [`Self::text`].
    pub(crate) fn span_of(&self, slice: &str) -> Span {
        let start = nom::Offset::offset(self.text(), slice);
        Span::new(start, start + slice.len())
    }

    pub(crate) fn error(&self, span: Span, title: impl Into<String>) -> Error {
        Error::new(title).at(self, span)
    }

    /// An error that marks a slice of [`Self::text`].
    pub(crate) fn error_in(&self, slice: &str, title: impl Into<String>) -> Error {
        self.error(self.span_of(slice), title)
    }
}

fn line_breaks(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte == b'\n').count()
}

impl Line {
    /// As files hold it.
    pub fn fields(line: Option<&Line>) -> (Option<u32>, Option<Arc<str>>) {
        (line.map(|line| line.number), line.and_then(|line| line.file.clone()))
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "line {}", self.number)?;
        self.file.iter().try_for_each(|file| write!(f, " of {}", one_line(file)))
    }
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    pub fn to(self, last: Span) -> Self {
        Self::new(self.start, last.end)
    }
}
