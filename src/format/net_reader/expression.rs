//! The arithmetic of parameters, amounts, functions and rates, as BioNetGen's muParser reads it.

use super::functions::{apply, tabulated};
use crate::kinetic::formula::Operator::{self, *};
use crate::kinetic::formula::{FormulaId, Formulas};
use crate::support::{Error, Source};

/// Deeper text is refused, so that the stack holds.
const MOST_DEPTH: usize = 100;

/// The binary operators from the loosest to the tightest, each with whether it swaps its operands.
/// A sign comes before any that starts it.
const LEVELS: [&[(&str, Operator, bool)]; 5] = [
    &[("||", Or, false)],
    &[("&&", And, false)],
    &[
        ("<=", AtMost, false),
        (">=", AtMost, true),
        ("==", Equal, false),
        ("!=", Unequal, false),
        ("~=", Unequal, false),
        ("<", Less, false),
        (">", Less, true),
    ],
    &[("+", Plus, false), ("-", Minus, false)],
    &[("*", Times, false), ("/", Divide, false)],
];

type Parsed = Result<FormulaId, Error>;

/// `defined` knows the parameters, the groups and the functions without arguments.
pub fn parse(
    source: &Source,
    text: &str,
    formulas: &mut Formulas,
    defined: &dyn Fn(&str) -> Option<FormulaId>,
) -> Parsed {
    let mut parser = Parser { source, rest: text.trim(), formulas, defined, depth: 0 };
    let formula = parser.binary(0)?;
    if parser.rest.is_empty() { Ok(formula) } else { Err(parser.expected("an operator")) }
}

/// The length of the name at the start of the text.
pub fn name_length(text: &str) -> usize {
    text.find(|c: char| !(c.is_alphanumeric() || c == '_')).unwrap_or(text.len())
}

struct Parser<'a> {
    source: &'a Source,
    /// The text that is left, without space at its start.
    rest: &'a str,
    formulas: &'a mut Formulas,
    defined: &'a dyn Fn(&str) -> Option<FormulaId>,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn binary(&mut self, level: usize) -> Parsed {
        let Some(operators) = LEVELS.get(level) else { return self.signed() };
        let mut left = self.binary(level + 1)?;
        while let Some(&(_, operator, swaps)) = operators.iter().find(|(sign, ..)| self.skip(sign)) {
            let right = self.binary(level + 1)?;
            left = self.formulas.apply(operator, if swaps { [right, left] } else { [left, right] });
        }
        Ok(left)
    }

    fn signed(&mut self) -> Parsed {
        self.depth += 1;
        let formula = match () {
            _ if self.depth > MOST_DEPTH => Err(self.expected("less nesting")),
            _ if self.skip("-") => self.signed().map(|operand| self.formulas.apply(Negate, [operand])),
            _ if self.skip("!") || self.skip("~") => {
                self.signed().map(|operand| self.formulas.apply(Not, [operand]))
            }
            _ if self.skip("+") => self.signed(),
            _ => self.power(),
        };
        self.depth -= 1;
        formula
    }

    fn power(&mut self) -> Parsed {
        let base = self.atom()?;
        if !(self.skip("^") || self.skip("**")) {
            return Ok(base);
        }
        let exponent = self.signed()?;
        Ok(self.formulas.apply(Power, [base, exponent]))
    }

    fn atom(&mut self) -> Parsed {
        if self.skip("(") {
            let inner = self.binary(0)?;
            return self.expect(")").map(|()| inner);
        }
        if self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return self.number();
        }
        let name = self.take(name_length(self.rest));
        if name.is_empty() {
            return Err(self.expected("a number or a name"));
        }
        let arguments = match self.skip("(") {
            true if name.eq_ignore_ascii_case("tfun") => return self.table(name),
            true => self.list(")")?,
            false => Vec::new(),
        };
        let defined = arguments.is_empty().then(|| (self.defined)(name)).flatten();
        defined.or_else(|| apply(self.formulas, name, &arguments)).ok_or_else(|| {
            let title = match arguments.len() {
                0 => format!("`{name}` is not defined before this"),
                _ => format!("the function `{name}` cannot be read"),
            };
            self.source.error_in(name, title)
        })
    }

    /// The rest of `tfun([0, 1], [5, 7], time, method=>"step")`.
    fn table(&mut self, name: &'a str) -> Parsed {
        let fault = |title: &str| self.source.error_in(name, title);
        if !self.skip("[") {
            return Err(fault("a table in another file cannot be read; write it as `tfun([…], […], time)`"));
        }
        let arguments = self.list("]")?;
        self.expect(",").and_then(|()| self.expect("["))?;
        let values = self.list("]")?;
        self.expect(",")?;
        let index = self.binary(0)?;
        let mut is_stepped = false;
        if self.skip(",") {
            self.expect("method").and_then(|()| self.expect("=>"))?;
            is_stepped = self.skip("\"step\"") || self.skip("'step'");
            if !(is_stepped || self.skip("\"linear\"") || self.skip("'linear'")) {
                return Err(self.expected("\"linear\" or \"step\""));
            }
        }
        self.expect(")")?;
        tabulated(self.formulas, &arguments, &values, index, is_stepped)
            .ok_or_else(|| fault("a table needs rising numbers, and as many values"))
    }

    /// Formulas between commas, up to this sign.
    fn list(&mut self, closing: &str) -> Result<Vec<FormulaId>, Error> {
        if self.skip(closing) {
            return Ok(Vec::new());
        }
        let mut list = vec![self.binary(0)?];
        while self.skip(",") {
            list.push(self.binary(0)?);
        }
        self.expect(closing).map(|()| list)
    }

    fn number(&mut self) -> Parsed {
        let mut previous = ' ';
        let is_part = |c: char| {
            let follows_e = matches!(std::mem::replace(&mut previous, c), 'e' | 'E');
            c.is_ascii_alphanumeric() || c == '.' || (follows_e && matches!(c, '+' | '-'))
        };
        let text = self.take(self.rest.len() - self.rest.trim_start_matches(is_part).len());
        let value = text.parse().map_err(|_| self.source.error_in(text, "this is not a number"))?;
        Ok(self.formulas.number(value))
    }

    fn expect(&mut self, sign: &str) -> Result<(), Error> {
        if self.skip(sign) { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    fn skip(&mut self, sign: &str) -> bool {
        self.rest.starts_with(sign) && !self.take(sign.len()).is_empty()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = &rest[rest.len() - rest.trim_start().len()..];
        taken
    }

    fn expected(&self, what: &str) -> Error {
        self.source.error_in(&self.rest[..self.rest.ceil_char_boundary(1)], format!("expected {what}"))
    }
}
