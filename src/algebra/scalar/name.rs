//! The name of a symbol: its letters, and whose symbol it is.
//!
//! Two symbols with the same letters but of different kinds are different unknowns. So a method's
//! own variable can never clash with one of the user's, whatever a script calls that.

use std::cmp::{Ordering, Reverse};
use std::fmt;
use std::sync::Arc;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Name {
    pub text: Arc<str>,
    pub kind: NameKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum NameKind {
    /// A symbol that the user has written.
    User,
    /// A variable that a method makes up, such as the small quantity of a series.
    Fresh,
    /// The variable of a search, as n is in `roots(F, n)`. No value or assumption reaches it.
    Bound,
    /// The user's symbol, while a binder at this depth of nesting uses its letters.
    Outer(usize),
    /// A derivative of a function without a formula. The symbol's last `arity` indices are the
    /// arguments. Higher orders sort first.
    Derivative {
        order: Reverse<usize>,
        arity: usize,
        is_smooth: bool,
    },
}

impl Name {
    pub fn new(text: &str, kind: NameKind) -> Self {
        Self {
            text: text.into(),
            kind,
        }
    }

    /// The letters, if a script means this symbol by them.
    pub fn as_user(&self) -> Option<&str> {
        (self.kind == NameKind::User).then_some(&self.text)
    }

    /// Fresh symbols come first. Final digits count as a number, which puts `h2` before `h10`.
    fn sort_key(&self) -> impl Ord {
        let stem = self.text.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_derivative = matches!(self.kind, NameKind::Derivative { .. });
        let spelling = (self.text.len(), &*self.text);
        let is_fresh = self.kind == NameKind::Fresh;
        (!is_fresh, stem, is_derivative, spelling, self.kind)
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other {
            return Ordering::Equal;
        }
        self.sort_key().cmp(&other.sort_key())
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn final_digits_sort_as_a_number() {
        let names = ["h", "h2", "h10", "ha"].map(|text| Name::new(text, NameKind::User));
        assert!(names.is_sorted_by(|a, b| a < b));
    }

    #[test]
    fn the_same_letters_in_another_kind_are_another_name() {
        let user = Name::new("x", NameKind::User);
        for kind in [NameKind::Fresh, NameKind::Bound, NameKind::Outer(1)] {
            let other = Name::new("x", kind);
            assert_ne!(other.cmp(&user), Ordering::Equal);
            assert_eq!(other.as_user(), None);
            assert_eq!(other.to_string(), "x");
        }
    }
}
