"""MATLAB scripts are followed, never run, and never guessed at."""
import random
import re

import numpy as np
import scipy.io
import scipy.linalg
import scipy.signal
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

    @needs("octave-cli")
    def test_functions_against_octave(self):
        start = "M = [1 2 3; 4 5 7; 2 1 1] / 4; v = [3 -1 2]; W = M(1:2, :); B = [];"
        lines = [f"X = {text};" for text in (
            "triu(W)", "tril(W, 1)", "triu(M, -1)", "flipud(W)", "fliplr(W)", "circshift(M, 1)", "circshift(v, -4)", "circshift(W, 1, 2)",
            "circshift(M, [1 -1])", "spdiags(M, [-1 0 2], 3, 3)", "sparse([1 2 1], [3 1 3], v, 2, 3)", "sparse(2, 1)", "speye(2, 3)",
            "cat(1, W, v)", "cat(2, v, 1)", "reshape(W, [], 2)", "reshape(W, 1, [])", "sum(W)", "sum(W, 2)", "prod(v)", "prod(W, 2)", "mean(W)",
            "mean(v')", "max(W)", "min(v)", "max(v, 0)", "trace(M)", "norm(v)", "[rows(W) columns(W)]", "asind(W/2) + acosd(W/3) + atand(W)")]
        lines += ["X = M; X([1 3], :) = [];", "X = M; X(:, end) = [];", "X = v; X(2) = [];", "X = v'; X([1 1]) = [];",
                  "[a, b] = deal(v, 2); [c, d] = deal(3); X = [a b c d];", "p = struct('m', 2, 'k', v); X = p.m*p.k;"]
        model = self.imported(start + "".join(f"\n{line} B = [B, size(X), full(X(:))'];" for line in lines) + "\nA = 0;")
        self.execute("octave-cli", "--norc", "--no-history", "--eval", "source plant.m; save -v6 found.mat B")
        np.testing.assert_allclose(np.ravel(model["B2"]), scipy.io.loadmat(self.directory / "found.mat")["B"][0], 1e-13)

    def test_guards_trials_and_housekeeping_hide_no_plant(self):
        call = "K = lqr(A, B, diag([1 2]), 3);\n"
        for ending in ("if rank(ctrb(A, B)) == 2\n" + call + "else\n disp('no')\nend", "try\n" + call + "catch\nend",
                       "Q = eye(2); if x, return, end\nQ(2, 2) = 2; lqr(A, B, Q, 3)", call + "for r = 1:3, lqr(A, B, 1, r); end",
                       call + "At = A'; L = lqr(At, [1; 0], 1, 1); lqr(transpose(A), [1; 0], 1, 1)",
                       "x = 1; clearvars -except A B\nclear('x'); load('run.mat', 't'); load run.mat u y\n!echo (\n" + call,
                       "while x\n break\nend\n" + call, "[X, L, G] = care(A, B, diag([1 2]), 3);",
                       "icare(A, B, diag([1 2]), 3, [], []); care(A', [1; 0], 1, 1)",
                       "Q = diag([1 2]); R = 3; K = place(A, B, [-1+1i -1-1i]); loop = ss(A - B*K, B, [1 0], 0);"):
            with self.subTest(ending):
                model = self.imported(PLANT + ending)
                self.assert_plant(model)
                self.assertEqual((model["Q"], model["R"]), ([1, 2], 3))

    def test_the_relatives_of_lqr(self):
        C, D = np.array([[1.0, 2]]), np.array([[0.5]])
        self.assert_plant(self.imported(PLANT + "lqi(ss(A, B, [1 2], 0.5), eye(3), 1)"), np.block([[A, 0 * B], [-C, 0]]), np.r_[B, -D])
        self.assert_plant(self.imported(PLANT + "lqi(ss(A, B, [1 2], 0.5, 0.1), eye(3), 1)"),
                          np.block([[A, 0 * B], [-0.1 * C, 1]]), np.r_[B, -0.1 * D])
        plant = Plant(self.imported(PLANT + "lqry(ss(A, B, [1 2], 0.5), 4, 3, 0.25)"))
        for found, expected in ((plant.Q, 4 * C.T @ C), (plant.N, C.T @ (4 * D + 0.25)), (plant.R, 3 + 4 * D * D + 0.5 * D)):
            np.testing.assert_allclose(found, expected, 1e-14)
        self.assertEqual(self.imported(PLANT + "Ts = 0.5; dare(A, B, 1, 1)")["dt"], 0.5)
        self.assertEqual(self.imported(PLANT + "dlqr(A, B, 1, 1)")["dt"], 1)
        self.assertIn("sample time is taken as 1", self.notes)

    def test_plants_without_a_design(self):
        self.assert_plant(self.imported(PLANT + "s = dss(A, B, [1 0], 0, diag([1 2]));"), A / [[1], [2]], B / 2)
        for numerator in ([4, 1], [3, 4, 1]):
            model = self.imported(f"[A, B, C, D] = tf2ss({numerator}, [2 6 8]); B = [B, C', [D; 0]];")
            a, b, c, d = scipy.signal.tf2ss(numerator, [2, 6, 8])
            self.assert_plant(model, a, np.c_[b, c.T, np.r_[d, [[0]]]])
        for text in (PLANT.lower(), "plant.A = [0 1; -2 -3]; plant.B = [0; 1];", PLANT + "s = ss(A, B);"):
            self.assert_plant(self.imported(text))
        model = self.imported(PLANT + "s = ss(A, B, [1 0], 0); s.StateName = {'p', 'v'}; set(s, 'InputName', 'f', 'Ts', 0.5);")
        self.assertEqual((model["state_names"], model["input_names"], model["dt"]), (["p", "v"], ["f"], 0.5))
        for ending, note in {"Q = 2; R = 3; kalman(s, Q, R);": "Kalman", "Q = eye(3); R = 3;": "sizes", "d = c2d(s, 0.1);": "c2d is passed"}.items():
            self.assertEqual(self.imported(PLANT + "s = ss(A, B, [1 0], 0); " + ending)["R"], 1)
            self.assertIn(note, self.notes)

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
                       "[F, G] = c2dm(A, B, [1 0], 0, 0.1, 'zoh'); dlqr(F, G, eye(2), 1);",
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
                              "clear": "4:.*not defined", "A(1, 2) = [];": "3:.*deleted", "syms A": "3:.*symbolic",
                              "p.k = 1; p = f(); A = p.k*A;": "3:.*'f'", "load('more.mat', 'x', 'A')": "3:.*loaded",
                              "load more.mat A*": "3:.*any variable", "load('more.mat', name)": "3:.*any variable",
                              "load(['a', 'b'])": "3:.*any variable", "load -mat more": "3:.*any variable",
                              "clearvars -except B": "4:.*not defined", "clear('A')": "3:.*cleared",
                              "p.k = 1; p = struct('m', 2); A = p.k*A;": "3:.*struct",
                              "s = dss(A, B, 1:2, 0, 2*eye(2)); A = s.A;": "3:.*descriptor",
                              "s = ss(A, B, 1:2, 0); s.A = 2*A; A = s.A;": "3:.*changes a system", "A = A*1i;": "3:.*1i",
                              "s = c2d(ss(A, B, 1:2, 0), 1, 'tustin'); A = s.A;": "3:.*zoh", "A = ones(3000)^9;": "3:.*limit"}.items():
            with self.subTest(middle):
                script = self.write("plant.m", f"{PLANT}{middle}\nK = lqr(A, B, eye(2), 1);")
                self.assertIn("save('plant.mat'", self.refused(["solve", script], "plant.m:" + cause))
        for text, cause in {PLANT + "lqr(A, B, 1, 1)\nlqr(2*A, B, 1, 1)": "another plant", "x = 1;": "no plant",
                            PLANT + "while x, lqr(A, B, 1, 1), end": "3:.*loop", "a = 1; b = 2;": "no plant",
                            PLANT + "if x, return, end\nA = 2*A;": "4:.*return", "p.A = 1; p.B = 1; q.A = 2; q.B = 2;": "no plant",
                            PLANT + "if x, lqr(A, B, 1, 1), else, lqr(A, B, 1, 2), end": "a branch decides",
                            PLANT + "if x, s = ss(A, B), else, s = ss(-A, B), end": "a branch decides",
                            PLANT + "if x, Q = 2; lqr(A, B, Q, 1), end": "3:.*branch",
                            PLANT + "A = [1 2": "never closed", "function K = f(A)\nB = 1; lqr(A, B, 1, 1)": "argument"}.items():
            self.refused(["solve", self.write("plant.m", text)], cause)

    def test_the_manual_s_script(self):
        self.assertEqual(self.imported(code_blocks("expressions.md", "matlab")[0])["Q"], [10, 1])
