//! Errors and warnings, and how they are shown.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use itertools::Itertools;

use crate::support::{Setting, Source, Span, Spelling, Wording, wording};

/// Readers stop after this many mistakes: more would scroll the first out of sight.
pub(crate) const MOST_MISTAKES: usize = 20;

/// One or more mistakes in the input.
///
/// `{}` shows each with its place, source line and hint. `{:#}` adds terminal colours.
#[derive(Clone)]
pub struct Error(Vec<Diagnostic>);

/// Something legal that is probably not meant, shown like an [`Error`].
#[derive(Clone, Debug)]
pub struct Warning(Error);

/// What sort of mistake an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text does not follow the grammar of its format.
    Syntax,
    /// A name, value or option is wrong, or does not fit the others.
    Invalid,
    /// The input is larger than a limit allows.
    Limit,
    /// The file is of a newer version of its format.
    Version,
    /// A claim must be linear here, and a part of it is not.
    NotLinear,
    /// A search reached its limit, so the question stays open.
    Undecided,
}

/// A place in a [`Source`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// The name of the source.
    pub file: String,
    /// From 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
}

/// A stretch of text that an editor is to mark.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mark {
    /// What is wrong, and on further lines its notes and its hint.
    pub message: String,
    /// Where the stretch starts.
    pub start: Position,
    /// Just after the stretch.
    pub end: Position,
}

#[derive(Clone, Debug)]
struct Diagnostic {
    kind: ErrorKind,
    title: Wording,
    place: Option<(Source, Span)>,
    notes: Vec<Wording>,
    hint: Option<Wording>,
}

impl Error {
    /// An error of the kind [`ErrorKind::Invalid`], without a place.
    pub fn new(title: impl Into<Wording>) -> Self {
        let kind = ErrorKind::Invalid;
        Self(vec![Diagnostic { kind, title: title.into(), place: None, notes: Vec::new(), hint: None }])
    }

    pub(crate) fn limit(title: impl Into<Wording>) -> Self {
        Self::new(title).with_kind(ErrorKind::Limit)
    }

    /// The error for a file in a version of its format that this release does not know.
    pub(crate) fn newer(title: String) -> Self {
        Self::new(title).with_kind(ErrorKind::Version).with_hint("a newer format needs a newer pp2crn")
    }

    /// The error for a file that is larger than its limit in bytes.
    pub fn too_long(name: &str, limit: u64) -> Self {
        Self::limit(format!("{name} is larger than {limit} bytes")).raised_by(Setting::MaxFileSize)
    }

    /// The kind of the first mistake.
    pub fn kind(&self) -> ErrorKind {
        self.0[0].kind
    }

    /// The first mistake in one line, without its place and hint.
    pub fn message(&self) -> &str {
        self.0[0].title.as_str()
    }

    /// Where the first mistake is, if it has a place.
    pub fn position(&self) -> Option<Position> {
        let (source, span) = self.0[0].place.as_ref()?;
        Some(Position::of(source, span.start))
    }

    /// One for each mistake that has a place.
    pub fn marks(&self) -> Vec<Mark> {
        self.0.iter().filter_map(Diagnostic::mark).collect()
    }

    pub(crate) fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0[0].kind = kind;
        self
    }

    /// Adds advice on how to mend the mistake.
    pub fn with_hint(mut self, hint: impl Into<Wording>) -> Self {
        self.0[0].hint = Some(hint.into());
        self
    }

    /// Advises to write this text in place of the one that has the mistake, if there is one to offer.
    pub(crate) fn suggesting(self, text: Option<String>) -> Self {
        match text {
            Some(text) => self.with_hint(format!("write `{text}`")),
            None => self,
        }
    }

    /// Advises to raise the limit that this setting holds.
    pub(crate) fn raised_by(self, limit: Setting) -> Self {
        self.with_hint(wording!["raise the limit with ", limit])
    }

    /// The same error, with the settings that it names in a front end's own spelling.
    pub fn spelled(&self, spelling: Spelling) -> Self {
        let mut respelled = self.clone();
        for Diagnostic { title, notes, hint, .. } in &mut respelled.0 {
            for text in [title].into_iter().chain(notes).chain(hint) {
                *text = text.spelled(spelling).into();
            }
        }
        respelled
    }

    /// Names the file of a mistake that has no place in it.
    pub(crate) fn in_file(self, name: &str) -> Self {
        if self.0[0].place.is_none() { self.after(&format!("{name}: ")) } else { self }
    }

    /// Says of what larger thing the mistake is a part. Only the nearest few are named.
    pub(crate) fn within(mut self, whole: &str) -> Self {
        let title = &mut self.0[0].title;
        if title.as_str().len() < 200 {
            *title += format!(", in {whole}");
        }
        self
    }

    /// Puts these words before the message.
    pub(crate) fn after(mut self, opening: &str) -> Self {
        let title = &mut self.0[0].title;
        *title = wording![opening, title.clone()];
        self
    }

    pub(crate) fn with_note(mut self, note: impl Into<Wording>) -> Self {
        self.0[0].notes.push(note.into());
        self
    }

    pub(crate) fn at(mut self, source: &Source, span: Span) -> Self {
        self.0[0].place = Some((source.clone(), span));
        self
    }

    pub(crate) fn into_warning(self) -> Warning {
        Warning(self)
    }

    /// Fails with the given errors in source order, one for each place, if there are any.
    pub(crate) fn all(errors: Vec<Error>) -> Result<(), Error> {
        let start = |diagnostic: &Diagnostic| diagnostic.place.as_ref().map(|(_, span)| span.start);
        let diagnostics = (errors.into_iter().flat_map(|error| error.0))
            .sorted_by_key(start)
            .dedup_by(|a, b| start(a).is_some() && start(a) == start(b))
            .take(MOST_MISTAKES)
            .collect_vec();
        if diagnostics.is_empty() { Ok(()) } else { Err(Error(diagnostics)) }
    }
}

impl Warning {
    /// A warning without a place.
    pub fn new(title: impl Into<Wording>, hint: impl Into<Wording>) -> Self {
        Error::new(title).with_hint(hint).into_warning()
    }

    /// Says that something which the user has set changes nothing.
    pub fn no_effect(what: impl Into<Wording>, why: impl Into<Wording>) -> Self {
        Self::new(wording![what, " has no effect here"], why)
    }

    /// Like [`Error::marks`].
    pub fn marks(&self) -> Vec<Mark> {
        self.0.marks()
    }

    /// Like [`Error::spelled`].
    pub fn spelled(&self, spelling: Spelling) -> Self {
        Self(self.0.spelled(spelling))
    }
}

impl Position {
    fn of(source: &Source, offset: usize) -> Self {
        let column = source.text()[source.line_around(offset).start..offset].chars().count() + 1;
        Self { file: source.name_at(offset).to_owned(), line: source.line_of(offset), column }
    }
}

impl std::error::Error for Error {}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        render(self, Level::ERROR, f)
    }
}

// `unwrap` and `main` print with `Debug`, where the message serves better than the fields.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{self}")
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        render(&self.0, Level::WARNING, f)
    }
}

/// The candidate that `name` is most likely a misspelling of.
pub(crate) fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 64;
    let name = name.to_lowercase();
    let tolerance = name.len().div_ceil(3).max(1);
    candidates
        .filter(|candidate| name.len() <= LONGEST && candidate.len().abs_diff(name.len()) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// `1 run`, `2 runs`.
pub(crate) fn counted(count: impl fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// User text with nothing left that could end a line or a comment, or steer a terminal.
pub(crate) fn one_line(text: &str) -> String {
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}');
    text.replace(is_unsafe, "?")
}

fn render(Error(diagnostics): &Error, level: Level, f: &mut fmt::Formatter) -> fmt::Result {
    let renderer = if f.alternate() { Renderer::styled() } else { Renderer::plain() };
    let rendered = diagnostics.iter().map(|each| renderer.render(&[each.group(level.clone())]));
    write!(f, "{}", rendered.format("\n\n"))
}

impl Diagnostic {
    /// If the marked word has a byte that could not be decoded, that is the cause, whatever the reader took it for.
    fn hint(&self) -> Option<String> {
        if let Some((source, span)) = &self.place {
            let end = source.text().ceil_char_boundary(span.end.max(span.start + 1));
            let word = source.text()[span.start..end].split(char::is_whitespace).next().unwrap_or_default();
            if source.has_lost_bytes_in(word) {
                return Some("`�` stands for a byte that is not UTF-8: save the file as UTF-8".to_owned());
            }
        }
        self.hint.as_ref().map(shorten)
    }

    fn mark(&self) -> Option<Mark> {
        let (source, span) = self.place.as_ref()?;
        let message = [&self.title].into_iter().chain(&self.notes).map(shorten).chain(self.hint()).join("\n");
        let end = span.end.clamp(span.start, source.line_around(span.start).end.max(span.start));
        Some(Mark { message, start: Position::of(source, span.start), end: Position::of(source, end) })
    }

    fn group<'a>(&'a self, level: Level<'a>) -> Group<'a> {
        let mut group = Group::with_title(level.primary_title(shorten(&self.title)));
        if let Some((source, span)) = &self.place {
            let line = source.line_of(span.start);
            let range = source.line_around(span.start);
            let marked = span.start - range.start..span.end.clamp(span.start, range.end) - range.start;
            group = group.element(
                Snippet::source(&source.text()[range])
                    .line_start(line)
                    .path(one_line(source.name_at(span.start)))
                    .annotation(AnnotationKind::Primary.span(marked)),
            );
        }
        let notes = self.notes.iter().map(|note| Level::NOTE.message(shorten(note)));
        let hint = self.hint().map(|hint| Level::HELP.with_name("hint").message(hint));
        group.elements(notes.chain(hint))
    }
}

/// Messages quote the input, which can be of any length.
fn shorten(message: &Wording) -> String {
    const KEPT_AT_EACH_END: usize = 200;
    let characters = one_line(message.as_str()).chars().collect_vec();
    if characters.len() <= 2 * KEPT_AT_EACH_END {
        return characters.into_iter().collect();
    }
    let (head, tail) = (&characters[..KEPT_AT_EACH_END], &characters[characters.len() - KEPT_AT_EACH_END..]);
    format!("{} ... {}", String::from_iter(head), String::from_iter(tail))
}
