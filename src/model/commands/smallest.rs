//! `--smallest`, for every command that makes a network.

use crate::model::call::Call;
use crate::model::{Model, Settings};
use crate::network::{Network, Target};
use crate::prove::ProveOptions;
use crate::support::{Budget, Error, Meter, Setting, wording};

impl Model {
    /// The smallest protocol that is found in the time, if that is asked for.
    pub(super) fn smallest(&self, call: &mut Call) -> Result<Option<Network>, Error> {
        let Call { settings, host, .. } = *call;
        if !settings.smallest {
            if !call.takes_timeout {
                call.warn_of_idle(&[Setting::Timeout], wording!["it limits a proof, or ", Setting::Smallest]);
            }
            return Ok(None);
        }
        let predicate = match self {
            Model::Predicate(predicate) if predicate.outputs().is_empty() => predicate,
            _ => {
                return Err(Error::new(wording![Setting::Smallest, " applies to a predicate"])
                    .with_hint(wording!["state one with ", Setting::Decide]));
            }
        };
        if settings.target.is_some_and(|target| target != Target::Protocol) {
            return Err(Error::new(wording![
                Setting::Smallest,
                " is for ",
                Setting::Target.set_to("protocol")
            ]));
        }
        let (usual, limits) =
            (predicate.synthesize(Target::Protocol, &Budget::unwatched(0))?.network, ProveOptions::default());
        let (clock, monitor) = (|| host.now(), |progress| host.progress(progress));
        let meter = Meter::timed(settings.timeout.unwrap_or(limits.timeout), &clock, &|| false, &monitor);
        let mut network =
            crate::smallest::search(&usual, &Budget::new(&meter, call.memory(limits.max_memory)))?;
        if meter.is_interrupted() {
            return Err(Error::new("the search for the smallest protocol was interrupted"));
        }
        call.warn(network.minimality.as_ref().and_then(|minimality| minimality.warning()));
        for (species, count) in &settings.init {
            network.pin_count(species, *count)?;
        }
        Ok(Some(network))
    }
}

impl Settings {
    /// For the network that the search has given.
    pub(super) fn after_smallest(&self) -> Self {
        Self { smallest: false, timeout: None, target: None, ..self.clone() }
    }
}
