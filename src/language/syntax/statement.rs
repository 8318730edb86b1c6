//! Blocks and statements.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, opt, peek};
use nom::multi::many0;
use nom::sequence::{delimited, preceded, separated_pair, terminated};

use super::expression::{call, expression, operand, range};
use super::token::{
    Input, Parsed, advice, at_end, expected, fail, keyword, list_until, mistake, name, nested, reason,
    require, semicolon, skip_broken, span_between, symbol, word,
};
use super::{Block, Statement, StatementKind as Kind, Values};

pub fn block(input: Input) -> Parsed<Block> {
    let (inside, ()) = require("`{`", symbol("{"))(input)?;
    nested(inside, |mut rest| {
        let mut statements = Vec::new();
        loop {
            if let Ok((after, ())) = symbol("}")(rest) {
                return Ok((after, statements));
            }
            if at_end(rest) || rest.extra.gave_up() || (keyword("proc"), name).parse(rest).is_ok() {
                let unclosed = mistake(input, span_between(input, inside), "this `{` is never closed");
                input.extra.report(unclosed.with_hint("add the missing `}`"));
                return Ok((rest, statements));
            }
            match statement(rest) {
                Ok((after, parsed)) => {
                    statements.push(parsed);
                    rest = after;
                }
                Err(failure) => {
                    rest.extra.report(reason(failure));
                    rest = skip_broken(rest);
                }
            }
        }
    })
}

fn statement(input: Input) -> Parsed<Statement> {
    let counter = delimited(opening("for"), require("a loop variable", name), require("`in`", keyword("in")));
    let loop_values = alt((
        preceded(symbol("["), list_until("]", "`,` or `]`", expression)).map(Values::List),
        range.map(Values::Range),
    ));
    let returned = alt((peek(alt((symbol(";"), symbol("}")))).map(|()| None), expression.map(Some)));
    let simple = alt((
        preceded(opening("swap"), separated_pair(operand, require("`,`", symbol(",")), operand))
            .map(|(first, second)| Kind::Swap(first, second)),
        preceded(opening("output"), expression).map(Kind::Output),
        opening("restart").map(|()| Kind::Restart),
        bare("break").map(|()| Kind::Break),
        bare("continue").map(|()| Kind::Continue),
        preceded(opening("return"), returned).map(Kind::Return),
        call_or_move,
    ));
    let (rest, kind) = alt((
        branches,
        preceded(opening("while"), (expression, block)).map(|(condition, body)| Kind::While(condition, body)),
        (counter, loop_values, block).map(|(variable, values, body)| Kind::For { variable, values, body }),
        terminated(simple, semicolon),
    ))
    .parse(input)?;
    Ok((rest, Statement { kind, span: span_between(input, rest) }))
}

/// A keyword that opens a statement, unless it is the name of a register in a move.
fn opening<'a>(text: &'static str) -> impl FnMut(Input<'a>) -> Parsed<'a, ()> {
    move |input| terminated(keyword(text), not(alt((symbol("->"), symbol("["))))).parse(input)
}

/// A keyword that is a statement by itself, unless it names a register or a procedure.
fn bare<'a>(text: &'static str) -> impl FnMut(Input<'a>) -> Parsed<'a, ()> {
    move |input| terminated(opening(text), not(symbol("("))).parse(input)
}

fn branches(input: Input) -> Parsed<Kind> {
    let arm = || preceded(keyword("if"), (expression, block));
    (arm(), many0(preceded(keyword("else"), arm())), opt(preceded(keyword("else"), block)))
        .map(|(first, others, otherwise)| Kind::If {
            arms: [first].into_iter().chain(others).collect(),
            otherwise: otherwise.unwrap_or_default(),
        })
        .parse(input)
}

fn call_or_move(input: Input) -> Parsed<Kind> {
    if let (rest, Some(parsed)) = opt(terminated(call, not(alt((symbol("->"), symbol("{")))))).parse(input)? {
        return Ok((rest, Kind::Call(parsed)));
    }
    let starts_operand = alt((name.map(drop), keyword("if"), symbol("~"), symbol("(")));
    require("a statement", peek(starts_operand))(input)?;
    let (rest, from) = operand(input)?;
    let is_foreign = word(input).is_ok_and(|(_, first)| advice(&first).is_some());
    if is_foreign && symbol("->")(rest).is_err() {
        return fail(expected(input, "a statement"));
    }
    let (rest, to) = preceded(require("`->`", symbol("->")), operand).parse(rest)?;
    Ok((rest, Kind::Move(from, to)))
}
