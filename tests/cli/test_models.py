"""The bundled models."""
import re
import sys

import numpy as np
from harness import SOURCE, Case, Plant, bundled, parse

NAMES = sorted(path.stem for path in (SOURCE / "models").glob("*.yaml"))
TEACHING = [name for name in NAMES if not name.startswith("example")]
SAMPLED = [name for name in TEACHING if "period" in bundled(name)]


class Models(Case):
    def test_all_are_listed(self):
        self.assertEqual(sorted(re.findall(r"(?m)^\S+", self.call("models").stdout)), NAMES)

    def test_the_files_follow_their_formulas(self):
        self.execute(sys.executable, SOURCE / "models" / "generate.py", ".")
        self.assertEqual(self.files(), [f"{name}.yaml" for name in TEACHING])
        for name in TEACHING:
            self.assertEqual(parse(self.read(f"{name}.yaml")), bundled(name), name)

    def test_each_opens_on_a_sparse_design_of_the_relaxation(self):
        for name in sorted(set(TEACHING) - set(SAMPLED)) + ["example1"]:
            with self.subTest(name):
                result = self.call("solve", name)
                design = parse(result.stdout)
                self.assert_holds(bundled(name), design)
                self.assert_close(design["lqr_cost"], Plant(bundled(name)).lqr_cost(), 1e-8)
                self.assertEqual((design["objective"], design["status"], result.stderr), ("bound", "converged", ""))
                self.assertTrue(0 < design["blocks"] <= 0.75 * np.size(design["pattern"]))

    def test_the_sampled_ones_open_on_a_sparse_design_of_the_true_cost(self):
        self.assertEqual(SAMPLED, ["position_sensors", "relayed_carts"])
        for name in SAMPLED:
            design = self.solve(name)
            self.assertEqual((design["objective"], design["status"]), ("h2", "converged"))
            self.assertTrue(len(design["pattern"]) < design["blocks"] <= 0.75 * np.size(design["pattern"]))
        self.assertGreater(self.solve("relayed_carts")["h2_cost"], 1.02 * self.solve("relayed_carts", "--delay", 0)["h2_cost"])

    def test_the_tanks_pairing_flips(self):
        self.assertEqual(self.solve("quadtank_min")["pattern"], [[1, 0], [0, 1]])
        self.assertEqual(self.solve("quadtank_nonmin")["pattern"], [[0, 1], [1, 0]])

    def test_a_printed_model_is_the_same_plant(self):
        self.call("models", "network", "-o", "mine.yaml")
        self.assertEqual(self.solve("mine.yaml")["K"], self.solve("network")["K"])
