//! From the grammar's flat runs of operators to the syntax tree.

use std::iter::Peekable;

use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::{Pair, Pairs};

use super::import::{Role, Roles, latex, trees};
use super::{
    Argument, Directive, Kind, Node, Operator, Span, Statement, Step, SyntaxError, check_limit,
    mistakes, superscript_digit,
};
use crate::algebra::Signs;
use crate::limits;
use crate::number::decimal;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/batten.pest"]
struct Grammar;

type Result<T> = std::result::Result<T, SyntaxError>;
type Tokens<'a> = Peekable<Pairs<'a, Rule>>;

/// Binding strengths, loosest first. A prefix `not` binds like a relation.
const RELATION: u8 = 2;
const PRODUCT: u8 = 5;
const UNARY: u8 = 6;

/// Parses the statement that the scanner found at `span`.
pub fn parse_statement(source: &str, span: Span) -> Result<Statement> {
    parse_statement_with(source, span, &|_, _| Role::Unknown)
}

/// The `roles` of names settle what their brackets mean in LaTeX.
pub fn parse_statement_with(source: &str, span: Span, roles: Roles<'_>) -> Result<Statement> {
    let statement = Grammar::parse(Rule::statement, span.of(source)).map_err(|error| {
        let (InputLocation::Pos(position) | InputLocation::Span((position, _))) = error.location;
        mistakes::explain(source, span, span.start + position)
    })?;
    let mut builder = Builder::new(source, span, roles);
    let mut directive = None;
    let mut assign = None;
    let mut sides = Vec::new();
    for part in statement.flat_map(Pair::into_inner) {
        match part.as_rule() {
            Rule::directive => directive = Some(directive_of(&part)),
            Rule::assign => assign = Some(builder.span(&part)),
            Rule::expression => sides.push(builder.expression(part)?),
            _ => {}
        }
    }
    match (directive, assign) {
        (None, None) => Ok(Statement::Show(sides.remove(0))),
        (None, Some(_)) => Ok(Statement::Define {
            target: sides.remove(0),
            value: sides.remove(0),
        }),
        (Some(directive), None) => Ok(Statement::Claim(directive, listed(sides), Vec::new())),
        (Some(_), Some(assign)) => Err(mistakes::explain(source, span, assign.start)),
    }
}

fn directive_of(word: &Pair<'_, Rule>) -> Directive {
    match word.as_str() {
        "check" => Directive::Check,
        "refute" => Directive::Refute,
        _ => Directive::Assume,
    }
}

/// The only node, or the list of several.
fn listed(mut nodes: Vec<Node>) -> Node {
    match &nodes[..] {
        [first, .., last] => Node {
            span: first.span.to(last.span),
            kind: Kind::List(nodes),
        },
        _ => nodes.remove(0),
    }
}

/// A claim or assumption with `for all`; `None` for any other statement.
pub fn parse_quantified(source: &str, span: Span, roles: Roles<'_>) -> Result<Option<Statement>> {
    let text = span.of(source);
    let parsed = text
        .contains("for")
        .then(|| Grammar::parse(Rule::quantified, text));
    let Some(Ok(statement)) = parsed else {
        return Ok(None);
    };
    let mut builder = Builder::new(source, span, roles);
    let mut directive = Directive::Assume;
    let mut premises = Vec::new();
    let mut indices = Vec::new();
    for part in statement.flat_map(Pair::into_inner) {
        match part.as_rule() {
            Rule::directive => directive = directive_of(&part),
            Rule::premise => premises.push(builder.expression(part)?),
            Rule::quantifier => {
                for index in part.into_inner().skip(1) {
                    indices.push(builder.index_name(index)?);
                }
            }
            _ => {}
        }
    }
    Ok((!indices.is_empty()).then(|| Statement::Claim(directive, listed(premises), indices)))
}

/// The words of a statement that consists of nothing else, such as `load "file"`.
pub fn parse_command(source: &str, span: Span) -> Option<Vec<Node>> {
    let words = Grammar::parse(Rule::command, span.of(source))
        .ok()?
        .flat_map(Pair::into_inner);
    let mut builder = Builder::new(source, span, &|_, _| Role::Unknown);
    words
        .filter(|word| word.as_rule() != Rule::EOI)
        .map(|word| builder.primary(word).ok())
        .collect()
}

fn operator(pair: &Pair<'_, Rule>) -> Option<(Operator, u8)> {
    Some(match pair.as_rule() {
        Rule::or => (Operator::Or, 0),
        Rule::and => (Operator::And, 1),
        Rule::relation => {
            let signs = match pair.as_str() {
                "==" => Signs::ZERO,
                "<" => Signs::NEGATIVE,
                ">" => Signs::POSITIVE,
                "!=" | "≠" => Signs::NON_ZERO,
                "<=" | "≤" | "⩽" => Signs::NON_POSITIVE,
                _ => Signs::NON_NEGATIVE,
            };
            (Operator::Relation(signs), RELATION)
        }
        Rule::range => (Operator::Range, 3),
        Rule::plus => (Operator::Plus, 4),
        Rule::minus => (Operator::Minus, 4),
        Rule::times => (Operator::Times, PRODUCT),
        Rule::over => (Operator::Over, PRODUCT),
        Rule::beside => (Operator::Beside, PRODUCT),
        Rule::power => (Operator::Power, UNARY),
        _ => return None,
    })
}

struct Builder<'a> {
    source: &'a str,
    offset: usize,
    depth: u64,
    roles: Roles<'a>,
}

impl<'a> Builder<'a> {
    fn new(source: &'a str, statement: Span, roles: Roles<'a>) -> Self {
        Self {
            source,
            offset: statement.start,
            depth: 0,
            roles,
        }
    }

    fn span(&self, pair: &Pair<'_, Rule>) -> Span {
        Span::new(
            self.offset + pair.as_span().start(),
            self.offset + pair.as_span().end(),
        )
    }

    fn descend(&mut self, span: Span) -> Result<()> {
        self.depth += 1;
        // The outermost operand is at depth 1 without being nested.
        check_limit(limits::NESTING, self.depth - 1, span)
    }

    fn expression(&mut self, pair: Pair<'_, Rule>) -> Result<Node> {
        self.sequence(&mut pair.into_inner().peekable(), 0)
    }

    fn expressions(&mut self, pair: Pair<'_, Rule>) -> Result<Vec<Node>> {
        pair.into_inner()
            .map(|item| self.expression(item))
            .collect()
    }

    fn index_name(&mut self, pair: Pair<'_, Rule>) -> Result<Node> {
        let node = match pair.as_rule() {
            Rule::name => self.primary(pair)?,
            _ => self.expression(pair)?,
        };
        if node.as_name().is_none() {
            let error = SyntaxError::new(node.span, "only names can follow `for all`");
            return Err(error.help(mistakes::RANGE_OF_INDEX));
        }
        Ok(node)
    }

    /// Takes operators of at least this strength.
    fn sequence(&mut self, run: &mut Tokens<'_>, weakest: u8) -> Result<Node> {
        let mut node = self.unary(run)?;
        while let Some((_, strength)) = run
            .peek()
            .and_then(operator)
            .filter(|found| found.1 >= weakest)
        {
            let mut steps = Vec::new();
            while let Some((pair, operator)) = next_operator(run, strength) {
                steps.push(Step {
                    operator,
                    span: self.span(&pair),
                    operand: self.sequence(run, strength + 1)?,
                });
            }
            if strength == PRODUCT {
                self.refuse_ambiguous_product(&node, &steps)?;
            }
            node = trees::sequence(node, steps);
        }
        Ok(node)
    }

    fn refuse_ambiguous_product(&self, first: &Node, steps: &[Step]) -> Result<()> {
        let mut bars = matches!(first.kind, Kind::Abs(_)).then_some(0);
        for (place, step) in steps.iter().enumerate() {
            let text = |span: Span| span.of(self.source);
            if let Some(before) = steps[..place].last().filter(|before| {
                before.operator == Operator::Over && step.operator == Operator::Beside
            }) {
                let top = text(Span::new(first.span.start, before.span.start)).trim_end();
                let bottom = text(before.operand.span);
                let next = text(step.operand.span);
                return Err(SyntaxError::new(
                    first.span.to(step.operand.span),
                    "this can be read in two ways",
                )
                .help(format!(
                    "write `({top}/{bottom})*{next}` or `{top}/({bottom}*{next})`"
                )));
            }
            bars = bars.filter(|_| step.operator == Operator::Beside);
            if self.source[step.operand.span.start..].starts_with('|') {
                if bars.is_some_and(|earlier| earlier < place) {
                    return Err(SyntaxError::new(
                        first.span.to(step.operand.span),
                        "these bars can be paired in two ways",
                    )
                    .help("write the products with `*`, or use `abs(...)`"));
                }
                bars = Some(place + 1);
            }
        }
        Ok(())
    }

    /// Prefixes, an operand with its suffixes, and a power.
    fn unary(&mut self, run: &mut Tokens<'_>) -> Result<Node> {
        let pair = run
            .next()
            .expect("the grammar puts an operand after every operator");
        let start = self.span(&pair);
        let outer = self.depth;
        self.descend(start)?;
        let prefixed = |inner: Node, kind: fn(Box<Node>) -> Kind| Node {
            span: start.to(inner.span),
            kind: kind(Box::new(inner)),
        };
        let node = match pair.as_rule() {
            Rule::minus => prefixed(self.unary(run)?, Kind::Negate),
            Rule::plus => prefixed(self.unary(run)?, Kind::Group),
            Rule::not => prefixed(self.sequence(run, RELATION)?, Kind::Not),
            _ => {
                let mut node = self.primary(pair)?;
                while let Some(suffix) = run.next_if(|next| operator(next).is_none()) {
                    node = self.suffixed(node, suffix)?;
                    self.descend(node.span)?;
                }
                self.depth = outer + 1;
                if next_operator(run, UNARY).is_some() {
                    let exponent = self.unary(run)?;
                    node = Node {
                        span: node.span.to(exponent.span),
                        kind: Kind::Power(Box::new([node, exponent])),
                    };
                }
                node
            }
        };
        self.depth = outer;
        Ok(node)
    }

    fn number(&self, text: &str, span: Span) -> Result<Node> {
        let value = if text.is_ascii() {
            decimal::parse(text)
        } else {
            decimal::parse(&text.replace(['−', '–'], "-"))
        };
        Ok(Node {
            span,
            kind: Kind::Number(value.map_err(|error| SyntaxError::new(span, error.to_string()))?),
        })
    }

    fn primary(&mut self, pair: Pair<'_, Rule>) -> Result<Node> {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::number => return self.number(pair.as_str(), span),
            Rule::name => Kind::Name(pair.as_str().to_owned()),
            Rule::text => Kind::Text(unquote(pair.as_str())),
            Rule::latex => {
                let dollars = if pair.as_str().starts_with("$$") {
                    2
                } else {
                    1
                };
                let formula = Span::new(span.start + dollars, span.end - dollars);
                latex::read(self.source, formula, self.roles)?.kind
            }
            Rule::bars => Kind::Abs(Box::new(self.expression(pair)?)),
            Rule::list => Kind::List(self.expressions(pair)?),
            _ => match <[Node; 1]>::try_from(self.expressions(pair)?) {
                Ok([inner]) => Kind::Group(Box::new(inner)),
                Err(items) => Kind::Tuple(items),
            },
        };
        Ok(Node { kind, span })
    }

    fn suffixed(&mut self, node: Node, suffix: Pair<'_, Rule>) -> Result<Node> {
        let own = self.span(&suffix);
        let text = suffix.as_str();
        let span = node.span.to(own);
        let kind = match suffix.as_rule() {
            Rule::call => Kind::Call(
                Box::new(node),
                suffix
                    .into_inner()
                    .map(|a| self.argument(a))
                    .collect::<Result<_>>()?,
            ),
            Rule::index => Kind::Index(Box::new(node), self.expressions(suffix)?),
            Rule::primes => Kind::Primes(
                Box::new(node),
                text.chars()
                    .map(|c| 1 + usize::from(c == '″') + 2 * usize::from(c == '‴'))
                    .sum(),
            ),
            _ => {
                let plain = text.chars().map(|c| superscript_digit(c).unwrap_or('-'));
                let exponent = self.number(&plain.collect::<String>(), own)?;
                Kind::Power(Box::new([node, exponent]))
            }
        };
        Ok(Node { kind, span })
    }

    fn argument(&mut self, pair: Pair<'_, Rule>) -> Result<Argument> {
        let sides = pair
            .into_inner()
            .filter(|part| part.as_rule() == Rule::expression);
        let mut sides = sides
            .map(|side| self.expression(side))
            .collect::<Result<Vec<_>>>()?;
        let value = sides.pop().expect("an argument has a value");
        Ok(Argument {
            name: sides.pop(),
            value,
        })
    }
}

/// Takes the next token if it is an operator of this strength.
fn next_operator<'a>(run: &mut Tokens<'a>, strength: u8) -> Option<(Pair<'a, Rule>, Operator)> {
    let (found, _) = operator(run.peek()?).filter(|found| found.1 == strength)?;
    Some((run.next()?, found))
}

/// Only `\"` and `\\` are escapes, so a Windows path can be typed as it is.
fn unquote(literal: &str) -> String {
    let mut chars = literal.chars();
    let has_escapes = chars.next() == Some('"');
    chars.next_back();
    let mut chars = chars.peekable();
    std::iter::from_fn(|| {
        let c = chars.next()?;
        Some(
            chars
                .next_if(|next| has_escapes && c == '\\' && matches!(next, '"' | '\\'))
                .unwrap_or(c),
        )
    })
    .collect()
}
