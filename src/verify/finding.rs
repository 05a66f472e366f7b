//! What is said of one relation, as a line, as JSON and as marked source.

use std::fmt;

use serde_json::json;

use crate::document::Place;
use crate::expr::{Expr, fewest};
use crate::lang::{Diagnostic, Severity};
use crate::print::{self, cut_short};
use crate::prove::Proof;

/// Characters of a formula on its line, and below an alarm.
const BRIEF: usize = 60;
const FULL: usize = 400;

/// The verdict on one relation of a document.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Standing {
    /// It is proved by itself.
    Holds,
    /// It is proved from earlier lines.
    Follows,
    /// It says something new, and is a premise from here on. It has not been found true.
    Given,
    /// It does not follow, but would after one edit; or the earlier lines give another value.
    Suspect,
    /// It is false by itself.
    Wrong,
    /// It was not understood.
    Skipped,
}

impl Standing {
    pub(crate) const ALL: [Self; 6] = [
        Self::Holds,
        Self::Follows,
        Self::Given,
        Self::Suspect,
        Self::Wrong,
        Self::Skipped,
    ];

    pub(crate) fn is_alarm(self) -> bool {
        matches!(self, Self::Suspect | Self::Wrong)
    }
}

impl fmt::Display for Standing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Holds => "holds",
            Self::Follows => "follows",
            Self::Given => "given",
            Self::Suspect => "suspect",
            Self::Wrong => "wrong",
            Self::Skipped => "skipped",
        })
    }
}

/// An earlier relation, as it is used.
#[derive(Clone)]
pub struct Citation {
    pub place: Place,
    pub formula: String,
}

#[derive(Clone)]
pub struct Finding {
    pub place: Place,
    pub standing: Standing,
    /// Whether it is `given` although it looks like a step.
    pub is_unchecked_step: bool,
    pub formula: String,
    pub reason: String,
    pub correction: Option<String>,
    pub premises: Vec<Citation>,
    /// Empty unless it holds or follows.
    pub proofs: Vec<Proof>,
}

impl Finding {
    /// With the verdict written as `word`.
    pub fn line(&self, word: &str) -> String {
        let place = format!("{}:{}", self.place.source.name, self.place.line);
        let rest = format!("{}  ({})", cut_short(&self.formula, BRIEF), self.reason);
        let [place, rest] = [place, rest].map(|text| text.replace(char::is_control, "?"));
        format!("{place}: {word}: {rest}")
    }

    /// The condition under which it is proved; `None` if it needs none, or is not proved.
    pub fn condition(&self) -> Option<Expr> {
        Some(fewest(self.proofs.iter().flat_map(Proof::stated)))
            .filter(|all| !all.is_empty())
            .map(Expr::all)
    }

    /// Whether it is proved, and its sides are defined, wherever its premises are true.
    pub fn is_everywhere(&self) -> bool {
        !self.proofs.is_empty() && self.proofs.iter().all(Proof::is_everywhere)
    }

    pub fn to_json(&self) -> serde_json::Value {
        let cite = |premise: &Citation| json!({"file": premise.place.source.name, "line": premise.place.line});
        let mut finding = json!({
            "type": "finding",
            "file": self.place.source.name,
            "line": self.place.line,
            "verdict": self.standing.to_string(),
            "formula": self.formula,
            "reason": self.reason,
            "correction": self.correction,
            "premises": self.premises.iter().map(cite).collect::<Vec<_>>(), });
        print::add_scope(
            &mut finding,
            self.condition().as_ref(),
            self.is_everywhere(),
        );
        print::versioned(finding)
    }

    pub fn to_diagnostic(&self) -> Diagnostic {
        let message = format!("{}: {}", self.standing, self.reason);
        let mut diagnostic = Diagnostic::new(Severity::Warning, message)
            .at(&self.place.excerpted(), self.place.span);
        let corrected = self
            .correction
            .iter()
            .map(|text| format!("corrected: {}", cut_short(text, FULL)));
        let premises = self.premises.iter().map(|premise| {
            let label = premise.place.label(&self.place);
            format!("line {label}: {}", cut_short(&premise.formula, FULL))
        });
        diagnostic.details = corrected.chain(premises).collect();
        diagnostic
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.line(&self.standing.to_string()))
    }
}
