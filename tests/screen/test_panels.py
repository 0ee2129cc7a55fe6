"""Each panel's figures, recomputed, and its keys."""
import re

import numpy as np
from screen_case import TITLES, Plant, ScreenCase, bundled, parse


def ring(agents):
    A = -np.eye(agents) + 0.6 * np.roll(np.eye(agents), 1, axis=1)
    return {"A": A.tolist(), "B2": np.eye(agents).tolist(), "gamma": 1e-3,
            "input_names": [f"bot{i + 1}" for i in range(agents)]}


class Focus(ScreenCase):
    def test_tab_visits_every_panel_and_z_zooms_it(self):
        self.solved("example1")
        for title in [*TITLES, "Response", "Poles", "Stages", "Reference"]:
            self.press("Tab")
            self.wait(f"┏ {title} ")
        self.press("3", "z")
        self.assertNotIn("Gain K", self.wait("┏ Topology ━{50}").string)
        self.press("z")
        self.wait("Gain K")
        self.escape("┏")

    def test_a_larger_terminal_has_more_panels(self):
        self.assertNotIn("Response", self.solved("example1").screen())
        self.terminal.resize(120, 40)
        self.wait("Response.*Poles.*Stages")

    def test_help_opens_at_the_focused_panel(self):
        self.solved("example1")
        self.type("2?")
        self.wait("(?s)Help: Gain K.*Frobenius")


class Gain(ScreenCase):
    def test_the_cursor_gives_the_block_and_the_cost_of_a_change(self):
        self.solved("example1")
        design = self.export()
        self.assertEqual(design["pattern"], [[1, 0], [1, 1]])
        self.press("2", "Down")
        first, second, cost = map(float, self.wait(r"u2 ← .*K = \[(\S+) (\S+)\]\. Dropping it: cost (\S+)").groups())
        np.testing.assert_allclose([first, second], design["K"][1][:2], rtol=1e-2)
        self.assert_close(cost, self.solve("example1", "--pattern", "10/01")["h2_cost"], 1e-3)
        self.press("Up", "Right")
        self.assert_close(float(self.wait(r"not used\. Adding it: cost (\S+)")[1]), design["lqr_cost"], 1e-3)

    def test_pins_and_bans_bind_the_design(self):
        self.solved("example1")
        self.press("2", "Right", "p")
        self.wait("(?s)◆.*Stable.*, pinned")
        self.assertEqual(self.export("pinned.yaml")["pattern"][0][1], 1)
        self.press("p", "Down", "f")
        self.wait("(?s)×.*Stable.*, forbidden")
        self.assertEqual(self.export("banned.yaml")["pattern"][1][1], 0)
        self.press("f")
        self.terminal.wait_gone("edited")

    def test_a_drawn_topology_gets_its_dft_lq_gain(self):
        self.solved("example1", "--no-polish", "--objective", "bound")
        self.press("2", "a", "Down", "Enter")
        self.cost("given topology.*2 of 4 blocks")
        np.testing.assert_allclose(self.export()["K"], self.solve("example1", "--pattern", "10/01", "--no-polish")["K"], atol=1e-4)
        self.press("A")
        self.cost("γ 0.1 .*3 of 4 blocks")

    def test_a_large_gain_is_packed_and_scrolls_when_zoomed(self):
        self.solved(self.write("ring.yaml", ring(24)), "--objective", "h2")
        self.assertRegex(self.terminal.screen(), "[▀▄]")
        self.press("2", "z")
        self.assertNotIn("bot24", self.wait("bot10 ").string)
        self.press("NPage", "NPage", "NPage", "End")
        self.assertNotIn("bot1 ", self.wait("bot24 ← x24").string)


class Topology(ScreenCase):
    def test_a_failure_costs_what_the_gain_costs_without_the_link(self):
        self.solved("platoon", "--objective", "bound", size=(120, 40))
        design, plant = self.export(), Plant(bundled("platoon"))
        self.press("3")
        verdicts = set()
        for row, reads in enumerate(design["pattern"]):
            self.press(*["Left"] * 5)
            for col in np.flatnonzero(reads):
                K = np.array(design["K"], float)
                K[row, np.array(design["partition"]["states"][col]) - 1] = 0
                shown = self.wait(rf"car{row + 1} reads car{col + 1}; {sum(reads)} groups? in all\. If this is lost(?:: cost (\S+)|, the loop goes unstable)")[1]
                # A pole that stays at zero may fall on either side by round-off.
                abscissa = np.linalg.eigvals(plant.vertices[0][0] - plant.vertices[0][1] @ K).real.max()
                self.assertEqual(shown is None, abscissa > -1e-9)
                if shown:
                    self.assert_shown(float(shown), plant.h2_cost(K))
                verdicts.add(shown is None)
                self.press("Right")
            self.press("Down")
        self.assertEqual(verdicts, {True, False})
        self.assertRegex(self.terminal.screen(), "(?s)[▲▼◀▶].*▶ reader")

    def test_many_agents_show_a_neighbourhood(self):
        self.solved(self.write("ring.yaml", ring(20)), "--objective", "h2")
        self.press("3", "NPage")
        self.wait(r"(?s)a part of \d+ links.*─▶ bot11 ─")


class TradeOff(ScreenCase):
    def test_a_sweep_fills_the_curve_and_a_point_loads(self):
        self.solved("example1")
        self.press("s")
        self.wait("Sweep done")
        designs = self.export("curve.yaml", "E")["designs"]
        self.assertEqual([d["blocks"] for d in designs], [d["blocks"] for d in parse(self.call("sweep", "example1").stdout)["designs"]])
        self.assertEqual(self.export("curve.csv", "E"), self.call("export", "curve.yaml", "--format", "csv").stdout)
        self.press("4", "Home")
        for design in reversed(designs):
            self.assert_shown(self.cost(rf" {design['blocks']} of 4 blocks"), design["h2_cost"])
            self.press("Right")
        self.press("Home")
        high = designs[-2]["h2_cost"] - designs[-1]["h2_cost"]
        self.assert_close(float(self.wait(r"wins for γ in 0 – (\S+)\.")[1]), high, 0.05)
        self.assertEqual(self.export()["K"], designs[-1]["K"])


class Dynamics(ScreenCase):
    def test_poles_are_those_of_each_vertex(self):
        self.solved("uncertain_springs", size=(120, 40))
        K, plant = np.array(self.export()["K"], float), Plant(bundled("uncertain_springs"))
        for index, (A, B) in enumerate(plant.vertices, 1):
            self.press("6")
            shown = self.wait(rf"(?s)Poles[^\n]*vertex {index}/.*Largest real part: design (\S+), LQR \S+, open loop")[1]
            self.assert_close(float(shown), np.linalg.eigvals(A - B @ K).real.max(), 1e-2)
            self.press("v")

    def test_the_response_has_three_loops_and_any_state(self):
        self.solved("platoon")
        self.press("5")
        self.wait("(?s)‖x‖ after w1.*design.*LQR.*open loop")
        self.press("Down", "Down", "d")
        self.wait("gap2 after w2")


class Records(ScreenCase):
    def test_stages_shows_what_each_reached(self):
        self.solved("example1")
        stages = {stage["name"]: stage for stage in self.export()["stages"]}
        self.press("7", "z")
        blocks, bound = self.wait(r"┃ DR +(\d+) +(\S+) .*converged").groups()
        self.assertEqual(int(blocks), stages["dr"]["blocks"])
        self.assert_shown(float(bound), stages["dr"]["bound"])

    def test_small_costs_stand_apart_and_the_scrollbar_is_no_focus_border(self):
        self.solved(self.write("small.yaml", bundled("example1") | {"B1": (0.0123 * np.eye(3)).tolist()}), size=(120, 34))
        screen = self.wait("▐").string
        self.assertNotIn("┃", screen)
        self.assertRegex(screen, r"LQR +– +– +[\d.e-]+ ")

    def test_the_strips_of_residuals_have_their_scales(self):
        self.solved("example1", "--gamma", 0, size=(120, 40))
        low, high = map(float, self.wait(r"obj\.│.* ([\d.]+) – ([\d.]+)│.*\n.*blk\.│[^\d]* 4│").groups())
        self.assert_close(low, self.cost(), 5e-3)
        self.assertGreater(high, low)

    def test_the_reference_shows_what_differs(self):
        self.solved("example1", "--objective", "bound")
        kept = self.cost()
        self.press("k")
        now = self.set_gamma(1)
        self.press("8")
        screen = self.wait("− u2 reads x1,x2").string
        self.assert_close(float(re.search(r"reference: 1 block dropped; cost \+(\S+) %", screen)[1]), 100 * (now / kept - 1), 1e-2)
        self.press("K")
        self.wait("k keeps the design")
