#!/usr/bin/env python3
"""Time conewalk beside Eigen, NumPy and Stan, and print the table of docs/performance.md.

Needs Go, g++, and (Debian) libeigen3-dev python3-numpy libopenblas0 r-cran-rstan
r-cran-posterior libboost-dev. Takes about three minutes. Every program gets one
core; each figure is the best of five turns, in which the two sides alternate.
"""
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ENV = {**os.environ, "GOMAXPROCS": "1", "OPENBLAS_NUM_THREADS": "1"}
TURNS = 5


def output(*command, env=ENV):
    return subprocess.run([str(word) for word in command], env=env, cwd=HERE.parent, check=True,
                          capture_output=True, text=True).stdout


def conewalk(work, metric, n, p, steps, *flags):
    return json.loads(output(work / "conewalk", "run", "--json", "--metric", metric, "-n", n, "-p", p,
                             "--dt", 0.001, "--steps", steps, *flags))["results"][0]


def nanoseconds(work, metric, n, p, steps):
    result = conewalk(work, metric, n, p, steps)
    return 1e9 * result["seconds"] / result["steps"]


def row(case, peer, theirs, ours, unit, ratio):
    print(f"| {case} | {peer} {theirs:,.0f} {unit} | {ours:,.0f} {unit} | {ratio:,.1f}× |", flush=True)


def race(work, metric, n, p, steps, peer, *command):
    turns = [(float(output(*command).split()[0]), nanoseconds(work, metric, n, p, steps)) for _ in range(TURNS)]
    theirs, ours = map(min, zip(*turns))
    row(f"{metric.upper()}, n={n} p={p}", peer, theirs, ours, "ns", theirs / ours)


def main(work):
    output("go", "build", "-o", work / "conewalk", ".", env=os.environ)
    print("| Case | Peer | conewalk | Ratio |\n|---|---|---|---|")
    for n, p in (5, 3), (10, 2):
        output("g++", "-O3", "-march=native", "-DNDEBUG", f"-DSIZE={n}", f"-DRANK={p}", "-I/usr/include/eigen3",
               HERE / "eigen_peer.cpp", "-o", work / "eigen")
        for metric in "e", "bw":
            race(work, metric, n, p, 2e6, "Eigen", work / "eigen", metric, 1, 0.4, 0.001, 1e6, 1, 1)
    race(work, "e", 1000, 5, 2e4, "NumPy", sys.executable, HERE / "numpy_peer.py", "e", 1000, 5, 5)
    for metric, theirs in re.findall(r"^(\w+) KS \S+ ESS/s (\S+)", output("Rscript", HERE / "stan_peer.R"), re.M):
        runs = [conewalk(work, metric, 5, 3, 1e6, "--method", "hmc", "--seed", seed) for seed in range(TURNS)]
        ours = sorted(run["ess"] / run["seconds"] for run in runs)[TURNS // 2]  # the median seed
        row(f"HMC on {metric.upper()}, n=5 p=3", "Stan", float(theirs), ours, "ESS/s", ours / float(theirs))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        main(Path(directory))
