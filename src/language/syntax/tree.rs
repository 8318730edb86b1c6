//! The syntax tree. Chains are lists, so its depth is at most the nesting limit.

use std::sync::Arc;

use num_bigint::BigInt;

use crate::support::Span;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// One file. An import stands where its declarations go.
pub type File = Vec<Entry>;

#[derive(Debug)]
pub enum Entry {
    /// With the path between its quotes.
    Import(Name),
    Item(Item),
}

#[derive(Debug)]
pub enum Item {
    Registers(RegisterDeclaration),
    Parameter(Definition<Expression>),
    Function(Definition<Expression>),
    Procedure(Definition<Block>),
    Claim(ClaimKind, Arc<Expression>),
    Computes(Vec<Output>),
}

/// One value of a function. A sole one need not have a name.
#[derive(Debug)]
pub struct Output {
    pub name: Option<Name>,
    pub value: Expression,
}

/// The lines that say what a program or network does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClaimKind {
    Decides,
    Assumes,
    Ensures,
    Always,
}

impl ClaimKind {
    pub const ALL: [ClaimKind; 4] =
        [ClaimKind::Decides, ClaimKind::Assumes, ClaimKind::Ensures, ClaimKind::Always];

    /// Whether it speaks of configurations, and not only of the input.
    pub fn reads_counts(self) -> bool {
        matches!(self, ClaimKind::Ensures | ClaimKind::Always)
    }

    pub fn keyword(self) -> &'static str {
        match self {
            ClaimKind::Decides => "decides",
            ClaimKind::Assumes => "assumes",
            ClaimKind::Ensures => "ensures",
            ClaimKind::Always => "always",
        }
    }
}

#[derive(Debug)]
pub struct RegisterDeclaration {
    pub name: Name,
    pub kind: RegisterKind,
    pub indices: Option<Range>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegisterKind {
    Plain,
    Paired,
    Input,
}

#[derive(Debug)]
pub struct Definition<Body> {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Body,
}

#[derive(Debug)]
pub struct Range {
    pub first: Expression,
    pub bound: Expression,
    pub inclusive: bool,
}

pub type Block = Vec<Statement>;

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Move(Expression, Expression),
    Swap(Expression, Expression),
    Output(Expression),
    Restart,
    Break,
    Continue,
    Return(Option<Expression>),
    Call(Call),
    If { arms: Vec<(Expression, Block)>, otherwise: Block },
    While(Expression, Block),
    For { variable: Name, values: Values, body: Block },
}

#[derive(Debug)]
pub enum Values {
    Range(Range),
    List(Vec<Expression>),
}

#[derive(Debug)]
pub struct Call {
    pub callee: Name,
    pub arguments: Vec<Expression>,
}

/// A compile-time value or a run-time condition: only expansion tells them apart.
#[derive(Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExpressionKind {
    Integer(BigInt),
    /// The digits, and how many of them follow the point.
    Decimal(BigInt, u32),
    Boolean(bool),
    Name(Name),
    Index(Name, Box<Expression>),
    Call(Call),
    Partner(Box<Expression>),
    Negate(Box<Expression>),
    Not(Box<Expression>),
    Detect(Box<Expression>),
    /// `[x]`, the count of a register or species.
    Count(Box<Expression>),
    /// Applied from left to right.
    Chain(Box<Expression>, Vec<(Operator, Expression)>),
    /// Two comparisons or more, in one direction. Each is of two neighbours, and all must hold.
    Ladder(Box<Expression>, Vec<(Operator, Expression)>),
    Logic(Connective, Vec<Expression>),
    If {
        arms: Vec<(Expression, Expression)>,
        otherwise: Box<Expression>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Connective {
    And,
    Or,
}

impl Connective {
    /// The operand value that decides the whole, so that later operands are skipped.
    pub fn decisive(self) -> bool {
        self == Connective::Or
    }

    pub fn sign(self) -> &'static str {
        if self == Connective::And { "&&" } else { "||" }
    }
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

impl Operator {
    pub fn sign(self) -> &'static str {
        ["+", "-", "*", "/", "%", "^", "==", "!=", "<", "<=", ">", ">="][self as usize]
    }

    pub fn precedence(self) -> Precedence {
        match self {
            Operator::Add | Operator::Subtract => Precedence::Sum,
            Operator::Multiply | Operator::Divide | Operator::Remainder => Precedence::Product,
            Operator::Power => Precedence::Power,
            _ => Precedence::Comparison,
        }
    }
}
