//! The start of a run, and a run of the direct engine made again from its seed.

use rand::{Rng, RngExt, SeedableRng};
use rand_distr::Binomial;
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

use super::engine::{Driver, Engine, Kernel, RunState};
use super::outcome::Run;
use crate::network::{Input, Interface, LARGEST_COUNT, Network};
use crate::support::Error;

/// The configuration of a run of the direct engine after some of its events.
pub fn counts_after(
    network: &Network,
    input: Option<&Input>,
    noise: u64,
    seed: u64,
    run: u64,
    events: u64,
) -> Result<Vec<u64>, Error> {
    let kernel = Kernel::new(network)?;
    let (counts, random) = first_counts(network, input, noise, seed, run)?;
    let mut driver = Driver::new(&kernel, RunState::new(&kernel, counts, random), Engine::Direct);
    driver.fire_until(events).map_err(|overflow| overflow.explain(network, driver.state.events))?;
    Ok(driver.state.counts().to_vec())
}

/// The first configuration of a run of the direct engine that is wanted, with the events that lead to it.
pub fn first_configuration(
    network: &Network,
    run: &Run,
    noise: u64,
    seed: u64,
    is_wanted: impl Fn(&[u64]) -> Result<bool, Error>,
) -> Result<Option<(u64, Vec<u64>)>, Error> {
    let kernel = Kernel::new(network)?;
    let (counts, random) = first_counts(network, run.input.as_ref(), noise, seed, run.run)?;
    let mut driver = Driver::new(&kernel, RunState::new(&kernel, counts, random), Engine::Direct);
    for events in 0..=run.events {
        driver.fire_until(events).map_err(|overflow| overflow.explain(network, driver.state.events))?;
        if is_wanted(driver.state.counts())? {
            return Ok(Some((events, driver.state.counts().to_vec())));
        }
    }
    Ok(None)
}

/// With the random numbers for the rest of the run.
pub(super) fn first_counts(
    network: &Interface,
    input: Option<&Input>,
    noise: u64,
    seed: u64,
    run: u64,
) -> Result<(Vec<u64>, Xoshiro256PlusPlus), Error> {
    // Scrambling the seed first keeps the runs of neighbouring seeds apart.
    let mut random =
        Xoshiro256PlusPlus::seed_from_u64(SplitMix64::seed_from_u64(seed).next_u64().wrapping_add(run));
    let mut counts = network.start(input)?.raw;
    let mut strays = noise;
    for (others, count) in counts.iter_mut().enumerate().rev() {
        if strays == 0 {
            break;
        }
        let here =
            random.sample(Binomial::new(strays, 1.0 / (others + 1) as f64).expect("it is a probability"));
        *count = count
            .checked_add(here)
            .filter(|&sum| sum <= LARGEST_COUNT)
            .ok_or_else(|| Error::limit("the noise overflows a count"))?;
        strays -= here;
    }
    Ok((counts, random))
}
