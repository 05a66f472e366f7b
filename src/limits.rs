//! Every size limit. `docs/limits.md` lists the same values, and a test keeps the two in step.

use crate::effort::{self, Stop};

/// A bound past which work is refused instead of hanging or exhausting memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limit {
    pub name: &'static str,
    pub most: u64,
    pub unit: &'static str,
}

macro_rules! limits {
    ($($constant:ident = $name:literal, $most:expr, $unit:literal;)*) => {
        $(pub const $constant: Limit = Limit { name: $name, most: $most, unit: $unit };)*
        #[cfg(test)]
        const ALL: &[Limit] = &[$($constant),*];
    };
}

limits! {
    NESTING = "nesting", 250, "levels";
    CALL_DEPTH = "functions that call each other for values", 30, "levels";
    RECURRENCE = "depth of a recurrence", 10_000, "levels";
    MACRO_EXPANSION = "expansion of LaTeX macros", 20_000, "tokens in one formula";
    FORMULA_DEPTH = "formula depth", 1000, "levels";
    FORMULA_SIZE = "formula size", 10_000_000, "parts";
    NUMBER_SIZE = "number size", 1_000_000, "digits";
    WORKING_SIZE = "size of an intermediate number", 20_000_000, "digits";
    EXPONENT = "exponent", 1_000_000, "in magnitude";
    DEGREE = "polynomial degree", 10_000, "in one symbol";
    ROOT_DEGREE = "degree for roots and factoring", 256, "in one symbol";
    RECOMBINATIONS = "factor combinations tried", 1_000_000, "for one polynomial";
    SPLINE_DEGREE = "spline degree", 25, "";
    TERMS = "terms of an expansion", 250_000, "terms";
    EXPANSION_SIZE = "size of an expanded power", 100_000_000, "digits";
    TERM_PRODUCTS = "term products in one multiplication", 20_000_000, "products";
    LIST_LENGTH = "list length", 2_000_000, "items";
    DIGITS = "digits of a decimal", 10_000, "digits";
    CASES = "case splits", 20_000, "cases";
    CASE_WORK = "work on case splits", 4_000_000, "steps";
    PROOFREADING = "work on one relation of a document", 40_000_000, "steps";
    POINTS = "points of a spline", 1_000_000, "points";
    EXACT_SOLVE = "size of a spline's exact solve", 5_000_000_000, "digits";
    WHOLE_SPLINE = "size of a spline written out whole", 2_000_000_000, "digits";
    MEMORY = "numbers and formulas in memory", 3_400_000_000, "bytes";
    UNKNOWNS = "size of a linear system", 500, "rows";
    CELLS = "cells of a table", 32_000_000, "cells";
    FILE_SIZE = "file size", 256 << 20, "bytes";
}

impl Limit {
    pub fn allows(self, amount: impl TryInto<u64>) -> bool {
        amount.try_into().is_ok_and(|amount| amount <= self.most)
    }

    /// Stops the running statement if `amount` is past the limit.
    pub fn enforce(self, amount: impl TryInto<u64>) {
        if !self.allows(amount) {
            self.exceed();
        }
    }

    /// Like [`Limit::enforce`], for a limit in decimal digits and an amount in bits.
    pub fn enforce_bits(self, bits: u64) {
        self.enforce((bits as f64 * std::f64::consts::LOG10_2) as u64);
    }

    pub fn exceed(self) -> ! {
        effort::stop(Stop::Limit(self))
    }
}

impl std::fmt::Display for Limit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let amount = format!("{} {}", self.most, self.unit);
        write!(
            f,
            "past the limit on {}: at most {}",
            self.name,
            amount.trim_end()
        )
    }
}

/// Steps for the audit of one statement. When they are used up, the result stands.
pub const AUDIT_STEPS: u64 = 100_000;

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_states_every_limit() {
        let manual = include_str!("../docs/limits.md").replace(',', "");
        for limit in super::ALL {
            let row = format!("| {} | {}", limit.name, limit.most);
            assert!(manual.contains(&row), "docs/limits.md lacks `{row}`");
        }
    }
}
