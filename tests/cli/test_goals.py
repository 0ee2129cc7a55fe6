"""Gamma, a budget and a sweep answer from one curve, and each stage gets its own credit."""
import numpy as np

from harness import Case, Plant, parse

AGREEMENT = 1.002


def ring(agents, seed):
    """Unstable two-state agents, each driven by its two neighbours; agents² blocks."""
    random = np.random.default_rng(seed)
    A, B = np.zeros((2 * agents, 2 * agents)), np.zeros((2 * agents, agents))
    for k in range(agents):
        A[2 * k, 2 * k + 1] = B[2 * k + 1, k] = 1
        A[2 * k + 1, 2 * k:2 * k + 2] = random.uniform(-1, 0.5, 2)
        for other in (k - 1) % agents, (k + 1) % agents:
            A[2 * k + 1, 2 * other] = random.normal()
    return {"A": A.tolist(), "B2": B.tolist(), "Q": 1, "R": 1, "state_groups": [2] * agents}


class Agreement(Case):
    def test_no_goal_beats_another(self):
        for agents, seed in (5, 1), (6, 2):
            model = ring(agents, seed)
            path, plant = self.write("plant.yaml", model), Plant(model)

            def cost(design):
                return plant.h2_cost(np.array(design["K"]))

            curve = [(design["blocks"], cost(design))
                     for design in parse(self.call("sweep", path, "--objective", "h2").stdout)["designs"]]
            priced = self.solve(path, "--objective", "h2")
            gamma, count = priced["gamma"], priced["blocks"]
            budgeted = self.solve(path, "--objective", "h2", "--blocks", count)
            for values in ([cost(priced), cost(budgeted), min(c for blocks, c in curve if blocks <= count)],
                           [cost(priced) + gamma * count, min(c + gamma * blocks for blocks, c in curve)]):
                self.assertLessEqual(np.max(values), AGREEMENT * np.min(values), (agents, seed))


class Credit(Case):
    def test_psgd_and_dr_run_on_the_true_cost(self):
        path = self.write("plant.yaml", ring(5, 1))
        design = self.solve(path, "--no-relaxation", "--no-refine")
        stages = {stage["name"]: stage for stage in design["stages"]}
        for name in "psgd", "dr":
            self.assertEqual(stages[name]["objective"], "h2")
            self.assertGreater(stages[name]["iterations"], 0)
        self.assertEqual(design["blocks"], stages["dr"]["blocks"])

    def test_a_design_that_the_search_found_is_not_credited_to_dr(self):
        design = self.solve("platoon", "--objective", "h2")
        dr = next(stage for stage in design["stages"] if stage["name"] == "dr")
        self.assertLess(design["h2_cost"] + design["gamma"] * design["blocks"],
                        self.solve("platoon")["h2_cost"] + design["gamma"] * dr["blocks"])
        self.assertEqual(design["method"], "h2-search")
