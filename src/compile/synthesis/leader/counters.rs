//! Binary counters, in which a token of place i is worth 2^i and two equal tokens carry.
//!
//! The *comparator* finds the sign of a sum. Each number is written in two's complement, so only the
//! top place has negative tokens. When carrying ends, the lower places hold less than one top token,
//! and the sum is negative exactly if a negative one is left over. The answer molecule takes in one
//! negative token and gives it up to a positive one.
//!
//! A *divider* starts 2^n − t ahead, and moves 2^n − m ahead again whenever it overflows. So it
//! overflows once for each number t, t + m, t + 2m, … up to the sum. A remainder lies in a range exactly
//! if the divider for the range's start has overflowed more often than that for its end.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use crate::compile::synthesis::circuit::{Answer, Circuit};
use crate::language::claim::linear::Sum;
use crate::network::SpeciesId;

/// Answers whether `sum + constant >= 0`.
#[derive(Clone)]
pub struct Comparator {
    pub sum: Sum,
    pub constant: BigInt,
    /// The place of the signed tokens. Every number is a few of those and a rest.
    pub top: u64,
}

/// Answers whether an odd number of the `edges`, which lie between 0 and the modulus, are at most
/// the remainder of the sum.
#[derive(Clone)]
pub struct Dividers {
    pub sum: Sum,
    pub modulus: BigInt,
    pub edges: Vec<BigInt>,
}

/// The answer molecule, and the top tokens that it weighs against each other.
struct Balance {
    positive: SpeciesId,
    negative: SpeciesId,
    answer: Answer,
}

impl Comparator {
    pub fn build(&self, prefix: &str, circuit: &mut Circuit) -> Answer {
        let balance = Balance::new(prefix, self.constant.is_negative(), circuit);
        let places = add_places(prefix, self.top, circuit);
        if let Some(&highest) = places.last() {
            circuit.react(&[highest, highest], &[balance.positive]);
        }
        let tokens = |number: &BigInt| {
            let tops = number >> self.top;
            let top = if tops.is_negative() { balance.negative } else { balance.positive };
            let count = tops.magnitude().to_usize().expect("the top place is near the highest bit");
            [vec![top; count], bits_of(number, &places)].concat()
        };
        for (input, coefficient) in &self.sum {
            circuit.add_worth(*input, tokens(coefficient));
        }
        // The answer molecule starts with the first negative token.
        circuit.add_constant(tokens(&self.constant).into_iter().skip(self.constant.is_negative().into()));
        circuit.add_refund(tokens(&-&self.constant));
        balance.answer
    }
}

impl Dividers {
    pub fn build(&self, prefix: &str, circuit: &mut Circuit) -> Answer {
        let balance = Balance::new(prefix, true, circuit);
        circuit.add_refund([balance.positive]);
        let length = (&self.modulus - 1_u8).bits();
        let range_is_open = self.edges.len() % 2 == 1;
        let edges = self.edges.iter().chain(range_is_open.then_some(&self.modulus));
        for (number, edge) in (1..).zip(edges) {
            let places = add_places(&format!("{prefix} div{number}"), length, circuit);
            let signs = [balance.negative, balance.positive];
            let (signal, opposite) = (signs[number % 2], signs[1 - number % 2]);
            // The low bits of −x are those of 2^n − x.
            let overflow = [vec![signal], bits_of(&-&self.modulus, &places)].concat();
            circuit.react(&[places[places.len() - 1]; 2], &overflow);
            let head_start = (BigInt::ONE << length) - edge;
            circuit.add_constant(bits_of(&head_start, &places));
            // It is undone by rounding it up to whole overflows, and taking their signals back.
            let overflows = head_start.div_ceil(&self.modulus);
            circuit.add_refund(bits_of(&(&overflows * &self.modulus - head_start), &places));
            circuit.add_refund(vec![opposite; overflows.to_usize().expect("there are at most two")]);
            for (input, coefficient) in &self.sum {
                circuit.add_worth(*input, bits_of(coefficient, &places));
            }
        }
        balance.answer
    }
}

impl Balance {
    fn new(prefix: &str, starts_negative: bool, circuit: &mut Circuit) -> Self {
        let mut add = |name, role| circuit.add_to(prefix, name, role);
        let positive = add("plus", "a positive top token");
        let negative = add("minus", "a negative top token");
        let no = add("short", "the answer molecule, which holds a negative top token");
        let yes = add("clear", "the answer molecule, which holds nothing");
        circuit.react(&[yes, negative], &[no]);
        circuit.react(&[no, positive], &[yes]);
        let first = if starts_negative { no } else { yes };
        circuit.add_single(prefix, first, [(no, Some(negative)), (yes, None)]);
        Self { positive, negative, answer: Answer([vec![no], vec![yes]]) }
    }
}

/// The tokens below the top, with the carries among them.
pub fn add_places(prefix: &str, count: u64, circuit: &mut Circuit) -> Vec<SpeciesId> {
    let add = |place| circuit.add_to(prefix, &format!("bit{place}"), &format!("a token worth 2^{place}"));
    let places: Vec<SpeciesId> = (0..count).map(add).collect();
    for pair in places.windows(2) {
        circuit.react(&[pair[0], pair[0]], &[pair[1]]);
    }
    places
}

/// The tokens for the low bits of a number, in two's complement.
pub fn bits_of(number: &BigInt, places: &[SpeciesId]) -> Vec<SpeciesId> {
    let low = number & ((BigInt::ONE << places.len()) - 1_u8);
    (0..).zip(places).filter(|&(place, _)| low.bit(place)).map(|(_, &token)| token).collect()
}
