"""What the commands say about the two costs: the hint, the note and the trace."""
import csv
import re

from harness import Case, bundled

# With a group for each state, no block-diagonal Lyapunov matrix serves a double integrator.
NO_BOUND = {"A": [[0, 1], [0, 0]], "B2": [[0], [1]], "gamma": 0.1}
HINT = r"(?s)better at this gamma: (\d+) blocks, cost ([\d.]+),.*add --objective h2"


class Hint(Case):
    def test_a_terminal_is_told_of_a_better_design_that_the_option_gives(self):
        status, shown = self.on_terminal("solve", "platoon")
        self.assertEqual(status, 0)
        blocks, cost = map(float, re.search(HINT, shown).groups())
        default, better = self.solve("platoon"), self.solve("platoon", "--objective", "h2")
        self.assertEqual(default["objective"], "bound")
        hinted = cost + default["gamma"] * blocks
        self.assertLess(hinted, default["h2_cost"] + default["gamma"] * default["blocks"])
        self.assertLessEqual(better["h2_cost"] + better["gamma"] * better["blocks"], hinted * (1 + 1e-5))

    def test_there_is_none_after_a_choice_or_with_nothing_better(self):
        chosen = self.write("plant.yaml", bundled("platoon") | {"objective": "bound"})
        for arguments in [["platoon", "--objective", "bound"], ["platoon", "--quiet"], [chosen], ["example1"]]:
            self.assertNotIn("--objective h2", self.on_terminal("solve", *arguments)[1], arguments)
        self.assertEqual(self.call("solve", "platoon").stderr, "")


class TrueCost(Case):
    def test_a_missing_bound_is_a_note(self):
        path = self.write("plant.yaml", NO_BOUND)
        self.assertRegex(self.call("solve", path, "--objective", "h2").stderr, r"\Aplant\.yaml: note: .*true cost\n\Z")
        self.assertEqual(self.call("solve", path, "--objective", "h2", "--quiet").stderr, "")

    def test_the_methods_options_apply_without_a_warning(self):
        self.assertEqual(self.call("solve", "example1", "--objective", "h2", "--xi", 0.9).stderr, "")

    def test_the_trace_names_each_stages_cost(self):
        for option, cost in [("--objective=h2", "bound"), ("--no-relaxation", "h2")]:
            self.call("solve", "example1", option, "--trace", "trace.csv")
            rows = list(csv.DictReader(self.read("trace.csv").splitlines()))
            self.assertEqual(list(rows[0])[-2:], ["cost", "jump"])
            self.assertLessEqual({("psgd", cost), ("dr", cost), ("h2-search", "h2")},
                                 {(row["stage"], row["cost"]) for row in rows})
            self.assertLessEqual({row["stage"] for row in rows if row["jump"] != "0"}, {"dr"})
