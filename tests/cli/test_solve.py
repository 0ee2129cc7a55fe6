"""solve and sweep give designs that hold, and obey each option."""
import csv
import io

import numpy as np
from harness import Case, Plant, bundled, parse, pattern_text, true_cost

EXAMPLE = bundled("example1")
# With every state a group of its own, no diagonal Lyapunov matrix serves a double integrator.
NO_RELAXATION = {"A": [[0, 1], [0, 0]], "B2": [[0], [1]]}


def stage_names(design):
    return [stage["name"] for stage in design["stages"]]


class Solve(Case):
    def test_default_run(self):
        result = self.call("solve", "example1")
        design = parse(result.stdout)
        self.assert_holds(EXAMPLE, design)
        self.assert_close(design["lqr_cost"], Plant(EXAMPLE).lqr_cost(), 1e-9)
        self.assertEqual([design[key] for key in ("method", "objective", "status", "gamma")],
                         ["psgd-dr", "bound", "converged", EXAMPLE["gamma"]])
        self.assertLess(stage_names(design).index("psgd"), stage_names(design).index("dr"))
        self.assertEqual(result.stderr, "")

    def test_a_path_a_name_and_standard_input_are_alike(self):
        self.write("m.yaml", EXAMPLE)
        K = self.solve("example1")["K"]
        self.assertEqual(self.solve("m.yaml")["K"], K)
        self.assertEqual(self.solve("-", input=self.read("m.yaml"))["K"], K)

    def test_gamma_buys_blocks(self):
        for gamma, pattern in ((0, "11/11"), (0.01, "11/11"), (0.1, "10/11"), (10, "10/01")):
            design = self.solve("example1", "--gamma", gamma)
            self.assertEqual((design["gamma"], pattern_text(design)), (gamma, pattern))

    def test_gamma_is_chosen_where_the_model_has_none(self):
        self.write("m.yaml", {key: value for key, value in EXAMPLE.items() if key != "gamma"})
        self.assertGreater(self.solve("m.yaml")["gamma"], 0)

    def test_a_given_pattern(self):
        for text, pattern in (("full", "11/11"), ("diagonal", "10/01"), ("01/11", "01/11")):
            design = self.solve("example1", "--pattern", text)
            self.assert_holds(EXAMPLE, design)
            self.assertEqual(pattern_text(design), pattern)
            self.assertNotIn("gamma", design)

    def test_the_papers_plain_result(self):
        plain = self.solve("example1", "--gamma", 1, "--no-refine", "--no-polish")
        self.assert_holds(EXAMPLE, plain)
        self.assertEqual(plain["K"], plain["relaxation"]["K"])
        np.testing.assert_allclose(plain["K"], [[1, 0.963, 0], [0, 0, 0.553]], atol=1e-3)
        self.assertFalse({"refine", "polish"} & set(stage_names(plain)))
        self.assertLess(self.solve("example1", "--gamma", 1)["h2_cost"], plain["h2_cost"])

    def test_dft_lq_counts_only_its_own_iterations(self):
        def iterations(design):
            return next(stage["iterations"] for stage in design["stages"] if stage["name"] == "dft-lq")
        searched = self.solve("platoon", "--no-refine")
        self.assertEqual(iterations(searched), 0, "DR has solved its topology")
        self.assertGreater(iterations(self.solve("platoon", "--pattern", pattern_text(searched))), 0)

    def test_group_sizes_replace_the_partition(self):
        design = self.solve("example1", "--inputs", "2", "--states", "1,2")
        self.assertEqual([design["partition"][axis] for axis in ("inputs", "states")], [[[1, 2]], [[1], [2, 3]]])
        self.assert_holds(EXAMPLE, design)

    def test_every_method_gives_a_design_that_holds(self):
        for method in "psgd-dr dr psgd admm l1 l1-dr palm lqrsp spi misdp".split():
            with self.subTest(method):
                design = self.solve("example1", "--method", method, "--gamma", 0.5, "--no-refine", "--no-polish")
                self.assertEqual(design["method"], method)
                self.assert_holds(EXAMPLE, design)

    def test_a_run_that_is_cut_off_is_not_called_converged(self):
        design = self.solve("example1", "--method", "dr", "--max-iter", 2, "--tol", "1e-14")
        self.assertEqual(design["status"], "iteration_limit")
        self.assert_holds(EXAMPLE, design)

    def test_a_compared_method_may_be_relaxed_until_it_diverges(self):
        for method, xi, status in ("admm", 2, "converged"), ("admm", 5, "diverged"), ("palm", 5, "diverged"):
            design = self.solve("example1", "--method", method, "--xi", xi, "--no-refine", "--no-polish")
            self.assertEqual(design["status"], status)
            self.assert_holds(EXAMPLE, design)

    def test_a_price_per_norm_is_not_kept_as_a_price_per_block(self):
        self.write("m.yaml", NO_RELAXATION)
        result = self.call("solve", "m.yaml", "--method", "l1", "--gamma", 1000)
        self.assertRegex(result.stderr, "automatic price for each block")
        self.assertEqual(parse(result.stdout)["gamma"], self.solve("m.yaml")["gamma"])

    def test_certify_closes_the_gap(self):
        design = self.solve("example1", "--certify")
        self.assert_close(design["certificate"]["lower_bound"],
                          design["relaxation"]["bound"] + design["gamma"] * design["link_cost"], 1e-5)
        self.assertLessEqual(design["certificate"]["gap"], 1e-5)

    def test_the_thread_count_does_not_change_the_pattern(self):
        self.assertEqual(*(self.solve("platoon", "--threads", count)["pattern"] for count in (1, 3)))

    def test_nor_does_it_where_the_threads_go_to_blas(self):
        """That is from 160 states on. Few blocks keep the run short."""
        random = np.random.default_rng(1)
        model = {"A": (np.eye(160, k=1) + np.eye(160, k=-1) - np.diag(random.uniform(2, 3, 160))).tolist(),
                 "B2": np.eye(160)[:, 20::60].tolist(), "partition": {"inputs": 1, "states": 40}}
        self.write("m.yaml", model)
        one, two = (self.solve("m.yaml", "--no-relaxation", "--threads", count) for count in (1, 2))
        self.assertEqual(one["pattern"], two["pattern"])
        self.assertIn(one["blocks"], range(1, 12))
        self.assert_close(one["h2_cost"], Plant(model).h2_cost(np.array(two["K"])), 1e-8)

    def test_the_true_cost_takes_over_and_says_so(self):
        self.write("m.yaml", NO_RELAXATION)
        result = self.call("solve", "m.yaml")
        design = parse(result.stdout)
        self.assert_holds(NO_RELAXATION, design)
        self.assertEqual(design["objective"], "h2")
        self.assertRegex(result.stderr, "note: .*relaxation")
        self.refused("solve m.yaml --objective bound", "relaxation", status=1)
        self.refused("solve m.yaml --certify", "(?s)relaxation.*With h2, do not certify", status=1)

    def test_a_pattern_that_nothing_stabilises(self):
        self.refused("solve example1 --pattern 01/01 -o d.yaml", "pattern", status=1)
        self.assertEqual(self.files(), [])

    def test_links_are_honoured(self):
        model = EXAMPLE | {"links": {"cost": [[0, 3], [2, 0]], "pin": [[1, 2]], "forbid": [[2, 1]]}}
        self.write("m.yaml", model)
        for options in ([], ["--gamma", 100], ["--objective", "h2"], ["--certify"], ["--blocks", 3]):
            with self.subTest(options):
                design = self.solve("m.yaml", *options)
                self.assert_holds(model, design)
                self.assertEqual((pattern_text(design), design["link_cost"]), ("11/01", 3))
        self.refused("solve m.yaml --pattern 10/01", "pin")
        self.refused("solve m.yaml --pattern 11/11", "forbid|ban")


class Budgets(Case):
    def test_blocks(self):
        design = self.solve("platoon", "--blocks", 7)
        self.assert_holds(bundled("platoon"), design)
        self.assertEqual(design["blocks"], 7)
        self.assertNotIn("gamma", design)

    def test_max_loss_takes_the_fewest_blocks(self):
        design = self.solve("platoon", "--max-loss", "5%")
        self.assert_holds(bundled("platoon"), design)
        self.assertLessEqual(design["h2_cost"], 1.05 * design["lqr_cost"])
        self.assertGreater(self.solve("platoon", "--blocks", design["blocks"] - 1)["h2_cost"], 1.05 * design["lqr_cost"])

    def test_a_budget_that_nothing_meets_names_the_nearest(self):
        self.refused("solve example1 --blocks 0", r"[12] block|--blocks [12]", status=1)


class Sweep(Case):
    def test_the_curve_falls_to_lqr(self):
        sweep = parse(self.call("sweep", "platoon").stdout)
        designs = sweep["designs"]
        self.assertEqual(sweep["format"], "sparselq-sweep/1")
        for design in designs:
            self.assert_holds(bundled("platoon"), design)
        self.assertEqual([design["blocks"] for design in designs], list(range(designs[0]["blocks"], 26)))
        self.assertTrue(np.all(np.diff([design["h2_cost"] for design in designs]) < 0))
        self.assert_close(designs[-1]["h2_cost"], Plant(bundled("platoon")).lqr_cost())

    def test_a_polytope_is_ranked_by_its_guarantee(self):
        designs = parse(self.call("sweep", "uncertain_springs").stdout)["designs"]
        for design in designs:
            self.assert_holds(bundled("uncertain_springs"), design)
        self.assertGreater(len(designs), 2)
        self.assertTrue(np.all(np.diff([true_cost(design) for design in designs]) < 0))

    def test_csv_has_the_same_figures(self):
        designs = parse(self.call("sweep", "example1").stdout)["designs"]
        self.call("sweep", "example1", "-o", "curve.csv")
        for text in (self.read("curve.csv"), self.call("sweep", "example1", "--format", "csv").stdout):
            rows = csv.DictReader(line for line in io.StringIO(text) if not line.startswith("#"))
            self.assertEqual([(int(row["blocks"]), float(row["h2_cost"])) for row in rows],
                             [(design["blocks"], design["h2_cost"]) for design in designs])

    def test_round_off_is_not_shown_as_a_gain_over_lqr(self):
        sweep = parse(self.call("sweep", "example1").stdout)
        sweep["designs"][-1]["h2_cost"] = sweep["designs"][-1]["lqr_cost"] * (1 - 1e-15)
        text = self.call("export", self.write("s.yaml", sweep), "--format", "csv").stdout
        self.assertEqual(float(list(csv.DictReader(io.StringIO(text)))[-1]["loss_percent"]), 0)


class BadModels(Case):
    def test_an_unreadable_model_is_placed_and_exits_2(self):
        self.refused("solve absent.yaml", "absent.yaml")
        self.refused("solve .", "director")
        for text, cause in {
            "": "m.yaml.*empty",
            "A: [[0, 1], [0, 0]\nB2: [0, 1]\n": r"m.yaml:\d+:\d+: ",
            "A:\n  - [0, 1]\n  - [0]\nB2: [0, 1]\n": r"m.yaml:3:\d+: .*row",
            "A: [[0, 1, 2], [0, 0, 1]]\nB2: [0, 1]\n": r"m.yaml:1:\d+: .*square",
            "A: [[0, 1], [0, .nan]]\nB2: [0, 1]\n": r"(?i)m.yaml:1:17: .*(nan|finite)",
            "A: [[0, 1], [0, 0]]\nB2: [0, 1]\npartition: {states: [2, 1]}\n": r"m.yaml:3:\d+: ",
        }.items():
            self.write("m.yaml", text)
            for command in ("solve", "check"):
                with self.subTest(text, command=command):
                    self.refused([command, "m.yaml"], cause)

    def test_an_unsolvable_plant_is_placed_and_exits_1(self):
        for text, cause in {
            "A: [[1, 0], [0, 2]]\nB2: [1, 0]\n": r"m.yaml:\d+:\d+: .*(stabilis|reach)",
            "A: [[1, 0], [0, 2]]\nB2: [[1, 0], [0, 1]]\nR: [1, 0]\n": r"m.yaml:3:\d+: .*(singular|definite)",
        }.items():
            self.write("m.yaml", text)
            for command in ("solve", "sweep", "compare"):
                with self.subTest(text, command=command):
                    self.refused([command, "m.yaml"], cause, status=1)
