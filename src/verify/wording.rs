//! A verdict in words, with the author's own text.

use itertools::Itertools;

use super::finding::{Citation, Finding, Standing};
use super::judge::{Outcome, Sense};
use super::prover::Grounds;
use super::record::Effect;
use crate::algebra::Scalar;
use crate::document::{Page, Place};
use crate::expr::{Expr, fewest};
use crate::print::{self, cut_short};
use crate::prove::{Domain, Proof};
use crate::syntax::Span;

/// Characters of a formula inside a reason.
const QUOTED: usize = 60;

/// Where a relation's parts are in the text.
pub struct Written {
    pub left: Span,
    pub sign: Span,
    pub right: Span,
    /// How to print the sign.
    pub symbol: String,
}

/// On one line, without comments and the marks of alignment outside arrays.
fn flattened(text: &str) -> String {
    let code = |line: &str| {
        let mut comments = line
            .match_indices('%')
            .filter(|(at, _)| !line[..*at].ends_with('\\'));
        line[..comments.next().map_or(line.len(), |comment| comment.0)].to_owned()
    };
    let mut text = text.lines().map(code).join(" ").replace("$$", " ");
    if !text.contains("\\begin") {
        text = text.replace("\\\\", " ").replace('&', " ");
    }
    text.split_whitespace().join(" ")
}

/// With the braces beside it that pair with those in it. A side's tokens leave them out.
fn balanced(mut span: Span, source: &str) -> Span {
    let text = span.of(source).replace("\\{", "").replace("\\}", "");
    let depths = text.chars().scan(0i64, |depth, c| {
        *depth += i64::from(c == '{') - i64::from(c == '}');
        Some(*depth)
    });
    let lowest = depths.clone().min().unwrap_or(0).min(0);
    for _ in lowest..0 {
        span.start = source[..span.start]
            .trim_end()
            .strip_suffix('{')
            .map_or(span.start, str::len);
    }
    for _ in lowest..depths.last().unwrap_or(0) {
        let rest = source[span.end..].trim_start().strip_prefix('}');
        span.end = rest.map_or(span.end, |rest| source.len() - rest.len());
    }
    span
}

impl Written {
    /// With these places replaced.
    fn text(&self, source: &str, changes: &[(Span, String)]) -> String {
        let side = |span: Span| {
            let span = balanced(span, source);
            let mut text = span.of(source).to_owned();
            let inside = changes.iter().filter(|change| span.contains(change.0));
            for (place, new) in inside.sorted_by_key(|change| std::cmp::Reverse(change.0.start)) {
                text.replace_range(place.start - span.start..place.end - span.start, new);
            }
            flattened(&text)
        };
        format!("{} {} {}", side(self.left), self.symbol, side(self.right))
            .trim()
            .to_owned()
    }
}

fn lines(cited: &[Citation], reader: &Place) -> String {
    let labels = cited
        .iter()
        .map(|own| own.place.label(reader))
        .unique()
        .collect_vec();
    format!(
        "{} {}",
        if labels.len() == 1 { "line" } else { "lines" },
        labels.join(", ")
    )
}

fn latex(value: &Scalar) -> String {
    print::latex(&Expr::shortest(value))
}

/// Where a proof is valid, as the end of a reason.
fn scope(grounds: &Grounds) -> String {
    let stated = fewest(grounds.proofs().iter().flat_map(Proof::stated));
    let conditions =
        (!stated.is_empty()).then(|| cut_short(&print::conditions(&stated), 2 * QUOTED));
    let has_domain = |proof: &Proof| matches!(proof.domain(), Domain::Where(_));
    let is_open = |proof: &Proof| matches!(proof.domain(), Domain::WhereDefined);
    let is_partial = grounds.proofs().iter().any(is_open)
        || grounds.has_gaps && !grounds.proofs().iter().any(has_domain);
    let domain = is_partial.then(|| "both sides are defined".to_owned());
    match conditions.into_iter().chain(domain).join(" and ") {
        all if all.is_empty() => all,
        all if all.starts_with("whole ") => format!(", for {all}"),
        all => format!(", where {all}"),
    }
}

fn qualification(sense: Sense) -> &'static str {
    match sense {
        Sense::AsWritten => "",
        Sense::UpToConstant => ", up to a constant",
        Sense::RoundedOff => ", correctly rounded",
        Sense::Carried => ", with the slip carried along",
        Sense::Mended => ", once its slip is mended",
        Sense::OnAnotherPiece => ", if it is about the neighbouring piece",
        Sense::AtSpecialValues => ", only for those numbers",
    }
}

/// `earlier` has each relation so far, as it is used.
pub fn finding(outcome: &Outcome, written: &Written, page: &Page, earlier: &[Citation]) -> Finding {
    let source = page.text();
    let or_sign = |span: Span| if span.is_empty() { written.sign } else { span };
    let place = page.place(match outcome {
        Outcome::Edit(correction) => correction.changes[0].0,
        Outcome::Value(span, ..) => or_sign(*span),
        Outcome::Skipped(error) => or_sign(error.span.unwrap_or(written.sign)),
        _ => written.sign,
    });
    let grounds = match outcome {
        Outcome::Proved(grounds, _) => Some(grounds),
        Outcome::Edit(correction) => Some(&correction.grounds),
        _ => None,
    };
    let cited = match outcome {
        Outcome::Value(_, _, lines) => Some(lines),
        _ => grounds.map(|grounds| &grounds.lines),
    };
    let cite = |ids: &mut dyn Iterator<Item = &usize>| {
        ids.filter_map(|&id| earlier.get(id).cloned()).collect_vec()
    };
    let premises = cite(&mut cited.into_iter().flatten());
    let is_alone = premises.is_empty();
    let cited = lines(&premises, &place);
    let scope = grounds.map(scope).unwrap_or_default();
    let proof = if is_alone {
        Standing::Holds
    } else {
        Standing::Follows
    };
    let basis = if is_alone {
        "by itself".to_owned()
    } else {
        format!("from {cited}")
    };
    let mut changes = Vec::new();
    let (standing, reason) = match outcome {
        Outcome::Proved(_, sense) => {
            let is_rounded = *sense == Sense::Mended && written.symbol == "\\approx";
            let rounded = if is_rounded {
                qualification(Sense::RoundedOff)
            } else {
                ""
            };
            (
                proof,
                format!("{basis}{}{rounded}{scope}", qualification(*sense)),
            )
        }
        Outcome::Given(Effect::Unchecked) => (
            Standing::Given,
            "a step that could not be checked".to_owned(),
        ),
        Outcome::Given(Effect::Definition) => (Standing::Given, "a definition".to_owned()),
        Outcome::Given(Effect::Passing) => (
            Standing::Given,
            "a variable's value, which is not kept".to_owned(),
        ),
        Outcome::Given(Effect::Premise(replaced)) => match cite(&mut replaced.iter()) {
            old if old.is_empty() => (Standing::Given, "new".to_owned()),
            old => (Standing::Given, format!("replaces {}", lines(&old, &place))),
        },
        Outcome::Edit(correction) => {
            changes.clone_from(&correction.changes);
            let quoted = |text: &str| cut_short(&flattened(text), QUOTED);
            let edits = changes.iter().map(|(span, new)| match new.is_empty() {
                true => format!("`{}` were left out", quoted(span.of(source))),
                false => format!("`{}` were `{}`", quoted(span.of(source)), quoted(new)),
            });
            let result = if is_alone {
                "hold".to_owned()
            } else {
                format!("follow {basis}")
            };
            (
                Standing::Suspect,
                format!(
                    "would {result} if this {}{scope}",
                    edits.format(" and the next ")
                ),
            )
        }
        Outcome::Value(span, value, _) => {
            // For a figure, a logarithm would be no news.
            let is_figure = span
                .of(source)
                .trim_start_matches('-')
                .bytes()
                .all(|byte| byte.is_ascii_digit());
            let is_approximate = value.is_constant()
                && (is_figure && !value.calls().is_empty()
                    || written.symbol == "\\approx"
                    || span.of(source).contains('.'));
            // It has more digits than the figure, so that the two are seen to differ.
            let digits = (span
                .of(source)
                .matches(|c: char| c.is_ascii_digit())
                .count()
                + 1)
            .clamp(6, 30);
            let shown = match value
                .to_decimal(digits as u32)
                .ok()
                .filter(|_| is_approximate)
            {
                Some(decimal) => decimal.to_string(),
                None => cut_short(&print::brief_scalar(value), QUOTED),
            };
            changes.extend((!span.is_empty() && !is_approximate).then(|| (*span, latex(value))));
            match is_alone {
                true => (Standing::Wrong, format!("the value is {shown}")),
                false => (
                    Standing::Suspect,
                    format!("by {cited} the value is {shown}"),
                ),
            }
        }
        Outcome::False => (Standing::Wrong, "it is false by itself".to_owned()),
        Outcome::Skipped(error) => match error.span.filter(|span| !span.is_empty()) {
            Some(span) => (
                Standing::Skipped,
                format!(
                    "{}: `{}`",
                    error.message,
                    cut_short(&flattened(span.of(source)), QUOTED / 2)
                ),
            ),
            None => (Standing::Skipped, error.message.clone()),
        },
    };
    Finding {
        place,
        standing,
        is_unchecked_step: matches!(outcome, Outcome::Given(Effect::Unchecked)),
        formula: written.text(source, &[]),
        reason,
        correction: (!changes.is_empty()).then(|| written.text(source, &changes)),
        premises,
        proofs: grounds
            .filter(|_| !standing.is_alarm())
            .map(|grounds| grounds.proofs().to_vec())
            .unwrap_or_default(),
    }
}
