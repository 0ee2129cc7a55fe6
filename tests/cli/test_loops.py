"""Verification of every kind of controller, on designs that no solver has made."""
import itertools

import numpy as np
import scipy.integrate
import scipy.linalg
from harness import Case, needs_shared, oracle_module, parse


def design_of(K, inputs, measurements, **more):
    """Groups are given by their sizes. Every block is in use."""
    def groups(sizes):
        return [part.tolist() for part in np.split(np.arange(1, sum(sizes) + 1), np.cumsum(sizes)[:-1])]

    axis = "outputs" if more.get("feedback") == "output" else "states"
    return {"format": "sparselq-design/2", "status": "converged", "method": "dr", "objective": "h2",
            "partition": {"inputs": groups(inputs), axis: groups(measurements)}, "K": np.array(K, float).tolist(),
            "pattern": [[1] * len(measurements) for _ in inputs], "blocks": len(inputs) * len(measurements)} | more


class LoopCase(Case):
    def verify(self, model, design, status=0):
        return self.call("export", self.write("d.yaml", design), "--model", self.write("m.yaml", model),
                         "--format", "yaml", status=status)

    def assert_costs(self, model, design, cost):
        """That cost is accepted, and one that is two millionths out is not."""
        self.verify(model, design | {"h2_cost": float(cost)})
        self.assertIn("h2_cost is given", self.verify(model, design | {"h2_cost": float(cost) * (1 + 2e-6)}, 1).stderr)

    def assert_fault(self, model, design, cause):
        self.assertRegex(self.verify(model, {"h2_cost": 1.0} | design, 1).stderr, cause)


class ByHand(LoopCase):
    INTEGRATOR = {"A": [[0]], "B2": [[1]]}

    def test_a_discrete_plant(self):
        self.assert_costs({"A": [[2]], "B2": [[1]], "dt": 0.5}, design_of([[1.5]], [1], [1], dt=0.5), (1 + 1.5**2) / (1 - 0.25))
        self.assert_fault({"A": [[2]], "B2": [[1]], "dt": 0.5}, design_of([[3.5]], [1], [1], dt=0.5), "modulus 1.5")
        self.assert_fault({"A": [[2]], "B2": [[1]]}, design_of([[2.5]], [1], [1], dt=0.5), "step dt")

    def test_the_cost_between_samples(self):
        for T, k in ((0.5, 1.0), (30.0, 0.05), (1e-5, 2.0)):
            variance = T / (k * T * (2 - k * T))
            cost = variance * (1 - k * T + (k * T)**2 / 3 + k * k) + T / 2
            self.assert_costs(self.INTEGRATOR, design_of([[k]], [1], [1], period=T), cost)

    def test_a_stiff_plant_under_a_hold(self):
        self.assert_costs({"A": [[-1.0e+6]], "B2": [[1]]}, design_of([[0]], [1], [1], period=1.0), 0.5e-6)

    def test_a_delay(self):
        """x+ = w - k x(one sample ago)."""
        self.assert_costs({"A": [[0]], "B2": [[1]], "dt": 1}, design_of([[0.5]], [1], [1], dt=1, delay=[[1]]), 1.25 / 0.75)

    def test_sensor_noise(self):
        model = {"A": [[0]], "B2": [[1]], "B1": [[1, 0]], "C2": [[1]], "D21": [[0, 2]]}
        design = design_of([[0.5]], [1], [1], feedback="output")
        self.assert_fault(model, design, "K D21 must be zero")
        self.assert_costs(model | {"dt": 1}, design | {"dt": 1}, 1.25 * 2 / 0.75 + 1)

    def test_integrators_are_those_that_a_processor_computes(self):
        """With a period, v+ = v + T x, and v rests between the samples."""
        T, K = 0.4, np.array([[1.5, 0.5]])
        F = np.array([[1, 0], [T, 1]]) - np.array([[T], [0]]) @ K
        L = scipy.linalg.solve_discrete_lyapunov(F, np.diag([T, 0]))

        def state_variance(t):
            row = np.array([1, 0]) - t * K[0]
            return row @ L @ row + t

        cost = scipy.integrate.quad(state_variance, 0, T)[0] / T + 3 * L[1, 1] + (K @ L @ K.T).item()
        model, design = self.INTEGRATOR | {"integrate": {"x1": 3}}, design_of(K, [1], [2], period=T, integrands=[[1]])
        self.assert_costs(model, design, cost)
        self.assert_fault(model, design | {"integrands": [[2]]}, "integrators are not those")

    def test_drifting_modes(self):
        """Two agents, whose difference alone is weighed: it has the pole -2 k, and twice the noise."""
        model = {"A": [[0, 0], [0, 0]], "B2": [[1, 0], [0, 1]], "Q": [[1, -1], [-1, 1]]}
        design = design_of([[1, -1], [-1, 1]], [1, 1], [1, 1], allow_drift=True)
        self.assert_costs(model, design | {"robustness": {"decay_rate": 2.0, "damping": 1.0, "rounded_decay_rate": 2.0}}, 1.5)
        self.assert_costs(model | {"A": [[1, 0], [0, 1]], "dt": 1}, design | {"K": [[0.25, -0.25], [-0.25, 0.25]], "dt": 1}, 3)
        self.assert_fault(model, design | {"allow_drift": False}, "does not stabilise")
        self.assert_fault(model | {"Q": 1}, design, "only where it costs nothing")
        self.assert_fault(model | {"A": [[1.0e-4, 0], [0, 1.0e-4]]}, design, "does not stabilise")

    def test_a_formation_drifts_in_position_and_speed(self):
        """The repeated pole at 0 is scattered by round-off."""
        rotation = np.linalg.qr(np.random.default_rng(1).normal(size=(4, 4)))[0]
        A, B, Q = np.kron(np.eye(2), [[0, 1], [0, 0]]), np.kron(np.eye(2), [[0], [1]]), np.kron([[1, -1], [-1, 1]], np.eye(2))
        K = np.kron([[1, -1], [-1, 1]], [[1, 2]])
        L = scipy.linalg.solve_continuous_lyapunov([[0, 1], [-2, -4]], -2 * np.eye(2))
        model = {"A": (rotation.T @ A @ rotation).tolist(), "B2": (rotation.T @ B).tolist(), "Q": (rotation.T @ Q @ rotation).tolist()}
        self.assert_costs(model, design_of(K @ rotation, [2], [4], allow_drift=True), np.trace(L) + 2 * np.array([1, 2]) @ L @ [1, 2])

    def test_an_unexcited_and_an_unseen_mode_together(self):
        model = {"A": np.diag([0.0, 0, -1]).tolist(), "B2": [0, 1, 1], "B1": [0, 1, 1], "Q": [1, 0, 1]}
        design = design_of([[0, 0, 1]], [1], [3], allow_drift=True)
        self.assert_costs(model, design, 0.5)
        self.assert_fault(model | {"A": [[0, 1, 0], [0, 0, 0], [0, 0, -1]]}, design, "does not stabilise")

    def test_what_a_guarantee_covers(self):
        model = {"vertices": [{"A": [[0.2]]}, {"A": [[0.6]]}], "B2": [[1]], "dt": 1}
        design = design_of([[0.1]], [1], [1], dt=1, h2_cost=1.01 / 0.75)
        self.verify(model, design | {"guarantee": {"cost": 1.01 * 1.34, "X": [[1.34]]}})
        self.assert_fault(model, design | {"guarantee": {"cost": 1.01 * 1.33, "X": [[1.33]]}}, "inequality is broken")
        self.assert_fault(model, design, "guarantee.X is missing")
        self.verify(model, design | {"guarantee": {"cost": 1.35, "covers": "vertices"}})
        self.assert_fault(model, design | {"guarantee": {"cost": 1.3, "covers": "vertices"}}, "exceeds its value")
        sampled = design_of([[2]], [1], [1], period=0.1, guarantee={"cost": 50, "X": [[10]], "covers": "polytope"})
        self.assert_fault(model | {"dt": 0}, sampled, "covers the vertices, and not the polytope")

    def test_agents_share_no_states(self):
        model = {"A": [[-1, 0], [0, -1]], "B2": [[1, 0], [0, 1]]}
        own, shared = [[-0.1, 0], [0, -0.1]], [[-0.1, 0.1], [0, -0.1]]
        design = design_of(np.zeros((2, 2)), [1, 1], [1, 1], Ac=own, Bc=own, Cc=own, pattern=[[1, 0], [0, 1]], blocks=2)
        for name in ("Ac", "Bc", "Cc"):
            self.assert_fault(model, design | {name: shared}, f"{name} is not zero off its pattern")


class PlainModel(Case):
    MODEL = {"A": [[-1, 1], [0, -2]], "B2": [0, 1], "B1": [[1, 0], [0, 0]], "C2": [[2, 0]], "D21": [[0, 0.1]], "integrate": ["x1"]}

    def test_a_design_brings_its_kind_to_check(self):
        self.write("m.yaml", self.MODEL)
        for options in ("", "--period 0.3 --delay 1", "--feedback output --order 1", "--feedback output --period 0.3 --delay 2"):
            with self.subTest(options):
                self.call("solve", "m.yaml", "--pattern", "full", *options.split(), "-o", "d.yaml")
                self.assertEqual(parse(self.read("d.yaml"))["format"], "sparselq-design/2")
                self.assertEqual(parse(self.call("check", "m.yaml", "d.yaml").stdout)["verified"], 1)
        self.assertIn("its own period", self.call("check", "m.yaml", "d.yaml", "--period", "1").stderr)


class WrongCalls(Case):
    def test_each_has_its_own_message(self):
        plant = {"A": [[0, 1], [0, 0]], "B2": [0, 1], "Q": 1}
        for change, options, cause in [
            ({}, "--delay 1", "needs a period"),
            ({"links": {"delay": 1}}, "", "needs a period"),
            ({"dt": 0.1}, "--period 1", "already in discrete time"),
            ({}, "--period 0", "above 0"),
            ({}, "--feedback outputs", "no feedback 'outputs'"),
            ({}, "--feedback output", "needs the measurement C2"),
            ({}, "--outputs 1", "no outputs to group"),
            ({"C2": [[1, 0, 0]]}, "", "C2 has 1 row and 3 columns"),
            ({"C": [[1, 0]], "D": [[1]]}, "--feedback output", "feedthrough from u to y"),
            ({"C2": [[1, 0]], "links": {"pin": [[1, 2]]}}, "--feedback output", "links do not carry over"),
            ({"C2": [[1, 0]], "integrate": ["x2"]}, "--feedback output", "no output measures it"),
            ({}, "--period 1 --delay 1000", "2002 states, past the limit"),
            ({}, "--order 1999", "2001 states, past the limit"),
        ]:
            for command in ("solve", "sweep", "compare", "check"):
                with self.subTest(command, options=options, change=change):
                    self.refused([command, self.write("m.yaml", plant | change), *options.split()], cause)


class Tables(LoopCase):
    def test_csv_and_dot_state_the_kind(self):
        self.write("d.yaml", design_of([[1, 2, 3]], [1], [1, 2], feedback="output", period=0.5, delay=[[0, 2]], h2_cost=1,
                                       Ac=[[4]], Bc=[[5, 6, 7]], Cc=[[8]], integrands=[[0, 9]]))
        kind = "u = -(K y + Cc z); next z = Ac z + Bc y; order 1; period 0.5; delays of up to 2 samples; 1 integrator"
        self.assertEqual(self.call("export", "d.yaml", "--format", "csv").stdout.splitlines(),
                         [kind + ',"y1","y2","y3",z1', '"u1",1,2,3,8', "z1,5,6,7,4", "integrand 1,0,9,,", "delay of input group 1,0,2,2,"])
        graph = self.call("export", "d.yaml", "--format", "dot").stdout
        self.assertIn(f'label="{kind}"', graph)
        self.assertRegex(graph, r'output2 -> input1 .*"2 late"')


@needs_shared
class AgainstTheOracle(LoopCase):
    def test_every_combination_has_its_cost_and_margins(self):
        random = np.random.default_rng(7)

        def draw(*shape, size=1.0):
            return (size * random.normal(size=shape)).tolist()

        for time, outputs, order, delayed in itertools.product(("", "dt", "period"), ("", "exact", "noisy"), (0, 2), (0, 1)):
            if (delayed and not time) or (outputs == "noisy" and not time and not order):
                continue
            with self.subTest(time=time, outputs=outputs, order=order, delayed=delayed):
                A = np.array(draw(5, 5, size=0.2)) - (0 if time == "dt" else np.eye(5))
                model = {"A": A.tolist(), "B2": draw(5, 3), "B1": draw(5, 6), "N": draw(5, 3, size=0.1), "Q": 2, "R": [1, 2, 3],
                         "C2": draw(3, 5), "D21": draw(3, 6, size=0.3 * (outputs == "noisy"))}
                groups = [1, 2] if outputs else [3, 2]
                size = 0.05 * (bool(time) or outputs != "noisy")
                design = design_of(draw(3, sum(groups), size=size), [2, 1], groups, **({"feedback": "output"} if outputs else {}))
                design |= {time: 0.3} if time else {}
                model |= {"dt": 0.3} if time == "dt" else {}
                design |= {"delay": [[0, 2], [1, 0]]} if delayed else {}
                if order:
                    Ac = scipy.linalg.block_diag(draw(2, 2, size=0.2), draw(2, 2, size=0.2)) - (0 if time else np.eye(4))
                    design |= {"Ac": Ac.tolist(), "Bc": draw(4, sum(groups), size=0.2),
                               "Cc": scipy.linalg.block_diag(draw(2, 2, size=0.2), draw(1, 2, size=0.2)).tolist()}
                plant = oracle_module().Plant(self.directory / self.write("m.yaml", model))
                plant.set_partition(design["partition"], bool(outputs))
                figures = plant.robustness(design) | {"outage_cost": plant.outage_cost(design)}
                design["robustness"] = {key: np.array(value).tolist() for key, value in figures.items()}
                self.assert_costs(model, design, plant.loops(design)[0].cost())
                again = self.verify(model, design | {"h2_cost": plant.loops(design)[0].cost()}).stdout
                self.assertEqual(plant.faults(parse(again)), [])
