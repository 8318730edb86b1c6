//! The tree of a claim: arithmetic and logic over counts, with no parameter or function left.

use std::sync::Arc;

use num_bigint::BigInt;

use crate::diagnostic::Error;
use crate::source::{Source, Span};
use crate::syntax::{Connective, Operator};

/// A function that doubles its argument would otherwise fill the memory.
const MOST_NODES: u64 = 1_000_000;
/// Deeper than any text can nest, and shallow enough to drop without running out of stack.
const DEEPEST: u32 = 2_000;

/// An integer or a condition. Its constructors check that each operand is of the right sort.
#[derive(Clone, Debug)]
pub struct Term(Arc<Node>);

#[derive(Clone, Debug)]
struct Node {
    kind: TermKind,
    place: Place,
    is_condition: bool,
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
    If {
        condition: Term,
        then: Term,
        otherwise: Term,
    },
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

/// From loosest to tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
    Operand,
}

impl Place {
    pub fn new(source: &Source, span: Span) -> Self {
        Self { source: source.clone(), span }
    }

    /// This place, ending where one of its parts does. A part from a function's body leaves it whole.
    pub fn up_to(&self, part: &Place) -> Place {
        let is_inside = self.source.name() == part.source.name()
            && (self.span.start..=self.span.end).contains(&part.span.start)
            && part.span.end <= self.span.end;
        Place::new(&self.source, if is_inside { self.span.to(part.span) } else { self.span })
    }

    pub fn locate(&self, error: Error) -> Error {
        error.at(&self.source, self.span)
    }
}

impl Term {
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
        inner.require_integer()?;
        Self::branch(TermKind::Negate(inner), false, place)
    }

    pub fn not(inner: Term, place: Place) -> Result<Self, Error> {
        inner.require_condition()?;
        Self::branch(TermKind::Not(inner), true, place)
    }

    pub fn binary(operator: Operator, left: Term, right: Term, place: Place) -> Result<Self, Error> {
        let is_equality = matches!(operator, Operator::Equal | Operator::NotEqual);
        if !(is_equality && left.is_condition() && right.is_condition()) {
            left.require_integer()?;
            right.require_integer()?;
        }
        let level = precedence_of(operator);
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
        Self::branch(TermKind::Chain(left, links), level == Precedence::Comparison, place)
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
            _ => Self::branch(TermKind::Logic(connective, flat), true, place),
        }
    }

    pub fn choice(condition: Term, then: Term, otherwise: Term, place: Place) -> Result<Self, Error> {
        condition.require_condition()?;
        let is_condition = then.is_condition();
        if is_condition {
            otherwise.require_condition()?
        } else {
            otherwise.require_integer()?
        }
        Self::branch(TermKind::If { condition, then, otherwise }, is_condition, place)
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

    /// The number of nodes, with a shared one counted each time that it is used.
    pub fn size(&self) -> u64 {
        self.0.size
    }

    pub fn precedence(&self) -> Precedence {
        match self.kind() {
            TermKind::Logic(Connective::Or, _) => Precedence::Or,
            TermKind::Logic(Connective::And, _) => Precedence::And,
            TermKind::Not(_) => Precedence::Not,
            TermKind::Chain(_, links) => precedence_of(links[0].0),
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
        let mismatch = Error::new(format!("expected a condition, but `{self}` is an integer"));
        Err(self.place().locate(mismatch).with_hint("compare it, as in `total > 0`"))
    }

    pub fn require_integer(&self) -> Result<(), Error> {
        if !self.is_condition() {
            return Ok(());
        }
        let mismatch = Error::new(format!("expected an integer, but `{self}` is a truth value"));
        Err(self.place().locate(mismatch).with_hint("join conditions with `&&` or `||`"))
    }

    fn leaf(kind: TermKind, place: Place) -> Self {
        let is_condition = matches!(kind, TermKind::Boolean(_));
        let size = if let TermKind::Integer(value) = &kind { 1 + value.bits() / 128 } else { 1 };
        Self(Arc::new(Node { kind, place, is_condition, size, depth: 1 }))
    }

    fn branch(kind: TermKind, is_condition: bool, place: Place) -> Result<Self, Error> {
        let operands = kind.operands();
        let size = 1 + operands.iter().map(|operand| operand.size()).sum::<u64>();
        let depth = 1 + operands.iter().map(|operand| operand.0.depth).max().unwrap_or(0);
        Node { kind, place, is_condition, size, depth }.within_limits()
    }

    /// Lengthens a chain in place, so that a long one is built in linear time.
    fn extended(self, links: Vec<(Operator, Term)>, place: Place) -> Result<Self, Error> {
        let mut node = Arc::unwrap_or_clone(self.0);
        node.place = place;
        for (_, operand) in &links {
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
    fn within_limits(self) -> Result<Term, Error> {
        if self.size <= MOST_NODES && self.depth <= DEEPEST {
            return Ok(Term(Arc::new(self)));
        }
        let title = format!("written out, this has more than {MOST_NODES} parts or {DEEPEST} levels");
        Err(self.place.locate(Error::limit(title)))
    }
}

impl TermKind {
    fn operands(&self) -> Vec<&Term> {
        match self {
            TermKind::Integer(_) | TermKind::Boolean(_) | TermKind::Variable(_) => Vec::new(),
            TermKind::Negate(inner) | TermKind::Not(inner) => vec![inner],
            TermKind::Chain(first, links) => {
                [first].into_iter().chain(links.iter().map(|(_, operand)| operand)).collect()
            }
            TermKind::Logic(_, operands) => operands.iter().collect(),
            TermKind::If { condition, then, otherwise } => vec![condition, then, otherwise],
        }
    }
}

pub fn precedence_of(operator: Operator) -> Precedence {
    match operator {
        Operator::Add | Operator::Subtract => Precedence::Sum,
        Operator::Multiply | Operator::Divide | Operator::Remainder => Precedence::Product,
        Operator::Power => Precedence::Power,
        _ => Precedence::Comparison,
    }
}
