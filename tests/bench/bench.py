"""Times sparselq beside CSDP. The method is in share/doc/performance.md."""
import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

import plants
import timing
from timing import Timing

ROOT = Path(__file__).resolve().parents[2]
PLAIN = ("--no-refine", "--no-polish")
FULL = ("--pattern", "full", "--no-polish")
PERIOD = 0.05  # the networks' fastest modes grow by a sixth in this time


def row(work: str, seconds: float | None, figure: str, target: str = "", met: bool = True,
        megabytes: float | None = None) -> None:
    time = "" if seconds is None else f"{seconds:.3g} s"
    memory = "" if megabytes is None else f"{megabytes:.0f} MB"
    verdict = target + ("" if met else "  MISSED")
    print(f"  {work:<50}{time:>9}{memory:>9}  {figure:<24}{verdict}".rstrip(), flush=True)


def exponent(sizes: Sequence[float], values: Sequence[float]) -> float:
    return float(np.polyfit(np.log(sizes), np.log(values), 1)[0])


class Bench:
    def __init__(self, program: Path, folder: Path, public_plants: Path) -> None:
        self.program, self.folder, self.public_plants = program, folder, public_plants
        self.example = plants.load(ROOT / "models" / "example2.yaml")
        self.rate = timing.dgemm_rate()

    @cached_property
    def yardstick(self) -> tuple[Timing, float]:
        return timing.csdp(self.example, self.example.full_pattern(), self.folder)

    def run(self, command: str, model: Path, *options: str) -> Timing:
        return timing.timed([str(self.program), command, str(model), "--quiet", *options],
                            self.folder)

    def within(self, work: str, run: Timing, most: float, unit: float | None = None,
               most_megabytes: float | None = None) -> None:
        ratio = run.seconds / (unit or self.yardstick[0].seconds)
        target = f"at most {most:g}" + (f", {most_megabytes:g} MB" if most_megabytes else "")
        met = ratio <= most and run.megabytes <= (most_megabytes or np.inf)
        row(work, run.seconds, f"{ratio:.3g} CSDP solves", target, met, run.megabytes)

    def faster(self, work: str, run: Timing, reference: tuple[Timing, float], least: float) -> None:
        bound = run.design()["relaxation"]["bound"]
        if not abs(bound - reference[1]) <= 1e-4 * bound:
            raise SystemExit(f"{work}: the bound is {bound}, and CSDP's {reference[1]}")
        alone = run.stage("dft-lq")["seconds"]
        ratio = reference[0].seconds / alone
        row(work, alone, f"{ratio:.1f} times faster", f"at least {least:g}", ratio >= least)
        row("  with start-up, reading, LQR and verification", run.seconds,
            f"{reference[0].seconds / run.seconds:.1f} times faster", megabytes=run.megabytes)

    def beside_csdp(self, plant: plants.Plant, gammas: Sequence[float], plain_gamma: float) -> None:
        """The first gamma's design gives the sparse pattern."""
        full = (self.yardstick if plant is self.example
                else timing.csdp(plant, plant.full_pattern(), self.folder))
        row("CSDP, full pattern", full[0].seconds, "", megabytes=full[0].megabytes)
        run = self.run("solve", plant.path, *FULL)
        self.faster("DFT-LQ, full pattern", run, full, 8)
        if plant is self.example:  # another plant may be solved on fewer unknowns
            stage = run.stage("dft-lq")
            share = stage["iterations"] * plant.unknowns() ** 3 / 3 / stage["seconds"] / self.rate
            row(f"  its {stage['iterations']} Cholesky factorisations alone make", None,
                f"{share:.0%} of dgemm's rate")

        whole = [self.run("solve", plant.path, "--gamma", str(gamma)) for gamma in gammas]
        pattern = np.array(whole[0].design()["pattern"], bool)
        text = "/".join("".join(str(int(on)) for on in line) for line in pattern)
        self.faster(f"DFT-LQ, {pattern.sum()} blocks, beside CSDP on them",
                    self.run("solve", plant.path, "--pattern", text, "--no-polish"),
                    timing.csdp(plant, pattern, self.folder), 10)
        self.within(f"PSGD, DR and DFT-LQ, gamma {plain_gamma:g}",
                    self.run("solve", plant.path, "--gamma", str(plain_gamma), *PLAIN), 0.5,
                    full[0].seconds, 200)
        for gamma, result in zip(gammas, whole):
            self.within(f"all stages, gamma {gamma:g}", result, 1, full[0].seconds)

    def public(self, name: str) -> Path | None:
        path = self.public_plants / f"{name}.yaml"
        if not path.exists():
            print(f"  {name}: skipped, as there is no such file in the plants folder")
        return path if path.exists() else None

    def example2(self) -> None:
        print("Example 2")
        self.beside_csdp(self.example, (0.1, 0.01, 0.001), 0.01)

    def others(self) -> None:
        print("Other plants, each against CSDP on that plant")
        for path in (self.public("ieee39"), self.public("pst_ne"),
                     plants.write_network(self.folder, 60)):
            if path:
                print(f" {path.stem}")
                gamma = self.run("solve", path, *PLAIN).design()["gamma"]
                self.beside_csdp(plants.load(path), (gamma,), gamma)

    def sweeps(self) -> None:
        print("Sweeps on the true cost")
        for name in ("ieee39_entrywise", "biochem", "mass_spring_50"):
            if path := self.public(name):
                self.within(name, self.run("sweep", path, "--objective", "h2"), 2)

    def scale(self) -> None:
        print("Networks")
        sizes = (60, 200, 600)
        limits = ((1, 200), (5, 500), (100, 2000))
        runs = [self.run("solve", plants.write_network(self.folder, size)) for size in sizes]
        for size, run, (most, megabytes) in zip(sizes, runs, limits):
            self.within(f"{size} states: {run.design()['blocks']} of {size**2 // 4} blocks", run,
                        most, most_megabytes=megabytes)
        steps = [run.stage("dr")["seconds"] / run.stage("dr")["iterations"] for run in runs]
        self.growth("time of a DR iteration, in the states", exponent(sizes, steps), 3)
        self.growth("peak memory, in the states", exponent(sizes, [r.megabytes for r in runs]), 2)

        counts = (2, 4, 8, 16)
        solves = [self.run("solve", plants.write_network(self.folder, 60, count), "--pattern",
                           "diagonal", "--no-polish").stage("dft-lq") for count in counts]
        steps = [solve["seconds"] / solve["iterations"] for solve in solves]
        self.growth("time of a DFT-LQ iteration, in the vertices", exponent(counts, steps), 1)

    @staticmethod
    def growth(work: str, fitted: float, most: float) -> None:
        row(work, None, f"exponent {fitted:.2f}", f"at most {most:g}", fitted <= most)

    def controllers(self) -> None:
        print("Kinds of controller, each against continuous state feedback on the true cost")
        for size in (20, 60):
            network = plants.write_network(self.folder, size)
            unit = self.run("solve", network, "--no-relaxation").seconds
            row(f"{size} states: continuous state feedback", unit, "")
            for kind, model, options in (
                    ("discrete", plants.write_discrete(network, PERIOD), ()),
                    ("sampled", network, ("--period", str(PERIOD))),
                    ("output feedback", plants.write_measured(network), ())):
                seconds = self.run("solve", model, "--no-relaxation", *options).seconds
                row(f"  {kind}", seconds, f"{seconds / unit:.2f} times as long", "at most 2",
                    seconds <= 2 * unit)

    def explorer(self) -> None:
        print("The explorer", flush=True)
        lines = subprocess.run([sys.executable, str(ROOT / "tests" / "screen" / "latency.py"),
                                str(self.program)], check=True, stdout=subprocess.PIPE, text=True)
        for work, value, target in (line.split("\t") for line in lines.stdout.splitlines()):
            if "CSDP" in target:
                ratio = float(value.split()[0]) / self.yardstick[0].seconds
                row(work, float(value.split()[0]), f"{ratio:.3g} CSDP solves", "at most 0.1",
                    ratio <= 0.1)
            else:
                row(work, None, value, target)


PARTS: dict[str, Callable[[Bench], None]] = {
    "example2": Bench.example2, "others": Bench.others, "sweeps": Bench.sweeps,
    "controllers": Bench.controllers, "explorer": Bench.explorer, "scale": Bench.scale,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/bench/run", description=__doc__)
    parser.add_argument("program", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS) + "; default: all")
    parser.add_argument("--plants", type=Path, metavar="FOLDER", help="the public plants' folder",
                        default=Path(os.environ.get("SPARSELQ_SHARED", ROOT.parent / "shared"), "plants"))
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.program.resolve(), Path(folder), arguments.plants.resolve())
        print(f"{timing.machine()}; dgemm at {bench.rate / 1e9:.0f} Gflop/s")
        print(f"One CSDP solve of Example 2: {bench.yardstick[0].seconds:.3g} s")
        for part in arguments.parts or PARTS:
            PARTS[part](bench)


if __name__ == "__main__":
    main()
