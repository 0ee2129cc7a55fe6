"""Designs and models that are awkward to write down, and MAT-files."""
import os
from pathlib import Path

import numpy as np
import scipy.io
from harness import Case, Plant, parse

TOOLS = Path(os.environ["SPARSELQ_TOOLS"])
SAMPLES = Path(__file__).parent / "samples"

AWKWARD_NAMES = [
    "*/ int broken; /*", "/*/", "ends in \\", "??/", "???=", 'say "hi"', "it's", '"""', "two\nlines", "a\r\n%}\tb", "%{",
    "# coding: rot13", "%s %n", "=1+1", "+cmd", "-2", "@SUM(A1)", " =A1", "\t=A1", "＝A1", "a,b;c", "\\N \\l &amp; <b>",
    "θ̇ 角度 🚗", "next\x85line\u2028", "\u202eright", "\x1b[31m", "no", "None", "~", "1e3", "0x10", "1:30", "2001-01-01",
    "a: b", "a #b", "[x]", "trailing ", "<<", "...", "é" * 500,
]
AWKWARD_NUMBERS = [0.1, 1 / 3, -1e-5, 1e22, 1e23, 2.0 ** 53 + 2, 5e-324, 2.2250738585072014e-308, 1.7976931348623157e308,
                   0.30000000000000004, -123456789012345680.0, 1e15, -3.0]


def groups(size, count):
    """Groups that take turns, so that none is contiguous."""
    return [list(range(first + 1, size + 1, count)) for first in range(count)]


def awkward_design(pattern=((1, 0, 1), (0, 0, 0), (0, 1, 0))):
    """Consistent in itself, though it belongs to no plant."""
    size = len(AWKWARD_NAMES)
    random = np.random.default_rng(1)
    K = random.standard_normal((size, size)) * 10.0 ** random.integers(-3, 3, (size, size))
    K[0, ::3][:len(AWKWARD_NUMBERS)] = AWKWARD_NUMBERS
    turn = np.arange(size) % 3
    K = np.where(np.array(pattern)[np.ix_(turn, turn)], K, 0.0)
    return {
        "format": "sparselq-design/1", "model": "3 carts */ \"\\\n''' ??/", "model_fingerprint": "0123456789012e45",
        "state_names": AWKWARD_NAMES, "input_names": AWKWARD_NAMES[::-1], "law": "u = -K x", "status": "stalled",
        "method": "*/\n=dr", "objective": "h2", "gamma": 1e-7,
        "partition": {"inputs": groups(size, 3), "states": groups(size, 3)},
        "input_group_names": AWKWARD_NAMES[:3], "state_group_names": AWKWARD_NAMES[3:6],
        "pattern": [list(row) for row in pattern], "blocks": int(np.sum(pattern)), "link_cost": int(np.sum(pattern)),
        "K": K.tolist(), "h2_cost": 1e22, "lqr_cost": 1 / 3, "stages": [],
    }


class MatCase(Case):
    A = np.array([[0, 1, 0], [-2, -0.1, 1 / 3], [1e-9, 0, -4]])
    B = np.array([[0, 0], [1, 0], [0.7, 2]])
    Q = np.array([[2, 1, 0], [1, 2, 0], [0, 0, 0.5]])
    R = np.diag([0.1, 3])

    def save(self, variables, name="plant.mat", **options):
        scipy.io.savemat(self.directory / name, variables, **options)
        return name

    def plant(self, **more):
        return self.save({"A": self.A, "B": self.B} | more)

    def imported(self, name, *choices):
        """The plant, with the notes in `self.notes` and the model in `self.model`."""
        result = self.call("import", name, *choices)
        self.notes, self.model = result.stderr, parse(result.stdout)
        return Plant(self.model)

    def assert_plant(self, plant, tolerance=0, **expected):
        """What is not named must be the plain plant's, or the default."""
        n, m = np.shape(expected.get("B", self.B))
        expected = {"A": self.A, "B": self.B, "Q": np.eye(n), "R": np.eye(m), "N": np.zeros((n, m)), "V": np.eye(n)} | expected
        found = vars(plant) | dict(zip("AB", plant.vertices[0]))
        for key, value in expected.items():
            self.assertEqual(found[key].shape, np.shape(value), key)
            self.assertLessEqual(abs(found[key] - value).max(), tolerance * np.abs(value).max(), key)
