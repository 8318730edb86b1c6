//! The `protocol` target for a predicate: a protocol for each group of quantities, and their product or a reader.

mod accumulator;
mod agents;
mod binary;
mod cancelling;
mod digits;
mod division;
mod hint;
mod pooled;
mod product;
mod quiet;
mod reader;
mod table;
#[cfg(test)]
mod tests;
mod tower;

use std::rc::Rc;

use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::labels::{Labels, Staircase};
use super::monoid::Monoid;
use super::{Draft, Part, Task};
use crate::language::claim::arithmetic::approximate;
use crate::language::claim::linear::{Atom, Formula, Quantity};
use crate::support::{Error, Limits, Setting, wording};
use accumulator::Accumulator;
pub use agents::Agents;
use binary::Binary;
use cancelling::Cancelling;
use digits::Digits;
use division::{Base, Division};
pub use hint::{Agent, Hint, Joint, Make};
use pooled::Pooled;
use product::{Product, Sharing};
use quiet::{Broadcasting, Quiet};
use reader::{Keeping, Reader};
use table::Table;
use tower::Tower;

/// The size bounds are loose and merging saves states, so a construction is tried up to this many
/// times the size that it has to beat.
const SLACK: usize = 3;
/// Merging leaves a monoid fewer elements than it has tuples, but seldom by more than this factor.
const TUPLES_PER_ELEMENT: usize = 12;

/// A larger product takes too long to list twice.
const LARGEST_SECOND_TRY: usize = 1_500;
/// A reader has at least about half the square of this many states, and each takes longer to find with more.
const MOST_QUANTITIES_OF_A_READER: usize = 100;
/// In atoms. Each label holds what is left of the predicate, so together they have about its square.
const LARGEST_LABELS: usize = 1 << 23;

/// A protocol for some of the quantities.
struct Piece<'a> {
    table: Table<'a>,
    parts: Vec<Part>,
    origin: Origin<'a>,
}

/// What a piece is put together from.
enum Origin<'a> {
    Nothing,
    Product(Box<[Piece<'a>; 2]>, Sharing),
    Reader(Rc<[Table<'a>]>, Keeping),
}

struct Builder<'a> {
    task: &'a Task,
    /// With more, the pairs of states alone are over the limit on reactions.
    most_states: usize,
    /// Whether the protocol for a quantity is to be [quiet](quiet).
    is_quiet: bool,
    /// Once it says no, no more tables are listed.
    is_wanted: &'a dyn Fn() -> bool,
}

/// The states that a piece would have had.
struct TooLarge(BigInt);

pub(super) fn build(task: &Task, is_wanted: &dyn Fn() -> bool) -> Result<Draft, Error> {
    build_within(task, most_states(task.most_reactions), is_wanted)
}

fn most_states(most_reactions: u64) -> usize {
    let pairs = most_reactions.max(Limits::default().reactions);
    pairs.saturating_mul(2).isqrt() as usize
}

/// Fails, and quickly, unless a protocol with about this many species is in sight.
pub(super) fn build_near(task: &Task, species: usize) -> Result<Draft, Error> {
    build_within(task, SLACK * species, &|| true)
}

fn build_within(task: &Task, most_states: usize, is_wanted: &dyn Fn() -> bool) -> Result<Draft, Error> {
    let builder = Builder { task, most_states, is_quiet: false, is_wanted };
    let too_long =
        || refusal("this predicate has too many comparisons to be made into a protocol".to_owned());
    let stairs = builder.staircases().ok_or_else(too_long)?;
    let Piece { table, parts, .. } = builder.smallest(&stairs).map_err(|TooLarge(states)| {
        // The size of a reader is known only once it is listed.
        if stairs.len() > 1 {
            return too_large(format!("more than about {most_states} species"), task);
        }
        let [species, reactions] = [&states, &(&states * (&states + 1) / 2)].map(approximate);
        too_large(format!("up to about {species} species and {reactions} reactions"), task)
    })?;
    let agents = Agents::of(&table.transitions, &table.starts);
    let reactions = agents.reactions(&table.transitions).count() as u64;
    if reactions > task.most_reactions {
        return Err(too_large(format!("{} species and {reactions} reactions", agents.states.len()), task));
    }
    let reactions = agents.reactions(&table.transitions).collect();
    Ok(Draft {
        species: agents.species(&table),
        reactions,
        inputs: agents.inputs,
        outputs: Vec::new(),
        parts,
    })
}

fn too_large(size: String, task: &Task) -> Error {
    refusal(format!("as a protocol, this predicate would have {size}"))
        .with_note(wording![Setting::MaxReactions, format!(" allows {}", task.most_reactions)])
}

fn refusal(title: String) -> Error {
    let [leaderless, leader] = ["leaderless", "leader"].map(|target| Setting::Target.set_to(target));
    let reason = ", whose size is the sum over the comparisons and logarithmic in each constant";
    Error::limit(title).with_hint(wording!["try ", leaderless, " or ", leader, reason])
}

type Staircases<'a> = FxHashMap<&'a Quantity, Staircase<'a>>;

impl<'a> Builder<'a> {
    /// `None` if the predicate is too long for that.
    fn staircases(&self) -> Option<Staircases<'a>> {
        let formula = &self.task.formula;
        let quantities = formula.quantities();
        if quantities.len() > LARGEST_LABELS.isqrt() {
            return None;
        }
        let mut atoms_left = LARGEST_LABELS;
        let stairs_of = |quantity| Some((quantity, Staircase::within(formula, quantity, &mut atoms_left)?));
        quantities.into_iter().map(stairs_of).collect()
    }

    /// Tries the quantities apart, and those that a monoid can hold together.
    fn smallest(&self, stairs: &Staircases<'a>) -> Result<Piece<'a>, TooLarge> {
        let formula = &self.task.formula;
        let quantities = formula.quantities();
        let apart = quantities.iter().map(|&quantity| vec![quantity]).collect_vec();
        let fits_monoid = |quantity: &&Quantity| !quantity.has_mixed_signs();
        let is_small = |quantity: &&Quantity| {
            let estimate = || self.estimate(&stairs[quantity]);
            fits_monoid(quantity) && Monoid::size_bound(formula, &[quantity]) <= estimate() * SLACK
        };
        let together = |is_joined: &dyn Fn(&&Quantity) -> bool| {
            let (joined, others): (Vec<_>, Vec<_>) = quantities.iter().copied().partition(is_joined);
            let others = others.into_iter().map(|quantity| vec![quantity]);
            [joined].into_iter().filter(|group| !group.is_empty()).chain(others).sorted().collect_vec()
        };
        let groupings = [together(&is_small), together(&fits_monoid), apart];

        let mut best = Best::new(self.most_states);
        for groups in groupings.into_iter().unique() {
            best.offer(self.product_of(&groups, stairs, best.most_worth_listing()));
        }
        if (2..=MOST_QUANTITIES_OF_A_READER).contains(&quantities.len()) {
            let in_order = quantities.iter().map(|quantity| &stairs[quantity]).collect_vec();
            self.offer_readers(&in_order, LARGEST_SECOND_TRY, &mut best);
            if best.piece.is_none() && self.is_worth_a_large_reader(&in_order) {
                self.offer_readers(&in_order, self.most_states, &mut best);
            }
        }
        best.result()
    }

    /// Listing one that does not fit only delays the refusal.
    fn is_worth_a_large_reader(&self, staircases: &[&Staircase]) -> bool {
        let labels: usize = staircases.iter().map(|stairs| stairs.labels.count()).sum();
        let atoms = self.task.formula.atoms().len();
        // A reading tries each label on each atom. The bound is where `&&` ends, whose m quantities have 2m labels
        // and take m² + 3m + 3 states.
        self.most_states > LARGEST_SECOND_TRY && labels * (atoms + 3) < 2 * self.most_states
    }

    fn offer_readers(&self, staircases: &[&Staircase<'a>], most_states: usize, best: &mut Best<'a>) {
        let quiet = Builder { is_quiet: true, ..*self };
        let mut room = best.most_worth_listing().min(most_states);
        let (mut tables, mut parts) = (Vec::new(), Vec::new());
        for stairs in staircases {
            let Ok(piece) = quiet.alone(stairs, room) else { return };
            room = room.saturating_sub(piece.table.states.len() - 1);
            tables.push(piece.table);
            parts.extend(piece.parts);
        }
        let tables: Rc<[Table]> = tables.into();
        for keeping in [Keeping::ByLabel, Keeping::Gathered] {
            let reader = Reader::new(&self.task.formula, &tables, keeping);
            let most = best.most_worth_listing().min(most_states);
            if let Some(table) = self.list(&reader, &reader.labels, most) {
                let whole = self.part("reader", &self.task.formula.quantities(), &table);
                let origin = Origin::Reader(Rc::clone(&tables), keeping);
                best.offer(Ok(Piece { table, parts: [&parts[..], &[whole]].concat(), origin }));
            }
        }
    }

    /// Each piece is built only when the product so far is known to fit.
    fn product_of(
        &self,
        groups: &[Vec<&'a Quantity>],
        stairs: &Staircases<'a>,
        most: usize,
    ) -> Result<Piece<'a>, TooLarge> {
        let build = |group: &[&'a Quantity]| match group {
            &[quantity] => self.alone(&stairs[quantity], most),
            _ => self.monoid(group, most),
        };
        let Some((first, others)) = groups.split_first() else { return build(&[]) };
        let mut whole = build(first)?;
        for group in others {
            whole = self.product(whole, build(group)?, most).ok_or(TooLarge(most.into()))?;
        }
        Ok(whole)
    }

    fn product(&self, left: Piece<'a>, right: Piece<'a>, most: usize) -> Option<Piece<'a>> {
        // Nearly every pair of labels has a state of its own.
        if left.table.labels.count() * right.table.labels.count() > most {
            return None;
        }
        let mut product = Product::new(&self.task.formula, [&left.table, &right.table]);
        let staying = self.list(&product, &product.labels, most);
        product.sharing = Sharing::Gather;
        let to_beat = staying.as_ref().map_or(most, |table| SLACK * table.states.len());
        let gathered = self.list(&product, &product.labels, most.min(to_beat).min(LARGEST_SECOND_TRY));
        let options = staying.zip(Some(Sharing::Stay)).into_iter().chain(gathered.zip(Some(Sharing::Gather)));
        let (table, sharing) = options.min_by_key(|(table, _)| table.states.len())?;
        let parts = [&left.parts[..], &right.parts].concat();
        Some(Piece { table, parts, origin: Origin::Product(Box::new([left, right]), sharing) })
    }

    /// Each construction for one quantity with a bound on its states, from the most promising on.
    fn candidates(&self, stairs: &Staircase) -> Vec<(BigInt, Kind)> {
        let monoid = || Monoid::size_bound(&self.task.formula, &[stairs.quantity]) + stairs.labels.count();
        let bounds = [
            ((!stairs.quantity.has_mixed_signs()).then(monoid), Kind::Monoid),
            (Binary::new(stairs).map(|binary| binary.size_bound()), Kind::Binary),
            (Tower::new(stairs, self.task.names.len()).map(|tower| tower.height.into()), Kind::Tower),
            (Cancelling::new(stairs).map(|cancelling| cancelling.size_bound()), Kind::Cancelling),
            (Digits::new(stairs).map(|digits| digits.size_bound()), Kind::Digits),
            (Base::size_bound(stairs), Kind::Division),
            (Some(Accumulator::size_bound(stairs)), Kind::Accumulator),
        ];
        bounds.into_iter().filter_map(|(bound, kind)| Some((bound?, kind))).sorted().collect()
    }

    fn estimate(&self, stairs: &Staircase) -> BigInt {
        self.candidates(stairs).swap_remove(0).0
    }

    fn alone(&self, stairs: &Staircase<'a>, most: usize) -> Result<Piece<'a>, TooLarge> {
        let mut best = Best::new(most);
        for (bound, kind) in self.candidates(stairs) {
            let most = best.most_worth_listing();
            let is_worth_a_try = match kind {
                // It may be far below its bound, and is quick to give up on.
                Kind::Monoid => true,
                Kind::Digits | Kind::Cancelling => bound <= BigInt::from(most) * 2,
                _ => bound <= BigInt::from(most),
            };
            let piece = is_worth_a_try.then(|| self.construct(kind, stairs, most)).flatten();
            best.offer(piece.ok_or(TooLarge(bound)));
        }
        best.result()
    }

    /// `None` if the construction does not apply, or has more than `most` states.
    fn construct(&self, kind: Kind, stairs: &Staircase<'a>, most: usize) -> Option<Piece<'a>> {
        let (labels, quantity) = (&stairs.labels, &[stairs.quantity]);
        let (name, table) = match kind {
            Kind::Monoid => return self.monoid(quantity, most).ok(),
            Kind::Tower | Kind::Division if self.is_quiet => return None,
            Kind::Tower => ("tower", self.list(&Tower::new(stairs, self.task.names.len())?, labels, most)),
            Kind::Division => ("division", self.division(stairs, most)),
            Kind::Binary => {
                ("binary", self.list_part(Binary::new(stairs)?.with_change(), quantity, labels, most))
            }
            Kind::Cancelling => {
                ("cancelling", self.list_part(Cancelling::new(stairs)?, quantity, labels, most))
            }
            Kind::Digits => ("leading digits", self.list_part(Digits::new(stairs)?, quantity, labels, most)),
            Kind::Accumulator => {
                ("accumulator", self.list_part(Accumulator::new(stairs), quantity, labels, most))
            }
        };
        Some(self.piece(name, quantity, table?))
    }

    /// Lists the quiet form of a construction, if that is wanted.
    fn list_part(
        &self,
        construction: impl Broadcasting,
        quantities: &[&Quantity],
        labels: &Labels<'a>,
        most: usize,
    ) -> Option<Table<'a>> {
        match self.is_quiet {
            true => self.list(&Quiet { construction, quantity: quantities[0] }, labels, most),
            false => self.list(&construction, labels, most),
        }
    }

    /// Only the most promising base is listed in full.
    fn division(&self, stairs: &Staircase<'a>, most: usize) -> Option<Table<'a>> {
        let bases = Base::all(stairs);
        let tasks = bases.iter().map(|base| base.task(self.task.most_reactions)).collect_vec();
        let quotient_of = |task| {
            let builder = Builder { task, most_states: most, is_quiet: false, is_wanted: self.is_wanted };
            builder.smallest(&builder.staircases()?).ok()
        };
        let options =
            bases.iter().zip(&tasks).filter_map(|(base, task)| Some((base, quotient_of(task)?.table)));
        let (base, quotient) =
            options.min_by_key(|(base, quotient)| &base.size * 2 + quotient.states.len())?;
        self.list(&Division { base, quotient: &quotient }, &stairs.labels, most)
    }

    fn monoid(&self, quantities: &[&'a Quantity], most: usize) -> Result<Piece<'a>, TooLarge> {
        let formula = &self.task.formula;
        let monoid = Monoid::new(formula, quantities, most.saturating_mul(TUPLES_PER_ELEMENT));
        let monoid = monoid.ok_or_else(|| TooLarge(Monoid::size_bound(formula, quantities)))?;
        let too_large = TooLarge((monoid.len() + monoid.labels.count()).into());
        let fits = monoid.len() <= most;
        let table =
            fits.then(|| self.list_part(Pooled::new(&monoid), quantities, &monoid.labels, most)).flatten();
        Ok(self.piece("monoid", quantities, table.ok_or(too_large)?))
    }

    fn piece(&self, construction: &'static str, quantities: &[&Quantity], table: Table<'a>) -> Piece<'a> {
        Piece { parts: vec![self.part(construction, quantities, &table)], table, origin: Origin::Nothing }
    }

    fn part(&self, construction: &'static str, quantities: &[&Quantity], table: &Table) -> Part {
        let predicate = self.task.text_about(quantities);
        Part { predicate, construction, species: table.states.len(), reactions: table.reaction_count() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Monoid,
    Binary,
    Tower,
    Cancelling,
    Digits,
    Division,
    Accumulator,
}

/// The smallest of several attempts, by species and then by reactions.
struct Best<'a> {
    most_states: usize,
    piece: Option<Piece<'a>>,
    least_refused: Option<BigInt>,
}

impl<'a> Best<'a> {
    fn new(most_states: usize) -> Self {
        Self { most_states, piece: None, least_refused: None }
    }

    fn most_worth_listing(&self) -> usize {
        let to_beat = self.piece.as_ref().map(|piece| piece.table.states.len());
        to_beat.map_or(self.most_states, |states| self.most_states.min(SLACK * states + 16))
    }

    fn offer(&mut self, attempt: Result<Piece<'a>, TooLarge>) {
        let size = |piece: &Piece| (piece.table.states.len(), piece.table.reaction_count());
        match attempt {
            Ok(piece) if self.piece.as_ref().is_none_or(|best| size(&piece) < size(best)) => {
                self.piece = Some(piece)
            }
            Ok(_) => {}
            Err(TooLarge(states)) => {
                self.least_refused = self.least_refused.take().into_iter().chain([states]).min()
            }
        }
    }

    fn result(self) -> Result<Piece<'a>, TooLarge> {
        self.piece
            .ok_or_else(|| TooLarge(self.least_refused.unwrap_or_default().max(self.most_states.into())))
    }
}

impl Task {
    /// The operands of the predicate that are about these quantities, or failing that, their atoms.
    fn text_about(&self, quantities: &[&Quantity]) -> String {
        let is_about = |atom: &&Atom| quantities.contains(&&*atom.quantity);
        let operands = match self.formula.operands() {
            [] => std::slice::from_ref(&self.formula),
            several => several,
        };
        let concerned =
            operands.iter().filter(|operand| quantities.is_empty() || operand.atoms().iter().any(is_about));
        let concerned = concerned.cloned().collect_vec();
        if !concerned.iter().flat_map(Formula::atoms).all(|atom| is_about(&atom)) {
            let atoms = self.formula.atoms().into_iter().filter(is_about);
            let atoms = atoms.unique_by(|atom| (&atom.quantity, &atom.bound));
            return atoms.map(|atom| Formula::Atom(atom.clone()).show(&self.names)).join(", ");
        }
        let joined = match self.formula {
            Formula::Parity { .. } if concerned.len() < operands.len() => Formula::parity(concerned, true),
            _ => self.formula.with_operands(concerned),
        };
        joined.show(&self.names)
    }
}
