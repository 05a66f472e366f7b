//! From a foreign grammar's flat runs to a tree, which still has that system's names.
//!
//! An operator that Batten lacks becomes a call of its own text: `x -> e` is `->(x, e)`.

use std::iter::Peekable;
use std::slice::Iter;

use super::foreign::System;
use super::{Result, trees};
use crate::algebra::Signs;
use crate::limits;
use crate::syntax::{Kind, Node, Operator, Span, Step, SyntaxError, check_limit};

/// The rules that the three grammars have in common.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Piece {
    Expression,
    Prefix,
    Infix,
    Postfix,
    Call,
    Index,
    Group,
    List,
    Number,
    Name,
    Text,
}

pub struct Part {
    pub piece: Piece,
    pub span: Span,
    pub inner: Vec<Part>,
}

/// Binding strengths, loosest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    Assignment,
    Arrow,
    Or,
    And,
    Relation,
    Range,
    /// Python's `|` and `&` bind more tightly than its comparisons.
    BitOr,
    BitAnd,
    Sum,
    Product,
    Power,
}

/// What an operator means in all three systems, if Batten has it.
pub fn common_operator(text: &str) -> (Option<Operator>, Strength) {
    let relation = |signs| (Some(Operator::Relation(signs)), Strength::Relation);
    match text {
        "or" | "||" => (Some(Operator::Or), Strength::Or),
        "and" | "&&" => (Some(Operator::And), Strength::And),
        "==" => relation(Signs::ZERO),
        "!=" | "<>" => relation(Signs::NON_ZERO),
        "<" => relation(Signs::NEGATIVE),
        "<=" => relation(Signs::NON_POSITIVE),
        ">" => relation(Signs::POSITIVE),
        ">=" => relation(Signs::NON_NEGATIVE),
        ".." => (Some(Operator::Range), Strength::Range),
        "|" => (Some(Operator::Or), Strength::BitOr),
        "&" => (Some(Operator::And), Strength::BitAnd),
        "+" => (Some(Operator::Plus), Strength::Sum),
        "-" => (Some(Operator::Minus), Strength::Sum),
        "*" | "" => (Some(Operator::Times), Strength::Product),
        "/" => (Some(Operator::Over), Strength::Product),
        "^" | "**" => (Some(Operator::Power), Strength::Power),
        "@@" => (None, Strength::Power),
        "->" => (None, Strength::Arrow),
        _ => (None, Strength::Assignment),
    }
}

type Run<'a> = Peekable<Iter<'a, Part>>;

pub struct Builder<'a> {
    pub system: &'a System,
    pub source: &'a str,
    pub depth: u64,
}

impl Builder<'_> {
    pub fn expression(&mut self, part: &Part) -> Result<Node> {
        // Wolfram's `&` closes the whole expression before it.
        let (parts, is_pure) = match part.inner.split_last() {
            Some((last, rest)) if last.span.of(self.source) == "&" => (rest, true),
            _ => (&part.inner[..], false),
        };
        let node = self.binding(&mut parts.iter().peekable(), None)?;
        Ok(match is_pure {
            true => trees::call("&", vec![node], part.span),
            false => node,
        })
    }

    fn descend(&mut self, span: Span) -> Result<()> {
        self.depth += 1;
        check_limit(limits::NESTING, self.depth, span)
    }

    fn next_operator(&self, run: &mut Run<'_>) -> Option<(Option<Operator>, Strength, Span)> {
        let part = run.peek().filter(|part| part.piece == Piece::Infix)?;
        let (operator, strength) = (self.system.operator)(part.span.of(self.source));
        Some((operator, strength, part.span))
    }

    /// Takes the operators that are stronger than `floor`.
    fn binding(&mut self, run: &mut Run<'_>, floor: Option<Strength>) -> Result<Node> {
        let outer = self.depth;
        let mut node = self.operand(run)?;
        while let Some((operator, strength, span)) = self.next_operator(run)
            && Some(strength) > floor
        {
            if matches!(operator, None | Some(Operator::Power)) {
                run.next();
                self.descend(span)?;
                // `a^b^c` is `a^(b^c)`.
                let right = self.binding(run, Some(strength.min(Strength::Product)))?;
                let whole = node.span.to(right.span);
                node = match operator {
                    Some(_) => trees::power(node, right, whole),
                    None => trees::call(span.of(self.source), vec![node, right], whole),
                };
                continue;
            }
            let mut steps = Vec::new();
            while let Some((Some(operator), own, span)) = self.next_operator(run)
                && own == strength
            {
                run.next();
                let operand = self.binding(run, Some(strength))?;
                steps.push(Step {
                    operator,
                    span,
                    operand,
                });
            }
            node = trees::sequence(node, steps);
        }
        self.depth = outer;
        Ok(node)
    }

    fn operand(&mut self, run: &mut Run<'_>) -> Result<Node> {
        let part = run.next().expect("an operand follows every operator");
        self.descend(part.span)?;
        let text = part.span.of(self.source);
        if part.piece == Piece::Prefix {
            let (floor, kind): (_, fn(_) -> _) = match text {
                "-" => (Strength::Product, Kind::Negate),
                "+" => (Strength::Product, Kind::Group),
                "~" => (Strength::Product, Kind::Not),
                _ => (Strength::And, Kind::Not),
            };
            let inner = self.binding(run, Some(floor))?;
            let span = part.span.to(inner.span);
            return Ok(Node::new(kind(inner.into()), span));
        }
        let mut node = self.primary(part, text)?;
        while let Some(suffix) = run.next_if(|next| next.piece != Piece::Infix) {
            self.descend(suffix.span)?;
            let span = node.span.to(suffix.span);
            node = match suffix.piece {
                Piece::Call => trees::applied(node, self.items(suffix)?, span),
                Piece::Index => Node::new(Kind::Index(node.into(), self.items(suffix)?), span),
                _ => trees::call(suffix.span.of(self.source), vec![node], span),
            };
        }
        Ok(node)
    }

    fn items(&mut self, part: &Part) -> Result<Vec<Node>> {
        part.inner
            .iter()
            .map(|item| self.expression(item))
            .collect()
    }

    fn primary(&mut self, part: &Part, text: &str) -> Result<Node> {
        let kind = match part.piece {
            Piece::Number => {
                let value = (self.system.number)(text);
                Kind::Number(value.map_err(|error| SyntaxError::new(part.span, error.to_string()))?)
            }
            Piece::Name => Kind::Name(text.to_owned()),
            Piece::Text => Kind::Text(text[1..text.len() - 1].to_owned()),
            Piece::List => Kind::List(self.items(part)?),
            _ => match <[Node; 1]>::try_from(self.items(part)?) {
                Ok([inner]) => Kind::Group(inner.into()),
                Err(items) => Kind::Tuple(items),
            },
        };
        Ok(Node::new(kind, part.span))
    }
}
