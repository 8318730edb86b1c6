//! An XML document as a tree of elements, on top of roxmltree.
//!
//! Only XML's own five entities are expanded. So a document cannot name another file or an address,
//! and cannot grow while it is read.

use std::borrow::Cow;

use itertools::Itertools;
use roxmltree::{Attribute, Document, Node, ParsingOptions};

use crate::support::{Error, ErrorKind, Source, Span};

/// The parser compares each attribute of an element with each other one.
const MOST_ATTRIBUTES: usize = 200;
/// The parser copies all prefixes in scope for each element that declares one.
const MOST_PREFIXES: usize = 1_000;
/// Stands in for the `&` of an entity that is not expanded. XML allows this character, and no text needs it.
const MASK: &str = "\x7f";

/// The text of a source as the parser gets it, with every byte in its place.
pub struct Xml<'a> {
    source: &'a Source,
    text: Cow<'a, str>,
    /// The length of the space at the start, which XML forbids before its declaration.
    indent: usize,
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    xml: &'a Xml<'a>,
    node: Node<'a, 'a>,
}

impl<'a> Xml<'a> {
    pub fn new(source: &'a Source) -> Self {
        let indent = source.text().len() - source.text().trim_start().len();
        let mut text = Cow::Borrowed(source.text().trim());
        for (start, _) in source.text().trim().match_indices('&') {
            if is_foreign_entity(&text[start + 1..]) {
                text.to_mut().replace_range(start..start + 1, MASK);
            }
        }
        Self { source, text, indent }
    }

    pub fn parse(&self) -> Result<Document<'_>, Error> {
        self.refuse_crowded_tags()?;
        let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
        let document =
            Document::parse_with_options(&self.text, options).map_err(|cause| self.explain(cause))?;
        // Such a declaration could give an attribute a value that is not in its element.
        let prolog = &self.source.text()[..self.root(&document).span().start];
        match prolog.matches("<!ATTLIST").next() {
            Some(list) => Err(self.source.error_in(list, "an ATTLIST declaration cannot be honoured")),
            None => Ok(document),
        }
    }

    pub fn root(&'a self, document: &'a Document<'a>) -> Element<'a> {
        Element { xml: self, node: document.root_element() }
    }

    fn refuse_crowded_tags(&self) -> Result<(), Error> {
        let text = self.source.text();
        // No value has a `<`, and the shortest attribute has five bytes.
        for tag in text.split('<').skip(1).filter(|tag| tag.len() > 5 * MOST_ATTRIBUTES) {
            if !tag.starts_with(['!', '?']) && attribute_count(tag) > MOST_ATTRIBUTES {
                return Err(self.malformed(self.source.span_of(tag).start - 1, "it has too many attributes"));
            }
        }
        let prefixes = text.split("xmlns:").skip(1).filter_map(|rest| rest.split('=').next());
        match prefixes.unique().nth(MOST_PREFIXES) {
            Some(prefix) => {
                Err(self.malformed(self.source.span_of(prefix).start, "it has too many namespaces"))
            }
            None => Ok(()),
        }
    }

    fn explain(&self, cause: roxmltree::Error) -> Error {
        if let roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream = cause {
            let unclosed = self.malformed(self.indent + self.text.len(), "an element is never closed");
            return unclosed.with_hint("the file may be cut short");
        }
        let place = cause.pos();
        let lines = self.text.split_inclusive('\n').take(place.row as usize - 1);
        let line_start: usize = lines.map(str::len).sum();
        let before = self.text[line_start..].chars().take(place.col as usize - 1);
        let offset = self.indent + line_start + before.map(char::len_utf8).sum::<usize>();
        self.malformed(offset, &cause.to_string().replace(&format!(" at {place}"), ""))
    }

    fn malformed(&self, offset: usize, cause: &str) -> Error {
        let title = format!("this is not sound XML: {cause}");
        self.source.error(Span::new(offset, offset), title).with_kind(ErrorKind::Syntax)
    }
}

/// Whether the text after a `&` names an entity other than XML's five.
fn is_foreign_entity(rest: &str) -> bool {
    let length = rest.find(|c: char| !(c.is_alphanumeric() || "_-.:".contains(c))).unwrap_or(rest.len());
    let (name, after) = rest.split_at(length);
    after.starts_with(';') && !["amp", "lt", "gt", "quot", "apos"].contains(&name)
}

/// The number of quoted values before the end of the tag.
fn attribute_count(mut tag: &str) -> usize {
    let mut count = 0;
    while let Some(start) = tag.find(['"', '\'', '>'])
        && let quote @ ("\"" | "'") = &tag[start..=start]
        && let Some((_, rest)) = tag[start + 1..].split_once(quote)
    {
        count += 1;
        tag = rest;
    }
    count
}

impl<'a> Element<'a> {
    /// Without its prefix.
    pub fn name(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub fn namespace(self) -> &'a str {
        self.node.tag_name().namespace().unwrap_or_default()
    }

    /// All the text inside the element, with a space where another element starts.
    pub fn text(self) -> String {
        let parts = self.node.descendants().filter(|part| part.is_text() || part.is_element());
        let text: String =
            parts.filter_map(|part| if part.is_text() { part.text() } else { Some(" ") }).collect();
        text.trim().to_owned()
    }

    /// The id in a `ci`. An id that markup cuts in two counts as empty.
    pub fn word(self) -> &'a str {
        self.own_texts().map(str::trim).filter(|text| !text.is_empty()).exactly_one().unwrap_or_default()
    }

    /// Each attribute's namespace, name and value.
    pub fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str, &'a str)> {
        self.node
            .attributes()
            .map(|own| (own.namespace().unwrap_or_default(), own.name(), own.value().trim()))
    }

    pub fn attribute(self, wanted: &str) -> Option<&'a str> {
        self.find_attribute(wanted).map(|attribute| attribute.value().trim())
    }

    /// An attribute that names something, so that none of its bytes may be lost.
    pub fn decoded(self, wanted: &str) -> Result<Option<&'a str>, Error> {
        let Some(attribute) = self.find_attribute(wanted) else { return Ok(None) };
        let Xml { source, indent, .. } = self.xml;
        source.require_decoded(&source.text()[*indent..][attribute.range()])?;
        Ok(Some(attribute.value().trim()))
    }

    pub fn required(self, wanted: &str) -> Result<&'a str, Error> {
        let missing = || self.error(format!("this `{}` lacks the attribute `{wanted}`", self.name()));
        self.decoded(wanted)?.ok_or_else(missing)
    }

    pub fn children(self) -> impl Iterator<Item = Element<'a>> + Clone {
        self.node.children().filter(Node::is_element).map(move |node| Element { node, ..self })
    }

    /// The element itself and all inside it, in the order of the text.
    pub fn subtree(self) -> impl Iterator<Item = Element<'a>> {
        self.node.descendants().filter(Node::is_element).map(move |node| Element { node, ..self })
    }

    pub fn child(self, name: &str) -> Option<Element<'a>> {
        self.children().find(|child| child.name() == name)
    }

    /// Fails if an entity stands for some of its text or of its attributes, or if it is a `ci` that has lost bytes.
    pub fn check_text(self) -> Result<(), Error> {
        let Xml { source, text, indent } = self.xml;
        if self.name() == "ci" && source.has_lost_bytes_in(self.word()) {
            source.require_decoded(&source.text()[*indent..][self.node.range()])?;
        }
        let mut texts = self.own_texts().chain(self.attributes().map(|(.., value)| value));
        if matches!(text, Cow::Owned(_)) && texts.any(|text| text.contains(MASK)) {
            let title = format!("this `{}` uses an entity, and none is expanded", self.name());
            return Err(self.error(title).with_hint("write its text out"));
        }
        Ok(())
    }

    pub fn error(self, title: impl Into<String>) -> Error {
        self.locate(Error::new(title))
    }

    pub fn locate(self, error: Error) -> Error {
        error.at(self.xml.source, self.span())
    }

    /// The `<` and the name of the opening tag.
    pub fn span(self) -> Span {
        let start = self.xml.indent + self.node.range().start;
        let length = self.xml.source.text()[start..].find([' ', '\t', '\n', '/', '>']);
        Span::new(start, start + length.unwrap_or(0))
    }

    pub fn line(self) -> usize {
        self.xml.source.line_of(self.span().start)
    }

    /// The attribute may be without a namespace, or in the element's own.
    fn find_attribute(self, wanted: &str) -> Option<Attribute<'a, 'a>> {
        let is_own =
            |attribute: &Attribute| attribute.namespace().is_none_or(|space| space == self.namespace());
        self.node.attributes().find(|attribute| attribute.name() == wanted && is_own(attribute))
    }

    fn own_texts(self) -> impl Iterator<Item = &'a str> {
        self.node.children().filter(Node::is_text).filter_map(|part| part.text())
    }
}
