//! What is known of the symbols: signs, inequalities and cases.

pub mod assumed;
pub mod cases;
pub mod constraints;
pub mod curved;
pub mod families;
pub mod inequalities;
pub mod sign_rules;
pub mod signs;
pub mod whole;
pub mod zero;
