"""Every built-in that takes a spline, on every ordinary kind of spline: a hunt for cliffs.

    python3 benches/cliffs.py [--rows N] [--binary PATH] [WORD ...]

prints the slowest cell of each kind, and every cell that misses its target or is refused. The
words choose kinds or requests.
"""

import argparse
import math
import random
import subprocess
from dataclasses import dataclass
from pathlib import Path

from harness import BATTEN, FOLDER

# For an answer of up to SHORT bytes, on ROWS rows. Both grow with the rows and with a longer answer.
SECONDS, MEGABYTES, SHORT, ROWS = 1.0, 200, 500_000, 10_000
# The CPU seconds after which a request is stopped.
PATIENCE = 6

# `a` and `b` are the ends, `m` is no knot, and the spline passes the level `c` now and then.
OF_SPLINES = """
decimal(S(m))
decimal([S'(m), subs(diff(S(x), x), x = m)])
decimal(table(S, a, b, 50))
decimal(integrate(S(x), x, a, b))
decimal(integrate(S(x)^2, x, m, b))
decimal(integrate(abs(S(x)), x, a, b))
decimal(integrate(max(S(x), 0), x, a, b))
decimal(integrate(S(x)*sin(x), x, a, b))
G(t) = integrate(S(x), x, a, t); decimal([G(m), maximum(G)])
G(t) = integrate(max(S(x), 0), x, a, t); decimal(G(m))
decimal(subs(integrate(S(x), x), x = m))
T(x) = S(60x + 5); decimal([T'((m - 5)/60), maximum(T)])
len(decimal(roots(S - c)))
len(decimal(roots(S(x) - sin(x/100))))
len(decimal(solve(S(x) > c, x)))
len(decimal(solve(abs(S(x)) < c and S'(x) > 0, x)))
len(decimal(intersect(S, c + x/10^6)))
len(decimal(intersect(S, spline([a, m, b], [0, 1, 0]))))
len(decimal(extrema(S)))
len(decimal(inflections(S)))
decimal([maximum(S), minimum(S)])
decimal([maximum(S'), minimum(abs(S(x) - c))])
decimal(maximum(abs(S(x) - f(x))))
decimal(maximum(min(S(x), c)))
decimal(limit(S(x), x, m))
decimal(series(S(x), x, m, 2))
multiplicity(S, m)
[degree(S), smoothness(S), defect(S), len(knots(S))]
check smooth(S, 0)
check S(x) < 10^9
refute S(x) < c
len(decimal(jumps(S, degree(S))))
decimal(pieces(S)[3])
decimal(coefficients(S)[3])
len(decimal(slopes(S)))
decimal(S)
decimal(taylor(S))
decimal(length(S))
decimal(nearest(S, (m, 2)))
decimal(to_bezier(S)[3])
len(decimal(to_bspline(S)))
plot(S)
plot(S, file = "a.svg")
export(S, c, file = "a.c")
"""
OF_CURVES = """
decimal(C(m))
decimal(C'(m))
decimal(length(C))
decimal(maximum(C))
len(decimal(roots(C)))
len(decimal(intersect(C, 1/2)))
decimal(subs(curvature(C), x = m))
decimal(maximum(curvature(C)))
len(decimal(roots(curvature(C))))
decimal(nearest(C, (1, 2)))
[degree(C), smoothness(C)]
check smooth(C, 2)
decimal(to_bezier(C)[3])
plot(C, file = "a.svg")
"""


@dataclass
class Cell:
    request: str
    seconds: float
    megabytes: float
    size: int
    refusal: str

    def is_missed(self, growth: float) -> bool:
        allowance = max(growth, self.size / SHORT)
        return bool(self.refusal) or self.seconds > SECONDS * allowance or self.megabytes > MEGABYTES * allowance

    def __str__(self) -> str:
        return f"`{self.request}` | {self.seconds:.2f} s, {self.megabytes:.0f} MB {self.refusal}".rstrip()


def write_rows(rows: int) -> None:
    rng = random.Random(rows)
    x = 0.0
    with (FOLDER / "measured.csv").open("w") as measured, (FOLDER / "square.csv").open("w") as square:
        for k in range(rows):
            x += rng.uniform(0.1, 1.9)
            measured.write(f"{x:.17g},{math.sin(x / 100) + rng.gauss(0, 0.05):.17g}\n")
            square.write(f"{k},{k // 50 % 2}\n")


def kinds() -> dict[str, str]:
    data = 'read("measured.csv")'
    splines = {f"measured, degree {degree}": f"spline({data}, degree = {degree})" for degree in (1, 2, 3, 5)}
    splines |= {
        "measured, pchip": f"pchip({data})",
        "measured, a fit": f"fit({data}, smoothing = 10)",
        "a square wave": 'spline(read("square.csv"))',
    }
    scripts = {name: f"S = {spline}; f(x) = sin(x/100)" for name, spline in splines.items()}
    for name in ("sin", "exp", "sqrt"):
        for count in (10, 100):
            for steps, xs in (("of pi", f"linspace(0, pi, {count + 1})"), ("at decimals", f"(0..{count})*{3 / count}")):
                scripts[f"{count} steps {steps} of {name}"] = f"S = spline({xs}, {name}); f(x) = {name}(x)"
    ends = "; k = knots(S); a = k[0]; b = k[len(k) - 1]; m = round(1000*(2a + b)/3)/1000 + 1/7000"
    scripts = {name: f"{script}{ends}; c = 1.0123 - 0.1*(1 - sign(b - 4))" for name, script in scripts.items()}
    return scripts | {"measured, a curve": f"C = curve({data}); m = 33.3"}


def run(binary: Path, setup: str, request: str, patience: float) -> Cell:
    """In CPU time, so that the second core does not count and a busy machine hardly does."""
    usage = FOLDER / "usage"
    command: list[str | Path] = ["/usr/bin/time", "-f%U %S %M", "-o", usage, "prlimit", f"--cpu={math.ceil(patience)}", binary]
    done = subprocess.run([*command, "-e", f"{setup}\n{request}"], cwd=FOLDER, check=False, capture_output=True, text=True)
    user, system, kilobytes = map(float, usage.read_text().split()[-3:])
    refusal = "no answer" if done.returncode > 128 else done.stderr.split("\n")[0][:100] if done.returncode else ""
    written = sum(path.stat().st_size for path in FOLDER.glob("a.*") if path.suffix in (".c", ".svg") and path.name in request)
    return Cell(request, user + system, kilobytes / 1024, len(done.stdout) + written, refusal)


def cliffs(rows: int = ROWS, binary: Path = BATTEN, words: tuple[str, ...] = ()) -> None:
    write_rows(rows)
    growth = max(1.0, 1.2 * rows / ROWS) if rows > ROWS else 1.0
    print(f"\n| kind, {rows:,} rows | cells met | the slowest of those | CPU time and memory |\n|" + " --- |" * 4)
    chosen = {name: setup for name, setup in kinds().items() if any(word in name for word in words)} or kinds()
    missed = []
    for name, setup in chosen.items():
        requests = (OF_CURVES if "curve" in name else OF_SPLINES).strip().split("\n")
        requests = [request for request in requests if any(word in request for word in words)] or requests
        requests = [request for request in requests if "slopes" not in request or "degree 1" not in name]
        cells = [run(binary, setup, request, PATIENCE * growth) for request in requests]
        met = [cell for cell in cells if not cell.is_missed(growth)]
        missed += [f"| {name} | MISSED | {cell} |" for cell in cells if cell.is_missed(growth)]
        print(f"| {name} | {len(met)} of {len(cells)} | {max(met, key=lambda cell: cell.seconds, default='')} |", flush=True)
    print("\n".join(missed))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=ROWS)
    parser.add_argument("--binary", type=Path, default=BATTEN)
    parser.add_argument("words", nargs="*")
    arguments = parser.parse_args()
    cliffs(arguments.rows, arguments.binary.resolve(), tuple(arguments.words))
