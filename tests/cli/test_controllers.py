"""Designs for every kind of controller, alone and in combination."""
import os

import numpy as np
import scipy.linalg
from harness import Case, bundled, needs_shared, oracle_module, parse, true_cost

OSCILLATOR = {"A": [[0.1, 1], [-1, 0.1]], "B2": [[0], [1]]}
DOUBLE_INTEGRATOR = {"A": [[0, 1], [0, 0]], "B2": [[0], [1]], "C2": [[1, 0]], "feedback": "output"}
RING = np.roll(np.eye(4), 1, 0) + np.roll(np.eye(4), -1, 0) - 2 * np.eye(4)
CONSENSUS = {"A": (0.3 * RING).tolist(), "B2": np.eye(4).tolist(), "Q": (np.eye(4) - 0.25).tolist()}


def as_model(**matrices):
    return {key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in matrices.items()}


def noisy_plant(random, n=4, m=2, p=2):
    """The sensors' noise is correlated with the plant's."""
    A, B, C = random.normal(size=(n, n)) / 2, random.normal(size=(n, m)), random.normal(size=(p, n))
    return A, B, C, random.normal(size=(n, n + p)), 0.3 * random.normal(size=(p, n + p))


class DiscreteTime(Case):
    def test_lqr_with_a_singular_a_and_a_cross_term(self):
        A, B = np.array([[0, 1, 0], [0, 0, 1], [0, 0.5, 1.5]]), np.array([[0.0], [0], [1]])
        Q, N = np.diag([1.0, 0, 1]), np.array([[0.3], [0], [0.2]])
        design = self.solve(self.write("m.yaml", as_model(A=A, B2=B, Q=Q, N=N, dt=0.5)), "--pattern", "full")
        S = scipy.linalg.solve_discrete_are(A, B, Q, 1, s=N)
        self.assert_close(design["lqr_cost"], np.trace(S), 1e-10)
        self.assert_close(design["h2_cost"], np.trace(S), 1e-8)

    def test_an_unstable_mode_without_weight_is_mirrored(self):
        design = self.solve(self.write("m.yaml", {"A": [[2]], "B2": [[1]], "Q": 0, "dt": 1}), "--pattern", "full")
        self.assert_close(design["K"][0][0], 1.5, 1e-5)
        self.assert_close(design["lqr_cost"], 3, 1e-10)

    def test_the_bound_is_certified(self):
        model = bundled("platoon")
        A, B = np.eye(9) + 0.2 * np.array(model["A"]), 0.2 * np.array(model["B2"])
        design = self.solve(self.write("m.yaml", model | as_model(A=A, B2=B, dt=0.2)), "--gamma", 5, "--certify")
        K, X = (np.array(design["relaxation"][key], float) for key in ("K", "W1"))
        F = A - B @ K
        self.assertLess(np.linalg.eigvalsh(F @ X @ F.T - X + np.eye(9)).max(), 1e-6)
        self.assert_close(design["relaxation"]["bound"], np.trace((np.eye(9) + K.T @ K) @ X), 1e-6)
        self.assert_close(design["certificate"]["lower_bound"], design["relaxation"]["bound"] + 5 * design["blocks"], 1e-4)

    def test_modes_are_named_in_the_z_plane(self):
        for pole, cause in ((-1, r"z = -1 \(state x2\) is on the unit circle"), (1.5, r"z = \+1.5 \(state x2\) is unstable")):
            self.write("m.yaml", {"A": [[0.5, 0], [0, pole]], "B2": [[1], [0]], "dt": 2})
            self.refused("solve m.yaml", cause + " and no input reaches it", 1)

    def test_continuous_methods_refuse_by_name(self):
        self.write("m.yaml", OSCILLATOR | {"dt": 1})
        for method in ("admm", "l1", "l1-dr", "palm"):
            self.refused(f"solve m.yaml --method {method}", f"{method} is for continuous time")


class Sampling(Case):
    def test_an_integrator_by_hand(self):
        """Under the hold, u = -k x costs ((1 - k T + (k T)^2 / 3 + k^2) / (k (2 - k T))) + T / 2."""
        self.write("m.yaml", {"A": [[0]], "B2": [[1]]})
        for T in (1e-3, 0.5, 20):
            best = np.sqrt(1 + T**2 / 12) + T / 2
            design = self.solve("m.yaml", "--period", T, "--pattern", "full")
            k = design["K"][0][0]
            self.assert_close((1 - k * T + (k * T)**2 / 3 + k * k) / (k * (2 - k * T)) + T / 2, best, 1e-9)
            self.assert_close(design["lqr_cost"], best, 1e-9)

    def test_a_period_that_hides_a_mode(self):
        self.write("m.yaml", OSCILLATOR)
        self.refused(["solve", "m.yaml", "--period", np.pi], "the period hides a mode", 1)
        self.write("m.yaml", OSCILLATOR | {"B2": np.eye(2).tolist(), "C2": [[1, 0]], "feedback": "output"})
        self.refused(["solve", "m.yaml", "--period", np.pi], "the period hides a mode.*no sensor sees it", 1)
        self.refused("solve pendula --period 30", "the period 30 is too long", 1)

    def test_the_search_weighs_a_slow_link_against_a_fast_one(self):
        """Each input may read one of two like states, whose sum is what costs."""
        model = {"A": [[0.5, 0], [0, 0.5]], "B2": [[1], [1]], "Q": [[1, 1], [1, 1]], "dt": 1}
        for delay, pattern in (([[0, 2]], [[1, 0]]), ([[2, 0]], [[0, 1]])):
            design = self.solve(self.write("m.yaml", model | {"links": {"delay": delay}}), "--blocks", 1)
            self.assertEqual(design["pattern"], pattern)

    def test_a_polytope_is_covered_at_its_vertices(self):
        design = self.solve("uncertain_springs", "--period", 0.2, "--pattern", "diagonal")
        self.assertEqual(design["guarantee"], {"cost": design["h2_cost"], "covers": "vertices"})

    def test_nothing_that_needs_the_bound_is_tried(self):
        for option in ("--certify", "--objective bound", "--method l1"):
            self.refused(f"solve pendula --period 0.1 --delay 1 {option}", "no bound for a loop with delays")
            self.refused(f"solve uncertain_springs --period 0.1 {option}", "no bound for a sampled polytope")
        self.refused("solve pendula --period 0.1 --method l1", "l1 is for continuous time")

    def test_the_bound_counts_the_cost_between_samples(self):
        """With all states in one group, the bound is the true cost."""
        design = self.solve("pendula", "--period", 0.3, "--inputs", 4, "--states", 8, "--pattern", "full")
        self.assert_close(design["relaxation"]["bound"], design["lqr_cost"], 1e-6)
        design = self.solve("pendula", "--period", 0.1, "--gamma", 10, "--certify")
        self.assertLess(design["h2_cost"], design["relaxation"]["bound"])
        self.assert_close(design["certificate"]["lower_bound"], design["relaxation"]["bound"] + 10 * design["blocks"], 1e-4)


class Outputs(Case):
    def test_measuring_every_state_is_state_feedback(self):
        C = np.random.default_rng(1).normal(size=(8, 8)) * np.logspace(-4, 4, 8)[:, None]
        design = self.solve(self.write("m.yaml", bundled("pendula") | as_model(C2=C, feedback="output")), "--pattern", "full")
        self.assert_close(design["h2_cost"], design["lqr_cost"], 1e-8)

    def test_a_mode_that_no_sensor_sees(self):
        self.write("m.yaml", DOUBLE_INTEGRATOR | {"C2": [[0, 1]]})
        self.refused("solve m.yaml", r"mode at 0 \(state x1\) is on the imaginary axis and no sensor sees it", 1)

    def test_no_static_gain_advises_an_order_that_helps(self):
        self.write("m.yaml", DOUBLE_INTEGRATOR)
        for goal in ("", "--pattern full", "--blocks 1"):
            self.refused(f"solve m.yaml {goal}", "(?s)no stabilising gain was found from these outputs.*--order 1", 1)
            self.assertLess(self.solve("m.yaml", "--order", 1, *goal.split())["h2_cost"], np.inf)

    def test_an_actuator_never_reads_white_noise(self):
        model = {"A": [[-1, 1], [0, 1]], "B2": [[0], [1]], "B1": np.eye(2, 3).tolist(), "C2": np.eye(2).tolist(),
                 "D21": [[0, 0, 0.1], [0, 0, 0]], "feedback": "output", "partition": {"outputs": 2}}
        designs = [self.solve(self.write("m.yaml", model), "--order", order, "--gamma", 0.01) for order in (0, 1)]
        self.assertEqual([design["K"][0][0] for design in designs], [0, 0])
        self.assertLess(designs[1]["h2_cost"], 0.999 * designs[0]["h2_cost"])


class Order(Case):
    def test_full_order_is_lqg(self):
        for seed in range(3):
            A, B, C, B1, D = noisy_plant(np.random.default_rng(seed))
            self.write("m.yaml", as_model(A=A, B2=B, C2=C, B1=B1, D21=D, feedback="output"))
            S = scipy.linalg.solve_continuous_are(A, B, np.eye(4), np.eye(2))
            P = scipy.linalg.solve_continuous_are(A.T, C.T, B1 @ B1.T, D @ D.T, s=B1 @ D.T)
            design = self.solve("m.yaml", "--inputs", 2, "--order", 4, "--pattern", "full")
            self.assert_close(design["h2_cost"], np.trace(S @ B1 @ B1.T + S @ B @ B.T @ S @ P), 1e-6)

    def test_a_higher_order_never_costs_more(self):
        for goal in (["--pattern", "110/011/101"], ["--blocks", 4]):
            costs = [self.solve("position_sensors", "--order", order, *goal)["h2_cost"] for order in range(4)]
            self.assertEqual(costs, sorted(costs, reverse=True))
            self.assertLess(costs[1], costs[0] / 2)


class Drift(Case):
    def test_the_refusal_names_the_option_where_it_helps(self):
        self.assertIn("--allow-drift", self.refused(["solve", self.write("m.yaml", CONSENSUS)], "not detectable", 1))
        excited = {"A": [[0, 0], [0, -1]], "B2": [[0], [1]]}
        self.assertNotIn("--allow-drift", self.refused(["solve", self.write("m.yaml", excited)], "not stabilisable", 1))
        self.refused("solve m.yaml --allow-drift", "not stabilisable", 1)

    def test_consensus_uses_differences_only(self):
        T = scipy.linalg.null_space(np.ones((1, 4)))
        self.write("m.yaml", CONSENSUS)
        for goal in (["--pattern", "full"], ["--blocks", 6], ["--gamma", 0.02], ["--pattern", "1100/0110/0011/1000"]):
            design = self.solve("m.yaml", "--allow-drift", *goal)
            K = np.array(design["K"], float)
            self.assertLess(abs(K.sum(axis=1)).max(), 1e-12)
            L = scipy.linalg.solve_continuous_lyapunov(T.T @ (0.3 * RING - K) @ T, -np.eye(3))
            self.assert_close(design["h2_cost"], np.trace((np.eye(3) + T.T @ K.T @ K @ T) @ L))
            S = scipy.linalg.solve_continuous_are(0.3 * T.T @ RING @ T, T.T, np.eye(3), np.eye(4))
            self.assert_close(design["lqr_cost"], np.trace(S), 1e-9)

    def test_check_finds_no_fault(self):
        self.write("m.yaml", CONSENSUS | {"allow_drift": True})
        self.assertEqual(parse(self.call("check", "m.yaml").stdout)["relaxation"], "none")

    def test_a_conserved_sum(self):
        """What flows out of one tank flows into the other, so only their difference moves."""
        model = {"A": [[-1, 1], [1, -1]], "B2": [[1], [-1]], "B1": [[1], [-1]]}
        design = self.solve(self.write("m.yaml", model), "--allow-drift", "--blocks", 1)
        self.assert_close(design["h2_cost"], np.sqrt(6) - 2, 1e-7)

    def test_with_a_period_delays_and_states(self):
        self.write("m.yaml", CONSENSUS)
        for order in (0, 1):
            design = self.solve("m.yaml", "--allow-drift", "--period", 0.2, "--delay", 2, "--order", order, "--blocks", 8)
            self.assertLess(abs(np.sum(design["K"] + design.get("Bc", []), axis=1)).max(), 1e-9)
            self.assertTrue(design["lqr_cost"] < design["h2_cost"] < 1 / 1.2 + 1 / 1.2 + 1 / 2.4)


def random_case(seed):
    """A plant in odd units with interleaved groups, a kind of controller, and a goal."""
    random = np.random.default_rng(seed)
    A, B, C, B1, D = noisy_plant(random, p=3)
    timing = random.choice(["continuous", "dt", "period"])
    outputs, polytope, order = random.random() < 0.6, random.random() < 0.25, int(random.random() < 0.4)
    A -= (np.linalg.eigvals(A).real.max() + (0.2 if outputs or polytope else -0.2)) * np.eye(4)
    x, u, y = (10 ** random.uniform(-2, 2, size) for size in (4, 2, 3))
    vertices = []
    for share in (1, 0.9)[:1 + polytope]:
        F, G = (np.eye(4) + 0.1 * A * share, 0.1 * B / share) if timing == "dt" else (A * share, B / share)
        vertices.append(as_model(A=x[:, None] * F / x, B2=x[:, None] * G / u))
    model = as_model(B1=x[:, None] * B1, Q=np.diag(x**-2), R=np.diag(u**-2), N=0.1 * random.normal(size=(4, 2)) / np.outer(x, u),
                     order=order, partition={"inputs": [[2], [1]], "states": [[1, 4], [3, 2]]})
    model |= {"vertices": vertices} if polytope else vertices[0]
    if outputs:
        model |= as_model(C2=y[:, None] * C / x, D21=y[:, None] * D * (random.random((3, 1)) < 0.6), feedback="output")
        model["partition"]["outputs"] = [[3, 1], [2]]
    if timing != "continuous":
        model |= {str(timing): 0.1, "links": {"delay": (random.integers(0, 3, (2, 2)) * (random.random() < 0.5)).tolist()}}
    return model, [["--pattern", "full"], ["--blocks", 3], [], ["--pattern", "11/01"]][random.integers(4)]


@needs_shared
class Integrators(Case):
    def test_one_input_cannot_hold_two_set_points(self):
        model = {"A": [[-1, 1], [0, -2]], "B2": [0, 1]}
        self.refused(["solve", self.write("m.yaml", model | {"integrate": ["x1", "x2"]})], "Integrate fewer", status=1)
        self.call("solve", self.write("m.yaml", model | {"integrate": ["x1"]}))


class Combinations(Case):
    def test_seeded_plants_hold_up(self):
        for seed in range(8 if os.environ["SPARSELQ_SANITIZED"] else 30):
            model, goal = random_case(seed)
            with self.subTest(seed=seed):
                design = self.solve(self.write("m.yaml", model), *goal)
                plant = oracle_module().Plant(self.directory / "m.yaml")
                self.assertEqual(plant.faults(design, optimal=False), [])
                self.assert_close(design["lqr_cost"], plant.lqr(model.get("period")), 1e-6)

    def test_sweeps_links_and_requirements(self):
        links = {"forbid": [[1, 3], [3, 1]], "pin": [[2, 2]], "delay": 1}
        self.write("m.yaml", bundled("position_sensors") | {"links": links})
        plant = oracle_module().Plant(self.directory / "m.yaml")
        designs = parse(self.call("sweep", "m.yaml").stdout)["designs"]
        self.assertEqual([design["blocks"] for design in designs], list(range(1, 8)))
        for design in designs:
            self.assertEqual((design["pattern"][0][2], design["pattern"][1][1]), (0, 1))
            self.assertEqual(plant.faults(design), [])
        required = self.solve("m.yaml", "--blocks", 3, "--max-input-rms", 0.5, "--max-sensitivity", 1.1)
        figures = plant.robustness(required)
        self.assertLess(max(figures["input_rms"]), 0.501)
        self.assertLess(figures["peak_sensitivity"], 1.102)
        self.assertGreater(true_cost(required), true_cost(designs[2]))
