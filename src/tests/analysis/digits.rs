//! Every digit that `analyze --time` shows, on networks with rare steps, large jumps and tight limits.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use regex_lite::Regex;

use super::{decimal, written};
use crate::analyze::AnalyzeOptions;
use crate::support::UNWATCHED;
use crate::tests::fractions::{ExactChain, Fraction, evolved, fraction};
use crate::tests::seeds;
use crate::{Analysis, Claim, Network, Source};

const RATES: [f64; 8] = [0.5, 1.0, 1.0, 3.0, 200.0, 1e-7, 4e-14, 1e-21];

/// The exact values are good to far more places than this.
fn tolerance() -> Fraction {
    fraction(1e-200)
}

struct Case {
    seed: u64,
    analysis: Analysis,
}

impl Case {
    /// `None` if a limit leaves no row.
    fn new(text: &str, seed: u64, time: f64, until: Option<&str>, limits: &[u64]) -> Option<Self> {
        let options = AnalyzeOptions {
            time: Some(time),
            watch: vec!["X".to_owned()],
            until: until.map(|until| Claim::parse(until).unwrap()),
            distribution: true,
            max_configurations: limits[seed as usize % limits.len()],
            max_work: [3_000_000, 30_000_000][seed as usize / limits.len() % 2],
            threads: Some(1),
            ..AnalyzeOptions::default()
        };
        let analysis = network(text).analyze(&options, UNWATCHED).unwrap();
        analysis.rows().first()?.none?;
        Some(Self { seed, analysis })
    }

    /// Holds a power of a shown number to the exact one.
    fn check_within(&self, shown: &Fraction, allowed: &Fraction, power: i32, exact: &Fraction) {
        let (least, most) = ((shown - allowed).max(Fraction::zero()), shown + allowed);
        let is_inside = least.pow(power) - tolerance() <= *exact && *exact <= most.pow(power) + tolerance();
        assert!(is_inside, "seed {}: {shown} is off\n{}", self.seed, self.analysis);
    }

    /// Checks a field of the CSV and the JSON, and the number after these words in the text. It says
    /// whether the field has a digit.
    fn check(&self, field: &str, words: &str, power: i32, exact: &Fraction) -> bool {
        let row = &self.analysis.rows()[0];
        let pattern = format!(r"{words} (below |1 - less than |1 - )?([0-9.]*[0-9](e-?[0-9]+)?)");
        if let Some(found) = Regex::new(&pattern).unwrap().captures(&self.analysis.to_string()) {
            let (shown, unit) = decimal(&found[2]);
            let opening = found.get(1).map_or("", |opening| opening.as_str());
            let exact = if opening.starts_with("1 - ") { Fraction::one() - exact } else { exact.clone() };
            match opening {
                "below " | "1 - less than " => self.check_within(&Fraction::zero(), &shown, power, &exact),
                _ => self.check_within(&shown, &unit, power, &exact),
            }
        }

        let mut csv = Vec::new();
        self.analysis.write_csv(&mut csv).unwrap();
        let csv = String::from_utf8(csv).unwrap();
        let (names, cells) = csv.lines().map(|line| line.split(',')).collect_tuple().unwrap();
        let cell = names.zip(cells).find(|&(name, _)| name == field).unwrap().1;
        let json = serde_json::to_value(row).unwrap();
        let in_json = json.pointer(&format!("/{}", field.replace('.', "/")));
        let Some(in_json) = in_json else {
            assert!(cell.is_empty() && !self.analysis.is_complete());
            return false;
        };
        let (shown, unit) = decimal(cell);
        assert_eq!(decimal(in_json.to_string().trim_matches('"')).0, shown);
        if shown.is_zero() {
            self.check_within(&shown, &written(row.unresolved).0, power, exact);
            return false;
        }
        self.check_within(&shown, &unit, power, exact);
        let error = match row.moment_error.filter(|_| field.contains('.')).map(fraction) {
            Some(relative) => &shown * &relative / (Fraction::one() - relative),
            None => fraction(row.error),
        };
        self.check_within(&shown, &error, power, exact);
        true
    }

    /// Says whether both have digits.
    fn check_moments(&self, mean: &Fraction, mean_square: &Fraction) -> bool {
        let variance = (mean_square - mean * mean).abs();
        self.check("mean.X", "has mean", 1, mean) & self.check("sd.X", "standard deviation", 2, &variance)
    }
}

fn network(text: &str) -> Network {
    Network::parse(&Source::new("random.crn", text)).unwrap()
}

#[test]
fn a_finite_network_has_the_digits_of_its_matrix_exponential() {
    let mut with_digits = 0;
    for seed in seeds(60) {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut text = format!("#! true: B\n#! false: A\nX @i 0; A @i {}; B @i 0; C @i 0\n", 1 + seed % 2);
        let jump = [1_u32, 7, 4_000_000_000].choose(&mut random).unwrap();
        let others = ["B -> A", "B -> C", "C -> A", "A -> C", "A + B -> 2 B", "C -> X", "A + C -> X"];
        let chosen = others.sample(&mut random, 3).copied().collect_vec();
        for reaction in ["A -> B", &format!("B -> {jump} X")].into_iter().chain(chosen) {
            text += &format!("{reaction} [k = {}]\n", RATES.choose(&mut random).unwrap());
        }
        let time = *[1e-3, 1.0, 30.0].choose(&mut random).unwrap();
        let Some(case) = Case::new(&text, seed, time, Some("[X] > 0"), &[4, 8, 100]) else { continue };

        let chances_in =
            |chain: ExactChain| chain.chances_at(time).into_iter().zip(chain.states).collect_vec();
        let chances = chances_in(ExactChain::new(&network(&text), 30, |_| false).unwrap());
        let mean_of = |value: &dyn Fn(&[u64]) -> u128| -> Fraction {
            chances.iter().map(|(chance, counts)| chance * BigInt::from(value(counts))).sum()
        };
        let [mean, mean_square] = [1, 2].map(|power| mean_of(&|counts| u128::from(counts[0]).pow(power)));
        with_digits += usize::from(case.check_moments(&mean, &mean_square));
        let is_true = mean_of(&|counts| (counts[1] == 0 && counts[2] > 0).into());
        let is_false = mean_of(&|counts| (counts[1] > 0 && counts[2] == 0).into());
        case.check("true", "output true with probability", 1, &is_true);
        case.check("false", "output false with probability", 1, &is_false);
        case.check("none", "no output with probability", 1, &(Fraction::one() - is_true - is_false));
        // No reaction takes X away.
        case.check("reached", "once with probability", 1, &mean_of(&|counts| (counts[0] > 0).into()));

        let mut table = Vec::new();
        case.analysis.write_distribution(&mut table).unwrap();
        for line in String::from_utf8(table).unwrap().lines().skip(1) {
            let (_, count, chance) = line.split(',').collect_tuple().unwrap();
            let (shown, unit) = decimal(chance);
            let exact = mean_of(&|counts| (counts[0].to_string() == count).into());
            case.check_within(&shown, &unit.min(fraction(case.analysis.rows()[0].error)), 1, &exact);
        }
    }
    assert!(with_digits >= 20, "{with_digits}");
}

/// If no reaction has two reactants, the means of the products of two of 1, X, Y and S solve linear equations.
fn exact_moments(network: &Network, time: f64) -> [Fraction; 2] {
    let pairs = (0..4).flat_map(|one| (one..4).map(move |other| (one, other))).collect_vec();
    let place = |one: usize, other: usize| {
        pairs.iter().position(|&pair| pair == (one.min(other), one.max(other))).unwrap()
    };
    let mut matrix = vec![vec![Fraction::zero(); pairs.len()]; pairs.len()];
    for reaction in network.reactions() {
        let cause = reaction.reactants().next().map_or(0, |(species, _)| species + 1);
        let mut changes = [0_i128; 4];
        reaction.reactants().for_each(|(species, count)| changes[species + 1] -= i128::from(count));
        reaction.products().for_each(|(species, count)| changes[species + 1] += i128::from(count));
        for (to, &(one, other)) in pairs.iter().enumerate() {
            let terms = [(one, changes[other]), (other, changes[one]), (0, changes[one] * changes[other])];
            for (factor, change) in terms {
                matrix[place(cause, factor)][to] += fraction(reaction.rate()) * BigInt::from(change);
            }
        }
    }
    let counts = [1].into_iter().chain(network.species().iter().map(|one| one.initial)).collect_vec();
    let start = pairs.iter().map(|&(one, other)| counts[one] * counts[other]).collect_vec();
    let means = evolved(&start, &matrix, time);
    [place(0, 1), place(1, 1)].map(|place| means[place].clone())
}

#[test]
fn counts_without_a_bound_have_the_digits_of_their_moment_equations() {
    let (mut with_digits, mut without) = (0, 0);
    for seed in seeds(150) {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut text = format!("X @i {}; Y @i 0; S @i 1\n", seed % 2);
        let jump = [1, 1, 5, 1_000_000].choose(&mut random).unwrap();
        let rare = [format!("S -> {jump} X"), "S -> Y".to_owned(), format!("-> {jump} Y")];
        for reaction in rare.sample(&mut random, 2) {
            text +=
                &format!("{reaction} [k = {}]\n", [1.0, 1e-12, 1e-19, 1e-24].choose(&mut random).unwrap());
        }
        let usual =
            ["X -> 2 X", "X -> 2 X", "X ->", "Y -> X", "Y -> X + Y", "X -> 2 Y", "Y ->", "S -> S + X"];
        for reaction in usual.sample(&mut random, 3) {
            text += &format!("{reaction} [k = {}]\n", [0.25, 1.0, 2.0].choose(&mut random).unwrap());
        }
        let time = *[0.1, 1.0, 6.0, 25.0].choose(&mut random).unwrap();
        let Some(case) = Case::new(&text, seed, time, None, &[30, 400, 20_000]) else { continue };
        let [mean, mean_square] = exact_moments(&network(&text), time);
        *(if case.check_moments(&mean, &mean_square) { &mut with_digits } else { &mut without }) += 1;
    }
    assert!(with_digits >= 15 && without >= 5, "{with_digits} {without}");
}
