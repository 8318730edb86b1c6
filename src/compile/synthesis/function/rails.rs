//! A *rail* holds an amount as tokens that are worth powers of three, which split until all are units.
//!
//! So a constant costs its digits, and as each reaction has three products, an amount takes half as many events.

use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::compile::synthesis::circuit::Circuit;
use crate::language::claim::linear::Sum;
use crate::network::SpeciesId;

const BASE: usize = 3;

#[derive(Clone, Copy)]
pub struct RailId(usize);

#[derive(Default)]
pub struct Rails {
    rails: Vec<Rail>,
    /// The rail and the place of each token.
    places: FxHashMap<SpeciesId, (RailId, usize)>,
}

struct Rail {
    name: String,
    role: String,
    /// From the unit up. They are made as they are needed.
    tokens: Vec<SpeciesId>,
    splits: bool,
}

impl Rails {
    pub fn add(&mut self, name: String, role: String, circuit: &mut Circuit) -> RailId {
        let (rail, unit) = (RailId(self.rails.len()), circuit.add(name.clone(), role.clone()));
        self.rails.push(Rail { name, role, tokens: vec![unit], splits: true });
        self.places.insert(unit, (rail, 0));
        rail
    }

    /// Adds a rail whose tokens stay whole.
    pub fn add_store(&mut self, name: String, role: String, circuit: &mut Circuit) -> RailId {
        let rail = self.add(name, role, circuit);
        self.rails[rail.0].splits = false;
        rail
    }

    /// An earlier gate may release tokens above its places so far. Those split down to them.
    pub fn close_store(&mut self, rail: RailId) {
        self.rails[rail.0].splits = true;
    }

    /// The number of its places so far.
    pub fn height(&self, rail: RailId) -> usize {
        self.rails[rail.0].tokens.len()
    }

    pub fn unit(&self, rail: RailId) -> SpeciesId {
        self.rails[rail.0].tokens[0]
    }

    /// Has each stream of the sum, whose factors are positive, put its worth on the rail.
    pub fn feed(&mut self, rail: RailId, sum: &Sum, circuit: &mut Circuit) {
        for (stream, factor) in sum {
            let tokens = self.tokens_for(rail, factor, circuit);
            circuit.add_worth(*stream, tokens);
        }
    }

    /// A unit of each rail become the products. So do larger tokens, which saves splitting them.
    pub fn pair_off(&mut self, rails: [RailId; 2], mut products: Vec<SpeciesId>, circuit: &mut Circuit) {
        let height = self.height(rails[0]).max(self.height(rails[1]));
        let can_be_raised =
            products.len() <= BASE && products.iter().all(|token| self.places.contains_key(token));
        if height > 1 && !can_be_raised {
            let Rail { name, role, .. } = &self.rails[rails[0].0];
            let paired = self.add(format!("{name} paired"), format!("{role} that is paired off"), circuit);
            circuit.react(&[self.unit(paired)], &products);
            products = vec![self.unit(paired)];
        }
        circuit.react(&rails.map(|rail| self.unit(rail)), &products);
        for place in 1..height {
            let reactants = rails.map(|rail| self.token(rail, place, circuit));
            let raise = |product: &SpeciesId| {
                let (rail, own_place) = self.places[product];
                self.token(rail, own_place + place, circuit)
            };
            let raised = products.iter().map(raise).collect_vec();
            circuit.react(&reactants, &raised);
        }
    }

    fn tokens_for(&mut self, rail: RailId, amount: &BigInt, circuit: &mut Circuit) -> Vec<SpeciesId> {
        let digits = amount.magnitude().to_radix_le(BASE as u32).into_iter().enumerate();
        digits.flat_map(|(place, digit)| vec![self.token(rail, place, circuit); digit.into()]).collect()
    }

    pub fn token(&mut self, rail: RailId, place: usize, circuit: &mut Circuit) -> SpeciesId {
        let Rail { name, role, tokens, splits } = &mut self.rails[rail.0];
        for new_place in tokens.len()..=place {
            let (short, long) = match BASE.checked_pow(new_place as u32).filter(|&worth| worth < 100_000) {
                Some(worth) => (worth.to_string(), worth.to_string()),
                None => (format!("{BASE}e{new_place}"), format!("{BASE}^{new_place}")),
            };
            let token = circuit.add(format!("{name} x{short}"), format!("{role}, {long} times"));
            if *splits {
                circuit.react(&[token], &[tokens[new_place - 1]; BASE]);
            }
            tokens.push(token);
            self.places.insert(token, (rail, new_place));
        }
        tokens[place]
    }
}
