//! The tree of a claim: arithmetic and logic over counts, with no parameter or function left.

use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;

use crate::language::syntax::{Connective, Operator, Precedence};
use crate::support::platform::deepest;
use crate::support::{Error, Source, Span};

/// A function that doubles its argument would otherwise fill the memory.
const MOST_NODES: u64 = 1_000_000;
/// Deeper than any text can nest, and shallow enough to drop without running out of stack.
const DEEPEST: u32 = deepest(2_000) as u32;
const MOST_DECIMAL_PLACES: u32 = 1_000;

/// An integer or a condition. Its constructors check that each operand is of the right sort.
///
/// A number with a decimal in it is held as a whole one, multiplied by a power of ten. The two sides
/// of a comparison get the same power, so nothing that reads a condition has to know of decimals.
#[derive(Clone, Debug)]
pub struct Term(Arc<Node>);

#[derive(Clone, Debug)]
struct Node {
    kind: TermKind,
    place: Place,
    is_condition: bool,
    /// Whether it has no variable.
    is_constant: bool,
    /// The power of ten by which it is larger than written. A comparison has that of its sides.
    places: u32,
    /// For a number that was folded from an expression in which a division rounded, that expression.
    unfolded: Option<Term>,
    size: u64,
    depth: u32,
}

#[derive(Clone, Debug)]
pub enum TermKind {
    Integer(BigInt),
    Boolean(bool),
    Variable(Variable),
    Negate(Term),
    Not(Term),
    /// Operators of one precedence, applied from left to right. Only sums and products have several.
    Chain(Term, Vec<(Operator, Term)>),
    Logic(Connective, Vec<Term>),
    Call(Function, Vec<Term>),
    If {
        condition: Term,
        then: Term,
        otherwise: Term,
    },
}

/// The functions that need no declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Min,
    Max,
    Abs,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Variable {
    /// `total`, or an input by its name.
    Input(String),
    /// `[x]`: what a register or species holds in the configuration at hand.
    Count(String),
}

/// Where a term is written. A claim from a flag may call a function from a file.
#[derive(Clone, Debug)]
pub struct Place {
    pub source: Source,
    pub span: Span,
}

impl Place {
    pub fn new(source: &Source, span: Span) -> Self {
        Self { source: source.clone(), span }
    }

    /// The place up to where one of its parts ends. A part from a function's body leaves it whole.
    pub fn up_to(&self, part: &Place) -> Place {
        Place::new(&self.source, if self.contains(part) { self.span.to(part.span) } else { self.span })
    }

    pub fn contains(&self, part: &Place) -> bool {
        self.source.name() == part.source.name()
            && self.span.start <= part.span.start
            && part.span.end <= self.span.end
    }

    /// What stands there, on one line and without comments.
    pub fn text(&self) -> String {
        let code = self.source.text()[self.span.start..self.span.end].lines().map(|line| {
            let before_hash = line.split('#').next().unwrap_or_default();
            before_hash.split("//").next().unwrap_or_default()
        });
        code.flat_map(str::split_whitespace).join(" ")
    }

    /// The text, cut off after about this many bytes.
    pub fn text_within(&self, length: usize) -> String {
        let end = self.source.text().floor_char_boundary(self.span.start + length).min(self.span.end);
        let opening = Place::new(&self.source, Span::new(self.span.start, end)).text();
        if end < self.span.end { opening + " ..." } else { opening }
    }

    pub fn locate(&self, error: Error) -> Error {
        error.at(&self.source, self.span)
    }
}

impl Function {
    pub const NAMES: [&str; 3] = ["min", "max", "abs"];

    pub fn named(name: &str) -> Option<Self> {
        let position = Self::NAMES.iter().position(|known| *known == name)?;
        Some([Function::Min, Function::Max, Function::Abs][position])
    }

    /// Fails, without a place, unless it takes this many arguments.
    pub fn check_arity(self, given: usize) -> Result<(), Error> {
        let (name, wanted, example) = match (self, given) {
            (Function::Abs, 1) | (Function::Min | Function::Max, 1..) => return Ok(()),
            (Function::Abs, _) => ("abs", "1 argument", "a - b"),
            _ => (Self::NAMES[self as usize], "arguments", "a, b"),
        };
        Err(Error::new(format!("`{name}` takes {wanted}, but this call gives {given}"))
            .with_hint(format!("write it as in `{name}({example})`")))
    }

    /// There are as many arguments as it takes.
    pub fn apply(self, arguments: impl Iterator<Item = BigInt>) -> BigInt {
        let value = match self {
            Function::Min => arguments.min(),
            Function::Max => arguments.max(),
            Function::Abs => arguments.last().map(|only| only.magnitude().clone().into()),
        };
        value.expect("there is an argument")
    }
}

impl Term {
    pub fn decimal(digits: BigInt, places: u32, place: Place) -> Result<Self, Error> {
        Self::integer(digits, place).with_places(places)
    }

    /// The number that a constant expression gave.
    pub fn folded_from(value: BigInt, unfolded: Term) -> Self {
        let node = Arc::unwrap_or_clone(Self::integer(value, unfolded.place().clone()).0);
        Self(Arc::new(Node { size: node.size + unfolded.size(), unfolded: Some(unfolded), ..node }))
    }

    pub fn integer(value: BigInt, place: Place) -> Self {
        Self::leaf(TermKind::Integer(value), place)
    }

    pub fn boolean(value: bool, place: Place) -> Self {
        Self::leaf(TermKind::Boolean(value), place)
    }

    pub fn variable(variable: Variable, place: Place) -> Self {
        Self::leaf(TermKind::Variable(variable), place)
    }

    pub fn negate(inner: Term, place: Place) -> Result<Self, Error> {
        inner.require_number()?;
        let places = inner.places();
        Self::branch(TermKind::Negate(inner), place)?.with_places(places)
    }

    pub fn not(inner: Term, place: Place) -> Result<Self, Error> {
        inner.require_condition()?;
        Self::branch(TermKind::Not(inner), place)
    }

    pub fn binary(operator: Operator, left: Term, right: Term, place: Place) -> Result<Self, Error> {
        let is_equality = matches!(operator, Operator::Equal | Operator::NotEqual);
        if is_equality && left.is_condition() && right.is_condition() {
            return Self::joined(operator, left, right, place);
        }
        left.require_number()?;
        right.require_number()?;
        let (places, left, right) = match operator {
            Operator::Multiply => (left.places() + right.places(), left, right),
            Operator::Divide | Operator::Remainder | Operator::Power => {
                left.require_integer()?;
                right.require_integer()?;
                (0, left, right)
            }
            _ => {
                let places = left.places().max(right.places());
                (places, left.scaled_to(places)?, right.scaled_to(places)?)
            }
        };
        Self::joined(operator, left, right, place)?.with_places(places)
    }

    /// `a < b <= c` is `a < b && b <= c`.
    pub fn ladder(first: Term, links: Vec<(Operator, Term)>, place: Place) -> Result<Self, Error> {
        let (mut left, mut comparisons) = (first, Vec::new());
        for (operator, right) in links {
            if left.is_condition() || right.is_condition() {
                let unclear = place
                    .locate(Error::new("a chain of comparisons takes numbers, and this has a truth value"));
                return Err(unclear.with_hint("say which is compared first, as in `(p == q) == r`"));
            }
            let are_written_here = place.contains(left.place())
                && place.contains(right.place())
                && left.place().span <= right.place().span;
            let span = if are_written_here { left.place().span.to(right.place().span) } else { place.span };
            let earlier = std::mem::replace(&mut left, right.clone());
            comparisons.push(Self::binary(operator, earlier, right, Place::new(&place.source, span))?);
        }
        Self::logic(Connective::And, comparisons, place)
    }

    pub fn call(function: Function, arguments: Vec<Term>, place: Place) -> Result<Self, Error> {
        function.check_arity(arguments.len()).map_err(|error| place.locate(error))?;
        arguments.iter().try_for_each(Self::require_number)?;
        let places = arguments.iter().map(Self::places).max().unwrap_or(0);
        let arguments = arguments.into_iter().map(|argument| argument.scaled_to(places)).try_collect()?;
        Self::branch(TermKind::Call(function, arguments), place)?.with_places(places)
    }

    fn joined(operator: Operator, left: Term, right: Term, place: Place) -> Result<Self, Error> {
        let level = operator.precedence();
        // `a + (b - c)` needs no parentheses, so a function that adds by recursion stays flat.
        let links = match right.kind() {
            TermKind::Chain(first, others) if operator == Operator::Add && right.precedence() == level => {
                [(operator, first.clone())].into_iter().chain(others.iter().cloned()).collect()
            }
            _ => vec![(operator, right)],
        };
        if left.precedence() == level && matches!(level, Precedence::Sum | Precedence::Product) {
            return left.extended(links, place);
        }
        Self::branch(TermKind::Chain(left, links), place)
    }

    /// One operand stands for itself, and none for the value that changes nothing.
    pub fn logic(connective: Connective, operands: Vec<Term>, place: Place) -> Result<Self, Error> {
        let mut flat = Vec::new();
        for operand in operands {
            operand.require_condition()?;
            match operand.kind() {
                TermKind::Logic(inner, nested) if *inner == connective => flat.extend(nested.iter().cloned()),
                _ => flat.push(operand),
            }
        }
        match &flat[..] {
            [] => Ok(Self::boolean(!connective.decisive(), place)),
            [only] => Ok(only.clone()),
            _ => Self::branch(TermKind::Logic(connective, flat), place),
        }
    }

    pub fn choice(condition: Term, then: Term, otherwise: Term, place: Place) -> Result<Self, Error> {
        condition.require_condition()?;
        if then.is_condition() {
            otherwise.require_condition()?;
            return Self::branch(TermKind::If { condition, then, otherwise }, place);
        }
        otherwise.require_number()?;
        let places = then.places().max(otherwise.places());
        let (then, otherwise) = (then.scaled_to(places)?, otherwise.scaled_to(places)?);
        Self::branch(TermKind::If { condition, then, otherwise }, place)?.with_places(places)
    }

    pub fn kind(&self) -> &TermKind {
        &self.0.kind
    }

    pub fn place(&self) -> &Place {
        &self.0.place
    }

    pub fn is_condition(&self) -> bool {
        self.0.is_condition
    }

    pub fn is_constant(&self) -> bool {
        self.0.is_constant
    }

    /// The power of ten by which a number, or each side of a comparison, is larger than written.
    pub fn places(&self) -> u32 {
        self.0.places
    }

    /// See [`Term::folded_from`].
    pub fn unfolded(&self) -> Option<&Term> {
        self.0.unfolded.as_ref()
    }

    /// For a message.
    pub fn shown(&self) -> String {
        if self.places() > 0 { self.place().text() } else { self.to_string() }
    }

    /// The number of nodes, with a shared one counted each time that it is used.
    pub fn size(&self) -> u64 {
        self.0.size
    }

    pub fn precedence(&self) -> Precedence {
        match self.kind() {
            TermKind::Logic(Connective::Or, _) => Precedence::Or,
            TermKind::Logic(Connective::And, _) => Precedence::And,
            TermKind::Not(_) => Precedence::Not,
            TermKind::Chain(_, links) => links[0].0.precedence(),
            TermKind::Negate(_) => Precedence::Sign,
            TermKind::Integer(value) if *value < BigInt::ZERO => Precedence::Sign,
            _ => Precedence::Operand,
        }
    }

    /// Each use of a variable, from left to right.
    pub fn variables(&self) -> Vec<(&Variable, &Place)> {
        let mut found = Vec::new();
        let mut pending = vec![self];
        while let Some(term) = pending.pop() {
            if let TermKind::Variable(variable) = term.kind() {
                found.push((variable, term.place()));
            }
            pending.extend(term.kind().operands().into_iter().rev());
        }
        found
    }

    pub fn require_condition(&self) -> Result<(), Error> {
        if self.is_condition() {
            return Ok(());
        }
        let mismatch = Error::new(format!("expected a condition, but `{}` is {}", self.shown(), self.sort()));
        Err(self.place().locate(mismatch).with_hint("compare it, as in `total > 0`"))
    }

    pub fn require_integer(&self) -> Result<(), Error> {
        self.require_number()?;
        if self.places() == 0 {
            return Ok(());
        }
        let mismatch = Error::new(format!("expected an integer, but `{}` has a decimal", self.shown()));
        let hint = "a decimal can be added, multiplied and compared, as in `a >= 0.5 * b`";
        Err(self.place().locate(mismatch).with_hint(hint))
    }

    /// For a message.
    pub fn sort(&self) -> &'static str {
        match self.places() {
            _ if self.is_condition() => "a truth value",
            0 => "an integer",
            _ => "a decimal",
        }
    }

    fn require_number(&self) -> Result<(), Error> {
        if !self.is_condition() {
            return Ok(());
        }
        let mismatch = Error::new(format!("expected an integer, but `{}` is a truth value", self.shown()));
        Err(self.place().locate(mismatch).with_hint("join conditions with `&&` or `||`"))
    }

    /// The number with this many places, which are no fewer than it has.
    fn scaled_to(self, places: u32) -> Result<Self, Error> {
        if places == self.places() {
            return Ok(self);
        }
        let (factor, place) = (BigInt::from(10).pow(places - self.places()), self.place().clone());
        match self.kind() {
            TermKind::Integer(value) if self.unfolded().is_none() => Self::integer(value * factor, place),
            _ => Self::joined(Operator::Multiply, Self::integer(factor, place.clone()), self, place)?,
        }
        .with_places(places)
    }

    fn with_places(mut self, places: u32) -> Result<Self, Error> {
        if places > MOST_DECIMAL_PLACES {
            let title = format!("this has more than {MOST_DECIMAL_PLACES} decimal places");
            return Err(self.place().locate(Error::limit(title)));
        }
        if places != self.places() {
            Arc::make_mut(&mut self.0).places = places;
        }
        Ok(self)
    }

    fn leaf(kind: TermKind, place: Place) -> Self {
        Self(Arc::new(Node::new(kind, place)))
    }

    fn branch(kind: TermKind, place: Place) -> Result<Self, Error> {
        Node::new(kind, place).within_limits()
    }

    /// Lengthens a chain in place, so that a long one is built in linear time.
    fn extended(self, links: Vec<(Operator, Term)>, place: Place) -> Result<Self, Error> {
        let mut node = Arc::unwrap_or_clone(self.0);
        node.place = place;
        for (_, operand) in &links {
            node.is_constant &= operand.is_constant();
            node.size += operand.size();
            node.depth = node.depth.max(1 + operand.0.depth);
        }
        let TermKind::Chain(_, own) = &mut node.kind else { unreachable!("a sum or product is a chain") };
        own.extend(links);
        node.within_limits()
    }
}

/// Terms are equal if they are one and the same, which is all that a table of calls needs.
impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Term {}

impl std::hash::Hash for Term {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

impl Node {
    fn new(kind: TermKind, place: Place) -> Self {
        let is_condition = match &kind {
            TermKind::Boolean(_) | TermKind::Not(_) | TermKind::Logic(..) => true,
            TermKind::Chain(_, links) => links[0].0.precedence() == Precedence::Comparison,
            TermKind::If { then, .. } => then.is_condition(),
            _ => false,
        };
        let operands = kind.operands();
        let is_constant =
            !matches!(kind, TermKind::Variable(_)) && operands.iter().all(|each| each.is_constant());
        let digits = if let TermKind::Integer(value) = &kind { value.bits() / 128 } else { 0 };
        let size = 1 + digits + operands.iter().map(|operand| operand.size()).sum::<u64>();
        let depth = 1 + operands.iter().map(|operand| operand.0.depth).max().unwrap_or(0);
        Self { kind, place, is_condition, is_constant, places: 0, unfolded: None, size, depth }
    }

    fn within_limits(self) -> Result<Term, Error> {
        if self.size <= MOST_NODES && self.depth <= DEEPEST {
            return Ok(Term(Arc::new(self)));
        }
        let title = format!("written out, this has more than {MOST_NODES} parts or {DEEPEST} levels");
        Err(self.place.locate(Error::limit(title)))
    }
}

impl TermKind {
    pub fn operands(&self) -> Vec<&Term> {
        match self {
            TermKind::Integer(_) | TermKind::Boolean(_) | TermKind::Variable(_) => Vec::new(),
            TermKind::Negate(inner) | TermKind::Not(inner) => vec![inner],
            TermKind::Chain(first, links) => {
                [first].into_iter().chain(links.iter().map(|(_, operand)| operand)).collect()
            }
            TermKind::Logic(_, operands) | TermKind::Call(_, operands) => operands.iter().collect(),
            TermKind::If { condition, then, otherwise } => vec![condition, then, otherwise],
        }
    }
}
