//! What a search for the smallest protocol has shown.

use std::fmt;

use serde::Serialize;

use crate::support::{Setting, Warning, counted, wording};

/// A time that grows by this many times more than the default's, as the size doubles, draws a warning.
const MUCH_FASTER: f64 = 3.0;

#[derive(Clone, Debug, Serialize)]
pub struct Minimality {
    /// No leaderless protocol with fewer species decides the predicate from one agent up.
    pub species_lower_bound: usize,
    #[serde(skip)]
    pub species: usize,
    /// Without the search.
    pub default_species: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub price: Option<Price>,
}

/// The longest mean times to settle that were found, at two sizes and the size before each.
#[derive(Clone, Debug, Serialize)]
pub struct Price {
    pub sizes: [u64; 2],
    pub settle_times: [f64; 2],
    pub default_settle_times: [f64; 2],
}

impl Minimality {
    pub fn warning(&self) -> Option<Warning> {
        let Price { sizes: [small, large], settle_times: own, default_settle_times: usual } =
            self.price.as_ref()?;
        let [own_growth, usual_growth] = [own, usual].map(|[before, after]| after / before);
        (own_growth > MUCH_FASTER * usual_growth.max(1.0) && own[1] > usual[1]).then(|| {
            let title = format!(
                "the smallest protocol slows down fast: from {small} to {large} agents its time to settle grows {} times, and the default's {} times",
                rounded(own_growth),
                rounded(usual_growth)
            );
            Warning::new(title, wording!["leave out ", Setting::Smallest, " for a protocol that suits large populations"])
        })
    }
}

impl fmt::Display for Minimality {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.species_lower_bound {
            bound if bound == self.species => {
                writeln!(f, "smallest: no protocol has fewer than {bound} species")?
            }
            bound => writeln!(
                f,
                "smallest: none with fewer than {} species was found, and none has fewer than {bound}",
                self.species
            )?,
        }
        if let Some(Price { sizes: [_, size], settle_times: [_, own], default_settle_times: [_, usual] }) =
            &self.price
        {
            let (agents, own, usual, species) =
                (counted(size, "agent"), rounded(*own), rounded(*usual), self.default_species);
            writeln!(
                f,
                "price: with about {agents} it settles in a mean time of up to {own}, and the default's {species} species in {usual}"
            )?;
        }
        Ok(())
    }
}

fn rounded(number: f64) -> String {
    if number == 0.0 || (0.1..1e4).contains(&number) {
        format!("{number:.2}")
    } else {
        format!("{number:.2e}")
    }
}
