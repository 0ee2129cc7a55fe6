"""The margins in designs, exports and messages, and the requirements that check enforces."""
import copy
import csv
import importlib.util

import numpy as np
import scipy.linalg
from harness import SHARED, Case, Plant, bundled, needs_shared, parse

SCALARS = ("decay_rate", "damping", "peak_sensitivity", "phase_margin", "delay_margin", "max_period")


def by_hand(model, K, **more):
    """A design as an earlier release wrote it, with each entry a block."""
    K = np.array(K, float)
    return {"format": "sparselq-design/1", "status": "converged", "method": "dr", "objective": "h2",
            "partition": {axis: [[k + 1] for k in range(size)] for axis, size in zip(("inputs", "states"), K.shape)},
            "pattern": (1 * (K != 0)).tolist(), "blocks": int(np.count_nonzero(K)), "K": K.tolist(),
            "h2_cost": float(Plant(model).h2_cost(K))} | more


class Checked(Case):
    def check(self, model, design, status=0):
        return self.call("check", self.write("m.yaml", model), self.write("d.yaml", design), status=status)


class Figures(Checked):
    def test_each_figure_is_recomputed(self):
        model = bundled("pendula")
        design = self.solve("pendula", "--pattern", "1100/1110/0111/0011")
        self.check(model, design)
        for key in ("robustness", "lqr_robustness"):
            for figure, value in design[key].items():
                with self.subTest(key=key, figure=figure):
                    changed = copy.deepcopy(design)
                    changed[key][figure] = (np.array(value) * 1.01).tolist()
                    self.assertRegex(self.check(model, changed, 1).stderr, rf": {key}\.{figure}")

    def test_check_gives_the_margins_and_poles_of_an_older_design(self):
        model = {"A": [[0, 1], [0, 0]], "B2": [0, 1]}
        found = parse(self.check(model, by_hand(model, [[5, 2]])).stdout)
        np.testing.assert_allclose(found["poles"], [[-1, 2], [-1, -2]], 1e-9)
        self.assertEqual((found["robustness"]["gain_margin"], found["robustness"]["outage_cost"]), ([0, np.inf], np.inf))
        self.assert_close(found["robustness"]["damping"], 5 ** -0.5, 1e-9)

    def test_a_polytope_has_its_worst_vertex(self):
        model = {"B2": [1], "vertices": [{"A": [[-1]]}, {"A": [[1]]}, {"A": [[0]]}]}
        design = self.solve(self.write("m.yaml", model), "--pattern", "full")
        gain, found = design["K"][0][0], parse(self.check(model, design).stdout)
        self.assert_close(design["robustness"]["decay_rate"], gain - 1)
        self.assert_close(design["robustness"]["max_period"], 2 / gain, 1e-5)
        self.assert_close(design["lqr_robustness"]["decay_rate"], 1)
        self.assertEqual(found["poles_vertex"], 2)

    def test_a_pinned_link_does_not_fail(self):
        model = {"A": [[0, 1], [-1, 0]], "B2": [0, 1]}
        for pins, cost in (([], np.inf), ([[1, 2]], Plant(model).h2_cost(np.array([[0, 2.0]])))):
            found = parse(self.check(model, by_hand(model, [[1, 2]], links={"pin": pins})).stdout)
            self.assert_close(1 / found["robustness"]["outage_cost"], 1 / cost)

    def test_repeated_poles_may_differ_by_what_round_off_does_to_them(self):
        model = {"A": np.eye(6, k=1).tolist(), "B2": np.eye(6)[-1].tolist()}
        for decay, status in ((1, 0), (0.9, 1)):
            self.check(model, by_hand(model, [[1, 6, 15, 20, 15, 6]], robustness={"decay_rate": decay}), status)

    def test_exports_and_the_summary_show_them_beside_those_of_lqr(self):
        design = self.solve("example1", "--pattern", "diagonal")
        own, lqr = (design[key]["phase_margin"] for key in ("robustness", "lqr_robustness"))
        for name in ("c", "matlab", "python", "dot"):
            self.assertRegex(self.call("export", self.write("d.yaml", design), "--format", name).stdout,
                             rf"phase margin +{own:.4g} degrees \(LQR: {lqr:.4g} degrees\)")
        self.assertRegex(self.on_terminal("solve", "example1", "--pattern", "diagonal")[1],
                         rf"phase margin +{own:.3g} degrees +LQR: {lqr:.3g}")

    def test_a_sweep_has_them_in_its_table(self):
        self.call("sweep", "example1", "-o", "s.yaml")
        rows = list(csv.DictReader(self.call("export", "s.yaml", "--format", "csv").stdout.splitlines()))
        designs = parse(self.read("s.yaml"))["designs"]
        self.assertEqual([[float(row[key]) for key in SCALARS + ("lqr_damping",)] for row in rows],
                         [[design["robustness"][key] for key in SCALARS] + [design["lqr_robustness"]["damping"]]
                          for design in designs])

    @needs_shared
    def test_the_oracle_agrees(self):
        spec = importlib.util.spec_from_file_location("oracle", SHARED / "tools" / "oracle.py")
        oracle = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(oracle)
        for path in sorted((SHARED / "plants").glob("*.yaml")):
            # Leaves out the table of frontiers, and a plant whose R is singular.
            if path.stem in ("lqrsp_frontiers", "ac1") or (plant := oracle.Plant(path)).n > 40:
                continue
            with self.subTest(path.stem):
                design = self.solve(path, "--objective", "h2")
                self.assertLessEqual(set(SCALARS), set(design["robustness"]))
                faults = plant.faults(design, optimal=False, margins=True)
                self.assertEqual([fault for fault in faults if fault.startswith("robustness")], [])


class Warnings(Checked):
    def test_each_weakness_is_named_with_its_remedy(self):
        model = {"A": [[0, 1], [0, 0]], "B2": [0, 1]}
        lqr = self.solve(self.write("m.yaml", model), "--pattern", "full")["lqr_robustness"]
        for K, words in [([1, 1.7], r"\A\Z"),
                         ([1, 0.3], r"phase margin is only 17.1 degrees; LQR's is 72.4 degrees\n.*--max-sensitivity 1.5"),
                         ([1, 0.3], r"sensitivity peak is 3.37.*\n.*--max-sensitivity"),
                         ([0.01, 1], r"slowest pole, at -0.0101, is 86 times slower than LQR's\n.*--min-decay 0.43"),
                         ([1, 0.01], r"damping of only 0.005; LQR's is 0.866\n.*--min-damping")]:
            design = by_hand(model, [K])
            figures = parse(self.check(model, design).stdout)["robustness"]
            self.assertRegex(self.check(model, design | {"robustness": figures, "lqr_robustness": lqr}).stderr, words)
        design = by_hand(model, [[400, 40]], robustness={"largest_gain": 400}, lqr_robustness=lqr)
        self.assertRegex(self.check(model, design).stderr, "largest gain, 400, is 231 times LQR's\n  Allow more blocks")
        design["robustness"]["input_rms"] = parse(self.check(model, design).stdout)["robustness"]["input_rms"]
        self.assertRegex(self.check(model, design).stderr, "231 times LQR's\n  Require --max-input-rms")

    def test_a_gain_below_the_floor(self):
        model = {"A": [[1]], "B2": [1]}
        design = by_hand(model, [[1 + 1e-8]], robustness={"gain_margin": [1 - 1e-8, np.inf], "rounded_decay_rate": 0})
        self.assertRegex(self.check(model, design).stderr, r"(?s)single precision.*one input is off by 1e-06 %")

    def test_solve_says_when_lqr_has_the_same_weakness(self):
        self.write("m.yaml", {"A": [[0, 1], [-1, 0]], "B2": [0, 1], "Q": 1e-5})
        self.assertRegex(self.call("solve", "m.yaml", "--pattern", "full").stderr,
                         "warning: a mode rings.*LQR has the same weakness.*\n  The weights are the cause")
        self.assertRegex(self.call("sweep", "m.yaml").stderr, r"warning: \d of \d designs ha.* weak margins.*rings")

    def test_a_long_period_is_named_as_a_cause(self):
        self.write("m.yaml", {"A": [[1]], "B2": [[1]]})
        self.assertRegex(self.call("solve", "m.yaml", "--period", 2).stderr, "same weakness.*\n  The period or the weights")
        self.assertNotIn("warning", self.call("solve", "m.yaml", "--period", 0.1).stderr)

    def test_a_gain_on_positions_alone_is_advised_a_filter(self):
        self.write("m.yaml", {"A": [[0, 1], [0, -0.01]], "B2": [0, 1], "C2": [[1, 0]], "feedback": "output"})
        self.assertRegex(self.call("solve", "m.yaml").stderr, "phase margin.*\n.* or a higher --order")
        self.assertNotIn("phase margin", self.call("solve", "m.yaml", "--order", 1).stderr)

    def test_a_deadbeat_lqr_is_no_yardstick(self):
        self.write("m.yaml", {"A": [[0]], "B2": [[1]], "dt": True})
        self.assertNotIn("slower", self.call("solve", "m.yaml", "--pattern", "full").stderr)

    def test_no_feedback(self):
        self.write("m.yaml", {"A": [[-1]], "B2": [1]})
        self.assertRegex(self.call("solve", "m.yaml", "--gamma", 100).stderr, "no feedback at all.*\n  Lower --gamma")


class Requirements(Checked):
    MODEL = {"A": [[-1, 1], [1, -2]], "B2": [[1, 0], [0, 1]]}
    K = [[0.2, 2.5], [-1, 0.1]]

    def test_each_is_checked_to_a_thousandth(self):
        design = by_hand(self.MODEL, self.K)
        found = parse(self.check(self.MODEL, design).stdout)
        figures = found["robustness"]
        for key, limit in {"min_decay": lambda f: figures["decay_rate"] * f, "min_damping": lambda f: figures["damping"] * f,
                           "max_sensitivity": lambda f: figures["peak_sensitivity"] / f,
                           "max_input_rms": lambda f: [figures["input_rms"][0], figures["input_rms"][1] / f],
                           "max_outage_loss": lambda f: 100 * (figures["outage_cost"] / f / found["lqr_cost"] - 1)}.items():
            with self.subTest(key):
                met, broken = ({"require": {key: limit(factor)}} for factor in (1.0005, 1.002))
                self.check(self.MODEL, design | met)
                self.assertIn(f"{key} is not met", self.check(self.MODEL, design | broken, 1).stderr)
                self.assertIn(f"{key} is not met", self.check(self.MODEL | broken, design, 1).stderr)
                self.check(self.MODEL | broken, design | met)
                self.assertEqual(parse(self.call("export", "d.yaml", "--format", "yaml").stdout)["require"], met["require"])

    def test_a_value_out_of_range_is_refused(self):
        for require, cause in [({"min_decay": -1}, "min_decay must be 0 or more"), ({"min_damping": 5}, "from 0 to 1"),
                               ({"max_sensitivity": 0.9}, "1 or more"), ({"max_input_rms": [1, 0]}, "more than 0"),
                               ({"max_input_rms": [1, 2, 3]}, "3 numbers, but the plant has 2 inputs"),
                               ({"max_outage_loss": np.nan}, "max_outage_loss"), ({"decay": 1}, "no requirement 'decay'"),
                               (0.5, "must be a mapping")]:
            self.refused(["check", self.write("m.yaml", self.MODEL | {"require": require})], rf"m.yaml:\d+:\d+: .*{cause}")

    def test_an_outage_certificate_covers_each_link(self):
        A, K = np.array(self.MODEL["A"]), np.array([[1, 1], [-2, 1]])
        for X, words in [(np.eye(2), None), (scipy.linalg.solve_continuous_lyapunov(A - K, -np.diag([1e-3, 1])), "with link"),
                         (np.diag([100, 1]), "whole loop"), (-np.eye(2), "positive definite")]:
            design = by_hand(self.MODEL, K, outage_certificate={"X": ((X + X.T) / 2).tolist()})
            self.assertRegex(self.check(self.MODEL, design, int(bool(words))).stderr, words or r"\A\Z")
            self.assertEqual(parse(self.call("export", "d.yaml", "--format", "yaml").stdout)["outage_certificate"],
                             design["outage_certificate"])
