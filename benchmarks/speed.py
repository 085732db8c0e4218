"""otec-eo beside its peers, in one run on one core. Each time is the best of a few."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import compileall
import platform
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from peers import ZERO, TespyPlant, otex_operation

import otec_eo

ADJUSTABLE = {"turbine.nozzle_opening": "free"}
_SWEEP = """
import sys, time, otec_eo
from memory import peak_megabytes
otec_eo.sweep("rankine_simple", {"warm.temperature": ["27 degC"]})
began = time.perf_counter()
vary = {"warm.temperature": f"24 degC:29 degC:{sys.argv[1]}"}
table = otec_eo.sweep("rankine_simple", vary, offdesign=True)
assert (table["status"] == "solved").all()
print(time.perf_counter() - began, peak_megabytes())
"""


def timed(work, repeats=3):
    best = np.inf
    for _ in range(repeats):
        began = time.perf_counter()
        answer = work()
        best = min(best, time.perf_counter() - began)
    return best, answer


def row(work, ours, peer, theirs, target):
    print(
        f"| {work} | {ours * 1e3:,.3g} | {peer} | {theirs * 1e3:,.0f} | "
        f"{theirs / ours:,.1f}× | {target} |",
        flush=True,
    )


def agree(ours, theirs):
    np.testing.assert_allclose(ours, theirs, rtol=1e-4)


def sweep_point():
    warm = np.linspace(ZERO + 24, ZERO + 29, 1000)
    points = pd.DataFrame({"warm.temperature [K]": warm})
    ours, table = timed(lambda: otec_eo.sweep("rankine_simple", points=points, offdesign=True))
    peer = TespyPlant()
    peer.hold_hardware()
    theirs, nets = timed(lambda: [peer.offdesign(t) for t in warm[:40]])
    agree(table["net_power [W]"][[*range(40), 999]], [*nets, peer.offdesign(warm[-1])])
    row(
        "off-design point in a sweep of 1,000, build included",
        ours / 1000,
        "TESPy",
        theirs / 40,
        "100×",
    )


def optimum():
    def ours_afresh():
        study = otec_eo.Study("rankine_simple")
        return study, study.offdesign(ADJUSTABLE, optimize=True)

    def theirs_afresh():
        peer = TespyPlant()
        peer.hold_ua()
        return peer, peer.optimum()

    (ours, (study, best)), (theirs, (peer, (net, where))) = (
        timed(ours_afresh, 7),
        timed(theirs_afresh),
    )
    agree(best["net_power"], net)
    row("four-variable optimum, build and compile included", ours, "TESPy, SLSQP", theirs, "3×")

    seas = ZERO + np.array([27.5, 26.5, 28, 27])
    ours, nets = timed(
        lambda: [
            study.offdesign(ADJUSTABLE | {"warm.temperature": f"{t} K"}, optimize=True)["net_power"]
            for t in seas
        ],
        7,
    )
    theirs, found = timed(lambda: [peer.optimum(t, where)[0] for t in seas], 1)
    agree(nets, found)
    row("the same again at a new temperature", ours / 4, "TESPy, SLSQP", theirs / 4, "100×")


def whole_process():
    def run(*command):
        return timed(lambda: subprocess.run(command, check=True, capture_output=True), 5)[0]

    # pip did this for the peer, but an editable install may be barred from caching its bytecode.
    compileall.compile_dir(Path(otec_eo.__file__).parent, quiet=1)
    ours = run(Path(sys.executable).with_name("otec-eo"), "run", "rankine_simple")
    theirs = run(sys.executable, Path(__file__).with_name("peers.py"))
    row("whole process, one design, fits cached", ours, "TESPy script", theirs, "3×")


def hourly():
    hours, random = np.arange(8760), np.random.default_rng(0)
    warm = 27 + 2 * np.sin(2 * np.pi * hours / 8760) + random.normal(0, 0.2, 8760)
    cold = 5 + random.normal(0, 0.15, 8760)
    points = pd.DataFrame({"warm.temperature [degC]": warm, "cold.temperature [degC]": cold})
    study, operate = otec_eo.Study("rankine_simple"), otex_operation()
    ours, _ = timed(lambda: otec_eo.sweep(study, points=points, offdesign=True), 5)
    theirs, _ = timed(lambda: operate(warm, cold), 5)
    row("8,760 hourly points, both plants already sized", ours, "OTEX", theirs, "none")


def alone():
    print("\n| work | seconds | peak memory, MB |\n| --- | ---: | ---: |")
    for case in ("plate_10mw", "delft_25mw_kalina", "uehara_10mw"):
        print(
            f"| optimise `{case}`, build included | "
            f"{timed(lambda c=case: otec_eo.run(c))[0]:.2f} | |"
        )
    for count in (10_000, 100_000):
        seconds, memory = map(
            float,
            subprocess.check_output(
                [sys.executable, "-c", _SWEEP, str(count)], cwd=Path(__file__).parent
            ).split(),
        )
        print(
            f"| off-design sweep of {count:,} points, every column | {seconds:.2f} | {memory:.0f} |"
        )


if __name__ == "__main__":
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    print(
        f"{platform.machine()}, Python {platform.python_version()}, "
        f"{otec_eo.run('rankine_simple').versions}\n"
    )
    print(
        "| work on `rankine_simple` | ours, ms | peer | its ms | ratio | target |\n| --- "
        "| ---: | --- | ---: | ---: | ---: |"
    )
    for benchmark in (sweep_point, optimum, whole_process, hourly, alone):
        benchmark()
