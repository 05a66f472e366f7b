//! Conditions, sums and products, from the grammar's runs.

use itertools::Itertools;
use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::Pair;

use super::EITHER_SIGN;
use super::tokens::Token;
use crate::algebra::Signs;
use crate::limits;
use crate::syntax::import::{Result, Roles, trees};
use crate::syntax::{Kind, Node, Operator, Span, Step, SyntaxError, check_limit};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/latex.pest"]
struct Grammar;

/// A match of the grammar, placed in the source.
pub struct Item<'a> {
    pub rule: Rule,
    pub text: &'a str,
    pub span: Span,
    pub inner: Vec<Item<'a>>,
}

/// The items that are still to be read.
pub type Run<'a> = &'a [Item<'a>];

impl<'a> Item<'a> {
    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    /// What is inside a script, a group or a bracket.
    pub fn content(&'a self) -> Run<'a> {
        let run = self.inner.iter().find(|inner| inner.rule == Rule::run);
        run.map_or(&[], |run| &run.inner)
    }

    /// Of a bracket.
    pub fn delimiters(&self) -> Option<[&'a str; 2]> {
        match &self.inner[..] {
            [opener, _, closer] if self.rule == Rule::bracket => Some([opener.text, closer.text]),
            _ => None,
        }
    }

    pub fn error(&self, message: impl Into<String>) -> SyntaxError {
        SyntaxError::new(self.span, message)
    }

    pub fn unexpected(&self) -> SyntaxError {
        unexpected(self.text, self.span)
    }
}

fn unexpected(text: &str, span: Span) -> SyntaxError {
    let first = text.split(' ').next().unwrap_or_default();
    let message = match first {
        "\\dots" => "dots stand for terms that are not written".to_owned(),
        "&" => "this column may be a remark in the margin".to_owned(),
        "|" => "this bar has no partner".to_owned(),
        _ if first.starts_with("\\text{") => "there are words in the formula".to_owned(),
        _ => format!("`{first}` is not understood here"),
    };
    SyntaxError::new(span, message)
}

pub fn ambiguous(span: Span) -> SyntaxError {
    SyntaxError::new(span, "this can be read in two ways").help("add brackets")
}

/// Takes the next item if it passes.
pub fn take_if<'a>(
    run: &mut Run<'a>,
    test: impl FnOnce(&Item<'a>) -> bool,
) -> Option<&'a Item<'a>> {
    let (first, rest) = run.split_first().filter(|(first, _)| test(first))?;
    *run = rest;
    Some(first)
}

/// `starts` has the offset of each token in the text that the grammar read.
fn item<'a>(pair: Pair<'a, Rule>, tokens: &[Token], starts: &[usize]) -> Item<'a> {
    let text = pair.as_str().trim_end();
    let start = pair.as_span().start();
    let first = starts
        .partition_point(|&own| own < start)
        .min(tokens.len() - 1);
    let end = starts.partition_point(|&own| own < start + text.len());
    let span = match tokens.get(first..end) {
        Some([first, .., last]) => first.span.to(last.span),
        Some([only]) => only.span,
        _ => tokens[first].span.opening(),
    };
    Item {
        rule: pair.as_rule(),
        text,
        span,
        inner: pair
            .into_inner()
            .map(|inner| item(inner, tokens, starts))
            .collect(),
    }
}

/// The grammar recurses on brackets, so they are checked first.
fn check_brackets(tokens: &[Token]) -> Result<()> {
    let mut open = Vec::new();
    for token in tokens {
        if token.opens() {
            open.push(token);
        } else if token.closes() && open.pop().is_none() {
            return Err(SyntaxError::new(token.span, "this bracket closes nothing"));
        }
        check_limit(limits::NESTING, open.len(), token.span)?;
    }
    let unclosed = |opener: &Token| SyntaxError::new(opener.span, "this bracket is never closed");
    open.pop().map(unclosed).map_or(Ok(()), Err)
}

/// The formula of these tokens, which stand at `span`.
pub fn tree(tokens: &[Token], span: Span, roles: Roles<'_>) -> Result<Node> {
    let tokens = tokens
        .iter()
        .filter(|token| !token.is("\\quad"))
        .cloned()
        .collect_vec();
    let Some(last) = tokens.last() else {
        return Err(SyntaxError::new(span, "a formula is missing here"));
    };
    check_brackets(&tokens)?;
    let mut text = String::new();
    let mut starts = Vec::new();
    for token in &tokens {
        starts.push(text.len());
        text.extend([&token.text, " "]);
    }
    let mut formula = Grammar::parse(Rule::formula, &text).map_err(|error| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        let token = tokens
            .get(starts.partition_point(|&own| own < at))
            .unwrap_or(last);
        unexpected(&token.text, token.span)
    })?;
    let formula = item(
        formula.next().expect("a match has its rule"),
        &tokens,
        &starts,
    );
    let has = |letter| tokens.iter().any(|token| token.is(letter));
    let mut builder = Builder {
        roles,
        has_coefficient_e: ["a", "b", "c", "d"].into_iter().all(has),
        depth: 0,
        place: last.span,
    };
    builder.item_of_list(formula.content())
}

pub struct Builder<'r> {
    pub roles: Roles<'r>,
    /// Whether `e` goes on from `a`, `b`, `c` and `d`.
    pub has_coefficient_e: bool,
    depth: u64,
    /// Of the last item taken, for an error at the end of a run.
    pub place: Span,
}

impl Builder<'_> {
    pub fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        check_limit(limits::NESTING, self.depth + 1, self.place)?;
        self.depth += 1;
        let outcome = work(self);
        self.depth -= 1;
        outcome
    }

    /// A run that must be one formula or condition.
    pub fn whole(&mut self, mut run: Run<'_>) -> Result<Node> {
        let node = self.connected(&mut run, Operator::Or)?;
        run.first().map_or(Ok(node), |rest| Err(rest.unexpected()))
    }

    /// Here a square bracket alone is a list, even of one item.
    pub fn item_of_list(&mut self, run: Run<'_>) -> Result<Node> {
        match run {
            [only] if only.delimiters() == Some(["[", "]"]) && !holds_array(only) => {
                let items = self.deeper(|own| own.items(only.content()))?;
                Ok(Node::new(Kind::List(items), only.span))
            }
            _ => self.whole(run),
        }
    }

    pub fn items(&mut self, run: Run<'_>) -> Result<Vec<Node>> {
        let items = run.split(|item| item.rule == Rule::comma);
        let items = items.filter(|_| !run.is_empty());
        items.map(|item| self.item_of_list(item)).collect()
    }

    fn connected(&mut self, run: &mut Run<'_>, operator: Operator) -> Result<Node> {
        let word = if operator == Operator::Or {
            "\\lor"
        } else {
            "\\land"
        };
        let mut operands = Vec::new();
        while operands.is_empty() || take_if(run, |next| next.is(word)).is_some() {
            operands.push(match operator {
                Operator::Or => self.connected(run, Operator::And)?,
                _ => self.relation(run)?,
            });
        }
        Ok(trees::joined(operator, operands).expect("there is an operand"))
    }

    fn relation(&mut self, run: &mut Run<'_>) -> Result<Node> {
        if let Some(not) = take_if(run, |next| next.is("\\lnot")) {
            let inner = self.deeper(|own| own.relation(run))?;
            let span = not.span.to(inner.span);
            return Ok(Node::new(Kind::Not(inner.into()), span));
        }
        let first = self.sum(run)?;
        if let Some(sign) = take_if(run, |next| next.is("\\in")) {
            let interval = take_if(run, |next| next.rule == Rule::bracket);
            return self.membership(first, interval.ok_or_else(|| sign.unexpected())?);
        }
        let mut steps = Vec::new();
        while let Some(sign) = take_if(run, |next| next.rule == Rule::relation) {
            self.place = sign.span;
            steps.push(Step {
                operator: Operator::Relation(Token::new(sign.text, sign.span).signs()),
                span: sign.span,
                operand: self.sum(run)?,
            });
        }
        Ok(trees::sequence(first, steps))
    }

    /// `x \in [a, b)` is `a <= x < b`.
    fn membership(&mut self, member: Node, interval: &Item<'_>) -> Result<Node> {
        let ends = <[Node; 2]>::try_from(self.items(interval.content())?);
        let (Ok([low, high]), Some(delimiters @ ["[" | "(", "]" | ")"])) =
            (ends, interval.delimiters())
        else {
            return Err(interval.error("an interval such as `[a, b]` is needed here"));
        };
        let span = member.span.to(interval.span);
        let [below, above] = delimiters.map(|delimiter| match delimiter {
            "[" | "]" => Signs::NON_POSITIVE,
            _ => Signs::NEGATIVE,
        });
        let member = trees::unplaced(&member, span);
        let is_infinity = |end: &Node| end.ungrouped().as_name() == Some("infinity");
        let has_low = !matches!(&low.ungrouped().kind, Kind::Negate(end) if is_infinity(end));
        let has_high = !is_infinity(&high);
        let lower = has_low.then(|| (low, below, member.clone()));
        let upper = has_high.then_some((member, above, high));
        let bounds = lower.into_iter().chain(upper);
        let bounds = bounds.map(|(left, signs, right)| trees::relation(left, signs, right, span));
        Ok(trees::joined(Operator::And, bounds).unwrap_or_else(|| trees::name("true", span)))
    }

    pub fn sum(&mut self, run: &mut Run<'_>) -> Result<Node> {
        let first = self.product(run)?;
        let mut steps: Vec<Step> = Vec::new();
        while let Some(sign) = take_if(run, |next| next.rule == Rule::sign) {
            self.place = sign.span;
            let operand = self.product(run)?;
            super::calculus::refuse_loose_ends(
                steps.last().map_or(&first, |last| &last.operand),
                &operand,
            )?;
            steps.push(Step {
                operator: if is_minus(sign) {
                    Operator::Minus
                } else {
                    Operator::Plus
                },
                span: sign.span,
                operand: with_either_sign(sign, operand),
            });
        }
        Ok(trees::sequence(first, steps))
    }

    /// A factor with any signs before it.
    fn signed(&mut self, run: &mut Run<'_>) -> Result<Node> {
        let Some(sign) = take_if(run, |next| next.rule == Rule::sign) else {
            return self.factor(run);
        };
        self.place = sign.span;
        let inner = with_either_sign(sign, self.deeper(|own| own.signed(run))?);
        let span = sign.span.to(inner.span);
        Ok(match is_minus(sign) {
            true => Node::new(Kind::Negate(inner.into()), span),
            false => inner,
        })
    }

    pub fn product(&mut self, run: &mut Run<'_>) -> Result<Node> {
        let mut previous = run.iter().find(|item| item.rule != Rule::sign);
        let first = self.signed(run)?;
        let mut steps: Vec<Step> = Vec::new();
        while let Some(next) = run.first() {
            let (operator, span) = match next.rule {
                Rule::times => (Operator::Times, next.span),
                Rule::over => (Operator::Over, next.span),
                _ if super::factors::starts_factor(next) => {
                    let before = steps.last().map_or(&first, |last| &last.operand);
                    let is_divisor = steps
                        .last()
                        .is_some_and(|last| last.operator == Operator::Over);
                    let ends_in_digits = previous.is_some_and(|item| {
                        item.rule == Rule::number && item.span.end == before.span.end
                    });
                    if is_divisor || ends_in_digits && continues_number(next) {
                        return Err(ambiguous(before.span.to(next.span)));
                    }
                    (Operator::Times, next.span.opening())
                }
                _ => break,
            };
            if matches!(next.rule, Rule::times | Rule::over) {
                self.place = next.span;
                *run = &run[1..];
            }
            previous = run.first();
            let operand = self.signed(run)?;
            steps.push(Step {
                operator,
                span,
                operand,
            });
        }
        let product = trees::sequence(first, steps);
        match take_if(run, |next| next.is(super::bars::AT)) {
            Some(bar) => self.evaluated(product, bar.span, run),
            None => Ok(product),
        }
    }
}

pub fn holds_array(bracket: &Item<'_>) -> bool {
    matches!(bracket.content(), [only] if only.rule == Rule::array)
}

/// `2 3` and `2\frac{1}{2}` are no products.
fn continues_number(next: &Item<'_>) -> bool {
    let is_number = |run: &Item<'_>| matches!(&run.inner[..], [only] if only.rule == Rule::number);
    next.rule == Rule::number || next.rule == Rule::fraction && next.inner.iter().all(is_number)
}

fn is_minus(sign: &Item<'_>) -> bool {
    sign.is("-") || sign.is("\\mp")
}

fn with_either_sign(sign: &Item<'_>, term: Node) -> Node {
    if sign.is("+") || sign.is("-") {
        return term;
    }
    let span = term.span;
    Node::binary(
        trees::name(EITHER_SIGN, span.opening()),
        Operator::Times,
        term,
        span,
    )
}
