//! Terms and commands as SMT-LIB text, for an outside solver and for a certificate.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;
use num_traits::Signed;

use super::term::{Command, Definition, Family, Name, Operator, PARAMETERS, Sort, Term};
use crate::support::platform::with_stack;

impl Display for Family {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Family::Before => "a",
            Family::Fired => "x",
            Family::After => "b",
            Family::OneMore => "d",
            Family::FiredThen => "y",
            Family::AfterThen => "e",
            Family::Input => "i",
            Family::Start => "s",
            Family::Way => "f",
            Family::Counts => "c",
            Family::Cycle => "z",
            Family::Landmark(landmark) => return write!(f, "c{landmark}_"),
            Family::WayToLandmark(landmark) => return write!(f, "z{landmark}_"),
            Family::Weight => "w",
            Family::Quotient => "q",
            Family::Remainder => "r",
            Family::Part => "t",
            Family::PartQuotient => "u",
            Family::PartRemainder => "v",
            Family::Enabled => "enabled",
            Family::Change => "change",
            Family::Lemma => "lemma",
            Family::Promise => "promised",
            Family::Condition => "if",
        })
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Name::Member(family, number) => return write!(f, "{family}{number}"),
            Name::Output(output) => return write!(f, "output_{output}"),
            Name::Flow => "flow",
            Name::Covers => "covers",
            Name::MayFire => "step",
            Name::Assumed => "assumed",
            Name::Claimed => "claimed",
            Name::Ensured => "ensured",
            Name::Held => "held",
        })
    }
}

impl Display for Operator {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Operator::Not => "not",
            Operator::And => "and",
            Operator::Or => "or",
            Operator::Implies => "=>",
            Operator::Xor => "xor",
            Operator::IfThenElse => "ite",
            Operator::Equal => "=",
            Operator::Less => "<",
            Operator::AtMost => "<=",
            Operator::Greater => ">",
            Operator::AtLeast => ">=",
            Operator::Plus => "+",
            Operator::Minus => "-",
            Operator::Times => "*",
            Operator::Modulo => "mod",
        })
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Term::Number(value) if value.is_negative() => write!(f, "(- {})", value.magnitude()),
            Term::Number(value) => value.fmt(f),
            Term::Truth(value) => value.fmt(f),
            Term::Name(name) => name.fmt(f),
            Term::Call(name, operands) => write!(f, "({name} {})", operands.iter().format(" ")),
            Term::Apply(operator, operands) => {
                with_stack(|| write!(f, "({operator} {})", operands.iter().format(" ")))
            }
        }
    }
}

impl Display for Command {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Command::Comment(text) => writeln!(f, "; {text}"),
            Command::Heading(text) => writeln!(f, "\n; {text}"),
            Command::Integer(name) => write!(f, "(declare-const {name} Int) "),
            Command::Count(name) => writeln!(f, "(declare-const {name} Int) (assert (>= {name} 0))"),
            Command::Weights(count) => {
                let declare = |number| format!("(declare-const {} Real)", Family::Weight.name(number));
                (0..*count).map(declare).format("\n").fmt(f)
            }
            Command::Condition(name, term) => {
                write!(f, "(declare-const {name} Bool) (assert (=> {name} {term}))")
            }
            Command::Define(definition) => {
                let Definition { name, parameters, sort, body } = &**definition;
                let declared = parameters.iter().format_with(" ", |&(place, number), write| {
                    write(&format_args!("({} Int)", PARAMETERS[place].name(number)))
                });
                let sort = match sort {
                    Sort::Bool => "Bool",
                    Sort::Int => "Int",
                };
                writeln!(f, "(define-fun {name} ({declared}) {sort} {body})")
            }
            Command::Assert(term) => writeln!(f, "(assert {term})"),
            Command::Obligation(term) => writeln!(f, "(push 1)\n(assert (not {term}))\n(check-sat)\n(pop 1)"),
        }
    }
}
