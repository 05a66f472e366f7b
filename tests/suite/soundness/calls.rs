//! Random calls of every built-in, with the parameters `$a` and `$b` in their arguments.

use super::generator::Generator;

/// Built-ins whose arguments are text or fixed numbers, or that only print or draw.
const WITHOUT_SYMBOLS: [&str; 8] = [
    "write", "read", "date", "export", "parse", "plot", "steps", "identity",
];

/// Built-ins that list the parts of a function. Special values may need fewer, and both lists are right.
pub const LISTINGS: [&str; 7] = [
    "pieces(",
    "knots(",
    "coefficients(",
    "moments(",
    "slopes(",
    "to_bezier(",
    "to_bspline(",
];

/// For each built-in, patterns of calls. The holes are those of [`choices`].
#[rustfmt::skip]
const CALLS: &[(&str, &[&str])] = &[
    ("spline", &["{S}({x})", "spline({X}, {Y}, ends = clamped({p}, {p}))({x})", "spline({X}, {Y}, ends = not_a_knot)({x})",
        "spline({X}, [$a, {p}, {p}], ends = periodic)({x})", "spline({X}, {Y}, extrapolate = linear)({p})", "spline({X}, {Y}, degree = {k})({x})"]),
    ("hermite", &["hermite({X}, {Y}, {Y})({x})"]),
    ("pchip", &["pchip({X}, {Y})({x})", "slopes(pchip({X}, {Y}))"]),
    ("akima", &["slopes(akima(0..4, [{p}, {c}, {c}, {p}, {c}]))"]),
    ("makima", &["slopes(makima(0..4, [{p}, {c}, {c}, {p}, {c}]))"]),
    ("bspline", &["bspline({X})({x})", "bspline([0, 0, {p}, 3, 3], {Y}, 1)({x})"]),
    ("bezier", &["bezier({Y})({x})"]),
    ("fit", &["fit({X}, {Y}, degree = 1)({x})", "fit(0..2, {Y}, weights = [1, {p}, {p}], degree = 1)({x})", "fit(0..2, {Y}, smoothing = {p})({x})"]),
    ("lagrange", &["lagrange({X}, {Y})", "lagrange({Y}, {Y})"]),
    ("newton", &["newton({Y}, {Y})"]),
    ("divided_differences", &["divided_differences({Y}, {Y})", "divided_differences({Y}, exp)"]),
    ("curve", &["curve([(0, 0), ({p}, {p}), ({p}, 0)])({x})", "curve([(0, 0), (1, {p}), (0, 1), ({p}, {p})], ends = periodic)({x})"]),
    ("piecewise", &["piecewise({F})", "piecewise({p} < {p}, {p}, {p})", "piecewise({p} != 0, degree({P}, x), 7)"]),
    ("taylor", &["taylor({F})"]),
    ("moment_form", &["moment_form({S})"]),
    ("slope_form", &["slope_form({S})"]),
    ("dolya", &["dolya({S})", "dolya({F})"]),
    ("truncated", &["truncated({S})", "truncated({F})"]),
    ("pieces", &["pieces({S})", "pieces({F}, x)", "len(pieces({F}, x))"]),
    ("coefficients", &["coefficients({S})", "coefficients({F}, x)"]),
    ("knots", &["knots({S})", "knots({F}, x)", "len(knots({F}, x))"]),
    ("moments", &["moments({S})", "moments({F}, x)"]),
    ("slopes", &["slopes({S})", "slopes({F}, x)"]),
    ("smoothness", &["smoothness({S})", "smoothness({F}, x)"]),
    ("degree", &["degree({S})", "degree({F}, x)", "degree({P}, x)"]),
    ("defect", &["defect({S})", "defect({F}, x)"]),
    ("jumps", &["jumps({S}, 3)", "jumps({F}, {k}, x)", "len(jumps({F}, {k}, x))"]),
    ("smooth", &["smooth({S}, 3)", "smooth({F}, {k}, x)", "smooth({E}, {k}, x)", "smooth((x^2)^({p}^2/2), {k}, x)"]),
    ("table", &["table({F}, {p}, {p}, 2, x)"]),
    ("roots", &["roots({P}, x)", "len(roots({P}, x))", "roots({F}, x)", "roots({P}, 0, {p}, x)", "roots({S})"]),
    ("solve", &["solve({P} == {p}, x)", "solve({P} > 0, x)", "solve({F} == {p}, x)", "solve([{p}*u + {p}*v == {p}, {p}*u + v == {p}], [u, v])",
        "solve({M}, [{p}, {p}])", "solve([u*v == {p}, u + {p}*v == {p}], [u, v])", "solve([{p}*u == {p}, u > {p}], [u])",
        "solve([smooth(piecewise(x < 1, {p}*u*x, v + {P}), 1, x)], [u, v])"]),
    ("intersect", &["intersect({P}, {P}, x)", "intersect({S}, x + {p})", "intersect(bezier([(0, 0), ({p}, 1)]), x + {p})"]),
    ("multiplicity", &["multiplicity({P}, {p}, x)", "multiplicity({F}, {p}, x)", "multiplicity({E}, 0, x)"]),
    ("extrema", &["extrema({P}, x)", "extrema({F}, x)"]),
    ("inflections", &["inflections({P}*x, x)", "inflections({F}*x, x)", "inflections({S})"]),
    ("minimum", &["minimum({P}, x)", "minimum({F}, 0, 1, x)", "minimum({P}, {p}, {p}, x)"]),
    ("maximum", &["maximum({F}, x)", "maximum({P}, 0, {p}, x)", "maximum({S})"]),
    ("root", &["root({P}, 1)", "root({P}, 2)"]),
    ("radicals", &["radicals({p} + root(x^3 - x - 1, 1))"]),
    ("interval", &["interval({p}, {p})"]),
    ("to_bezier", &["to_bezier({S})", "to_bezier(bezier({Y}))", "to_bezier(piecewise(0 <= x <= 1, {P}), x)"]),
    ("to_bspline", &["to_bspline({S})", "to_bspline(spline({X}, {Y}, degree = 1))"]),
    ("length", &["length(bezier([(0, 0), ({p}, {p})]))", "length({p}*x, {p}, {p}, x)"]),
    ("area", &["area(bezier([(0, 0), ({p}, 0), (0, {p}), ({p}, 0)]))", "area(bezier([(0, 0), ({p}, 0), (0, {p}), (0, 0)]))"]),
    ("curvature", &["curvature({P}, x)", "curvature({F}, x)", "curvature(bezier([(0, 0), ({p}, 0), ({p}, {p})]))"]),
    ("nearest", &["nearest({p}*x, ({p}, {p}), x)", "nearest(bezier([(0, 0), ({p}, 0)]), ({p}, 1))"]),
    ("diff", &["diff({F}, x)", "diff({E}, x, {k})", "subs(diff({F}, x, {k}), x = {p})", "subs(diff({E}, x), x = {p})"]),
    ("integrate", &["integrate({F}, x, {p}, {p})", "integrate({E}, x, {c}, {p})", "integrate({E}*{E}, x, 0, 1)", "integrate({E}, x, 1, infinity)",
        "integrate(cos({p}*x)*cos({p}*x), x, 0, 2*pi)", "diff(integrate({E}, x), x)", "integrate({S}(x), x, 0, {p})"]),
    ("limit", &["limit({E}, x, {p})", "limit({E}/{E}, x, 0, right)", "limit({F}, x, {p}, left)", "limit({P}/{P}, x, {p})",
        "limit({P}/{P}, x, infinity)", "limit({E}, x, infinity)", "limit({E}*{E}, x, -infinity)",
        "limit((x^2)^{p}/x^{k}, x, 0, right)", "limit(x^{p}*sin(x)/x^{k}, x, 0, right)"]),
    ("series", &["series({E}, x, 0, {k})", "series({E}/{P}, x, {p}, {k})", "series({F}, x, {p}, {k})"]),
    ("function", &["subs(diff(w({P})*{p}, x), x = {p})", "limit((w(x) - w({p}))/(x - {p}), x, {p})"]),
    ("sum", &["sum({T}, k, {c}, {p})", "sum({T}, k, {p}, {p})", "sum({T}, k, 1, infinity)", "sum(sum({T}, k, 1, j), j, {c}, {p})",
        "sum(degree({P} + k*x^2, x), k, 0, {p})", "sum({Y})"]),
    ("product", &["product({T}, k, {c}, {p})", "product({Y})"]),
    ("simplify", &["simplify({P}/{P})", "simplify({F})", "simplify({E}*{E})"]),
    ("expand", &["expand({F}*{P})", "expand({E}*{E})"]),
    ("factor", &["factor({P}*{P} + {p})", "factor({P}/{P})"]),
    ("collect", &["collect({P}, x)", "collect({P}, x - {p})"]),
    ("coeff", &["coeff({P}*{P}, x, {k})"]),
    ("subs", &["subs({E}, x = {p})", "subs({F}, x = {p})", "subs(y[i] + y[{p}], i = {p})", "subs(sum({T}, k, 1, n), n = {p})"]),
    ("decimal", &["decimal({p}/4)"]),
    ("linspace", &["linspace({p}, {p}, 3)"]),
    ("len", &["len({Y})"]),
    ("lhs", &["lhs({P} == {F})"]),
    ("rhs", &["rhs({P} < {F})"]),
    ("integer", &["integer({p}*{p}/2)", "integer({p})"]),
    ("equivalent", &["equivalent({p}*u == {p}, {p}*u == {p})"]),
    ("matrix", &["{M}*{M}", "{M}^(-1)*[{p}, 1]", "{M}^{k}"]),
    ("transpose", &["transpose({M})"]),
    ("inverse", &["inverse({M})"]),
    ("det", &["det({M})", "det(matrix([{Y}, {Y}, {Y}]))"]),
    ("system", &["system({S})"]),
    ("min", &["min({p}, {p}, {p})"]),
    ("max", &["max({Y})"]),
    ("binomial", &["binomial({p}, {p})", "simplify(binomial({p}, {k}))", "simplify(binomial({p}, {p})*factorial({p}))"]),
];

/// Functions of one number, each of which is called in the same ways.
const ELEMENTARY: [&str; 20] = [
    "abs",
    "sign",
    "floor",
    "ceil",
    "round",
    "sqrt",
    "cbrt",
    "exp",
    "log",
    "ln",
    "sin",
    "cos",
    "tan",
    "acos",
    "asin",
    "atan",
    "sinh",
    "cosh",
    "tanh",
    "factorial",
];
const ELEMENTARY_CALLS: [&str; 6] = [
    "simplify(#({p}*{p}))",
    "simplify(#({p})/#({p}))",
    "simplify(#(pi*{p}))",
    "limit(#({p}*x + {p}), x, {p}, right)",
    "integrate(#({p}*x), x, 0, {p})",
    "series(#({p} + {p}*x), x, 0, {k})",
];

/// What may stand in each hole.
#[rustfmt::skip]
fn choices(hole: &str) -> &'static [&'static str] {
    match hole {
        "c" => &["0", "0", "1", "1", "2", "(-1)"],
        "k" => &["0", "1", "1", "2", "3"],
        "x" => &["x", "x", "0", "1", "(1/2)", "{p}"],
        "p" => &["$a", "$a", "$a", "$b", "$b", "{c}", "{c}", "{c}", "($a - $b)", "($a + 1)", "($a*$b)", "(-$a)", "($a^2)"],
        "X" => &["[0, 1, 2]", "[0, 1, 3]", "[0, $a, 2]", "[0, $a, $b]", "[-1, 0, $a]"],
        "Y" => &["[{p}, {p}, {p}]"],
        "M" => &["matrix([[{p}, {p}], [{p}, {p}]])"],
        "S" => &["spline({X}, {Y})"],
        // Polynomials, piecewise polynomials and elementary functions of x, and terms in k.
        "P" => &["({p}*x + {p})", "({p}*x^2 + {p}*x + {p})", "((x - {p})*(x - {p}))", "({p}*x^2 - {p})", "({p}*x*(x - {p})^2)"],
        "F" => &["({p}*abs(x - {p}))", "(abs(x - {p})*{P})", "max({p}*x, {p})", "piecewise(x < {p}, {P}, {P})", "(abs(x - {p}) - abs(x - {p}))",
            "piecewise(x <= 0, {p}, x < {p}, {P})", "({p}*sign({p}*x))", "abs({p}*x + {p})"],
        "E" => &["exp({p}*x)", "sin({p}*x)", "cos({p}*x + {p})", "(x^{p})", "(1/(x + {p}))", "({p}/(x^2 + {p}))", "sqrt({p}*x + {p})", "log({p}*x + {p})",
            "atan({p}*x)", "(x/(x + {p}))", "exp(x/(x + {p}))", "({p}^x)", "(sin({p}*x)/x)", "(x*exp({p}*x))", "tan({p}*x)", "{P}", "{p}"],
        "T" => &["{p}", "(k + {p})", "({p}^k)", "(k*{p}^k)", "(1/((k + {p})*(k + {p} + 1)))", "(y[k] - y[k - 1])", "((k + {p})/(k + {p} + 1))", "({p}/2^k)"],
        _ => panic!("there is no hole {hole}"),
    }
}

impl Generator {
    /// A call of some built-in. `w` is a function without a formula.
    pub fn call(&mut self) -> String {
        if self.one_in(8) {
            let pattern = self.pick(&ELEMENTARY_CALLS);
            let name = self.pick(&ELEMENTARY);
            return self.with_parameters(&pattern.replace('#', name));
        }
        // A built-in with more patterns has more ways to go wrong.
        let patterns: Vec<_> = CALLS.iter().flat_map(|entry| entry.1).copied().collect();
        let pattern = self.pick(&patterns);
        self.with_parameters(pattern)
    }

    pub fn with_parameters(&mut self, pattern: &str) -> String {
        let mut parts = pattern.split('{');
        let mut text = parts.next().unwrap().to_owned();
        for part in parts {
            let (hole, rest) = part.split_once('}').unwrap();
            let choice = self.pick(choices(hole));
            text += &self.with_parameters(choice);
            text += rest;
        }
        text
    }
}

#[test]
fn every_built_in_has_a_generator() {
    // Another test keeps this page equal to the table of built-ins.
    let page = include_str!("../../../docs/functions.md");
    let mut listed: Vec<_> = page
        .lines()
        .filter_map(|line| line.strip_prefix("### "))
        .collect();
    let generated = CALLS.iter().map(|entry| entry.0);
    let mut known: Vec<_> = generated.chain(ELEMENTARY).chain(WITHOUT_SYMBOLS).collect();
    listed.sort_unstable();
    known.sort_unstable();
    assert_eq!(listed, known);
}
