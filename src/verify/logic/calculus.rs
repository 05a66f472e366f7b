//! A document's integrals, sums and limits.

use itertools::Itertools;

use super::translate::{CALCULUS_STEPS, Result, Translator, refusal};
use super::variation::ANTIDERIVATIVE;
use crate::algebra::{Applied, Atom, Signs};
use crate::expr::{Bindings, Expr, Guarded, Reason};
use crate::lang::{Error, Parts};
use crate::prove::Assumptions;
use crate::syntax::import::trees;
use crate::syntax::{Kind, Node, Operator};
use crate::{effort, limits};

const HIGHEST_ORDER: i64 = 20;
/// A sum of more terms is first tried by its formula for any upper bound.
const FEW_TERMS: i64 = 100;

fn variable(node: &Node) -> Result<Atom> {
    let name = node.as_name().filter(|name| *name != "pi");
    name.map(Atom::symbol)
        .ok_or_else(|| refusal(node, "a variable is needed here"))
}

fn is_infinite(node: &Node) -> bool {
    match &node.kind {
        Kind::Negate(inner) => is_infinite(inner),
        _ => node.as_name() == Some("infinity"),
    }
}

/// The same for all integrands that nest integrals equally deep.
fn unused_symbol(integrand: &Expr) -> Atom {
    let mut symbol = Atom::auxiliary();
    let mut depth = 0;
    while integrand.mentions(&symbol) {
        depth += 1;
        symbol = Atom::fresh(&format!("u{depth}"));
    }
    symbol
}

impl Translator<'_> {
    /// The language's `name(operand, variable, rest…)`, whose further arguments are bounds or a side.
    /// If that fails for some values of the operand's symbols, the newest inequalities about them
    /// become conditions.
    fn by_builtin(
        &mut self,
        name: &str,
        operand: Guarded<Expr>,
        variable: &Node,
        rest: &[&Node],
        given: &Assumptions,
    ) -> Result<Expr> {
        effort::spend(CALCULUS_STEPS);
        let symbols = operand.ignoring_guard().symbols();
        let span = variable.span.opening();
        let mut parts = Parts::default();
        let mut arguments = vec![parts.named(operand, span), variable.clone()];
        for &node in rest {
            let is_side = name == "limit" && arguments.len() == 3;
            arguments.push(match is_side || is_infinite(node) {
                true => node.clone(),
                false => parts.named(self.value(node)?.into(), node.span),
            });
        }
        let call = trees::call(name, arguments, span);

        let mut assumed = given.clone();
        let mut outcome = self
            .evaluate(&call, &parts, &assumed)
            .map_err(Error::unplaced);
        for (_, condition) in self.premises.inequalities.iter().rev() {
            if outcome.is_err()
                && condition.symbols().is_subset(&symbols)
                && let Ok(more) = assumed.with(condition)
            {
                assumed = more;
                outcome = self.evaluate(&call, &parts, &assumed).or(outcome);
            }
        }
        for condition in assumed.conditions().iter().filter(|_| outcome.is_ok()) {
            self.guard
                .require(condition.clone(), &Reason::GeneralValues);
        }
        outcome
    }

    /// The operand of an integral or a limit, written in its variable.
    fn operand_in(&mut self, operand: &Node, variable: &Atom) -> Result<Guarded<Expr>> {
        self.with_new_guard(|translator| {
            let formula = translator.value(operand)?;
            translator.in_terms_of(&formula, std::slice::from_ref(variable))
        })
    }

    fn integral(&mut self, operand: &Node, over: &Node, bounds: &[&Node]) -> Result<Expr> {
        let variable = &variable(over)?;
        let guarded = self.operand_in(operand, variable)?;
        let integrand = guarded.ignoring_guard().clone();
        if !integrand.is_constant() && !integrand.depends_on(variable) {
            return Err(refusal(operand, "it is not known how this varies"));
        }
        let [low, high] = bounds else {
            let unknown = Applied {
                name: ANTIDERIVATIVE,
                indices: &[self.integrands.len().into()],
                order: 0,
                arguments: &[variable.into()],
                is_smooth: true,
            };
            let unknown = unknown.to_atom();
            self.integrands
                .push((variable.clone(), guarded.open(&mut self.guard)));
            return Ok((&unknown).into());
        };
        let is_unknown =
            |symbol: &Atom| symbol.as_applied().is_some() && symbol.depends_on(variable);
        match self.by_builtin(
            "integrate",
            guarded.clone(),
            over,
            bounds,
            &Assumptions::default(),
        ) {
            // It is a number like any other, of which the line may say something.
            Err(_) if guarded.guard().is_empty() && integrand.symbols().iter().any(is_unknown) => {
                let bound = integrand.at(variable, &(&unused_symbol(&integrand)).into())?;
                let unknown = Applied {
                    name: "∫",
                    indices: &[],
                    order: 0,
                    arguments: &[bound.formula()?, self.scalar(low)?, self.scalar(high)?],
                    is_smooth: false,
                };
                Ok((&unknown.to_atom()).into())
            }
            outcome => outcome,
        }
    }

    fn repeated(&mut self, name: &str, [term, over, low, high]: [&Node; 4]) -> Result<Expr> {
        let index = variable(over)?;
        let term = self.with_new_guard(|translator| {
            let written = translator.number(term)?;
            translator.expanded(&written)
        })?;
        let count = self
            .scalar(high)
            .and_then(|high| Ok(high - self.scalar(low)?));
        let count = count.ok().and_then(|count| count.as_integer());
        if let Some(count) = count.filter(|count| *count > FEW_TERMS) {
            if let Some(value) = self.by_closed_form(name, term.clone(), [over, low, high]) {
                return Ok(value);
            }
            self.try_first_terms(name, &term, [over, low], count)?;
        }
        let general = self.by_builtin(
            name,
            term.clone(),
            over,
            &[low, high],
            &Assumptions::default(),
        )?;
        // A text means a geometric sum for a ratio that is not 1.
        let mut others = term.ignoring_guard().symbols();
        others.retain(|symbol| !symbol.mentions(&index));
        let has_new_cases = general.traits().piecewise && !term.ignoring_guard().traits().piecewise;
        let Some(ratio) = others.iter().exactly_one().ok().filter(|_| has_new_cases) else {
            return Ok(general);
        };
        let is_not_one = Expr::relation(ratio.into(), Signs::NON_ZERO, 1.into());
        self.by_builtin(
            name,
            term,
            over,
            &[low, high],
            &Assumptions::default().with(&is_not_one)?,
        )
    }

    /// Adds up the first 32nd and the first 16th of a sum. Each further doubling multiplies the work
    /// at least as that one does, so a sum that would pass the limit can be given up at once.
    fn try_first_terms(
        &self,
        name: &str,
        term: &Guarded<Expr>,
        [over, low]: [&Node; 2],
        count: i64,
    ) -> Result<()> {
        let most = limits::PROOFREADING.most;
        let [shorter, longer] = [32, 16].map(|parts| {
            let length = Node::number(count / parts, low.span);
            let high = Node::binary(low.clone(), Operator::Plus, length, low.span);
            let mut translator = Translator::new(self.premises, self.usage);
            let assumed = Assumptions::default();
            let work = || translator.by_builtin(name, term.clone(), over, &[low, &high], &assumed);
            effort::metered(most / 8, work).1
        });
        let foreseen = (0..4).fold(longer, |work, _| {
            work.saturating_mul(longer) / shorter.max(1)
        });
        match foreseen > most {
            true => Err(Error::new(limits::PROOFREADING.to_string())),
            false => Ok(()),
        }
    }

    /// The value of the sum's formula for any upper bound, if it has one.
    fn by_closed_form(
        &mut self,
        name: &str,
        term: Guarded<Expr>,
        [over, low, high]: [&Node; 3],
    ) -> Option<Expr> {
        let bound = trees::name("last term", high.span.opening());
        let general = self.with_new_guard(|translator| {
            translator.by_builtin(name, term, over, &[low, &bound], &Assumptions::default())
        });
        let (formula, guard) = general.ok()?.into_parts();
        let at_bound = Bindings::from([(variable(&bound).ok()?, self.value(high).ok()?)]);
        let value = (!formula.traits().binders).then(|| formula.evaluate(&at_bound).ok())??;
        self.guard.extend(guard.substitute(&at_bound).ok()?);
        Some(value)
    }

    /// `approach` is the point, and perhaps the side.
    fn limit(&mut self, operand: &Node, by: &Node, approach: &[&Node]) -> Result<Expr> {
        let variable = &variable(by)?;
        let guarded = self.operand_in(operand, variable)?;
        let formula = guarded.ignoring_guard();
        // Nothing says that the author's functions are continuous, or how a sequence ends.
        let is_unknown = |symbol: &Atom| symbol != variable && symbol.mentions(variable);
        if !formula.depends_on(variable) || formula.symbols().iter().any(is_unknown) {
            return Err(refusal(operand, "it is not known how this varies"));
        }
        self.by_builtin("limit", guarded, by, approach, &Assumptions::default())
    }

    /// `None` for any other function.
    pub fn calculus(
        &mut self,
        node: &Node,
        name: &str,
        arguments: &[&Node],
    ) -> Result<Option<Expr>> {
        Ok(Some(match (name, arguments) {
            ("diff", [operand, by, order @ ..]) => {
                let order = order.first().map_or(Some(1), |order| order.as_integer());
                let order = order.filter(|order| (0..=HIGHEST_ORDER).contains(order));
                let order = order.ok_or_else(|| {
                    Error::new("the order of this derivative is not a small number")
                })?;
                self.derivative(operand, &variable(by)?, order as usize)?
            }
            ("integrate", [operand, over, bounds @ ..]) => self.integral(operand, over, bounds)?,
            ("sum" | "product", &[term, index, low, high]) => {
                self.repeated(name, [term, index, low, high])?
            }
            ("limit", [operand, by, approach @ ..]) => self.limit(operand, by, approach)?,
            // The value at an infinite bound is a limit.
            ("subs", [operand, point]) if is_infinite(point) => {
                self.limit(operand, node.children()[2], &[point])?
            }
            ("subs", [operand, point]) if let [_, _, by, _] = node.children()[..] => {
                let by = variable(by)?;
                let (formula, guard) = self.operand_in(operand, &by)?.into_parts();
                let at_point = Bindings::from([(by, self.value(point)?)]);
                self.guard.extend(guard.substitute(&at_point)?);
                self.expanded(&formula.evaluate(&at_point)?)?
            }
            _ => return Ok(None),
        }))
    }
}
