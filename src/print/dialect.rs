//! What the printer needs to know about a notation.
//!
//! In a template `$1`, `$2`, ... stand for operands and `$*` for all of them with commas between.
//! `~` is a space at which a line may break.

use super::target::Target;
use crate::algebra::{Function, Signs};
use crate::expr::Expr;
use crate::number::decimal::Decimal;

pub type Template = &'static str;

/// How tightly a printed form holds together, loosest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    Or,
    And,
    Not,
    Relation,
    Sum,
    Product,
    Power,
    Atom,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Explicit `*`, `/` and `^`.
    Code,
    /// Superscript digits, and no sign between a whole number and a letter.
    Terminal,
    /// Stacked fractions, and no sign between factors.
    Typeset,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Chains {
    /// `a < x <= b`
    Native,
    /// `a < x and x <= b`
    Conjunction,
}

pub enum Cases {
    /// `whole` gets the branches and the value for "otherwise"; `partial` only the branches.
    Listed {
        whole: Template,
        partial: Template,
        branch: Template,
        separator: Template,
    },
    /// Maxima: a sum of indicator functions, which can be differentiated where `if` cannot.
    Indicators,
}

/// The ASCII spelling of symbols in a target that reserves or cannot read some names.
pub struct Naming {
    pub is_reserved: fn(&str) -> bool,
    /// The same for the name of a defined function.
    pub is_reserved_function: fn(&str) -> bool,
    /// What may stand between the parts of a name: `_`, or nothing.
    pub joiner: &'static str,
    /// A name changed so that it no longer clashes.
    pub disguise: fn(&str) -> String,
}

pub enum Symbols {
    Own,
    Latex,
    Mapped(Naming),
}

pub struct Dialect {
    pub style: Style,
    pub symbols: Symbols,
    /// The same formula in what the target can load, evaluate and differentiate.
    pub adapt: fn(&Expr) -> Expr,
    pub minus: &'static str,
    pub times: &'static str,
    pub power: Template,
    /// What comes before, between and after the two parts of a fraction.
    pub ratio: [&'static str; 3],
    pub group: Template,
    pub list: Template,
    pub tuple: Template,
    /// Of the rows, which are lists. A typeset one has a layout of its own.
    pub matrix: Template,
    /// Operands: a function without a formula, and its arguments.
    pub applied: Template,
    /// The same and the order of a derivative; `None` if primes serve.
    pub derivative: Option<Template>,
    /// By which of the two ends are open.
    pub interval: fn([bool; 2]) -> Template,
    pub infinity: &'static str,
    pub pi: &'static str,
    /// False, then true.
    pub truth: [&'static str; 2],
    pub function: fn(Function) -> (Template, Strength),
    /// An infix template, or a call. The flag is true inside a piecewise condition.
    pub relation: fn(Signs, bool) -> Template,
    pub chains: Chains,
    /// Infix words with a space before them, or calls of `$*`.
    pub and: Template,
    pub or: Template,
    pub not: Template,
    pub cases: Cases,
    /// Operands: the polynomial, the index from 1, the index from 0, and an isolating range.
    pub root: Template,
    pub root_variable: &'static str,
    pub integer: fn(String) -> String,
    /// The unsigned text of a decimal.
    pub decimal: fn(&Decimal) -> String,
    pub string: fn(&str) -> String,
    /// For sums too long for the target's parser to take as infix.
    pub long_sum: Option<Template>,
    /// Whether a broken line must be inside brackets.
    pub breaks_only_in_brackets: bool,
    /// Operands: the name, the parameters and the body.
    pub definition: Template,
    /// What follows each parameter's name there.
    pub parameter_mark: &'static str,
    /// Of the parameters, by how many they are.
    pub parameters: fn(usize) -> Template,
    /// What ends a statement in a file.
    pub terminator: &'static str,
    pub comment: fn(&str) -> String,
    /// For a number times `x - knot` far from 0, where the target would multiply it out.
    pub far_product: Option<Template>,
    pub target: Option<Target>,
}

/// `<`, `<=`, `==`, `!=`, `>=`, `>`, chosen from these spellings.
pub fn choose_relation(signs: Signs, spellings: [Template; 6]) -> Template {
    let order = [
        Signs::NEGATIVE,
        Signs::NON_POSITIVE,
        Signs::ZERO,
        Signs::NON_ZERO,
        Signs::NON_NEGATIVE,
    ];
    spellings[order.iter().position(|&other| other == signs).unwrap_or(5)]
}

/// Digits with a power of ten after `marker`.
pub fn scientific(decimal: &Decimal, marker: &str) -> String {
    match decimal.notation() {
        (digits, Some(power)) => format!("{digits}{marker}{power}"),
        (digits, None) => digits,
    }
}

/// As [`scientific`], with `point` after digits that would otherwise read as an exact number.
pub fn floating(decimal: &Decimal, point: &str, marker: &str) -> String {
    match decimal.notation() {
        (digits, None) if decimal.is_rounded && !digits.contains('.') => digits + point,
        _ => scientific(decimal, marker),
    }
}

/// In double quotes, with `\` and `"` escaped and every non-ASCII character passed to `other`.
pub fn quoted(text: &str, other: fn(char) -> String) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        ' '..='~' => c.to_string(),
        _ => other(c),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// Whether `name` is one of the space-separated `words`.
pub fn is_listed(words: &str, name: &str) -> bool {
    words.split_ascii_whitespace().any(|word| word == name)
}
