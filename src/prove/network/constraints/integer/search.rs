//! Chooses a case of each disjunction, and then branches until all unknowns are whole.
//!
//! Each bound knows the decisions that it follows from. A contradiction that does not need the last decision skips its
//! other branch (Prosser, "Hybrid algorithms for the constraint satisfaction problem", 1993).

use itertools::Itertools;

use super::lattice::thin_directions;
use super::numbers::{Fraction, Terms, give_up};
use super::problem::{Literal, Node, Problem};
use super::simplex::{Bound, LOWER, Reasons, Simplex, UPPER};
use crate::support::platform::{deepest, with_stack};
use crate::support::{Budget, Halt};

const MOST_DECISIONS: u64 = deepest(4_000) as u64;
/// A disjunction that was to blame for a contradiction counts for this much more than one that was for the last.
const RECENCY: f64 = 1.05;

/// The value of each unknown, if there is a solution.
pub fn solve(problem: Problem, budget: &Budget) -> Result<Option<Vec<Fraction>>, Halt> {
    let mut search = Search {
        simplex: Simplex::with_unknowns(problem.unknowns),
        variables: Vec::new(),
        assigned: vec![None; problem.nodes.len()],
        blame: vec![0.0; problem.nodes.len()],
        next_blame: 1.0,
        disjunctions: Vec::new(),
        trail: Vec::new(),
        problem,
        budget,
    };
    match search.start() {
        Ok(()) => {
            Ok(Some((0..search.problem.unknowns).map(|unknown| search.simplex.value(unknown)).collect()))
        }
        Err(Stop::Contradiction(_)) => Ok(None),
        Err(Stop::Halt(halt)) => Err(halt),
    }
}

enum Stop {
    Contradiction(Reasons),
    Halt(Halt),
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Self {
        Stop::Halt(halt)
    }
}

struct Search<'a> {
    problem: Problem,
    simplex: Simplex,
    /// The variable of each sum that has had a bound.
    variables: Vec<Option<usize>>,
    /// For each `All` that is known to hold, or not to.
    assigned: Vec<Option<(bool, Reasons)>>,
    /// Each `All` that is asserted not to hold.
    disjunctions: Vec<usize>,
    blame: Vec<f64>,
    next_blame: f64,
    trail: Vec<Change>,
    budget: &'a Budget<'a>,
}

/// What going back has to undo.
enum Change {
    Bound { variable: usize, side: usize, old: Option<Bound> },
    Assignment(usize),
    Disjunction,
}

impl Search<'_> {
    fn start(&mut self) -> Result<(), Stop> {
        for literal in std::mem::take(&mut self.problem.asserted) {
            self.assert(literal, &Reasons::ZERO)?;
        }
        self.propagate()?;
        self.simplex.fold_fixed()?;
        self.choose_cases(0)
    }

    fn choose_cases(&mut self, level: u64) -> Result<(), Stop> {
        loop {
            let open = self.propagate()?;
            let Some((disjunction, case)) = self.next_case(&open) else { break };
            if self.decide(case, level, &|search| search.choose_cases(level + 1))? {
                return Ok(());
            }
            self.blame[disjunction] += self.next_blame;
            self.next_blame = (self.next_blame * RECENCY).min(f64::MAX.sqrt());
        }
        if self.problem.has_reals
            || (0..self.problem.unknowns).all(|unknown| self.simplex.value(unknown).is_whole())
        {
            return Ok(());
        }
        self.find_hidden_equations(level)?;
        let bounded = self.problem.sums.iter().zip(&self.variables).filter_map(|(sum, variable)| match self
            .simplex
            .bounds((*variable)?)
        {
            [None, None] => None,
            [Some(lower), Some(upper)] => Some((sum, Some(upper.value - lower.value))),
            _ => Some((sum, None)),
        });
        let directions = thin_directions(self.problem.unknowns, &bounded.collect_vec(), self.budget)?;
        self.make_whole(&directions, level)
    }

    /// Gives a second bound to each sum that the others hold to its only one, as `x <= y` and `y <= z <= x` do.
    fn find_hidden_equations(&mut self, level: u64) -> Result<(), Stop> {
        for (sum, variable) in self.variables.clone().into_iter().enumerate() {
            let Some(variable) = variable else { continue };
            let (terms, value) = (self.problem.sums[sum].clone(), self.simplex.value(variable));
            let leaves_bound = match self.simplex.bounds(variable) {
                [Some(lower), None] if value.floor() == lower.value => {
                    self.problem.at_least(terms, lower.value + 1)
                }
                [None, Some(upper)] if value.ceiling() == upper.value => {
                    !self.problem.at_least(terms, upper.value)
                }
                _ => continue,
            };
            let mark = self.trail.len();
            if self.decide(leaves_bound, level, &Self::check)? {
                self.go_back_to(mark);
            }
            self.check()?;
        }
        Ok(())
    }

    fn make_whole(&mut self, directions: &[Terms], level: u64) -> Result<(), Stop> {
        loop {
            self.check()?;
            let mut values =
                directions.iter().map(|direction| self.value_of(direction).map(|value| (direction, value)));
            let Some((direction, value)) =
                values.find(|found| !matches!(found, Ok((_, value)) if value.is_whole())).transpose()?
            else {
                return Ok(());
            };
            let is_above = self.problem.at_least(direction.clone(), value.ceiling());
            // The branch towards 0 is first, so that the search does not wander off.
            let branch = if value.numerator < 0 { is_above } else { !is_above };
            if self.decide(branch, level, &|search| search.make_whole(directions, level + 1))? {
                return Ok(());
            }
        }
    }

    /// Says whether the rest of the search has a solution with this literal. If not, its opposite is known from now on.
    fn decide(
        &mut self,
        literal: Literal,
        level: u64,
        rest: &dyn Fn(&mut Self) -> Result<(), Stop>,
    ) -> Result<bool, Stop> {
        if level == MOST_DECISIONS {
            return Err(give_up(&format!("has made {MOST_DECISIONS} decisions in a row")).into());
        }
        let mark = self.trail.len();
        let outcome =
            self.assert(literal, &(Reasons::from(1_u8) << level)).and_then(|()| with_stack(|| rest(self)));
        let mut reasons = match outcome {
            Ok(()) => return Ok(true),
            Err(Stop::Contradiction(reasons)) if reasons.bit(level) => reasons,
            Err(stop) => return Err(stop),
        };
        reasons.set_bit(level, false);
        self.go_back_to(mark);
        self.assert(!literal, &reasons).map(|()| false)
    }

    fn assert(&mut self, literal: Literal, reasons: &Reasons) -> Result<(), Stop> {
        match self.known(literal) {
            Some((true, _)) => return Ok(()),
            Some((false, against)) => return Err(Stop::Contradiction(against | reasons)),
            None => {}
        }
        match self.problem.nodes[literal.node].clone() {
            Node::AtLeast { sum, bound } => {
                let variable = self.variable_for(sum)?;
                let (side, value) = if literal.holds { (LOWER, bound) } else { (UPPER, bound - 1) };
                let old = self.simplex.tighten(variable, side, Bound { value, reasons: reasons.clone() })?;
                self.trail.push(Change::Bound { variable, side, old });
            }
            Node::All(operands) if literal.holds => {
                self.assign(literal, reasons.clone());
                operands.into_iter().try_for_each(|operand| with_stack(|| self.assert(operand, reasons)))?;
            }
            Node::All(_) => {
                self.assign(literal, reasons.clone());
                self.disjunctions.push(literal.node);
                self.trail.push(Change::Disjunction);
            }
        }
        Ok(())
    }

    fn assign(&mut self, literal: Literal, reasons: Reasons) {
        self.assigned[literal.node] = Some((literal.holds, reasons));
        self.trail.push(Change::Assignment(literal.node));
    }

    fn go_back_to(&mut self, mark: usize) {
        for change in self.trail.drain(mark..).rev() {
            match change {
                Change::Bound { variable, side, old } => self.simplex.restore(variable, side, old),
                Change::Assignment(node) => self.assigned[node] = None,
                Change::Disjunction => _ = self.disjunctions.pop(),
            }
        }
    }

    /// Asserts the case of each disjunction that has only one left, and checks the bounds. Returns those that have more.
    fn propagate(&mut self) -> Result<Vec<usize>, Stop> {
        loop {
            let (mut open, changes) = (Vec::new(), self.trail.len());
            for disjunction in self.disjunctions.clone() {
                if self.cases(disjunction).any(|case| matches!(self.known(case), Some((true, _)))) {
                    continue;
                }
                let Ok(only) = self
                    .cases(disjunction)
                    .filter(|&case| self.known(case).is_none())
                    .at_most_one()
                    .map_err(drop)
                else {
                    open.push(disjunction);
                    continue;
                };
                let own = Literal { node: disjunction, holds: false };
                let facts = self.cases(disjunction).chain([own]).filter_map(|literal| self.known(literal));
                let reasons = facts.fold(Reasons::ZERO, |reasons, (_, more)| reasons | more);
                match only {
                    Some(case) => self.assert(case, &reasons)?,
                    None => return Err(Stop::Contradiction(reasons)),
                }
            }
            if self.trail.len() == changes {
                return self.check().map(|()| open);
            }
        }
    }

    fn check(&mut self) -> Result<(), Stop> {
        self.simplex.check(self.budget)?.map_or(Ok(()), |reasons| Err(Stop::Contradiction(reasons)))
    }

    /// The disjunction that was most to blame, or else one that the rational solution breaks, with its nearest case.
    fn next_case(&self, open: &[usize]) -> Option<(usize, Literal)> {
        let values =
            (0..self.problem.unknowns).map(|unknown| self.simplex.value(unknown).approximate()).collect_vec();
        let nearest_case = |&disjunction: &usize| {
            let cases = self.cases(disjunction).filter(|&case| self.known(case).is_none());
            let (distance, case) = cases
                .map(|case| (self.distance(case, &values, 2), case))
                .min_by(|one, other| one.0.total_cmp(&other.0))?;
            Some(((distance > 1e-6, self.blame[disjunction]), disjunction, case))
        };
        let ranked = open.iter().rev().filter_map(nearest_case);
        let (_, disjunction, case) =
            ranked.max_by(|(one, ..), (other, ..)| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)))?;
        Some((disjunction, case))
    }

    /// How far these values are from satisfying it, looking only so deep.
    fn distance(&self, literal: Literal, values: &[f64], depth: u32) -> f64 {
        match &self.problem.nodes[literal.node] {
            &Node::AtLeast { sum, bound } => {
                let value: f64 = self.problem.sums[sum]
                    .iter()
                    .map(|&(unknown, factor)| factor as f64 * values[unknown])
                    .sum();
                (if literal.holds { bound as f64 - value } else { value - (bound - 1) as f64 }).max(0.0)
            }
            Node::All(_) if depth == 0 => 0.0,
            Node::All(operands) if literal.holds => {
                operands.iter().map(|&operand| self.distance(operand, values, depth - 1)).sum()
            }
            Node::All(_) => self
                .cases(literal.node)
                .map(|case| self.distance(case, values, depth - 1))
                .fold(f64::MAX, f64::min),
        }
    }

    fn cases(&self, disjunction: usize) -> impl Iterator<Item = Literal> {
        let Node::All(operands) = &self.problem.nodes[disjunction] else {
            unreachable!("a bound has no cases")
        };
        operands.iter().map(|&operand| !operand)
    }

    /// Whether it holds, and why, if that is plain from what is asserted.
    fn known(&self, literal: Literal) -> Option<(bool, &Reasons)> {
        let (holds, reasons) = match self.problem.nodes[literal.node] {
            Node::All(_) => self.assigned[literal.node].as_ref().map(|(holds, reasons)| (*holds, reasons))?,
            Node::AtLeast { sum, bound } => match self.simplex.bounds((*self.variables.get(sum)?)?) {
                [Some(lower), _] if lower.value >= bound => (true, &lower.reasons),
                [_, Some(upper)] if upper.value < bound => (false, &upper.reasons),
                _ => return None,
            },
        };
        Some((holds == literal.holds, reasons))
    }

    fn variable_for(&mut self, sum: usize) -> Result<usize, Halt> {
        self.variables.resize(self.problem.sums.len(), None);
        let variable = match (self.variables[sum], &self.problem.sums[sum]) {
            (Some(known), _) => known,
            (None, terms) if terms.len() == 1 => terms[0].0,
            (None, terms) => self.simplex.add_sum(terms)?,
        };
        Ok(*self.variables[sum].insert(variable))
    }

    fn value_of(&self, sum: &Terms) -> Result<Fraction, Halt> {
        sum.iter().try_fold(Fraction::whole(0), |total, &(unknown, factor)| {
            total.plus(factor, self.simplex.value(unknown))
        })
    }
}
