//! `subs`: replacing symbols.

use itertools::Itertools;

use super::{Builtin, MANY};
use crate::algebra::{Atom, Scalar, Signs};
use crate::expr::{Bindings, Expr};
use crate::lang::error::{Error, Result};
use crate::lang::eval::call::Call;
use crate::lang::eval::variables::{Variable, namesakes, one_symbol};
use crate::lang::value::Value;
use crate::print;

pub const SUBS: Builtin = Builtin {
    signature: "subs(e, a = 1, b = 2)",
    arity: 1..=MANY,
    options: Builtin::ANY_OPTION,
    help: "Replaces symbols, all at once and inside indices too. It also takes equations, or a list of them as `solve` gives.",
    example: "subs(x[i] - x[i - 1], i = i + 1)\nsubs(a - b, [a == b, b == a])",
    run: subs,
};

fn subs(call: &mut Call<'_, '_>) -> Result<Value> {
    let names = call.options.iter().map(|option| option.0).collect_vec();
    call.varying(&names, replace)
}

fn replace(call: &mut Call<'_, '_>, original: Value, variables: Vec<Variable>) -> Result<Value> {
    // The conditions so far are those of the original. Those of the new values are not replaced in.
    let original_guard = std::mem::take(&mut call.evaluator.guard);
    let target = call
        .evaluator
        .with_new_guard(|evaluator| evaluator.written(&original));
    let target = target.map_err(|error| error.at(call.arguments[0].span))?;
    let mut pairs = Vec::new();
    for ((name, value), variable) in call.options.clone().into_iter().zip(variables) {
        pairs.push((variable.symbol, call.formula(value)?, name.span));
    }
    for &node in &call.arguments[1..] {
        let value = call.evaluator.value(node)?;
        for equation in value.one_or_members() {
            let sides = equation.as_condition().and_then(Expr::as_equation);
            let Some((symbol, value)) =
                sides.and_then(|(left, right)| Some((left.as_symbol()?, right)))
            else {
                return Err(
                    Error::new("a replacement such as `a = 1` or `a == 1` is needed here")
                        .help("the formula comes first: `subs(e, a = 1)`")
                        .at(node.span),
                );
            };
            call.evaluator
                .refuse_hidden(target.ignoring_guard(), symbol)?;
            call.evaluator.findings.varied.insert(symbol.clone());
            pairs.push((symbol.clone(), value.clone(), node.span));
        }
    }
    if call.arguments.len() == 1 && pairs.is_empty() {
        return Err(Error::new("`subs` needs something to replace").help("write `subs(e, a = 1)`"));
    }
    let mut bindings = Bindings::new();
    for (symbol, value, span) in pairs {
        if bindings
            .insert(symbol.clone(), value.clone())
            .is_some_and(|earlier| earlier != value)
        {
            return Err(Error::new(format!(
                "{} is given two values",
                print::brief_formula(&(&symbol).into())
            ))
            .at(span));
        }
    }
    replace_namesakes(call, target.ignoring_guard(), &mut bindings)?;
    call.evaluator
        .guard
        .extend(original_guard.substitute(&bindings)?);
    // A function stays one unless its own variable is replaced.
    let stays_function = match &original {
        Value::Function(callable) => !callable
            .parameters
            .iter()
            .any(|parameter| bindings.contains_key(parameter)),
        _ => original.is_callable() && !bindings.contains_key(&Atom::x()),
    };
    let source = target.ignoring_guard().clone();
    let result = match stays_function {
        true => call.evaluator.substituted(&original, &bindings)?,
        false => {
            let result = source.map(&|expr| Ok(expr.evaluate(&bindings)?))?;
            call.evaluator
                .guard
                .extend(target.guard().substitute(&bindings)?);
            result
        }
    };
    let result = match result {
        Value::Formula(expr) | Value::Condition(expr) => {
            call.evaluator.with_members_unfolded(&expr)?.into()
        }
        several => several,
    };
    call.evaluator.with_new_members_defined(&result, &source)
}

/// Beside `x[0] = 1`, the member `x[i]` is replaced too if i is known to be 0. Otherwise it stays,
/// and the result is valid for `i != 0`.
fn replace_namesakes(
    call: &mut Call<'_, '_>,
    target: &Value,
    bindings: &mut Bindings,
) -> Result<()> {
    let given = bindings.clone();
    // A member is replaced as it is written, whatever its index becomes in the same call.
    let is_moved = |(gap, _): &(Scalar, Signs)| given.keys().any(|symbol| gap.mentions(symbol));
    for (member, value) in given
        .iter()
        .filter(|(symbol, _)| symbol.as_member().is_some())
    {
        for (other, apart) in namesakes(target, member) {
            if apart.iter().any(is_moved) || given.get(&other) == Some(value) {
                continue;
            }
            let is_apart = call.region().allows(apart)?;
            let earlier = (!is_apart).then(|| bindings.insert(other.clone(), value.clone()));
            if earlier.flatten().is_some_and(|earlier| earlier != *value) {
                return Err(one_symbol(member, &other));
            }
        }
    }
    Ok(())
}
