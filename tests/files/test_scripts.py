"""MATLAB scripts are followed, never run, and never guessed at."""
import random
import re

import numpy as np
import scipy.io
import scipy.linalg
from harness import Case, Plant, code_blocks, needs, parse

PLANT = "A = [0 1; -2 -3];\nB = [0; 1];\n"
A, B = np.array([[0.0, 1], [-2, -3]]), np.array([[0.0], [1]])


class Generator:
    """Random text of a given size. Operators are strung together bare, so that precedence decides."""

    def __init__(self, seed):
        self.random = random.Random(seed)

    def choose(self, *options):
        return self.random.choice(options)

    def scalar(self, depth):
        atom = self.choose("2", "0.5", ".25", "3.", "1e-1", "1.5E+0", "s", "p.t", "pi", "M(2, end)", "M(4)", "size(M, 2)")
        if depth == 0:
            return atom
        inner = self.scalar(depth - 1)
        return self.choose(atom, f"-{atom}", f"({inner})", f"{self.choose('sin', 'cos', 'atan', 'tanh', 'abs')}({inner})",
                           f"{atom}^{self.choose('2', '-1', '-2^2', '+.5')}", f"-{atom}^2'", f"sqrt({atom})", f"atan2({inner}, {atom})",
                           inner + self.choose("/", " / ", "./") + atom, atom + self.choose("\\", " .\\ ") + f"({inner})",
                           inner + self.choose("+", " + ", "-", " - ", "- ", "*", " * ", " *", "*-") + self.scalar(depth - 1))

    def matrix(self, rows, cols, depth):
        if depth == 0:
            return self.choose(f"M(1:{rows}, end-{cols - 1}:end)", f"eye({rows}, {cols})", f"ones([{rows} {cols}])",
                               f"reshape({rows * cols}:-1:1, {rows}, {cols})", f"((1:{rows})' + (0:.1:{(cols - 1) / 10}))")

        def part(height, width):
            return self.scalar(2) if height == width == 1 else self.matrix(height, width, depth - 1)

        def regular(order):
            return f"(M(1:{order}, 1:{order}) + 9*eye({order}))"
        top, left, inner = self.random.randint(1, rows), self.random.randint(1, cols), self.random.randint(1, 3)
        options = [lambda: f"({part(cols, rows)})" + self.choose("'", ".'"), lambda: f"({part(rows, inner)})*({part(inner, cols)})",
                   lambda: part(rows, cols) + self.choose("+", " - ") + part(rows, cols),
                   lambda: f"({part(rows, cols)})" + self.choose(".^2", ".*s", f"/{regular(cols)}", f"*{regular(cols)}^-2"),
                   lambda: self.choose(f"{regular(rows)}\\", f"-inv{regular(rows)}'*", f"diag(1:{rows})*") + f"({part(rows, cols)})",
                   lambda: f"kron({part(rows, 1)}, {part(1, cols)})"]
        if top < rows:
            options += 3 * [lambda: "[" + part(top, cols) + self.choose(";", "; ", "\n", " % c\n", ";\n") + part(rows - top, cols) + "]"]
        if left < cols:
            options += 3 * [lambda: "[ " + part(rows, left) + self.choose(",", " ", " , ", " ...\n ") + part(rows, cols - left) + "]"]
        if top < rows and left < cols:
            options.append(lambda: f"blkdiag({part(top, left)}, {part(rows - top, cols - left)})")
        return self.random.choice(options)()


class Scripts(Case):
    def imported(self, text, *options):
        result = self.call("import", self.write("plant.m", text), *options)
        self.notes = result.stderr
        return parse(result.stdout)

    def assert_plant(self, model, a=A, b=B):
        for found, expected in zip(Plant(model).vertices[0], (a, b)):
            np.testing.assert_allclose(found, expected, 1e-12, 1e-14)

    @needs("octave-cli")
    def test_random_expressions_against_octave(self):
        generator = Generator(14)
        lines = ["s = 1.25; p.t = 0.75; M = [1 2 3; 4 5 7; 2 1 1] / 4; B = zeros(3, 1);"]
        lines += [f"B(:, {3 * k + 1}:{3 * k + 3}) = {generator.matrix(3, 3, 3)};" for k in range(300)]
        lines = [re.sub(r"(?<=[-+])(?=[-+])", " ", line) for line in lines]  # Octave has -- and ++
        model = self.imported("\n".join(lines) + "\nA = eye(3) * 0;")
        self.execute("octave-cli", "--norc", "--no-history", "--eval", "source plant.m; save -v6 found.mat B")
        expected = scipy.io.loadmat(self.directory / "found.mat")["B"]
        for k, line in enumerate(lines[1:]):
            block = np.s_[:, 3 * k:3 * k + 3]
            np.testing.assert_allclose(np.array(model["B2"])[block], expected[block], 1e-10, 1e-11 * abs(expected[block]).max(), err_msg=line)

    def test_what_the_plant_does_not_depend_on_is_passed_over(self):
        model = self.imported("clear all; close all; clc\nload data.mat\nF = zeros(2); F(1, 2) = 1; F(2, :) = [-2 -3];\n"
                              "%{\nF = 0;\n%}\nG = F; G(1) = 9; t = 0:1e-12:1; p = eig(F); disp('F = 1; %')\n"
                              "for k = 1:3, if k == 2, y(k) = F(end); end, end\nb = []; b(2, 1) = 1; [n, m] = size(b);\n"
                              "[K, ~, e] = lqr(F, b, diag(1:n), 3*eye(m), [0; 0.1]);\nL = lqr(F', [1; 0], 1, 1)';\n"
                              "F = F - b*K; system('touch ran'); figure, plot(t, y); hold on\nfunction f(x)\n F = 1;\nend\n")
        self.assert_plant(model)
        self.assertEqual((model["Q"], model["R"], model["N"], self.notes), ([1, 2], 3, [[0], [0.1]], ""))
        self.assertEqual(self.files(), ["plant.m"])

    def test_systems_and_sampling(self):
        held = scipy.linalg.expm(0.1 * np.r_[np.c_[A, B], np.zeros((1, 3))])
        for ending in ("d = c2d(ss(A, B, eye(2), 0), 0.1); K = lqr(d, eye(2), 1);", "[F, G] = c2d(A, B, 0.1); K = dlqr(F, G, 1, 1)",
                       "d = c2d(ss(A, B, [1 0], 0), .1, 'zoh'); dlqr(d.A, d.b, eye(2), 1);",
                       "[F, G] = ssdata(c2d(ss(A, B, [1 0], 0), .1)); dlqr(F, G, eye(2), 1);"):
            model = self.imported(PLANT + ending)
            self.assert_plant(model, held[:2, :2], held[:2, 2:])
            self.assertEqual(model["dt"], 0.1)
        self.assertEqual(self.imported(PLANT + "lqrd(A, B, eye(2), 1, 0.2)")["period"], 0.2)
        model = self.imported(PLANT + "R = 5; names = {'p' 'it''s'}; sys = ss(A, B, [1 0], 0, 'statename', names);")
        self.assertEqual((model["state_names"], model["C2"], model["R"]), (["p", "it's"], [[1, 0]], 1))

    def test_set_and_standard_input(self):
        self.assert_plant(self.imported("k = 7; % stiffness\nA = [0 1; -k -3]; B = [0; 1];", "--set", "k=1+1"))
        self.assert_close(self.solve("-", input="% plant\n" + PLANT)["lqr_cost"], Plant({"A": A, "B": B}).lqr_cost())
        self.assertIn("line 4", self.imported(PLANT + "lqr(A, B, 1, 1)\nlqr(A, B, 1, 2)") and self.notes)

    def test_it_never_guesses(self):
        for middle, cause in {"for k = 1:2\n A(k, k) = 1;\nend": "4:.*loop", "if x, A = 2*A; end": "3:.*branch",
                              "if x A = 2*A; end": "3:.*branch", "for A = 1:2, end": "3:.*loop", "load more.mat": "3:.*any variable",
                              "setup;": "3:.*any variable", "eval('A = 1')": "3:.*any variable", "A += 1;": "3:.*assignment",
                              "c = rand;\nA = c*A;": "3:.*'rand'", "[A, x] = balance(A);": "3:.*'balance'", "clear A": "3:.*cleared",
                              "clear": "4:.*not defined", "A(1, :) = [];": "3:.*deleted", "syms A": "3:.*symbolic",
                              "p.k = 1; p = f(); A = p.k*A;": "3:.*'f'", "if x, return, end\nA = 2*A;": "4:.*return",
                              "s = ss(A, B, 1:2, 0); s.A = 2*A; A = s.A;": "3:.*changes a system", "A = A*1i;": "3:.*1i",
                              "s = c2d(ss(A, B, 1:2, 0), 1, 'tustin'); A = s.A;": "3:.*zoh", "A = ones(3000)^9;": "3:.*limit",
                              "while x, lqr(A, B, 1, 1), end": "3:.*loop"}.items():
            with self.subTest(middle):
                script = self.write("plant.m", f"{PLANT}{middle}\nK = lqr(A, B, eye(2), 1);")
                self.assertIn("save('plant.mat'", self.refused(["solve", script], "plant.m:" + cause))
        for text, cause in {PLANT + "lqr(A, B, 1, 1)\nlqr(2*A, B, 1, 1)": "another plant", "x = 1;": "no plant",
                            PLANT + "A = [1 2": "never closed", "function K = f(A)\nB = 1; lqr(A, B, 1, 1)": "argument"}.items():
            self.refused(["solve", self.write("plant.m", text)], cause)

    def test_the_manual_s_script(self):
        self.assertEqual(self.imported(code_blocks("expressions.md", "matlab")[0])["Q"], [10, 1])
