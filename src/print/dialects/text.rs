//! Batten's own syntax.

use crate::algebra::Function;
use crate::expr::Expr;
use crate::print::dialect::{
    Cases, Chains, Dialect, Strength, Style, Symbols, Template, choose_relation, quoted, scientific,
};

/// `$0` stands for the function's own name.
pub fn plain_call(_: Function) -> (Template, Strength) {
    ("$0($*)", Strength::Atom)
}

pub const TEXT: Dialect = Dialect {
    style: Style::Code,
    symbols: Symbols::Own,
    adapt: Expr::clone,
    minus: "-",
    times: "*",
    power: "$1^$2",
    ratio: ["", "/", ""],
    group: "($1)",
    list: "[$*]",
    tuple: "($*)",
    matrix: "matrix([$*])",
    applied: "$1($2)",
    derivative: None,
    interval: |_| "interval($*)",
    infinity: "infinity",
    pi: "pi",
    truth: ["false", "true"],
    function: plain_call,
    relation: |signs, _| choose_relation(signs, [" <~", " <=~", " ==~", " !=~", " >=~", " >~"]),
    chains: Chains::Native,
    and: " and~",
    or: " or~",
    not: "not $1",
    cases: Cases::Listed {
        whole: "piecewise($1,~$2)",
        partial: "piecewise($1)",
        branch: "$1,~$2",
        separator: ",~",
    },
    root: "root($1,~$2)",
    root_variable: "x",
    integer: |digits| digits,
    decimal: |decimal| scientific(decimal, "e"),
    string: |text| quoted(text, String::from),
    long_sum: None,
    breaks_only_in_brackets: false,
    definition: "$1($2) =~$3",
    parameter_mark: "",
    parameters: |_| "$*",
    terminator: "",
    comment: |text| format!("# {text}"),
    far_product: None,
    target: None,
};
