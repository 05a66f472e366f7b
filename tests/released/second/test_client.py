"""A client of the whole Python package as it was released, and the examples of its manual."""

import copy
import doctest
import math
import pickle
import subprocess
import sys
import sysconfig
from decimal import Decimal
from fractions import Fraction
from importlib.metadata import version
from pathlib import Path

import batten
import numpy as np
import pytest
import sympy
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

HERE = Path(__file__).resolve().parent
XS, YS = [0, 1, 2], [1, 3, 2]
X = sympy.Symbol("x", real=True)


@pytest.fixture
def spline():
    return batten.spline(XS, YS)


def test_the_manuals_examples_print_what_they_printed():
    results = doctest.testfile(str(HERE / "python-manual.txt"), module_relative=False, encoding="utf-8", verbose=False)
    assert (results.failed, results.attempted) == (0, 24)


def test_names_are_exported():
    errors = {"Batten", "File", "Invalid", "Limit", "NeedsAssumption", "Parse", "Undefined", "Unsupported"}
    results = {"Curve", "Formula", "Function", "Interval", "List", "Matrix", "Rational", "Spline", "Text", "Tuple"}
    others = {"BattenWarning", "Finding", "Result", "Run", "Session", "Verdict", "spline", "verify", "verify_text"}
    assert {f"{name}Error" for name in errors} | results | others <= set(batten.__all__)
    assert all(issubclass(getattr(batten, name), batten.Result) for name in results)
    assert all(getattr(batten.errors, f"{name}Error") is getattr(batten, f"{name}Error") for name in errors)
    assert "eval" not in batten.__all__
    assert batten.__version__ == version("batten")


@pytest.mark.parametrize(
    ("given", "written"),
    [
        (7, "7"),
        (True, "true"),
        (Fraction(1, 3), "1/3"),
        (Decimal("20.7"), "207/10"),
        (0.1, "1/10"),
        (np.float32(0.1), "1/10"),
        ("2h", "2*h"),
        (Path("run.csv"), '"run.csv"'),
        (batten.Text("2h"), '"2h"'),
        ([1, (2, "a")], "[1, (2, a)]"),
        (range(3), "[0, 1, 2]"),
        (np.array([[0.5, 1], [2, 3]]), "[[1/2, 1], [2, 3]]"),
    ],
)
def test_pythons_values_are_taken_exactly(given, written):
    assert batten.eval("value", value=given).export("text") == written


@pytest.mark.parametrize(
    ("options", "x", "value"),
    [
        ({}, "1/2", "73/32"),
        ({"ends": "clamped(0, 0)"}, "1/2", "61/32"),
        ({"ends": ("second", -3, -3.0)}, "1/2", "19/8"),
        ({"left": ("slope", 0), "right": "natural"}, "1/2", "103/56"),
        ({"left": [("derivative", 1, 0)]}, "1/2", "103/56"),
        ({"degree": 1}, "1/2", "2"),
        ({"extrapolate": True}, 3, "1"),
        ({"extrapolate": "constant"}, 3, "2"),
        ({"extrapolate": "linear"}, 3, "1/4"),
    ],
)
def test_splines_take_options(options, x, value):
    assert batten.spline(xs=XS, ys=YS, **options)(x) == Fraction(value)


def test_splines_take_points_or_a_formula():
    assert batten.spline([(0, 0), (1, 1), (2, 0)], ends="periodic", extrapolate=True)(3) == 1
    assert batten.spline(range(4), "x^3", ends="not_a_knot")("1/2") == Fraction(1, 8)


def test_splines_give_exact_values_and_floats(spline):
    assert isinstance(spline, batten.Spline)
    assert repr(spline) == "<Spline of degree 3, 2 pieces on [0, 2]>"
    assert (spline.degree, spline.knots) == (3, XS)
    assert [repr(spline(x)) for x in [Fraction(1, 2), Decimal("0.5"), "1/2"]] == ["Rational('73/32')"] * 3
    assert (repr(spline(0.1)), spline([0.1, 2]), spline(XS)) == ("1.27425", [1.27425, 2.0], YS)
    assert spline(np.array([[0.1], [0.5]])).tolist() == [[1.27425], [2.28125]]
    assert (spline.derivative()(0), spline.derivative(order=2)(1)) == (Fraction(11, 4), Fraction(-9, 2))
    assert spline.to_sympy().subs(X, sympy.Rational(1, 2)) == sympy.Rational(73, 32)

    pieces = spline.to_scipy()
    assert (pieces.x.tolist(), pieces.c.T.tolist()) == (XS, [[-0.75, 0, 2.75, 1], [0.75, -2.25, 0.5, 3]])
    assert math.isnan(pieces(3))
    assert batten.spline(XS, YS, extrapolate=True).to_scipy()(3) == 1


def test_every_result_is_exported_rounded_and_substituted():
    third = batten.eval("1/3")
    assert isinstance(third, batten.Rational) and isinstance(third, Fraction)
    assert (str(third), third + 1, third.to_sympy()) == ("1/3", Fraction(4, 3), sympy.Rational(1, 3))
    assert (str(third.decimal()), str(third.decimal(digits=3))) == ("0.333333333333333", "0.333")
    assert third.export(format="latex") == r"\frac{1}{3}"
    assert third._repr_latex_() == r"$\displaystyle \frac{1}{3}$"
    assert batten.eval("[a - b, 2a]").subs(a=1, b=0.5) == [Fraction(1, 2), 2]


def test_formulas_have_operators():
    x = batten.eval("x")
    assert isinstance(x, batten.Formula) and repr(x) == "Formula('x')"
    assert [str(f) for f in [x + 1, x - 1, x * 2, x / 2, x**2]] == ["x + 1", "x - 1", "2*x", "1/2*x", "x^2"]
    assert [str(f) for f in [1 + x, 1 - x, 2 * x, 2 / x, 2**x]] == ["1 + x", "1 - x", "2*x", "2/x", "2^x"]
    assert [str(f) for f in [x < 1, x <= 1, x > 1, x >= 1]] == ["x < 1", "x <= 1", "x > 1", "x >= 1"]
    assert (str(-x), str(abs(x)), (x**2).to_sympy()) == ("-x", "abs(x)", X**2)
    assert len({x, batten.eval("x"), x + 1}) == 2
    root = batten.eval("sqrt(2)")
    assert float(root) == math.sqrt(2) and root > 1 and not root > 2
    with pytest.raises(TypeError):
        bool(x < 1)


def test_collections_keep_their_kinds():
    items = batten.eval('[(1, 2), "word", matrix([[1, 2], [3, 4]]), interval(0, infinity)]')
    point, word, matrix, ray = items
    assert isinstance(items, batten.List) and isinstance(items, list)
    assert isinstance(point, batten.Tuple) and point == (1, 2)
    assert isinstance(word, batten.Text) and word == "word"
    assert isinstance(matrix, batten.Matrix) and matrix.rows == [[1, 2], [3, 4]]
    assert matrix.to_sympy() == sympy.Matrix([[1, 2], [3, 4]])
    assert isinstance(ray, batten.Interval) and [float(end) for end in ray.ends] == [0, math.inf]
    assert pickle.loads(pickle.dumps(items)) == items == copy.deepcopy(items)


def test_an_interval_tells_its_open_ends(spline):
    with pytest.warns(batten.BattenWarning):
        (stretch,) = batten.eval("roots(S'''(x) - 9/2)", S=spline)
    assert (stretch.ends, stretch.open) == ((1, 2), (True, False))


def test_curves_and_functions_are_called():
    session = batten.Session()
    session.run("arch = bezier([(0, 0), (1, 2), (2, 0)]); f(x, c) = c*x^2")
    arch, f = session["arch"], session["f"]
    assert isinstance(arch, batten.Curve) and (arch("1/2"), arch(0.25)) == ((1, 1), (0.5, 0.75))
    assert [coordinate(1) for coordinate in arch.coordinates] == [2, 0]
    assert isinstance(f, batten.Function) and f(3, 0.5) == Fraction(9, 2)
    assert f.to_sympy()(3, 2) == 18


def test_sessions_keep_definitions_and_take_options(tmp_path):
    session = batten.Session(format="latex", width=40, folder=tmp_path, files=True)
    session["a"] = 0.5
    run = session.run(script='a; b = 2a; save "work.batten"')
    assert isinstance(run, batten.Run)
    assert (run.output, run.messages, run.all_checks_hold) == ("\\frac{1}{2}\n", "", True)
    assert (tmp_path / "work.batten").is_file()
    assert (session["b"], session.eval(expression="a + b")) == (1, Fraction(3, 2))
    assert "b" in session and "c" not in session
    with pytest.raises(KeyError):
        session["c"]
    failed = session.run("check a > b")
    assert not failed.all_checks_hold and "a > b" in failed.messages
    lines = batten.Session(width=20).run("expand((x + 1)^6)").output.splitlines()
    assert len(lines) > 1 and max(map(len, lines)) <= 20


def test_claims_get_verdicts():
    session = batten.Session()
    fails = session.check(claim="abs(h) == h")
    assert isinstance(fails, batten.Verdict) and not fails
    assert (fails.outcome, fails.counterexample) == ("fails", {"h": -1})
    session.run("assume h > 0")
    holds = session.check("abs(h) == h")
    assert holds and (holds.outcome, holds.domain, holds.counterexample, holds.reason) == ("holds", None, {}, "")
    assert str(session.check("sum(k, k, 1, n) >= n").domain) == "n >= 0"
    undecided = session.check("atan(1/2) + atan(1/3) == pi/4")
    assert not undecided and undecided.outcome == "undecided" and undecided.reason


@pytest.mark.parametrize(
    ("script", "error", "base"),
    [
        ("1 +* 2", batten.ParseError, ValueError),
        ("spline([0, 0, 1], [1, 2, 3])", batten.InvalidError, ValueError),
        ("1/0", batten.UndefinedError, ValueError),
        ("spline([0, a, b], [1, 2, 3])", batten.NeedsAssumptionError, Exception),
        ("integrate(sin(sin(x)), x)", batten.UnsupportedError, Exception),
        ("9^9^9^9", batten.LimitError, Exception),
        ('read("points.csv")', batten.FileError, OSError),
    ],
)
def test_errors_have_classes(script, error, base):
    assert issubclass(error, batten.BattenError) and issubclass(error, base)
    with pytest.raises(error):
        batten.Session(files=False).run(script)


def test_errors_have_places_and_notes_are_warnings():
    with pytest.raises(batten.BattenError) as caught:
        batten.Session().run("7\n1/0")
    assert (caught.value.position, caught.value.output) == ((2, 3), "7\n")
    with pytest.raises(batten.InvalidError):
        batten.eval("a", a=math.nan)
    assert issubclass(batten.BattenWarning, UserWarning)
    with pytest.warns(batten.BattenWarning):
        assert batten.spline([0, 0, 1], [1, 1, 2]).knots == [0, 1]


def test_documents_are_proofread():
    path = HERE / "json" / "notes.md"
    findings = batten.verify_text(name="notes.md", text=path.read_text(encoding="utf-8"))
    standings = ["given", "given", "follows", "given", "suspect", "holds", "wrong", "skipped"]
    assert [found.standing for found in findings] == standings
    assert [found.standing for found in batten.verify(path=path)] == standings
    assert [found.line for found in findings if found.is_alarm] == [3, 5]
    slip = findings[4]
    assert isinstance(slip, batten.Finding) and slip.file == "notes.md"
    assert (slip.formula, slip.correction) == (r"c = \frac{z - y + mh}{h^3}", r"c = \frac{z - y - mh}{h^3}")
    assert slip.reason == "would follow from lines 1, 2 if this `+` were `-`"
    assert (str(findings[0]), findings[0].correction) == ("notes.md:1: given: h = b - a  (new)", None)


def test_notebooks_have_the_magics(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    # A shell puts its own in this place.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    shell = InteractiveShell.instance(user_ns={"xs": XS, "ys": YS})
    try:
        shell.run_line_magic("load_ext", "batten")
        with capture_output() as shown:
            shell.run_cell_magic("batten", "xs ys", "S = spline(xs, ys); S(1/2); plot(S); check S(1) == 3")
        value, plot = (output.data for output in shown.outputs)
        assert (value["text/plain"], value["text/latex"]) == ("73/32", r"$\displaystyle \frac{73}{32}$")
        assert "<svg" in plot["image/svg+xml"]
        assert shown.stdout == "holds: S(1) == 3\n"
        assert shell.run_line_magic("batten", "S")(0.5) == 2.28125
    finally:
        InteractiveShell.clear_instance()


@pytest.mark.parametrize("command", [[sys.executable, "-m", "batten"], [Path(sysconfig.get_path("scripts"), "batten")]])
def test_the_command_is_installed(command):
    run = subprocess.run([*command, "-e", "1/2 + 1/3; check 1 > 2"], capture_output=True, text=True, check=False)
    assert (run.stdout, run.returncode) == ("5/6\nfails: 1 > 2\n", 1)
