//! The propensity of a reaction, in a form of fixed size.

/// The propensity is rate · first · (second − less).
#[derive(Clone, Copy, Default)]
pub struct Law {
    pub reaction: u32,
    pub rate: f64,
    pub first: u32,
    pub second: u32,
    pub less: u8,
    /// Three or more reactant molecules: only the table has the law.
    pub is_general: bool,
}
