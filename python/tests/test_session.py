import pickle
from fractions import Fraction

import pytest

import batten


def test_definitions_pass_both_ways():
    session = batten.Session()
    session["ys"] = [1, 3, 2.0]
    for _ in range(2):
        run = session.run("S = spline(0..2, ys); f(t, c) = c*S(t); S(1/2); check S(1) == 4")
        assert run.output == "73/32\nfails: S(1) == 4\n" and not run.all_checks_hold
    assert session["f"](0.5, 2) == 2 * session["S"]("1/2") == Fraction(73, 16)
    assert "S" in session and "T" not in session
    with pytest.raises(KeyError):
        session["T"]


def test_verdicts():
    session = batten.Session()
    verdict = session.check("abs(h) == h")
    assert not verdict and verdict.outcome == "fails" and verdict.counterexample["h"] < 0
    session.run("assume h > 0")
    assert session.check("abs(h) == h")


def test_conditions():
    session = batten.Session()
    assert session.check("a + a == 2*a").is_everywhere
    partial = session.check("1/a + 1/a == 2/a")
    assert partial and partial.condition is None and not partial.is_everywhere
    assert str(session.check("degree(a*x^2 + x) == 2").condition) == "a != 0"
    finding = batten.verify_text("notes.md", "$ab = ac$, so $b = c$")[1]
    assert str(finding.condition) == "a != 0" and not finding.is_everywhere


def test_options(tmp_path):
    (tmp_path / "run.csv").write_text("0,1\n1,3\n")
    assert batten.Session(format="latex", folder=tmp_path).run('1/len(read("run.csv"))').output == "\\frac{1}{2}\n"
    with pytest.raises(batten.FileError):
        batten.Session(folder=tmp_path, files=False).run('read("run.csv")')
    with pytest.raises(ValueError, match="unknown format `tex`"):
        batten.Session(format="tex")


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("1 +", batten.ParseError),
        ("spline([0, 0], [1, 2])", batten.InvalidError),
        ("1/0", batten.UndefinedError),
        ("spline([0, a, b], [1, 2, 3])", batten.NeedsAssumptionError),
        ("integrate(exp(x^3), x)", batten.UnsupportedError),
        ("9^9^9^9", batten.LimitError),
        ('read("no such.csv")', batten.FileError),
    ],
)
def test_errors_have_types_and_places(text, error):
    with pytest.raises(error) as caught:
        batten.Session().run(f"7\n{text}")
    restored = pickle.loads(pickle.dumps(caught.value))
    assert type(restored) is error and text in str(restored)
    assert (restored.position[0], restored.output) == (2, "7\n")


def test_notes_are_warnings_at_the_callers_line():
    with pytest.warns(batten.BattenWarning, match="exp") as caught:
        batten.eval("e^x")
    assert caught[0].filename == __file__
    with pytest.warns(batten.BattenWarning):
        assert batten.spline([0, 0, 1], [1, 1, 2]).knots == [0, 1]
