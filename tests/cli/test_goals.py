"""Gamma, a budget and a sweep answer from one curve, and each stage gets its own credit."""
import os
import unittest

import numpy as np
import scipy.linalg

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
    return {"A": A.tolist(), "B2": B.tolist(), "Q": 1, "R": 1, "partition": {"inputs": 1, "states": 2}}


class Agreement(Case):
    def assert_agreement(self, agents, seed):
        """At the automatic gamma, at its design's count of blocks, and at a budget near the sparse end."""
        model = ring(agents, seed)
        path, plant = self.write("plant.yaml", model), Plant(model)

        def points(*designs):
            return [(design["blocks"], plant.h2_cost(np.array(design["K"]))) for design in designs]

        priced = self.solve(path, "--objective", "h2")
        self.assertEqual(np.size(priced["pattern"]), agents**2)
        curve = points(*parse(self.call("sweep", path, "--objective", "h2").stdout)["designs"])
        budgets = {most: points(self.solve(path, "--objective", "h2", "--blocks", most))
                   for most in {priced["blocks"], agents + 2}}
        known = curve + points(priced) + sum(budgets.values(), [])

        def assert_unbeaten(answers, gamma=0, most=np.inf):
            own, best = (np.min([cost + gamma * blocks for blocks, cost in designs if blocks <= most])
                         for designs in (answers, known))
            self.assertLessEqual(own, AGREEMENT * best, (gamma, most))

        for answers in curve, points(priced):
            assert_unbeaten(answers, gamma=priced["gamma"])
        for most, answers in budgets.items():
            assert_unbeaten(answers, most=most)
            assert_unbeaten(curve, most=most)

    def test_25_blocks(self):
        self.assert_agreement(5, 1)

    def test_64_blocks(self):
        self.assert_agreement(8, 2)

    @unittest.skipIf(os.environ["SPARSELQ_SANITIZED"], "it takes the same code as the smaller plants")
    def test_196_blocks(self):
        self.assert_agreement(14, 3)


class Credit(Case):
    def test_psgd_and_dr_run_on_the_true_cost(self):
        path = self.write("plant.yaml", ring(5, 1))
        design = self.solve(path, "--no-relaxation", "--no-refine")
        stages = {stage["name"]: stage for stage in design["stages"]}
        for name in "psgd", "dr":
            self.assertEqual(stages[name]["objective"], "h2")
            self.assertGreater(stages[name]["iterations"], 0)
        self.assertEqual(design["blocks"], stages["dr"]["blocks"])

    def test_dr_keeps_a_tiny_block_that_stability_needs(self):
        """The last state is an integrator that is hardly disturbed, and has an input of its own."""
        model = ring(5, 1)
        for key, corner in ("A", 0), ("B2", 1):
            model[key] = scipy.linalg.block_diag(model[key], corner).tolist()
        model |= {"B1": np.diag([1] * 10 + [1e-6]).tolist(), "partition": {"inputs": 1, "states": [2] * 5 + [1]}}
        path = self.write("plant.yaml", model)
        alone, searched = (self.solve(path, "--no-relaxation", "--gamma", 0.5, *options)
                           for options in (["--no-refine"], []))
        self.assertEqual((alone["method"], alone["pattern"][5][5]), ("psgd-dr", 1))
        self.assertLess(alone["h2_cost"] + 0.5 * alone["blocks"],
                        1.03 * (searched["h2_cost"] + 0.5 * searched["blocks"]))

    def test_a_design_that_the_search_found_is_not_credited_to_dr(self):
        design = self.solve("platoon", "--objective", "h2")
        dr = next(stage for stage in design["stages"] if stage["name"] == "dr")
        self.assertLess(design["h2_cost"] + design["gamma"] * design["blocks"],
                        self.solve("platoon")["h2_cost"] + design["gamma"] * dr["blocks"])
        self.assertEqual(design["method"], "h2-search")

    def test_psgd_is_named_only_for_its_own_topology(self):
        call = "pendula", "--method", "psgd", "--objective", "h2"
        own, searched = self.solve(*call, "--no-refine"), self.solve(*call)
        self.assertNotEqual(own["pattern"], searched["pattern"])
        self.assertEqual((own["method"], searched["method"]), ("psgd", "h2-search"))

    def test_a_run_that_never_left_the_bound_says_so(self):
        design = self.solve("pendula", "--method", "dr", "--objective", "h2", "--no-polish")
        self.assertEqual({stage["objective"] for stage in design["stages"] if stage["name"] != "lqr"}, {"bound"})
        self.assertEqual(design["objective"], "bound")
