"""check and export, which read designs back."""
import copy

import numpy as np
from harness import Case, Plant, bundled, parse


class Plants(Case):
    def check(self, model, *options, status=0):
        result = self.call("check", self.write("m.yaml", model), *options, status=status)
        return parse(result.stdout), result.stderr

    def test_a_sound_plant(self):
        model = bundled("example1") | {"name": 'a "b": \\ é'}
        found, errors = self.check(model)
        self.assertEqual([found[key] for key in ("model", "states", "inputs", "open_loop_stable", "relaxation")],
                         [model["name"], 3, 2, False, "feasible"])
        self.assertTrue(all(found[key] is True for key in ("weights_valid", "stabilisable", "detectable", "all_holds")))
        self.assert_close(found["lqr_cost"], Plant(model).lqr_cost(), 1e-8)
        self.assert_close(found["bound"], self.solve("example1", "--pattern", "full")["relaxation"]["bound"])
        self.assertEqual(errors, "")

    def test_figures_of_any_size_are_numbers_in_yaml(self):
        found, _ = self.check({"A": [[-1e-7]], "B2": [[1]], "B1": [[1e5]]})
        self.assert_close(found["spectral_abscissa"], -1e-7)
        self.assert_close(found["lqr_cost"], 1e10)

    def test_an_infeasible_relaxation_is_a_warning(self):
        model = {"A": [[0, 1], [-1, -1]], "B2": [0, 1]}
        found, errors = self.check(model)
        self.assertEqual((found["relaxation"], found["all_holds"]), ("infeasible", True))
        self.assertRegex(errors, "warning.*relaxation is infeasible for this partition")
        self.assertEqual(self.check(model, "--states", 2)[0]["relaxation"], "feasible")

    def test_forbidden_blocks_stay_out_of_the_relaxation(self):
        found, _ = self.check(bundled("example1") | {"links": {"forbid": [[1, 2], [2, 1]]}})
        self.assert_close(found["bound"], self.solve("example1", "--pattern", "diagonal")["relaxation"]["bound"])

    def test_an_unstabilisable_plant(self):
        found, errors = self.check({"A": [[1, 0], [0, 2]], "B2": [1, 0], "state_names": ["near", "far"]}, status=1)
        self.assertEqual((found["stabilisable"], found["all_holds"]), (False, False))
        self.assertRegex(errors, r"m.yaml:\d+:\d+: .*far")


class Designs(Case):
    def tampered(self, design, *path, change):
        design = part = copy.deepcopy(design)
        for key in path[:-1]:
            part = part[key]
        part[path[-1]] = change(part[path[-1]])
        return self.write("changed.yaml", design)

    def test_each_claim_is_recomputed(self):
        for model, paths in {
            "example1": [("h2_cost",), ("lqr_cost",), ("link_cost",), ("K", 0, 0), ("K", 0, 2), ("relaxation", "bound"),
                         ("relaxation", "W1", 0, 0), ("relaxation", "K", 1, 2)],
            "uncertain_springs": [("guarantee", "cost"), ("guarantee", "X", 0, 0)],
        }.items():
            design = self.solve(model)
            self.assertIs(parse(self.call("check", model, self.write("d.yaml", design)).stdout)["all_holds"], True)
            for path in paths:
                with self.subTest(path):
                    self.tampered(design, *path, change=lambda value: 0.9 * value - 0.01)
                    result = self.call("check", model, "changed.yaml", status=1)
                    self.assertIs(parse(result.stdout)["all_holds"], False)
                    self.assertIn("changed.yaml", result.stderr)

    def test_a_design_keeps_its_own_partition(self):
        design = self.call("solve", "platoon", "--inputs", "2,3", "--states", "3,6").stdout
        self.assertEqual(parse(self.call("check", "platoon", "-", input=design).stdout)["verified"], 1)

    def test_a_design_is_held_to_the_links_of_the_model(self):
        for partition in ([], ["--states", "1"], ["--inputs", "2", "--states", "3"]):
            self.call("solve", "example1", "--pattern", "full", *partition, "-o", "d.yaml")
            for links, cause in [({"forbid": [[1, 2]]}, r"forbids the link \[1, 2\].* u1 reads x3"),
                                 ({"cost": [[1, 3], [1, 1]]}, "the model's prices")]:
                with self.subTest(partition=partition, links=links):
                    self.write("m.yaml", bundled("example1") | {"links": links})
                    self.assertRegex(self.call("check", "m.yaml", "d.yaml", status=1).stderr, cause)
                    self.refused("export d.yaml --model m.yaml --format c", cause, status=1)
        self.call("solve", "example1", "--pattern", "110/001", "--states", "1", "-o", "d.yaml")
        self.write("m.yaml", bundled("example1") | {"links": {"pin": [[2, 1]]}})
        self.assertRegex(self.call("check", "m.yaml", "d.yaml", status=1).stderr, r"pins the link \[2, 1\]")

    def test_a_design_that_obeys_the_links_holds_in_any_partition(self):
        self.write("m.yaml", bundled("example1") | {"links": {"cost": [[1, 3], [2, 5]], "pin": [[1, 1]]}})
        for partition in ([], ["--states", "1"], ["--states", "1,2"]):
            self.call("check", "m.yaml", "-", input=self.call("solve", "m.yaml", *partition).stdout)

    def test_a_cost_of_zero_holds_to_within_round_off(self):
        self.write("m.yaml", {"A": [[0, 1], [0, 0]], "B2": [0, 1], "C": [[0.21, 0.27]], "D": [[0.3]]})
        design = parse(self.call("solve", "m.yaml", "--pattern", "full").stdout)
        self.assertEqual(design["lqr_cost"], 0)
        design.pop("relaxation", None)
        for cost, status in ((0, 0), (1e-16, 0), (1e-11, 1)):
            self.call("check", "m.yaml", self.write("d.yaml", design | {"h2_cost": cost, "lqr_cost": cost}), status=status)

    def test_a_design_for_another_plant(self):
        self.call("solve", "quadtank_min", "-o", "d.yaml")
        for model in ("quadtank_nonmin", "platoon"):
            self.assertRegex(self.call("check", model, "d.yaml", status=1).stderr, "another|different|fingerprint")

    def test_a_file_that_is_no_design(self):
        self.refused("check example1 absent.yaml", "absent.yaml")
        self.refused(["check", "example1", self.write("m.yaml", bundled("example1"))], "m.yaml")

    def test_a_sweep_is_checked_design_by_design(self):
        sweep = parse(self.call("sweep", "example1").stdout)
        count = len(sweep["designs"])
        self.assertEqual(parse(self.call("check", "example1", self.write("s.yaml", sweep)).stdout)["verified"], count)
        self.tampered(sweep, "designs", 1, "h2_cost", change=lambda cost: cost * 0.999)
        result = self.call("check", "example1", "changed.yaml", status=1)
        self.assertEqual(parse(result.stdout)["verified"], count - 1)
        self.assertIn("design 2", result.stderr)

    def exported_gain(self, *arguments, **options):
        names = {}
        exec(self.call("export", *arguments, "--format", "python", **options).stdout, names)
        return np.array(names["K"]).tolist()

    def test_export_keeps_the_gain(self):
        self.call("solve", "example1", "-o", "d.yaml")
        K = parse(self.read("d.yaml"))["K"]
        self.assertEqual(self.exported_gain("d.yaml"), K)
        self.assertEqual(self.exported_gain("-", "--model", "example1", input=self.read("d.yaml")), K)
        self.call("export", "d.yaml", "-o", "gain.h")
        self.assertEqual(self.read("gain.h"), self.call("export", "d.yaml", "--format", "c").stdout)

    def test_export_refuses_what_does_not_hold(self):
        design = self.solve("example1", "--pattern", "diagonal")
        self.tampered(design, "K", 0, 2, change=lambda _: 1.0)
        self.refused("export changed.yaml -o gain.h", "outside its pattern", status=1)
        self.tampered(design, "K", 0, 0, change=lambda gain: -gain)
        self.refused("export changed.yaml -o gain.h --model example1", "stab", status=1)
        self.assertEqual(self.files(), ["changed.yaml"])

    def test_export_from_a_sweep(self):
        sweep = parse(self.call("sweep", "example1").stdout)
        self.write("s.yaml", sweep)
        second = sweep["designs"][1]
        self.assertEqual(self.exported_gain("s.yaml", "--blocks", second["blocks"]), second["K"])
        self.refused("export s.yaml --format c", "--blocks N")
        self.refused("export s.yaml --format c --blocks 0", f"--blocks {sweep['designs'][0]['blocks']}", status=1)
        for count in (1, 3):
            self.write("s.yaml", sweep | {"designs": sweep["designs"][:count]})
            lines = self.call("export", "s.yaml", "--format", "csv").stdout.splitlines()
            lines = [line for line in lines if not line.startswith("#")]
            self.assertEqual((len(lines), "h2_cost" in lines[0]), (1 + count, True))
