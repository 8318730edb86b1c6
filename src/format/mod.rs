//! Networks as files. Every writer streams, and states the same stochastic process.

mod antimony;
mod bionetgen;
mod crn_reader;
mod crn_writer;
mod dot;
mod export;
mod fingerprint;
mod header;
mod json;
mod kind;
mod kinetic_sbml;
mod model;
mod net_reader;
mod prism;
mod reserved;
mod sbml;
mod sbml_reader;
mod versioned;

use crate::kinetic::{Draft, ReactionSystem, Scale};
use crate::support::{Error, Limits, Setting, Source, wording};
pub(crate) use fingerprint::{fingerprint, model_fingerprint, register_fingerprint};
pub use kind::Format;
pub(crate) use versioned::parse_versioned;

/// Reads a `.crn`, JSON, SBML or `.net` file. The text tells which, and `format` only where it does not.
///
/// The scale and the parameters are for SBML and `.net`.
pub(crate) fn read(
    source: &Source,
    format: Option<Format>,
    scale: Option<f64>,
    parameters: &[(String, String)],
    limits: Limits,
) -> Result<ReactionSystem, Error> {
    let finish = |mut draft: Draft| {
        draft.definition.set_parameters(parameters)?;
        draft.finish().map(ReactionSystem::Kinetic)
    };
    let evident = Format::evident_in(source.text());
    let mut system = match (evident.or(format).unwrap_or(Format::Crn), Scale::new(scale)?) {
        (Format::Net, scale) => finish(net_reader::read(source, scale, limits)?)?,
        (Format::Sbml, scale) => finish(sbml_reader::read(source, scale, limits)?)?,
        (Format::Crn, Scale::Molecules) => ReactionSystem::Network(crn_reader::read(source, limits)?),
        (Format::Json, Scale::Molecules) => ReactionSystem::Network(json::read(source, limits)?),
        (Format::Crn | Format::Json, _) => {
            let title = wording![
                Setting::Scale,
                " applies to SBML and .net, and ",
                source.name(),
                " has molecule counts"
            ];
            return Err(Error::new(title));
        }
        (other, _) => return Err(other.unreadable(source.name())),
    };
    limits.allow_reactions(system.reaction_count())?;
    let interface = system.interface_mut();
    interface.has_patterns = evident == Some(Format::Net);
    interface.warnings.extend(interface.claims().warnings());
    interface.warnings.extend(interface.warn_of_hidden_total());
    Ok(system)
}
