//! Text to syntax tree. `grammars/pp.ebnf` gives the grammar.

mod expression;
mod foreign;
mod item;
mod notation;
mod statement;
mod token;
mod tree;

use nom::Input as _;

use crate::support::{Error, Source, Span};
pub use expression::MOST_DIGITS;
pub use foreign::SUPERSCRIPTS;
pub use notation::{respelled, respelled_outputs};
use token::{Context, Input, Parsed};
pub use tree::*;

/// Parses a stretch of a text that is one file, and reports every mistake that it can resume after.
///
/// Mistakes that leave the tree whole, such as a missing `;`, come back beside it, so that later
/// stages can add theirs.
pub fn parse_program(source: &Source, span: Span) -> Result<(File, Vec<Error>), Error> {
    let context = Context::new(source);
    let file = item::entries(context.input().take(span.end).take_from(span.start));
    context.finish().map(|mended| (file, mended))
}

/// Parses a stretch of a text that is one expression.
pub fn parse_expression(source: &Source, span: Span) -> Result<Expression, Error> {
    parse_whole(source, span, expression::expression)
}

/// Parses a text that is what follows `computes`.
pub fn parse_outputs(source: &Source) -> Result<Vec<Output>, Error> {
    parse_whole(source, source.whole(), item::outputs)
}

fn parse_whole<T>(source: &Source, span: Span, rule: fn(Input) -> Parsed<T>) -> Result<T, Error> {
    let context = Context::new(source);
    let stretch = context.input().take(span.end).take_from(span.start);
    match rule(stretch) {
        Ok((rest, parsed)) if token::at_end(rest) => Ok(parsed),
        Ok((rest, _)) => Err(token::expected(rest, "an operator or the end")),
        Err(failure) => Err(token::reason(failure)),
    }
}
