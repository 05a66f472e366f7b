//! `read`, `write` and `date`: tables in files.

use itertools::Itertools;

use super::Builtin;
use super::files::{action, path};
use crate::expr::Expr;
use crate::lang::error::{Error, Result};
use crate::lang::eval::call::Call;
use crate::lang::value::Value;
use crate::lang::value::action::Content;
use crate::print;
use crate::syntax::{Kind, Node};
use crate::table::{self, Choice, Field, Gaps, Mark, Order};

pub const WRITE: Builtin = Builtin {
    signature: "write(\"file\", rows)",
    arity: 2..=2,
    options: &[],
    help: "Writes rows of rational numbers and text as CSV, exactly. A failure leaves any old file whole.",
    example: "write(\"squares.csv\", table(x^2, 0, 1, 4))",
    run: write,
};

pub const READ: Builtin = Builtin {
    signature: "read(\"file\")",
    arity: 1..=1,
    options: &[
        "x",
        "y",
        "z",
        "delimiter",
        "decimal",
        "skip",
        "dates",
        "missing",
        "sheet",
    ],
    help: "The points in a table file (text, a workbook or JSON), whose path is relative to the script. `x`, `y` and `z` choose columns \
        by heading or by number from 1, and `sheet` a sheet. `delimiter`, `decimal` and `dates` settle a file that can be read in two \
        ways, and `skip` passes over lines at its top. `missing = true` leaves out points with gaps; `missing = -99.99` adds that mark.",
    example: "write(\"run.csv\", [(\"time\", \"temp\"), (0, 20.5), (1, 1/3)])\nread(\"run.csv\", x = \"time\", y = 2)",
    run: read,
};

pub const DATE: Builtin = Builtin {
    signature: "date(\"2024-01-15\")",
    arity: 1..=1,
    options: &["dates"],
    help: "The days since 1970-01-01, exactly, as `read` gives them for a date with or without a time. \
        `dates` is `\"dmy\"`, `\"mdy\"` or `\"ymd\"`.",
    example: "date(\"2024-01-15 18:00\") - date(\"1 Jan 2024\")",
    run: date,
};

fn date(call: &mut Call<'_, '_>) -> Result<Value> {
    let node = call.arguments[0];
    let text = call.text(node)?;
    let days = table::days(&text, order(call)?).map_err(|error| {
        let refusal = Error::new(error.message).at(node.span);
        error.help.into_iter().fold(refusal, Error::help)
    })?;
    Ok(Expr::from(days).into())
}

fn order(call: &mut Call<'_, '_>) -> Result<Option<Order>> {
    call.option("dates")
        .map(|node| call.word(node, &Order::WORDS))
        .transpose()
}

/// A column or a sheet, by its name or its number.
fn choice(call: &mut Call<'_, '_>, option: &str, wanted: &str) -> Result<Option<Choice>> {
    let Some(node) = call.option(option) else {
        return Ok(None);
    };
    call.convert(node, |evaluator, value| match &value {
        Value::Text(name) => Ok(Some(Choice::Heading(name.to_string()))),
        Value::Formula(number) if number.is_constant() => Ok(Some(Choice::Number(
            evaluator.integer(&value)?.max(0) as usize,
        ))),
        _ => Err(value.mismatch(wanted)),
    })
}

/// What the option `missing` counts as a gap; `None` if gaps are errors.
fn gaps(call: &mut Call<'_, '_>) -> Result<Option<Gaps>> {
    let Some(node) = call.option("missing") else {
        return Ok(None);
    };
    let value = call.evaluator.value(node)?;
    if let Value::Condition(_) = value {
        return Ok(call
            .word(node, &[("true", true), ("false", false)])?
            .then(Gaps::default));
    }
    let mut gaps = Gaps::default();
    for mark in value.one_or_members() {
        let number = call
            .evaluator
            .scalar(mark)
            .ok()
            .and_then(|scalar| scalar.as_number().cloned());
        match (mark, number) {
            (Value::Text(word), _) => gaps.words.push(word.to_string()),
            (_, Some(number)) => gaps.numbers.push(number),
            _ => {
                return Err(mark
                    .mismatch("`true`, a number or text in double quotes")
                    .at(node.span));
            }
        }
    }
    Ok(Some(gaps))
}

fn options(call: &mut Call<'_, '_>) -> Result<table::Options> {
    let mut options = table::Options::default();
    for (column, axis) in options.columns.iter_mut().zip(["x", "y", "z"]) {
        *column = choice(call, axis, "a heading in double quotes or a column number")?;
    }
    options.sheet = choice(call, "sheet", "a name in double quotes or a sheet's number")?;
    options.order = order(call)?;
    options.missing = gaps(call)?;
    let delimiters = [
        (",", b','),
        (";", b';'),
        (" ", b' '),
        ("|", b'|'),
        ("tab", b'\t'),
        ("\\t", b'\t'),
        ("\t", b'\t'),
    ];
    options.delimiter = call
        .option("delimiter")
        .map(|node| call.word(node, &delimiters))
        .transpose()?;
    options.mark = call
        .option("decimal")
        .map(|node| call.word(node, &[(".", Mark::Point), (",", Mark::Comma)]))
        .transpose()?;
    if let Some(node) = call.option("skip") {
        options.skip = call.convert(node, |evaluator, value| {
            usize::try_from(evaluator.integer(&value)?)
                .map_err(|_| value.mismatch("a number of lines"))
        })?;
    }
    Ok(options)
}

fn read(call: &mut Call<'_, '_>) -> Result<Value> {
    let (name, path) = path(call, call.arguments[0])?;
    let table =
        table::read(&path, &options(call)?).map_err(|error| Error::in_file(&name, error))?;
    table
        .notes
        .iter()
        .for_each(|note| call.note(format!("{name}: {note}")));
    let points = Value::points(table.columns);
    call.evaluator
        .findings
        .reads
        .push((call.span, points.clone()));
    Ok(points)
}

/// Where two of the points stand in their file, if `node` is a call of `read`.
///
/// Points do not carry their rows, which only a message needs; so the file is read again.
pub fn cite(call: &mut Call<'_, '_>, node: &Node, points: [usize; 2]) -> Option<String> {
    let Kind::Call(_, arguments) = &node.kind else {
        return None;
    };
    if !call
        .evaluator
        .findings
        .reads
        .iter()
        .any(|(span, _)| *span == node.span)
    {
        return None;
    }
    let read = &mut Call::new(call.evaluator, &READ, call.region, arguments, node.span);
    let file = read.argument(0)?;
    // A pipe cannot be read twice.
    let (name, path) = path(read, file).ok().filter(|(_, path)| path.is_file())?;
    let options = table::Options {
        cited: points.to_vec(),
        ..options(read).ok()?
    };
    let [first, second] = table::read(&path, &options)
        .ok()?
        .citations
        .into_iter()
        .collect_array()?;
    Some(format!("{first} and {second} of {name}"))
}

/// A row's cells; a point inside a row, as in the table of a curve, gives one for each coordinate.
fn fields(value: &Value) -> Result<Vec<Field>> {
    match (value, value.members()) {
        (_, Some(items)) => items.iter().map(fields).flatten_ok().collect(),
        (Value::Text(text), _) => Ok(vec![Field::Text(text.to_string())]),
        _ => {
            let expr = value.as_formula()?;
            let number = expr
                .formula()
                .ok()
                .and_then(|value| value.as_number().cloned());
            number
                .map(|number| vec![Field::Number(number)])
                .ok_or_else(|| {
                    Error::new(format!(
                        "{} cannot be written to a table exactly",
                        print::brief_formula(expr)
                    ))
                    .help("round the rows first: `decimal(rows)`")
                })
        }
    }
}

fn write(call: &mut Call<'_, '_>) -> Result<Value> {
    let rows = call.convert(call.arguments[1], |_, rows| {
        rows.members()
            .ok_or_else(|| rows.not_a_list("a list of rows"))?
            .iter()
            .map(fields)
            .collect()
    })?;
    action(call, Content::Table(rows), call.argument(0))
}
