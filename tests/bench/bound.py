"""Runs on the paper's bound, beside CSDP."""
from collections.abc import Sequence

import numpy as np

import plants
import timing
from bench import Bench, row
from timing import Timing

PLAIN = ("--no-refine", "--no-polish")
FULL = ("--pattern", "full", "--no-polish")
GAMMA_FOR_600_BLOCKS = 1e-4  # on the local network of 200 states


def exponent(sizes: Sequence[float], values: Sequence[float]) -> float:
    return float(np.polyfit(np.log(sizes), np.log(values), 1)[0])


def growth(work: str, fitted: float, most: float) -> None:
    row(work, None, f"exponent {fitted:.2f}", f"at most {most:g}", fitted <= most)


def faster(work: str, run: Timing, reference: tuple[Timing, float], least: float) -> None:
    bound = run.design()["relaxation"]["bound"]
    if not abs(bound - reference[1]) <= 1e-4 * bound:
        raise timing.Failure(f"{work}: the bound is {bound}, and CSDP's {reference[1]}")
    alone = run.stage("dft-lq")["seconds"]
    ratio = reference[0].seconds / alone
    row(work, alone, f"{ratio:.1f} times faster", f"at least {least:g}", ratio >= least)
    row("  with start-up, reading, LQR and verification", run.seconds,
        f"{reference[0].seconds / run.seconds:.1f} times faster", megabytes=run.megabytes)


def beside_csdp(bench: Bench, plant: plants.Plant, gammas: Sequence[float], plain_gamma: float) -> None:
    """The first gamma's design gives the sparse pattern."""
    full = (bench.yardstick if plant is bench.example
            else timing.csdp(plant, plant.full_pattern(), bench.folder))
    row("CSDP, full pattern", full[0].seconds, "", megabytes=full[0].megabytes)
    run = bench.run("solve", plant.path, *FULL)
    faster("DFT-LQ, full pattern", run, full, 8)
    if plant is bench.example:  # another plant may be solved on fewer unknowns
        stage = run.stage("dft-lq")
        share = stage["iterations"] * plant.unknowns() ** 3 / 3 / stage["seconds"] / bench.rate
        row(f"  its {stage['iterations']} Cholesky factorisations alone make", None,
            f"{share:.0%} of dgemm's rate")

    whole = [bench.run("solve", plant.path, "--gamma", str(gamma)) for gamma in gammas]
    pattern = np.array(whole[0].design()["pattern"], bool)
    text = "/".join("".join(str(int(on)) for on in line) for line in pattern)
    faster(f"DFT-LQ, {pattern.sum()} blocks, beside CSDP on them",
           bench.run("solve", plant.path, "--pattern", text, "--no-polish"),
           timing.csdp(plant, pattern, bench.folder), 10)
    bench.within(f"PSGD, DR and DFT-LQ, gamma {plain_gamma:g}",
                 bench.run("solve", plant.path, "--gamma", str(plain_gamma), *PLAIN), 0.5,
                 full[0].seconds, 200)
    for gamma, result in zip(gammas, whole):
        bench.within(f"all stages, gamma {gamma:g}", result, 1, full[0].seconds)


def example2(bench: Bench) -> None:
    print("Example 2")
    beside_csdp(bench, bench.example, (0.1, 0.01, 0.001), 0.01)


def others(bench: Bench) -> None:
    print("Other plants, each against CSDP on that plant")
    for path in (*bench.models("ieee39", "pst_ne"), bench.plant("local", 60)):
        print(f" {path.stem}")
        gamma = bench.run("solve", path, *PLAIN).field("gamma")
        beside_csdp(bench, plants.load(path), (gamma,), gamma)


def many_blocks(bench: Bench) -> None:
    print("The bound, on a local network of 200 states")
    run = bench.run("solve", bench.plant("local", 200), "--gamma", str(GAMMA_FOR_600_BLOCKS))
    bench.within(f"gamma {GAMMA_FOR_600_BLOCKS:g}: {run.field('blocks'):.0f} blocks", run, 2)


def scale(bench: Bench) -> None:
    print("Default runs on local networks")
    sizes = (60, 200, 600)
    limits = ((1, 200), (5, 500), (100, 2000))
    runs = [bench.run("solve", bench.plant("local", size)) for size in sizes]
    for size, run, (most, megabytes) in zip(sizes, runs, limits):
        bench.within(f"{size} states: {run.field('blocks'):.0f} of {size**2 // 4} blocks", run,
                     most, most_megabytes=megabytes)
    steps = [run.stage("dr")["seconds"] / run.stage("dr")["iterations"] for run in runs]
    growth("time of a DR iteration, in the states", exponent(sizes, steps), 3)
    growth("peak memory, in the states", exponent(sizes, [r.megabytes for r in runs]), 2)

    counts = (2, 4, 8, 16)
    solves = [bench.run("solve", bench.plant("local", 60, count), "--pattern", "diagonal",
                        "--no-polish").stage("dft-lq") for count in counts]
    steps = [solve["seconds"] / solve["iterations"] for solve in solves]
    growth("time of a DFT-LQ iteration, in the vertices", exponent(counts, steps), 1)
