"""Runs on the true cost: small plants beside CSDP, and large ones beside a Schur form."""
import math

import plants
import timing
from bench import Bench, row

SMALL_PLANTS = ("example2", "ieee39", "pst_14", "pst_ne")
LARGEST_FOR_SCIPY = 600


def calls_row(bench: Bench, calls: timing.Calls, seconds: float, states: int) -> None:
    """Smaller matrices than half the plant are too cheap to list."""
    def listed(by_order: dict[int, int]) -> str:
        return ", ".join(f"{count} of order {order}" for order, count in by_order.items()
                         if 2 * order >= states) or "none"

    print(f"    Schur forms: {listed(calls.schur_forms)}; eigenvalues alone: {listed(calls.spectra)}; "
          f"{calls.flops / seconds / bench.rate:.0%} of dgemm's rate", flush=True)


def small(bench: Bench) -> None:
    print("The true cost on plants of up to 130 states")
    for path in bench.models(*SMALL_PLANTS):
        for options, most in ((("--objective", "h2"), 1 / 4), (("--no-relaxation",), 1 / 10)):
            run = bench.run("solve", path, *options)
            found = f"{run.field('blocks'):.0f} blocks, DR on {run.stage('dr')['objective']}"
            bench.within(f"{path.stem} {' '.join(options)}: {found}", run, most)
            # Counting slows the many short calls of a small plant, so it gets a run of its own.
            _, calls = bench.counted(path, *options, long_run=0)
            calls_row(bench, calls, run.seconds, plants.load(path).A.shape[0])


def sweeps(bench: Bench) -> None:
    print("Sweeps on the true cost")
    for path in bench.models("ieee39_entrywise", "biochem", "mass_spring_50"):
        bench.within(path.stem, bench.run("sweep", path, "--objective", "h2"), 2)


def large(bench: Bench, states: int, most: float, most_megabytes: float = math.inf) -> None:
    print(f"--objective h2 on {states} states")
    schur = timing.schur_seconds(states)
    row("S, one real Schur form", schur, "")
    target = f"at most {most:g}" + f", {most_megabytes:g} MB" * math.isfinite(most_megabytes)
    for family in bench.families:
        path = bench.plant(family, states)
        run, calls = bench.counted(path, "--objective", "h2")
        loss = run.field("h2_cost") / run.field("lqr_cost") - 1
        row(f"{family}: {run.field('blocks'):.0f} blocks, {loss:.2%} above LQR", run.seconds,
            f"{run.seconds / schur:.0f} S", target,
            run.seconds <= most * schur and run.megabytes <= most_megabytes, run.megabytes)
        calls_row(bench, calls, run.seconds, states)
        if states <= LARGEST_FOR_SCIPY:
            seconds, cost = timing.scipy_lqr(plants.load(path))
            if not abs(cost - run.field("lqr_cost")) <= 1e-6 * cost:
                raise timing.Failure(f"{path.stem}: LQR costs {run.field('lqr_cost')}, and {cost} in SciPy")
            row("  SciPy's dense LQR gain", seconds, f"{seconds / schur:.0f} S")
