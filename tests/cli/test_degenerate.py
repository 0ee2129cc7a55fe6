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
