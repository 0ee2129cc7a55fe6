"""The bundled lessons are true: their claims, and what their texts say beyond any claim."""
import itertools

import numpy as np
import scipy.linalg

from harness import SOURCE, Case, Plant, bundled, parse, pattern_text

LESSONS = sorted((SOURCE / "share" / "lessons").glob("*.yaml"))
PLAIN = ["--no-refine", "--no-polish"]


class Claims(Case):
    def test_every_claim_holds(self):
        self.assertGreaterEqual(len(LESSONS), 10)
        for path in LESSONS:
            with self.subTest(path.stem):
                steps = parse(path.read_text(encoding="utf-8"))["steps"]
                claims = sum(len(step["claims"]) for step in steps)
                self.assertEqual(self.call("lesson", "--check", path.stem).stdout,
                                 f"{path.stem}: steps {len(steps)}, claims {claims}, faults 0\n")

    def test_platoon_blocks_fade_with_distance(self):
        K = np.array(self.solve("platoon", "--pattern", "full")["K"])
        norms = np.array([np.linalg.norm(part, axis=1) for part in np.split(K, [1, 3, 5, 7], axis=1)])
        means = [np.mean([*np.diag(norms, k), *np.diag(norms, -k)]) for k in range(5)]
        self.assertEqual(means, sorted(means, reverse=True))

    def test_a_high_threshold_removes_the_block_but_cycles(self):
        design = self.solve("example1", "--method", "dr", "--gamma", 0.5, "--eta", 1, "--start", "zero", *PLAIN)
        self.assertEqual((pattern_text(design), design["status"]), ("10/01", "stalled"))

    def test_no_fixed_point_exists_at_the_first_bad_step(self):
        """A fixed point is a pattern's optimum, all of whose blocks pass the threshold."""
        feasible = 0
        for bits in itertools.product("01", repeat=4):
            result = self.call("solve", "example1", "--pattern", "{}{}/{}{}".format(*bits), "--objective", "bound",
                               "--no-polish", status=None)
            if result.returncode != 0:
                continue
            feasible += 1
            optimum = parse(result.stdout)["relaxation"]
            P = np.array(optimum["K"]) @ np.array(optimum["W1"])
            squares = [np.sum(block ** 2) for block in (P[0, :2], P[0, 2:], P[1, :2], P[1, 2:])]
            self.assertLess(min(square for square, bit in zip(squares, bits) if bit == "1"), 2 * 0.1 * 10)
        self.assertEqual(feasible, 9)

    def test_lqrsp_leaves_a_poorly_damped_loop(self):
        K = self.solve("example1", "--method", "lqrsp", "--gamma", 200, *PLAIN)["K"]
        A, B = Plant(bundled("example1")).vertices[0]
        poles = np.linalg.eigvals(A - B @ K)
        self.assertLess(min(-poles.real / abs(poles)), 0.2)

    def test_a_budget_finds_what_the_bound_rules_out(self):
        self.assertEqual(pattern_text(self.solve("example1", "--blocks", 2)), "10/10")

    def test_the_guarantee_covers_the_plants_between_the_vertices(self):
        model = bundled("uncertain_springs")
        design = self.solve("uncertain_springs", "--gamma", 10)
        corners = np.array([vertex["A"] for vertex in model["vertices"]], float)
        self.assertEqual(sorted(set(corners[:, 1, 2]) | set(corners[:, 5, 2])), [0.5, 2])
        for weights in np.random.default_rng(1).dirichlet(np.ones(4), 20):
            inside = Plant(model | {"vertices": [{"A": np.tensordot(weights, corners, 1).tolist()}]})
            self.assertLess(inside.h2_cost(np.array(design["K"])), design["guarantee"]["cost"])

    def test_the_margins_lesson_against_a_frequency_sweep(self):
        A, B = Plant(bundled("example1")).vertices[0]
        s = 1j * np.geomspace(1e-2, 1e2, 4000)[:, None, None]
        for options, peak, margin in (([], 2.0, 31), (["--max-sensitivity", 1.3], 1.3, 51)):
            K = np.array(self.solve("example1", "--pattern", "01/10", "--objective", "h2", *options)["K"])
            S = 1 - np.diagonal(K @ np.linalg.inv(s * np.eye(3) - A + B @ K) @ B, axis1=1, axis2=2)
            L = 1 / S - 1
            crossings = L[1:][np.diff(abs(L) > 1, axis=0)]
            self.assertAlmostEqual(abs(S).max(), peak, delta=0.05)
            self.assertAlmostEqual(abs(np.angle(-crossings, deg=True)).min(), margin, delta=0.7)

    def test_the_valves_move_a_zero_across_the_axis(self):
        areas = np.array([28, 32, 28, 32])
        for name, shares, crossed in (("quadtank_min", [0.7, 0.6], False), ("quadtank_nonmin", [0.43, 0.34], True)):
            A, B = Plant(bundled(name)).vertices[0]
            flows = areas[:, None] * B
            np.testing.assert_allclose(np.diag(flows) / flows.sum(axis=0), shares, rtol=1e-4)
            pencil = np.block([[A, B], [np.eye(2, 6)]])
            zeros = scipy.linalg.eigvals(pencil, np.diag([1, 1, 1, 1, 0, 0]))
            self.assertEqual(max(zeros[np.isfinite(zeros)].real) > 0, crossed)
            levels = -np.linalg.solve(A, B)[:2]
            self.assertEqual(list(levels.argmax(axis=0)), [1, 0] if crossed else [0, 1])
