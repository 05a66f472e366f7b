//! From a document's files to its relations, with nothing decided yet.

mod document;
mod head;
mod markup;
mod pieces;
mod usage;

pub use document::{Chain, Entry, Files, Page, Place, read};
pub use head::{Head, is_transposition, leaves, plain_names};
pub use markup::Part;
pub use usage::Usage;
