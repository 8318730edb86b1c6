//! Expressions, from the loosest operator to the tightest.

use nom::Parser;
use nom::branch::alt;
use nom::character::complete::{char, digit1};
use nom::combinator::{opt, peek, verify};
use nom::multi::many0;
use nom::sequence::{delimited, preceded, terminated};

use super::token::{
    Input, NO_MATCH, Parsed, Problem, fail, keyword, list_until, mistake, name, nested, require, skip_space,
    span_between, symbol, word,
};
use super::{Call, Connective, Expression, ExpressionKind as Kind, Name, Operator, Range};
use crate::support::{ErrorKind, Span};

/// Reading a literal takes time quadratic in its length.
pub const MOST_DIGITS: usize = 100_000;

type Rule = fn(Input) -> Parsed<Expression>;

pub fn expression(input: Input) -> Parsed<Expression> {
    nested(input, |input| logic(input, Connective::Or, conjunction))
}

/// An expression without binary operators, as where a register is named.
pub fn operand(input: Input) -> Parsed<Expression> {
    let wanted = if input.extra.in_procedure.get() { "a register or a value" } else { "a name or a number" };
    alt((prefixed(symbol("~"), operand, Kind::Partner), require(wanted, spanned(atom)))).parse(input)
}

pub fn range(input: Input) -> Parsed<Range> {
    let dots = alt((symbol("..=").map(|()| true), symbol("..").map(|()| false)));
    (expression, require("`..=` or `..`", dots), expression)
        .map(|(first, inclusive, bound)| Range { first, bound, inclusive })
        .parse(input)
}

pub fn call(input: Input) -> Parsed<Call> {
    (name, preceded(symbol("("), list_until(")", "`,` or `)`", expression)))
        .map(|(callee, arguments)| Call { callee, arguments })
        .parse(input)
}

fn conjunction(input: Input) -> Parsed<Expression> {
    logic(input, Connective::And, negation)
}

fn negation(input: Input) -> Parsed<Expression> {
    alt((prefixed(symbol("!"), negation, Kind::Not), spanned(detect), comparison)).parse(input)
}

fn detect(input: Input) -> Parsed<Kind> {
    let zero = verify(|input| digit1(skip_space(input)), |digits: &Input| **digits == "0");
    let above_zero = opt((symbol(">"), require("`0` after `detect r >`", zero)));
    delimited(keyword("detect"), operand, above_zero)
        .map(|register| Kind::Detect(register.into()))
        .parse(input)
}

fn comparison(input: Input) -> Parsed<Expression> {
    use Operator::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};
    let comparator = operator(&[Equal, NotEqual, AtMost, AtLeast, Less, Greater]);
    let (rest, (first, others)) = (sum, many0((comparator, sum))).parse(input)?;
    let has_only = |allowed: &[Operator]| others.iter().all(|(operator, _)| allowed.contains(operator));
    // `p != q != r` is for truth values, and is taken from the left.
    if others.len() <= 1 || has_only(&[NotEqual]) {
        return Ok((rest, chain(first, others)));
    }
    let span = span_between(input, rest);
    if has_only(&[Less, AtMost, Equal]) || has_only(&[Greater, AtLeast, Equal]) {
        return Ok((rest, Expression { kind: Kind::Ladder(first.into(), others), span }));
    }
    let unclear = mistake(input, span, "a chain of comparisons must go in one direction");
    fail(unclear.with_hint("join them with `&&`"))
}

fn sum(input: Input) -> Parsed<Expression> {
    left_to_right(input, &[Operator::Add, Operator::Subtract], product)
}

fn product(input: Input) -> Parsed<Expression> {
    left_to_right(input, &[Operator::Multiply, Operator::Divide, Operator::Remainder], signed)
}

fn signed(input: Input) -> Parsed<Expression> {
    alt((prefixed(symbol("-"), signed, Kind::Negate), power)).parse(input)
}

fn power(input: Input) -> Parsed<Expression> {
    (operand, opt((operator(&[Operator::Power]), |input| nested(input, signed))))
        .map(|(base, exponent)| chain(base, exponent.into_iter().collect()))
        .parse(input)
}

fn atom(input: Input) -> Parsed<Kind> {
    let index = delimited(symbol("["), expression, require("`]`", symbol("]")));
    alt((
        number,
        keyword("true").map(|()| Kind::Boolean(true)),
        keyword("false").map(|()| Kind::Boolean(false)),
        delimited(symbol("("), expression, require("`)`", symbol(")"))).map(|inner| inner.kind),
        choice,
        count,
        call.map(Kind::Call),
        (name, opt(index)).map(|(name, index)| match index {
            Some(index) => Kind::Index(name, index.into()),
            None => Kind::Name(name),
        }),
    ))
    .parse(input)
}

fn count(input: Input) -> Parsed<Kind> {
    let (inside, ()) = verify(symbol("["), |()| !input.extra.in_procedure.get()).parse(input)?;
    // A species may have any name, a keyword included.
    let bare_name = terminated(word, peek(symbol("]"))).map(|found| {
        let span = Span::new(found.location_offset(), found.location_offset() + found.len());
        Kind::Name(Name { text: found.to_string(), span })
    });
    let counted = alt((spanned(bare_name), |input| nested(input, operand)));
    terminated(counted, require("`]`", symbol("]"))).map(|counted| Kind::Count(counted.into())).parse(inside)
}

fn number(input: Input) -> Parsed<Kind> {
    let (rest, (whole, fraction)) = (digit1, opt(preceded(char('.'), digit1))).parse(skip_space(input))?;
    let digits = [*whole, fraction.map_or("", |fraction| *fraction)].concat();
    if digits.len() > MOST_DIGITS {
        let title = format!("a number has more than {MOST_DIGITS} digits");
        let too_long = mistake(input, span_between(input, rest), title).with_kind(ErrorKind::Limit);
        return fail(too_long.with_hint("compute it with `^` or a `fn`"));
    }
    let digits = digits.parse().expect("digits are an integer");
    match fraction {
        Some(fraction) => Ok((rest, Kind::Decimal(digits, fraction.len() as u32))),
        None => Ok((rest, Kind::Integer(digits))),
    }
}

fn choice(input: Input) -> Parsed<Kind> {
    let braced = || delimited(require("`{`", symbol("{")), expression, require("`}`", symbol("}")));
    let arm =
        || preceded(keyword("if"), (expression, terminated(braced(), require("`else`", keyword("else")))));
    (arm(), many0(arm()), braced())
        .map(|(first, others, otherwise)| Kind::If {
            arms: [first].into_iter().chain(others).collect(),
            otherwise: otherwise.into(),
        })
        .parse(input)
}

fn logic(input: Input, connective: Connective, rule: Rule) -> Parsed<Expression> {
    let (rest, (first, mut others)) =
        (rule, many0(preceded(symbol(connective.sign()), rule))).parse(input)?;
    if others.is_empty() {
        return Ok((rest, first));
    }
    others.insert(0, first);
    Ok((rest, Expression { kind: Kind::Logic(connective, others), span: span_between(input, rest) }))
}

fn left_to_right<'a>(input: Input<'a>, operators: &'static [Operator], rule: Rule) -> Parsed<'a, Expression> {
    (rule, many0((operator(operators), rule))).map(|(first, others)| chain(first, others)).parse(input)
}

fn operator<'a>(choices: &'static [Operator]) -> impl Fn(Input<'a>) -> Parsed<'a, Operator> {
    move |input| {
        let input = skip_space(input);
        let mut found =
            choices.iter().filter_map(|&choice| Some((symbol(choice.sign())(input).ok()?.0, choice)));
        found.next().ok_or(NO_MATCH)
    }
}

fn chain(first: Expression, others: Vec<(Operator, Expression)>) -> Expression {
    match others.last() {
        Some((_, last)) => {
            Expression { span: first.span.to(last.span), kind: Kind::Chain(first.into(), others) }
        }
        None => first,
    }
}

fn prefixed<'a>(
    sign: impl Fn(Input<'a>) -> Parsed<'a, ()>,
    rule: Rule,
    build: fn(Box<Expression>) -> Kind,
) -> impl FnMut(Input<'a>) -> Parsed<'a, Expression> {
    spanned(preceded(sign, move |input| nested(input, rule)).map(move |inner| build(inner.into())))
}

fn spanned<'a>(
    mut rule: impl Parser<Input<'a>, Output = Kind, Error = Problem>,
) -> impl FnMut(Input<'a>) -> Parsed<'a, Expression> {
    move |input| {
        let (rest, kind) = rule.parse(input)?;
        Ok((rest, Expression { kind, span: span_between(input, rest) }))
    }
}
