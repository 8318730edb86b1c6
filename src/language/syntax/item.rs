//! Declarations.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, opt, verify};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded, terminated};

use super::expression::{expression, range};
use super::notation::respelled;
use super::statement::block;
use super::token::{
    Input, Parsed, Problem, STATEMENT_KEYWORDS, at_end, fail, keyword, list_until, name, quoted, reason,
    require, semicolon, skip_broken, symbol,
};
use super::{
    Block, ClaimKind, Definition, Entry, File, Item, Name, Output, RegisterDeclaration, RegisterKind,
};

pub fn entries(mut input: Input) -> File {
    let mut items = Vec::new();
    while !at_end(input) && !input.extra.gave_up() {
        let declared = declaration.map(|items| items.into_iter().map(Entry::Item).collect());
        match alt((import, declared)).parse(input) {
            Ok((rest, parsed)) => {
                items.extend(parsed);
                input = rest;
            }
            Err(failure) => {
                input.extra.report(reason(failure));
                input = symbol("}")(input).map_or_else(|_| skip_broken(input), |(rest, ())| rest);
            }
        }
    }
    items
}

fn import(input: Input) -> Parsed<File> {
    let path = require("a path in double quotes, as in `import \"std/counting.pp\";`", quoted);
    delimited(keyword("import"), path, semicolon).map(|path| vec![Entry::Import(path)]).parse(input)
}

fn declaration(input: Input) -> Parsed<Vec<Item>> {
    let value = || delimited(require("`=`", symbol("=")), expression, semicolon);
    let single = alt((
        preceded(keyword("param"), (require("a name", name), value()))
            .map(|(name, body)| Item::Parameter(Definition { name, parameters: Vec::new(), body })),
        preceded(keyword("fn"), (signature, value()))
            .map(|((name, parameters), body)| Item::Function(Definition { name, parameters, body })),
        preceded(keyword("proc"), (signature, procedure_body))
            .map(|((name, parameters), body)| Item::Procedure(Definition { name, parameters, body })),
        claim(ClaimKind::Decides),
        claim(ClaimKind::Assumes),
        claim(ClaimKind::Ensures),
        claim(ClaimKind::Always),
        line("computes", outputs).map(Item::Computes),
    ));
    let wanted =
        "`registers`, `paired registers`, `inputs`, `param`, `fn`, `proc`, `import`, `computes` or a claim";
    require(wanted, alt((registers, single.map(|item| vec![item]))))(input)
}

fn claim<'a>(kind: ClaimKind) -> impl Parser<Input<'a>, Output = Item, Error = Problem> {
    line(kind.keyword(), expression).map(move |condition| Item::Claim(kind, condition.into()))
}

/// A line whose mathematics may be in another notation.
fn line<'a, T>(
    opening: &'static str,
    body: fn(Input<'a>) -> Parsed<'a, T>,
) -> impl FnMut(Input<'a>) -> Parsed<'a, T> {
    move |input| {
        let (after_keyword, ()) = keyword(opening)(input)?;
        terminated(body, semicolon).parse(after_keyword).or_else(|failure| {
            let line = after_keyword.split([';', '\n']).next().unwrap_or_default();
            fail(reason(failure).suggesting(respelled(line)))
        })
    }
}

pub fn outputs(input: Input) -> Parsed<Vec<Output>> {
    let label = terminated(name, (not(symbol("==")), symbol("=")));
    separated_list1(symbol(","), (opt(label), expression).map(|(name, value)| Output { name, value }))
        .parse(input)
}

fn procedure_body(input: Input) -> Parsed<Block> {
    input.extra.in_procedure.set(true);
    let body = block(input);
    input.extra.in_procedure.set(false);
    body
}

fn registers(input: Input) -> Parsed<Vec<Item>> {
    let (input, kind) = alt((
        keyword("registers").map(|()| RegisterKind::Plain),
        (keyword("paired"), require("`registers`", keyword("registers"))).map(|_| RegisterKind::Paired),
        keyword("inputs").map(|()| RegisterKind::Input),
    ))
    .parse(input)?;
    let indices = opt(delimited(symbol("["), range, require("`]`", symbol("]"))));
    let register = (require("a register name", name), indices)
        .map(|(name, indices)| Item::Registers(RegisterDeclaration { name, kind, indices }));
    terminated(separated_list1(symbol(","), register), semicolon).parse(input)
}

fn signature(input: Input) -> Parsed<(Name, Vec<Name>)> {
    let callable = verify(name, |name: &Name| !STATEMENT_KEYWORDS.contains(&name.text.as_str()));
    let parameters = list_until(")", "`,` or `)`", require("a parameter name", name));
    (require("a name that is no keyword", callable), preceded(require("`(`", symbol("(")), parameters))
        .parse(input)
}
