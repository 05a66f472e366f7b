//! Layout for the eye: cases behind a brace, aligned tables, and decimals beside exact numbers.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::printer::Printer;
use crate::effort;
use crate::expr::{Expr, Head, Printable};

/// A fraction longer than this gets a decimal beside it.
const LONG_BITS: u64 = 32;
const SHORT_DIGITS: u32 = 10;
const DECIMAL_BUDGET: u64 = 50_000_000;
const NARROWEST: usize = 30;

fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

fn narrowed(width: Option<usize>, by: usize) -> Option<usize> {
    width.map(|width| width.saturating_sub(by).max(NARROWEST.min(width)))
}

/// `text` moved right to make room for `label` before one of its lines.
fn beside(label: &str, row: usize, text: &str) -> String {
    let margin = |k| padded(if k == row { label } else { "" }, label.width());
    text.lines()
        .enumerate()
        .map(|(k, line)| margin(k) + line)
        .join("\n")
}

/// A short decimal for a constant whose size cannot be seen at a glance.
fn short_decimal(expr: &Expr) -> Option<Expr> {
    let is_plain = match expr.head() {
        Head::Number(value) => {
            value.bits() <= LONG_BITS * if value.is_integer() { 2 } else { 1 }
                || value.reduced().bits() <= LONG_BITS
        }
        head => matches!(head, Head::Decimal(_)) || expr.is_condition() || !expr.is_constant(),
    };
    effort::within(DECIMAL_BUDGET, || {
        (!is_plain).then(|| expr.to_decimal(SHORT_DIGITS).ok())
    })
    .ok()??
}

impl<'a> Printer<'a> {
    /// The value with `≈` before it if it is rounded, or a decimal after it if that helps.
    fn annotated(&self, object: &Printable, width: Option<usize>) -> String {
        if object.formulas().into_iter().any(Expr::is_rounded) {
            return self.laid_out(self.fill("≈ $1", vec![self.object(object)]), width);
        }
        let is_small = object.items().len() <= 8;
        let formulas = if is_small {
            object.formulas()
        } else {
            Vec::new()
        };
        let doc = match formulas.iter().all(|expr| expr.is_constant())
            && formulas.iter().any(|expr| short_decimal(expr).is_some())
        {
            true => {
                let Ok(rounded) = object.try_map(&|expr| {
                    Ok::<_, std::convert::Infallible>(
                        short_decimal(expr).unwrap_or_else(|| expr.clone()),
                    )
                });
                self.fill("$1~≈ $2", vec![self.object(object), self.object(&rounded)])
            }
            false => self.object(object),
        };
        self.laid_out(doc, width)
    }

    /// `lead` goes before the value, as `f(x) = ` does.
    pub fn for_terminal(&self, lead: &str, object: &Printable) -> String {
        let text = self.block(object, narrowed(self.width, lead.width()));
        let pointed = text
            .lines()
            .position(|line| line.trim_start_matches(['≈', ' ']).starts_with('⎨'));
        beside(lead, pointed.unwrap_or(0), &text)
    }

    fn block(&self, object: &Printable, width: Option<usize>) -> String {
        let is_cases = |item: &Printable| matches!(item, Printable::Formula(expr) if *expr.head() == Head::Piecewise);
        let is_matrix = |item: &Printable| matches!(item, Printable::Matrix(_));
        let is_long = |item: &Printable| {
            item.formulas()
                .into_iter()
                .any(|expr| expr.has_roots() || short_decimal(expr).is_some())
        };
        // An interval is no row: it would look like a point.
        let length = |row: &Printable| {
            matches!(row, Printable::List(_) | Printable::Tuple(_)).then(|| row.items().len())
        };
        match object {
            Printable::Formula(expr) if is_cases(object) => self.behind_brace(expr, width),
            Printable::List(items)
                if items.iter().any(|item| is_cases(item) || is_matrix(item)) =>
            {
                self.stacked(items, ["⎡", "⎢", "⎣"], width)
            }
            Printable::Tuple(items) if items.iter().any(is_cases) => {
                self.stacked(items, ["⎛", "⎜", "⎝"], width)
            }
            Printable::List(rows) | Printable::Matrix(rows)
                if rows.len() > 1
                    && matches!(rows.iter().map(length).all_equal_value(), Ok(Some(1..))) =>
            {
                self.table(rows, Printable::items, width)
            }
            Printable::List(items)
                if items.len() > 1 && self.shown(items).into_iter().flatten().any(is_long) =>
            {
                self.table(items, std::slice::from_ref, width)
            }
            _ => self.annotated(object, width),
        }
    }

    /// One item below another, with an empty line between, behind a tall bracket.
    fn stacked(
        &self,
        items: &[Printable],
        [top, middle, bottom]: [&str; 3],
        width: Option<usize>,
    ) -> String {
        let block = |item: Option<&Printable>| {
            item.map_or_else(
                || self.to_string(self.gap(items)),
                |item| self.block(item, narrowed(width, 2)),
            )
        };
        let text = self.shown(items).into_iter().map(block).join("\n\n");
        let last = text.lines().count() - 1;
        let lines = text.lines().enumerate().map(|(k, line)| {
            let bracket = if last == 0 {
                "["
            } else if k == 0 {
                top
            } else if k == last {
                bottom
            } else {
                middle
            };
            format!("{bracket} {line}").trim_end().to_owned()
        });
        lines.into_iter().join("\n")
    }

    /// One row a line, between tall brackets; too wide a table gets one cell a line.
    fn table(
        &self,
        rows: &[Printable],
        cells: fn(&Printable) -> &[Printable],
        width: Option<usize>,
    ) -> String {
        let shown = self.shown(rows);
        let texts = |row: &Printable| {
            cells(row)
                .iter()
                .map(|cell| self.annotated(cell, None))
                .collect_vec()
        };
        let table = shown.iter().map(|row| row.map(texts)).collect_vec();
        let columns = 0..cells(&rows[0]).len();
        let widths = columns
            .map(|k| {
                table
                    .iter()
                    .flatten()
                    .map(|row| row[k].width())
                    .max()
                    .unwrap_or(0)
            })
            .collect_vec();
        let fits = width.is_none_or(|width| widths.iter().map(|w| w + 3).sum::<usize>() < width);
        let lines = table.iter().zip(shown).map(|row| match row {
            (Some(texts), _) if fits => texts
                .iter()
                .zip(&widths)
                .map(|(text, &width)| padded(text, width))
                .join("   "),
            (_, Some(row)) => self.annotated(row, narrowed(width, 2)),
            _ => self.to_string(self.gap(rows)),
        });
        let lines = lines
            .collect_vec()
            .iter()
            .flat_map(|row| row.lines())
            .map(str::to_owned)
            .collect_vec();
        let widest = if fits {
            lines.iter().map(|line| line.width()).max().unwrap_or(0)
        } else {
            0
        };
        let framed = lines.iter().enumerate().map(|(k, line)| {
            let [left, right] = if k == 0 {
                ["⎡", "⎤"]
            } else if k + 1 == lines.len() {
                ["⎣", "⎦"]
            } else {
                ["⎢", "⎥"]
            };
            if fits {
                format!("{left} {} {right}", padded(line, widest))
            } else {
                format!("{left} {line}")
            }
        });
        framed.into_iter().join("\n")
    }

    fn behind_brace(&self, piecewise: &Expr, width: Option<usize>) -> String {
        let (branches, otherwise) = piecewise.branches();
        let branches = branches
            .map(|(condition, value)| (value, Some(condition)))
            .chain(otherwise.map(|value| (value, None)))
            .collect_vec();
        let shown = self.shown(&branches);
        let condition = |condition: Option<&Expr>| {
            condition.map_or("otherwise".to_owned(), |c| {
                format!("if {}", self.laid_out(self.condition(c), None))
            })
        };
        let conditions = shown
            .iter()
            .map(|branch| branch.map_or(String::new(), |branch| condition(branch.1)))
            .collect_vec();
        let reserved = conditions
            .iter()
            .map(|text| text.width() + 7)
            .max()
            .unwrap_or(0);
        let room = narrowed(width, reserved);
        let value = |branch: &Option<&(&Expr, _)>| {
            branch.map_or_else(
                || self.gap(&branches),
                |branch| self.fill("$1", vec![self.expr(branch.0).0]),
            )
        };
        let values = shown
            .iter()
            .map(|branch| self.laid_out(value(branch), room))
            .collect_vec();
        let widest = values
            .iter()
            .flat_map(|value| value.lines())
            .map(UnicodeWidthStr::width)
            .max()
            .unwrap_or(0);
        let widest = room.map_or(widest, |room| widest.min(room));
        let rows = values
            .iter()
            .zip(&conditions)
            .flat_map(|(value, condition)| {
                let notes =
                    std::iter::repeat_n("", value.lines().count() - 1).chain([condition.as_str()]);
                value
                    .lines()
                    .zip(notes)
                    .map(|(line, note)| format!("{}   {note}", padded(line, widest)))
            });
        let mut rows = rows.collect_vec();
        if rows.len() == 2 {
            rows.insert(1, String::new());
        }
        let middle = (rows.len() - 1) / 2;
        let lines = rows.iter().enumerate().map(|(k, row)| {
            let brace = match k {
                _ if rows.len() == 1 => '{',
                0 => '⎧',
                _ if k == middle => '⎨',
                _ if k + 1 == rows.len() => '⎩',
                _ => '⎪',
            };
            format!("{brace} {row}").trim_end().to_owned()
        });
        beside(
            if piecewise.is_rounded() { "≈ " } else { "" },
            middle,
            &lines.into_iter().join("\n"),
        )
    }
}
