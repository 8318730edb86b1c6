//! The program level of `verify` on the threshold program for n = 2 and totals 0 to 14, beside a
//! plain search: calls inlined, `restart` as one node, one packed word for each configuration, and
//! the standard hash table. The plain search only finds the configurations, and judges nothing.

mod support;

use std::collections::HashSet;

use pp2crn::{Input, Level, Outcome};
use support::{THRESHOLD, program, settings, timed};

const LAST_TOTAL: u64 = 14;
const REGISTERS: u64 = 9;
const RESERVE: u64 = 8;

fn main() {
    let inputs = (0..=LAST_TOTAL).map(Input::Total).collect();
    let settings = settings(|set| (set.input, set.level) = (inputs, Some(Level::Program)));
    let (verification, own) = timed(|| program(THRESHOLD, Some(2)).verify(&settings, &()).unwrap().value);
    assert_eq!(verification.outcome(), Outcome::Confirmed);
    let report = serde_json::to_value(&verification).unwrap();
    let found: u64 =
        report["rows"].as_array().unwrap().iter().map(|row| row["configurations"].as_u64().unwrap()).sum();

    let mut inlined = Inlined(vec![Node::Restart]);
    let entry = inlined.main();
    let (listed, plain) =
        timed(|| (0..=LAST_TOTAL).map(|total| inlined.reachable(entry, total)).sum::<usize>());
    println!("pp2crn: {found} configurations in {own:.1} s");
    println!("plain search: {listed} configurations in {plain:.1} s");
    println!("ratio {:.1}", plain / own);
}

#[derive(Clone, Copy)]
enum Node {
    Restart,
    Detect(u64, usize, usize),
    Move(u64, u64, usize),
    Swap(u64, usize),
    Output(u64, usize),
}

/// Each procedure takes its continuations and returns its first node. Register `r ^ 1` is `~r`.
struct Inlined(Vec<Node>);

const RESTART: usize = 0;

fn digits(level: u64) -> (u64, u64) {
    (4 * (level - 1), 4 * (level - 1) + 2)
}

impl Inlined {
    fn add(&mut self, node: Node) -> usize {
        self.0.push(node);
        self.0.len() - 1
    }

    /// The body is built with the loop's top as its continuation.
    fn repeat(&mut self, body: impl FnOnce(&mut Self, usize) -> usize) -> usize {
        let top = self.add(Node::Restart);
        let first = body(self, top);
        self.0[top] = self.0[first];
        top
    }

    fn main(&mut self) -> usize {
        let accepting = self.repeat(|this, top| this.assert_proper(2, top));
        let mut next = self.add(Node::Output(1, accepting));
        for level in [2, 1] {
            let ((x, y), done) = (digits(level), next);
            next = self.repeat(|this, top| {
                let higher = (4 * level..=RESERVE)
                    .fold(top, |next, register| this.add(Node::Detect(register, RESTART, next)));
                let body = this.assert_proper(level, higher);
                let second = this.large(level, y ^ 1, done, body);
                this.large(level, x ^ 1, second, body)
            });
        }
        self.add(Node::Output(0, next))
    }

    fn assert_proper(&mut self, level: u64, next: usize) -> usize {
        if level == 0 {
            return next;
        }
        let checks = [digits(level).1, digits(level).0].into_iter().fold(next, |next, digit| {
            let after = self.add(Node::Detect(digit, RESTART, next));
            let large = self.large(level, digit ^ 1, after, after);
            self.add(Node::Detect(digit, RESTART, large))
        });
        self.assert_proper(level - 1, checks)
    }

    fn zero(&mut self, digit: u64, yes: usize, no: usize) -> usize {
        self.repeat(|this, top| {
            let large = this.large(1, digit ^ 1, yes, top);
            this.add(Node::Detect(digit, no, large))
        })
    }

    fn both_zero(&mut self, yes: usize, no: usize) -> usize {
        let second = self.zero(digits(1).1, yes, no);
        self.zero(digits(1).0, second, no)
    }

    fn increment(&mut self, digit: u64, on_overflow: usize, next: usize) -> usize {
        let (wrap, step) =
            (self.add(Node::Swap(digit, on_overflow)), self.add(Node::Move(digit ^ 1, digit, next)));
        self.zero(digit ^ 1, wrap, step)
    }

    /// Moves a unit from `register` to its partner and counts it, up or with `bar` down.
    fn count(&mut self, register: u64, bar: u64, next: usize) -> usize {
        let high = self.increment(digits(1).0 ^ bar, next, next);
        let low = self.increment(digits(1).1 ^ bar, high, next);
        self.add(Node::Move(register, register ^ 1, low))
    }

    fn large(&mut self, level: u64, register: u64, yes: usize, no: usize) -> usize {
        let swap = self.add(Node::Swap(register, yes));
        if level == 1 {
            let moved = self.add(Node::Move(register, register ^ 1, swap));
            return self.add(Node::Detect(register, moved, no));
        }
        let walk = self.repeat(|this, top| {
            let (full, down) = (this.both_zero(swap, top), this.count(register ^ 1, 1, top));
            let (up, back) = (this.count(register, 0, full), this.add(Node::Detect(register ^ 1, down, top)));
            let missed = this.both_zero(no, back);
            this.add(Node::Detect(register, up, missed))
        });
        self.both_zero(walk, RESTART)
    }

    /// A word has four bits for each register, then the flag, then the node.
    fn reachable(&self, entry: usize, total: u64) -> usize {
        const FLAG: u64 = 4 * REGISTERS;
        let word =
            |node: usize, rest: u64| if node == RESTART { 0 } else { (node as u64) << (FLAG + 1) | rest };
        let spreads = (0..total).fold(HashSet::from([0]), |smaller, _| {
            smaller
                .iter()
                .flat_map(|spread| (0..REGISTERS).map(move |register| spread + (1 << (4 * register))))
                .collect()
        });
        let mut pending: Vec<u64> =
            spreads.iter().flat_map(|spread| [0, 1 << FLAG].map(|flag| word(entry, spread | flag))).collect();
        let mut seen: HashSet<u64> = pending.iter().copied().collect();
        while let Some(configuration) = pending.pop() {
            let rest = configuration & ((2 << FLAG) - 1);
            let (count, units) = (
                |register: u64| rest >> (4 * register) & 15,
                |register: u64, count: u64| count << (4 * register),
            );
            let successors = match self.0[(configuration >> (FLAG + 1)) as usize] {
                Node::Restart => [None, None],
                Node::Detect(register, hit, miss) => {
                    [(count(register) > 0).then(|| word(hit, rest)), Some(word(miss, rest))]
                }
                Node::Move(from, to, next) => {
                    [(count(from) > 0).then(|| word(next, rest - units(from, 1) + units(to, 1))), None]
                }
                Node::Swap(one, next) => {
                    let difference = count(one) ^ count(one ^ 1);
                    [Some(word(next, rest ^ units(one, difference) ^ units(one ^ 1, difference))), None]
                }
                Node::Output(value, next) => [Some(word(next, rest & !(1 << FLAG) | value << FLAG)), None],
            };
            pending.extend(successors.into_iter().flatten().filter(|&next| seen.insert(next)));
        }
        seen.len()
    }
}
