//! Puts an expression as a paper, LaTeX or another language would write it into this language.
//!
//! The result is only ever shown as a hint, so that the user sees how their text was understood.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;

use super::Precedence;
use super::foreign::{Token, tokens};

/// A longer text makes a poor hint. The limit also bounds the depth of the recursion.
const LONGEST_TEXT: usize = 300;

/// `None` if the text is not understood, or is spelt in this language already.
pub fn respelled(text: &str) -> Option<String> {
    if text.len() > LONGEST_TEXT {
        return None;
    }
    let mut reader = Reader { tokens: tokens(text)?, position: 0, open_bars: 0 };
    reader.skip_name_of_predicate();
    let whole = reader.list()?;
    let bare = |text: &str| text.replace(|c: char| c.is_whitespace() || "()".contains(c), "");
    let is_whole = reader.position == reader.tokens.len();
    (is_whole && bare(&whole.text) != bare(text)).then_some(whole.text)
}

/// A part of the expression in this language.
#[derive(Clone)]
struct Spelt {
    text: String,
    level: Precedence,
    is_condition: bool,
    /// The dividend and the divisor, if it is a quotient.
    quotient: Option<Box<[Spelt; 2]>>,
    /// For a comparison, its sign and its right side.
    tail: Option<String>,
}

struct Reader {
    tokens: Vec<Token>,
    position: usize,
    /// The `|` that still wait for their partner.
    open_bars: usize,
}

impl Reader {
    /// The start of `φ(x) ⇔ x ≥ 5`.
    fn skip_name_of_predicate(&mut self) {
        let is_named = matches!(self.tokens.first(), Some(Token::Word(name)) if ["φ", "ϕ", "ψ", "phi"].contains(&&**name));
        let definition =
            self.tokens.iter().position(|token| matches!(token, Token::Sign("iff" | "==" | "≡")));
        self.position = definition.filter(|_| is_named).map_or(0, |sign| sign + 1);
    }

    /// `a > 0, b > 0` and `a, b > 0`.
    fn list(&mut self) -> Option<Spelt> {
        let mut items = self.separated(Self::choice)?;
        let mut whole = items.pop()?;
        let mut tail = whole.tail.clone();
        while let Some(mut item) = items.pop() {
            if item.is_condition {
                tail = item.tail.clone();
            } else {
                item = Spelt::condition(format!("{} {}", item.text, tail.as_ref()?), Precedence::Comparison);
            }
            whole = item.joined("&&", &whole);
        }
        Some(whole)
    }

    fn choice(&mut self) -> Option<Spelt> {
        let condition = self.implication()?;
        if !self.skip("?") {
            return Some(condition);
        }
        let then = self.choice()?;
        self.expect(":")?;
        Some(Spelt::choice(&condition, &then, &self.choice()?))
    }

    fn implication(&mut self) -> Option<Spelt> {
        let left = self.disjunction()?;
        Some(match self.take_one_of(&["implies", "=>", "iff", "xor"]) {
            None => left,
            Some("iff") => left.compared("==", &self.implication()?),
            Some("xor") => left.compared("!=", &self.implication()?),
            Some(_) => left.negated().joined("||", &self.implication()?),
        })
    }

    fn disjunction(&mut self) -> Option<Spelt> {
        let mut left = self.conjunction()?;
        while self.skip("||") || (left.is_condition && self.skip("|")) {
            left = left.joined("||", &self.conjunction()?);
        }
        Some(left)
    }

    fn conjunction(&mut self) -> Option<Spelt> {
        let mut left = self.negation()?;
        while self.skip("&&") {
            left = left.joined("&&", &self.negation()?);
        }
        Some(left)
    }

    fn negation(&mut self) -> Option<Spelt> {
        if self.skip("!") { Some(self.negation()?.negated()) } else { self.relation() }
    }

    fn relation(&mut self) -> Option<Spelt> {
        let left = self.remainder()?;
        if left.is_condition {
            return self.comparisons(left);
        }
        if self.open_bars == 0
            && let Some(sign) = self.take_one_of(&["|", "∤"])
        {
            let sign = if sign == "|" { "==" } else { "!=" };
            return Some(self.sum()?.arithmetic("%", &left).compared(sign, &Spelt::number(0)));
        }
        let after_left = self.position;
        match self.take_one_of(&["in", "∉", "is"]) {
            Some("in") => self.membership(&left),
            Some("∉") => Some(self.membership(&left)?.negated()),
            Some(_) => {
                let is_denied = self.skip("!");
                let Token::Word(property) = self.next()? else { return None };
                left.has_parity(&property).map(|holds| if is_denied { holds.negated() } else { holds })
            }
            None => self.congruence(&left).or_else(|| {
                self.position = after_left;
                self.comparisons(left)
            }),
        }
    }

    /// `a ≡ 1 (mod 3)`, `a = 1 mod 3` or `a ≡₃ 1`.
    fn congruence(&mut self, left: &Spelt) -> Option<Spelt> {
        let sign = self.take_one_of(&["==", "≡", "!=", "≢"])?;
        let subscript = self.skip("_").then(|| self.atom());
        let right = self.sum()?;
        let modulus = match subscript {
            Some(modulus) => modulus?,
            None if self.skip("(") => self.expect("mod").and_then(|()| self.closed_by(")"))?,
            None if left.text.contains('%') => return None,
            None => self.expect("mod").and_then(|()| self.sum())?,
        };
        let (dividend, remainder) = match (right.value(), modulus.value()) {
            (Some(value), Some(divisor)) if divisor > BigInt::ZERO => {
                (left.clone(), value.mod_floor(&divisor))
            }
            _ => (left.arithmetic("-", &right), BigInt::ZERO),
        };
        let sign = if matches!(sign, "==" | "≡") { "==" } else { "!=" };
        Some(dividend.arithmetic("%", &modulus).compared(sign, &Spelt::number(remainder)))
    }

    /// Each pair of neighbours is compared.
    fn comparisons(&mut self, first: Spelt) -> Option<Spelt> {
        let mut left = first.clone();
        let mut whole: Option<Spelt> = None;
        loop {
            // Between two numbers, `=>` is a slip for `>=`.
            let is_slip = whole.is_none() && !left.is_condition && self.skip("=>");
            let signs = ["==", "≡", "!=", "<", "<=", ">", ">="];
            let sign = if is_slip { Some(">=") } else { self.take_one_of(&signs) };
            let Some(sign) = sign else { return Some(whole.unwrap_or(first)) };
            let right = self.remainder()?;
            let link = left.compared(if sign == "≡" { "==" } else { sign }, &right);
            whole = Some(whole.map_or(link.clone(), |earlier| earlier.joined("&&", &link)));
            left = right;
        }
    }

    /// `[3, 5]`, `[3, 5)`, `{1, 2, 3}` or `3..=5`.
    fn membership(&mut self, element: &Spelt) -> Option<Spelt> {
        let between = |low: &Spelt, above: &str, below: &str, high: &Spelt| {
            let text = format!("{} {above} {} {below} {}", low.text, element.text, high.text);
            Spelt::condition(text, Precedence::Comparison)
        };
        match self.take_one_of(&["{", "[", "("]) {
            Some("{") => {
                let members = self.separated(Self::sum)?;
                self.expect("}")?;
                let tests = members.iter().map(|member| element.compared("==", member));
                tests.reduce(|earlier, test| earlier.joined("||", &test))
            }
            Some(opening) => {
                let [low, high] = self.separated(Self::sum)?.try_into().ok()?;
                let below = if self.take_one_of(&["]", ")"])? == "]" { "<=" } else { "<" };
                Some(between(&low, if opening == "[" { "<=" } else { "<" }, below, &high))
            }
            None => {
                let low = self.sum()?;
                let below = if self.take_one_of(&["..=", ".."])? == "..=" { "<=" } else { "<" };
                Some(between(&low, "<=", below, &self.sum()?))
            }
        }
    }

    /// The word `mod` takes the whole sum before it.
    fn remainder(&mut self) -> Option<Spelt> {
        let dividend = self.sum()?;
        if self.skip("mod") { Some(dividend.arithmetic("%", &self.product()?)) } else { Some(dividend) }
    }

    fn sum(&mut self) -> Option<Spelt> {
        let mut left = self.product()?;
        while let Some(sign) = self.take_one_of(&["+", "-"]) {
            left = left.arithmetic(sign, &self.product()?);
        }
        Some(left)
    }

    fn product(&mut self) -> Option<Spelt> {
        let mut left = self.signed()?;
        loop {
            let follows_number =
                matches!(self.tokens[self.position - 1], Token::Number(_) | Token::Sign(")" | "}"));
            let starts_factor = match &self.tokens[self.position..] {
                [Token::Sign("("), Token::Sign("mod"), ..] => false,
                [Token::Word(_) | Token::Sign("(" | "⌊" | "⌈"), ..] => true,
                _ => false,
            };
            let sign =
                if follows_number && starts_factor { Some("*") } else { self.take_one_of(&["*", "/", "%"]) };
            let Some(sign) = sign else { return Some(left) };
            left = left.arithmetic(sign, &self.signed()?);
        }
    }

    fn signed(&mut self) -> Option<Spelt> {
        if self.skip("-") {
            let text = format!("-{}", self.signed()?.at_least(Precedence::Power));
            return Some(Spelt::integer(text, Precedence::Sign));
        }
        let base = self.atom()?;
        if !self.skip("^") {
            return Some(base);
        }
        let exponent = self.signed()?;
        if base.is_condition {
            return Some(base.compared("!=", &exponent));
        }
        let text = format!("{}^{}", base.at_least(Precedence::Operand), exponent.at_least(Precedence::Sign));
        Some(Spelt::integer(text, Precedence::Power))
    }

    fn atom(&mut self) -> Option<Spelt> {
        match self.next()? {
            Token::Number(digits) => Some(Spelt::number(digits)),
            Token::Word(name) => self.named(&name),
            Token::Sign(truth @ ("true" | "false")) => {
                Some(Spelt::condition(truth.to_owned(), Precedence::Operand))
            }
            Token::Sign("(") => self.closed_by(")"),
            Token::Sign("{") => self.closed_by("}"),
            Token::Sign("⌊") => Spelt::call("floor", &[self.closed_by("⌋")?]),
            Token::Sign("⌈") => Spelt::call("ceil", &[self.closed_by("⌉")?]),
            Token::Sign("|") => {
                self.open_bars += 1;
                let inner = self.sum();
                self.open_bars -= 1;
                self.expect("|")?;
                Spelt::call("abs", &[inner?])
            }
            Token::Sign("[") => Some(match self.closed_by("]")? {
                iverson if iverson.is_condition => {
                    Spelt::choice(&iverson, &Spelt::number(1), &Spelt::number(0))
                }
                counted => Spelt::integer(format!("[{}]", counted.text), Precedence::Operand),
            }),
            Token::Sign("frac") => {
                let (above, below) = (self.atom()?, self.atom()?);
                above.value().and(below.value()).map(|_| above.arithmetic("/", &below))
            }
            Token::Sign("if") => {
                let condition = self.implication()?;
                self.skip("then");
                let then = self.choice()?;
                self.expect("else")?;
                let is_braced = self.tokens.get(self.position) == Some(&Token::Sign("{"));
                Some(Spelt::choice(&condition, &then, &if is_braced { self.atom()? } else { self.choice()? }))
            }
            Token::Sign(_) => None,
        }
    }

    fn named(&mut self, name: &str) -> Option<Spelt> {
        let takes_set = ["min", "max"].contains(&name);
        let close = match self.tokens.get(self.position..) {
            Some([Token::Sign("("), Token::Sign("mod"), ..]) => None,
            Some([Token::Sign("("), ..]) => Some(")"),
            Some([Token::Sign("{"), ..]) if takes_set => Some("}"),
            _ => None,
        };
        if let Some(close) = close {
            self.position += 1;
            let arguments = self.separated(Self::choice)?;
            self.expect(close)?;
            return Spelt::call(name, &arguments);
        }
        let index = if self.skip("[") { format!("[{}]", self.closed_by("]")?.text) } else { String::new() };
        Some(Spelt::integer(format!("{name}{index}"), Precedence::Operand))
    }

    fn closed_by(&mut self, close: &'static str) -> Option<Spelt> {
        let outer_bars = std::mem::take(&mut self.open_bars);
        let inner = self.choice();
        self.open_bars = outer_bars;
        self.expect(close).and(inner)
    }

    fn separated(&mut self, item: fn(&mut Self) -> Option<Spelt>) -> Option<Vec<Spelt>> {
        let mut items = vec![item(self)?];
        while self.skip(",") {
            items.push(item(self)?);
        }
        Some(items)
    }

    fn next(&mut self) -> Option<Token> {
        let token = self.tokens.get(self.position)?.clone();
        self.position += 1;
        Some(token)
    }

    fn take_one_of(&mut self, signs: &[&'static str]) -> Option<&'static str> {
        signs.iter().copied().find(|sign| self.skip(sign))
    }

    fn expect(&mut self, sign: &'static str) -> Option<()> {
        self.skip(sign).then_some(())
    }

    fn skip(&mut self, sign: &'static str) -> bool {
        let is_next = self.tokens.get(self.position) == Some(&Token::Sign(sign));
        self.position += usize::from(is_next);
        is_next
    }
}

impl Spelt {
    fn integer(text: String, level: Precedence) -> Self {
        Self { text, level, is_condition: false, quotient: None, tail: None }
    }

    fn condition(text: String, level: Precedence) -> Self {
        Self { is_condition: true, ..Self::integer(text, level) }
    }

    fn number(digits: impl ToString) -> Self {
        Self::integer(digits.to_string(), Precedence::Operand)
    }

    fn choice(condition: &Spelt, then: &Spelt, otherwise: &Spelt) -> Self {
        let text = format!("if {} {{ {} }} else {{ {} }}", condition.text, then.text, otherwise.text);
        Self { is_condition: then.is_condition, ..Self::integer(text, Precedence::Operand) }
    }

    fn call(name: &str, arguments: &[Spelt]) -> Option<Self> {
        let lowercase = name.to_lowercase();
        let spelt_as = |name: &str| {
            let text = format!("{name}({})", arguments.iter().map(|argument| &argument.text).format(", "));
            Self::integer(text, Precedence::Operand)
        };
        match (&*lowercase, arguments) {
            ("min" | "max" | "abs", _) => Some(spelt_as(&lowercase)),
            ("even" | "odd", [number]) => number.has_parity(&lowercase),
            ("mod", [dividend, divisor]) => Some(dividend.arithmetic("%", divisor)),
            ("sum", _) => arguments.iter().cloned().reduce(|sum, term| sum.arithmetic("+", &term)),
            ("floor", [inner]) => inner.quotient.as_ref().map(|_| inner.clone()),
            ("ceil" | "ceiling", [inner]) => {
                let [dividend, divisor] = &**inner.quotient.as_ref()?;
                Some(dividend.arithmetic("+", &Self::number(divisor.value()? - 1)).arithmetic("/", divisor))
            }
            _ => Some(spelt_as(name)),
        }
    }

    fn value(&self) -> Option<BigInt> {
        self.text.parse().ok()
    }

    fn has_parity(&self, property: &str) -> Option<Self> {
        let remainder = ["even", "odd"].iter().position(|known| *known == property)?;
        Some(self.arithmetic("%", &Self::number(2)).compared("==", &Self::number(remainder)))
    }

    fn arithmetic(&self, sign: &str, right: &Spelt) -> Self {
        let (level, tighter) = match sign {
            "+" | "-" => (Precedence::Sum, Precedence::Product),
            _ => (Precedence::Product, Precedence::Sign),
        };
        let text = format!("{} {sign} {}", self.at_least(level), right.at_least(tighter));
        let quotient = (sign == "/").then(|| Box::new([self.clone(), right.clone()]));
        Self { quotient, ..Self::integer(text, level) }
    }

    fn compared(&self, sign: &str, right: &Spelt) -> Self {
        let tail = format!("{sign} {}", right.at_least(Precedence::Sum));
        let text = format!("{} {tail}", self.at_least(Precedence::Sum));
        Self { tail: Some(tail), ..Self::condition(text, Precedence::Comparison) }
    }

    fn joined(&self, sign: &str, right: &Spelt) -> Self {
        let level = if sign == "&&" { Precedence::And } else { Precedence::Or };
        Self::condition(format!("{} {sign} {}", self.at_least(level), right.at_least(level)), level)
    }

    fn negated(&self) -> Self {
        Self::condition(format!("!{}", self.at_least(Precedence::Operand)), Precedence::Not)
    }

    fn at_least(&self, needed: Precedence) -> String {
        if self.level >= needed { self.text.clone() } else { format!("({})", self.text) }
    }
}

/// A function's outputs as `name = value` between commas, if they are written with `f(a, b) =`, `y ==`, `:=` or `;`.
pub fn respelled_outputs(text: &str) -> String {
    let output = |written: &str| {
        let Some((label, value)) = written.split_once('=') else { return written.trim().to_owned() };
        let name = label.split(['(', ':']).next().unwrap_or_default();
        // `a == b` is more likely a condition than an output.
        let value = if label.trim() == "y" { value.trim_start_matches('=') } else { value };
        format!("{} = {}", name.trim(), respelled(value).as_deref().unwrap_or(value).trim())
    };
    text.split(';').filter(|written| !written.trim().is_empty()).map(output).join(", ")
}
