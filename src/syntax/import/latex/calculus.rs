//! Sums, products, integrals, derivatives, limits and evaluation at bounds.

use itertools::Itertools;

use super::builder::{Builder, Item, Rule, Run, ambiguous, take_if};
use super::factors::{Scripts, is_just, starts_factor};
use crate::algebra::Signs;
use crate::syntax::import::{Result, trees};
use crate::syntax::{Kind, Node, Operator, Span};

/// What `F\big|_a^b` is evaluated in, if its bounds do not say.
const VARIABLES: [&str; 7] = ["x", "t", "u", "s", "θ", "y", "z"];

fn is_free_in(node: &Node, name: &str) -> bool {
    match node.as_call() {
        Some(("sum" | "product", parts))
            if parts.len() == 4 && parts[1].as_name() == Some(name) =>
        {
            false
        }
        // The `x` of `x_0` is another letter.
        _ if let Kind::Index(_, indices) = &node.kind => {
            indices.iter().any(|index| is_free_in(index, name))
        }
        _ => {
            node.as_name() == Some(name)
                || node
                    .children()
                    .into_iter()
                    .any(|child| is_free_in(child, name))
        }
    }
}

/// In `\sum_i a_i + b_i` and `x^2 + x \big|_0^1` it is open how far the sign reaches.
pub fn refuse_loose_ends(before: &Node, term: &Node) -> Result<()> {
    let last_factor = match &before.kind {
        Kind::Sequence(_, steps) => &steps[steps.len() - 1].operand,
        _ => before,
    };
    let is_loose = match (last_factor.as_call(), bound_variable(term)) {
        (Some(("sum" | "product", parts)), _) if parts.len() == 4 => parts[1]
            .as_name()
            .is_some_and(|index| is_free_in(term, index)),
        (_, Some(variable)) => {
            is_free_in(before, variable)
                && bound_variable(before).is_none()
                && before.as_call().is_none_or(|call| call.0 != "integrate")
        }
        _ => false,
    };
    match is_loose {
        true => Err(ambiguous(before.span.to(term.span))),
        false => Ok(()),
    }
}

/// Of an evaluation at bounds.
fn bound_variable(term: &Node) -> Option<&str> {
    let upper = term
        .as_pair(Operator::Minus)
        .map_or(term, |bounds| bounds[0]);
    match &upper.kind {
        Kind::Call(callee, arguments) if callee.as_name() == Some("subs") => {
            arguments.last()?.name.as_ref()?.as_name()
        }
        _ => None,
    }
}

/// The place of the `d` that closes an integral whose sign stands before the run.
fn differential(run: Run<'_>) -> Option<usize> {
    let mut inner_integrals = 0;
    for (place, item) in run.iter().enumerate() {
        let is_variable = run
            .get(place + 1)
            .is_some_and(|next| next.rule == Rule::name && !next.is("d"))
            && run
                .get(place + 2)
                .is_none_or(|next| !matches!(next.rule, Rule::subscript | Rule::superscript));
        match item.text {
            "\\int" => inner_integrals += 1,
            "d" if is_variable && inner_integrals == 0 => return Some(place),
            "d" if is_variable => inner_integrals -= 1,
            _ if item.rule == Rule::relation => return None,
            _ => {}
        }
    }
    None
}

impl Builder<'_> {
    /// `None` if the item is no such operator.
    pub fn operator(&mut self, item: &Item<'_>, run: &mut Run<'_>) -> Result<Option<Node>> {
        match item.text {
            "\\sum" => self.repeated("sum", item, run).map(Some),
            "\\prod" => self.repeated("product", item, run).map(Some),
            "\\int" => self.integral(item, run).map(Some),
            "\\lim" => self.limit(item, run).map(Some),
            _ if item.rule == Rule::fraction => self.derivative(item, run),
            _ => Ok(None),
        }
    }

    /// A product, which ends early at an item after the first that `stops`.
    fn operand(&mut self, run: &mut Run<'_>, stops: impl Fn(&Item<'_>) -> bool) -> Result<Node> {
        let end = run
            .iter()
            .skip(1)
            .position(stops)
            .map_or(run.len(), |place| place + 1);
        let mut own = &run[..end];
        let node = self.product(&mut own)?;
        *run = &run[end - own.len()..];
        Ok(node)
    }

    fn repeated(&mut self, function: &str, sign: &Item<'_>, run: &mut Run<'_>) -> Result<Node> {
        let scripts = Scripts::take(run)?;
        let no_bounds = || sign.error(format!("`{}` needs bounds, as in `_{{i=1}}^n`", sign.text));
        let (below, above) = scripts.below.zip(scripts.above).ok_or_else(no_bounds)?;
        let start = self.whole(below.content())?;
        let pair = start.as_pair(Operator::Relation(Signs::ZERO));
        let [index, low] = pair
            .filter(|pair| pair[0].as_name().is_some())
            .ok_or_else(no_bounds)?;
        let high = self.whole(above.content())?;
        let is_nested = run.first().is_some_and(|next| next.is(sign.text));
        let term = self.operand(run, |next| {
            function == "product" && !is_nested && next.is(sign.text)
        })?;
        // A factor after the last one with the index counts once or for each index.
        if let ("product", Kind::Sequence(_, steps), Some(name)) =
            (function, &term.kind, index.as_name())
            && let Some(last) = steps
                .last()
                .filter(|last| last.operand.span.end == term.span.end)
            && matches!(last.operator, Operator::Times | Operator::Over)
            && !is_free_in(&last.operand, name)
        {
            return Err(ambiguous(term.span));
        }
        let span = sign.span.to(term.span);
        Ok(trees::call(
            function,
            vec![term, index.clone(), low.clone(), high],
            span,
        ))
    }

    fn integrand(&mut self, run: Run<'_>, sign: &Item<'_>) -> Result<Node> {
        let run = match run {
            [rest @ .., last] if last.rule == Rule::times => rest,
            _ => run,
        };
        match run.is_empty() {
            true => Ok(Node::number(1, sign.span.opening())),
            false => self.whole(run),
        }
    }

    fn integral(&mut self, sign: &Item<'_>, run: &mut Run<'_>) -> Result<Node> {
        let scripts = Scripts::take(run)?;
        let (integrand, variable, length) = match run.first() {
            // `\int \frac{dx}{x}`.
            Some(fraction)
                if fraction.rule == Rule::fraction
                    && let [top @ .., d, variable] = &fraction.inner[0].inner[..]
                    && d.is("d")
                    && variable.rule == Rule::name
                    && !fraction.inner[1].text.starts_with("d ") =>
            {
                let top = self.integrand(top, sign)?;
                let bottom = self.whole(&fraction.inner[1].inner)?;
                (
                    trees::quotient(top, bottom, fraction.span.opening()),
                    variable,
                    1,
                )
            }
            _ => {
                let place =
                    differential(run).ok_or_else(|| sign.error("this integral has no `dx`"))?;
                (
                    self.integrand(&run[..place], sign)?,
                    &run[place + 1],
                    place + 2,
                )
            }
        };
        let span = sign.span.to(run[length - 1].span);
        *run = &run[length..];
        let mut arguments = vec![integrand, self.variable(variable)?];
        match (scripts.below, scripts.above) {
            (Some(low), Some(high)) => {
                for bound in [low, high] {
                    // `\int_{u=0}^{u=1}`.
                    arguments.push(match bound.content() {
                        [name, equals, value @ ..] if name.is(variable.text) && equals.is("=") => {
                            self.whole(value)?
                        }
                        value => self.whole(value)?,
                    });
                }
            }
            (None, None) => {}
            _ => return Err(sign.error("an integral needs both bounds or none")),
        }
        Ok(trees::call("integrate", arguments, span))
    }

    /// It has no place, since another letter there is no slip of the pen.
    fn variable(&mut self, item: &Item<'_>) -> Result<Node> {
        let node = self.whole(std::slice::from_ref(item))?;
        Ok(trees::unplaced(&node, item.span))
    }

    /// The first term and, if later ones have the variable too, the sum up to the last of those.
    fn terms_in(&mut self, variable: &str, run: &mut Run<'_>) -> Result<Node> {
        let is_end =
            |item: &Item<'_>| item.is("\\lim") || matches!(item.rule, Rule::relation | Rule::comma);
        let reach = &run[..run
            .iter()
            .skip(1)
            .position(is_end)
            .map_or(run.len(), |end| end + 1)];
        let has_variable = |item: &Item<'_>| item.text.split(' ').any(|token| token == variable);
        let last = reach.iter().rposition(has_variable).unwrap_or(0);
        let is_sign = |item: &Item<'_>| item.rule == Rule::sign;
        if !reach.iter().take(last).skip(1).any(is_sign) {
            return self.product(run);
        }
        let end = reach[last..]
            .iter()
            .position(is_sign)
            .map_or(reach.len(), |end| last + end);
        let (terms, rest) = run.split_at(end);
        *run = rest;
        self.whole(terms)
    }

    fn limit(&mut self, sign: &Item<'_>, run: &mut Run<'_>) -> Result<Node> {
        let below = Scripts::take(run)?.below.map(Item::content);
        let (variable, point) = match below {
            Some([variable, to, point @ ..]) if to.is("\\to") => (variable, point),
            _ => return Err(sign.error("`\\lim` needs a point, as in `_{x \\to 0}`")),
        };
        let side = |mark: &Item<'_>| {
            let is = |text| mark.is(text) || is_just(mark, text) && mark.rule == Rule::superscript;
            [("+", "right"), ("-", "left")]
                .into_iter()
                .find(|side| is(side.0))
        };
        let (point, side) = match point {
            [point @ .., mark] if side(mark).is_some() => (point, side(mark)),
            // `x \to a + 0` and `x \to +0`.
            [_, .., zero] if zero.is("0") => return Err(ambiguous(zero.span)),
            _ => (point, None),
        };
        let term = self.terms_in(variable.text, run)?;
        let span = sign.span.to(term.span);
        let mut arguments = vec![term, self.variable(variable)?, self.whole(point)?];
        arguments.extend(side.map(|side| trees::name(side.1, span.opening())));
        Ok(trees::call("limit", arguments, span))
    }

    /// `\frac{d^2 y}{dx^2}` and `\frac{d}{dx} …`.
    fn derivative(&mut self, fraction: &Item<'_>, run: &mut Run<'_>) -> Result<Option<Node>> {
        let ([top_d, top @ ..], [bottom_d, variable, bottom @ ..]) =
            (&fraction.inner[0].inner[..], &fraction.inner[1].inner[..])
        else {
            return Ok(None);
        };
        let is_family = top.first().is_some_and(|next| next.rule == Rule::subscript);
        // `\frac{Du}{Dt}` and `\frac{\delta S}{\delta q}` are derivatives of other kinds.
        if top_d.is(bottom_d.text)
            && matches!(top_d.text, "D" | "δ")
            && !is_family
            && variable.rule == Rule::name
        {
            return Err(fraction.error("this kind of derivative is not understood"));
        }
        if !top_d.is("d") || !bottom_d.is("d") || variable.rule != Rule::name || is_family {
            return Ok(None);
        }
        let mut top = top;
        let order = take_if(&mut top, |next| next.rule == Rule::superscript);
        if !order
            .iter()
            .map(|order| order.text)
            .eq(bottom.iter().map(|item| item.text))
        {
            return Err(fraction.error("only a derivative in one plain variable is understood"));
        }
        // `\frac{df}{dx}(0)` is the derivative at a point.
        if let ([function], Some(bracket)) = (top, run.first())
            && function.rule == Rule::name
            && bracket.delimiters() == Some(["(", ")"])
            && let [_] = bracket.content()
        {
            let count =
                |order: &Item<'_>| order.content().iter().exactly_one().ok()?.text.parse().ok();
            let primes = order
                .map_or(Some(1), count)
                .ok_or_else(|| ambiguous(bracket.span))?;
            let name = self.variable(function)?;
            let callee = Node::new(Kind::Primes(name.into(), primes), fraction.span.opening());
            let arguments = self.items(bracket.content())?;
            *run = &run[1..];
            return Ok(Some(trees::applied(
                callee,
                arguments,
                fraction.span.to(bracket.span),
            )));
        }
        let operand = match run.first() {
            _ if !top.is_empty() => self.whole(top)?,
            Some(next) if next.rule == Rule::bracket => {
                let operand = self.factor(run)?;
                if let Some(more) = run.first().filter(|more| starts_factor(more)) {
                    return Err(ambiguous(operand.span.to(more.span)));
                }
                operand
            }
            _ => self.operand(run, |next| next.rule == Rule::times)?,
        };
        let span = fraction.span.to(operand.span);
        let mut arguments = vec![operand, self.variable(variable)?];
        if let Some(order) = order {
            arguments.push(trees::unplaced(&self.whole(order.content())?, span));
        }
        Ok(Some(trees::call("diff", arguments, span)))
    }

    /// `F` with the bounds that come next: `F(b) - F(a)`, or the value at `_{x = a}`.
    pub fn evaluated(&mut self, formula: Node, bar: Span, run: &mut Run<'_>) -> Result<Node> {
        let scripts = Scripts::take(run)?;
        let span = scripts.span_from(formula.span.to(bar));
        let unnamed = || ambiguous(span).help("name the variable, as in `_{x=0}^{1}`");
        let mut variable = None;
        let mut points = Vec::new();
        for bound in scripts.above.into_iter().chain(scripts.below) {
            let bound = self.whole(bound.content())?;
            match bound.as_pair(Operator::Relation(Signs::ZERO)) {
                Some([name, point]) => {
                    let name = name.as_name().ok_or_else(unnamed)?;
                    if variable
                        .replace(name.to_owned())
                        .is_some_and(|other| other != name)
                    {
                        return Err(unnamed());
                    }
                    points.push(point.clone());
                }
                None => points.push(bound),
            }
        }
        let is_candidate = |name: &&str| {
            points.len() == 2
                && is_free_in(&formula, name)
                && !points.iter().any(|point| is_free_in(point, name))
        };
        let usual = VARIABLES
            .into_iter()
            .filter(is_candidate)
            .exactly_one()
            .ok();
        let variable = variable
            .as_deref()
            .or(usual)
            .filter(|_| scripts.below.is_some());
        let variable = variable.ok_or_else(unnamed)?;
        let at = |point| {
            let variable = trees::name(variable, span.opening());
            trees::substituted(
                trees::unplaced(&formula, span),
                variable,
                point,
                span.opening(),
            )
        };
        let values = points.into_iter().map(at);
        let difference = trees::joined(Operator::Minus, values).expect("there is a lower bound");
        Ok(Node::new(difference.kind, span))
    }
}
