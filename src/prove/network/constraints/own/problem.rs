//! SMT-LIB statements as a graph of `and` and `not` over bounds on sums.

use std::ops::Not;

use indexmap::IndexSet;
use itertools::Itertools;
use num_integer::Integer;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::expression::{Expression, unknown};
use super::numbers::{Terms, combination, common_factor, multiply_add, too_long};
use crate::support::budget::{Budget, Halt};
use crate::support::platform::with_stack;

const BYTES_PER_NODE: usize = 400;

#[derive(Default)]
pub struct Problem {
    pub unknowns: usize,
    /// Then a solution may have fractions. Bounds are still rounded, so it must be one that can be scaled up, as weights can.
    pub has_reals: bool,
    /// Each has a positive first coefficient, and no common factor.
    pub sums: IndexSet<Terms, FxBuildHasher>,
    pub nodes: IndexSet<Node, FxBuildHasher>,
    pub asserted: Vec<Literal>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Node {
    AtLeast { sum: usize, bound: i128 },
    All(Vec<Literal>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal {
    pub node: usize,
    pub holds: bool,
}

#[derive(Clone, Default)]
struct Linear {
    terms: Terms,
    constant: i128,
}

#[derive(Clone)]
enum Value {
    Number(Linear),
    Truth(Literal),
}

struct Reader<'a> {
    problem: Problem,
    constants: FxHashMap<&'a str, Value>,
    /// Each with its parameters and its body.
    functions: FxHashMap<&'a str, (&'a [Expression], &'a Expression)>,
}

type Arguments<'a> = FxHashMap<&'a str, Value>;

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self { holds: !self.holds, ..self }
    }
}

impl Problem {
    /// Also returns the unknown of each number that is declared.
    pub fn read(
        statements: &[Expression],
        assumed: &[Expression],
        budget: &Budget,
    ) -> Result<(Self, Vec<(String, usize)>), Halt> {
        let mut reader = Reader {
            problem: Self::default(),
            constants: FxHashMap::default(),
            functions: FxHashMap::default(),
        };
        let mut declared = Vec::new();
        for statement in statements {
            budget.allow_bytes(reader.problem.nodes.len() * BYTES_PER_NODE)?;
            match statement.application()? {
                ("declare-const", [name, sort]) => {
                    declared.push((name.word()?.to_owned(), reader.problem.unknowns));
                    reader.declare(name.word()?, sort.word()?)?;
                }
                ("define-fun", [name, Expression::List(parameters), _, body]) => {
                    reader.functions.insert(name.word()?, (parameters, body));
                }
                ("assert", [condition]) => reader.assert(condition)?,
                (command, _) => return Err(unknown(command)),
            }
        }
        assumed.iter().try_for_each(|condition| reader.assert(condition))?;
        Ok((reader.problem, declared))
    }

    /// `terms >= bound`, for whole unknowns.
    pub fn at_least(&mut self, terms: Terms, bound: i128) -> Literal {
        let Some(&(_, first)) = terms.first() else { return self.constant(bound <= 0) };
        let factor = common_factor(&terms, 0);
        let bound = Integer::div_ceil(&bound, &factor);
        let terms =
            terms.into_iter().map(|(unknown, coefficient)| (unknown, coefficient / factor * first.signum()));
        let sum = self.sums.insert_full(terms.collect()).0;
        match first > 0 {
            true => self.node(Node::AtLeast { sum, bound }),
            false => !self.node(Node::AtLeast { sum, bound: 1 - bound }),
        }
    }

    fn constant(&mut self, value: bool) -> Literal {
        Literal { holds: value, ..self.node(Node::All(Vec::new())) }
    }

    fn all(&mut self, operands: impl IntoIterator<Item = Literal>) -> Literal {
        let (truth, mut kept) = (self.constant(true), Vec::new());
        for operand in operands {
            match &self.nodes[operand.node] {
                _ if operand == !truth => return operand,
                Node::All(nested) if operand.holds && nested.len() <= 2 => kept.extend(nested),
                _ => kept.push(operand),
            }
        }
        match kept.into_iter().unique().collect_vec() {
            only if only.len() == 1 => only[0],
            kept => self.node(Node::All(kept)),
        }
    }

    fn any(&mut self, operands: impl IntoIterator<Item = Literal>) -> Literal {
        !self.all(operands.into_iter().map(Literal::not))
    }

    fn either(&mut self, condition: Literal, then: Literal, otherwise: Literal) -> Literal {
        let cases = [self.all([condition, then]), self.all([!condition, otherwise])];
        self.any(cases)
    }

    /// `larger >= smaller + gap`
    fn exceeds(&mut self, larger: &Linear, smaller: &Linear, gap: i128) -> Result<Literal, Halt> {
        let Linear { terms, constant } = larger.plus(-1, smaller)?;
        Ok(self.at_least(terms, gap - constant))
    }

    fn equal(&mut self, one: &Linear, other: &Linear) -> Result<Literal, Halt> {
        let bounds = [self.exceeds(one, other, 0)?, self.exceeds(other, one, 0)?];
        Ok(self.all(bounds))
    }

    fn new_unknown(&mut self) -> Linear {
        self.unknowns += 1;
        Linear { terms: vec![(self.unknowns - 1, 1)], constant: 0 }
    }

    fn node(&mut self, node: Node) -> Literal {
        Literal { node: self.nodes.insert_full(node).0, holds: true }
    }
}

impl Linear {
    fn constant(constant: i128) -> Self {
        Self { terms: Terms::new(), constant }
    }

    /// `self + factor · other`
    fn plus(&self, factor: i128, other: &Linear) -> Result<Self, Halt> {
        let terms = combination((&self.terms, 1), (&other.terms, factor))?;
        Ok(Self { terms, constant: multiply_add(self.constant, factor, other.constant)? })
    }
}

impl<'a> Reader<'a> {
    fn declare(&mut self, name: &'a str, sort: &str) -> Result<(), Halt> {
        let unknown = self.problem.new_unknown();
        self.problem.has_reals |= sort == "Real";
        let value = if sort == "Bool" {
            Value::Truth(self.problem.at_least(unknown.terms, 1))
        } else {
            Value::Number(unknown)
        };
        self.constants.insert(name, value);
        Ok(())
    }

    fn assert(&mut self, condition: &'a Expression) -> Result<(), Halt> {
        let Value::Truth(literal) = self.value(condition, &Arguments::default())? else {
            return Err(unknown("assert"));
        };
        self.problem.asserted.push(literal);
        Ok(())
    }

    fn value(&mut self, expression: &'a Expression, arguments: &Arguments<'a>) -> Result<Value, Halt> {
        let (operator, operands) = expression.application()?;
        if let Some(known) = arguments.get(operator).or(self.constants.get(operator)) {
            return Ok(known.clone());
        }
        let operands: Vec<Value> =
            operands.iter().map(|operand| with_stack(|| self.value(operand, arguments))).try_collect()?;
        let Some(&(parameters, body)) = self.functions.get(operator) else {
            return self.built_in(operator, operands);
        };
        let names: Vec<&str> =
            parameters.iter().map(|parameter| parameter.application().map(|(name, _)| name)).try_collect()?;
        let result = with_stack(|| self.value(body, &names.into_iter().zip(operands).collect()))?;
        if parameters.is_empty() {
            self.constants.insert(operator, result.clone());
        }
        Ok(result)
    }

    fn built_in(&mut self, operator: &str, operands: Vec<Value>) -> Result<Value, Halt> {
        let (mut truths, mut numbers) = (Vec::new(), Vec::new());
        for operand in operands {
            match operand {
                Value::Truth(literal) => truths.push(literal),
                Value::Number(linear) => numbers.push(linear),
            }
        }
        let problem = &mut self.problem;
        Ok(Value::Truth(match (operator, &truths[..], &numbers[..]) {
            ("true" | "false", [], []) => problem.constant(operator == "true"),
            ("not", &[inner], []) => !inner,
            ("and", _, []) => problem.all(truths),
            ("or", _, []) => problem.any(truths),
            ("=>", &[premise, conclusion], []) => problem.any([!premise, conclusion]),
            ("xor", &[first, ref others @ ..], []) => {
                others.iter().fold(first, |odd, &next| problem.either(next, !odd, odd))
            }
            ("=", &[one, other], []) => problem.either(one, other, !other),
            ("ite", &[condition, then, otherwise], []) => problem.either(condition, then, otherwise),
            ("=", [], [one, other]) => problem.equal(one, other)?,
            (">=" | ">" | "<=" | "<", [], [_, _, ..]) => {
                let gap = i128::from(operator.len() == 1);
                let in_order = |(one, next)| {
                    if operator.starts_with('>') {
                        problem.exceeds(one, next, gap)
                    } else {
                        problem.exceeds(next, one, gap)
                    }
                };
                let links: Vec<Literal> = numbers.iter().tuple_windows().map(in_order).try_collect()?;
                problem.all(links)
            }
            _ => return self.number(operator, &truths, &numbers).map(Value::Number),
        }))
    }

    fn number(&mut self, operator: &str, truths: &[Literal], numbers: &[Linear]) -> Result<Linear, Halt> {
        let problem = &mut self.problem;
        match (operator, truths, numbers) {
            (digits, [], []) if digits.starts_with(|first: char| first.is_ascii_digit()) => {
                multiply_add(0, 1, digits.parse().map_err(|_| too_long())?).map(Linear::constant)
            }
            ("+", [], _) => numbers.iter().try_fold(Linear::default(), |sum, next| sum.plus(1, next)),
            ("-", [], [inner]) => Linear::default().plus(-1, inner),
            ("-", [], [one, other]) => one.plus(-1, other),
            ("*", [], [factor, other]) if factor.terms.is_empty() => {
                Linear::default().plus(factor.constant, other)
            }
            ("ite", &[condition], [then, otherwise]) => {
                let chosen = problem.new_unknown();
                let cases = (problem.equal(&chosen, then)?, problem.equal(&chosen, otherwise)?);
                let definition = problem.either(condition, cases.0, cases.1);
                problem.asserted.push(definition);
                Ok(chosen)
            }
            ("mod", [], [dividend, modulus]) if modulus.terms.is_empty() && modulus.constant > 0 => {
                let remainder = dividend.plus(-modulus.constant, &problem.new_unknown())?;
                let bounds = [
                    problem.exceeds(&remainder, &Linear::default(), 0)?,
                    problem.exceeds(modulus, &remainder, 1)?,
                ];
                problem.asserted.extend(bounds);
                Ok(remainder)
            }
            _ => Err(unknown(operator)),
        }
    }
}
