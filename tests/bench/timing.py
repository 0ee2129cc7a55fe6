"""Timings of sparselq and of its yardsticks."""
import os
import re
import statistics
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy.linalg
import yaml
from numpy.typing import NDArray

from plants import Plant

LONG_RUN = 2.0  # seconds; a run that takes longer is not repeated


class Failure(Exception):
    """A command failed, or its result differs from the yardstick's."""


@dataclass
class Timing:
    seconds: float
    megabytes: float
    output: str

    def design(self) -> dict[str, Any]:
        loaded: dict[str, Any] = yaml.load(self.output, yaml.CSafeLoader)
        return loaded

    def field(self, name: str) -> float:
        """A number at the top level, without parsing a gain of millions of entries."""
        return float(re.findall(rf"^{name}: (\S+)$", self.output, re.MULTILINE)[0])

    def stage(self, name: str) -> dict[str, Any]:
        return next(stage for stage in self.design()["stages"] if stage["name"] == name)


@dataclass
class Calls:
    """What count_calls.c saw. The counts are by the matrix's order."""

    flops: int
    schur_forms: dict[int, int]
    spectra: dict[int, int]


def _once(command: list[str], folder: Path, accepted: tuple[int, ...]) -> Timing:
    """GNU time reports the peak, because a child of this process would inherit its large one."""
    peak, output = folder / "peak.txt", folder / "output.txt"
    with output.open("w") as sink:
        began = time.perf_counter()
        done = subprocess.run(["/usr/bin/time", "-f", "%M", "-o", str(peak), *command], cwd=folder,
                              stdout=sink, stderr=subprocess.PIPE, text=True, check=False)
        seconds = time.perf_counter() - began
    if done.returncode not in accepted:
        raise Failure(f"{' '.join(command)} ended with {done.returncode}:\n{done.stderr}")
    return Timing(seconds, int(peak.read_text().split()[-1]) * 1024 / 1e6, output.read_text())


def timed(command: list[str], folder: Path, accepted: tuple[int, ...] = (0,),
          long_run: float = LONG_RUN) -> Timing:
    """The median of three runs, or one long run."""
    runs = [_once(command, folder, accepted)]
    if runs[0].seconds < long_run:
        runs += [_once(command, folder, accepted) for _ in range(2)]
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def counted(command: list[str], folder: Path, counter: Path, long_run: float) -> tuple[Timing, Calls]:
    counts = folder / "counts.txt"
    counts.unlink(missing_ok=True)
    run = timed(["env", f"LD_PRELOAD={os.path.relpath(counter, folder)}", f"CALL_COUNTS={counts}",
                 *command], folder, long_run=long_run)
    flops, *lines = (line.split() for line in counts.read_text().splitlines())
    schur_forms, spectra = ({int(order): int(count) for name, order, count in lines if name == kind}
                            for kind in ("schur", "eig"))
    return run, Calls(int(flops[1]), schur_forms, spectra)


def _median_seconds(work: Callable[[], object], most_runs: int, enough_seconds: float) -> float:
    times: list[float] = []
    while len(times) < most_runs and sum(times) < enough_seconds:
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def schur_seconds(order: int) -> float:
    """S: dgees with Schur vectors, on a seeded Gaussian matrix."""
    matrix = np.random.default_rng(0).standard_normal((order, order))
    return _median_seconds(lambda: scipy.linalg.schur(matrix), 9, 5 * LONG_RUN)


def scipy_lqr(plant: Plant) -> tuple[float, float]:
    """The seconds for the dense gain, without start-up or reading, and its cost."""
    costs = []

    def solve() -> object:
        riccati = scipy.linalg.solve_continuous_are(plant.A, plant.B, plant.Q, plant.R)
        costs.append(float(np.sum(riccati * plant.V)))
        return np.linalg.solve(plant.R, plant.B.T @ riccati)

    return _median_seconds(solve, 3, LONG_RUN), costs[0]


def _natural_sdp(plant: Plant, pattern: NDArray[np.bool_]) -> str:
    """DFT-LQ in SDPA's format: one variable for each free entry of W, and two cones."""
    n, m = plant.B.shape
    free = np.ones((n + m, n + m), bool)
    free[:n, :n] = plant.state_group[:, None] == plant.state_group
    free[:n, n:] = pattern[np.ix_(plant.input_group, plant.state_group)].T
    weight = np.block([[plant.Q, np.zeros((n, m))], [np.zeros((m, n)), plant.R]])
    dynamics = np.hstack([plant.A, -plant.B])
    costs: list[str] = []
    entries: list[str] = []

    def add(variable: int, matrix: NDArray[np.float64]) -> None:
        for i, j in np.argwhere(np.triu(matrix)):
            entries.append(f"{variable} 2 {i + 1} {j + 1} {matrix[i, j]:.17g}")

    add(0, plant.V)
    for variable, (i, j) in enumerate(np.argwhere(np.triu(free)), 1):
        unit = np.zeros((n + m, n + m))
        unit[i, j] = unit[j, i] = 1
        costs.append(f"{np.sum(weight * unit):.17g}")
        entries.append(f"{variable} 1 {i + 1} {j + 1} 1")
        flow = dynamics @ unit[:, :n]
        add(variable, -flow - flow.T)
    return "\n".join([str(len(costs)), "2", f"{n + m} {n}", " ".join(costs), *entries, ""])


def csdp(plant: Plant, pattern: NDArray[np.bool_], folder: Path,
         long_run: float = LONG_RUN) -> tuple[Timing, float]:
    """The time of one solve and its optimum. CSDP's exit status 3 means reduced accuracy."""
    (folder / "problem.dat-s").write_text(_natural_sdp(plant, pattern))
    run = timed(["csdp", "problem.dat-s"], folder, (0, 3), long_run)
    return run, float(run.output.split("Dual objective value:")[1].split()[0])


def dgemm_rate() -> float:
    """Operations a second of a large matrix product on all cores, through NumPy's OpenBLAS."""
    size = 2000
    matrix = np.random.default_rng(0).random((size, size))
    other = matrix.copy()
    best = np.inf
    for _ in range(5):
        began = time.perf_counter()
        np.matmul(matrix, other)
        best = min(best, time.perf_counter() - began)
    return 2 * size**3 / best


def machine() -> str:
    names = [line.split(":")[1].strip() for line in Path("/proc/cpuinfo").read_text().splitlines()
             if line.startswith("model name")]
    return f"{len(os.sched_getaffinity(0))} cores, {names[0] if names else 'unknown processor'}"
