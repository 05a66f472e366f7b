//! Proofreading a document. No prose is understood: the algebra carries the meaning, and a false
//! alarm costs more than a miss.
//!
//! `text` cuts formulas into relations, `logic` proves things from premises, and the rest gives verdicts.

mod alarms;
mod antiderivatives;
mod approximations;
mod corrections;
mod finding;
mod history;
mod judge;
mod logic;
mod neighbours;
mod proofreader;
mod prover;
mod readings;
mod record;
mod rescues;
mod rounding;
mod scopes;
mod screen;
mod slips;
mod statements;
mod steps;
mod text;
mod wording;

pub use finding::{Finding, Standing};
pub use proofreader::Proofreading;
