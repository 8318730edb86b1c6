//! Words, symbols and the parser's shared state.
//!
//! Every token parser skips the space before its token and none after. So the remaining input
//! starts where the last token ended, which is where a missing `;` belongs.

use std::cell::{Cell, RefCell};

use nom::bytes::complete::take_while;
use nom::character::complete::satisfy;
use nom::combinator::{cut, opt, peek, verify};
use nom::error::{ErrorKind as NomKind, ParseError};
use nom::sequence::preceded;
use nom::{Input as _, Parser};
use nom_locate::LocatedSpan;

use super::{ClaimKind, Name};
use crate::support::platform::with_stack;
use crate::support::{Error, ErrorKind, MOST_MISTAKES, Source, Span};

const DEEPEST_NESTING: usize = 256;
const LONGEST_NAME: usize = 200;

/// Every other keyword can also name a register.
pub const RESERVED: [&str; 5] = ["true", "false", "if", "else", "detect"];
/// Words that start a statement, and so cannot name a procedure.
pub const STATEMENT_KEYWORDS: [&str; 6] = ["while", "for", "swap", "output", "restart", "return"];
const DECLARATION_KEYWORDS: [&str; 7] = ["import", "registers", "paired", "inputs", "param", "fn", "proc"];

/// Spellings from typeset text, each with the symbol that it stands for.
const TYPESET: [(&str, &str); 11] = [
    ("->", "↦"),
    ("->", "→"),
    (">=", "≥"),
    ("<=", "≤"),
    ("!=", "≠"),
    ("!", "¬"),
    ("&&", "∧"),
    ("||", "∨"),
    ("-", "−"),
    ("*", "·"),
    ("*", "×"),
];

/// Symbols that begin with a shorter symbol.
const LONG_SYMBOLS: [&str; 6] = ["->", ">=", "<=", "!=", "==", "..="];

pub struct Context {
    source: Source,
    depth: Cell<usize>,
    mistakes: RefCell<Vec<Error>>,
    gave_up: Cell<bool>,
    tree_has_gaps: Cell<bool>,
    /// There `[` opens an index or a list, and never a count.
    pub in_procedure: Cell<bool>,
}

pub type Input<'a> = LocatedSpan<&'a str, &'a Context>;
pub type Parsed<'a, T> = nom::IResult<Input<'a>, T, Problem>;

/// `None` while alternatives are still being tried; the mistake once the parser is committed.
pub struct Problem(Option<Error>);

/// A cue to try another rule.
pub const NO_MATCH: nom::Err<Problem> = nom::Err::Error(Problem(None));

impl Context {
    pub fn new(source: &Source) -> Self {
        Self {
            source: source.clone(),
            depth: Cell::new(0),
            mistakes: RefCell::default(),
            gave_up: Cell::new(false),
            tree_has_gaps: Cell::new(false),
            in_procedure: Cell::new(false),
        }
    }

    pub fn input(&self) -> Input<'_> {
        Input::new_extra(self.source.text(), self)
    }

    pub fn report(&self, mistake: Error) {
        self.tree_has_gaps.set(true);
        self.report_mended(mistake);
    }

    fn report_mended(&self, mistake: Error) {
        let mut mistakes = self.mistakes.borrow_mut();
        if !self.gave_up.get() {
            mistakes.push(mistake);
            self.gave_up.set(mistakes.len() >= MOST_MISTAKES);
        }
    }

    pub fn gave_up(&self) -> bool {
        self.gave_up.get()
    }

    pub fn finish(self) -> Result<Vec<Error>, Error> {
        let mistakes = self.mistakes.into_inner();
        if self.tree_has_gaps.get() || self.gave_up.get() {
            return Error::all(mistakes).map(|()| Vec::new());
        }
        Ok(mistakes)
    }
}

impl<I> ParseError<I> for Problem {
    fn from_error_kind(_: I, _: NomKind) -> Self {
        Problem(None)
    }

    fn append(_: I, _: NomKind, other: Self) -> Self {
        other
    }
}

pub fn fail<'a, T>(mistake: Error) -> Parsed<'a, T> {
    Err(nom::Err::Failure(Problem(Some(mistake))))
}

pub fn reason(failure: nom::Err<Problem>) -> Error {
    match failure {
        nom::Err::Failure(Problem(Some(mistake))) => mistake,
        _ => unreachable!("every rule that can be entered commits with `require`"),
    }
}

pub fn mistake(input: Input, span: Span, title: impl Into<String>) -> Error {
    input.extra.source.error(span, title).with_kind(ErrorKind::Syntax)
}

/// Every alternative that is tried starts with this, so it works on the plain text.
#[inline]
pub fn skip_space(input: Input) -> Input {
    let mut rest = *input;
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
        if !matches!(rest.as_bytes(), [b'#', ..] | [b'/', b'/', ..]) {
            return if rest.len() == input.len() { input } else { input.take_from(input.len() - rest.len()) };
        }
        rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
    }
}

pub fn at_end(input: Input) -> bool {
    skip_space(input).is_empty()
}

/// From the first token of `before` up to `after`.
pub fn span_between(before: Input, after: Input) -> Span {
    let start = skip_space(before).location_offset();
    Span::new(start, after.location_offset().max(start))
}

pub fn symbol<'a>(wanted: &'static str) -> impl Fn(Input<'a>) -> Parsed<'a, ()> + Copy {
    move |input| {
        let input = skip_space(input);
        // Most tries fail on the first character, unless it may be a typeset sign.
        if input.starts_with(|first: char| first.is_ascii() && !wanted.starts_with(first)) {
            return Err(NO_MATCH);
        }
        let is_longer = |long: &&str| long.len() > wanted.len() && input.starts_with(long);
        let typeset = TYPESET.iter().filter(|(plain, _)| *plain == wanted).map(|(_, typeset)| *typeset);
        match [wanted].into_iter().chain(typeset).find(|spelling| input.starts_with(spelling)) {
            Some(found) if !LONG_SYMBOLS.iter().any(is_longer) => Ok((input.take_from(found.len()), ())),
            _ => Err(NO_MATCH),
        }
    }
}

pub fn word(input: Input) -> Parsed<Input> {
    let starts_well = peek(satisfy(|c| c.is_alphabetic() || c == '_'));
    preceded(starts_well, take_while(|c: char| c.is_alphanumeric() || c == '_')).parse(skip_space(input))
}

pub fn keyword<'a>(wanted: &'static str) -> impl Fn(Input<'a>) -> Parsed<'a, ()> + Copy {
    move |input| match skip_space(input) {
        next if next.starts_with(wanted) => {
            verify(word, |found: &Input| **found == wanted).map(drop).parse(next)
        }
        _ => Err(NO_MATCH),
    }
}

pub fn name(input: Input) -> Parsed<Name> {
    let (rest, found) = verify(word, |found: &Input| !RESERVED.contains(found)).parse(input)?;
    let span = span_between(found, rest);
    if found.len() > LONGEST_NAME {
        let title = format!("a name is longer than {LONGEST_NAME} bytes");
        return fail(mistake(input, span, title).with_kind(ErrorKind::Limit).with_hint("shorten it"));
    }
    Ok((rest, Name { text: found.to_string(), span }))
}

/// Commits: from here on, a mismatch is a mistake and no cue to try another rule.
pub fn require<'a, T>(
    what: &'static str,
    mut parser: impl Parser<Input<'a>, Output = T, Error = Problem>,
) -> impl FnMut(Input<'a>) -> Parsed<'a, T> {
    move |input| match parser.parse(input) {
        Err(nom::Err::Error(_)) => fail(expected(input, what)),
        other => other,
    }
}

/// Items between commas up to `close`, which may follow a last comma.
pub fn list_until<'a, T>(
    close: &'static str,
    expected_next: &'static str,
    mut item: impl FnMut(Input<'a>) -> Parsed<'a, T>,
) -> impl FnMut(Input<'a>) -> Parsed<'a, Vec<T>> {
    move |mut input| {
        let mut items = Vec::new();
        while symbol(close)(input).is_err() {
            let (rest, (parsed, comma)) = cut((&mut item, opt(symbol(",")))).parse(input)?;
            items.push(parsed);
            input = rest;
            if comma.is_none() {
                break;
            }
        }
        require(expected_next, symbol(close)).map(drop).parse(input).map(|(rest, ())| (rest, items))
    }
}

/// Text on one line between double quotes. There are no escapes.
pub fn quoted(input: Input) -> Parsed<Name> {
    let quote = || satisfy(|c| "\"“”".contains(c));
    let (rest, (_, text, _)) =
        (quote(), take_while(|c| !"\"“”\n".contains(c)), quote()).parse(skip_space(input))?;
    Ok((rest, Name { text: text.to_string(), span: span_between(input, rest) }))
}

/// A `;` that is missing at the end of a line is reported and then taken as read.
pub fn semicolon(input: Input) -> Parsed<()> {
    if let Ok(found) = symbol(";")(input) {
        return Ok(found);
    }
    let next = skip_space(input);
    let ends_here = next.is_empty() || next.starts_with('}') || next.location_line() > input.location_line();
    if !ends_here && word(input).is_err() {
        return fail(expected(input, "`;`"));
    }
    let here = Span::new(input.location_offset(), input.location_offset());
    if let Some(mistaken) = mistaken_operator(input).filter(|_| !ends_here) {
        return fail(mistaken);
    }
    let missing = mistake(input, here, "missing `;`").with_hint("end the statement with `;`");
    if !ends_here {
        return fail(missing);
    }
    input.extra.report_mended(missing);
    Ok((input, ()))
}

/// A word after a number or another operand, where people expect it to continue the expression.
fn mistaken_operator(input: Input) -> Option<Error> {
    let span = next_token(input);
    let text = input.extra.source.text();
    let found = &text[span.start..span.end];
    let follows_digit = text[..span.start].ends_with(|c: char| c.is_ascii_digit());
    let is_exponent = found.strip_prefix(['e', 'E']).is_some_and(|digits| digits.parse::<u32>().is_ok());
    let hint = match found.to_lowercase().as_str() {
        _ if follows_digit && is_exponent => format!("write a power of ten as `* 10^{}`", &found[1..]),
        _ if follows_digit && word(input).is_ok() => format!("write a product with `*`, as in `2 * {found}`"),
        "mod" => "write `%`".to_owned(),
        "div" => "write `/`".to_owned(),
        "and" | "or" => advice(found)?,
        _ => return None,
    };
    Some(mistake(input, span, format!("expected an operator, found `{found}`")).with_hint(hint))
}

/// Runs a rule one level deeper.
pub fn nested<'a, T>(input: Input<'a>, rule: impl FnOnce(Input<'a>) -> Parsed<'a, T>) -> Parsed<'a, T> {
    let context = input.extra;
    if context.depth.get() == DEEPEST_NESTING {
        let too_deep =
            mistake(input, next_token(input), format!("nested more than {DEEPEST_NESTING} levels deep"))
                .with_kind(ErrorKind::Limit)
                .with_hint("move the inner part into a `fn` or a `proc`");
        context.report(too_deep.clone());
        context.gave_up.set(true);
        return fail(too_deep);
    }
    context.depth.set(context.depth.get() + 1);
    let result = with_stack(|| rule(input));
    context.depth.set(context.depth.get() - 1);
    result
}

pub fn expected(input: Input, what: &str) -> Error {
    let span = next_token(input);
    let found = &input.extra.source.text()[span.start..span.end];
    if found.is_empty() {
        let here = Span::new(input.location_offset(), input.location_offset());
        return mistake(input, here, format!("expected {what}, found the end of the text"))
            .with_hint("look for a bracket that is not closed, or an operator with nothing after it");
    }
    if let Some(mistaken) = mistaken_operator(input) {
        return mistaken;
    }
    let of_expressions = advice_on_expression(found).filter(|_| !input.extra.in_procedure.get());
    let hint =
        of_expressions.map(str::to_owned).or(advice(found)).unwrap_or_else(|| format!("write {what} here"));
    mistake(input, span, format!("expected {what}, found `{found}`")).with_hint(hint)
}

/// Outside a procedure, advice on loops, registers and statements would mislead.
fn advice_on_expression(found: &str) -> Option<&'static str> {
    Some(match found {
        "=" => "compare with `==`, `<=` or `>=`",
        "|" => "write `abs(a - b)` for a distance, `||` for \"or\", and `a % 3 == 0` for \"divides\"",
        "." => "a decimal is written `0.5`, and a range `1..=n`",
        "then" | ":" | "?" => "a choice is written `if a > b { a } else { b }`",
        "/" | "*" | "%" | "[" | "of" => {
            "the operators are `+ - * / % ^`, the comparisons, `!`, `&&` and `||`"
        }
        _ => return None,
    })
}

/// What to type in place of a token from the paper's pseudocode or another language.
pub fn advice(found: &str) -> Option<String> {
    let others = ["break", "continue", "if", "else", "detect", "in"];
    let claims = ClaimKind::ALL.map(ClaimKind::keyword);
    let keywords = [&DECLARATION_KEYWORDS[..], &claims, &STATEMENT_KEYWORDS, &others].concat();
    let lowercase = found.to_lowercase();
    let advice = match lowercase.as_str() {
        "procedure" | "def" | "function" => "a procedure is written `proc name() { ... }`",
        "include" | "use" => "write `import \"FILE.pp\";`",
        "register" => "write `registers`",
        "input" => "write `inputs`",
        "of" | ":" => "set the output with `output true;` or `output false;`",
        "then" | "do" | "end" | "endif" | "endwhile" => "blocks are written `{ ... }`",
        "and" | "&" => "write `&&`",
        "or" | "|" => "write `||`",
        "=" => "compare with `==`, and write a loop as `for i in 1..=n`",
        "[" => "only `ensures` and `always` can read a count; a procedure tests a register with `detect`",
        "∈" => "write `in`",
        "." | "…" => "a range is written `1..=n`",
        "\u{304}" | "\u{305}" | "¯" | "‾" => "the partner of `x` is written `~x`",
        "–" | "—" => "write `-` or `->`",
        "/" => "comments start with `//` or `#`",
        other if other != found && keywords.contains(&other) => {
            return Some(format!("keywords are in lower case: write `{other}`"));
        }
        other if other == found && RESERVED.contains(&other) => {
            return Some(format!("`{other}` is a keyword, and cannot stand here"));
        }
        _ => return None,
    };
    Some(advice.to_owned())
}

fn next_token(input: Input) -> Span {
    let next = skip_space(input);
    let length = match word(next) {
        Ok((_, found)) => found.len(),
        Err(_) => next.chars().next().map_or(0, char::len_utf8),
    };
    Span::new(next.location_offset(), next.location_offset() + length)
}

/// Skips a broken statement or declaration: past its `;` or its blocks, and never past the `}`
/// of the block around it.
pub fn skip_broken(mut input: Input) -> Input {
    let mut open_blocks = 0_usize;
    loop {
        let next = skip_space(input);
        let Some(character) = next.chars().next() else { return next };
        let after = next.take_from(character.len_utf8());
        match character {
            '}' if open_blocks == 0 => return input,
            ';' if open_blocks == 0 => return after,
            '{' => open_blocks += 1,
            '}' => {
                open_blocks -= 1;
                if open_blocks == 0 && keyword("else")(after).is_err() {
                    return symbol(";")(after).map_or(after, |(rest, ())| rest);
                }
            }
            _ => {}
        }
        input = after;
    }
}
