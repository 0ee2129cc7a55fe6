"""What margins, requirements and each kind of controller add to a run."""
import statistics
import subprocess
from pathlib import Path
from typing import Any

import plants
from bench import Bench, row

PERIOD = 0.05  # the networks' fastest modes grow by a sixth in this time
NOT_MET = 1  # the exit status

# A model, a goal and a requirement that the goal's own design misses.
GOALS_WITH_REQUIREMENTS = (
    ("example1", "--blocks 2", "--min-decay 0.6"),
    ("mass_spring", "--pattern diagonal", "--min-damping 0.6"),
    ("mass_spring", "--pattern diagonal", "--max-input-rms 0.97"),
    ("pendula", "--pattern 1100/1100/0011/0011", "--max-outage-loss 15"),
    ("he1", "--blocks 4", "--max-sensitivity 1.5"),
    ("dis2", "--blocks 2", "--max-sensitivity 2.5"),
    ("rea1", "--blocks 5", "--max-sensitivity 1.1"),
    ("he1", "--blocks 4", "--min-decay 0.2"),
    ("ac3", "--blocks 4", "--min-decay 0.7"),
)


def margins(bench: Bench) -> None:
    print("The margins of a default run and of LQR, beside the rest of that run")
    for path in bench.models("example2", "ieee39"):
        command = [bench.build / "tests" / "bench" / "time-margins", path]
        runs = [[float(word) for word in subprocess.check_output(command).split()] for _ in range(3)]
        rest, spent = (statistics.median(times) for times in zip(*runs))
        row(path.stem, spent, f"adds {spent / rest:.1%}", "at most 15%", spent <= 0.15 * rest)


def binding_requirements(design: dict[str, Any]) -> list[str]:
    """Each asks for a tenth more than the design has, where there is room for that."""
    has = design["robustness"]
    levels = {"min-decay": 1.1 * has["decay_rate"], "max-input-rms": max(has["input_rms"]) / 1.1}
    if has["damping"] < 0.9:
        levels["min-damping"] = 1.1 * has["damping"]
    if has["peak_sensitivity"] > 1.01:
        levels["max-sensitivity"] = 1 + (has["peak_sensitivity"] - 1) / 1.1
    if "outage_cost" in has:
        levels["max-outage-loss"] = min(100 * (has["outage_cost"] / design["lqr_cost"] - 1) / 1.1, 100)
    return [f"--{name} {level:.4g}" for name, level in levels.items()]


def requirement_row(bench: Bench, path: Path, goal: str, requirement: str, without: float) -> None:
    run = bench.run("solve", path, *goal.split(), *requirement.split(), accepted=(0, NOT_MET))
    row(f"{path.stem} {requirement}" + ("" if run.output else " (not met)"), run.seconds,
        f"{run.seconds / without:.2f} times as long", "at most 10", run.seconds <= 10 * without)


def requirements(bench: Bench) -> None:
    print("One requirement, against the same command without it: a budget or a pattern")
    for name, goal, requirement in GOALS_WITH_REQUIREMENTS:
        for path in bench.models(name):
            requirement_row(bench, path, goal, requirement,
                            bench.run("solve", path, *goal.split()).seconds)
    print("The same for a gamma, on the true cost")
    for path in (*bench.models("platoon", "power_areas"), bench.plant("local", 20)):
        without = bench.run("solve", path, "--objective", "h2")
        for requirement in binding_requirements(without.design()):
            requirement_row(bench, path, "--objective h2", requirement, without.seconds)


def controllers(bench: Bench) -> None:
    print("Kinds of controller, each against continuous state feedback on the true cost")
    for size in (20, 60):
        network = bench.plant("local", size)
        unit = bench.run("solve", network, "--no-relaxation").seconds
        row(f"{size} states: continuous state feedback", unit, "")
        for kind, model, options in (
                ("discrete", plants.write_discrete(network, PERIOD), ()),
                ("sampled", network, ("--period", str(PERIOD))),
                ("output feedback", plants.write_measured(network), ())):
            seconds = bench.run("solve", model, "--no-relaxation", *options).seconds
            row(f"  {kind}", seconds, f"{seconds / unit:.2f} times as long", "at most 2",
                seconds <= 2 * unit)
