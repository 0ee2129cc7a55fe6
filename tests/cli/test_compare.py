import csv
import re

from harness import Case, pattern_text


class Compare(Case):
    def rows(self, *arguments):
        return list(csv.DictReader(self.call("compare", *arguments, "--format", "csv").stdout.splitlines()))

    def test_each_row_is_what_the_method_reaches_by_itself(self):
        rows = self.rows("example1", "--method", "psgd-dr,l1,lqrsp", "--gamma", "0.5,50,1")
        self.assertEqual([(row["method"], float(row["gamma"])) for row in rows], [("psgd-dr", 0.5), ("l1", 50), ("lqrsp", 1)])
        for row in rows:
            design = self.solve("example1", "--method", row["method"], "--gamma", row["gamma"], "--no-refine", "--no-polish")
            own = [stage["iterations"] for stage in design["stages"] if stage["name"] in row["method"].split("-")]
            self.assertEqual((row["pattern"], int(row["blocks"]), row["status"], int(row["iterations"])),
                             (pattern_text(design), design["blocks"], design["status"], sum(own)))
            self.assertEqual(float(row["true_cost"]), design["h2_cost"])
            self.assert_close(float(row["loss_percent"]), 100 * (design["h2_cost"] / design["lqr_cost"] - 1))

    def test_a_bound_is_that_of_the_gain_beside_it(self):
        dr, l1, lqrsp = self.rows("example1", "--method", "dr,l1,lqrsp", "--gamma", "1,50,1")
        self.assert_close(float(dr["bound"]), 2.790, 1e-3)
        self.assert_close(float(l1["bound"]), 7.3068, 1e-4)
        self.assertEqual(lqrsp["bound"], "")

    def test_polish_removes_the_shrinkage(self):
        dr, l1 = self.rows("example1", "--method", "dr,l1", "--gamma", "1,50", "--polish")
        self.assertEqual(dr["pattern"], l1["pattern"])
        self.assert_close(float(l1["true_cost"]), float(dr["true_cost"]))

    def test_one_budget_for_all(self):
        rows = self.rows("example1", "--blocks", 3)
        self.assertEqual([row["method"] for row in rows], "psgd-dr dr psgd admm l1 l1-dr palm lqrsp spi".split())
        self.assertTrue(all(int(row["blocks"]) <= 3 and row["gamma"] == "" for row in rows), rows)

    def test_the_text_has_a_table_and_one_plot(self):
        table, plot = self.call("compare", "example1", "--method", "dr,admm", "--trace", "t.csv").stdout.split("Residuals")
        self.assertRegex(table, "method +gamma +blocks +bound +true cost +loss % +iterations +time s +status +pattern")
        self.assertRegex(table, r"\na dr .* converged +10/11\nb admm ")
        curves = "".join(re.findall(r"\|(.*)", plot))
        self.assertLessEqual({"a", "b"}, set(curves))
        self.assertRegex(plot, r"1e-\d+ \|")
        self.assertEqual({row["method"] for row in csv.DictReader(self.read("t.csv").splitlines())}, {"dr", "admm"})

    def test_large_patterns_are_drawn(self):
        text = self.call("compare", "platoon", "--method", "dr,dr", "--gamma", "0.01,1").stdout
        pictures = zip(*re.findall(r"(?m)^([#.]{5}) +([#.]{5})$", text))
        self.assertEqual(["/".join(picture).translate({35: "1", 46: "0"}) for picture in pictures],
                         [row["pattern"] for row in self.rows("platoon", "--method", "dr,dr", "--gamma", "0.01,1")])

    def test_a_method_without_a_design_keeps_its_row(self):
        self.write("m.yaml", {"A": [[0, 1], [0, 0]], "B2": [0, 1]})
        result = self.call("compare", "m.yaml", "--method", "dr,lqrsp", "--format", "csv")
        dr, lqrsp = csv.DictReader(result.stdout.splitlines())
        self.assertEqual((dr["status"], dr["true_cost"]), ("no design", ""))
        self.assertGreater(float(lqrsp["true_cost"]), 0)
        self.assertRegex(result.stderr, "dr: .*relaxation")
        self.call("compare", "m.yaml", "--method", "dr", status=1)

    def test_what_has_no_bound_is_compared_on_the_true_cost(self):
        for model, *options in ("example1", "--min-decay", 0.6), ("position_sensors",):
            result = self.call("compare", model, *options, "--method", "dr,admm", "--format", "csv")
            dr, admm = csv.DictReader(result.stdout.splitlines())
            self.assertEqual((dr["bound"], admm["status"]), ("", "no design"))
            design = self.solve(model, *options, "--method", "dr", "--no-refine", "--no-polish")
            self.assert_close(float(dr["true_cost"]), design["h2_cost"])

    def test_wrong_calls(self):
        self.refused("compare example1 --method dr,newton", "psgd-dr.*misdp")
        self.refused("compare example1 --method dr,l1 --gamma 1,2,3", "3 gammas for 2 methods")
        self.refused("compare example1 --gamma 1 --blocks 2", "cannot be used together")
        self.refused("compare example1 --polish --no-polish", "cannot be used together")
        self.refused("compare example1 --format dot", "text or --format csv")
        self.refused("compare example1 --method " + ",".join(["dr"] * 17), "at most 16")
