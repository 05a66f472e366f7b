//! A letter with its indices and primes, and whether a bracket after it is its argument.

use itertools::Itertools;

use super::builder::{Builder, Item, Rule, Run, ambiguous, holds_array};
use super::factors::{Scripts, is_just, is_round_or_square};
use crate::syntax::import::{Result, Role, trees};
use crate::syntax::{Kind, Node, Span};

/// `a_{ijk}` has three indices, and `x_{max}` a label.
const INDICES: &str = "ijklmnpqrs";

fn name_of<'a>(item: &Item<'a>) -> &'a str {
    let word = ["\\mathit{", "\\text{"]
        .iter()
        .find_map(|font| item.text.strip_prefix(font));
    let word = word.and_then(|word| word.strip_suffix('}'));
    word.unwrap_or(item.text.trim_start_matches('\\'))
}

/// The word in `x_{\max}`, `v_{\text{in}}` or `T_{new}`.
fn label(below: &Item<'_>) -> Option<String> {
    let word = match below.content() {
        [only] if only.rule == Rule::name && only.text.chars().count() == 1 => return None,
        [only] if matches!(only.rule, Rule::name | Rule::prose | Rule::command) => {
            name_of(only).to_owned()
        }
        letters @ [_, _, _, ..] if letters.iter().all(|item| item.rule == Rule::name) => {
            let word = letters.iter().map(name_of).join("");
            Some(word).filter(|word| word == "min" || !word.chars().all(|c| INDICES.contains(c)))?
        }
        _ => return None,
    };
    Some(word.replace(|c: char| !c.is_alphanumeric(), "_"))
}

/// Whether a second index starts at `next`, as in `a_{ij}`, `a_{0j}` and `a_{k+1j}`, but not `a_{2k}`.
fn starts_index(before: &Item<'_>, next: &Item<'_>) -> bool {
    match (before.rule, next.rule) {
        (Rule::name, Rule::name | Rule::number) => true,
        (Rule::number, Rule::name) => before.is("0") || before.is("1"),
        _ => false,
    }
}

/// Nobody brackets one symbol or number to multiply by it.
fn is_single(node: &Node) -> bool {
    match &node.kind {
        Kind::Negate(inner) => matches!(inner.kind, Kind::Number(_)),
        kind => matches!(kind, Kind::Name(_) | Kind::Index(..) | Kind::Number(_)),
    }
}

/// `f`, the `O` of an order of magnitude, and a word such as `Var`.
fn is_function_by_custom(name: &str) -> bool {
    matches!(name, "f" | "O" | "o" | "O_cal")
        || name.len() > 1 && name.bytes().all(|byte| byte.is_ascii_alphabetic())
}

/// Whether it reads like `D(2X)`, `P(A + B)` or `L(y^2)`. A factor would rather have a sum of small
/// letters after it, as in `P(1 + r)`.
fn is_operator_on(name: &str, content: Run<'_>) -> bool {
    let is_capital =
        |item: &Item<'_>| item.rule == Rule::name && item.text.starts_with(char::is_uppercase);
    let is_term = !content.iter().skip(1).any(|item| item.rule == Rule::sign);
    let has_letter = content.iter().any(|item| item.rule == Rule::name);
    matches!(name, "D" | "E" | "L" | "M" | "P" | "V" | "δ")
        && (is_term && has_letter || content.iter().any(is_capital))
}

/// The `k` of `^{(k)}`.
pub fn bracketed<'a>(above: &'a Item<'a>) -> Option<Run<'a>> {
    match above.content() {
        [only] if only.delimiters() == Some(["(", ")"]) => Some(only.content()),
        _ => None,
    }
}

fn member(name: &str, indices: Vec<Node>, own: Span, span: Span) -> Node {
    let base = trees::name(name, own);
    match indices.is_empty() {
        true => Node::new(base.kind, span),
        false => Node::new(Kind::Index(base.into(), indices), span),
    }
}

impl Builder<'_> {
    fn indices(&mut self, run: Run<'_>) -> Result<Vec<Node>> {
        if run.iter().any(|item| item.rule == Rule::comma) {
            return self.items(run);
        }
        let indices = run.chunk_by(|before, next| !starts_index(before, next));
        let index = |own: &mut Self, index: Run<'_>| match index {
            [only] if only.is("e") => Ok(trees::name("e", only.span)),
            _ => own.whole(index),
        };
        indices.map(|own| index(self, own)).collect()
    }

    /// The arguments, if the bracket that comes next holds some.
    fn arguments(
        &mut self,
        name: &str,
        indices: usize,
        is_primed: bool,
        run: Run<'_>,
    ) -> Result<Option<Vec<Node>>> {
        let is_bracket = |next: &&Item<'_>| is_round_or_square(next) && !holds_array(next);
        let Some(bracket) = run.first().filter(is_bracket) else {
            return Ok(None);
        };
        let content = bracket.content();
        let has_comma = content.iter().any(|item| item.rule == Rule::comma);
        let is_short = content.len() <= 3
            && content
                .iter()
                .all(|item| item.inner.is_empty() || item.rule == Rule::subscript);
        let is_one_symbol = is_short && self.whole(content).is_ok_and(|only| is_single(&only));
        let is_call = match (self.roles)(name, indices) {
            _ if has_comma => true,
            Role::Function => true,
            Role::Factor => is_primed && is_one_symbol,
            Role::Either if is_one_symbol || is_primed => true,
            Role::Either => {
                let message = format!("`{name}` is used both as a function and as a factor");
                return Err(bracket.error(message));
            }
            Role::Unknown => {
                let is_customary = is_function_by_custom(name) || is_operator_on(name, content);
                is_one_symbol || indices == 0 && (is_primed || is_customary)
            }
        };
        is_call.then(|| self.items(content)).transpose()
    }

    pub fn symbol(&mut self, item: &Item<'_>, run: &mut Run<'_>) -> Result<Node> {
        let scripts = Scripts::take(run)?;
        let span = scripts.span_from(item.span);
        let mut name = name_of(item).to_owned();
        let mut above = scripts.above;
        let mut primes = scripts.primes;
        let mut indices = Vec::new();
        if above
            .take_if(|above| is_just(above, "\\cdot") || is_just(above, "\\star"))
            .is_some()
        {
            name += "_star";
        }
        match scripts.below {
            Some(below) if is_just(below, "+") => {
                // `f'_+(0)` is a derivative from the right.
                if primes > 0 || self.arguments(&name, 0, false, run)?.is_some() {
                    return Err(ambiguous(span));
                }
                let zero = Node::number(0, span.opening());
                let ramp = trees::call("max", vec![trees::name(&name, item.span), zero], span);
                return self.raised(ramp, above, span);
            }
            Some(below) if let Some(label) = label(below) => name = format!("{name}_{label}"),
            Some(below) => indices = self.indices(below.content())?,
            None => {}
        }
        let is_plain = indices.is_empty() && primes == 0;
        if is_plain && let Some(constant) = self.constant(&name, above, item.span, span, run)? {
            return Ok(constant);
        }
        // `C_n^k` is a binomial coefficient.
        if let ("C", [_], Some(above)) = (&*name, &indices[..], above)
            && !matches!(above.content(), [only] if only.rule == Rule::number)
            && bracketed(above).is_none()
            && primes == 0
        {
            indices.push(self.whole(above.content())?);
            return Ok(trees::call("binomial", indices, span));
        }

        let order = above.and_then(bracketed);
        let arguments = self.arguments(&name, indices.len(), primes > 0, run)?;
        if let Some(order) = order {
            // `f^{(4)}(x)` is a derivative, and `a^{(k)}` has a further index.
            let order = self.whole(order)?;
            match order
                .as_integer()
                .and_then(|order| u8::try_from(order).ok())
            {
                Some(order) if arguments.is_some() => primes += usize::from(order),
                _ => {
                    name += "_up";
                    indices.push(order);
                }
            }
            above = None;
        }
        if arguments.is_some() && above.take_if(|above| above.text == "^ { - 1 }").is_some() {
            name += "_inverse";
        }
        // The exponent of `h^2_i` stands inside the symbol's text.
        let own = match (above, scripts.below) {
            (Some(above), Some(below)) if above.span.start > below.span.start => {
                item.span.to(below.span)
            }
            (Some(_), Some(_)) => item.span.opening(),
            (Some(_), None) => item.span,
            (None, _) => span,
        };
        let mut node = member(&name, indices, item.span, own);
        if primes > 0 {
            node.span = item.span.opening();
            node = Node::new(Kind::Primes(node.into(), primes), own);
        }
        let Some(arguments) = arguments else {
            return self.raised(node, above, span);
        };
        let span = span.to(run[0].span);
        *run = &run[1..];
        let value = self.raised(trees::applied(node, arguments, span), above, span)?;
        self.scripted(value, run)
    }

    /// π, and e unless it is a coefficient.
    fn constant(
        &mut self,
        name: &str,
        above: Option<&Item<'_>>,
        own: Span,
        span: Span,
        run: Run<'_>,
    ) -> Result<Option<Node>> {
        let role = (self.roles)(name, 0);
        let is_called =
            role == Role::Function && run.first().is_some_and(|next| next.rule == Rule::bracket);
        Ok(match (name, above) {
            _ if is_called => None,
            ("π", _) => Some(self.raised(trees::name("pi", own), above, span)?),
            ("e", _) if role == Role::Factor => None,
            ("e", Some(above)) => {
                Some(trees::call("exp", vec![self.whole(above.content())?], span))
            }
            ("e", None) if !self.has_coefficient_e => Some(trees::euler(span)),
            _ => None,
        })
    }
}
