//! The arithmetic of parameters, amounts and rates.

use std::f64::consts;

use crate::format::functions;

/// Deeper text is refused, so that the stack holds.
const MOST_DEPTH: usize = 200;

/// What is wrong, and the text at which it is.
#[derive(Clone)]
pub struct Fault<'a> {
    pub at: &'a str,
    pub title: String,
}

pub type Value<'a> = Result<f64, Fault<'a>>;

/// `value_of` knows the parameters and the functions without arguments.
pub fn evaluate<'a>(text: &'a str, value_of: &dyn Fn(&'a str) -> Value<'a>) -> Value<'a> {
    let mut parser = Parser { rest: text.trim(), value_of, depth: 0 };
    let value = parser.sum()?;
    match parser.rest {
        "" if value.is_finite() => Ok(value),
        "" => Err(Fault { at: text.trim(), title: "this has no finite value".to_owned() }),
        _ => Err(parser.expected("an operator")),
    }
}

/// The length of the name at the start of the text.
pub fn name_length(text: &str) -> usize {
    text.find(|c: char| !(c.is_alphanumeric() || c == '_')).unwrap_or(text.len())
}

struct Parser<'a, 'b> {
    /// It never starts with a space.
    rest: &'a str,
    value_of: &'b dyn Fn(&'a str) -> Value<'a>,
    depth: usize,
}

impl<'a> Parser<'a, '_> {
    fn sum(&mut self) -> Value<'a> {
        let mut sum = self.product()?;
        loop {
            match () {
                _ if self.skip("+") => sum += self.product()?,
                _ if self.skip("-") => sum -= self.product()?,
                _ => return Ok(sum),
            }
        }
    }

    fn product(&mut self) -> Value<'a> {
        let mut product = self.signed()?;
        loop {
            match () {
                _ if self.skip("*") => product *= self.signed()?,
                _ if self.skip("/") => product /= self.signed()?,
                _ => return Ok(product),
            }
        }
    }

    fn signed(&mut self) -> Value<'a> {
        self.depth += 1;
        let value = match () {
            _ if self.depth > MOST_DEPTH => Err(self.expected("less nesting")),
            _ if self.skip("-") => self.signed().map(|value| -value),
            _ if self.skip("+") => self.signed(),
            _ => self.power(),
        };
        self.depth -= 1;
        value
    }

    fn power(&mut self) -> Value<'a> {
        let base = self.atom()?;
        if self.skip("^") || self.skip("**") { Ok(base.powf(self.signed()?)) } else { Ok(base) }
    }

    fn atom(&mut self) -> Value<'a> {
        if self.skip("(") {
            let inner = self.sum()?;
            return self.close().map(|()| inner);
        }
        if self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return self.number();
        }
        let name = self.take(name_length(self.rest));
        if name.is_empty() {
            return Err(self.expected("a number or a name"));
        }
        let mut arguments = Vec::new();
        if self.skip("(") && !self.skip(")") {
            arguments.push(self.sum()?);
            while self.skip(",") {
                arguments.push(self.sum()?);
            }
            self.close()?;
        }
        match (name, &arguments[..]) {
            ("_pi", []) => Ok(consts::PI),
            ("_e", []) => Ok(consts::E),
            (_, []) => (self.value_of)(name),
            _ => apply(name, &arguments)
                .ok_or_else(|| Fault { at: name, title: format!("the function `{name}` cannot be read") }),
        }
    }

    fn number(&mut self) -> Value<'a> {
        let mut previous = ' ';
        let is_part = |c: char| {
            let follows_e = matches!(std::mem::replace(&mut previous, c), 'e' | 'E');
            c.is_ascii_alphanumeric() || c == '.' || (follows_e && matches!(c, '+' | '-'))
        };
        let text = self.take(self.rest.len() - self.rest.trim_start_matches(is_part).len());
        text.parse().map_err(|_| Fault { at: text, title: "this is not a number".to_owned() })
    }

    fn close(&mut self) -> Result<(), Fault<'a>> {
        if self.skip(")") { Ok(()) } else { Err(self.expected("`)`")) }
    }

    fn skip(&mut self, sign: &str) -> bool {
        self.rest.starts_with(sign) && !self.take(sign.len()).is_empty()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = &rest[rest.len() - rest.trim_start().len()..];
        taken
    }

    fn expected(&self, what: &str) -> Fault<'a> {
        Fault { at: &self.rest[..self.rest.ceil_char_boundary(1)], title: format!("expected {what}") }
    }
}

/// BioNetGen's functions in terms of MathML's. `log` is left out: its base differs between the tools that read these files.
fn apply(function: &str, arguments: &[f64]) -> Option<f64> {
    match (function, arguments) {
        ("min" | "max" | "exp" | "ln" | "abs" | "sin" | "cos" | "tan", _) => {
            functions::apply(function, arguments)
        }
        ("sum", _) => functions::apply("plus", arguments),
        ("avg", _) => functions::apply("plus", arguments).map(|sum| sum / arguments.len() as f64),
        ("log10", &[x]) => functions::apply("log", &[10.0, x]),
        ("log2", &[x]) => functions::apply("log", &[2.0, x]),
        ("sqrt", [_]) => functions::apply("root", arguments),
        ("rint", [x]) => functions::apply("floor", &[x + 0.5]),
        _ => None,
    }
}
