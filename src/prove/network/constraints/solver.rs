//! A conversation in SMT-LIB. Any reply but the expected one ends it, and proves nothing.

use std::time::Duration;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::support::budget::{Budget, Halt};

const PATIENCE: Duration = Duration::from_millis(20);

/// An SMT solver that reads SMT-LIB commands as they come, as `z3 -in` does.
pub trait Solver {
    /// Passes commands on without waiting for the solver to read them.
    fn send(&mut self, commands: &str);

    /// The next line of its output, or `None` if there is none within this time.
    /// The error says why no more will come.
    fn receive(&mut self, patience: Duration) -> Result<Option<String>, String>;
}

pub struct Session<'a> {
    solver: &'a mut dyn Solver,
    budget: &'a Budget<'a>,
    /// The number of those that have been named.
    conditions: usize,
}

impl<'a> Session<'a> {
    pub fn new(solver: &'a mut dyn Solver, budget: &'a Budget<'a>) -> Self {
        Self { solver, budget, conditions: 0 }
    }

    /// Fails unless the solver gets two easy questions right.
    pub fn greet(solver: &'a mut dyn Solver, budget: &'a Budget<'a>) -> Result<(), Halt> {
        let mut session = Self::new(solver, budget);
        session.begin("QF_LIA");
        session.tell("(declare-const n Int) (assert (> n 0))");
        let is_solved = session.check(&[])?;
        session.tell("(assert (< n 1))");
        if !is_solved || session.check(&[])? {
            return Err(Halt::GaveUp("the solver gets an easy question wrong".to_owned()));
        }
        Ok(())
    }

    /// Forgets all that was told.
    pub fn begin(&mut self, logic: &str) {
        self.tell(&format!(
            "(reset) (set-option :print-success false) (set-option :produce-models true) (set-logic {logic})"
        ));
    }

    pub fn tell(&mut self, commands: &str) {
        self.solver.send(&format!("{commands}\n"));
    }

    /// A name under which the term can be assumed for one check.
    pub fn condition(&mut self, term: &str) -> String {
        self.conditions += 1;
        let name = format!("if{}", self.conditions);
        self.tell(&format!("(declare-const {name} Bool) (assert (=> {name} {term}))"));
        name
    }

    /// Whether the assertions have a solution in which these constants are true.
    pub fn check(&mut self, assumed: &[String]) -> Result<bool, Halt> {
        self.budget.step()?;
        match assumed {
            [] => self.tell("(check-sat)"),
            _ => self.tell(&format!("(check-sat-assuming ({}))", assumed.join(" "))),
        }
        match self.reply()?.trim() {
            "sat" => Ok(true),
            "unsat" => Ok(false),
            other => Err(unexpected(other)),
        }
    }

    /// The values in the last solution, all multiplied by the least number that makes them whole.
    pub fn values(&mut self, names: &[String]) -> Result<Vec<BigInt>, Halt> {
        if names.is_empty() {
            return Ok(Vec::new());
        }
        self.tell(&format!("(get-value ({}))", names.join(" ")));
        let reply = self.reply()?;
        let fractions = parse_values(&reply, names).ok_or_else(|| unexpected(&reply))?;
        let scale = fractions.iter().fold(BigInt::ONE, |scale, (_, denominator)| scale.lcm(denominator));
        Ok(fractions.into_iter().map(|(numerator, denominator)| numerator * (&scale / denominator)).collect())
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

type Fraction = (BigInt, BigInt);

fn parse_values(reply: &str, names: &[String]) -> Option<Vec<Fraction>> {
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

/// `5`, `2.5`, `(- 5)` or `(/ 5 2)`, with a positive denominator.
fn parse_number<'t>(tokens: &mut impl Iterator<Item = &'t str>, depth: u32) -> Option<Fraction> {
    let first = tokens.next()?;
    if first != "(" {
        let (whole, fraction) = first.split_once('.').unwrap_or((first, ""));
        let fraction = fraction.trim_end_matches('0');
        return Some((
            format!("{whole}{fraction}").parse().ok()?,
            BigInt::from(10).pow(fraction.len() as u32),
        ));
    }
    let (operator, depth) = (tokens.next()?, depth.checked_sub(1)?);
    let (numerator, denominator) = parse_number(tokens, depth)?;
    let value = match operator {
        "-" => (-numerator, denominator),
        "/" => {
            let (divisor, scale) = parse_number(tokens, depth).filter(|(divisor, _)| !divisor.is_zero())?;
            (numerator * scale * divisor.signum(), denominator * divisor.abs())
        }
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
        assert_eq!(read, [(125, 10), (-1, 3), (-4, 6)].map(|(above, below)| (above.into(), below.into())));
        for reply in
            ["", "((a 1) (c 2) (b 3))", "((a 1) (b 2))", "((a 1) (b x) (c 3))", "((a (/ 1 0)) (b 1) (c 1))"]
        {
            assert_eq!(parse_values(reply, &names), None, "{reply}");
        }
    }
}
