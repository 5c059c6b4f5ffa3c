"""Check Tenon's reduced Gröbner bases against SymPy's, and time them and Singular's.

Needs SymPy, Singular, and the program whose path this prints:

    cargo bench -p tenon-domains --bench groebner --profile profiling --no-run

Each system times itself after reading the input, and repeats for at least 50 ms. Tenon and SymPy
give the median and Singular, whose clock is coarser, the mean. SymPy runs Buchberger's algorithm on
its sparse polynomials, with no conversion from expressions. The status is 1 if a basis differs.
"""

import argparse
import importlib
import random
import statistics
import subprocess
import sys
import time
from collections import Counter
from fractions import Fraction

# The coefficient of each monomial, which is a sorted tuple with one variable for each factor.
Polynomial = dict[tuple[int, ...], Fraction]
System = list[Polynomial]

SINGULAR_ORDERS = {"lex": "lp", "grlex": "Dp", "grevlex": "dp"}
LEAST_SECONDS = 0.05


def total(monomials: list[list[int]]) -> Polynomial:
    counts = Counter(tuple(sorted(monomial)) for monomial in monomials)
    return {monomial: Fraction(count) for monomial, count in counts.items()}


def cyclic(n: int) -> System:
    sums = [total([[(i + j) % n for j in range(k)] for i in range(n)]) for k in range(1, n)]
    return [*sums, {tuple(range(n)): Fraction(1), (): Fraction(-1)}]


def katsura(n: int) -> System:
    """The system in n + 1 variables, which has 2^n solutions."""
    span = range(-n, n + 1)
    system = [total([[abs(i)] for i in span]) | {(): Fraction(-1)}]
    for m in range(n):
        products = total([[abs(i), abs(m - i)] for i in span if abs(m - i) <= n])
        system.append(products | {(m,): Fraction(-1)})
    return system


def random_system(seed: int, variables: int, degree: int) -> System:
    rng = random.Random(seed)

    def monomial() -> tuple[int, ...]:
        return tuple(sorted(rng.choices(range(variables), k=rng.randint(0, degree))))

    def coefficient() -> Fraction:
        return Fraction(rng.choice([-1, 1]) * rng.randint(1, 9), rng.randint(1, 3))

    equations = variables - seed % 2
    return [{monomial(): coefficient() for _ in range(5)} for _ in range(equations)]


def width(system: System) -> int:
    return 1 + max(v for polynomial in system for monomial in polynomial for v in monomial)


def output(command: list[str], text: str) -> list[str]:
    done = subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=True)
    return done.stdout.splitlines()


def run_tenon(program: str, system: System, order: str) -> tuple[float, System]:
    lines = [",".join(" ".join(map(str, [c, *m])) for m, c in p.items()) for p in system]
    seconds, *members = output([program, order], "\n".join(lines))
    terms = [[term.split() for term in member.split(",")] for member in members]
    return float(seconds), [{tuple(map(int, m)): Fraction(c) for c, *m in p} for p in terms]


def run_sympy(system: System, order: str) -> tuple[float, System]:
    # Imported by name, so that checking the types of this file does not need SymPy.
    sympy = importlib.import_module("sympy")
    groebner = importlib.import_module("sympy.polys.groebnertools").groebner
    variables = range(width(system))
    ring = sympy.ring([f"x{v}" for v in variables], sympy.QQ, order)[0]
    equations = [
        ring(
            {tuple(map(m.count, variables)): sympy.QQ(*c.as_integer_ratio()) for m, c in p.items()}
        )
        for p in system
    ]
    times: list[float] = []
    while sum(times) < LEAST_SECONDS:
        start = time.perf_counter()
        basis = groebner(equations, ring)
        times.append(time.perf_counter() - start)
    return statistics.median(times), [
        {tuple(v for v in variables for _ in range(m[v])): Fraction(str(c)) for m, c in p.items()}
        for p in basis
    ]


def run_singular(system: System, order: str) -> float:
    ideal = ",".join(
        "+".join(f"({c})" + "".join(f"*x({v})" for v in m) for m, c in p.items()) for p in system
    )
    script = f"""
        system("--ticks-per-sec", 1000000); option(redSB); option(redTail);
        ring r = 0, x(0..{width(system) - 1}), {SINGULAR_ORDERS[order]};
        ideal i = {ideal}; ideal g; int runs = 0; int start = rtimer;
        while (rtimer - start < {round(LEAST_SECONDS * 1e6)}) {{ g = std(i); runs++; }}
        print((rtimer - start) div runs); quit;
    """
    (microseconds,) = output(["Singular", "-q"], script)
    return int(microseconds) / 1e6


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the built benchmark")
    parser.add_argument("--seeds", type=int, default=10, help="random systems for each order")
    arguments = parser.parse_args()
    seeds = range(arguments.seeds)
    groups = [
        ("cyclic-5", "grevlex", [cyclic(5)]),
        ("katsura-5", "grevlex", [katsura(5)]),
        ("random", "grevlex", [random_system(seed, 4, 3) for seed in seeds]),
        ("random", "grlex", [random_system(seed, 4, 3) for seed in seeds]),
        ("random", "lex", [random_system(seed, 3, 2) for seed in seeds]),
    ]
    print("systems    order      equal  Tenon ms  SymPy ms  Singular ms  Tenon/SymPy")
    status = 0
    for name, order, systems in groups:
        equal, tenon, sympy, singular = 0, 0.0, 0.0, 0.0
        for system in systems:
            our_seconds, ours = run_tenon(arguments.program, system, order)
            their_seconds, theirs = run_sympy(system, order)
            equal += ours == theirs
            tenon += 1000 * our_seconds
            sympy += 1000 * their_seconds
            singular += 1000 * run_singular(system, order)
        status |= equal != len(systems)
        print(
            f"{name:10} {order:8} {equal:3}/{len(systems):<3} {tenon:9.2f} {sympy:9.2f}"
            f" {singular:12.2f} {tenon / sympy:12.3f}",
            flush=True,
        )
    return status


if __name__ == "__main__":
    sys.exit(main())
