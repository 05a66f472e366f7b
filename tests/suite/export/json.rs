//! The JSON format, version 1, as `docs/export.md` defines it.

use batten::Format;
use serde_json::{Value, json};

use super::bare;

/// The one object that the script prints, less its version.
#[track_caller]
fn printed(script: &str) -> Value {
    let run = bare(Format::Json, script);
    assert_eq!(run.output().lines().count(), 1);
    let mut value: Value = serde_json::from_str(run.output()).unwrap();
    assert_eq!(
        value.as_object_mut().unwrap().remove("version"),
        Some(json!(1))
    );
    value
}

fn number(value: &str) -> Value {
    json!({"type": "number", "value": value})
}

fn symbol(name: &str) -> Value {
    json!({"type": "symbol", "name": name, "indices": []})
}

fn node(kind: &str, operands: &[Value]) -> Value {
    json!({"type": kind, "operands": operands})
}

fn relation(relations: &[&str], operands: &[Value]) -> Value {
    json!({"type": "relation", "relations": relations, "operands": operands})
}

fn with_text(mut node: Value, text: &str) -> Value {
    node["text"] = text.into();
    node
}

/// For formulas that print as they are written.
#[track_caller]
fn assert_tree(formula: &str, tree: Value) {
    assert_eq!(printed(formula), with_text(tree, formula));
}

#[test]
fn numbers_are_exact_strings() {
    assert_tree("-22/7", number("-22/7"));
    assert_tree("18446744073709551617", number("18446744073709551617"));
    assert_tree("pi", json!({"type": "pi"}));
    let decimal = |value, rounded| json!({"type": "decimal", "value": value, "rounded": rounded, "text": value});
    assert_eq!(printed("decimal(-2/3, 3)"), decimal("-0.667", true));
    assert_eq!(printed("decimal(25e-31)"), decimal("2.5e-30", false));
}

#[test]
fn a_root_has_its_polynomial_its_index_and_a_range_that_isolates_it() {
    let mut root = printed("root(x^3 - 3*x + 1, 2)");
    let range = root.as_object_mut().unwrap().remove("between").unwrap();
    let tree = json!({"type": "root", "coefficients": ["1", "-3", "0", "1"], "index": 2});
    assert_eq!(root, with_text(tree, "root(x^3 - 3*x + 1, 2)"));
    let [low, high] = [0, 1].map(|end| range[end].as_str().unwrap());
    let claim = format!("r = roots(x^3 - 3x + 1); r[0] < {low} < r[1] < {high} < r[2]");
    assert_eq!(
        printed(&claim),
        json!({"type": "boolean", "value": true, "text": "true"})
    );
}

#[test]
fn formulas_are_trees() {
    let (x, y) = (symbol("x"), symbol("y"));
    let size = json!({"type": "call", "name": "abs", "operands": [x]});
    let quotient = node(
        "product",
        &[
            number("-2"),
            size,
            node("power", &[y.clone(), number("-1")]),
        ],
    );
    assert_tree("1 - 2*abs(x)/y", node("sum", &[number("1"), quotient]));
    assert_tree(
        "h[i, 2]",
        json!({"type": "symbol", "name": "h", "indices": [symbol("i"), number("2")]}),
    );
    let range = relation(&["<", "<="], &[number("0"), x.clone(), number("1")]);
    let cases = |otherwise| json!({"type": "piecewise", "branches": [{"condition": range, "value": y}], "otherwise": otherwise});
    assert_tree("piecewise(0 < x <= 1, y)", cases(Value::Null));
    assert_tree("piecewise(0 < x <= 1, y, 5)", cases(number("5")));
    let compared = |sign| relation(&[sign], &[x.clone(), y.clone()]);
    let both = node("and", &[compared(">"), compared("!=")]);
    assert_tree(
        "x == y or not (x > y and x != y)",
        node("or", &[compared("=="), node("not", &[both])]),
    );
}

#[test]
fn collections_hold_values() {
    let value = |text| with_text(number(text), text);
    let tuple = json!({"type": "tuple", "items": [value("1"), {"type": "string", "value": "γ\""}]});
    assert_eq!(
        printed(r#"[(1, "γ\""), []]"#),
        json!({"type": "list", "items": [tuple, {"type": "list", "items": []}]})
    );
    let ray =
        json!({"type": "interval", "items": [{"type": "infinity", "negative": true}, value("0")]});
    assert_eq!(printed("roots(max(x, 0))[0]"), ray);
}

#[test]
fn definitions_verdicts_and_remarks() {
    let function = json!({"type": "function", "name": "f", "parameters": ["s", "t"], "body": with_text(symbol("t"), "t")});
    assert_eq!(printed("f(s, t) = t; export(f, json)"), function);
    assert_eq!(
        printed("check 1 > 2"),
        json!({"type": "verdict", "verdict": "fails", "claim": "1 > 2", "remark": null, "condition": null, "everywhere": false})
    );
    assert_eq!(
        printed("format"),
        json!({"type": "remark", "value": "json"})
    );
}

#[test]
fn steps_are_sections_of_equations() {
    let steps = printed("steps(spline([0, 2], [1, 3]))");
    assert_eq!(
        steps
            .as_object()
            .unwrap()
            .keys()
            .filter(|key| ["type", "title", "sections"].contains(&key.as_str()))
            .count(),
        3
    );
    assert_eq!(steps["type"], "steps");
    let sections = steps["sections"].as_array().unwrap();
    let step = relation(
        &["=="],
        &[
            json!({"type": "symbol", "name": "h", "indices": [number("1")]}),
            number("2"),
        ],
    );
    assert_eq!(
        (&sections[0]["rule"], &sections[1]["heading"]),
        (&Value::Null, &json!("Steps"))
    );
    assert_eq!(sections[1]["rule"]["text"], "h[i] == x[i] - x[i - 1]");
    assert_eq!(
        sections[1]["lines"],
        json!([{"equation": with_text(step, "h[1] == 2"), "range": null}])
    );
    assert_eq!(
        sections.last().unwrap()["lines"][0]["range"]["text"],
        "0 <= x <= 2"
    );
}

#[test]
fn matrices_sums_and_unspecified_functions_have_their_nodes() {
    let row = json!({"type": "list", "items": [with_text(number("7"), "7")]});
    assert_eq!(
        printed("matrix([[7]])"),
        json!({"type": "matrix", "items": [row]})
    );
    let applied =
        json!({"type": "applied", "function": symbol("f"), "order": 2, "operands": [symbol("a")]});
    assert_eq!(
        printed("f = function(); f''(a)"),
        with_text(applied, "f''(a)")
    );
    let member = json!({"type": "symbol", "name": "h", "indices": [symbol("i")]});
    let operands = [member, symbol("i"), number("1"), symbol("n")];
    assert_tree(
        "sum(h[i], i, 1, n)",
        json!({"type": "call", "name": "sum", "operands": operands}),
    );
}
