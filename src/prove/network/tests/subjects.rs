//! Random networks, the networks of random programs and predicates, and mutants of them.

use itertools::Itertools;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::compile::protocol::CompileOptions;
use crate::network::{InputPort, Reaction, SpeciesId, Total};
use crate::prove::ProveOptions;
use crate::support::{Budget, Meter};
use crate::tests::expressions::Expressions;
use crate::tests::generate::Generator;
use crate::tests::predicates::Predicates;
use crate::verify::Subject;
use crate::{Claim, Network, Predicate, Program, Proof, Source, Target};

pub type Random = Xoshiro256PlusPlus;

pub fn parse(text: &str) -> Network {
    Network::parse(&Source::new("test.crn", text)).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// Reactions that keep or lower the number of molecules. Many of these networks never fall silent.
pub fn random_network(random: &mut Random) -> String {
    let species = random.random_range(2..=5);
    let mut text = "#! input: a=S0 b=S1\n".to_owned();
    for number in 0..species {
        let initial = u8::from(number > 1 && random.random_bool(0.2));
        text += &format!("#! {}: S{number}\nS{number} @initial {initial}\n", random.random::<bool>());
    }
    for _ in 0..random.random_range(2..=8) {
        let sizes = [[2, 2], [2, 2], [2, 2], [1, 1], [2, 1], [3, 3]][random.random_range(0..6)];
        let [reactants, products] =
            sizes.map(|size| (0..size).map(|_| format!("S{}", random.random_range(0..species))).join(" + "));
        text += &format!("{reactants} -> {products}\n");
    }
    text
}

pub fn prove_program(program: &Program) -> Proof {
    let (options, meter) = (ProveOptions::default(), Meter::counting(60_000_000));
    Subject::Program(program).prove(&options, None, &Budget::new(&meter, options.max_memory)).unwrap()
}

/// The network of a random program that decides something, with that as its claim.
pub fn of_decider(seed: u64, target: Target) -> Option<Network> {
    let text = Generator::new(seed).decider();
    let proof = prove_program(&crate::tests::parse(&text));
    let claim = proof.decides().filter(|_| proof.unsettled() == Some("false"))?;
    let options = CompileOptions { optimize: !seed.is_multiple_of(3), ..target.into() };
    Some(crate::tests::parse(&format!("{text} decides {claim};")).compile(options).unwrap())
}

pub fn of_predicate(seed: u64) -> Option<Network> {
    let claim = format!("{} && a + b >= 0", Predicates::new(seed, &["a", "b"]).condition(0, 0));
    let target = [Target::Protocol, Target::Leader][seed as usize % 2];
    let network = Predicate::parse(&claim).unwrap().synthesized(target).unwrap().network;
    (1..=60).contains(&network.reaction_count()).then_some(network)
}

pub fn of_function(seed: u64) -> Network {
    let text = Expressions::new(seed).integer(1 + seed as u32 % 2).text;
    let function = Predicate::parse_function(&text, &["a".into(), "b".into()], Default::default()).unwrap();
    function.synthesized(function.default_target()).unwrap().network
}

/// With nothing left of the source: other names but for the outputs, another order, and no target or registers.
/// All but every eighth are also changed in one place.
pub fn mutant(network: &Network, seed: u64) -> Network {
    let random = &mut Random::seed_from_u64(seed);
    let mut places = network.species.indices().collect_vec();
    places.shuffle(random);
    let moved = |side: &[(SpeciesId, u32)]| {
        side.iter().flat_map(|&(species, count)| vec![places[species.index()]; count as usize]).collect_vec()
    };
    let mut reactions = network
        .reactions()
        .map(|reaction| [moved(&reaction.reactants), moved(&reaction.products)])
        .collect_vec();
    reactions.shuffle(random);

    let mut builder = Network::builder();
    let mut species = network
        .species
        .iter()
        .zip(&places)
        .sorted_by_key(|(_, place)| **place)
        .map(|(species, _)| species.clone())
        .collect_vec();
    (builder.offset, builder.claims) = (network.offset, network.claims().clone());
    let other = *places.choose(random).unwrap();
    match seed % 8 {
        1 => drop(reactions.pop()),
        2 | 3 => {
            // The changed reaction comes beside the old one, or in its place.
            let mut changed = if seed % 8 == 2 { reactions[0].clone() } else { reactions.swap_remove(0) };
            changed[random.random_range(0..2)].first_mut().into_iter().for_each(|molecule| *molecule = other);
            reactions.push(changed);
        }
        4 => {
            // Another control or unit for the same one keeps more of the premises.
            let pattern = reactions[1..]
                .iter()
                .find(|[reactants, _]| reactants.iter().any(|one| reactions[0][0].contains(one)));
            reactions[0][1] = pattern.unwrap_or(&reactions[0])[1].clone();
        }
        5 => species[other.index()].vote = Some(species[other.index()].vote != Some(true)),
        6 => {
            builder.offset =
                if random.random() { builder.offset + 1 } else { builder.offset.saturating_sub(1) }
        }
        7 => {
            let claim = builder.claims.decides.as_mut().or(builder.claims.ensures.as_mut()).unwrap();
            *claim =
                Claim::parse(&format!("({claim}) != (total == {})", random.random_range(2..60))).unwrap();
        }
        _ => {}
    }

    for (number, species) in species.into_iter().enumerate() {
        let is_input = network.inputs.iter().any(|port| places[port.species.index()].index() == number);
        let initial = if is_input { 0 } else { species.initial };
        let is_output = network.outputs().any(|output| output.name == species.name);
        let name = if is_output { species.name } else { format!("s{number}") };
        builder.add_species(crate::Species { vote: species.vote, initial, ..crate::Species::named(name) });
    }
    builder.inputs = network
        .inputs
        .iter()
        .map(|port| InputPort { species: places[port.species.index()], ..port.clone() })
        .collect();
    builder.total = Some(match &network.total {
        Total::Species(listed) => {
            Total::Species(listed.iter().map(|species| places[species.index()]).collect())
        }
        other => other.clone(),
    });
    builder.reactions =
        reactions.iter().map(|[reactants, products]| Reaction::between(reactants, products, 1.0)).collect();
    builder.build().unwrap()
}
