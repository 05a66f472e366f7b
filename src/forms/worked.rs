//! The worked solution of a cubic spline problem, as a student would write it.

use std::collections::BTreeMap;
use std::ops::Bound;

use itertools::Itertools;

use super::Form;
use crate::algebra::{Atom, Error, Matrix, Region, Result, Scalar};
use crate::expr::{Expr, Head, Section, Worked};
use crate::limits;
use crate::piecewise::Side;
use crate::spline::{EndCondition, Ends, Problem, Spline};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Moments,
    Slopes,
}

/// The sum of `terms[i] * unknown[i]` equals `value`.
#[derive(Clone)]
struct Row {
    terms: BTreeMap<usize, Scalar>,
    value: Scalar,
}

impl Row {
    fn new(terms: impl IntoIterator<Item = (usize, Scalar)>, value: Scalar) -> Self {
        let mut sums = BTreeMap::new();
        for (index, coefficient) in terms {
            let slot = sums.entry(index).or_insert(Scalar::ZERO);
            *slot = &*slot + coefficient;
        }
        sums.retain(|_, coefficient| !coefficient.is_zero());
        Self { terms: sums, value }
    }

    fn scaled(&self, factor: &Scalar) -> Self {
        Self::new(
            self.terms.iter().map(|(&index, c)| (index, c * factor)),
            &self.value * factor,
        )
    }
}

fn indexed(name: &str, index: impl Into<Scalar>) -> Expr {
    (&Atom::indexed(name, vec![index.into()])).into()
}

fn number(value: i64) -> Scalar {
    value.into()
}

impl Method {
    fn unknown(self) -> &'static str {
        if self == Self::Moments { "M" } else { "m" }
    }

    /// The three coefficients and the right side that make the spline C2 at a knot, from the
    /// steps and chord slopes on its two sides.
    fn inner_row(self, [h0, h1]: [&Scalar; 2], [d0, d1]: [&Scalar; 2]) -> ([Scalar; 3], Scalar) {
        let middle = (h0 + h1) * number(2);
        match self {
            Self::Moments => ([h0.clone(), middle, h1.clone()], (d1 - d0) * number(6)),
            Self::Slopes => (
                [h1.clone(), middle, h0.clone()],
                (h1 * d0 + h0 * d1) * number(3),
            ),
        }
    }

    /// The coefficients from the end inward, and the right side. `h` and `d` run inward too.
    fn end_row(
        self,
        condition: &EndCondition,
        side: Side,
        h: &[Scalar],
        d: &[Scalar],
    ) -> (Vec<Scalar>, Scalar) {
        let one = Scalar::ONE;
        let two = number(2);
        let inward = number(if side == Side::Left { 1 } else { -1 });
        let (order, v) = match condition {
            EndCondition::Derivative(order, value) => (*order, value),
            EndCondition::Natural => (2, &Scalar::ZERO),
            EndCondition::NotAKnot if self == Self::Moments => {
                return (
                    vec![h[1].clone(), -(&h[0] + &h[1]), h[0].clone()],
                    Scalar::ZERO,
                );
            }
            EndCondition::NotAKnot => {
                let near = h[1].pow(2);
                let far = h[0].pow(2);
                return (
                    vec![near.clone(), &near - &far, -&far],
                    (near * &d[0] - far * &d[1]) * two,
                );
            }
        };
        match (self, order) {
            (Self::Moments, 1) => (vec![two, one], (&d[0] - v) * inward * number(6) / &h[0]),
            (Self::Moments, 2) | (Self::Slopes, 1) => (vec![one], v.clone()),
            (Self::Moments, _) => (vec![one, number(-1)], -(v * &h[0] * inward)),
            (Self::Slopes, 2) => (
                vec![two.clone(), one],
                &d[0] * number(3) - v * &h[0] * inward / two,
            ),
            (Self::Slopes, _) => (
                vec![one.clone(), one],
                &d[0] * two + v * h[0].pow(2) / number(6),
            ),
        }
    }

    fn terms<'a>(self, terms: impl IntoIterator<Item = (&'a usize, &'a Scalar)>) -> Vec<Expr> {
        terms
            .into_iter()
            .map(|(&index, c)| Expr::term(c, [indexed(self.unknown(), index)]))
            .collect()
    }

    fn section(self, heading: &str, rule: Option<Expr>, rows: &[Row]) -> Section {
        let equation = |row: &Row| {
            Expr::equation(
                Expr::sum_as_written(self.terms(&row.terms)),
                (&row.value).into(),
            )
        };
        Section {
            heading: heading.to_owned(),
            rule,
            lines: rows.iter().map(|row| (equation(row), None)).collect(),
        }
    }

    fn inner_rule(self) -> Expr {
        let i = Scalar::from(&Atom::symbol("i"));
        let near =
            |name: &str, offset: i64| Scalar::from(&Atom::indexed(name, vec![&i + number(offset)]));
        let (coefficients, value) = self.inner_row(
            [&near("h", 0), &near("h", 1)],
            [&near("d", 0), &near("d", 1)],
        );
        let terms = coefficients
            .iter()
            .zip(-1..)
            .map(|(c, offset)| Expr::term(c, [(&near(self.unknown(), offset)).into()]));
        Expr::equation(Expr::sum_as_written(terms.collect()), (&value).into())
    }
}

fn values(
    heading: &str,
    rule: Option<Expr>,
    name: &str,
    first: usize,
    values: &[Scalar],
) -> Section {
    let lines = values
        .iter()
        .zip(first..)
        .map(|(value, k)| (Expr::equation(indexed(name, k), value.into()), None));
    Section {
        heading: heading.to_owned(),
        rule,
        lines: lines.collect(),
    }
}

fn describe(condition: &EndCondition) -> &'static str {
    match condition {
        EndCondition::Natural => "natural, the second derivative is zero",
        EndCondition::NotAKnot => "not-a-knot, the third derivative is continuous at the next knot",
        EndCondition::Derivative(1, _) => "the first derivative is given",
        EndCondition::Derivative(2, _) => "the second derivative is given",
        EndCondition::Derivative(..) => "the third derivative is given",
    }
}

/// The rows of the system in the order of the sweep, and the sections that state them.
fn system(
    problem: &Problem,
    method: Method,
    h: &[Scalar],
    d: &[Scalar],
) -> Result<(Vec<Row>, Vec<Section>)> {
    let n = h.len();
    let joint = |before: usize, after: usize| {
        let (coefficients, value) =
            method.inner_row([&h[before], &h[after]], [&d[before], &d[after]]);
        Row::new(
            [before, before + 1, after + 1]
                .into_iter()
                .zip(coefficients),
            value,
        )
    };
    let inner = (1..n).map(|i| joint(i - 1, i)).collect_vec();
    let mut ends: Vec<(String, Row)> = Vec::new();
    match problem.effective_ends() {
        Ends::Periodic => {
            let same = Row::new([(0, Scalar::ONE), (n, number(-1))], Scalar::ZERO);
            ends.push(("Periodic ends: the two ends are one knot".to_owned(), same));
            ends.push((
                "Periodic ends: the last piece joins the first".to_owned(),
                joint(n - 1, 0),
            ));
        }
        Ends::Separate(sides) => {
            for (side, mut conditions) in [Side::Left, Side::Right].into_iter().zip(sides.clone()) {
                if conditions.is_empty() && sides.iter().all(|conditions| conditions.len() < 2) {
                    conditions.push(EndCondition::Natural);
                }
                if conditions.len() > 1
                    && conditions
                        .iter()
                        .any(|c| !matches!(c, EndCondition::Derivative(..)))
                {
                    return Err(Error::invalid(
                        "steps takes one condition at each end, or two derivatives at one end",
                    ));
                }
                // The place of the k-th of `count` things from this end.
                let from_end = |k: usize, count: usize| match side {
                    Side::Left => k,
                    Side::Right => count - 1 - k,
                };
                let inward = |values: &[Scalar]| {
                    (0..n).map(|k| values[from_end(k, n)].clone()).collect_vec()
                };
                for condition in conditions {
                    let (coefficients, value) =
                        method.end_row(&condition, side, &inward(h), &inward(d));
                    let terms = (0..=n).map(|k| from_end(k, n + 1)).zip(coefficients);
                    let reason = if problem.is_parabola() {
                        "not-a-knot on three points, so the parabola is chosen"
                    } else {
                        describe(&condition)
                    };
                    ends.push((format!("{side:?} end: {reason}"), Row::new(terms, value)));
                }
            }
        }
    }
    let goal = if method == Method::Moments {
        "first"
    } else {
        "second"
    };
    let heading = format!("Inner knots: the {goal} derivative is continuous");
    let mut sections = Vec::from_iter(
        (n > 1).then(|| method.section(&heading, Some(method.inner_rule()), &inner)),
    );
    sections.extend(
        ends.iter()
            .map(|(heading, row)| method.section(heading, None, std::slice::from_ref(row))),
    );
    let mut rows = ends.into_iter().map(|end| end.1).collect_vec();
    rows.splice(1..1, inner);
    Ok((rows, sections))
}

/// Row `i` of the result gives unknown `i` by later ones: `unknown[i] + sum of terms = value`.
fn sweep(mut rows: Vec<Row>, region: &Region) -> Result<Vec<Row>> {
    let mut swept = Vec::new();
    for index in 0..rows.len() {
        let place = rows
            .iter()
            .position(|row| row.terms.get(&index).is_some_and(|c| !region.vanishes(c)));
        let pivot = rows.remove(place.ok_or_else(|| Error::invalid("the system is singular"))?);
        let mut pivot = pivot.scaled(&pivot.terms[&index].recip());
        pivot.terms.remove(&index);
        for row in &mut rows {
            if let Some(factor) = row.terms.remove(&index) {
                let change = pivot.scaled(&-factor);
                *row = Row::new(
                    std::mem::take(&mut row.terms)
                        .into_iter()
                        .chain(change.terms),
                    &row.value + change.value,
                );
            }
        }
        swept.push(pivot);
    }
    Ok(swept)
}

/// The unknowns, from the rows that [`sweep`] gives.
fn substituted_back(swept: &[Row]) -> Vec<Scalar> {
    let mut solution = vec![Scalar::ZERO; swept.len()];
    for (k, row) in swept.iter().enumerate().rev() {
        let known = row.terms.iter().map(|(&later, c)| c * &solution[later]);
        solution[k] = &row.value - known.sum::<Scalar>();
    }
    solution
}

fn cubic_problem(spline: &Spline) -> Result<&Problem> {
    let problem = spline.problem().filter(|problem| problem.degree == 3);
    let message = "steps and system work through a cubic spline built by `spline`";
    let problem = problem.ok_or_else(|| Error::invalid(message))?;
    limits::UNKNOWNS.enforce(problem.data.xs.len());
    Ok(problem)
}

impl Method {
    /// The matrix and the right side of the equations for a cubic spline's unknowns.
    pub fn system(self, spline: &Spline) -> Result<(Matrix, Vec<Scalar>)> {
        let problem = cubic_problem(spline)?;
        let (rows, _) = system(problem, self, &problem.data.steps(), &problem.data.chords())?;
        let entries = |row: &Row| {
            let entry = |k| row.terms.get(&k).cloned().unwrap_or(Scalar::ZERO);
            (0..rows.len()).map(entry).collect()
        };
        let right = rows.iter().map(|row| row.value.clone()).collect();
        Ok((Matrix(rows.iter().map(entries).collect()), right))
    }
}

impl Worked {
    /// With each right side rounded as a formula on its range, and the other numbers one by one.
    pub fn rounded(&self, digits: u32) -> Result<Self> {
        let line = |(line, range): &(Expr, Option<Expr>)| -> Result<_> {
            let domain = range.as_ref().and_then(|range| match range.operands() {
                [low, _, high] => Some([low.formula().ok()?, high.formula().ok()?]),
                _ => None,
            });
            let domain = domain.filter(|ends| ends.iter().all(Scalar::is_constant));
            let side = |side: &Expr| Ok(side.rounded(digits, domain.as_ref())?.formula);
            let equations = line.spread(&Head::And).iter().map(|equation| {
                let sides = equation.operands().iter().map(side);
                Ok(Expr::raw(
                    equation.head().clone(),
                    sides.collect::<Result<_>>()?,
                ))
            });
            let range = range.as_ref().map(|range| range.rounded(digits, None));
            let range = range.transpose()?.map(|range| range.formula);
            Ok((Expr::all(equations.collect::<Result<_>>()?), range))
        };
        let section = |section: &Section| {
            Ok(Section {
                heading: section.heading.clone(),
                rule: section.rule.clone(),
                lines: section.lines.iter().map(line).collect::<Result<_>>()?,
            })
        };
        Ok(Self {
            title: self.title.clone(),
            sections: self.sections.iter().map(section).collect::<Result<_>>()?,
        })
    }

    pub fn new(spline: &Spline, method: Method, region: &Region) -> Result<Self> {
        let problem = cubic_problem(spline)?;
        let xs = &problem.data.xs;
        let h = problem.data.steps();
        let d = problem.data.chords();
        spline.require_free(&Atom::x())?;
        let i = Scalar::from(&Atom::symbol("i"));
        let gap = |name: &str| indexed(name, i.clone()) - indexed(name, &i - Scalar::ONE);
        let points = xs
            .iter()
            .zip(problem.data.ys())
            .enumerate()
            .map(|(k, (x, y))| {
                (
                    Expr::all(vec![
                        Expr::equation(indexed("x", k), x.into()),
                        Expr::equation(indexed("y", k), y.into()),
                    ]),
                    None,
                )
            });
        let mut sections = vec![
            Section {
                heading: "Data".to_owned(),
                rule: None,
                lines: points.collect(),
            },
            values(
                "Steps",
                Some(Expr::equation(indexed("h", i.clone()), gap("x"))),
                "h",
                1,
                &h,
            ),
            values(
                "Slopes of the chords",
                Some(Expr::equation(
                    indexed("d", i.clone()),
                    gap("y").over(&indexed("h", i.clone()))?,
                )),
                "d",
                1,
                &d,
            ),
        ];
        let (rows, stated) = system(problem, method, &h, &d)?;
        sections.extend(stated);

        let swept = sweep(rows, region)?;
        let name = method.unknown();
        let forward = swept.iter().enumerate().map(|(k, row)| {
            let mut terms = method.terms(&row.scaled(&number(-1)).terms);
            terms.push((&row.value).into());
            (
                Expr::equation(indexed(name, k), Expr::sum_as_written(terms)),
                None,
            )
        });
        sections.push(Section {
            heading: "Forward sweep: each unknown by the later ones".to_owned(),
            rule: None,
            lines: forward.collect(),
        });
        let (noun, meaning, form) = match method {
            Method::Moments => ("moments", "second", Form::Moments),
            Method::Slopes => ("slopes", "first", Form::Slopes),
        };
        sections.push(values(
            &format!("Back substitution: the {noun}"),
            None,
            name,
            0,
            &substituted_back(&swept),
        ));

        let x = Expr::from(&Atom::x());
        let pieces = spline.bounded().pieces(region)?;
        for (heading, form) in [
            (format!("The pieces by {noun}"), form),
            (
                "The pieces in powers of the distance from the left knot".to_owned(),
                Form::Taylor(Side::Left),
            ),
        ] {
            let lines = pieces.spans().zip(1usize..).map(|((ends, piece), k)| {
                let [low, high] = ends.map(|end| end.map_or(Bound::Unbounded, Bound::Included));
                (
                    Expr::equation(indexed("P", k), form.piece(piece, ends, &x)),
                    Some(Expr::in_range(&x, low, high)),
                )
            });
            sections.push(Section {
                heading,
                rule: None,
                lines: lines.collect(),
            });
        }
        let title = format!(
            "Cubic spline through {} points, by the {noun} {name} (the {meaning} derivatives at the knots)",
            xs.len()
        );
        Ok(Self { title, sections })
    }
}
