"""Parameters, expressions and ranges in a model."""
import numpy as np
import scipy.linalg
from harness import Case, Plant, code_blocks, parse

PENDULUM = "A: [0, 1; g/l, -b/(m*l^2)]\nB: [0; 1/(m*l^2)]\n"
LISTED = "parameters: {g: 9.81, l: 0.5, m: 0.15, b: 0.1}\n"


def pendulum(m=0.15, l=0.5):
    return {"A": [[0, 1], [9.81 / l, -0.1 / (m * l * l)]], "B": [0, 1 / (m * l * l)]}


class Expressions(Case):
    def assert_reads(self, text, expected, *options, warning=None):
        """By the gain and the cost that LQR gives."""
        result = self.call("solve", self.write("model.yaml", text), "--pattern=full", "--objective=h2", "-q", *options)
        design, plant = parse(result.stdout), Plant(expected)
        self.assert_close(design["lqr_cost"], plant.lqr_cost(), 1e-9)
        self.assert_close(design["h2_cost"], plant.h2_cost(np.array(design["K"])), 1e-8)
        self.assertNotRegex(result.stderr, "unknown key")
        self.assertEqual("multi-affine" in result.stderr, warning == "multi-affine", result.stderr)
        return design

    def test_every_way_to_write_a_matrix(self):
        for text in (PENDULUM, "A: [[0, 1], [g/l, -b/(m*l^2)]]\nB: [0, 1/(m*l^2)]\n",
                     "A: [[0, 1], [g / l, -b / m / l^2]]\nB: \"[0 1]' ./ (m*l^2)\"\n",
                     "A:\n- [0, 1]\n- [g / l, -b/m/l^2]\nB:\n- 0\n- 1 / (m * l^2)\n",
                     "A: [zeros(1) eye(1)  % angle\n    g/l -B(2)*b];\nB: [0; (m*l*l)^-1]\n",
                     "E: diag([1, m*l^2])\nA: [0 1; m*g*l -b]\nB: [0, 1]\nB1: diag([1 m*l^2])\n",
                     "A: {size: [2, 2], entries: [[1, 2, 1], [2, 1, g/l], [2, 2, -b/m/l^2]]}\nB: (0:1)'/m/l^2\n"):
            with self.subTest(text):
                self.assert_reads(LISTED + text, pendulum())

    def test_names_at_the_top_level_and_of_the_model_s_own_matrices(self):
        self.assert_reads("g: 9.81\nl: 0.5;\nm: 0.3/2\nb: 0.1\n" + PENDULUM, pendulum())
        self.assert_reads(LISTED + PENDULUM + "C: [1, 2]\nQ: C'*C\nB1: B*2\nr: 3\nR: r^2\n",
                          pendulum() | {"Q": [[1, 2], [2, 4]], "B1": 2 * np.array(pendulum()["B"]), "R": 9})
        self.assertIn("unknown key 'spare'", self.call("check", self.write("m.yaml", LISTED + PENDULUM + "spare: 1")).stderr)

    def test_matrices_as_parameters(self):
        M, S = np.diag([2.0, 3]), np.array([[2.0, -1], [-1, 2]])
        expected = {"A": np.block([[0 * M, np.eye(2)], [-np.linalg.solve(M, S), -np.eye(2)]]), "B": np.r_[0 * M, np.linalg.inv(M)]}
        plant = "A: [zeros(2), eye(2); -M\\S, -eye(size(M))]\nB: [zeros(2, 2)\n    inv(M)]\n"
        self.assert_reads("parameters:\n  M: diag([2, 3])\n  S: [2 -1\n      -1 2]\n" + plant, expected)
        self.assert_reads("M: [[2, 0], [0, 3]]\nS: [2, -1; -1, 2]\n" + plant, expected)

    def test_set(self):
        for listed in (LISTED, "parameters:\n  g: 9.81\n  m:  # kg\n    range:\n    - 1\n    - 2\n  l: 0.5 # m\n  b: 0.1\n",
                       "g: 9.81\nl: 0.5\nm: 0.15\nb: 0.1\n"):
            self.assert_reads(listed + PENDULUM, pendulum(0.2, 0.4), "--set", "m=0.2", "--set", "l = max(2*m, 0)")
        for setting, cause in {"n=1": "no parameter 'n'", "m": "one value", "m=1,l=2": "one value", "m=m": "itself",
                               "m=0": "infinite"}.items():
            self.refused(["solve", "model.yaml", "--set", setting], cause)

    def test_ranges_give_the_corners(self):
        corners = [{"A": [[0, 1], [-k * w, -w]], "B": [0, w]} for k in (1, 2) for w in (0.5, 1)]
        plant = "A: [0 1; -k*w -w]\nB: [0; w]\n"
        design = self.assert_reads("parameters: {k: {range: [1, 2]}, w: {range: [1/2, 1]}}\n" + plant, {"vertices": corners})
        self.assert_holds({"vertices": corners}, design)
        self.assert_reads("parameters: {k: 1, m: {range: [1, 2]}, w: 1/m}\n" + plant, {"vertices": corners},
                          "--set", "k={range: [1, 2]}", warning="multi-affine")

    def test_refusals(self):
        plant = "A: [0 1; -k 0]\nB: [0; 1]\n"
        many = ", ".join(f"p{k}: {{range: [0, 1]}}" for k in range(11)) + ", k: " + "+".join(f"p{k}" for k in range(11))
        for parameters, cause in {"j: 1": r"yaml:2:\d+: A cannot .*'k' is not defined", "k: j, j: k": "depends on itself",
                                  "k: sqrt(-1)": "complex", "k: system(1)": "'system' is not known", "k: 0,5": "name of a parameter",
                                  "k: zeros(1e5)": "limit", "k: " + "(" * 99 + "1" + ")" * 99: "deeper", "k: [1 2]": "stacked",
                                  "k: {range: [2, 1]}": "reversed", many: "10 ranges"}.items():
            self.refused(["solve", self.write("model.yaml", f"parameters: {{{parameters}}}\n{plant}")], cause)
        for key in ("Q: k", "B1: [0; k]"):
            self.refused(["solve", self.write("model.yaml", f"k: {{range: [1, 2]}}\n{plant}{key}")], "only A and B2 may vary")
        self.refused(["solve", self.write("model.yaml", "A:\n- [0, 1 -2]\n- [0, 0]\nB: [0, 1]")], "not a number|not one number")

    def test_a_sample_time_in_an_expression(self):
        design = self.solve(self.write("model.yaml", "h: 0.2\ndt: h/2\nA: eye(2) + dt*[0 1; 0 0]\nB: [0; dt]\n"), "--pattern=full")
        A, B = np.array([[1, 0.1], [0, 1]]), np.array([[0], [0.1]])
        self.assertEqual(design["dt"], 0.1)
        self.assert_close(design["lqr_cost"], np.trace(scipy.linalg.solve_discrete_are(A, B, np.eye(2), 1)))

    def test_the_manual_s_model(self):
        self.assert_reads(code_blocks("expressions.md", "yaml")[0], pendulum())
