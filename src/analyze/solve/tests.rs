//! Each method against the others on one block. Their ranges must overlap in every state.

use super::*;
use crate::analyze::chain::{Chain, START};
use crate::network::Table;
use crate::support::Budget;
use crate::{Network, Source};

/// The block is all of the network's configurations with fewer than 9 of its last species.
fn with_system(text: &str, check: impl FnOnce(&Equations)) {
    let network = Network::parse(&Source::new("test.crn", text)).unwrap();
    let (table, start) = (Table::new(&network).unwrap(), network.start(None).unwrap());
    let budget = Budget::unwatched(1 << 30);
    let mut chain = Chain::new(&network, &table, None, &start, None, u64::MAX, &budget).unwrap();
    chain.explore().unwrap();
    let states = chain
        .states()
        .filter(|&state| !chain.counts(state).any(|(species, count)| species == 3 && count >= 9))
        .collect_vec();
    let block =
        Block::new(&chain, &states, |state| states.binary_search(&state).ok().map(|place| place as u32));
    let mut source = vec![Estimate::ZERO; states.len()];
    source[START as usize] = Estimate::ONE;
    let inflows = source.iter().map(|entering| entering.value).collect();
    check(&Equations { block: &block, source: &source, inflows, room: 1 << 30, budget: &budget });
}

const CUBE: &str = "A @initial 18; A -> B; B -> C [k = 2]; C -> D; D -> A [k = 3]; B -> A";

#[test]
fn the_methods_agree_within_their_bounds() {
    with_system(CUBE, |system| {
        let all = [
            system.eliminate::<f64>(system.plan().unwrap()),
            system.eliminate::<ExtendedFloat>(system.plan().unwrap()),
            system.iterate::<f64>(5e3),
            system.iterate::<ExtendedFloat>(5e3),
        ];
        let all = all.map(|times| times.unwrap().unwrap());
        assert!(all.iter().all(|times| total_error(times) < 1e-8));
        for [ones, others] in all.iter().array_combinations() {
            assert!(
                ones.iter()
                    .zip(others)
                    .all(|(one, other)| one.value.distance(other.value) <= one.slack + other.slack)
            );
        }
    });
}

#[test]
fn the_residual_bounds_the_error_of_a_wrong_solution() {
    with_system(CUBE, |system| {
        let elimination = system.plan::<f64>().unwrap().carry_out(system.budget).unwrap();
        let solve = |source: &[ExtendedFloat]| elimination.solve(source, system.budget);
        let times = solve(&system.inflows).unwrap();
        let wrong = times
            .iter()
            .zip([1.0, 1.0 + 1e-7, 1.0 - 1e-8].iter().cycle())
            .map(|(&time, &by)| time * by)
            .collect_vec();
        // Bounds that are solved too small are scaled up.
        let too_small =
            |source: &[ExtendedFloat]| Ok(solve(source)?.into_iter().map(|error| error * 1e-9).collect());
        let errors = residual::bound_errors(
            system.block,
            system.source,
            &wrong,
            (ExtendedFloat::ZERO, 0.0),
            too_small,
        );
        let errors = errors.unwrap().unwrap();
        assert!(
            itertools::izip!(times, &wrong, errors)
                .all(|(time, &wrong, error)| time.distance(wrong) <= error)
        );
        let no_solver = |source: &[ExtendedFloat]| Ok(source.to_vec());
        assert!(
            residual::bound_errors(
                system.block,
                system.source,
                &wrong,
                (ExtendedFloat::ZERO, 0.0),
                no_solver
            )
            .unwrap()
            .is_none()
        );
    });
}

#[test]
fn sweeps_take_over_where_the_factors_do_not_fit() {
    with_system(CUBE, |system| {
        let cramped = Equations { room: 500_000, inflows: system.inflows.clone(), ..*system };
        assert!(cramped.plan::<f64>().is_err());
        assert!(total_error(&cramped.solve::<f64>().unwrap().unwrap()) < 1e-8);
    });
}
