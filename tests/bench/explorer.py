"""How soon the explorer answers, in tmux."""
import statistics
import subprocess
import sys
from pathlib import Path

import latency
import plants
from bench import Bench, row
from true_cost import SMALL_PLANTS

# Starts the program at a key, so that the time leaves out the start of tmux.
AT_A_KEY = ("-c", 'echo ready; read -r _; exec "$@"', "sh")


def first_design_seconds(program: Path, model: Path, all_blocks: int) -> float:
    with latency.explorer(Path("/bin/sh"), *AT_A_KEY, str(program), str(model)) as probe:
        probe.wait("ready")
        return probe.time("Enter", rf"Best so far: (?!{all_blocks} )\d+ block|Stable\.")


def first_design(bench: Bench) -> None:
    print("From the start of the explorer to a verified sparse design on its screen")
    unit = bench.yardstick[0].seconds
    for path in bench.models(*SMALL_PLANTS):
        all_blocks = plants.load(path).full_pattern().size
        seconds = statistics.median(first_design_seconds(bench.program, path, all_blocks)
                                    for _ in range(3))
        row(path.stem, seconds, f"{seconds / unit:.3g} C", "at most 0.0333", seconds <= unit / 30)


def keys(bench: Bench) -> None:
    print("The explorer", flush=True)
    unit = bench.yardstick[0].seconds
    lines = subprocess.check_output([sys.executable, latency.__file__, bench.program], text=True)
    for work, value, target in (line.split("\t") for line in lines.splitlines()):
        if "CSDP" in target:
            seconds = float(value.split()[0])
            row(work, seconds, f"{seconds / unit:.3g} C", "at most 0.1", seconds <= 0.1 * unit)
        else:
            row(work, None, value, target)
