//! A network as a Petri net, and its claims in terms of inputs and counts.

use std::sync::OnceLock;

use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::language::claim::linear::{Affine, Formula};
use crate::language::claim::{Claim, Claims, Variable};
use crate::network::{Network, NoWeights, Probe, ReactionId, RegisterView, Side, SpeciesId, Table, removals};
use crate::prove::counters::Goals;
use crate::prove::inputs::Cases;
use crate::prove::number_diagrams::{MOST_DIMENSIONS, NumberDiagram};
use crate::support::{Budget, Error, ErrorKind, Halt, Setting, wording};

const MOST_REACTIONS_IF_SPARSE: usize = 5_000;
/// The methods hold a formula several times over, some of them as text.
const COPIES_OF_A_FORMULA: usize = 8;

/// In its formulas, the unknowns after the inputs are the counts of the species, and then of the registers.
#[derive(Clone)]
pub struct Net<'a> {
    pub network: &'a Network,
    /// With the tokens for crashes and strays.
    pub table: &'a Table,
    /// Each species' count at the start.
    pub start: Vec<Affine>,
    /// With any noise, the number of strays is the last.
    pub inputs: usize,
    /// `assumes` leaves only the inputs that are judged.
    pub goals: Goals,
    /// The counts whose output is false, and those whose output is true.
    pub outputs: [Formula; 2],
    pub ensures: Option<Ensures>,
    pub always: Option<Formula>,
    /// A register that a claim counts and that is no sum of species. Only such a one is an unknown.
    pub swapped: Option<String>,
    /// Whether a claim counts registers, and some statement takes several reactions.
    pub may_see_half_steps: bool,
    weights: OnceLock<Result<Vec<u64>, NoWeights>>,
}

/// The claim of a function may have too many cases for a formula, and a solver does better without them.
#[derive(Clone)]
pub struct Ensures {
    pub written: Claim,
    /// The sum of unknowns that each of its variables is.
    pub meanings: FxHashMap<Variable, Affine>,
    /// The claim as a formula, or why it has none.
    pub formula: Result<Formula, Halt>,
}

/// A reaction of the table, with its species as numbers.
#[derive(Clone, Copy)]
pub struct Transition<'a> {
    table: &'a Table,
    id: ReactionId,
}

/// What the names in a claim stand for.
struct Meaning<'a> {
    network: &'a Network,
    cases: &'a Cases,
    total: Affine,
    /// Each kind of molecule that makes up the input, with whether `total` counts it. The strays are last.
    molecules: Vec<(Affine, bool)>,
    first_register: usize,
    swapped: Option<String>,
    reads_registers: bool,
}

impl<'a> Net<'a> {
    pub fn new(
        network: &'a Network,
        table: &'a Table,
        claims: &Claims,
        cases: &Cases,
        crashes: u64,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let inputs = cases.dimensions();
        let counts = network.start(cases.split(&vec![0; inputs]).0.as_ref())?;
        let mut start = counts.iter().map(|&count| Affine::constant(count)).collect_vec();
        for (input, port) in network.inputs.iter().enumerate() {
            require_unpinned(network, port.species)?;
            start[port.species.index()].sum.push((input, BigInt::ONE));
        }
        let strays = cases.noise.map_or(Affine::sum_of([cases.inputs]), Affine::constant);
        let total_of_nothing = network.question(&counts, 0)?.total;
        let mut meaning =
            Meaning::new(network, cases, total_of_nothing, &strays, inputs + table.species_count());

        let has_molecule = Affine::total(start.iter().cloned().chain([strays.clone()])).at_least(1);
        let makes_its_own = cases.inputs == 0 && !table.spontaneous.is_empty();
        let mut linear =
            |claim: &Option<Claim>| claim.as_ref().map(|claim| meaning.formula(claim, &[])).transpose();
        let (decides, assumes) = (linear(&claims.decides)?, linear(&claims.assumes)?);
        let mut always = linear(&claims.always)?;
        let ensures = claims.ensures.as_ref().map(|claim| meaning.ensures(claim)).transpose()?;
        let mut judged = assumes.into_iter().chain((!makes_its_own).then_some(has_molecule)).collect_vec();
        if crashes > 0 {
            judged.push(meaning.withstanding(claims.decides.as_ref(), crashes, budget)?);
            start.push(Affine::constant(crashes));
        }
        if cases.noise != Some(0) {
            // Until all strays have arrived, the configuration is none of the network's.
            let is_early = Affine::sum_of([inputs + start.len()]).at_least(1);
            always = always.map(|holds| Formula::any([is_early, holds]));
            start.push(strays);
        }

        let has_vote = [false, true].map(|vote| {
            let voters = network.species.iter().positions(|species| species.vote == Some(vote));
            Affine::sum_of(voters.map(|voter| inputs + voter)).at_least(1)
        });
        let outputs = [0, 1]
            .map(|output| Formula::all([has_vote[output].clone(), has_vote[1 - output].clone().negated()]));
        let goals = Goals { decides, assumes: Formula::all(judged) };
        Ok(Self {
            network,
            table,
            start,
            inputs,
            goals,
            outputs,
            ensures,
            always,
            swapped: meaning.swapped,
            may_see_half_steps: meaning.reads_registers && !network.midway.is_empty(),
            weights: OnceLock::new(),
        })
    }

    /// The same net, with formulas for `ensures` and `always` that also hold while a statement may be half done.
    pub fn excusing_half_steps(&self) -> Self {
        let midway = self.network.midway.iter().map(|species| self.inputs + species.index());
        let is_midway = Affine::sum_of(midway.unique()).at_least(1);
        let mut net = self.clone();
        let ensures = net.ensures.as_mut().and_then(|ensures| ensures.formula.as_mut().ok());
        for holds in ensures.into_iter().chain(&mut net.always) {
            *holds = Formula::any([holds.clone(), is_midway.clone()]);
        }
        net
    }

    /// What the network itself claims to decide, if that is linear.
    pub fn own_predicate(&self, cases: &Cases, budget: &Budget) -> Option<Formula> {
        let claims = Claims { decides: self.network.claims().decides.clone(), ..Claims::default() };
        Self::new(self.network, self.table, &claims, cases, 0, budget).ok()?.goals.decides
    }

    pub fn ensures_formula(&self) -> Result<Option<&Formula>, Halt> {
        self.ensures.as_ref().map(|ensures| ensures.formula.as_ref().map_err(Halt::clone)).transpose()
    }

    /// Weights that bound the counts. They may take a linear program, so they are found once, on demand.
    pub fn bounding_weights(&self) -> &Result<Vec<u64>, NoWeights> {
        self.weights.get_or_init(|| self.table.bounding_weights())
    }

    /// The formula over species alone, while the map tells where the units of each register are.
    pub fn resolved(&self, formula: &Formula, register_map: &[usize]) -> Formula {
        formula.substituted(&|unknown| match unknown.checked_sub(self.inputs + self.species()) {
            None => Affine::sum_of([unknown]),
            Some(register) => {
                let units = &self.network.registers[register_map[register]].units;
                Affine::total(units.iter().map(|unit| Affine::sum_of([self.inputs + unit.index()])))
            }
        })
    }

    /// The species that make up the register map, if a claim needs it.
    pub fn pointers(&self) -> impl Iterator<Item = usize> {
        let registers = self.network.registers.iter().filter(|_| self.swapped.is_some());
        registers.flat_map(RegisterView::pointers).map(SpeciesId::index)
    }

    /// The inputs that are judged. It is a mistake if there is none.
    pub fn assumed(&self, budget: &Budget) -> Result<NumberDiagram, Halt> {
        if self.inputs > MOST_DIMENSIONS {
            return Err(Halt::GaveUp(format!("sets of inputs can have {MOST_DIMENSIONS} counts")));
        }
        self.goals.assumed(self.inputs, budget)
    }

    /// While a swap is half done, a claim on registers may fail without being wrong. Only a search can tell.
    pub fn require_whole_swaps(&self) -> Result<(), Halt> {
        if self.swapped.is_some() && self.may_see_half_steps { Err(self.lost_register()) } else { Ok(()) }
    }

    /// Why a method cannot follow the register that is swapped.
    pub fn lost_register(&self) -> Halt {
        let register = self.swapped.as_deref().unwrap_or_default();
        Halt::GaveUp(format!("the register `{register}` is swapped in a way that the proof cannot follow"))
    }

    /// Whether it has about as many reactions as species, as a circuit of counters has, and is no population protocol.
    pub fn is_sparse(&self) -> bool {
        self.reactions().len() <= MOST_REACTIONS_IF_SPARSE.min(2 * self.species()) && !self.is_pairwise()
    }

    /// Whether each reaction turns two molecules into two.
    pub fn is_pairwise(&self) -> bool {
        self.reactions().all(|reaction| {
            reaction.needs().map(|(_, count)| u64::from(count)).sum::<u64>() == 2
                && reaction.changes().map(|(_, change)| change).sum::<i64>() == 0
        })
    }

    pub fn species(&self) -> usize {
        self.start.len()
    }

    pub fn reaction(&self, number: usize) -> Transition<'a> {
        Transition { table: self.table, id: ReactionId::new(number) }
    }

    pub fn reactions(&self) -> impl ExactSizeIterator<Item = Transition<'a>> {
        self.table.entries.indices().map(|id| Transition { table: self.table, id })
    }

    /// The reactions that make none of these species, which are in ascending order.
    pub fn avoiding(&self, species: &[usize]) -> impl Iterator<Item = Transition<'a>> {
        self.reactions().filter(|reaction| reaction.makes().all(|made| species.binary_search(&made).is_err()))
    }
}

impl<'a> Transition<'a> {
    pub fn needs(self) -> impl Iterator<Item = (usize, u32)> + 'a {
        self.table.reactants(self.id).iter().map(|&(species, count)| (species.index(), count))
    }

    pub fn makes(self) -> impl Iterator<Item = usize> + 'a {
        self.table.products(self.id).map(SpeciesId::index)
    }

    /// The reactants and the products, if each are two molecules.
    pub fn as_pairs(self) -> Option<[[usize; 2]; 2]> {
        let reaction = self.table.reaction(self.id);
        Some([as_pair(&reaction.reactants)?, as_pair(&reaction.products)?])
    }

    /// In the order of the species.
    pub fn changes(self) -> impl Iterator<Item = (usize, i64)> + 'a {
        self.table.changes(self.id).iter().map(|&(species, change)| (species.index(), change))
    }

    pub fn change_in(self, species: usize) -> i64 {
        self.changes().find(|&(changed, _)| changed == species).map_or(0, |(_, change)| change)
    }

    pub fn gain_under(self, weights: &[BigInt]) -> BigInt {
        self.changes().map(|(species, change)| &weights[species] * change).sum()
    }
}

impl<'a> Meaning<'a> {
    fn new(
        network: &'a Network,
        cases: &'a Cases,
        total_of_nothing: u64,
        strays: &Affine,
        first_register: usize,
    ) -> Self {
        let counted = network.counted_species();
        let own = network.species_of_input().into_iter().enumerate().map(|(input, species)| {
            let count = match cases.inputs {
                0 => Affine::constant(network.species[species].initial),
                _ => Affine::sum_of([input]),
            };
            (count, counted.contains(&species))
        });
        let own_kinds = own.len();
        let has_strays = cases.noise != Some(0);
        let molecules =
            own.chain(has_strays.then(|| (strays.clone(), network.counts_strays()))).collect_vec();
        // Without inputs, the network's own molecules are in the total already.
        let already_in_total = if cases.inputs == 0 { own_kinds } else { 0 };
        let added = molecules[already_in_total..].iter();
        let added = added.filter(|(_, is_counted)| *is_counted).map(|(count, _)| count.clone());
        let total = Affine::total(added.chain([Affine::constant(total_of_nothing)]));
        Self { network, cases, total, molecules, first_register, swapped: None, reads_registers: false }
    }

    /// The claim once this many of each kind of molecule are taken from the input.
    fn formula(&mut self, claim: &Claim, taken: &[u64]) -> Result<Formula, Error> {
        claim.linear(&mut |variable| self.variable(variable, taken))
    }

    fn ensures(&mut self, claim: &Claim) -> Result<Ensures, Error> {
        let mut meanings = FxHashMap::default();
        for (variable, place) in claim.term()?.variables().into_iter().unique_by(|(variable, _)| *variable) {
            meanings
                .insert(variable.clone(), self.variable(variable, &[]).map_err(|error| place.locate(error))?);
        }
        let formula = match self.formula(claim, &[]) {
            Err(error) if error.kind() == ErrorKind::Limit => {
                Err(Halt::GaveUp(format!("in `ensures`, {}", error.message())))
            }
            other => Ok(other?),
        };
        Ok(Ensures { written: claim.clone(), meanings, formula })
    }

    fn variable(&mut self, variable: &Variable, taken: &[u64]) -> Result<Affine, Error> {
        match variable {
            Variable::Count(name) => self.count(name),
            Variable::Input(name) => Ok(match self.cases.names.iter().position(|own| own == name) {
                Some(input) => Affine::sum_of([input]).less(*taken.get(input).unwrap_or(&0)),
                None => {
                    let counted =
                        taken.iter().zip(&self.molecules).filter(|(_, (_, is_counted))| *is_counted);
                    self.total.clone().less(counted.map(|(taken, _)| taken).sum::<u64>())
                }
            }),
        }
    }

    fn count(&mut self, name: &str) -> Result<Affine, Error> {
        let network = self.network;
        let members = match network.probe(name)? {
            Probe::Species(species) => vec![(species, 1)],
            Probe::Group(group) => network.groups[group].members.clone(),
            Probe::Register(register) => {
                self.reads_registers = true;
                let displaces =
                    |view: &RegisterView| view.displaced.iter().any(|&(_, other)| other == register);
                if network.registers.iter().any(displaces)
                    || network.registers[register].pointers().next().is_some()
                {
                    self.swapped = Some(name.to_owned());
                    return Ok(Affine::sum_of([self.first_register + register]));
                }
                network.registers[register].units.iter().map(|&unit| (unit, 1)).collect()
            }
        };
        let count_of = |species: SpeciesId| Affine::sum_of([self.cases.dimensions() + species.index()]);
        Ok(Affine::combination(
            members.into_iter().map(|(species, weight)| (count_of(species), weight.into())),
        ))
    }

    /// The inputs of which crashes leave a molecule, and whose answer they cannot change.
    fn withstanding(
        &mut self,
        decides: Option<&Claim>,
        crashes: u64,
        budget: &Budget,
    ) -> Result<Formula, Halt> {
        let counts = self.molecules.iter().map(|(count, _)| count.clone()).collect_vec();
        let mut demands = vec![Affine::total(counts.clone()).less(crashes).at_least(1)];
        let Some(claim) = decides else { return Ok(Formula::all(demands)) };
        let answer = self.formula(claim, &[])?;
        let mut bytes = 0;
        for taken in removals(counts.len(), crashes)? {
            let has_them = counts.iter().zip(&taken).map(|(count, &taken)| count.clone().at_least(taken));
            let is_same = Formula::parity([answer.clone(), self.formula(claim, &taken)?], false);
            let demand = Formula::any([Formula::all(has_them).negated(), is_same]);
            bytes += COPIES_OF_A_FORMULA * demand.bytes();
            budget.allow_bytes(bytes)?;
            demands.push(demand);
        }
        Ok(Formula::all(demands))
    }
}

fn require_unpinned(network: &Network, input: SpeciesId) -> Result<(), Error> {
    let name = &network.species[input].name;
    if network.pinned_counts().any(|(pinned, _)| pinned == name) {
        let hint = wording!["a proof is for every input; restrict them with ", Setting::Assume];
        return Err(
            Error::new(wording![Setting::Init, format!(" fixes the input species `{name}`")]).with_hint(hint)
        );
    }
    Ok(())
}

/// The species of two molecules, the lower first.
pub fn as_pair(side: &Side) -> Option<[usize; 2]> {
    match side[..] {
        [(only, 2)] => Some([only.index(); 2]),
        [(one, 1), (other, 1)] => Some([one.min(other).index(), one.max(other).index()]),
        _ => None,
    }
}
