//! Coverability settles a system that restarts on bad counts, without a diagram of what it does with them.
//!
//! More units never disable a step. So the configurations that can reach a restart are closed upwards, and a finite set of
//! least ones describes them (Abdulla, Čerāns, Jonsson and Tsay, "General decidability theorems for infinite-state systems",
//! LICS 1996). A restart leaves any counts, so the reachable configurations are closed upwards too. Both sets may be
//! intricate, but their difference is often simple. It holds the *calm* configurations, which are past their last restart.
//!
//! Only those are searched. A total settles if a restart can lead to a stable one, and none of them is doomed.

mod antichains;
mod hubs;
mod junctions;
mod renaming;
mod settling;
mod shortcuts;
mod symmetry;

pub use hubs::Hubs;
pub use settling::by_coverability;
