//! Spectra in JCAMP-DX: scale factors, several points in a row, and packed ordinates.

use std::collections::HashMap;

use itertools::Itertools;

use super::packed::{self, Packed};
use crate::limits;
use crate::number::Rational;
use crate::table::cells::cell::shown;
use crate::table::sheet::{Entry, Sheet};
use crate::table::{Result, TableError, spelled};

const DATA_LABELS: [&str; 4] = ["XYDATA", "XYPOINTS", "PEAKTABLE", "DATATABLE"];

/// A line of the file, without its `$$` comment.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    text: &'a str,
}

impl<'a> Line<'a> {
    /// The name and the value in `##NAME= value`. Case and punctuation do not count in a name.
    fn label(self) -> Option<(String, &'a str)> {
        let (name, value) = self.text.strip_prefix("##")?.split_once('=')?;
        Some((
            name.replace([' ', '-', '_', '/'], "").to_uppercase(),
            value.trim(),
        ))
    }

    fn error(self, problem: &str) -> TableError {
        TableError::new(format!(
            "row {}: `{}` {problem}",
            self.number,
            shown(self.text)
        ))
    }
}

/// The labelled lines by their names.
struct Header<'a>(HashMap<String, (Line<'a>, &'a str)>);

impl Header<'_> {
    fn number(&self, name: &str) -> Result<Option<Rational>> {
        let Some((line, value)) = self.0.get(name) else {
            return Ok(None);
        };
        packed::plain_number(value)
            .map(Some)
            .ok_or_else(|| line.error("does not give a number"))
    }

    fn required(&self, name: &str) -> Result<Rational> {
        self.number(name)?
            .ok_or_else(|| TableError::new(format!("packed rows of JCAMP-DX need `##{name}=`")))
    }

    fn factor(&self, name: &str) -> Result<Rational> {
        Ok(self.number(name)?.unwrap_or(Rational::from(1)))
    }
}

/// A point as the file has it, before the factors.
struct Point {
    line: usize,
    coordinates: Vec<Rational>,
}

/// `(XY..XY)`: all the coordinates of each point, with any number of points in a row.
fn listed(lines: &[Line<'_>], size: usize) -> Result<Vec<Point>> {
    let mut points = Vec::new();
    for line in lines {
        let cells = line
            .text
            .split([' ', '\t', ',', ';'])
            .filter(|cell| !cell.is_empty());
        let numbers: Option<Vec<_>> = cells.map(packed::plain_number).collect();
        let numbers = numbers.filter(|numbers| numbers.len() % size == 0);
        let numbers =
            numbers.ok_or_else(|| line.error(&format!("is not points of {size} numbers each")))?;
        points.extend(numbers.chunks(size).map(|point| Point {
            line: line.number,
            coordinates: point.to_vec(),
        }));
        limits::LIST_LENGTH.enforce(points.len());
    }
    Ok(points)
}

/// `(X++(Y..Y))`: an x and several y in each row. The x are evenly spaced from the first to the last.
fn spaced(lines: &[Line<'_>], header: &Header<'_>) -> Result<Vec<Point>> {
    let is_packed = lines.iter().any(|line| packed::is_packed(line.text));
    let mut runs: Vec<(Line<'_>, Packed)> = Vec::new();
    let mut count = 0;
    for line in lines {
        let mut run = packed::unpack(line.text, is_packed)
            .ok_or_else(|| line.error("is not an x with its y"))?;
        // After a difference, the next row repeats the last y as a check.
        if let Some((_, previous)) = runs
            .last()
            .filter(|(_, previous)| previous.ends_in_difference)
        {
            if previous.ys.last() != run.ys.first() {
                return Err(line.error("does not begin with the last y of the row before"));
            }
            run.repeats_last = true;
        }
        count += run.ys.len() - usize::from(run.repeats_last);
        limits::LIST_LENGTH.enforce(count);
        runs.push((*line, run));
    }
    if runs.iter().all(|(_, run)| run.ys.len() == 1) {
        let point = |(line, run): (Line<'_>, Packed)| Point {
            line: line.number,
            coordinates: [vec![run.x], run.ys].concat(),
        };
        return Ok(runs.into_iter().map(point).collect());
    }
    require_count(header, count)?;
    header.required("NPOINTS")?;
    let factor = header.factor("XFACTOR")?;
    if factor.is_zero() {
        return Err(TableError::new("`##XFACTOR=` is 0"));
    }
    let first = &header.required("FIRSTX")? / &factor;
    let last = &header.required("LASTX")? / &factor;
    let step = &(&last - &first) / &Rational::from(count as i64 - 1);
    // A row's own x is rounded, and in many files a step off.
    let tolerance = &(&step.abs() * &Rational::from(2)) + &Rational::from(1);
    let x_at = |place: usize| &first + &(&step * &Rational::from(place as i64));
    let mut points = Vec::with_capacity(count);
    for (line, run) in runs {
        let repeated = usize::from(run.repeats_last);
        if (&x_at(points.len() - repeated) - &run.x).abs() > tolerance {
            return Err(
                line.error("does not begin at the x that `##FIRSTX=` and `##LASTX=` give it")
            );
        }
        for y in run.ys.into_iter().skip(repeated) {
            points.push(Point {
                line: line.number,
                coordinates: vec![x_at(points.len()), y],
            });
        }
    }
    Ok(points)
}

fn require_count(header: &Header<'_>, count: usize) -> Result<()> {
    match header.number("NPOINTS")? {
        Some(stated) if stated != Rational::from(count as i64) => Err(TableError::new(format!(
            "`##NPOINTS=` promises {stated} points, but there are {count}"
        ))),
        _ => Ok(()),
    }
}

fn scaled(points: Vec<Point>, header: &Header<'_>) -> Result<Sheet> {
    let factors = [header.factor("XFACTOR")?, header.factor("YFACTOR")?];
    let mut sheet = Sheet::default();
    sheet.headings =
        Some(["x", "y", "width"].map(str::to_owned)[..points[0].coordinates.len()].to_vec());
    for Point {
        line,
        mut coordinates,
    } in points
    {
        for (coordinate, factor) in coordinates.iter_mut().zip(&factors) {
            *coordinate = &*coordinate * factor;
        }
        sheet.push(
            line,
            coordinates
                .iter()
                .map(|coordinate| Entry::Number(spelled(coordinate)))
                .collect(),
        );
    }
    for (axis, factor) in ["x", "y"]
        .iter()
        .zip(&factors)
        .filter(|(_, factor)| !factor.is_one())
    {
        sheet.notes.push(format!(
            "each {axis} is multiplied by the file's factor {}",
            spelled(factor)
        ));
    }
    Ok(sheet)
}

/// `None` if the text is not JCAMP-DX.
pub fn read(text: &str) -> Result<Option<Sheet>> {
    if !text.trim_start().starts_with("##") && !text.trim_start().starts_with("$$") {
        return Ok(None);
    }
    let texts = text
        .lines()
        .map(|line| line.split("$$").next().unwrap_or_default().trim());
    let lines = texts
        .zip(1..)
        .map(|(text, number)| Line { number, text })
        .filter(|line| !line.text.is_empty());
    let lines = lines.collect_vec();
    let labelled = |line: &Line<'_>| {
        line.label()
            .is_some_and(|(name, _)| DATA_LABELS.contains(&name.as_str()))
    };
    let mut tables = lines.iter().positions(labelled);
    let header = Header(
        lines
            .iter()
            .filter_map(|line| line.label().map(|(name, value)| (name, (*line, value))))
            .collect(),
    );
    let Some(top) = tables.next() else {
        let is_scaled = !header.factor("XFACTOR")?.is_one() || !header.factor("YFACTOR")?.is_one();
        return if is_scaled {
            Err(TableError::new(
                "this JCAMP-DX has factors, but no `##XYDATA=`",
            ))
        } else {
            Ok(None)
        };
    };
    let help = "export one spectrum as JCAMP-DX with `##XYDATA=`, or as CSV";
    if let Some(second) = tables.next() {
        return Err(lines[second]
            .error("begins a second table of JCAMP-DX")
            .help(help));
    }
    let data = lines[top + 1..]
        .iter()
        .copied()
        .take_while(|line| !line.text.starts_with("##"))
        .collect_vec();
    let form = lines[top]
        .label()
        .map(|(_, form)| form.replace(' ', "").to_uppercase())
        .unwrap_or_default();
    let points = match form.as_str() {
        "(X++(Y..Y))" => spaced(&data, &header)?,
        "(XY..XY)" | "(XY)" => listed(&data, 2)?,
        "(XYW..XYW)" => listed(&data, 3)?,
        _ => {
            return Err(lines[top]
                .error("is a form of JCAMP-DX that is not read")
                .help(help));
        }
    };
    if points.is_empty() {
        return Err(lines[top].error("has no points below it"));
    }
    let mut sheet = scaled(points, &header)?;
    // Points that carry their own x do not depend on the count.
    let count = sheet.rows().count();
    sheet.notes.extend(
        require_count(&header, count)
            .err()
            .map(|error| error.message),
    );
    Ok(Some(sheet))
}
