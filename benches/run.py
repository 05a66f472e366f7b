"""Times Batten and its peers as whole processes on the same seeded data, and checks the answers.

    python3 benches/run.py [WORD ...]

runs every benchmark, or those whose name holds one of the words. It needs GNU time, PARI/GP,
Maxima, and gmpy2, SciPy and SymPy in this Python.
"""

import itertools
import random
import re
import subprocess
import sys
from collections.abc import Callable
from fractions import Fraction

from gmpy2 import mpq

from cliffs import cliffs
from curves import curves
from harness import BATTEN, FOLDER, PEERS, ROOT, Result, batten, measure, row
from measured import measured


def data(count: int, name: str = "a.csv", seed: int = 1, decimals: bool = False,
         closed: bool = False) -> tuple[list[float], list[float]]:
    """Integer x with steps of 1 to 20 and integer y within 9999, or 17-digit decimals."""
    rng = random.Random(seed)
    draw: Callable[[int, int], float] = rng.uniform if decimals else rng.randint
    xs = list(itertools.accumulate(draw(1, 20) for _ in range(count)))
    ys = [draw(-9999, 9999) for _ in xs]
    ys[-1] = ys[0] if closed else ys[-1]
    (FOLDER / name).write_text("x,y\n" + "".join(f"{x:.17g},{y:.17g}\n" for x, y in zip(xs, ys)))
    return xs, ys


def places(xs: list[float], count: int) -> list[str]:
    return [f"{2 * int(xs[(2 * k + 1) * len(xs) // (2 * count)]) + 1}/2" for k in range(count)]


def against_gmp(work: str, count: int, target: float, decimals: bool = False) -> None:
    at = places(data(count, decimals=decimals)[0], 10)
    ours = batten(f'spline(read("a.csv"))([{", ".join(at)}])')
    peer = measure([sys.executable, PEERS / "gmp_sweep.py", "a.csv", *at], "peer")
    assert ours.text.strip("[]\n").split(", ") == peer.text.split()
    row(work, ours, target, "GMP", peer)


def values() -> None:
    against_gmp("10,000 points, 10 exact values", 10_000, 20)


def decimals() -> None:
    against_gmp("500 points of 17-digit decimals, 10 values", 500, 10, decimals=True)


def formula() -> None:
    data(3000)
    ours = batten('dolya(spline(read("a.csv")))')
    peer = measure([sys.executable, PEERS / "gmp_sweep.py", "a.csv"], "peer")
    coefficients = [re.findall(r"-?\d+/\d+", text.replace(" - ", " + -")) for text in (ours.text, peer.text)]
    assert coefficients[0] == coefficients[1] and len(coefficients[0]) == 3002
    row(f"3,000 points, the single formula ({len(ours.text) / 1e6:.0f} MB)", ours, 2, "GMP", peer)


def intersections() -> None:
    lists = ", ".join(map(str, data(1000) + data(1000, "b.csv", seed=2)))
    ours = batten('decimal(intersect(spline(read("a.csv")), spline(read("b.csv"))), 30)')
    (FOLDER / "run.gp").write_text((PEERS / "intersect.gp").read_text() + f"intersect({lists});\nquit\n")
    peer = measure(["gp", "-q", "-s", "200000000", "run.gp"], "peer")
    found = [list(map(Fraction, re.findall(r"-?[\d.]+(?:e-?\d+)?", text.replace(" e", "e")))) for text in (ours.text, peer.text)]
    # PARI evaluates y in floating point, which costs it some digits.
    assert all(abs(a - b) < 10 ** (-24 if k % 2 == 0 else -18) for k, (a, b) in enumerate(zip(*found, strict=True)))
    row(f"intersect two 1,000-point splines, 30 digits ({len(found[0]) // 2} points)", ours, 5, "PARI", peer)


def same_coefficients(ours: str, theirs: str) -> bool:
    """Both are written with expanded pieces in lowest terms, in whatever order."""
    numerators = [set(re.findall(r"(?<![/\d])\d{30,}", text)) for text in (ours, theirs)]
    return len(numerators[0]) > 300 and numerators[0] == numerators[1]


def piecewise() -> None:
    points = [list(point) for point in zip(*data(300))]
    ours = batten('piecewise(spline(read("a.csv")))')
    (FOLDER / "run.mac").write_text(f'display2d: false$ load(interpol)$ printf(true, "~a~%", string(cspline({points})))$')
    peer = measure(["maxima", "--very-quiet", "-r", 'batchload("run.mac")$'], "peer")
    assert same_coefficients(ours.text, peer.text)
    row("300 points, piecewise formula", ours, 50, "Maxima", peer)


def not_a_knot() -> None:
    xs, ys = data(100)
    ours = batten('piecewise(spline(read("a.csv"), ends = not_a_knot))')
    code = f"from sympy import *; print(interpolating_spline(3, Symbol('x'), {xs}, {ys}))"
    peer = measure([sys.executable, "-c", code], "peer")
    assert same_coefficients(ours.text, peer.text)
    row("100 points, not-a-knot formula", ours, 1000, "SymPy", peer)


def huge() -> None:
    for ends in ("natural", "not_a_knot", "periodic"):
        xs, ys = data(100_000, closed=True)
        (at,) = places(xs, 1)
        ours = batten(f'spline(read("a.csv"), ends = {ends})({at})')
        # The influence of far points decays by half or more at each knot.
        window = "".join(f"{x},{y}\n" for x, y in list(zip(xs, ys))[49_700:50_300])
        (FOLDER / "b.csv").write_text("x,y\n" + window)
        local = subprocess.run([sys.executable, PEERS / "gmp_sweep.py", FOLDER / "b.csv", at], capture_output=True, text=True, check=True)
        assert abs(mpq(ours.text.strip()) - mpq(local.stdout.strip())) < mpq(1, 10**80) and ours.megabytes < 300
        row(f"100,000 points, one exact value, {ends}", ours, 2)


def proofs() -> None:
    data(1000)
    row("1,000 points, `check smooth(dolya(S), 2)`", batten('check smooth(dolya(spline(read("a.csv"))), 2)'), 1)
    for script in sorted((ROOT / "examples/derivations").iterdir()):
        row(f"the derivation {script.name}", batten(script.read_text()), 1)


def proofreading() -> None:
    """The target is 5 s and 100 MB for 100 KB, whatever the text."""
    marked = "\n".join(path.read_text() for path in sorted((ROOT / "tests/documents").glob("*.tex")))
    body = re.sub("⟦(.*?)¦.*?⟧", r"\1", marked).replace("\\end{document}", "") + "\n% batten: reset\n"
    rng = random.Random(1)

    def exercise(_: int) -> str:
        a, b, c = (rng.randint(2, 9) for _ in range(3))
        slip = rng.choice([0, 0, 0, 1])
        return (f"\\begin{{exercise}} Let $f(x) = ({a}x + {b})^2 e^{{{c}x}}$. Then \\[ f'(x) = "
                f"{2 * a}({a}x + {b}) e^{{{c}x}} + {c}({a}x + {b})^2 e^{{{c}x}} = "
                f"({a}x + {b})({a * c}x + {2 * a + b * c + slip}) e^{{{c}x}} \\] \\end{{exercise}}\n")

    def macro(number: int) -> str:
        name = "m" + "".join(chr(ord("a") + int(digit)) for digit in str(number))
        return f"\\newcommand{{\\{name}}}{{{number}}} $\\{name} + 1 = {number + 1}$\n"

    kinds: list[tuple[str, Callable[[int], str], int]] = [
        ("derivations", lambda _: body, 0),
        ("exercises, one in four misprinted", exercise, 1),
        ("macros", macro, 0),
        ("unclosed `\\(`", lambda _: "\\( x = 1 ", 0),
    ]
    for (kind, part, status), kilobytes in itertools.product(kinds, (100, 1000)):
        parts = map(part, itertools.count())
        with (FOLDER / "notes.tex").open("w") as notes:
            while notes.tell() < 1000 * kilobytes:
                notes.write(next(parts))
        ours = measure([BATTEN, "--verify", "notes.tex"], "batten", status)
        row(f"`--verify` on {kilobytes:,} KB of {kind}", ours, kilobytes // 20)


def quintic() -> None:
    data(300)
    row("quintic on 300 points, all coefficients", batten('coefficients(spline(read("a.csv"), degree = 5))'), 2)


def symbolic() -> None:
    steps = [f"h{k}" for k in range(1, 9)]
    knots = ", ".join(["0"] + [" + ".join(steps[:k]) for k in range(1, 9)])
    build = f"assume {' and '.join(h + ' > 0' for h in steps)}; S = spline([{knots}], [{', '.join(f'y{k}' for k in range(9))}])"
    row("9 symbolic values on 8 symbolic steps, the moments", batten(f"{build}; moments(S)"), 2)


def start() -> None:
    row("start-up to a first answer", batten("spline([0, 1, 2], [1, 3, 2])(1/2)"), 0.01)


def refusals() -> None:
    scripts = ["(" * 100_000, "-" * 100_000 + "1", "f(" * 60, "|" * 200, "9^9^9^9", "1e999999999999",
               "expand((a+b+c+d+f)^5000)", "factorial(10^12)", "0..10^14",
               "check sum(abs(a[k]), k, 1, 30) >= abs(sum(a[k], k, 1, 30))", "a = 3\n" + "a = a*a\n" * 60,
               "a = 2/3\n" + "a = a*(a + 1)\n" * 60, "a = x + 1\n" + "a = expand(a*a)\n" * 60]
    results = [batten(script, status=2) for script in scripts]
    worst = Result(max(r.seconds for r in results), max(r.megabytes for r in results), results[0].output)
    row(f"the slowest of {len(scripts)} hostile inputs, refused", worst, 2)


def audit() -> None:
    """The scripts in examples/, with the audit and without it."""
    scripts = sorted((ROOT / "examples").rglob("*.batten"))
    totals = [0.0, 0.0]
    for script in scripts:
        for place, flags in enumerate(([], ["--no-audit"])):
            totals[place] += measure([BATTEN, *flags, script], "batten").seconds
    cost = totals[0] / totals[1] - 1
    verdict = "" if cost <= 0.2 else " MISSED"
    print(f"| the audit on {len(scripts)} examples | {totals[0]:.3f} s | without it {totals[1]:.3f} s | {cost:+.0%} | +20%{verdict} |")


def scaling() -> None:
    print("\n| single formula, ends | points | answer | time | memory | ms per MB | memory per MB |\n|" + " --- |" * 7)
    for ends, count in itertools.product(("natural", "not_a_knot", "periodic"), (1000, 3000, 10_000)):
        data(count, closed=True)
        ours = batten(f'dolya(spline(read("a.csv"), ends = {ends}))')
        size = ours.output.stat().st_size / 1e6
        print(f"| {ends} | {count:,} | {size:.1f} MB | {ours.seconds:.2f} s | {ours.megabytes:.0f} MB | {1000 * ours.seconds / size:.0f} | {ours.megabytes / size:.1f} |", flush=True)


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    print("| work | Batten | peer | speed-up | target |\n|" + " --- |" * 5)
    for benchmark in (measured, values, formula, intersections, curves, piecewise, not_a_knot, huge, decimals, proofs, audit, proofreading, quintic, symbolic, start, refusals, scaling, cliffs):
        if not sys.argv[1:] or any(word in benchmark.__name__ for word in sys.argv[1:]):
            benchmark()
