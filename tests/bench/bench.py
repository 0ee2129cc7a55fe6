"""What the parts of the benchmark share: the program, the plants, the yardstick and the table."""
import math
from functools import cached_property
from pathlib import Path

import plants
import timing
from timing import Timing

ROOT = Path(__file__).resolve().parents[2]


def row(work: str, seconds: float | None, figure: str, target: str = "", met: bool = True,
        megabytes: float | None = None) -> None:
    time = "" if seconds is None else f"{seconds:.3g} s"
    memory = "" if megabytes is None else f"{megabytes:.0f} MB"
    verdict = target + ("" if met else "  MISSED")
    print(f"  {work:<54}{time:>10}{memory:>9}  {figure:<24}{verdict}".rstrip(), flush=True)


class Bench:
    def __init__(self, build: Path, folder: Path, public_plants: Path, families: list[str]) -> None:
        self.build, self.folder, self.public_plants = build, folder, public_plants
        self.families = families
        self.program = build / "ui" / "sparselq"
        self.example = plants.load(ROOT / "models" / "example2.yaml")
        self.rate = timing.dgemm_rate()

    @cached_property
    def yardstick(self) -> tuple[Timing, float]:
        """C: one CSDP solve of Example 2's full pattern, and its optimum."""
        solve = timing.csdp(self.example, self.example.full_pattern(), self.folder, math.inf)
        row("C, one CSDP solve of Example 2", solve[0].seconds, "", megabytes=solve[0].megabytes)
        return solve

    def models(self, *names: str) -> list[Path]:
        """Those that are bundled or in the plants folder."""
        found = []
        for name in names:
            places = [folder / f"{name}.yaml" for folder in (ROOT / "models", self.public_plants)]
            if path := next((place for place in places if place.exists()), None):
                found.append(path)
            else:
                print(f"  {name}: skipped, as there is no such file in the plants folder")
        return found

    def plant(self, family: str, states: int, vertices: int = 1) -> Path:
        path = self.folder / (f"{family}-{states}" + f"-{vertices}" * (vertices > 1) + ".yaml")
        if not path.exists():
            path.write_text(plants.model_text(family, states, vertices))
        return path

    def run(self, command: str, model: Path, *options: str, accepted: tuple[int, ...] = (0,)) -> Timing:
        return timing.timed([str(self.program), command, str(model), "--quiet", *options],
                            self.folder, accepted)

    def counted(self, model: Path, *options: str,
                long_run: float = timing.LONG_RUN) -> tuple[Timing, timing.Calls]:
        return timing.counted([str(self.program), "solve", str(model), "--quiet", *options],
                              self.folder, self.build / "tests" / "bench" / "libcount-calls.so", long_run)

    def within(self, work: str, run: Timing, most: float, unit: float | None = None,
               most_megabytes: float | None = None) -> None:
        """The unit is C, or a CSDP solve of the run's own plant."""
        ratio = run.seconds / (unit or self.yardstick[0].seconds)
        target = f"at most {most:.3g}" + (f", {most_megabytes:g} MB" if most_megabytes else "")
        met = ratio <= most and run.megabytes <= (most_megabytes or math.inf)
        row(work, run.seconds, f"{ratio:.3g} {'CSDP solves' if unit else 'C'}", target, met,
            run.megabytes)
