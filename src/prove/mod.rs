//! Deciding claims.
//!
//! The tactics in this folder each give an [`Outcome`], which no other folder can see. Only the
//! [`Gate`] turns one into a [`Verdict`], and it does so with every condition that is left.
//! A proof rests on normal forms and complete case analysis. A refutation rests on values at which
//! the claim, exactly as it was given, has been evaluated and found false.

mod assumptions;
mod audit;
mod bounded;
mod claim;
mod definitions;
mod elimination;
mod equivalent;
mod gaps;
mod gate;
mod indices;
mod induction;
mod large;
mod outcome;
mod premises;
mod search;
mod small_values;
mod smooth;
mod special_values;
mod sums;
mod sweep;
mod tactics;
mod telescope;
mod termwise;
mod universal;
mod values;

pub use assumptions::Assumptions;
pub use claim::Claim;
pub use definitions::{Definitions, Step};
pub use elimination::{Derivation, Deriver, PRIME, Premise};
pub use gate::{Gate, Proof, Statement, Verdict};
pub use outcome::{Domain, Evidence, Failure};
pub use sweep::{Coverage, Sweep};
pub use values::{bindings, placed_bindings};

use outcome::{Outcome, Scope};
