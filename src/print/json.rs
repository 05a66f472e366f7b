//! Results as JSON, one object a line. `docs/export.md` defines the format.

use serde_json::{Value, json};

use super::dialects::TEXT;
use super::{Definition, Report};
use crate::algebra::AtomKind;
use crate::expr::{Expr, Head, Printable, ProvedCall, Section};
use crate::number::integer;

/// Raised only for a change that would break a reader of the earlier version.
const VERSION: u32 = 1;

fn tree(expr: &Expr) -> Value {
    let operands = || expr.operands().iter().map(tree).collect::<Vec<_>>();
    match expr.head() {
        Head::Number(value) => json!({"type": "number", "value": value.to_string()}),
        Head::Decimal(value) => {
            json!({"type": "decimal", "value": value.to_string(), "rounded": value.is_rounded})
        }
        Head::Atom(atom) if let Some(value) = atom.as_applied() => {
            let arguments: Vec<_> = value.arguments.iter().map(|u| tree(&u.into())).collect();
            let function = tree(&(&value.function()).into());
            json!({"type": "applied", "function": function, "order": value.order, "operands": arguments})
        }
        Head::Atom(atom) => match atom.kind() {
            AtomKind::Symbol { name, indices } => {
                let indices: Vec<_> = indices.iter().map(|index| tree(&index.into())).collect();
                json!({"type": "symbol", "name": &*name.text, "indices": indices})
            }
            AtomKind::Algebraic { value, .. } => {
                let (low, high) = value.isolating_range();
                let coefficients: Vec<_> =
                    value.coefficients().iter().map(integer::to_text).collect();
                json!({"type": "root", "coefficients": coefficients, "index": value.index(), "between": [low.to_string(), high.to_string()]})
            }
            AtomKind::Proved(number) => {
                let ProvedCall {
                    name,
                    arguments,
                    index,
                } = (&**number).into();
                let operands: Vec<_> = arguments.iter().map(tree).collect();
                json!({"type": "proved", "name": name, "operands": operands, "index": index})
            }
            _ => json!({"type": "pi"}),
        },
        Head::Sum => json!({"type": "sum", "operands": operands()}),
        Head::Product => json!({"type": "product", "operands": operands()}),
        Head::Power => json!({"type": "power", "operands": operands()}),
        Head::Call(function) => {
            json!({"type": "call", "name": function.name(), "operands": operands()})
        }
        Head::Piecewise => {
            let (branches, otherwise) = expr.branches();
            let branches: Vec<_> = branches
                .map(|(condition, value)| json!({"condition": tree(condition), "value": tree(value)}))
                .collect();
            json!({"type": "piecewise", "branches": branches, "otherwise": otherwise.map(tree)})
        }
        Head::Truth(value) => json!({"type": "boolean", "value": value}),
        Head::Chain(signs) => {
            let relations: Vec<_> = signs
                .iter()
                .map(|&signs| (TEXT.relation)(signs, false).trim_matches([' ', '~']))
                .collect();
            json!({"type": "relation", "relations": relations, "operands": operands()})
        }
        Head::And => json!({"type": "and", "operands": operands()}),
        Head::Or => json!({"type": "or", "operands": operands()}),
        Head::Pending(_) => unreachable!("a result is worked out before it is printed"),
        Head::Not => json!({"type": "not", "operands": operands()}),
    }
}

/// The outermost node of a formula also carries its text.
fn formula(expr: &Expr) -> Value {
    let mut node = tree(expr);
    node["text"] = node
        .get("value")
        .filter(|value| value.is_string())
        .cloned()
        .unwrap_or_else(|| super::formula(expr).into());
    node
}

fn section(section: &Section) -> Value {
    let line = |(equation, range): &(Expr, Option<Expr>)| {
        let range = range.as_ref().map(formula);
        json!({"equation": formula(equation), "range": range})
    };
    let lines: Vec<_> = section.lines.iter().map(line).collect();
    let rule = section.rule.as_ref().map(formula);
    json!({"heading": section.heading, "rule": rule, "lines": lines})
}

pub fn object(object: &Printable) -> Value {
    let items = || object.items().iter().map(self::object).collect::<Vec<_>>();
    match object {
        Printable::Formula(expr) => formula(expr),
        Printable::List(_) => json!({"type": "list", "items": items()}),
        Printable::Matrix(_) => json!({"type": "matrix", "items": items()}),
        Printable::Tuple(_) => json!({"type": "tuple", "items": items()}),
        Printable::Interval {
            open: [false, false],
            ..
        } => json!({"type": "interval", "items": items()}),
        Printable::Interval { open, .. } => {
            json!({"type": "interval", "items": items(), "open": open})
        }
        Printable::Infinity { is_negative } => json!({"type": "infinity", "negative": is_negative}),
        Printable::Text(text) => json!({"type": "string", "value": &**text}),
        Printable::Worked(worked) => {
            let sections: Vec<_> = worked.sections.iter().map(section).collect();
            json!({"type": "steps", "title": worked.title, "sections": sections})
        }
    }
}

pub fn definition(definition: &Definition) -> Value {
    let parameters: Vec<_> = definition
        .parameters
        .iter()
        .map(|parameter| super::formula(&parameter.into()))
        .collect();
    json!({"type": "function", "name": definition.name, "parameters": parameters, "body": object(&definition.body)})
}

pub fn report(report: &Report) -> Value {
    let mut verdict = json!({
        "type": "verdict",
        "verdict": report.verdict.word(),
        "claim": report.claim,
        "remark": report.remark,
    });
    add_scope(
        &mut verdict,
        report.condition.as_ref(),
        report.is_everywhere,
    );
    verdict
}

/// Adds the keys that say where a verdict holds.
pub fn add_scope(verdict: &mut Value, condition: Option<&Expr>, is_everywhere: bool) {
    verdict["condition"] = condition.map(formula).into();
    verdict["everywhere"] = is_everywhere.into();
}

pub fn remark(text: &str) -> Value {
    json!({"type": "remark", "value": text})
}

pub fn versioned(body: Value) -> Value {
    let mut whole = json!({"version": VERSION});
    body.as_object()
        .into_iter()
        .flatten()
        .for_each(|(key, value)| whole[key] = value.clone());
    whole
}
