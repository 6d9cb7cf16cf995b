#!/usr/bin/env python3
"""Time conewalk beside Eigen, NumPy and Stan, and print the tables of docs/performance.md.

usage: compare.py [--work DIR] [TABLE ...]

Needs Go, g++, and (Debian) libeigen3-dev python3-numpy libopenblas0 r-cran-rstan
r-cran-posterior libboost-dev. Every program gets one core and is timed by its CPU
time. The sides of a row take turns, and each figure is the median of its turns.
"""
import argparse
import json
import os
import re
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

HERE = Path(__file__).resolve().parent
ENV = {**os.environ, "GOMAXPROCS": "1", "OPENBLAS_NUM_THREADS": "1"}
TURNS = 7
TURN_SECONDS = 0.15
METRICS = "e", "bw"
SIZES = (5, 3), (10, 2), (8, 4), (20, 5), (50, 10)


def run(*command, env=ENV, cwd=HERE.parent):
    """Returns a command's output and CPU seconds."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run([str(word) for word in command], env=env, cwd=cwd, check=True, capture_output=True, text=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return done.stdout, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def race(*sides):
    """Returns the nanoseconds a step of each side, a function from steps to CPU seconds.

    A short run is subtracted from a long one, which leaves out the start."""
    lengths = []
    for side in sides:
        steps, start = 1000, side(100)
        while (seconds := side(steps) - start) < TURN_SECONDS / 4:
            steps *= 4
        lengths.append(int(steps * TURN_SECONDS / seconds))
    turns = [[(side(100 + steps) - side(100)) / steps * 1e9 for side, steps in zip(sides, lengths)] for _ in range(TURNS)]
    return [median(column) for column in zip(*turns)]


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def head(*cells):
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


class Tables:
    def __init__(self, work):
        self.work, self.built = work, set()

    def go_test(self, package, name, steps):
        binary = self.work / (Path(package).name + ".test")
        if binary not in self.built:
            run("go", "test", "-c", "-o", binary, package, env=os.environ)
            self.built.add(binary)
        pattern = "/".join(f"^{part}$" for part in name.split("/"))
        output, seconds = run(binary, "-test.run", "^$", "-test.bench", pattern, "-test.benchtime", f"{steps}x", cwd=HERE.parent / package)
        if "ns/op" not in output:
            sys.exit(f"{package} has no {name}")
        return output, seconds

    def benchmark(self, package, name):
        return lambda steps: self.go_test(package, name, steps)[1]

    def step(self, metric, n, p, carry):
        return self.benchmark("./sampler", f"BenchmarkStep/{metric}/n={n},p={p}/U={str(carry).lower()}")

    def eigen(self):
        head("Scheme", "n, p", "Eigen", "Without U", "Ratio", "With U", "Ratio")
        for metric in METRICS:
            for n, p in SIZES:
                peer = self.work / f"eigen_{n}_{p}"
                if not peer.exists():
                    run("g++", "-O3", "-march=native", "-DNDEBUG", f"-DSIZE={n}", f"-DRANK={p}", "-I/usr/include/eigen3",
                        HERE / "eigen_peer.cpp", "-o", peer)
                theirs, bare, carried = race(lambda steps: run(peer, metric, 1, 0.4, 0.001, steps, 1, 1)[1],
                                             self.step(metric, n, p, False), self.step(metric, n, p, True))
                row(metric.upper(), f"{n}, {p}", f"{theirs:,.0f}", f"{bare:,.0f}", f"{theirs / bare:.1f}×",
                    f"{carried:,.0f}", f"{theirs / carried:.1f}×")

    def size(self):
        head("Scheme", "p", "n = 20", "10⁶", "10⁹")
        for metric in METRICS:
            for p in 3, 5:
                row(metric.upper(), str(p), *(f"{ns:,.0f}" for ns in race(*(self.step(metric, n, p, False) for n in (20, 10**6, 10**9)))))

    def maps(self):
        points = 1000
        pairs = points * (points - 1) / 2
        head("p", "C++", "conewalk", "Ratio")
        for p in 2, 3:
            peer = self.work / f"map_{p}"
            run("g++", "-O3", "-march=haswell", "-ffast-math", f"-DRANK={p}", HERE / "map_peer.cpp", "-o", peer)
            theirs, ours = race(lambda steps: run(peer, points, steps)[1],
                                self.benchmark("./internal/numeric/pairs", f"BenchmarkSum/stress/n={points},p={p},known=1"))
            row(str(p), f"{theirs / pairs:.2f}", f"{ours / pairs:.2f}", f"{ours / theirs:.2f}")

    def kernels(self):
        head("Kernel", "Ours", "Library")
        pairs = [("20 normal variates", "gauss", "Fill/gauss", "Fill/rand"),
                 ("a 5×3 by 3×3 product", "linalg", "MulAdd/n=5,p=3/ours", "MulAdd/n=5,p=3/gonum"),
                 ("a 50×10 by 10×10 product", "linalg", "MulAdd/n=50,p=10/ours", "MulAdd/n=50,p=10/gonum")]
        pairs += [(f"eigen{what} of order {order}", "linalg", f"Eigen/order={order}/{what}", f"Eigen/order={order}/lapack-{what}")
                  for order in (4, 10, 40) for what in ("values", "vectors")]
        for title, package, *names in pairs:
            row(title, *(f"{ns:,.0f}" for ns in race(*(self.benchmark(f"./internal/numeric/{package}", "Benchmark" + name) for name in names))))

    def formulas(self):
        head("Recipe", "By hand", "Formula", "Ratio", "Ratio at ten times the size")
        for name in "factors", "probes", "state", "maxcut":
            (hand, typed), (large_hand, large_typed) = (
                race(*(self.benchmark("./internal/numeric/formula", f"BenchmarkEval/{size}/{name}/{side}") for side in ("by-hand", "formula")))
                for size in ("small", "large"))
            row(name, f"{hand:,.0f}", f"{typed:,.0f}", f"{typed / hand:.1f}", f"{large_typed / large_hand:.1f}")

    def numpy(self):
        head("Scheme", "NumPy", "Without U", "With U")
        for metric, steps in ("e", 3), ("bw", 500):
            theirs = float(run(sys.executable, HERE / "numpy_peer.py", metric, 1000, 5, steps)[0].split()[0])
            ours = race(self.step(metric, 1000, 5, False), self.step(metric, 1000, 5, True))
            row(metric.upper(), *(f"{ns:,.0f}" for ns in (theirs, *ours)))

    def hmc_on_example(self, metric):
        output, seconds = run(self.work / "conewalk", "run", "--json", "--metric", metric, "--method", "hmc", "--steps", 10**6)
        return json.loads(output)["results"][0]["ess"] / seconds

    def hmc_in_benchmark(self, package, name, count):
        """Returns the effective draws of a benchmark, over the CPU seconds of its whole process."""
        def hmc(metric):
            output, seconds = self.go_test(package, f"{name}/{metric}", count)
            nanoseconds, rate = (float(re.search(rf"(\S+) {unit}", output)[1]) for unit in ("ns/op", "ESS/s"))
            return rate * nanoseconds * count / 1e9 / seconds
        return hmc

    def stan(self):
        run("go", "build", "-o", self.work / "conewalk", ".", env=os.environ)
        head("Problem", "Metric", "Stan", "conewalk", "Ratio")
        for title, script, hmc in (("`quadratic`", "stan_peer.R", self.hmc_on_example),
                                   ("`cars`", "stan_cars.R", self.hmc_in_benchmark("./sampler", "BenchmarkHMC/cars", 500_000)),
                                   ("`factors`", "stan_factors.R", self.hmc_in_benchmark("./model", "BenchmarkFactorModel", 2))):
            for metric, theirs in re.findall(r"^(e|bw) .* ESS/s (\S+)", run("Rscript", HERE / script)[0], re.M):
                ours = median(hmc(metric) for _ in range(3))
                row(title, metric.upper(), f"{float(theirs):,.0f}", f"{ours:,.0f}", f"{ours / float(theirs):.1f}×")


if __name__ == "__main__":
    names = "eigen", "size", "maps", "kernels", "formulas", "numpy", "stan"
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--work", type=Path, help="keep the compiled peers here, and use them again")
    parser.add_argument("tables", nargs="*", default=names, metavar="TABLE", help=", ".join(names))
    arguments = parser.parse_args()
    if unknown := set(arguments.tables) - set(names):
        parser.error(f"there is no table {unknown.pop()}: use {', '.join(names)}")
    with tempfile.TemporaryDirectory() as directory:
        work = (arguments.work or Path(directory)).resolve()
        work.mkdir(parents=True, exist_ok=True)
        tables = Tables(work)
        for name in arguments.tables:
            getattr(tables, name)()
