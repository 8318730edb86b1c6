//! Short names for networks, by which the shards of one job know each other.

use std::io::{self, Write};

use super::crn_writer;
use super::header::Header;
use crate::network::Network;

/// A hash of the `.crn` text, less the lines that no run depends on. It is the same in every release.
pub fn fingerprint(network: &Network) -> String {
    let header = Header { network, id_of: &|species| &network.species[species].name, prefix: "#!" };
    hash_of(|out| crn_writer::write_opening(&header, out).and_then(|()| crn_writer::write_body(network, out)))
}

/// A hash of how the registers and groups are read, if there are any.
pub fn register_fingerprint(network: &Network) -> Option<String> {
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
