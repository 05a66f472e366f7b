//! A function of one variable, given as a spline or as a formula.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::large::write_exactly;
use crate::algebra::{Advice, Atom, Error, Function, Region, Result, Scalar};
use crate::estimate;
use crate::expr::Expr;
use crate::expr::convert::to_piecewise::ToPiecewise;
use crate::forms::Form;
use crate::piecewise::{Pieces, Piecewise, Window};
use crate::spline::{Outside, Spline};

#[derive(Clone)]
pub enum Univariate {
    Spline(Spline),
    Formula(Expr, Atom),
}

impl Univariate {
    pub fn variable(&self) -> Atom {
        match self {
            Self::Spline(_) => Atom::x(),
            Self::Formula(_, variable) => variable.clone(),
        }
    }

    /// With t as the variable in place of `u[floor(t)]`, which cannot vary smoothly.
    pub fn in_steady_variable(&self) -> Self {
        let variable = self.variable();
        let steps = variable
            .parts()
            .iter()
            .filter(|index| !index.calls().is_empty());
        match (self, steps.flat_map(Scalar::symbols).next()) {
            (Self::Formula(expr, _), Some(inner)) => Self::Formula(expr.clone(), inner),
            _ => self.clone(),
        }
    }

    /// The symbols other than the variable.
    pub fn parameters(&self) -> BTreeSet<Atom> {
        let mut symbols = match self {
            Self::Spline(spline) => spline.symbols().clone(),
            Self::Formula(expr, _) => expr.symbols(),
        };
        symbols.remove(&self.variable());
        symbols
    }

    /// Where one period starts, and its length.
    pub fn period(&self) -> Option<(Scalar, Scalar)> {
        match self {
            Self::Spline(spline) => (spline.outside == Outside::Periodic)
                .then(|| (spline.first().clone(), spline.period())),
            Self::Formula(expr, variable) if expr.is_pending() => {
                let leaves = estimate::leaves(expr);
                let leaf = leaves
                    .iter()
                    .find(|own| own.spline.outside == Outside::Periodic);
                match leaf {
                    Some(leaf) if expr.operands() == [variable.into()] => {
                        Self::Spline(leaf.spline.clone()).period()
                    }
                    None if !expr.traits().floor => None,
                    _ => self.exact().ok()?.period(),
                }
            }
            Self::Formula(expr, variable) => expr
                .wrapping(variable)
                .map(|(_, start, period)| (start, period)),
        }
    }

    pub fn is_periodic(&self) -> bool {
        self.period().is_some()
    }

    /// The stretch to which a periodic formula is cut when all of it is asked for.
    pub fn periods_shown(&self) -> Option<[Scalar; 2]> {
        let (start, period) = self.period()?;
        Some([&start - &period, start + &period + &period])
    }

    /// Whether a floor is left in the formulas, so that its steps are not among the knots.
    pub fn hides_steps(&self, region: &Region) -> bool {
        let Self::Formula(expr, variable) = self else {
            return false;
        };
        let has_floor = |formula: &Scalar| {
            formula.calls().into_iter().any(|atom| {
                atom.argument_of(Function::Floor).is_some() && atom.depends_on(variable)
            })
        };
        let is_hiding = |function: Piecewise| {
            function
                .partition
                .spans()
                .filter_map(|(_, formula)| formula.as_ref())
                .any(has_floor)
        };
        expr.traits().floor && self.function(region).is_ok_and(is_hiding)
    }

    /// The normal form, right at least inside `window`.
    pub fn function_on(&self, window: &Window, region: &Region) -> Result<Piecewise> {
        match self {
            Self::Spline(spline) => spline.to_piecewise(&Atom::x(), window, region),
            Self::Formula(expr, _) if expr.is_pending() => {
                self.exact_on(window)?.function_on(window, region)
            }
            Self::Formula(expr, variable) => {
                let around = if window.iter().all(Option::is_none) {
                    self.periods_shown()
                } else {
                    None
                };
                let around = around.map(|ends| ends.map(Some));
                ToPiecewise::strict(variable, region)
                    .within(around.unwrap_or_else(|| window.clone()))
                    .bounded_function(expr)
            }
        }
    }

    pub fn function(&self, region: &Region) -> Result<Piecewise> {
        self.function_on(&[None, None], region)
    }

    /// The polynomial pieces; of a spline, those between its first and last knots.
    pub fn pieces(&self, region: &Region) -> Result<Pieces> {
        match self {
            Self::Spline(spline) => spline.bounded().pieces(region),
            Self::Formula(expr, variable) => {
                let line = ToPiecewise::lenient(variable, region);
                Pieces::of(&line.bounded_function(&expr.exact()?)?)
            }
        }
    }

    pub fn knots(&self, region: &Region) -> Result<Vec<Scalar>> {
        match self {
            Self::Spline(spline) => Ok(spline.knots().to_vec()),
            Self::Formula(..) => Ok(self.function(region)?.partition.breaks().to_vec()),
        }
    }

    /// Records in a region for general values that the formulas beside each break differ.
    pub fn require_breaks(&self, region: &Region) -> Result<()> {
        let function = self.function(region)?;
        let is_moving = |atom: &Atom| atom.depends_on(&function.variable);
        let is_fixed = self
            .parameters()
            .iter()
            .any(|symbol| region.solved().contains_key(symbol));
        for (cell, point) in function.partition.points() {
            let formulas = [cell.left(), cell, cell.right()].map(|cell| function.formula(cell));
            // A gap stays a break in any case.
            let [Some(left), Some(middle), Some(right)] = formulas else {
                continue;
            };
            let terms = (left - right).numerator().group_by(is_moving).into_iter();
            let at_point = (left - middle)
                .at(&function.variable, point)
                .unwrap_or(Scalar::ONE);
            let gaps = terms
                .map(|(_, coefficient)| coefficient.into())
                .chain([at_point]);
            // A break that the assumptions make void is listed, and numbers would not give it.
            if region.are_zero(gaps)? && (is_fixed || !left.equals(right)) {
                region.exclude_case();
            }
        }
        Ok(())
    }

    /// The formula of each piece, polynomial or not.
    pub fn formulas(&self, region: &Region) -> Result<Vec<Expr>> {
        if let Some(formulas) = self.pending_formulas() {
            return Ok(formulas);
        }
        let x = Expr::from(&self.variable());
        match (self.pieces(region), self) {
            (Ok(pieces), _) => Ok(pieces
                .spans()
                .map(|(ends, piece)| Form::Powers.piece(piece, ends, &x))
                .collect()),
            (Err(error), Self::Spline(_)) => Err(error),
            _ => Ok(self
                .function(region)?
                .partition
                .spans()
                .filter_map(|(_, formula)| formula.as_ref())
                .map(Expr::from)
                .collect()),
        }
    }

    pub fn write(&self, form: Form, region: &Region) -> Result<Expr> {
        let variable = self.variable();
        match self {
            Self::Spline(spline) => {
                spline.require_free(&variable)?;
                form.write_spline(spline, &(&variable).into(), region)
            }
            Self::Formula(expr, _) if form == Form::Powers => Expr::by_cases(region, |region| {
                Expr::from_piecewise(
                    &ToPiecewise::lenient(&variable, region).bounded_function(expr)?,
                    region,
                )
            }),
            Self::Formula(..) => {
                form.write(&self.pieces(region)?, &(&variable).into(), false, region)
            }
        }
    }

    pub fn at(&self, argument: &Expr, region: &Region) -> Result<Expr> {
        let spline = match self {
            Self::Spline(spline) => spline,
            Self::Formula(expr, variable) => return expr.at(variable, argument),
        };
        if !argument.traits().cases
            && (argument.is_constant() || spline.outside != Outside::Periodic)
        {
            match argument
                .formula()
                .and_then(|point| spline.value(&point, region))
            {
                Err(error) if error.is_open() => {}
                value => return Ok((&value?).into()),
            }
        }
        Form::natural_for(spline).write_spline(spline, argument, region)
    }

    /// Of a periodic function, only the entries from the start of one period up to but not at its end.
    fn in_one_period<T>(
        &self,
        entries: Vec<(Scalar, T)>,
        region: &Region,
    ) -> Result<Vec<(Scalar, T)>> {
        let Some((start, period)) = self.period() else {
            return Ok(entries);
        };
        let is_inside = |point: &Scalar| {
            Ok(region.compare(point, &start)?.is_ge()
                && region.compare(point, &(&start + &period))?.is_lt())
        };
        entries
            .into_iter()
            .filter_map(|entry| {
                is_inside(&entry.0)
                    .map(|inside| inside.then_some(entry))
                    .transpose()
            })
            .collect()
    }

    /// For each piece, the coefficients by ascending power of the distance from its left knot, or
    /// from its right one if it has no other.
    pub fn coefficients(&self, region: &Region) -> Result<Vec<Vec<Expr>>> {
        if let Some(spline) = self.large_spline() {
            return Ok(estimate::coefficients(spline));
        }
        let pieces = self.exact()?.pieces(region)?;
        let built = if let Self::Spline(spline) = self {
            spline.built_degree()
        } else {
            0
        };
        let degree = pieces.degree().max(built);
        let rows = pieces.spans().map(|([low, high], piece)| {
            let taylor = piece.about(low.or(high).unwrap_or(&Scalar::ZERO));
            (0..=degree)
                .map(|power| (&taylor.coefficient(power)).into())
                .collect()
        });
        Ok(rows.collect())
    }

    /// The derivative of this order at each knot.
    pub fn derivatives_at_knots(&self, order: usize, region: &Region) -> Result<Vec<Expr>> {
        let derivative = self
            .large_spline()
            .map(|spline| spline.bounded().derivative(order));
        if let Some(values) =
            derivative.and_then(|derivative| estimate::values_at_knots(&derivative, write_exactly))
        {
            return values;
        }
        Ok(self
            .exact()?
            .pieces(region)?
            .derivatives_at_knots(order, region)?
            .iter()
            .map(Expr::from)
            .collect())
    }

    /// The highest degree of any piece.
    pub fn degree(&self, region: &Region) -> Result<usize> {
        match self.joints().and_then(|joints| joints.degree()) {
            Some(degree) => Ok(degree),
            None => self.pieces(region)?.true_degree(region),
        }
    }

    /// Each knot at which the derivative of this order jumps, with `right limit - left limit`. Of
    /// a periodic function, those in one period.
    pub fn jumps(&self, order: usize, region: &Region) -> Result<Vec<(Scalar, Expr)>> {
        if let Some(joints) = self.joints() {
            return joints.jumps(order);
        }
        let exact = self.exact()?;
        let mut found = Vec::new();
        let jumps = exact.function(region)?.jumps(order, region)?;
        for (knot, jump) in exact.in_one_period(jumps, region)? {
            if !region.is_zero(&jump)? {
                found.push((knot, (&jump).into()));
            }
        }
        Ok(found)
    }

    /// The largest k with the function in C^k for all values of its other symbols; `None` if there
    /// is no largest. The cases in which it is smoother than that are excluded.
    pub fn smoothness(&self, region: &Region) -> Result<Option<i64>> {
        if let Some(order) = self.joints().and_then(|joints| joints.smoothness()) {
            return order;
        }
        let cases = region.by_cases(|region| self.function(region)?.smoothness(region))?;
        let least = cases.iter().filter_map(|case| case.value?).min();
        for case in &cases {
            if case.value.is_some_and(|order| order != least) {
                case.region.exclude_case();
            }
        }
        Ok(least)
    }

    /// The variable of an expression: its only symbol, else `x`.
    pub fn of(expr: Expr) -> Result<Self> {
        let symbols = expr.symbols();
        let variable = match symbols.iter().at_most_one() {
            Ok(only) => only.cloned().unwrap_or_else(Atom::x),
            Err(_) if symbols.contains(&Atom::x()) => Atom::x(),
            Err(_) => {
                let first = symbols.iter().take(2).map(Scalar::from).collect_vec();
                return Err(Error::invalid("is the variable {} or {}?")
                    .with(&first)
                    .advising(Advice::NameVariable));
            }
        };
        Ok(Self::Formula(expr, variable))
    }
}
