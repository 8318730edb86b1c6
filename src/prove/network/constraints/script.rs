//! The network, the claims and the lemmas as SMT-LIB definitions, each stated once.
//!
//! A lemma speaks of a stretch of a run: the counts `a` at its beginning, the firings `x` of each reaction, and the
//! counts `b` at its end. One obligation checks it by induction over the stretch, against the definitions of the
//! network. The constraints can only apply it by its name, so what is used is what was checked.

use itertools::Itertools;

use super::smt;
use crate::language::claim::linear::Quantity;
use crate::prove::network::net::Net;

/// The prefixes of the unknowns that stand for `a`, `x` and `b`.
pub type Stretch<'a> = [&'a str; 3];

const LETTERS: [char; 3] = ['a', 'x', 'b'];

/// Its parameters are those of the names `a0`, `x0`, `b0`, `a1`, … that its body has.
#[derive(Clone)]
pub struct Definition {
    name: String,
    /// Each by its place in a [`Stretch`], and its number.
    parameters: Vec<(usize, usize)>,
    pub text: String,
}

pub struct Script {
    /// For each reaction, that `b` has its reactants.
    pub enabled: Vec<Definition>,
    /// For each species, what the firings `x` add to it.
    pub change: Vec<Definition>,
    /// That the firings lead from `a` to `b`.
    pub flow: Definition,
    /// That each reaction that is enabled at `b` is among the firings.
    pub covers: Definition,
    /// The network, its start, and the counts `c` that the claims speak of.
    pub definitions: String,
    /// Those of the claims, which are named `r0`, `r1`, ….
    pub remainders: Vec<Quantity>,
    /// Each lemma with its obligation.
    lemmas: Vec<String>,
}

impl Definition {
    fn new(name: String, sort: &str, body: &str) -> Self {
        let as_parameter = |word: &str| {
            let place = LETTERS.iter().position(|&letter| word.starts_with(letter))?;
            Some((place, word[1..].parse().ok()?))
        };
        let parameters = body.split([' ', '(', ')']).filter_map(as_parameter).sorted().dedup().collect_vec();
        let declared = parameters.iter().map(|&(place, number)| format!("({}{number} Int)", LETTERS[place]));
        let text = format!("(define-fun {name} ({}) {sort} {body})\n", declared.format(" "));
        Self { name, parameters, text }
    }

    /// `argument` gets the place and the number of each parameter.
    pub fn at(&self, argument: impl Fn(usize, usize) -> String) -> String {
        let mut arguments = self.parameters.iter().map(|&(place, number)| argument(place, number));
        if self.parameters.is_empty() {
            self.name.clone()
        } else {
            format!("({} {})", self.name, arguments.join(" "))
        }
    }

    pub fn on(&self, stretch: Stretch) -> String {
        self.at(|place, number| format!("{}{number}", stretch[place]))
    }

    /// For one whose parameters are all of one kind.
    pub fn of(&self, prefix: &str) -> String {
        self.on([prefix; 3])
    }
}

impl Script {
    pub fn new(net: &Net) -> Self {
        let enabled = net
            .reactions()
            .enumerate()
            .map(|(number, reaction)| {
                let has_reactants =
                    reaction.needs().map(|(species, needed)| smt::at_least(format!("b{species}"), needed));
                Definition::new(format!("enabled{number}"), "Bool", &smt::all(has_reactants))
            })
            .collect_vec();
        let mut terms = vec![Vec::new(); net.species()];
        for (number, reaction) in net.reactions().enumerate() {
            reaction
                .changes()
                .for_each(|(species, change)| terms[species].push(smt::times(change, format!("x{number}"))));
        }
        let change = terms
            .into_iter()
            .enumerate()
            .map(|(species, terms)| Definition::new(format!("change{species}"), "Int", &smt::sum(terms)))
            .collect_vec();
        let balances = change
            .iter()
            .enumerate()
            .map(|(species, change)| format!("(= b{species} (+ a{species} {}))", change.of("x")));
        let flow = Definition::new("flow".to_owned(), "Bool", &smt::all(balances));
        let fires = enabled
            .iter()
            .enumerate()
            .map(|(reaction, enabled)| format!("(=> {} (>= x{reaction} 1))", enabled.of("b")));
        let covers = Definition::new("covers".to_owned(), "Bool", &smt::all(fires));

        let mut definitions =
            "\n; The network: what each reaction needs, and what the firings do to each species.\n"
                .to_owned();
        definitions.extend(
            enabled.iter().chain(&change).chain([&flow, &covers]).map(|definition| definition.text.as_str()),
        );
        definitions += "\n; The inputs i, the start s, and some counts c.\n";
        definitions += &smt::declare_counts("i", net.inputs);
        for (species, start) in net.start.iter().enumerate() {
            let terms =
                start.sum.iter().map(|(input, _)| format!("i{input}")).chain([start.constant.to_string()]);
            definitions += &format!("(define-fun s{species} () Int {})\n", smt::sum(terms));
        }
        definitions += &smt::declare_counts("c", net.species());
        Self { enabled, change, flow, covers, definitions, remainders: Vec::new(), lemmas: Vec::new() }
    }

    /// The body holds of every stretch of a run.
    pub fn lemma(&mut self, comment: &str, body: &str) -> Definition {
        self.checked(comment, body, induction)
    }

    /// `statement` gives what must hold for the lemma to be true.
    pub fn checked(
        &mut self,
        comment: &str,
        body: &str,
        statement: impl FnOnce(&Definition) -> String,
    ) -> Definition {
        let lemma = Definition::new(format!("lemma{}", self.lemmas.len() + 1), "Bool", body);
        self.lemmas.push(format!("\n; {comment}\n{}{}", lemma.text, smt::obligation(statement(&lemma))));
        lemma
    }

    pub fn bytes(&self) -> usize {
        3 * self.definitions.len() + self.lemmas.iter().map(String::len).sum::<usize>()
    }

    /// All that a certificate has before its constraints.
    pub fn with_lemmas(&self) -> String {
        let (species, reactions) = (self.change.len(), self.enabled.len());
        let mut text = self.definitions.clone();
        text += "\n; Any stretch from a by x to b, and one more reaction d, which makes it one by y to e.\n";
        text.extend(
            [("a", species), ("x", reactions), ("b", species), ("d", reactions)]
                .map(|(prefix, count)| smt::declare_counts(prefix, count)),
        );
        text.extend(
            (0..reactions).map(|number| format!("(define-fun y{number} () Int (+ x{number} d{number}))\n")),
        );
        text.extend(self.change.iter().enumerate().map(|(number, change)| {
            format!("(define-fun e{number} () Int (+ b{number} {}))\n", change.of("d"))
        }));
        let is_one = format!("(= {} 1)", smt::sum((0..reactions).map(|number| format!("d{number}"))));
        let is_enabled = self
            .enabled
            .iter()
            .enumerate()
            .map(|(number, enabled)| format!("(=> (>= d{number} 1) {})", enabled.of("b")));
        text += &format!("(define-fun step () Bool {})\n", smt::all([is_one].into_iter().chain(is_enabled)));
        text += &format!(
            "\n; The flow equation holds of every stretch.\n{}",
            smt::obligation(induction(&self.flow))
        );
        text + &self.lemmas.concat()
    }
}

/// It holds of the empty stretch, and one more reaction keeps it.
fn induction(lemma: &Definition) -> String {
    let of_empty =
        lemma.at(|place, number| if LETTERS[place] == 'x' { "0".to_owned() } else { format!("a{number}") });
    format!("(and {of_empty} (=> (and {} step) {}))", lemma.on(["a", "x", "b"]), lemma.on(["a", "y", "e"]))
}
