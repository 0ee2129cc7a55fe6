"""The search honours requirements, and says what it could not meet."""
import itertools
import re

import numpy as np
import scipy.linalg
from harness import SHARED, Case, Plant, bundled, needs_shared, parse

DOUBLE_INTEGRATOR = {"A": [[0, 1], [0, 0]], "B2": [[0], [1]]}
TOLERANCE = 1e-3


def figures(model, design):
    """The worst over the vertices, from the gain alone."""
    plant, K = Plant(model), np.array(design["K"], float)
    found = {"decay": np.inf, "damping": np.inf, "peak": 0.0, "rms": 0.0}
    for A, B in plant.vertices:
        F = A - B @ K
        poles = np.linalg.eigvals(F)
        grid = np.r_[0, np.geomspace(abs(poles).min() / 100, abs(poles).max() * 100, 4000)]
        T = K @ np.linalg.solve(1j * grid[:, None, None] * np.eye(len(F)) - F, B[None].astype(complex))
        L = scipy.linalg.solve_continuous_lyapunov(F, -plant.V)
        found = {"decay": min(found["decay"], -poles.real.max()),
                 "damping": min(found["damping"], (-poles.real / abs(poles)).min()),
                 "peak": max(found["peak"], abs(1 - np.einsum("wii->wi", T)).max()),
                 "rms": np.maximum(found["rms"], np.sqrt(np.diag(K @ L @ K.T)))}
    return found


def gains_with_a_link_lost(design):
    inputs, states = ([np.array(group) - 1 for group in design["partition"][axis]] for axis in ("inputs", "states"))
    for i, j in np.argwhere(design["pattern"]):
        if i != j or len(inputs) != len(states):
            K = np.array(design["K"], float)
            K[np.ix_(inputs[i], states[j])] = 0
            yield K


class Required(Case):
    def assert_meets(self, model, design):
        self.assert_holds(model, design)
        found, require = figures(model, design), design["require"]
        self.assertGreaterEqual(found["decay"], require.get("min_decay", 0) * (1 - TOLERANCE))
        self.assertGreaterEqual(found["damping"], require.get("min_damping", 0) * (1 - TOLERANCE))
        self.assertLessEqual(found["peak"], require.get("max_sensitivity", np.inf) * (1 + TOLERANCE))
        self.assertTrue(np.all(found["rms"] <= np.array(require.get("max_input_rms", np.inf)) * (1 + TOLERANCE)))
        limit = design["lqr_cost"] * (1 + require.get("max_outage_loss", np.inf) / 100)
        for K in gains_with_a_link_lost(design):
            self.assertLessEqual(Plant(model).h2_cost(K), limit * (1 + TOLERANCE))


class Met(Required):
    def test_a_damping_that_binds_at_each_of_many_modes(self):
        """Feedback of its speed, 2 zeta w, damps each oscillator enough."""
        w = np.linspace(1, 3, 36)
        model = {"A": np.kron(np.diag(w), [[0, 1], [-1, 0]]).tolist(), "B2": np.eye(72)[:, 1::2].tolist(), "R": 30,
                 "partition": {"inputs": 1, "states": 2}}
        design = self.solve(self.write("m.yaml", model), "--pattern", "diagonal", "--min-damping", 0.4)
        poles = np.linalg.eigvals(np.array(model["A"]) - np.array(model["B2"]) @ design["K"])
        self.assertGreater(min(-poles.real / abs(poles)), 0.399)
        self.assertLess(design["h2_cost"], 1.001 * Plant(model).h2_cost(np.kron(np.diag(0.8 * w), [0, 1])))

    def test_a_limit_that_binds_at_each_of_many_inputs(self):
        """Under u = -k x, dx/dt = -a x + u + w has the variance 1 / (2 (a + k)), and u k^2 times that."""
        a, limit = np.linspace(0.1, 0.5, 60), 0.2
        self.write("m.yaml", {"A": np.diag(-a).tolist(), "B2": np.eye(60).tolist()})
        design = self.solve("m.yaml", "--pattern", "diagonal", "--max-input-rms", limit)
        k = limit**2 + np.sqrt(limit**4 + 2 * a * limit**2)
        self.assert_close(design["h2_cost"], np.sum((1 + k**2) / (2 * (a + k))), 1e-3)

    def test_a_scalar_plant_has_the_gain_of_the_closed_form(self):
        """With dx = x + u + w, the pole is 1 - k and the variance of u is k^2 / (2 (k - 1))."""
        self.write("m.yaml", {"A": [[1]], "B2": [[1]]})
        for option, limit, gain in (("--min-decay", 3, 4), ("--max-input-rms", np.sqrt(2.2**2 / 2.4), 2.2)):
            with self.subTest(option):
                self.assert_close(self.solve("m.yaml", option, limit)["K"][0][0], gain, 3e-3)

    def test_a_decay_rate_is_reached_past_poles_that_meet(self):
        """LQR for A + rate I has that decay (Anderson and Moore), so the optimum costs no more."""
        models = [DOUBLE_INTEGRATOR]
        for seed, (n, m) in enumerate(((3, 1), (4, 1), (5, 2), (6, 2))):
            random = np.random.default_rng(seed)
            models.append({"A": random.normal(size=(n, n)).tolist(), "B2": random.normal(size=(n, m)).tolist()})
        for model, rate in itertools.product(models, (2, 3)):
            plant = Plant(model)
            [(A, B)] = plant.vertices
            K = B.T @ scipy.linalg.solve_continuous_are(A + rate * np.eye(len(A)), B, plant.Q, plant.R)
            for goal in ("--pattern", "full"), ("--gamma", 0.01):
                with self.subTest(states=len(A), rate=rate, goal=goal):
                    design = self.solve(self.write("m.yaml", model), "--min-decay", rate, *goal)
                    self.assert_meets(model, design)
                    self.assertLess(design["h2_cost"], plant.h2_cost(K))

    def test_a_high_damping_is_not_narrowly_missed(self):
        """Each plant is controllable, so a full gain can put its poles anywhere."""
        for seed, n, m in (4, 6, 2), (9, 6, 3), (12, 4, 1):
            random = np.random.default_rng(seed)
            model = {"A": random.normal(size=(n, n)).round(2).tolist(), "B2": random.normal(size=(n, m)).round(2).tolist()}
            self.assert_meets(model, self.solve(self.write("m.yaml", model), "--pattern", "full", "--min-damping", 0.9))

    def test_a_fast_double_integrator_has_a_double_pole(self):
        design = self.solve(self.write("m.yaml", DOUBLE_INTEGRATOR), "--min-decay", 10)
        np.testing.assert_allclose(design["K"], [[100, 20]], 1e-2)

    def test_a_requirement_that_is_slack_changes_nothing(self):
        free = self.solve("platoon", "--blocks", 10, "--objective", "h2")
        self.assert_close(self.solve("platoon", "--blocks", 10, "--min-decay", 1e-3)["h2_cost"], free["h2_cost"], 2e-3)

    def test_each_requirement_with_each_goal(self):
        model = bundled("pendula")
        free = self.solve("pendula", "--pattern", "diagonal", "--objective", "h2")
        loose = figures(model, free)
        requirements = (("--min-decay", 1.3 * loose["decay"]), ("--min-damping", 0.5 + 0.5 * loose["damping"]),
                        ("--max-sensitivity", 1.05), ("--max-input-rms", 0.99 * loose["rms"].max()),
                        ("--max-outage-loss", 30))
        for requirement, goal in zip(requirements, itertools.cycle((("--gamma", 2), ("--blocks", 9), ("--max-loss", 40)))):
            with self.subTest(requirement, goal=goal):
                design = self.solve("pendula", *requirement, *goal)
                self.assertEqual((design["objective"], len(design["require"])), ("h2", 1))
                self.assert_meets(model, design)

    def test_they_combine_in_a_sweep_and_come_from_the_model(self):
        model = bundled("example1") | {"require": {"min_decay": 0.6, "max_sensitivity": 1.2, "max_input_rms": [2, 1.5]}}
        designs = parse(self.call("sweep", self.write("m.yaml", model)).stdout)["designs"]
        self.assertGreater(len(designs), 1)
        for design in designs:
            self.assertEqual(design["require"], model["require"])
            self.assert_meets(model, design)

    def test_the_search_buys_a_block_to_meet_one(self):
        """The second state decays at 0.1 unless it is fed back, which gamma alone would not pay for."""
        model = {"A": [[-1, 0], [0, -0.1]], "B2": [[1, 0], [0, 1]], "Q": [1, 0.001], "gamma": 1}
        self.write("m.yaml", model)
        self.assertEqual(self.solve("m.yaml", "--objective", "h2")["blocks"], 0)
        design = self.solve("m.yaml", "--min-decay", 0.5)
        self.assertEqual(design["pattern"], [[0, 0], [0, 1]])
        self.assert_meets(model, design)

    def test_a_polytope_meets_them_at_each_vertex(self):
        model = {"vertices": [{"A": [[1, 2], [1, -1]]}, {"A": [[1, 1], [2, 0]]}], "B2": [[1, 0], [0, 1]]}
        self.write("m.yaml", model)
        rate = 1.5 * figures(model, self.solve("m.yaml", "--pattern", "diagonal"))["decay"]
        for goal in (("--pattern", "diagonal"), ("--blocks", 3)):
            self.assert_meets(model, self.solve("m.yaml", *goal, "--min-decay", rate))

    def test_links_may_come_and_go(self):
        model = bundled("pendula")
        self.call("solve", "pendula", "--pattern", "1100/1100/0011/0011", "--max-outage-loss", 15, "-o", "d.yaml")
        design = parse(self.read("d.yaml"))
        self.assert_meets(model, design)
        X, (A, B) = np.array(design["outage_certificate"]["X"]), Plant(model).vertices[0]
        self.assertGreater(np.linalg.eigvalsh(X).min(), 0)
        for K in [np.array(design["K"]), *gains_with_a_link_lost(design)]:
            self.assertLess(np.linalg.eigvalsh((A - B @ K) @ X + X @ (A - B @ K).T).max(), 0)
        self.call("check", "pendula", "d.yaml")

    def test_a_link_whose_loss_is_fatal_is_made_dispensable(self):
        model = {"A": [[1]], "B2": [[1, 0.3]]}
        design = self.solve(self.write("m.yaml", model), "--pattern", "full", "--max-outage-loss", 2000)
        self.assert_meets(model, design)


class Unmet(Required):
    def follow(self, arguments, message):
        option, value = re.search(r"Relax to (--[a-z-]+) ([\d.e+-]*\d)", message).groups()
        return self.solve(*arguments, option, value)

    def test_the_nearest_value_can_be_reached(self):
        """No gain k on dx = x + u + w has an input variance below 2."""
        self.write("m.yaml", {"A": [[1]], "B2": [[1]]})
        for goal in (("--pattern", "full"), ("--blocks", 1), ("--gamma", 1)):
            with self.subTest(goal):
                message = self.refused(["solve", "m.yaml", *goal, "--max-input-rms", 1], r"input RMS of 1\.41[45]", status=1)
                self.follow(["m.yaml", *goal], message)

    def test_a_budget_names_the_count_that_is_enough(self):
        self.write("m.yaml", {"A": [[-0.1, 0], [0, -0.1]], "B2": [[1, 0], [0, 1]]})
        message = self.refused("solve m.yaml --blocks 1 --min-decay 1", "decay rate of", status=1)
        self.assertIn("allow 2 blocks", message)
        self.follow(["m.yaml", "--blocks", 1], message)

    def test_links_that_no_gain_can_spare_may_be_pinned(self):
        self.refused(["solve", self.write("m.yaml", DOUBLE_INTEGRATOR), "--max-outage-loss", 50],
                     "unstable when one link is lost\n  Pin the links", status=1)
        pinned = DOUBLE_INTEGRATOR | {"links": {"pin": [[1, 1], [1, 2]]}}
        self.assert_holds(pinned, self.solve(self.write("m.yaml", pinned), "--max-outage-loss", 50))

    def test_a_mode_out_of_reach_is_named(self):
        self.write("m.yaml", {"A": [[1, 1, 0], [0, -0.2, 2], [0, -2, -0.2]], "B2": [1, 0, 0], "state_names": ["p", "a", "b"]})
        for requirement in (("--min-decay", 0.5), ("--min-damping", 0.5)):
            message = self.refused(["solve", "m.yaml", *requirement], r"no controller.* -0\.2 \+- 2j \(states [ab] and [ab]\)", status=1)
            self.follow(["m.yaml"], message)

    def test_wrong_calls(self):
        self.write("m.yaml", DOUBLE_INTEGRATOR)
        for options, cause in {"--min-decay -1": "min_decay", "--min-damping 1.5": "min_damping",
                               "--max-sensitivity 0.5": "max_sensitivity", "--max-input-rms 1,2": "2 numbers",
                               "--max-input-rms 1,": "finite number", "--max-outage-loss nan": "finite number",
                               "--min-decay 1 --objective bound": "true cost", "--min-decay 1 --certify": "(?s)true cost.*Do not certify",
                               "--min-decay 1 --method misdp": "Use psgd-dr",
                               "--min-decay 1 --method lqrsp": "lqrsp takes no account"}.items():
            with self.subTest(options):
                self.refused("solve m.yaml " + options, cause)


class Floor(Required):
    def assert_above_floor(self, model, design):
        plant, K = Plant(model), np.array(design["K"], float)
        self.assertTrue(np.isfinite(plant.h2_cost(K.astype(np.float32).astype(float))))
        for row, factor in itertools.product(range(len(K)), (0.99, 1.01)):
            self.assertTrue(np.isfinite(plant.h2_cost(K * np.where(np.arange(len(K)) == row, factor, 1)[:, None])))

    def test_the_polish_stops_short_of_the_edge_of_stability(self):
        """No disturbance excites the first state, so the least cost on the diagonal has its pole at 0."""
        model = {"A": [[1, 0], [0, -1]], "B2": [[1, 1], [0, 1]], "B1": [[0], [1]]}
        design = self.solve(self.write("m.yaml", model), "--pattern", "diagonal", "--objective", "h2")
        self.assert_holds(model, design)
        self.assert_above_floor(model, design)

    def test_seeded_plants_with_one_disturbance_stay_above_it(self):
        for seed in range(6):
            random = np.random.default_rng(seed)
            model = {key: random.normal(size=shape).tolist() for key, shape in (("A", (4, 4)), ("B2", (4, 2)), ("B1", (4, 1)))}
            with self.subTest(seed):
                for design in parse(self.call("sweep", self.write("m.yaml", model)).stdout)["designs"]:
                    self.assert_above_floor(model, design)


@needs_shared
class Reference(Required):
    def path_of(self, name):
        path = SHARED / "plants" / f"{name}.yaml"
        return (path, parse(path.read_text())) if path.exists() else (name, bundled(name))

    def test_the_known_costs_are_reached(self):
        for case in parse((SHARED / "requirements.yaml").read_text())["cases"]:
            with self.subTest(case["model"], arguments=case["args"]):
                path, model = self.path_of(case["model"])
                design = self.solve(path, *case["args"])
                self.assert_meets(model, design)
                self.assertLessEqual(design["h2_cost"], 1.01 * case["h2_cost"])

    def test_fragile_designs_are_warned_of(self):
        for case in parse((SHARED / "requirements.yaml").read_text())["fragile"]:
            with self.subTest(case["model"]):
                path, model = self.path_of(case["model"])
                result = self.call("solve", path, *case["args"])
                self.assertRegex(result.stderr, "warning: ")
                Floor.assert_above_floor(self, model, parse(result.stdout))
