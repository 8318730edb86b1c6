//! `grammars/pp.ebnf` and the parser accept the same texts.

use std::cell::Cell;
use std::collections::{BTreeSet, HashMap};
use std::iter::Peekable;

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use regex_lite::Regex;

use crate::Source;

enum Rule {
    Terminal(&'static str),
    Named(&'static str),
    Any(Vec<Rule>),
    All(Vec<Rule>),
    Optional(Box<Rule>),
    Repeated(Box<Rule>),
}

struct Grammar {
    rules: HashMap<&'static str, Rule>,
    terminals: Vec<&'static str>,
    /// The grammar's opening comment rules out a count there.
    in_block: Cell<bool>,
}

type Tokens = Peekable<std::vec::IntoIter<&'static str>>;

impl Grammar {
    fn read() -> Self {
        let text = include_str!("../../grammars/pp.ebnf").split_once("*)\n").unwrap().1;
        let tokens = Regex::new(r#""[^"]*"|\?[^?]*\?|\w+|\S"#)
            .unwrap()
            .find_iter(text)
            .map(|found| found.as_str())
            .collect_vec();
        let terminals =
            tokens.iter().filter_map(|token| token.strip_prefix('"')?.strip_suffix('"')).unique().collect();
        let (mut tokens, mut rules) = (tokens.into_iter().peekable(), HashMap::new());
        while let Some(name) = tokens.next() {
            assert_eq!(tokens.next(), Some("="));
            rules.insert(name, read_until(&mut tokens, ";"));
        }
        Self { rules, terminals, in_block: Cell::new(false) }
    }

    fn inside<T>(&self, name: &str, visit: impl FnOnce(&Rule) -> T) -> T {
        let outside = self.in_block.replace(self.in_block.get() || name == "block");
        let result = visit(&self.rules[name]);
        self.in_block.set(outside);
        result
    }

    fn generate(
        &self,
        rule: &Rule,
        depth: u32,
        random: &mut Xoshiro256PlusPlus,
        out: &mut Vec<&'static str>,
    ) {
        let mut again = |chance: f64| random.random_bool(chance / f64::from(1 + depth / 6));
        match rule {
            Rule::Terminal(text) => out.push(text),
            Rule::Named("operand") if depth > 24 => out.push("x"),
            Rule::Named("count") if self.in_block.get() => out.push("x"),
            Rule::Named(name) => self.inside(name, |rule| self.generate(rule, depth + 1, random, out)),
            Rule::Any(rules) => self.generate(rules.choose(random).unwrap(), depth, random, out),
            Rule::All(rules) => rules.iter().for_each(|rule| self.generate(rule, depth, random, out)),
            Rule::Optional(rule) | Rule::Repeated(rule) if again(if depth < 4 { 0.8 } else { 0.3 }) => {
                self.generate(rule, depth, random, out);
            }
            Rule::Optional(_) | Rule::Repeated(_) => {}
        }
    }

    /// Every place at which the rule can end.
    fn ends(
        &self,
        rule: &Rule,
        text: &[&str],
        start: usize,
        known: &mut HashMap<(&str, usize), BTreeSet<usize>>,
    ) -> BTreeSet<usize> {
        match rule {
            Rule::Terminal(wanted) => {
                // The stand-in for any integer is 7.
                let fits = |found: &&str| found == wanted || (*wanted, *found) == ("7", "0");
                text.get(start).copied().filter(fits).map(|_| start + 1).into_iter().collect()
            }
            Rule::Named("count") if self.in_block.get() => BTreeSet::new(),
            Rule::Named(name) => known.get(&(*name, start)).cloned().unwrap_or_else(|| {
                let ends = self.inside(name, |rule| self.ends(rule, text, start, known));
                known.insert((name, start), ends.clone());
                ends
            }),
            Rule::Any(rules) => rules.iter().flat_map(|rule| self.ends(rule, text, start, known)).collect(),
            Rule::All(rules) => rules.iter().fold([start].into(), |places, rule| {
                places.into_iter().flat_map(|place| self.ends(rule, text, place, known)).collect()
            }),
            Rule::Optional(inner) => {
                self.ends(inner, text, start, known).into_iter().chain([start]).collect()
            }
            Rule::Repeated(inner) => {
                let once = self.ends(inner, text, start, known);
                once.into_iter()
                    .flat_map(|place| self.ends(rule, text, place, known))
                    .chain([start])
                    .collect()
            }
        }
    }

    fn accepts(&self, text: &[&str]) -> bool {
        self.ends(&Rule::Named("program"), text, 0, &mut HashMap::new()).contains(&text.len())
    }
}

fn read_until(tokens: &mut Tokens, close: &str) -> Rule {
    let mut alternatives = vec![Vec::new()];
    loop {
        let rule = match tokens.next().unwrap() {
            token if token == close => return Rule::Any(alternatives.into_iter().map(Rule::All).collect()),
            "," => continue,
            "|" => {
                alternatives.push(Vec::new());
                continue;
            }
            "(" => read_until(tokens, ")"),
            "[" => Rule::Optional(read_until(tokens, "]").into()),
            "{" => Rule::Repeated(read_until(tokens, "}").into()),
            "? a name ?" => Rule::Terminal("x"),
            "? a path in double quotes ?" => Rule::Terminal("\"a.pp\""),
            "? decimal digits ?" => Rule::Terminal("7"),
            "? digits, a point and digits ?" => Rule::Terminal("0.5"),
            quoted if quoted.starts_with('"') => Rule::Terminal(quoted.trim_matches('"')),
            name => Rule::Named(name),
        };
        alternatives.last_mut().unwrap().push(rule);
    }
}

fn parser_accepts(text: &[&str]) -> bool {
    let source = Source::new("test", text.join(" "));
    crate::language::syntax::parse_program(&source, source.whole()).is_ok_and(|(_, mended)| mended.is_empty())
}

#[test]
fn the_parser_accepts_exactly_what_the_grammar_does() {
    let grammar = Grammar::read();
    // A keyword in a wrong place may be read as a name, which this grammar's `x` does not cover.
    let is_symbol = |token: &&str| {
        !token.starts_with(char::is_alphabetic) || ["x", "if", "else", "true", "detect"].contains(token)
    };
    let symbols = grammar.terminals.iter().copied().chain(["x", "7"]).filter(is_symbol).collect_vec();
    let (mut used, mut rejected) = (BTreeSet::new(), 0);
    for seed in super::seeds(1500) {
        let (random, mut text) = (&mut Xoshiro256PlusPlus::seed_from_u64(seed), Vec::new());
        grammar.generate(&Rule::Named("program"), 0, random, &mut text);
        assert!(parser_accepts(&text), "{}", text.join(" "));
        used.extend(text.iter().copied());
        for _ in (0..4).filter(|_| (1..120).contains(&text.len())) {
            let (mut mutant, place) = (text.clone(), random.random_range(0..text.len()));
            let replacement = symbols.choose(random).copied().filter(|_| random.random());
            mutant.splice(place..place + random.random_range(0..=1), replacement);
            // A species in brackets may have any keyword as its name.
            let is_counted =
                |at: usize| at > 0 && mutant[at - 1] == "[" && mutant[at].starts_with(char::is_alphabetic);
            let may_be_name = |at: usize| !is_symbol(&mutant[at]) || is_counted(at);
            let as_names =
                (0..mutant.len()).filter(|&at| may_be_name(at) && at.abs_diff(place) <= 2).powerset();
            let accepted = as_names.into_iter().any(|names| {
                grammar.accepts(
                    &(0..mutant.len())
                        .map(|at| if names.contains(&at) { "x" } else { mutant[at] })
                        .collect_vec(),
                )
            });
            let parsed = parser_accepts(&mutant);
            assert!(
                parsed == accepted || parsed == grammar.accepts(&mutant),
                "parsed: {parsed}: {}",
                mutant.join(" ")
            );
            rejected += usize::from(!parsed);
        }
    }
    assert!(grammar.terminals.iter().all(|terminal| used.contains(terminal)) && rejected > 1000);
}
