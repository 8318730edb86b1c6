//! An XML document as a tree, with namespaces resolved.
//!
//! Only XML's own five entities are expanded. So a document cannot name another file or an address,
//! and cannot grow while it is read.

use std::borrow::Cow;

use indexmap::IndexSet;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::name::ResolveResult;
use quick_xml::{NsReader, XmlVersion};

use crate::support::diagnostic::{Error, ErrorKind};
use crate::support::source::{Source, Span};

/// Looking up a prefix takes time for each declaration around it.
const MOST_DEPTH: usize = 4_000;
const MOST_ATTRIBUTES: usize = 200;

pub struct Document<'a> {
    source: &'a Source,
    /// In the order of the text, so each is followed by those inside it.
    nodes: Vec<Node>,
    /// The names of elements and attributes, and their namespaces.
    words: IndexSet<String>,
}

struct Node {
    name: Name,
    /// Of its opening tag.
    span: Span,
    /// The first node after those inside it.
    end: usize,
    attributes: Vec<(Name, String)>,
    /// With a space in place of each element. A `message` also has the text of the markup inside it.
    text: String,
    has_unknown_entity: bool,
}

#[derive(Clone, Copy)]
struct Name {
    space: u32,
    local: u32,
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    document: &'a Document<'a>,
    position: usize,
}

impl<'a> Document<'a> {
    pub fn parse(source: &'a Source) -> Result<Self, Error> {
        let mut document = Self { source, nodes: Vec::new(), words: IndexSet::new() };
        let mut reader = NsReader::from_str(source.text());
        reader.config_mut().expand_empty_elements = true;
        let mut open: Vec<usize> = Vec::new();
        let mut open_message = None;
        loop {
            let start = reader.buffer_position() as usize;
            let event = reader.read_event();
            let event = event
                .map_err(|cause| document.malformed(start.max(reader.error_position() as usize), cause))?;
            let next = document.nodes.len();
            let parent = open_message.or(open.last().copied()).map(|parent| &mut document.nodes[parent]);
            match (event, parent) {
                (Event::Start(_), None) if next > 0 => {
                    return Err(document.malformed(start, "a second root element"));
                }
                (Event::Start(_), _) if open.len() == MOST_DEPTH => {
                    return Err(document
                        .malformed(start, "it is nested too deeply")
                        .with_kind(ErrorKind::Limit));
                }
                (Event::Start(tag), parent) => {
                    parent.into_iter().for_each(|parent| parent.add_text(" "));
                    let node = document.node(&reader, &tag, start);
                    document.nodes.push(node.map_err(|cause| document.malformed(start, cause))?);
                    open.push(next);
                    if tag.local_name().into_inner() == "message" {
                        open_message.get_or_insert(next);
                    }
                }
                (Event::End(_), _) if let Some(closed) = open.pop() => {
                    document.nodes[closed].end = next;
                    open_message.take_if(|message| *message == closed);
                }
                (Event::Text(text), Some(parent)) => parent.add_text(&text.xml10_content()),
                (Event::CData(text), Some(parent)) => parent.add_text(&text.xml10_content()),
                (Event::GeneralRef(entity), Some(parent)) => match resolved(&entity) {
                    Some(text) => parent.add_text(&text),
                    None => parent.has_unknown_entity = true,
                },
                // It could give an attribute a value that is not in its element.
                (Event::DocType(declarations), _) if declarations.xml10_content().contains("<!ATTLIST") => {
                    return Err(
                        source.error(Span::new(start, start), "an ATTLIST declaration cannot be honoured")
                    );
                }
                (Event::Eof, None) if next > 0 => return Ok(document),
                (Event::Eof, None) => return Err(document.malformed(0, "there is no element")),
                (Event::Eof, Some(unclosed)) => {
                    let start = unclosed.span.start;
                    return Err(document
                        .malformed(start, "this is never closed")
                        .with_hint("the file may be cut short"));
                }
                _ => {}
            }
        }
    }

    pub fn root(&self) -> Element<'_> {
        Element { document: self, position: 0 }
    }

    pub fn element_count(&self) -> usize {
        self.nodes.len()
    }

    fn node(&mut self, reader: &NsReader<&[u8]>, tag: &BytesStart, start: usize) -> Result<Node, String> {
        let (space, local) = reader.resolver().resolve_element(tag.name());
        let name = self.name(space, local.into_inner());
        let span = Span::new(start, start + 1 + tag.name().into_inner().len());
        let mut node = Node {
            name,
            span,
            end: 0,
            attributes: Vec::new(),
            text: String::new(),
            has_unknown_entity: false,
        };
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|cause| cause.to_string())?;
            let (space, local) = reader.resolver().resolve_attribute(attribute.key);
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            node.has_unknown_entity |= value.is_err();
            node.attributes
                .push((self.name(space, local.into_inner()), value.unwrap_or_default().into_owned()));
            if node.attributes.len() > MOST_ATTRIBUTES {
                return Err("it has too many attributes".to_owned());
            }
        }
        Ok(node)
    }

    fn name(&mut self, space: ResolveResult, local: &str) -> Name {
        let space = match &space {
            ResolveResult::Bound(space) => space.into_inner(),
            ResolveResult::Unknown(prefix) => prefix,
            ResolveResult::Unbound => "",
        };
        let [space, local] = [space, local].map(|word| {
            self.words.get_index_of(word).unwrap_or_else(|| self.words.insert_full(word.to_owned()).0) as u32
        });
        Name { space, local }
    }

    fn malformed(&self, offset: usize, cause: impl std::fmt::Display) -> Error {
        let offset = self.source.text().floor_char_boundary(offset);
        let cause: String = cause.to_string().chars().take(200).collect();
        self.source
            .error(Span::new(offset, offset), format!("this is not sound XML: {cause}"))
            .with_kind(ErrorKind::Syntax)
    }
}

impl Node {
    fn add_text(&mut self, text: &str) {
        self.text += if self.text.is_empty() { text.trim_start() } else { text };
    }
}

fn resolved(entity: &BytesRef) -> Option<Cow<'static, str>> {
    match entity.resolve_char_ref().ok()? {
        Some(character) => Some(character.to_string().into()),
        None => resolve_xml_entity(&entity.xml10_content()).map(Cow::from),
    }
}

impl<'a> Element<'a> {
    /// Without its prefix.
    pub fn name(self) -> &'a str {
        self.word(self.node().name.local)
    }

    pub fn namespace(self) -> &'a str {
        self.word(self.node().name.space)
    }

    pub fn text(self) -> &'a str {
        self.node().text.trim()
    }

    /// Each attribute's namespace, name and value.
    pub fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str, &'a str)> {
        let attributes = self.node().attributes.iter();
        attributes.map(move |(name, value)| (self.word(name.space), self.word(name.local), value.trim()))
    }

    /// One without a namespace, or in the element's own.
    pub fn attribute(self, wanted: &str) -> Option<&'a str> {
        let is_wanted = |&(space, name, _): &(&str, &str, &str)| {
            name == wanted && (space.is_empty() || space == self.namespace())
        };
        self.attributes().find(is_wanted).map(|(.., value)| value)
    }

    /// An attribute that the network keeps as a name.
    pub fn decoded(self, wanted: &str) -> Result<Option<&'a str>, Error> {
        let value = self.attribute(wanted);
        self.document.source.require_decoded(value.unwrap_or_default())?;
        Ok(value)
    }

    pub fn required(self, wanted: &str) -> Result<&'a str, Error> {
        let missing = || self.error(format!("this `{}` lacks the attribute `{wanted}`", self.name()));
        self.decoded(wanted)?.ok_or_else(missing)
    }

    pub fn children(self) -> impl Iterator<Item = Element<'a>> + Clone {
        let within =
            move |position: usize| (position < self.node().end).then_some(Element { position, ..self });
        std::iter::successors(within(self.position + 1), move |child| within(child.node().end))
    }

    /// All that is inside it, in the order of the text.
    pub fn descendants(self) -> impl Iterator<Item = Element<'a>> {
        (self.position + 1..self.node().end).map(move |position| Element { position, ..self })
    }

    pub fn child(self, name: &str) -> Option<Element<'a>> {
        self.children().find(|child| child.name() == name)
    }

    /// Fails if an entity stands for some of its text or of its attributes.
    pub fn check_entities(self) -> Result<(), Error> {
        if !self.node().has_unknown_entity {
            return Ok(());
        }
        Err(self
            .error(format!("this `{}` uses an entity, and none is expanded", self.name()))
            .with_hint("write its text out"))
    }

    pub fn error(self, title: impl Into<String>) -> Error {
        self.locate(Error::new(title))
    }

    pub fn locate(self, error: Error) -> Error {
        error.at(self.document.source, self.node().span)
    }

    /// Of its opening tag.
    pub fn span(self) -> Span {
        self.node().span
    }

    pub fn line(self) -> usize {
        self.document.source.line_of(self.node().span.start)
    }

    fn node(self) -> &'a Node {
        &self.document.nodes[self.position]
    }

    fn word(self, number: u32) -> &'a str {
        &self.document.words[number as usize]
    }
}
