//! The terms and commands of linear arithmetic in which the constraints are stated.
//!
//! Both have the shape of SMT-LIB, and [`super::smtlib`] prints them as such. No name comes from a user.

use std::rc::Rc;

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::{One, Signed};

/// A numbered list of unknowns or of definitions, such as one count for each species.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    /// The parameters of a lemma: the counts before a stretch of a run, its firings, and the counts after it.
    Before,
    Fired,
    After,
    /// For the induction in a certificate: one more firing, and the firings and counts that result.
    OneMore,
    FiredThen,
    AfterThen,
    Input,
    Start,
    /// The firings that lead from the start to the counts.
    Way,
    /// The configuration that the claims speak of.
    Counts,
    /// The firings of the covering cycle.
    Cycle,
    /// A further configuration on the covering cycle, and the firings that lead to it.
    Landmark(u32),
    WayToLandmark(u32),
    Weight,
    /// The divisions in the normal form of the claims.
    Quotient,
    Remainder,
    /// The shared parts and the divisions of a claim as it is written.
    Part,
    PartQuotient,
    PartRemainder,
    Enabled,
    Change,
    Lemma,
    Promise,
    Condition,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Name {
    Member(Family, usize),
    Flow,
    Covers,
    /// Whether [`Family::OneMore`] is one firing of an enabled reaction.
    MayFire,
    Assumed,
    Claimed,
    Output(bool),
    Ensured,
    Held,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Term {
    Number(BigInt),
    Truth(bool),
    /// An unknown, or a definition without parameters.
    Name(Name),
    Call(Name, Rc<[Term]>),
    Apply(Operator, Rc<[Term]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Not,
    And,
    Or,
    Implies,
    Xor,
    IfThenElse,
    Equal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Plus,
    Minus,
    /// The first operand is a number.
    Times,
    /// The second operand is a positive number.
    Modulo,
}

#[derive(Clone, Copy)]
pub enum Sort {
    Bool,
    Int,
}

/// A stretch of a run: the counts at its beginning, its firings, and the counts at its end.
pub type Stretch = [Family; 3];

pub const PARAMETERS: Stretch = [Family::Before, Family::Fired, Family::After];

pub struct Definition {
    pub name: Name,
    /// In ascending order, each by its place in [`PARAMETERS`] and its number.
    pub parameters: Vec<(usize, usize)>,
    pub sort: Sort,
    pub body: Term,
}

#[derive(Clone)]
pub enum Command {
    Comment(String),
    /// A comment that begins a paragraph.
    Heading(String),
    /// Declares a whole number.
    Integer(Name),
    /// Declares a whole number that is not negative.
    Count(Name),
    /// Declares so many rational members of [`Family::Weight`].
    Weights(usize),
    /// Declares a truth value that implies the term.
    Condition(Name, Term),
    Define(Rc<Definition>),
    Assert(Term),
    /// For a certificate: the term follows from what is asserted. The command asserts nothing.
    Obligation(Term),
}

impl Family {
    pub fn name(self, number: usize) -> Name {
        Name::Member(self, number)
    }

    pub fn at(self, number: usize) -> Term {
        Term::Name(self.name(number))
    }

    /// Declares the first members as counts.
    pub fn declare(self, count: usize) -> impl Iterator<Item = Command> {
        (0..count).map(move |number| Command::Count(self.name(number)))
    }

    pub fn total(self, members: impl IntoIterator<Item = usize>) -> Term {
        sum(members.into_iter().map(|number| self.at(number)))
    }

    /// The sum of some members, each times its factor.
    pub fn weighted<N: Into<BigInt>>(self, factors: impl IntoIterator<Item = (usize, N)>) -> Term {
        sum(factors.into_iter().map(|(number, factor)| times(factor, self.at(number))))
    }
}

impl Term {
    /// The term and all that are inside it.
    fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            if let Term::Call(_, operands) | Term::Apply(_, operands) = term {
                pending.extend(operands.iter());
            }
            Some(term)
        })
    }
}

impl Definition {
    /// A function of those members of [`PARAMETERS`] that the body has.
    pub fn of_stretch(name: Name, sort: Sort, body: Term) -> Rc<Self> {
        let as_parameter = |term: &Term| {
            let Term::Name(Name::Member(family, number)) = term else { return None };
            Some((PARAMETERS.iter().position(|parameter| parameter == family)?, *number))
        };
        let parameters = body.subterms().filter_map(as_parameter).sorted().dedup().collect();
        Rc::new(Self { name, parameters, sort, body })
    }

    /// `argument` gets the place and the number of each parameter.
    pub fn at(&self, argument: impl Fn(usize, usize) -> Term) -> Term {
        if self.parameters.is_empty() {
            return Term::Name(self.name);
        }
        Term::Call(
            self.name,
            self.parameters.iter().map(|&(place, number)| argument(place, number)).collect(),
        )
    }

    pub fn on(&self, stretch: Stretch) -> Term {
        self.at(|place, number| stretch[place].at(number))
    }

    /// For a definition whose parameters are all of one family.
    pub fn of(&self, family: Family) -> Term {
        self.on([family; 3])
    }
}

impl Command {
    /// Defines a name that has no parameters.
    pub fn define(name: Name, sort: Sort, body: Term) -> Self {
        Command::Define(Rc::new(Definition { name, parameters: Vec::new(), sort, body }))
    }

    /// About the memory that the command takes, with its text.
    pub fn bytes(&self) -> usize {
        let terms = match self {
            Command::Define(definition) => definition.body.subterms().count(),
            Command::Assert(term) | Command::Obligation(term) => term.subterms().count(),
            _ => 0,
        };
        size_of::<Self>() + terms * (size_of::<Term>() + 16)
    }
}

pub fn apply(operator: Operator, operands: impl IntoIterator<Item = Term>) -> Term {
    Term::Apply(operator, operands.into_iter().collect())
}

pub fn number(value: impl Into<BigInt>) -> Term {
    Term::Number(value.into())
}

pub fn negative(term: Term) -> Term {
    match term {
        Term::Number(value) if value.is_positive() => Term::Number(-value),
        other => apply(Operator::Minus, [other]),
    }
}

pub fn times(factor: impl Into<BigInt>, term: Term) -> Term {
    let factor = factor.into();
    if factor.is_one() { term } else { apply(Operator::Times, [number(factor), term]) }
}

pub fn sum(terms: impl IntoIterator<Item = Term>) -> Term {
    join(Operator::Plus, number(0), terms)
}

pub fn all(terms: impl IntoIterator<Item = Term>) -> Term {
    join(Operator::And, Term::Truth(true), terms)
}

pub fn any(terms: impl IntoIterator<Item = Term>) -> Term {
    join(Operator::Or, Term::Truth(false), terms)
}

pub fn not(term: Term) -> Term {
    apply(Operator::Not, [term])
}

pub fn implies(premise: Term, conclusion: Term) -> Term {
    apply(Operator::Implies, [premise, conclusion])
}

pub fn equal(one: Term, other: Term) -> Term {
    apply(Operator::Equal, [one, other])
}

pub fn at_most(smaller: Term, larger: Term) -> Term {
    apply(Operator::AtMost, [smaller, larger])
}

pub fn at_least(term: Term, bound: impl Into<BigInt>) -> Term {
    apply(Operator::AtLeast, [term, number(bound)])
}

fn join(operator: Operator, neutral: Term, terms: impl IntoIterator<Item = Term>) -> Term {
    let mut terms = terms.into_iter().collect_vec();
    if terms.len() > 1 { Term::Apply(operator, terms.into()) } else { terms.pop().unwrap_or(neutral) }
}

/// What the unknowns of a problem range over.
#[derive(Clone, Copy)]
pub enum Logic {
    Integers,
    Rationals,
}

pub type Rational = Ratio<BigInt>;
