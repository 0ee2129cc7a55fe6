"""Public plants against values from SciPy and CSDP, where those are at hand."""
import os

import numpy as np
from harness import SHARED, Case, needs_shared, oracle_faults, parse, pattern_text

LARGE = ["example2", "ieee39", "pst_ne", "pst_14", "vehicles_20", "b767", "j100", "mass_spring_50", "ieee39_entrywise"]


def plants():
    """The large ones take minutes under a sanitizer."""
    listed = parse((SHARED / "reference.yaml").read_text())["plants"]
    return {SHARED / "plants" / f"{name}.yaml": values for name, values in listed.items()
            if name not in LARGE or not os.environ["SPARSELQ_SANITIZED"]}


@needs_shared
class Reference(Case):
    def test_every_plant_gets_a_sparse_design_untuned(self):
        for path, values in plants().items():
            with self.subTest(path.stem):
                design = self.solve(path)
                self.assertEqual(oracle_faults(path, design), [])
                self.assert_close(design["lqr_cost"], values["lqr_cost"], 1e-7)
                self.assertLess(design["blocks"], np.size(design["pattern"]))

    def test_the_full_patterns_bound(self):
        for path, values in plants().items():
            if "bound" in values:
                with self.subTest(path.stem):
                    found = parse(self.call("check", path).stdout)
                    self.assertEqual(found["relaxation"], "feasible" if values["bound"] < np.inf else "infeasible")
                    if values["bound"] < np.inf:
                        self.assert_close(found["bound"], values["bound"], 1e-5)

    def test_every_optimum_is_reached_and_proved(self):
        for path, values in plants().items():
            for optimum in values.get("optimum", []):
                for options in ([], ["--certify"]):
                    with self.subTest(path.stem, gamma=optimum["gamma"], options=options):
                        design = self.solve(path, "--gamma", optimum["gamma"], *options)
                        self.assertEqual(pattern_text(design), optimum["pattern"])
                        self.assert_close(design["relaxation"]["bound"] + design["gamma"] * design["blocks"],
                                          optimum["value"], 1e-5)
                        if options:
                            self.assert_close(design["certificate"]["lower_bound"], optimum["value"], 1e-5)

    def test_the_best_known_values_are_matched(self):
        for path, values in plants().items():
            for best in values.get("best_known", []):
                with self.subTest(path.stem, gamma=best["gamma"]):
                    design = self.solve(path, "--gamma", best["gamma"])
                    self.assertLessEqual(design["relaxation"]["bound"] + design["gamma"] * design["blocks"],
                                         1.001 * best["value"])

    def test_budgets_cost_no_more_than_lqrsp(self):
        frontiers = parse((SHARED / "plants" / "lqrsp_frontiers.yaml").read_text())
        for path in (path for path in plants() if path.stem in frontiers):
            points = frontiers[path.stem]["points"]
            for blocks, cost in points[:5] if path.stem in LARGE else points:
                with self.subTest(path.stem, blocks=blocks):
                    design = self.solve(path, "--objective", "h2", "--blocks", blocks)
                    self.assertLessEqual(design["blocks"], blocks)
                    # LQRSP's costs are given to six decimals.
                    self.assertLessEqual(design["h2_cost"], cost + 5e-7)
                    if path.stem == "ieee39_entrywise":
                        self.assertLessEqual(design["h2_cost"] - design["lqr_cost"], 0.75 * (cost - design["lqr_cost"]))

    def test_troublesome_inputs(self):
        for name, expected in parse((SHARED / "inputs" / "expected.yaml").read_text()).items():
            with self.subTest(name):
                path = SHARED / "inputs" / name
                result = self.call("solve", path, status=None)
                self.assertIn(result.returncode, {"design": [0], "refusal": [1, 2], "either": [0, 1]}[expected["outcome"]])
                if expected["outcome"] != "design":
                    self.assertRegex(result.stderr.replace(str(path), "").lower(), "|".join(expected["any_of"]))
                if result.returncode == 0:
                    self.assertEqual(oracle_faults(path, parse(result.stdout)), [])
                    if "lqr_cost" in expected:
                        self.assert_close(parse(result.stdout)["lqr_cost"], expected["lqr_cost"], 1e-7)
