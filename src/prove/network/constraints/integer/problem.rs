//! The asserted terms as a graph of `and` and `not` over bounds on sums.

use std::ops::Not;

use indexmap::IndexSet;
use itertools::Itertools;
use num_integer::Integer;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::numbers::{Terms, combination, common_factor, multiply_add, too_long};
use crate::language::claim::linear::Affine;
use crate::prove::network::constraints::term::{
    Command, Definition, Family, Name, Operator, PARAMETERS, Term,
};
use crate::support::platform::with_stack;
use crate::support::{Budget, Halt};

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

type Linear = Affine<i128>;

#[derive(Clone)]
enum Value {
    Number(Linear),
    Truth(Literal),
}

#[derive(Default)]
struct Reader<'a> {
    problem: Problem,
    /// The unknown of each declared name.
    unknowns: FxHashMap<Name, usize>,
    /// The declared names, and those definitions without parameters that have been needed.
    constants: FxHashMap<Name, Value>,
    definitions: FxHashMap<Name, &'a Definition>,
}

type Arguments = FxHashMap<Name, Value>;

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self { holds: !self.holds, ..self }
    }
}

impl Problem {
    /// Also returns the unknown of each name that is declared.
    pub fn new(
        commands: &[Command],
        assumed: &[Name],
        budget: &Budget,
    ) -> Result<(Self, FxHashMap<Name, usize>), Halt> {
        let mut reader = Reader::default();
        for command in commands {
            budget.allow_bytes(reader.problem.nodes.len() * BYTES_PER_NODE)?;
            reader.obey(command)?;
        }
        for &condition in assumed {
            reader.assert(&Term::Name(condition))?;
        }
        Ok((reader.problem, reader.unknowns))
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

    fn apply(&mut self, operator: Operator, operands: Vec<Value>) -> Result<Value, Halt> {
        let (mut truths, mut numbers) = (Vec::new(), Vec::new());
        for operand in operands {
            match operand {
                Value::Truth(literal) => truths.push(literal),
                Value::Number(linear) => numbers.push(linear),
            }
        }
        Ok(Value::Truth(match (operator, &truths[..], &numbers[..]) {
            (Operator::Not, &[inner], []) => !inner,
            (Operator::And, _, []) => self.all(truths),
            (Operator::Or, _, []) => self.any(truths),
            (Operator::Implies, &[premise, conclusion], []) => self.any([!premise, conclusion]),
            (Operator::Xor, &[first, ref others @ ..], []) => {
                others.iter().fold(first, |odd, &next| self.either(next, !odd, odd))
            }
            (Operator::IfThenElse, &[condition, then, otherwise], []) => {
                self.either(condition, then, otherwise)
            }
            (Operator::Equal, &[one, other], []) => self.either(one, other, !other),
            (Operator::Equal, [], [one, other]) => self.equal(one, other)?,
            (Operator::AtLeast, [], [one, other]) => self.exceeds(one, other, 0)?,
            (Operator::Greater, [], [one, other]) => self.exceeds(one, other, 1)?,
            (Operator::AtMost, [], [one, other]) => self.exceeds(other, one, 0)?,
            (Operator::Less, [], [one, other]) => self.exceeds(other, one, 1)?,
            _ => return self.number(operator, &truths, &numbers).map(Value::Number),
        }))
    }

    fn number(&mut self, operator: Operator, truths: &[Literal], numbers: &[Linear]) -> Result<Linear, Halt> {
        let zero = Linear::default();
        match (operator, truths, numbers) {
            (Operator::Plus, [], _) => numbers.iter().try_fold(zero, |sum, next| sum.plus(1, next)),
            (Operator::Minus, [], [inner]) => zero.plus(-1, inner),
            (Operator::Minus, [], [one, other]) => one.plus(-1, other),
            (Operator::Times, [], [factor, other]) if factor.sum.is_empty() => {
                zero.plus(factor.constant, other)
            }
            (Operator::IfThenElse, &[condition], [then, otherwise]) => {
                let chosen = self.new_unknown();
                let cases = (self.equal(&chosen, then)?, self.equal(&chosen, otherwise)?);
                let definition = self.either(condition, cases.0, cases.1);
                self.asserted.push(definition);
                Ok(chosen)
            }
            (Operator::Modulo, [], [dividend, modulus]) if modulus.sum.is_empty() && modulus.constant > 0 => {
                let remainder = dividend.plus(-modulus.constant, &self.new_unknown())?;
                let bounds = [self.exceeds(&remainder, &zero, 0)?, self.exceeds(modulus, &remainder, 1)?];
                self.asserted.extend(bounds);
                Ok(remainder)
            }
            _ => unreachable!("{operator:?} has operands that it does not take"),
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
        let Linear { sum, constant } = larger.plus(-1, smaller)?;
        Ok(self.at_least(sum, gap - constant))
    }

    fn equal(&mut self, one: &Linear, other: &Linear) -> Result<Literal, Halt> {
        let bounds = [self.exceeds(one, other, 0)?, self.exceeds(other, one, 0)?];
        Ok(self.all(bounds))
    }

    fn new_unknown(&mut self) -> Linear {
        self.unknowns += 1;
        Linear { sum: vec![(self.unknowns - 1, 1)], constant: 0 }
    }

    fn node(&mut self, node: Node) -> Literal {
        Literal { node: self.nodes.insert_full(node).0, holds: true }
    }
}

impl Linear {
    /// `self + factor · other`
    fn plus(&self, factor: i128, other: &Linear) -> Result<Self, Halt> {
        let sum = combination((&self.sum, 1), (&other.sum, factor))?;
        Ok(Self { sum, constant: multiply_add(self.constant, factor, other.constant)? })
    }
}

impl<'a> Reader<'a> {
    fn obey(&mut self, command: &'a Command) -> Result<(), Halt> {
        match command {
            Command::Comment(_) | Command::Heading(_) | Command::Obligation(_) => {}
            Command::Integer(name) => _ = self.declare(*name),
            Command::Count(name) => {
                let count = self.declare(*name);
                let is_not_negative = self.problem.at_least(count, 0);
                self.problem.asserted.push(is_not_negative);
            }
            Command::Weights(count) => {
                self.problem.has_reals = true;
                for species in 0..*count {
                    self.declare(Family::Weight.name(species));
                }
            }
            // A truth value is an unknown that is at least 1, or is not.
            Command::Condition(name, term) => {
                let unknown = self.problem.new_unknown();
                let holds = self.problem.at_least(unknown.sum, 1);
                self.constants.insert(*name, Value::Truth(holds));
                let consequence = self.truth(term)?;
                let implication = self.problem.any([!holds, consequence]);
                self.problem.asserted.push(implication);
            }
            Command::Define(definition) => _ = self.definitions.insert(definition.name, definition),
            Command::Assert(term) => self.assert(term)?,
        }
        Ok(())
    }

    fn declare(&mut self, name: Name) -> Terms {
        self.unknowns.insert(name, self.problem.unknowns);
        let unknown = self.problem.new_unknown();
        self.constants.insert(name, Value::Number(unknown.clone()));
        unknown.sum
    }

    fn assert(&mut self, term: &Term) -> Result<(), Halt> {
        let literal = self.truth(term)?;
        self.problem.asserted.push(literal);
        Ok(())
    }

    fn truth(&mut self, term: &Term) -> Result<Literal, Halt> {
        match self.value(term, &Arguments::default())? {
            Value::Truth(literal) => Ok(literal),
            Value::Number(_) => unreachable!("only a condition is asserted"),
        }
    }

    fn value(&mut self, term: &Term, arguments: &Arguments) -> Result<Value, Halt> {
        match term {
            Term::Number(number) => {
                let constant = multiply_add(0, 1, number.try_into().map_err(|_| too_long())?)?;
                Ok(Value::Number(Linear { sum: Terms::new(), constant }))
            }
            Term::Truth(truth) => Ok(Value::Truth(self.problem.constant(*truth))),
            Term::Name(name) => {
                if let Some(known) = arguments.get(name).or_else(|| self.constants.get(name)) {
                    return Ok(known.clone());
                }
                let value = self.call(*name, Vec::new())?;
                self.constants.insert(*name, value.clone());
                Ok(value)
            }
            Term::Call(name, operands) => {
                let operands = self.values(operands, arguments)?;
                self.call(*name, operands)
            }
            Term::Apply(operator, operands) => {
                let operands = self.values(operands, arguments)?;
                self.problem.apply(*operator, operands)
            }
        }
    }

    fn values(&mut self, terms: &[Term], arguments: &Arguments) -> Result<Vec<Value>, Halt> {
        with_stack(|| terms.iter().map(|term| self.value(term, arguments)).collect())
    }

    fn call(&mut self, name: Name, operands: Vec<Value>) -> Result<Value, Halt> {
        let Definition { parameters, body, .. } = self.definitions[&name];
        let names = parameters.iter().map(|&(place, number)| PARAMETERS[place].name(number));
        with_stack(|| self.value(body, &names.zip(operands).collect()))
    }
}
