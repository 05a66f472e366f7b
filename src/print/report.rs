//! The line that a check prints.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Holds,
    Fails,
    Undecided,
}

impl Outcome {
    pub fn word(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Fails => "fails",
            Self::Undecided => "undecided",
        }
    }
}

/// The outcome of a check.
pub struct Report {
    pub verdict: Outcome,
    pub claim: String,
    pub remark: Option<String>,
}
