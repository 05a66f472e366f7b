//! One factor: a number, a bracket, a fraction or a function, with its scripts.

use super::builder::{Builder, Item, Rule, Run, ambiguous, holds_array, take_if};
use super::symbols::bracketed;
use super::{bars, vocabulary};
use crate::number::decimal;
use crate::syntax::import::{Result, trees};
use crate::syntax::{Kind, Node, Operator, Span, SyntaxError};

/// The scripts after a base, in any order.
#[derive(Default)]
pub struct Scripts<'a> {
    pub below: Option<&'a Item<'a>>,
    pub above: Option<&'a Item<'a>>,
    pub primes: usize,
    /// Of the last one.
    pub end: Option<Span>,
}

impl<'a> Scripts<'a> {
    pub fn take(run: &mut Run<'a>) -> Result<Self> {
        let mut scripts = Self::default();
        let is_script = |next: &Item<'_>| {
            matches!(next.rule, Rule::subscript | Rule::superscript | Rule::prime)
        };
        while let Some(script) = take_if(run, is_script) {
            let earlier = match script.rule {
                Rule::subscript => scripts.below.replace(script),
                Rule::superscript => scripts.above.replace(script),
                _ => {
                    scripts.primes += 1;
                    None
                }
            };
            if earlier.is_some() {
                return Err(ambiguous(script.span));
            }
            scripts.end = Some(script.span);
        }
        Ok(scripts)
    }

    pub fn span_from(&self, base: Span) -> Span {
        self.end.map_or(base, |end| base.to(end))
    }
}

/// Whether the script is this one token.
pub fn is_just(script: &Item<'_>, text: &str) -> bool {
    matches!(script.content(), [only] if only.is(text))
}

pub fn starts_factor(item: &Item<'_>) -> bool {
    match item.rule {
        Rule::command => !["\\land", "\\lor", "\\in", "\\to", bars::AT].contains(&item.text),
        Rule::number | Rule::name | Rule::fraction | Rule::binomial | Rule::root => true,
        Rule::brace | Rule::group | Rule::bracket | Rule::array => true,
        _ => false,
    }
}

pub fn is_round_or_square(item: &Item<'_>) -> bool {
    matches!(item.delimiters(), Some(["(", ")"] | ["[", "]"]))
}

impl Builder<'_> {
    pub fn factor(&mut self, run: &mut Run<'_>) -> Result<Node> {
        let missing = SyntaxError::new(self.place, "an operand is missing after this");
        let item = take_if(run, |_| true).ok_or(missing)?;
        self.place = item.span;
        self.deeper(|own| {
            let node = match item.rule {
                Rule::name => own.symbol(item, run)?,
                Rule::command if vocabulary::is_function(item.text) => own.function(item, run)?,
                _ if let Some(node) = own.operator(item, run)? => return Ok(node),
                Rule::bracket if item.delimiters() == Some(["[", "]"]) && has_bounds(run) => {
                    let formula = own.whole(item.content())?;
                    return own.evaluated(formula, item.span, run);
                }
                _ => {
                    let base = own.base(item)?;
                    own.scripted(base, run)?
                }
            };
            own.with_factorial(node, run)
        })
    }

    fn with_factorial(&mut self, node: Node, run: &mut Run<'_>) -> Result<Node> {
        let Some(mark) = take_if(run, |next| next.rule == Rule::factorial) else {
            return Ok(node);
        };
        let span = node.span.to(mark.span);
        self.scripted(trees::call("factorial", vec![node], span), run)
    }

    fn base(&mut self, item: &Item<'_>) -> Result<Node> {
        let span = item.span;
        let mut part = |place: usize| self.whole(&item.inner[place].inner);
        Ok(match item.rule {
            Rule::number => {
                let value =
                    decimal::parse(item.text).map_err(|error| item.error(error.to_string()))?;
                Node::new(Kind::Number(value), span)
            }
            Rule::fraction => trees::quotient(part(0)?, part(1)?, span),
            Rule::binomial => trees::call("binomial", vec![part(0)?, part(1)?], span),
            Rule::root if item.inner.len() == 2 => trees::root(part(1)?, part(0)?, span),
            Rule::root => trees::call("sqrt", vec![part(0)?], span),
            Rule::brace | Rule::group => Node::new(Kind::Group(part(0)?.into()), span),
            Rule::array => self.array(item)?,
            Rule::bracket => self.bracket(item)?,
            _ => match item.text {
                "\\infty" => trees::name("infinity", span),
                "\\text{true}" => trees::name("true", span),
                "\\text{false}" => trees::name("false", span),
                _ => return Err(item.unexpected()),
            },
        })
    }

    fn bracket(&mut self, item: &Item<'_>) -> Result<Node> {
        let span = item.span;
        let mut items = self.items(item.content())?;
        let kind = match (item.delimiters().unwrap_or_default(), items.len()) {
            (["\\lvert", "\\rvert"], 1) if holds_array(item) => {
                return Ok(trees::call("det", items, span));
            }
            (["\\lfloor", "\\rfloor"], 1) => return Ok(trees::call("floor", items, span)),
            (["\\lceil", "\\rceil"], 1) => return Ok(trees::call("ceil", items, span)),
            (["\\lvert", "\\rvert"], 1) => Kind::Abs(items.remove(0).into()),
            (["(", ")"] | ["[", "]"] | ["\\{", "\\}"], 1) => match items.remove(0) {
                // `([a + b])` has no list in it.
                Node {
                    kind: Kind::List(mut inner),
                    ..
                } if inner.len() == 1 => Kind::Group(inner.remove(0).into()),
                inner => Kind::Group(inner.into()),
            },
            (["(", ")"], 2..) => Kind::Tuple(items),
            (["[", "]"], _) => Kind::List(items),
            (["\\{", "\\}"], _) => return Err(item.error("this is a set, not a number")),
            _ => return Err(item.error("these brackets do not enclose a number")),
        };
        Ok(Node::new(kind, span))
    }

    pub fn scripted(&mut self, mut base: Node, run: &mut Run<'_>) -> Result<Node> {
        let scripts = Scripts::take(run)?;
        let span = scripts.span_from(base.span);
        if let Some(below) = scripts.below {
            if !is_just(below, "+") {
                return Err(below.error("only a name can have an index"));
            }
            let own = base.span.to(below.span);
            base = trees::call("max", vec![base, Node::number(0, own.opening())], own);
        }
        if scripts.primes > 0 {
            base = Node::new(Kind::Primes(base.into(), scripts.primes), span);
        }
        self.raised(base, scripts.above, span)
    }

    pub fn raised(&mut self, base: Node, above: Option<&Item<'_>>, span: Span) -> Result<Node> {
        Ok(match above {
            None => base,
            Some(above) if is_just(above, "\\top") => trees::call("transpose", vec![base], span),
            // A script has no such functions, but a document has such arguments.
            Some(above) if is_just(above, "-") => trees::call("from_left", vec![base], span),
            Some(above) if is_just(above, "+") => trees::call("from_right", vec![base], span),
            Some(above) if is_just(above, "\\circ") => {
                let nowhere = span.opening();
                let degree = trees::quotient(
                    trees::name("pi", nowhere),
                    Node::number(180, nowhere),
                    nowhere,
                );
                Node::binary(base, Operator::Times, degree, span)
            }
            Some(above) if are_indices(above.content()) => {
                return Err(above.error("these may be indices and no exponent"));
            }
            Some(above) => trees::power(base, self.whole(above.content())?, span),
        })
    }

    /// The `2x` of `\sin 2x \cos x`.
    fn bare_argument(&mut self, run: &mut Run<'_>) -> Result<Node> {
        if let Some(minus) = take_if(run, |next| next.is("-")) {
            let inner = self.deeper(|own| own.bare_argument(run))?;
            let span = minus.span.to(inner.span);
            return Ok(Node::new(Kind::Negate(inner.into()), span));
        }
        let mut factors = vec![self.factor(run)?];
        while run
            .first()
            .is_some_and(|next| next.rule == Rule::name && !next.is("e"))
        {
            let mut rest = *run;
            let factor = self.factor(&mut rest)?;
            // `\sin x f(x)` and `\cos y y'`.
            if matches!(factor.kind, Kind::Call(..) | Kind::Primes(..)) {
                break;
            }
            factors.push(factor);
            *run = rest;
        }
        let argument = trees::joined(Operator::Times, factors).expect("there is a factor");
        let is_open = |next: &&Item<'_>| {
            let has_function = next
                .content()
                .iter()
                .any(|item| vocabulary::is_function(item.text));
            next.rule == Rule::over || is_round_or_square(next) && !has_function
        };
        match run.first().filter(is_open) {
            Some(next) => Err(ambiguous(argument.span.to(next.span))),
            None => Ok(argument),
        }
    }

    fn function(&mut self, item: &Item<'_>, run: &mut Run<'_>) -> Result<Node> {
        let scripts = Scripts::take(run)?;
        let is_enclosed =
            |next: &Item<'_>| is_round_or_square(next) || next.delimiters() == Some(["\\{", "\\}"]);
        let bracket = take_if(run, |next| is_enclosed(next) && !holds_array(next));
        let mut arguments = match bracket {
            Some(bracket) => self.items(bracket.content())?,
            None => vec![self.bare_argument(run)?],
        };
        let end = bracket
            .map(|bracket| bracket.span)
            .or(arguments.last().map(|last| last.span));
        let span = item.span.to(end.unwrap_or(item.span));
        let mut name = &item.text[1..];
        let mut above = scripts.above;
        if above.is_some_and(|above| above.text == "^ { - 1 }") {
            name = match name {
                "sin" => "asin",
                "cos" => "acos",
                "tan" => "atan",
                _ => return Err(ambiguous(span)),
            };
            above = None;
        }
        let value = match (name, scripts.below, arguments.len()) {
            // `\sin^{(2)} x` has two primes.
            _ if scripts.primes > 0 || above.and_then(bracketed).is_some() => {
                return Err(item.error("a prime on this function is not understood"));
            }
            ("log", Some(base), 1) => {
                trees::logarithm(arguments.remove(0), self.whole(base.content())?, span)
            }
            (_, Some(below), _) => {
                return Err(below.error(format!(
                    "`{}` is not understood with a subscript",
                    item.text
                )));
            }
            ("lg", _, 1) => {
                trees::logarithm(arguments.remove(0), Node::number(10, span.opening()), span)
            }
            ("CRootOf", _, 2) => {
                let place = Node::binary(
                    arguments.remove(1),
                    Operator::Plus,
                    Node::number(1, span.opening()),
                    span,
                );
                trees::call("root", vec![arguments.remove(0), place], span)
            }
            (_, _, 1)
                if let Some(value) =
                    trees::reciprocal_function(name, arguments[0].clone(), span) =>
            {
                value
            }
            _ => trees::call(name, arguments, span),
        };
        let value = self.raised(value, above, span)?;
        self.scripted(value, run)
    }
}

/// Whether a superscript is like those of `T^{00}`, `T^{0i}` and `T^{i0}`.
fn are_indices(above: Run<'_>) -> bool {
    match above {
        [only] => only.rule == Rule::number && matches!(only.text.as_bytes(), [b'0', b'0'..=b'9']),
        [zero, letter] | [letter, zero] if zero.is("0") && letter.rule == Rule::name => true,
        _ => false,
    }
}

/// Whether a subscript other than `+` comes next.
fn has_bounds(run: Run<'_>) -> bool {
    let scripts = Scripts::take(&mut { run });
    scripts.is_ok_and(|scripts| scripts.below.is_some_and(|below| !is_just(below, "+")))
}
