//! Short names for networks, by which the shards of one job know each other.

use std::io::{self, Write};

use super::crn_writer;
use super::header::Header;
use crate::kinetic::{Definition, KineticModel, ReactionSystem, Scale};
use crate::network::{Interface, Network};

/// A hash of the `.crn` text, less the lines that no run depends on. It is the same in every release.
pub fn fingerprint(system: &ReactionSystem) -> String {
    match system.mass_action() {
        Some(network) => hash_of_crn(network),
        // Other laws are left to `model_fingerprint`.
        None => hash_of_crn(&Network::new(Interface::clone(system), Vec::new(), Vec::new())),
    }
}

fn hash_of_crn(network: &Network) -> String {
    let header = Header { network, id_of: &|species| &network.species[species].name, prefix: "#!" };
    hash_of(|out| crn_writer::write_opening(&header, out).and_then(|()| crn_writer::write_body(network, out)))
}

/// A hash of how the registers and groups are read, if there are any.
pub fn register_fingerprint(network: &Interface) -> Option<String> {
    let write_views = |out: &mut dyn Write| {
        for register in &network.registers {
            write!(out, "\n{}:", register.name)?;
            register.units.iter().try_for_each(|unit| write!(out, " {}", unit.index()))?;
            register
                .displaced
                .iter()
                .try_for_each(|(when, other)| write!(out, " {}={other}", when.index()))?;
            register.flipped.iter().try_for_each(|(when, bit)| write!(out, " {}^{bit}", when.index()))?;
        }
        Header { network, id_of: &|species| &network.species[species].name, prefix: "" }.write_groups(out)
    };
    (!(network.registers.is_empty() && network.groups.is_empty())).then(|| hash_of(write_views))
}

/// A hash of the text, the scale and the parameters of a model that its network does not tell all of.
pub fn model_fingerprint(model: &KineticModel) -> Option<String> {
    let has_more =
        model.obstacle().is_some() || !model.folded().is_empty() || model.other_rules().next().is_some();
    let Definition { source, scale, formulas, variables, .. } = &*model.definition;
    let write_model = |out: &mut dyn Write| {
        write!(out, "{}\n{}", source.text(), if *scale == Scale::Molecules { 0.0 } else { scale.factor() })?;
        let mut values =
            variables.iter().map(|variable| formulas.as_number(variable.start).unwrap_or(f64::NAN));
        values.try_for_each(|value| write!(out, " {value}"))
    };
    has_more.then(|| hash_of(write_model))
}

fn hash_of(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> String {
    let mut hasher = Fnv(0xcbf2_9ce4_8422_2325);
    write(&mut hasher).expect("hashing cannot fail");
    format!("{:016x}", hasher.0)
}

/// 64-bit FNV-1a, which unlike the standard hashers is the same in every build.
struct Fnv(u64);

impl Write for Fnv {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
