//! From a document's files to its relations, with nothing decided yet.

mod chains;
mod document;
mod folder;
mod formats;
mod head;
mod outline;
mod pieces;
mod scanner;
mod shorthand;
mod usage;

pub use chains::{Chain, Entry, entries};
pub use document::{Files, Page, Place, read};
#[allow(unused_imports)]
pub use formats::open;
pub use head::{Head, is_transposition, leaves, plain_names};
pub use outline::{Boundary, Part};
pub use usage::Usage;
