//! From a document's formulas to its relations, with nothing decided yet.

mod chains;
mod head;
mod pieces;
mod shorthand;
mod usage;

pub use chains::{Chain, Entry, entries};
pub use head::{Head, is_calculus, is_transposition, leaves, plain_names};
pub use usage::Usage;
