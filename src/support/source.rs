//! Named input text, and places in it.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::support::diagnostic::{Error, ErrorKind, Warning, one_line};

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
    /// Nothing in the bytes told their encoding.
    is_guessed: bool,
    /// If several files are joined, where each starts and its name. The last is the main one.
    parts: Vec<(usize, Arc<str>)>,
}

/// A line of a program. It prints as `line 3`, or `line 3 of std/levels.pp`.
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
    /// Takes text with any line ends.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self::with_text(name.into(), text.into(), false)
    }

    fn with_text(name: String, mut text: String, is_guessed: bool) -> Self {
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
        Self(Arc::new(Contents { name, text, lines, is_guessed, parts: Vec::new() }))
    }

    /// Decodes a file's bytes as UTF-8, UTF-16, what an XML declaration names, or else Windows-1252.
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Result<Self, Error> {
        Self::decode_with(name, bytes, |encoding, bytes| {
            let encoding = Encoding::for_label(encoding.as_bytes()).expect("a name is also a label");
            encoding.decode(bytes).0.into_owned()
        })
    }

    /// Like [`Source::decode`], for a host that has its own tables of encodings, as a browser does.
    ///
    /// `convert` gets the bytes, and the name of their encoding in the WHATWG Encoding Standard.
    pub fn decode_with(
        name: impl Into<String>,
        bytes: Vec<u8>,
        convert: fn(&str, &[u8]) -> String,
    ) -> Result<Self, Error> {
        let name = name.into();
        let unmarked_utf16 = match bytes[..] {
            [1..=255, 0, ..] => Some(UTF_16LE),
            [0, 1..=255, ..] => Some(UTF_16BE),
            _ => None,
        };
        let encoding = Encoding::for_bom(&bytes).map(|(marked, _)| marked).or(unmarked_utf16);
        let (text, is_guessed) = match encoding {
            Some(encoding) => (convert(encoding.name(), &bytes), false),
            None => String::from_utf8(bytes).map(|text| (text, false)).unwrap_or_else(|not_utf8| {
                let declared = declared_encoding(not_utf8.as_bytes());
                let encoding = declared.unwrap_or(WINDOWS_1252);
                (convert(encoding.name(), not_utf8.as_bytes()), declared.is_none())
            }),
        };
        if text.contains('\0') {
            let binary = Error::new(format!("{name} is not a text file")).with_kind(ErrorKind::Syntax);
            return Err(binary.with_hint("save it as plain text, in UTF-8"));
        }
        Ok(Self::with_text(name, text, is_guessed))
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The text, with `\n` line ends.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The warning for a file whose bytes did not tell their encoding.
    pub fn encoding_warning(&self) -> Option<Warning> {
        if !self.0.is_guessed {
            return None;
        }
        let title = format!("{} is not UTF-8, so its names are read as Windows-1252", self.name());
        Some(Warning::new(title, "if they look wrong, save the file as UTF-8"))
    }

    /// One text in which a [`Span`] can lie in any of the files, with the stretch of each.
    /// It has the name of the last.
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

    /// The line of a byte, for a message about another. It names the file if the two differ in it.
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

/// For bytes that are neither UTF-8 nor UTF-16, whatever they declare.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let label = str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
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
