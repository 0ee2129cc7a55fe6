"""Exported controllers run in closed loop with their plant, which gives back the design's cost and poles."""
import ctypes
import itertools
import re
import runpy
import shutil

import numpy as np
import scipy.integrate
import scipy.io
import scipy.linalg
from fixtures import AWKWARD_NAMES
from harness import Case, Plant, bundled, needs, parse

STRICT = ["-Wall", "-Wextra", "-Wconversion", "-Wdouble-promotion", "-Wshadow", "-pedantic", "-Werror", "-trigraphs"]
STEPS, DT = 400, 0.5
KINDS = [dict(zip(("outputs", "delays", "order", "integrate"), kind)) for kind in
         [(0, 0, 0, 0), (1, 0, 0, 0), (0, 1, 0, 0), (1, 0, 2, 0), (0, 0, 0, 1), (1, 1, 1, 1)]]


class Loop:
    """Three agents with scattered groups, on a plant in discrete time. The third reads nothing."""

    def __init__(self, outputs, delays, order, integrate):
        random = np.random.default_rng(3)
        n, m, p = 5, 4, 4 if outputs else 5
        self.A, self.B = 0.15 * random.standard_normal((n, n)), np.eye(n, m) + 0.1 * random.standard_normal((n, m))
        self.C = np.eye(p, n) + 0.1 * outputs * random.standard_normal((p, n))
        self.integrands = np.eye(integrate, p)
        rows, cols = np.arange(m) % 3, np.r_[np.arange(p) % 3, [0] * integrate].astype(int)
        owners = np.r_[rows, np.repeat(range(3), order)].astype(int)
        pattern, delay = np.array([[1, 0, 1], [1, 1, 0], [0, 0, 0]]), delays * np.array([[0, 1, 3], [2, 0, 1], [1, 1, 0]])
        reads = 0.1 * random.standard_normal((len(owners), len(cols))) * pattern[np.ix_(owners, cols)]
        reads[0, p:] = 0.5
        holds = 0.3 * random.standard_normal((len(owners), 3 * order)) * (owners[:, None] == owners[m:])

        # The loop's state is x, v, then [y; v] of 1, 2 and 3 samples ago, then z.
        size, past = n + integrate, 3 * len(cols)
        history = scipy.linalg.block_diag(self.C, np.eye(integrate + past), np.zeros((0, 3 * order)))
        result = np.hstack([reads * (delay[np.ix_(owners, cols)] == d) for d in range(4)]) @ history
        result[:, size + past:] = holds
        state = np.eye(size + past + 3 * order)
        F = np.vstack([self.A @ state[:n] - self.B @ result[:m], state[n:size] + DT * self.integrands @ self.C @ state[:n],
                       history[:past], result[m:]])
        self.poles = np.linalg.eigvals(F)
        seen = np.vstack([state[:n], result[:m]])
        self.cost = np.trace(seen @ scipy.linalg.solve_discrete_lyapunov(F, state[:, :n] @ state[:n]) @ seen.T)

        def members(group_of):
            return [(np.flatnonzero(group_of == group) + 1).tolist() for group in range(3)]

        axis = "output" if outputs else "state"
        self.design = {
            "format": "sparselq-design/2", "model": "rig", "dt": DT, "status": "converged", "method": "h2-search",
            "objective": "h2", "partition": {"inputs": members(rows), f"{axis}s": members(cols)},
            f"{axis}_names": AWKWARD_NAMES[:len(cols)], "input_names": AWKWARD_NAMES[6:6 + m],
            "input_group_names": AWKWARD_NAMES[:3], "pattern": pattern.tolist(), "blocks": 4, "link_cost": 4,
            "K": reads[:m].tolist(), "h2_cost": float(self.cost), "lqr_cost": 1.0, "feedback": axis, "delay": delay.tolist(),
        }
        if order:
            self.design |= {"Ac": holds[m:].tolist(), "Bc": reads[m:].tolist(), "Cc": holds[:m].tolist()}
        if integrate:
            self.design["integrands"] = self.integrands.tolist()

    def run(self, reset, step, start, set_point=0.0):
        """The rows [x, u] over time."""
        state, x, rows = reset(), start, []
        for _ in range(STEPS):
            u = step(state, self.C @ x, np.full(len(self.integrands), set_point))
            rows.append(np.r_[x, u])
            x = self.A @ x + self.B @ u
        return np.array(rows)

    def responses(self, reset, step):
        """From each unit state, and then from rest to a set point of 2."""
        n = len(self.A)
        return [self.run(reset, step, x) for x in np.eye(n)] + [self.run(reset, step, np.zeros(n), 2.0)]


class SampledLoop:
    """A model's continuous plant under a hold, with sensors that average over the period."""

    def __init__(self, model):
        plant, self.period = Plant(model), model["period"]
        [(A, B)], Q = plant.vertices, plant.Q
        n, m = B.shape
        self.C = np.array(model.get("C2", np.eye(n)), float)
        self.sensor_noise = np.array(model.get("D21", np.zeros((n, 0))), float) / np.sqrt(self.period)

        def held(t):
            return scipy.linalg.expm(t * np.block([[A, B], [np.zeros((m, n + m))]]))

        def spread(t):
            return held(t)[:n, :n] @ plant.V @ held(t)[:n, :n].T

        def mean(function):
            return scipy.integrate.quad_vec(function, 0, self.period)[0] / self.period

        self.advance = held(self.period)[:n]
        self.weight = mean(lambda t: held(t).T @ scipy.linalg.block_diag(Q, plant.R) @ held(t))
        self.plant_noise = np.linalg.cholesky(self.period * mean(spread))
        self.unseen_cost = mean(lambda t: (self.period - t) * np.trace(Q @ spread(t)))

    def run(self, reset, step, x, noise):
        state, rows = reset(), []
        for k in range(2 * STEPS):
            rows.append(np.r_[x, step(state, self.C @ x + noise * (k == 0), np.zeros(0))])
            x = self.advance @ rows[-1]
        return np.array(rows)

    def responses(self, reset, step):
        """The rows [x, u] after one sample of each independent noise."""
        return ([self.run(reset, step, x, 0) for x in self.plant_noise.T] +
                [self.run(reset, step, np.zeros(len(self.advance)), noise) for noise in self.sensor_noise.T])

    def cost(self, responses):
        return sum(np.sum(rows @ self.weight * rows) for rows in responses) + self.unseen_cost


def realised_poles(responses, depth=12):
    """By Ho and Kalman's realisation of the impulse response."""
    markov = np.stack(responses, axis=2)
    hankel, shifted = (np.block([[markov[i + j + shift] for j in range(depth)] for i in range(depth)]) for shift in (0, 1))
    left, sizes, right = np.linalg.svd(hankel, full_matrices=False)
    rank = np.sum(sizes > 1e-12 * sizes[0])
    return np.linalg.eigvals(left[:, :rank].T @ shifted @ right[:rank].T / sizes[:rank])


def shim(header, real):
    """C that calls whichever functions the header has, as reset() and step(y, r, u)."""
    states, resets, steps = "", "", ""
    for name, verb, parameters in re.findall(r"static inline void (\w+)_(step|control)\((.*)\)", header):
        if verb == "step":
            states += f"static {name}_state {name}_memory;\n"
            resets += f"memset(&{name}_memory, 0x55, sizeof {name}_memory); {name}_reset(&{name}_memory);\n"
        arguments, before, after = [f"&{name}_memory"] * (verb == "step"), "", ""
        for letter, size in re.findall(rf"{real} (\w)\[(\w+)\]", parameters):
            own, table = letter.replace("x", "y"), {"u": "inputs", "r": "set_points"}.get(letter, "signals")
            place = f"{name}_{table}[k]" if "agent" in name else "k"
            arguments.append(f"own_{own}")
            before += f"{real} own_{own}[{size}];\n"
            if own == "u":
                after = f"for (int k = 0; k < {size}; k++) u[{place}] = (double)own_u[k];\n"
            else:
                before += f"for (int k = 0; k < {size}; k++) own_{own}[k] = ({real}){own}[{place}];\n"
        steps += f"{{\n{before}{name}_{verb}({', '.join(arguments)});\n{after}}}\n"
    return (f'#include "gain.h"\n#include <string.h>\n{states}void reset(void) {{\n{resets}}}\n'
            f"void step(const double *y, const double *r, double *u) {{\n(void)r;\n{steps}}}\n")


class ExportedLoops(Case):
    libraries = itertools.count()

    def export(self, design, name, *options):
        self.call("export", self.write("design.yaml", design), "-o", name, *options)
        self.assertIn(f"at a period of {design.get('dt') or design['period']}", self.read(name))
        return self.read(name)

    def compiled(self, design, *options, flags=()):
        header = self.export(design, "gain.h", *options)
        self.write("shim.c", shim(header, "float" if "single" in options else "double"))
        for compiler in (["clang", "-std=c99"], ["c++", "-xc++"]):
            if shutil.which(compiler[0]):
                self.execute(*compiler, *STRICT, *flags, "-fsyntax-only", "shim.c")
        path = self.directory / f"gain{next(self.libraries)}.so"
        self.execute("cc", "-std=c99", *STRICT, *flags, "-shared", "-fPIC", "shim.c", "-o", path)
        library = ctypes.CDLL(str(path))

        def step(_, y, r):
            u = np.full(len(design["K"]), np.nan)
            library.step(y.ctypes, r.ctypes, u.ctypes)
            return u
        return library.reset, step

    def assert_loop(self, loop, responses, single=False):
        self.assertLess(abs(loop.poles).max(), 0.95)
        self.assert_close(np.sum(np.square(responses[:-1])), loop.design["h2_cost"], 1e-5 if single else 1e-10)
        np.testing.assert_allclose(loop.integrands @ loop.C @ responses[-1][-1, :len(loop.A)], 2.0, 1e-5)
        if not single:
            found = realised_poles(responses[:-1])
            slowest = loop.poles[abs(loop.poles).argmax()]
            self.assertLess(abs(found - slowest).min(), 1e-6)
            for pole in found[abs(found) > 0.2]:
                self.assertLess(abs(loop.poles - pole).min(), 1e-4)

    @needs("cc")
    def test_c(self):
        for kind, agents, precision in itertools.product(KINDS, ([], ["--per-agent"]), ("double", "single")):
            with self.subTest(kind=kind, agents=agents, precision=precision):
                loop = Loop(**kind)
                controller = self.compiled(loop.design, "--precision", precision, *agents)
                self.assert_loop(loop, loop.responses(*controller), precision == "single")
                self.assertIn("#define RIG_PERIOD 0.5", self.read("gain.h"))

    @needs("cc")
    def test_a_sampled_design_on_its_continuous_plant(self):
        """The cost counts what happens between the samples. Here that is found by quadrature."""
        for name, agents in itertools.product(("relayed_carts", "position_sensors"), ([], ["--per-agent"])):
            with self.subTest(name, agents=agents):
                model = bundled(name)
                design = self.solve(name, "--pattern", "full")
                loop = SampledLoop(model)
                responses = loop.responses(*self.compiled(design, *agents))
                self.assert_close(loop.cost(responses), design["h2_cost"], 1e-8)
                poles = np.array(parse(self.call("check", name, "design.yaml").stdout)["poles"]) @ [1, 1j]
                self.assertLess(abs(realised_poles(responses, 40) - poles[0]).min(), 1e-6)

    def test_an_agent_takes_only_what_it_reads(self):
        header = self.export(Loop(**KINDS[-1]).design, "gain.h", "--per-agent")
        self.assertEqual(re.findall(r"agent(\d)_signals\[\] = \{(.*)\}", header), [("1", "0, 2, 3"), ("2", "0, 1, 3")])
        self.assertIn("rig_agent3_step(rig_agent3_state *state, double u[1])", header)

    @needs("cc")
    def test_signals_that_arrive_late_are_not_delayed_again(self):
        design = Loop(**KINDS[-1]).design
        signals = np.random.default_rng(0).standard_normal((20, 4))
        arrived = signals.copy()
        arrived[:, 2] = np.r_[np.zeros(3), signals[:-3, 2]]
        first_inputs = []
        for given, flags in ((signals, []), (arrived, ["-DRIG_AGENT1_LATE_SIGNALS"])):
            reset, step = self.compiled(design, "--per-agent", flags=flags)
            reset()
            first_inputs.append([step(None, y, np.zeros(1))[0] for y in given])
        self.assertEqual(*first_inputs)

    def test_python(self):
        for kind in KINDS:
            loop = Loop(**kind)
            self.export(loop.design, "gain.py")
            module = runpy.run_path(self.directory / "gain.py")
            self.assertEqual(module["period"], DT)

            def step(state, y, r):
                return module["step"](state, y, *[r] * len(r)) if "step" in module else module["control"](y)
            self.assert_loop(loop, loop.responses(module.get("reset", dict), step))

    @needs("octave-cli")
    def test_octave(self):
        for kind in KINDS[2:]:
            loop = Loop(**kind)
            self.export(loop.design, "gain.m")
            scipy.io.savemat(self.directory / "plant.mat", {"A": loop.A, "B": loop.B, "C": loop.C})
            self.execute("octave-cli", "--norc", "--no-history", "--eval", f"""
                gain; load plant.mat; n = rows(A); starts = eye(n, n + 1); found = zeros(n + 1, {STEPS}, n + columns(B));
                for trial = 1:n + 1
                    state = controller_reset(); x = starts(:, trial);
                    for k = 1:{STEPS}
                        [u, state] = controller_step(state, C * x{", 2 * (trial > n)" * kind["integrate"]});
                        found(trial, k, :) = [x; u]; x = A * x + B * u;
                    end
                end
                save -v6 found.mat found""")
            self.assert_loop(loop, list(scipy.io.loadmat(self.directory / "found.mat")["found"]))

    @needs("cc")
    def test_a_continuous_controller_with_states_is_its_matrices(self):
        design = Loop(**KINDS[3]).design
        del design["dt"]
        self.write("design.yaml", design)
        for name in ("gain.h", "gain.m", "gain.py"):
            self.assertIn("--period", self.call("export", "design.yaml", "-o", name).stderr)
            self.assertIn("--period", self.read(name))
            self.assertNotRegex(self.read(name), r"step ?[(=]|control\(")
        module = runpy.run_path(self.directory / "gain.py")
        for key in ("K", "Ac", "Bc", "Cc"):
            self.assertEqual(module[key].tolist(), design[key])
        self.write("main.c", '#include "gain.h"\n#include <stdio.h>\nint main(void) { printf("%.17g", rig_Bc[1][2]); }\n')
        self.execute("cc", "-std=c99", *STRICT, "main.c", "-o", "main")
        self.assertEqual(float(self.execute("./main").stdout), design["Bc"][1][2])
        table = np.genfromtxt(self.call("export", "design.yaml", "--format", "csv").stdout.splitlines()[-6:], delimiter=",")
        self.assertEqual(table[:, 1:].tolist(), np.c_[design["Bc"], design["Ac"]].tolist())
        self.refused("export design.yaml --format c --per-agent", "--period")

    def test_refusals(self):
        design = Loop(**KINDS[3]).design
        self.write("design.yaml", design)
        self.refused("export design.yaml --format python --per-agent", "C only")
        self.refused("export design.yaml --format c --precision half", "no precision 'half'")
        design["Ac"][0][0] = 1e39
        self.refused(["export", self.write("large.yaml", design), "--format=c", "--precision=single"], "too large", 1)
        design["Bc"][-1][0] = 1.0
        self.refused(["export", self.write("off.yaml", design), "--format=c"], "Bc .* outside its pattern", 1)
