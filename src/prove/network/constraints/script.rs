//! The network, the claims and the lemmas as definitions, each stated once.
//!
//! The constraints can only apply a lemma by its name, so what is used is what a certificate checks.

use std::rc::Rc;

use itertools::Itertools;

use super::claims;
use super::lemma::Lemma;
use super::term::Family::{self, After, Before, Fired};
use super::term::{Command, Definition, Name, Sort, all, at_least, equal, implies, number, sum};
use crate::language::claim::linear::{Formula, Quantity};
use crate::prove::network::net::Net;
use crate::support::{Budget, Halt};

/// The pub constraints and their copies take about this much for each reaction.
pub const BYTES_PER_REACTION: usize = 2_300;

pub struct Script<'a> {
    pub net: &'a Net<'a>,
    /// For each reaction, that `b` has its reactants.
    pub enabled: Vec<Rc<Definition>>,
    /// For each species, what the firings `x` add to it.
    pub change: Vec<Rc<Definition>>,
    /// The flow equation: the firings lead from `a` to `b`.
    pub flow: Rc<Definition>,
    /// Each reaction that is enabled at `b` is among the firings.
    pub covers: Rc<Definition>,
    /// The network, its start, the counts `c`, and the claims about them.
    pub definitions: Vec<Command>,
    /// What each member of [`Family::Remainder`] is the remainder of.
    pub remainders: Vec<Quantity>,
    pub lemmas: Vec<(Lemma, Rc<Definition>)>,
    /// About the memory that all this takes.
    pub bytes: usize,
}

impl<'a> Script<'a> {
    /// The promises are further formulas, which become the members of [`Family::Promise`].
    pub fn new(net: &'a Net<'a>, promises: &[Formula], budget: &Budget) -> Result<Self, Halt> {
        let bytes = net.reactions().len().saturating_mul(BYTES_PER_REACTION);
        budget.allow_bytes(bytes)?;
        let (mut enabled, mut fires) = (Vec::new(), Vec::new());
        let mut changes = vec![Vec::new(); net.species()];
        for (number, reaction) in net.reactions().enumerate() {
            let has_reactants =
                all(reaction.needs().map(|(species, needed)| at_least(After.at(species), needed)));
            enabled.push(Definition::of_stretch(Family::Enabled.name(number), Sort::Bool, has_reactants));
            fires.push(implies(enabled[number].of(After), at_least(Fired.at(number), 1)));
            for (species, change) in reaction.changes() {
                changes[species].push((number, change));
            }
        }
        let (mut change, mut balances) = (Vec::new(), Vec::new());
        for (species, changes) in changes.into_iter().enumerate() {
            change.push(Definition::of_stretch(
                Family::Change.name(species),
                Sort::Int,
                Fired.weighted(changes),
            ));
            balances.push(equal(After.at(species), sum([Before.at(species), change[species].of(Fired)])));
        }
        let flow = Definition::of_stretch(Name::Flow, Sort::Bool, all(balances));
        let covers = Definition::of_stretch(Name::Covers, Sort::Bool, all(fires));

        let heading = "The network: what each reaction needs, and what the firings do to each species.";
        let mut definitions = vec![Command::Heading(heading.into())];
        definitions
            .extend(enabled.iter().chain(&change).chain([&flow, &covers]).cloned().map(Command::Define));
        definitions.push(Command::Heading("The inputs i, the start s, and some counts c.".into()));
        definitions.extend(Family::Input.declare(net.inputs));
        for (species, start) in net.start.iter().enumerate() {
            let inputs = start.sum.iter().map(|&(input, _)| Family::Input.at(input));
            let count = sum(inputs.chain([number(start.constant.clone())]));
            definitions.push(Command::define(Family::Start.name(species), Sort::Int, count));
        }
        definitions.extend(Family::Counts.declare(net.species()));
        let remainders = claims::define(net, promises, &mut definitions)?.into_iter().collect_vec();
        Ok(Self { net, enabled, change, flow, covers, definitions, remainders, lemmas: Vec::new(), bytes })
    }

    /// Gives the lemma the next name.
    pub fn state(&mut self, lemma: Lemma) -> Rc<Definition> {
        let name = Family::Lemma.name(self.lemmas.len() + 1);
        let definition = Definition::of_stretch(name, Sort::Bool, lemma.statement(self.net));
        self.bytes += 2 * Command::Define(definition.clone()).bytes();
        self.lemmas.push((lemma, definition.clone()));
        definition
    }
}
