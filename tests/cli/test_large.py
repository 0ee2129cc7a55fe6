"""Plants that are large enough for doubling, thinning and a coarser search."""
import numpy as np
import scipy.linalg
from harness import Case, Plant

AGENTS = 64


def chain(agents=AGENTS):
    """Unstable two-state agents in a line, each driven by the one before it."""
    random = np.random.default_rng(1)
    A = scipy.linalg.block_diag(*([[0, 1], random.uniform(-0.5, 0.5, 2)] for _ in range(agents)))
    A[3::2, :-2:2] += np.diag(random.uniform(0.3, 0.6, agents - 1))
    return {"A": A.tolist(), "B2": np.kron(np.eye(agents), [[0], [1]]).tolist(), "Q": 1, "R": 1,
            "partition": {"inputs": 1, "states": 2}}


def slopes_and_efforts(model, K):
    """The cost's gradient, and for each block about what zeroing it would lose."""
    A, B = np.array(model["A"]), np.array(model["B2"])
    F, identity = A - B @ K, np.eye(len(A))
    L = scipy.linalg.solve_continuous_lyapunov(F, -identity)
    S = scipy.linalg.solve_continuous_lyapunov(F.T, -identity - K.T @ K)
    return 2 * (K - B.T @ S) @ L, (K**2 * np.diag(L)).reshape(AGENTS, AGENTS, 2).sum(axis=2)


class Large(Case):
    def setUp(self):
        super().setUp()
        self.model = chain()
        self.path = self.write("chain.yaml", self.model)

    def test_the_gain_is_its_patterns_optimum_and_the_cost_is_exact(self):
        design = self.solve(self.path, "--no-relaxation")
        K = np.array(design["K"])
        self.assert_close(design["h2_cost"], Plant(self.model).h2_cost(K), 1e-9)
        gradient, efforts = slopes_and_efforts(self.model, K)
        self.assertLess(np.sum(gradient[K != 0]**2), 1e-7 * design["h2_cost"])
        self.assertGreater(efforts[efforts > 0].min(), 0.5 * design["gamma"])

    def test_no_band_beats_the_search(self):
        design = self.solve(self.path, "--no-relaxation", "--gamma", 0.02)
        for behind, ahead in (0, 0), (1, 0), (1, 1), (2, 1), (2, 2):
            band = np.tri(AGENTS, k=ahead, dtype=int) - np.tri(AGENTS, k=-behind - 1, dtype=int)
            rival = self.solve(self.path, "--no-relaxation", "--pattern",
                               "/".join("".join(map(str, row)) for row in band))
            self.assertLess(design["h2_cost"] + 0.02 * design["blocks"],
                            1.0001 * (rival["h2_cost"] + 0.02 * rival["blocks"]))

    def test_threads_change_nothing(self):
        """Wide enough for products to be cut, and with many blocks close to their price."""
        path = self.write("wide.yaml", chain(130))
        one, two = (self.solve(path, "--no-relaxation", "--gamma", 1e-4, "--threads", count) for count in (1, 2))
        self.assertEqual(one["K"], two["K"])

    def test_budgets_are_used_up(self):
        counted = self.solve(self.path, "--no-relaxation", "--blocks", 200)
        self.assertEqual(counted["blocks"], 200)
        loss = 100 * (counted["h2_cost"] / counted["lqr_cost"] - 1)
        within = self.solve(self.path, "--no-relaxation", "--max-loss", 1.001 * loss)
        self.assertLessEqual(abs(within["blocks"] - 200), 2)

    def test_a_sampled_loop_costs_a_little_more(self):
        plain, sampled = (self.solve(self.path, "--no-relaxation", "--gamma", 0.02, *options)
                          for options in ([], ["--period", 0.05]))
        values = [design["h2_cost"] + 0.02 * design["blocks"] for design in (plain, sampled)]
        self.assertTrue(values[0] < values[1] < 1.1 * values[0], values)
        self.call("check", self.path, self.write("design.yaml", sampled))
