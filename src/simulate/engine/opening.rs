//! The lists with which the direct method starts.
//!
//! Making them takes a look at every reaction. The runs of an ensemble mostly start alike, and copy them.

use super::law::Law;

#[derive(Clone)]
pub struct Opening {
    /// The counts for which the lists were made.
    pub counts: Vec<u64>,
    pub first_waiting: Vec<u32>,
    pub next_waiting: Vec<u32>,
    pub enabled: Vec<Law>,
}
