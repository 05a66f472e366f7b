//! Proofreading a document. No prose is understood: the algebra carries the meaning, and a false
//! alarm costs more than a miss.
//!
//! `text` finds the relations, `logic` proves things from premises, and the rest gives verdicts.

mod alarms;
mod antiderivatives;
mod finding;
mod history;
mod judge;
mod likelihood;
mod logic;
mod proofreader;
mod prover;
mod record;
mod rounding;
mod screen;
mod slips;
mod statements;
mod text;
mod wording;

pub use finding::{Finding, Standing};
pub use proofreader::proofread;
pub use text::Files;
