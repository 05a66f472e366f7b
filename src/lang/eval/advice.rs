//! Advice on the arguments of a built-in: those too many, and those that hardly mean what they say.

use itertools::Itertools;

use super::call::Call;
use super::functions::decimal_comma_advice;
use super::univariates::Univariates;
use super::variables::is_numbers;
use crate::algebra::Atom;
use crate::expr::{Expr, Proviso};
use crate::lang::value::Value;
use crate::print::brief_formula;
use crate::syntax::{Kind, Node};
use crate::univariate::Univariate;

/// The built-ins that search the whole domain, whatever is assumed of the variable.
const SEARCHES: [&str; 7] = [
    "roots",
    "solve",
    "intersect",
    "extrema",
    "inflections",
    "minimum",
    "maximum",
];

/// What other programs call the degrees.
const DEGREES: [(&str, u32); 5] = [
    ("linear", 1),
    ("slinear", 1),
    ("quadratic", 2),
    ("cubic", 3),
    ("quintic", 5),
];

/// Words, and the options that take them.
const OPTION_VALUES: [(&str, &[&str]); 6] = [
    (
        "ends",
        &[
            "natural",
            "not_a_knot",
            "not-a-knot",
            "periodic",
            "clamped",
            "second",
        ],
    ),
    ("left", &["slope", "derivative"]),
    ("extrapolate", &["true", "false", "constant"]),
    ("at", &["chord", "centripetal"]),
    ("by", &["moments", "slopes"]),
    ("about", &["left", "right"]),
];

/// The word in `natural`, `"natural"` or `clamped(0, 0)`.
fn leading_word(node: &Node) -> Option<&str> {
    match &node.kind {
        Kind::Name(word) | Kind::Text(word) => Some(word),
        Kind::Call(callee, _) => callee.as_name(),
        _ => None,
    }
}

impl Call<'_, '_> {
    fn takes(&self, option: &str) -> bool {
        self.builtin.options.contains(&option)
    }

    /// The option that would take this argument, as `name = value`.
    fn as_option(&self, node: &Node) -> Option<String> {
        let word = leading_word(node).unwrap_or_default();
        if let Some((_, degree)) = DEGREES
            .iter()
            .find(|degree| degree.0 == word && self.takes("degree"))
        {
            return Some(format!("degree = {degree}"));
        }
        let by_word = OPTION_VALUES
            .iter()
            .filter(|option| option.1.contains(&word))
            .map(|option| option.0);
        let by_kind: &[&str] = match &node.kind {
            Kind::Number(number) if number.is_integer() => &["degree", "anchor"],
            Kind::Text(_) => &["file", "x"],
            Kind::List(_) => &["at"],
            _ => &[],
        };
        let option = by_word
            .chain(by_kind.iter().copied())
            .find(|option| self.takes(option))?;
        Some(format!(
            "{option} = {}",
            self.evaluator.source.flattened(node.span)
        ))
    }

    /// `None` if there is nothing better to say than the signature.
    pub fn advice_on_extra_arguments(&self) -> Option<String> {
        let most = *self.builtin.arity.end();
        let extra = self
            .arguments
            .get(most..)
            .filter(|extra| !extra.is_empty())?;
        if self.builtin.name() == "taylor" {
            let advice = "`taylor(F)` writes a spline about its knots; a Taylor polynomial is `series(e, x, a, n)`";
            return Some(advice.to_owned());
        }
        let options = extra
            .iter()
            .map(|node| self.as_option(node))
            .collect::<Option<Vec<_>>>();
        let commas = decimal_comma_advice(&self.arguments, most, &self.evaluator.source.text);
        match (commas, options) {
            (Some(advice), _) => Some(advice.to_owned()),
            (_, Some(options)) if extra.len() == 1 => Some(format!(
                "give an option with its name, as in `{}`",
                options[0]
            )),
            _ if self.builtin.options.is_empty() => None,
            _ => {
                let options = self.builtin.options.join("`, `");
                Some(format!(
                    "write `{}`, and any option with its name: `{options}`",
                    self.builtin.signature
                ))
            }
        }
    }

    pub fn note_doubtful_univariates(
        &mut self,
        node: &Node,
        value: &Value,
        univariates: &Univariates,
        is_named: bool,
    ) {
        let undefined = node
            .as_name()
            .filter(|name| self.evaluator.lookup(name).is_none());
        if let Some(name) = undefined
            .filter(|name| !is_named && *name != "x" && value.mentions(&Atom::symbol(name)))
        {
            let message = format!(
                "`{name}` is not defined, so it is taken for a variable: the line y = {name}"
            );
            let help = format!(
                "define `{name}` first; for a constant, name the variable as an extra last argument"
            );
            self.evaluator.advise(node.span, message, help);
        }
        if value.members().is_some_and(|items| !items.is_empty()) && is_numbers(value) {
            let message = "this is a list of numbers, and each is taken for a constant function";
            let help = "give the function itself, as `S` and not `S(xs)`; the extremes of a list are `min` and `max`";
            self.evaluator.advise(node.span, message, help);
        }
        let last = self.arguments[self.arguments.len() - 1];
        if let Some(option) = self
            .as_option(last)
            .filter(|_| is_named && last.as_name().is_some())
        {
            self.evaluator.advise(
                last.span,
                "this is taken for the name of the variable",
                format!("write `{option}`"),
            );
        }
        for variable in univariates
            .flattened()
            .into_iter()
            .map(Univariate::variable)
            .dedup()
        {
            self.note_unused_assumption(node, &variable);
        }
    }

    fn note_unused_assumption(&mut self, node: &Node, variable: &Atom) {
        let name = self.builtin.name();
        let is_restricted = self
            .arguments
            .iter()
            .any(|argument| leading_word(argument) == Some("piecewise"));
        let assumed = self
            .evaluator
            .assumptions
            .conditions()
            .iter()
            .filter(|condition| condition.depends_on(variable));
        let assumed = assumed.cloned().collect_vec();
        // Another note says which values are looked at, if the operand is valid only for some.
        let provisos = self.evaluator.guard.provisos();
        let is_restricted = is_restricted || provisos.iter().any(Proviso::restricts_search);
        if SEARCHES.contains(&name) && !assumed.is_empty() && !is_restricted {
            let condition = brief_formula(&Expr::all(assumed));
            let message = format!(
                "`{name}` searches the whole domain, and does not use the assumption {condition}"
            );
            self.evaluator.advise(
                node.span,
                message,
                format!("restrict the function: `piecewise({condition}, F)`"),
            );
        }
    }

    /// For two formulas that are drawn over one axis.
    pub fn note_different_variables(&mut self, univariates: [&Univariate; 2]) {
        let is_formula = |node: &&Node| {
            !node
                .as_name()
                .and_then(|name| self.evaluator.lookup(name))
                .is_some_and(Value::is_callable)
        };
        let is_undefined = |node: &&Node| {
            node.as_name()
                .is_some_and(|name| name != "x" && self.evaluator.lookup(name).is_none())
        };
        let varies = |univariate: &&Univariate| !matches!(univariate, Univariate::Formula(expr, _) if expr.is_constant());
        let [first, second] = univariates.map(Univariate::variable);
        let nodes = &self.arguments[..2];
        let is_stray = |(node, univariate): (&&Node, &Univariate)| {
            is_formula(node) && univariate.variable() != Atom::x()
        };
        let has_stray = nodes.iter().zip(univariates).any(is_stray);
        if first != second
            && has_stray
            && univariates.iter().all(varies)
            && !nodes.iter().any(is_undefined)
        {
            let [first, second] =
                [first, second].map(|variable| brief_formula(&(&variable).into()));
            let message = format!(
                "one function is in {first} and the other in {second}, and the two are taken for one variable"
            );
            let help =
                "name the variable as an extra last argument, and the other symbol is a constant";
            self.evaluator
                .advise(nodes[0].span.to(nodes[1].span), message, help);
        }
    }
}
