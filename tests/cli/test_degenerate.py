"""Plants on which links buy nothing, or on which hardly any can be spared."""
import numpy as np
from harness import Case, Plant, parse

STABLE = {"A": [[-1, 1], [0, -2]], "B2": [[1, 0], [0, 1]]}
CHAIN = {"A": np.eye(3, k=1).tolist(), "B2": [[0], [0], [1]]}


class Degenerate(Case):
    def counts(self, model):
        designs = parse(self.call("sweep", self.write("m.yaml", model)).stdout)["designs"]
        return [design["blocks"] for design in designs]

    def test_a_design_that_costs_nothing_is_a_design(self):
        self.assertEqual(self.counts(STABLE | {"Q": 0}), [0])
        for budget in (("--blocks", 1), ("--max-loss", 5)):
            design = self.solve("m.yaml", *budget)
            self.assertEqual((design["blocks"], design["h2_cost"]), (0, 0))

    def test_a_cost_that_cancels_to_zero_gets_a_design_for_each_goal(self):
        """The gain K0 is stable and makes z = C x + D u zero."""
        K0 = np.array([[0.7, 0.9, 0, 0], [0.3, 0, 1.1, 1.3]])
        D = np.array([[0.3, 0.1], [0, 0.7]])
        model = {"A": np.kron(np.eye(2), np.eye(2, k=1)).tolist(), "B2": [[0, 0], [1, 0], [0, 0], [0, 1]],
                 "C": (D @ K0).tolist(), "D": D.tolist()}
        self.write("m.yaml", model)
        for goal in (), ("--objective", "h2"):
            design = self.solve("m.yaml", *goal)
            self.assertEqual(design["lqr_cost"], 0)
            self.assertAlmostEqual(design["h2_cost"], Plant(model).h2_cost(np.array(design["K"])), delta=1e-9)
        for budget in ("--blocks", 5), ("--max-loss", 5):
            np.testing.assert_allclose(self.solve("m.yaml", *budget)["K"], K0, atol=1e-6)

    def test_a_deadbeat_loop_has_its_cost(self):
        """Two delay lines of three steps, the second feeding the first. Without feedback the two weighted
        states gather 6 and 3 disturbances. The first input can cancel one of them, for R / (1 + R)."""
        A, R = np.kron(np.eye(2), np.eye(3, k=1)), 1e-6
        A[0, 3] = 1
        self.write("m.yaml", {"A": A.tolist(), "B2": np.eye(6)[:, [2, 5]].tolist(), "dt": 1, "Q": [1, 0, 0, 1, 0, 0], "R": R})
        for goal in ("--pattern", "full"), ("--max-loss", 3):
            result = self.call("solve", "m.yaml", *goal)
            self.assertNotIn("warning", result.stderr)
            for cost in "lqr_cost", "h2_cost":
                self.assert_close(parse(result.stdout)[cost], 8 + R / (1 + R), 1e-9)

    def test_a_hard_riccati_equation_gets_a_design(self):
        """A lightly damped rod of finite elements, forced at one end. The inverse of its mass matrix
        decays geometrically, so A and B2 hold entries down to 1e-29."""
        k = 22
        band = np.eye(k, k=1) + np.eye(k, k=-1)
        mass, tip = (band + 22 * np.eye(k)) / k, np.eye(k)[:, -1:]
        springs = np.linalg.solve(mass, 10 * k * (band - 2 * np.eye(k)))
        B = np.vstack([0 * tip, np.linalg.solve(mass, tip)]).tolist()
        model = {"A": np.block([[np.zeros((k, k)), np.eye(k)], [springs, 1e-4 * springs]]).tolist(), "B2": B, "B1": B,
                 "Q": np.r_[tip, tip].ravel().tolist(), "partition": {"inputs": 1, "states": k // 2}}
        design = self.solve(self.write("m.yaml", model), "--no-relaxation")
        self.assert_holds(model, design)
        self.assertGreater(design["blocks"], 0)
        self.assert_close(design["lqr_cost"], Plant(model).h2_cost(
            np.array(self.solve("m.yaml", "--no-relaxation", "--pattern", "full")["K"])))

    def test_round_off_does_not_earn_a_place_in_a_sweep(self):
        self.assertEqual(self.counts(STABLE | {"B2": [[0], [0]]}), [0])
        carts = {"A": np.kron(np.eye(2), np.eye(2, k=1)).tolist(), "B2": [[0, 0], [1, 0], [0, 0], [0, 1]]}
        self.assertEqual(self.counts(carts), [4])

    def test_gamma_comes_back_where_no_block_can_go(self):
        design = self.solve(self.write("m.yaml", CHAIN))
        self.assertEqual(design["blocks"], 3)
        self.assert_close(design["gamma"], Plant(CHAIN).lqr_cost() / 2 / 3, 0.05)

    def test_a_loss_of_round_off_is_none(self):
        self.write("m.yaml", {"A": [[1, 0], [0, 2]], "B2": [[1, 0], [0, 1]], "links": {"pin": [[1, 2]]}})
        self.refused("solve m.yaml --blocks 2", "3 blocks and loses 0 %", status=1)

    def test_advice_can_be_followed(self):
        self.write("m.yaml", {"A": [[1]], "vertices": [{"B2": [[1]]}, {"B2": [[-1]]}]})
        for options in ("--pattern full", "--pattern full --objective bound", "--certify"):
            message = self.refused("solve m.yaml " + options, "Narrow the polytope", status=1)
            self.assertNotRegex(message, "Add blocks|Merge")

    def test_a_curve_reaches_patterns_that_no_neighbour_leads_to(self):
        model = {"A": [[-1, -2, 0, -1], [0, 2, 2, 0], [2, 1, 0, 0], [2, 0, 0, 2]],
                 "B2": [[-1, -1], [-1, -1], [1, -1], [-1, 0]]}
        sparsest = parse(self.call("sweep", self.write("m.yaml", model)).stdout)["designs"][0]
        for design in (sparsest, self.solve("m.yaml", "--blocks", 2)):
            self.assertEqual(design["blocks"], 2)
            self.assert_close(Plant(model).h2_cost(np.array(design["K"])), 27.41137)
