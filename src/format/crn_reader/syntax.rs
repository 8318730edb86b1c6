//! One line of a `.crn` file, in the syntax of crnsimulator and Nuskell.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::{digit0, digit1, one_of, satisfy};
use nom::combinator::{cut, eof, opt, peek};
use nom::error::{ContextError, ErrorKind, ParseError, context};
use nom::multi::separated_list0;
use nom::sequence::{delimited, preceded, separated_pair, terminated};
use nom::{Finish, Parser};

/// All text is borrowed from the file, so that a mistake can be traced to its place.
pub enum Statement<'a> {
    Amount { species: &'a str, is_constant: bool, value: &'a str },
    Reaction { reactants: WrittenSide<'a>, products: WrittenSide<'a>, rates: Rates<'a> },
}

/// The rates that are written.
#[derive(Clone, Copy)]
pub struct Rates<'a> {
    pub is_reversible: bool,
    pub forward: Option<&'a str>,
    pub backward: Option<&'a str>,
}

#[derive(Default)]
pub struct WrittenSide<'a> {
    pub terms: Vec<Term<'a>>,
    /// The `+` or `,` between each term and the next.
    pub separators: Vec<&'a str>,
    pub has_parentheses: bool,
}

/// A stoichiometry, if one is written, and a species.
pub type Term<'a> = (Option<&'a str>, &'a str);

pub struct Expected<'a> {
    pub rest: &'a str,
    pub what: &'static str,
}

type Parsed<'a, T> = nom::IResult<&'a str, T, Expected<'a>>;

impl<'a> ParseError<&'a str> for Expected<'a> {
    fn from_error_kind(rest: &'a str, _: ErrorKind) -> Self {
        Self { rest, what: "" }
    }

    fn append(_: &'a str, _: ErrorKind, other: Self) -> Self {
        other
    }
}

impl<'a> ContextError<&'a str> for Expected<'a> {
    fn add_context(rest: &'a str, what: &'static str, inner: Self) -> Self {
        if inner.what.is_empty() { Self { rest: rest.trim_start(), what } } else { inner }
    }
}

/// Takes the line without its comment.
pub fn line(text: &str) -> Result<Vec<Statement<'_>>, Expected<'_>> {
    let nothing = peek(alt((sign(";"), token(eof)))).map(|_| None);
    let statements = separated_list0(sign(";"), alt((nothing, amount.map(Some), cut(reaction).map(Some))));
    let parsed =
        terminated(statements, context("`;` or the end of the line", token(eof))).parse(text).finish();
    parsed.map(|(_, statements)| statements.into_iter().flatten().collect())
}

fn amount(input: &str) -> Parsed<'_, Statement<'_>> {
    let mode = alt((
        alt((sign("initial"), sign("i"))).map(|_| false),
        alt((sign("constant"), sign("c"))).map(|_| true),
    ));
    let rest = cut((context("`initial` or `constant`", mode), number));
    separated_pair(name, sign("@"), rest)
        .map(|(species, (is_constant, value))| Statement::Amount { species, is_constant, value })
        .parse(input)
}

fn reaction(input: &str) -> Parsed<'_, Statement<'_>> {
    let forwards = alt((sign("->"), sign("→"), sign("↦"))).map(|_| false);
    let both_ways = alt((sign("<=>"), sign("⇌"), sign("⇄"))).map(|_| true);
    let arrow = context("`+`, `->`, `<=>` or `@initial`", alt((forwards, both_ways)));
    let (input, (reactants, is_reversible, products)) = (side, arrow, side).parse(input)?;
    let close = || context("`]`", sign("]"));
    let (input, (forward, backward)) = if is_reversible {
        let (input, both) = opt(delimited(sign("["), cut(both_rates), cut(close()))).parse(input)?;
        (input, both.unzip())
    } else {
        let one = preceded(opt((sign("k"), sign("="))), rate);
        opt(delimited(sign("["), cut(one), cut(close()))).map(|rate| (rate, None)).parse(input)?
    };
    let rates = Rates { is_reversible, forward, backward };
    Ok((input, Statement::Reaction { reactants, products, rates }))
}

/// The forward rate, and the backward one. Their names may put them in either order.
fn both_rates(input: &str) -> Parsed<'_, (&str, &str)> {
    let forward = || preceded(opt((alt((sign("kf"), sign("fw"))), sign("="))), rate);
    let backward_name = || (alt((sign("kr"), sign("bw"), sign("rv"))), sign("="));
    let comma = || context("`,` and the other rate", sign(","));
    let swapped = preceded(backward_name(), cut(separated_pair(rate, comma(), forward())));
    let in_order = separated_pair(forward(), comma(), preceded(opt(backward_name()), rate));
    alt((swapped.map(|(backward, forward)| (forward, backward)), in_order)).parse(input)
}

/// A number, or one over another.
fn rate(input: &str) -> Parsed<'_, &str> {
    token(text_of((number, opt((sign("/"), cut(number)))))).parse(input)
}

/// Papers on protocols write a side as a pair, with or without parentheses.
fn side(input: &str) -> Parsed<'_, WrittenSide<'_>> {
    let enclosed = delimited(sign("("), terms, cut(context("`)`", sign(")"))));
    alt((enclosed.map(|side| WrittenSide { has_parentheses: true, ..side }), terms)).parse(input)
}

fn terms(input: &str) -> Parsed<'_, WrittenSide<'_>> {
    let mut side = WrittenSide::default();
    let nothing = alt((sign("∅"), sign("Ø"), sign("⌀"), sign("0")));
    let side_end = alt((token(eof), token(text_of(one_of("-<→↦⇌⇄[;)")))));
    if let (rest, Some(_)) = opt(terminated(nothing, peek(side_end))).parse(input)? {
        return Ok((rest, side));
    }
    let species = || context("a species name", name);
    let term = |input| {
        let count = terminated(token(digit1), opt(alt((sign("*"), sign("·"), sign("×")))));
        alt(((count.map(Some), cut(species())), species().map(|name| (None, name)))).parse(input)
    };
    let (mut input, Some(first)) = opt(term).parse(input)? else { return Ok((input, side)) };
    side.terms.push(first);
    while let (rest, Some((separator, next))) = opt((alt((sign("+"), sign(","))), cut(term))).parse(input)? {
        side.separators.push(separator);
        side.terms.push(next);
        input = rest;
    }
    Ok((input, side))
}

fn name(input: &str) -> Parsed<'_, &str> {
    token(text_of((satisfy(char::is_alphabetic), take_while(continues_name)))).parse(input)
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(continues_name)
}

fn continues_name(c: char) -> bool {
    c.is_alphanumeric() || "_'′’".contains(c)
}

/// The line up to its comment.
pub fn code_of(line: &str) -> &str {
    let before_hash = line.split('#').next().unwrap_or_default();
    before_hash.split("//").next().unwrap_or_default()
}

fn number(input: &str) -> Parsed<'_, &str> {
    let mantissa = alt(((digit1, opt((tag("."), digit0))).map(drop), (tag("."), digit1).map(drop)));
    let exponent = opt((one_of("eE"), opt(one_of("+-")), digit1));
    context("a number that is not negative", token(text_of((mantissa, exponent)))).parse(input)
}

/// What a parser reads. nom's `recognize` goes by the address of the rest, and `digit0` gives an
/// empty rest the wrong one. This goes by its length, and returns a rest that is in its place.
fn text_of<'a>(
    mut parser: impl Parser<&'a str, Error = Expected<'a>>,
) -> impl FnMut(&'a str) -> Parsed<'a, &'a str> {
    move |input| {
        let (rest, _) = parser.parse(input)?;
        let (read, rest) = input.split_at(input.len() - rest.len());
        Ok((rest, read))
    }
}

fn sign<'a>(text: &'static str) -> impl Parser<&'a str, Output = &'a str, Error = Expected<'a>> {
    token(tag(text))
}

fn token<'a>(
    parser: impl Parser<&'a str, Output = &'a str, Error = Expected<'a>>,
) -> impl Parser<&'a str, Output = &'a str, Error = Expected<'a>> {
    preceded(take_while(char::is_whitespace), parser)
}
