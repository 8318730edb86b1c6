//! The dialogue with an outside solver, and the one place that reads its replies.
//!
//! Any reply but the expected one ends the dialogue, and proves nothing.

use std::fmt::Display;
use std::time::Duration;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Zero;

use super::term::{Logic, Name, Rational};
use crate::support::{Budget, Halt};

const PATIENCE: Duration = Duration::from_millis(20);

/// An SMT solver that reads SMT-LIB commands as they come, as `z3 -in` does.
pub trait Solver {
    /// Passes commands on without waiting for the solver to read them.
    fn send(&mut self, commands: &str);

    /// The next line of its output, or `None` if there is none within this time.
    /// The error says why no more will come.
    fn receive(&mut self, patience: Duration) -> Result<Option<String>, String>;
}

pub struct Dialogue<'a> {
    pub solver: &'a mut dyn Solver,
    pub budget: &'a Budget<'a>,
}

/// Fails unless the solver gets two easy questions right.
pub fn greet(solver: &mut dyn Solver, budget: &Budget) -> Result<(), Halt> {
    let mut dialogue = Dialogue { solver, budget };
    dialogue.begin(Logic::Integers);
    for (commands, has_solution) in
        [("(declare-const n Int) (assert (> n 0))", true), ("(assert (< n 1))", false)]
    {
        budget.step()?;
        dialogue.send(commands);
        if dialogue.check(&[])? != has_solution {
            return Err(Halt::GaveUp("the solver gets an easy question wrong".to_owned()));
        }
    }
    Ok(())
}

impl Dialogue<'_> {
    pub fn begin(&mut self, logic: Logic) {
        let logic = match logic {
            Logic::Integers => "QF_LIA",
            Logic::Rationals => "QF_LRA",
        };
        self.send(format_args!(
            "(reset) (set-option :print-success false) (set-option :produce-models true) (set-logic {logic})"
        ));
    }

    pub fn send(&mut self, commands: impl Display) {
        self.solver.send(&format!("{commands}\n"));
    }

    pub fn check(&mut self, assumed: &[Name]) -> Result<bool, Halt> {
        match assumed {
            [] => self.send("(check-sat)"),
            _ => self.send(format_args!("(check-sat-assuming ({}))", assumed.iter().format(" "))),
        }
        match self.reply()?.trim() {
            "sat" => Ok(true),
            "unsat" => Ok(false),
            other => Err(unexpected(other)),
        }
    }

    pub fn values(&mut self, names: &[Name]) -> Result<Vec<Rational>, Halt> {
        if names.is_empty() {
            return Ok(Vec::new());
        }
        let names = names.iter().map(Name::to_string).collect_vec();
        self.send(format_args!("(get-value ({}))", names.join(" ")));
        let reply = self.reply()?;
        parse_values(&reply, &names).ok_or_else(|| unexpected(&reply))
    }

    /// Lines up to where all parentheses are closed.
    fn reply(&mut self) -> Result<String, Halt> {
        let (mut reply, mut open) = (String::new(), 0_isize);
        while reply.is_empty() || open > 0 {
            self.budget.allow_bytes(reply.len())?;
            let line = self.solver.receive(PATIENCE).map_err(|why| failure(format!("the solver {why}")))?;
            // Some solvers confirm each command until they are told not to.
            let Some(line) = line.filter(|line| !["", "success"].contains(&line.trim())) else { continue };
            if line.trim_start().starts_with("(error") {
                return Err(unexpected(&line));
            }
            open += line.matches('(').count() as isize - line.matches(')').count() as isize;
            reply.extend([&line, " "]);
        }
        Ok(reply)
    }
}

fn unexpected(reply: &str) -> Halt {
    failure(format!("the solver answers `{}`", reply.trim().chars().take(200).format("")))
}

fn failure(reason: String) -> Halt {
    let is_out_of_memory = ["out of memory", "bad_alloc"].iter().any(|sign| reason.contains(sign));
    if is_out_of_memory { Halt::MEMORY } else { Halt::GaveUp(reason) }
}

fn parse_values(reply: &str, names: &[String]) -> Option<Vec<Rational>> {
    let spaced = reply.replace('(', " ( ").replace(')', " ) ");
    let mut tokens = spaced.split_whitespace();
    expect(&mut tokens, "(")?;
    let value_of = |name: &String| {
        expect(&mut tokens, "(")?;
        expect(&mut tokens, name)?;
        let value = parse_number(&mut tokens, 3)?;
        expect(&mut tokens, ")").map(|()| value)
    };
    names.iter().map(value_of).collect()
}

/// `5`, `2.5`, `(- 5)` or `(/ 5 2)`.
fn parse_number<'t>(tokens: &mut impl Iterator<Item = &'t str>, depth: u32) -> Option<Rational> {
    let first = tokens.next()?;
    if first != "(" {
        let (whole, decimals) = first.split_once('.').unwrap_or((first, ""));
        let digits = format!("{whole}{decimals}").parse().ok()?;
        return Some(Rational::new(digits, BigInt::from(10).pow(decimals.len() as u32)));
    }
    let (operator, depth) = (tokens.next()?, depth.checked_sub(1)?);
    let operand = parse_number(tokens, depth)?;
    let value = match operator {
        "-" => -operand,
        "/" => operand / parse_number(tokens, depth).filter(|divisor| !divisor.is_zero())?,
        _ => return None,
    };
    expect(tokens, ")").map(|()| value)
}

fn expect<'t>(tokens: &mut impl Iterator<Item = &'t str>, wanted: &str) -> Option<()> {
    (tokens.next()? == wanted).then_some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_read_exactly_or_not_at_all() {
        let names = ["a", "b", "c"].map(String::from);
        let read = parse_values("((a 12.50) (b (- (/ 1.0 3.0)))\n (c (/ (- 4) 6)))", &names).unwrap();
        assert_eq!(
            read,
            [(125, 10), (-1, 3), (-4, 6)].map(|(above, below)| Rational::new(above.into(), below.into()))
        );
        for reply in
            ["", "((a 1) (c 2) (b 3))", "((a 1) (b 2))", "((a 1) (b x) (c 3))", "((a (/ 1 0)) (b 1) (c 1))"]
        {
            assert_eq!(parse_values(reply, &names), None, "{reply}");
        }
    }
}
