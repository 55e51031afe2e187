#!/usr/bin/env python3
"""Times whole calibrations on two cores in units of D, one SciPy Dijkstra solve on a real heart.

usage: speed.py [ROUNDS]

It builds the program, and works in a temporary folder with a cache of its own. The large hearts are
a real surface, filled by `cardiotwin prepare`. Each round times D and every case once, and the
table has the medians of ROUNDS, by default 5, with the highest peak of memory. Keep the machine quiet.

It needs Linux, Go, SciPy, meshio and the reference data in ../shared.
"""
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

ROOT = Path(__file__).resolve().parent.parent
HEARTS, ECGS = ROOT.parent / "shared/hearts", ROOT.parent / "shared/ecg/ptb-xl"
NARROW, WIDE = ECGS / "00032_hr.hea", ECGS / "00180_hr.hea"
SURFACE = HEARTS / "kit-surface/heart.vtp"
SPACINGS_MM = 1.26, 0.975  # give about 100,000 and 200,000 nodes


def number(pattern, *command, cwd=ROOT, env=None):
    """Runs a command, and returns the number that a pattern finds in what it prints."""
    done = subprocess.run(command, cwd=cwd, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    found = re.search(pattern, done.stdout)
    if done.returncode or not found:
        sys.exit(f"{command[0]} failed:\n{done.stdout}")
    return float(found[1])


def dijkstra_s():
    reference = HEARTS / "eikonal-reference"
    files = HEARTS / "oxford/heart.vtu", reference / "sources.csv", reference / "activation.csv"
    return number(r"([\d.]+) ms a solve", sys.executable, ROOT / "scripts/dijkstra.py", *files) / 1e3


def march_s(work):
    flags = "-test.run=^$", "-test.bench=MarchRealHeart", "-test.benchtime=20x"
    return number(r"(\d+) ns/op", work / "eikonal.test", *flags, cwd=ROOT / "eikonal") / 1e9


def with_cache(folder):
    return os.environ | {"XDG_CACHE_HOME": str(folder)}


def calibrate(work, cache, *arguments):
    """Returns the wall time and the processor time in seconds, and the peak memory in MB."""
    command = work / "cardiotwin", "--json", "--out", work / "runs", *arguments
    began = time.perf_counter()
    process = subprocess.Popen(command, env=with_cache(work / cache), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - began
    if status:
        sys.exit("this failed: " + " ".join(map(str, command)))
    shutil.rmtree(work / "runs")
    shutil.rmtree(work / "empty", ignore_errors=True)
    return seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


def make_cases(work):
    """Returns each case's cache and arguments, by its name. The first is what the others are compared with."""
    cases = {
        "narrow QRS": ("warm", NARROW),
        "wide QRS": ("warm", WIDE),
        "narrow QRS, empty cache": ("empty", NARROW),
        "wide QRS, empty cache": ("empty", WIDE),
        "a surface": ("warm", NARROW, "--heart", SURFACE),
    }
    for mm in SPACINGS_MM:
        mesh = work / f"heart-{mm}.vtu"
        fill = "prepare", SURFACE, "--spacing", str(mm), "--to", mesh
        nodes = number(r"(\d+) nodes", work / "cardiotwin", *fill, env=with_cache(work / "warm"))
        cases[f"{nodes:,.0f} nodes"] = ("warm", NARROW, "--heart", mesh)
    return cases


def measure(work, rounds):
    subprocess.run(["go", "build", "-o", work / "cardiotwin", "."], cwd=ROOT, check=True)
    subprocess.run(["go", "test", "-c", "-o", work / "eikonal.test", "./eikonal"], cwd=ROOT, check=True)
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    cases = make_cases(work)
    for case in cases.values():
        if case[0] == "warm":
            calibrate(work, *case, "--runs", "1")

    dijkstras, marches, results = [], [], {name: [] for name in cases}
    for i in range(rounds):
        print(f"round {i + 1} of {rounds}", file=sys.stderr)
        dijkstras.append(dijkstra_s())
        marches.append(march_s(work))
        for name, case in cases.items():
            results[name].append(calibrate(work, *case))

    d, first = median(dijkstras), median(seconds for seconds, _, _ in next(iter(results.values())))
    print(f"D is {1e3 * d:.1f} ms, from {1e3 * min(dijkstras):.1f} to {1e3 * max(dijkstras):.1f}")
    print(f"marching the same heart takes {1e3 * median(marches):.1f} ms, or {median(marches) / d:.2f} D\n")
    print(f"{'':26}{'wall s':>8}{'D':>6}{'× first':>9}{'CPU s':>8}{'MB':>6}")
    for name, measured in results.items():
        walls, cpus, peaks = zip(*measured)
        wall = median(walls)
        print(f"{name:26}{wall:8.2f}{wall / d:6.0f}{wall / first:9.1f}{median(cpus):8.2f}{max(peaks):6.0f}")


if __name__ == "__main__":
    rounds = sys.argv[1:] or ["5"]
    if len(rounds) > 1 or not rounds[0].isdigit() or int(rounds[0]) == 0:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        measure(Path(folder), int(rounds[0]))
