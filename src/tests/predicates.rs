//! Seeded random claims over the inputs a, b and c.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::language::claim::linear::Formula;
use crate::language::program::{Goal, Predicate};

const COMPARISONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

pub struct Predicates {
    pub random: Xoshiro256PlusPlus,
    names: &'static [&'static str],
}

pub fn formula_of(predicate: &Predicate) -> &Formula {
    let Goal::Decide(formula) = &predicate.goal else { panic!("it is a function") };
    formula
}

impl Predicates {
    pub fn new(seed: u64, names: &'static [&'static str]) -> Self {
        Self { random: Xoshiro256PlusPlus::seed_from_u64(seed), names }
    }

    /// A linear condition, with `depth` levels of logic and `nesting` levels of `%` in its terms.
    pub fn condition(&mut self, depth: u32, nesting: u32) -> String {
        let connective = match self.random.random_range(0..9) {
            _ if depth == 0 => return self.comparison(nesting),
            0 => return format!("!({})", self.condition(depth - 1, nesting)),
            1 => "==",
            2..=4 => "&&",
            5..=7 => "||",
            _ => return self.comparison(nesting),
        };
        let operands = [(); 2].map(|()| self.condition(depth - 1, nesting));
        format!("({}) {connective} ({})", operands[0], operands[1])
    }

    fn comparison(&mut self, nesting: u32) -> String {
        let sign = *COMPARISONS.choose(&mut self.random).unwrap();
        match self.random.random_range(0..6) {
            0 => format!("{} {sign} {}", self.sum(nesting), self.sum(nesting)),
            1 | 2 => format!("{} {sign} {}", self.remainder(nesting), self.random.random_range(0..3)),
            _ => format!("{} {sign} {}", self.sum(nesting), self.random.random_range(-2..7)),
        }
    }

    fn remainder(&mut self, nesting: u32) -> String {
        let modulus = *[2, 3, 4, 5, 6, -3].choose(&mut self.random).unwrap();
        format!("({}) % {modulus}", self.sum(nesting))
    }

    fn sum(&mut self, nesting: u32) -> String {
        let first = self.term(nesting);
        match self.random.random_range(0..5) {
            0 | 1 => format!("{first} + {}", self.term(nesting)),
            2 => format!("{first} - ({})", self.sum(nesting)),
            _ => first,
        }
    }

    fn term(&mut self, nesting: u32) -> String {
        let name = *self.names.choose(&mut self.random).unwrap();
        match self.random.random_range(0..10) {
            0 => self.random.random_range(0..5).to_string(),
            1 => format!("-{name}"),
            2 | 3 => format!("{} * {name}", self.random.random_range(-1..5)),
            4 | 5 if nesting > 0 => {
                format!("{} * ({})", self.random.random_range(-1..3), self.remainder(nesting - 1))
            }
            _ => name.to_owned(),
        }
    }
}
