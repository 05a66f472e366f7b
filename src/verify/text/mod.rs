//! From a document's files to its relations, with nothing decided yet.

mod chains;
mod document;
mod head;
mod markup;
mod outline;
mod pieces;
mod usage;

pub use chains::{Chain, Entry, entries};
pub use document::{Files, Page, Place, read};
pub use head::{Head, is_transposition, leaves, plain_names};
pub use outline::{Boundary, Part};
pub use usage::Usage;
