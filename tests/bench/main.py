"""Times sparselq beside CSDP, LAPACK and SciPy. The method is in share/doc/performance.md."""
import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import bound
import explorer
import features
import plants
import timing
import true_cost
from bench import ROOT, Bench

PARTS: dict[str, Callable[[Bench], None]] = {
    "h2": true_cost.small,
    "200": partial(true_cost.large, states=200, most=100),
    "600": partial(true_cost.large, states=600, most=50),
    "2000": partial(true_cost.large, states=2000, most=50, most_megabytes=1500),
    "sweeps": true_cost.sweeps,
    "example2": bound.example2,
    "others": bound.others,
    "blocks": bound.many_blocks,
    "scale": bound.scale,
    "margins": features.margins,
    "requirements": features.requirements,
    "controllers": features.controllers,
    "opening": explorer.first_design,
    "explorer": explorer.keys,
}
ONLY_BY_NAME = ("others", "scale", "2000")  # they take minutes


def run_part(bench: Bench, name: str) -> bool:
    """A part that fails does not stop the others."""
    began = time.perf_counter()
    print(f"[{name}] ", end="")
    try:
        PARTS[name](bench)
    except (timing.Failure, subprocess.CalledProcessError, RuntimeError) as failure:
        print(f"  FAILED: {failure}", flush=True)
        return False
    print(f"  (this part took {time.perf_counter() - began:.0f} s)", flush=True)
    return True


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/bench/run", description=__doc__)
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("parts", nargs="*", metavar="PART",
                        help=f"{', '.join(PARTS)}; default: all but {', '.join(ONLY_BY_NAME)}")
    parser.add_argument("--family", action="append", choices=plants.FAMILIES,
                        help="the seeded plants of the parts 200, 600 and 2000; default: all")
    parser.add_argument("--plants", type=Path, metavar="FOLDER", help="the public plants' folder",
                        default=Path(os.environ.get("SPARSELQ_SHARED", ROOT.parent / "shared"), "plants"))
    arguments = parser.parse_intermixed_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(sorted(unknown))}; choose from {', '.join(PARTS)}")
    parts = arguments.parts or [name for name in PARTS if name not in ONLY_BY_NAME]
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.build.resolve(), Path(folder), arguments.plants.resolve(),
                      arguments.family or list(plants.FAMILIES))
        print(f"{timing.machine()}; dgemm at {bench.rate / 1e9:.0f} Gflop/s")
        succeeded = [run_part(bench, part) for part in parts]
    sys.exit(not all(succeeded))


if __name__ == "__main__":
    main()
