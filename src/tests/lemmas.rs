//! The lemmas of Appendix A of the paper, on `examples/threshold.pp` with n = 2.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};

use super::interpreter::State;
use super::reference::Explored;
use crate::Program;

/// N₁ and N₂.
const CAPS: [u8; 3] = [0, 1, 4];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Post {
    Returns(Vec<u8>, bool),
    Restarts,
    Diverges,
}

struct Threshold(Program);

/// The registers are reserve, x[1], ~x[1], x[2], ~x[2], y[1], ~y[1], y[2], ~y[2].
fn digits(level: usize) -> [usize; 2] {
    [2 * level - 1, 2 * level + 3]
}

fn bar(register: usize) -> usize {
    ((register - 1) ^ 1) + 1
}

fn registers_of(level: usize) -> impl Iterator<Item = usize> + Clone {
    digits(level).into_iter().flat_map(|digit| [digit, bar(digit)])
}

fn is_proper(c: &[u8], level: usize) -> bool {
    (1..=level).all(|j| digits(j).iter().all(|&x| c[x] == 0 && c[bar(x)] == CAPS[j]))
}

fn is_weakly_proper(c: &[u8], i: usize) -> bool {
    is_proper(c, i - 1) && digits(i).iter().all(|&x| c[x] + c[bar(x)] == CAPS[i])
}

fn is_low(c: &[u8], i: usize) -> bool {
    is_proper(c, i - 1) && !is_proper(c, i) && digits(i).iter().all(|&x| c[x] == 0 && c[bar(x)] <= CAPS[i])
}

fn is_full(c: &[u8], i: usize) -> bool {
    is_proper(c, i - 1) && digits(i).iter().all(|&x| c[x] + c[bar(x)] >= CAPS[i])
}

fn is_high(c: &[u8], i: usize) -> bool {
    is_full(c, i) && !is_proper(c, i)
}

/// Level 1 in every way up to 2 each and 4 in all, and, where that is proper, level 2 in every way up to 5 each
/// for one digit and in five ways for the other.
fn configurations() -> Vec<Vec<u8>> {
    let some = [(0, 4), (0, 3), (1, 4), (3, 1), (4, 0)];
    let lower = iproduct!(0..=2, 0..=2, 0..=2, 0..=2, [(0, 0), (0, 4), (1, 4)])
        .filter(|(x, not_x, y, not_y, _)| x + not_x + y + not_y <= 4)
        .map(|(x, not_x, y, not_y, (x2, not_x2))| vec![0, x, not_x, x2, not_x2, y, not_y, 0, not_x2]);
    let upper =
        iproduct!(0..=1, 0..=5, 0..=5, some).flat_map(|(reserve, one, not_one, (other, not_other))| {
            [
                vec![reserve, 0, 1, one, not_one, 0, 1, other, not_other],
                vec![reserve, 0, 1, other, not_other, 0, 1, one, not_one],
            ]
        });
    lower.chain(upper).chain([vec![0; 9], vec![1, 0, 1, 0, 0, 0, 1, 0, 0]]).unique().collect()
}

/// The configuration after `Large(x)` returns true.
fn after_large(c: &[u8], x: usize, i: usize) -> Vec<u8> {
    let mut next = c.to_vec();
    (next[x], next[bar(x)]) = (c[bar(x)] + CAPS[i], c[x] - CAPS[i]);
    next
}

impl Threshold {
    fn new() -> Self {
        let every_copy = "proc main() { assert_empty(1); assert_proper(2); for i in 1..=2 {
            for r in [x[i], ~x[i], y[i], ~y[i]] { zero(i, r); large(i, r); }
            for r in [x[i], ~x[i]] { for s in [y[i], ~y[i]] { incr_pair(i, r, s); } } } } proc original_main() {";
        Self(super::parse(&include_str!("../../examples/threshold.pp").replace("proc main() {", every_copy)))
    }

    fn post(&self, c: &[u8], name: &str, level: usize, arguments: &[usize]) -> BTreeSet<Post> {
        let arguments = arguments.iter().map(|&register| format!(", {}", self.0.registers[register]));
        let name = format!("{name}({level}{})", arguments.format(""));
        let procedure = self.0.procedures.position(|procedure| procedure.name == name).unwrap();
        let start = State::calling(&self.0, procedure, c.to_vec(), false);
        let explored = Explored::new(vec![start], usize::MAX, |state| state.successors(&self.0)).unwrap();
        let has_value = name.starts_with("zero") || name.starts_with("large");
        let outcome = |state: &State| match state.tasks.is_empty() {
            true => Some(Post::Returns(state.registers.clone(), has_value && state.value)),
            false => state.is_restarting().then_some(Post::Restarts),
        };
        let diverges =
            explored.can_reach(|state| outcome(&explored.states[state]).is_some()).contains(&false);
        explored.states.iter().filter_map(outcome).chain(diverges.then_some(Post::Diverges)).collect()
    }
}

fn is_robust(c: &[u8], post: &BTreeSet<Post>, level: usize) -> bool {
    !is_high(c, level)
        || post.iter().all(|outcome| match outcome {
            Post::Returns(next, _) => is_high(next, level),
            other => *other == Post::Restarts,
        })
}

fn assert_robust(c: &[u8], post: &BTreeSet<Post>) {
    assert!((1..=2).all(|level| is_robust(c, post, level)), "{c:?} gives {post:?}");
}

#[test]
fn assert_empty() {
    let threshold = Threshold::new();
    for (c, i) in iproduct!(configurations(), 1..=3) {
        let is_empty = (i..=2).flat_map(registers_of).chain([0]).all(|register| c[register] == 0);
        let expected =
            [Post::Returns(c.clone(), false)].into_iter().chain((!is_empty).then_some(Post::Restarts));
        assert_eq!(threshold.post(&c, "assert_empty", i, &[]), expected.collect());
    }
}

#[test]
fn assert_proper() {
    let threshold = Threshold::new();
    for (c, i) in iproduct!(configurations(), 1..=2) {
        let post = threshold.post(&c, "assert_proper", i, &[]);
        if is_proper(&c, i) || is_low(&c, i) {
            assert_eq!(post, [Post::Returns(c.clone(), false)].into(), "(a)");
        }
        let has_excess = is_proper(&c, i - 1) && digits(i).iter().any(|&x| c[x] > 0 || c[bar(x)] > CAPS[i]);
        if (1..=i).any(|j| is_high(&c, j)) || has_excess {
            assert!(post.contains(&Post::Restarts), "(b), (c): {c:?}");
        }
        assert_robust(&c, &post);
    }
}

#[test]
fn zero() {
    let threshold = Threshold::new();
    for (c, (i, x)) in iproduct!(configurations(), (1..=2).flat_map(|i| registers_of(i).map(move |x| (i, x))))
    {
        let post = threshold.post(&c, "zero", i, &[x]);
        if is_weakly_proper(&c, i) {
            assert_eq!(post, [Post::Returns(c.clone(), c[x] == 0)].into(), "(a)");
        }
        if is_proper(&c, i - 1) && c[x] + c[bar(x)] >= CAPS[i] {
            let no = (c[x] > 0).then(|| Post::Returns(c.clone(), false));
            let yes = (c[bar(x)] >= CAPS[i]).then(|| Post::Returns(after_large(&c, bar(x), i), true));
            assert_eq!(post, no.into_iter().chain(yes).collect(), "(b)");
        }
        assert!(
            post.iter().all(|outcome| !matches!(outcome, Post::Returns(next, false) if next[x] == 0)),
            "(c)"
        );
        assert_robust(&c, &post);
    }
}

#[test]
fn incr_pair() {
    let threshold = Threshold::new();
    let mut made_proper = 0;
    for (c, i, high_side, low_side) in iproduct!(configurations(), 1..=2, 0..2, 0..2) {
        let (x, y) = (digits(i)[0] + high_side, digits(i)[1] + low_side);
        let post = threshold.post(&c, "incr_pair", i, &[x, y]);
        if is_weakly_proper(&c, i) {
            let (base, mut next) = (CAPS[i] + 1, c.clone());
            let counter = (c[x] * base + c[y] + 1) % (base * base);
            (next[x], next[y]) = (counter / base, counter % base);
            (next[bar(x)], next[bar(y)]) = (CAPS[i] - next[x], CAPS[i] - next[y]);
            assert_eq!(post, [Post::Returns(next, false)].into(), "(a)");
        }
        for outcome in post.iter().filter(|_| is_full(&c, i)) {
            let Post::Returns(next, _) = outcome else { panic!("{c:?} gives {outcome:?}") };
            let back = threshold.post(next, "incr_pair", i, &[bar(x), bar(y)]);
            assert!(back.contains(&Post::Returns(c.clone(), false)), "(b): {c:?}");
            assert!(
                (0..9).all(|register| registers_of(i).contains(&register) || next[register] == c[register]),
                "(b)"
            );
            assert!(is_full(next, i), "(c), corrected for j = i");
        }
        assert!((1..i).all(|j| is_robust(&c, &post, j)), "(c) for j < i: {c:?}");
        made_proper += usize::from(!is_robust(&c, &post, i));
    }
    assert!(made_proper > 0, "(c) as printed fails for j = i");
}

#[test]
fn large() {
    let threshold = Threshold::new();
    for (c, (i, x)) in iproduct!(configurations(), (1..=2).flat_map(|i| registers_of(i).map(move |x| (i, x))))
    {
        let post = threshold.post(&c, "large", i, &[x]);
        if is_weakly_proper(&c, i) {
            assert_eq!(
                post,
                [false, c[x] >= CAPS[i]].map(|value| Post::Returns(c.clone(), value)).into(),
                "(a)"
            );
        }
        if is_proper(&c, i - 1) {
            let yes = (c[x] >= CAPS[i]).then(|| Post::Returns(after_large(&c, x, i), true));
            assert_eq!(post, [Post::Returns(c.clone(), false)].into_iter().chain(yes).collect(), "(b)");
        }
        assert_robust(&c, &post);
    }
}
