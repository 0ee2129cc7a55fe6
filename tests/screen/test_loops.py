"""The figures of Response, Poles and Margins, against closed forms."""
import numpy as np
from screen_case import ScreenCase

# With gamma 0 the design is LQR: K = [1, sqrt(2)], whose poles have 1 rad/s and a damping of 1/sqrt(2).
MASS = {"A": [[0, 1], [0, 0]], "B2": [[0], [1]], "B1": [[0], [1]], "Q": [1, 0], "C2": [[2, 0]], "gamma": 0,
        "state_names": ["position", "speed"], "input_names": ["force"], "output_names": ["sensor"]}


class Loops(ScreenCase):
    def open(self, *arguments):
        self.solved(self.write("mass.yaml", MASS), *arguments, size=(120, 40))

    def figures(self, pattern):
        return [float(figure) for figure in self.wait(pattern).groups()]

    def test_a_step_has_its_overshoot_settling_time_and_input(self):
        self.open()
        self.press("5", "a", "Down")
        found = self.figures(r"position: peak \S+, ends at (\S+), overshoot (\S+) %, settles to 2 % by t = (\S+)\. Largest input: force, (\S+)\.")
        time = np.linspace(0, 10, 10001) / np.sqrt(2)
        error = np.exp(-time) * (np.cos(time) + np.sin(time))
        force = -(1 - error) - 2 * np.exp(-time) * np.sin(time)
        np.testing.assert_allclose(found, [1, 100 * np.exp(-np.pi), time[abs(error) > 0.02][-1] * np.sqrt(2), force.min()], rtol=0.015)
        self.press("Enter", "Enter")
        self.wait(r"sensor: peak \S+, ends at 2,")
        self.press("a")
        self.wait(r"(?s)sensor from position = 1.*sensor: peak 2,.*force, -1\.")

    def test_the_kept_design_lies_over_the_one_on_show(self):
        self.open()
        self.press("k", "W", "Down", "Right", "q", "6")
        self.wait(r"design -0\.595, kept -0\.707,")
        self.press("5", "z")
        self.wait("(?s)the largest input: force.* kept ")

    def test_the_table_of_modes(self):
        self.open()
        self.press("6", "Enter")
        self.wait(r"(?s)rad/s +damping +states.* 1 +0\.707 +(position, speed|speed, position)")

    def test_a_sampled_loop_is_shown_in_the_unit_disc(self):
        self.open("--period", 0.5)
        loop = np.array([[1, 0.5], [0, 1]]) - np.array([[0.125], [0.5]]) @ np.array(self.export()["K"])
        pole = np.linalg.eigvals(loop)[0]
        self.press("6", "z")
        rate = np.log(pole) / 0.5
        np.testing.assert_allclose(self.figures(r"(?s)states.*? ([\d.]+) +([\d.]+)  (?:position|speed).*Re z.*Largest \|z\|: design ([\d.]+)"),
                                   [abs(rate), -rate.real / abs(rate), abs(pole)], rtol=5e-3)

    def test_margins_of_a_sampled_loop(self):
        self.open("--period", 0.5)
        design = self.export()
        z = np.exp(1j * np.linspace(0.01, np.pi, 2000))
        L = [np.array(design["K"][0]) @ np.linalg.solve(at * np.eye(2) - [[1, 0.5], [0, 1]], [0.125, 0.5]) for at in z]
        peak = abs(1 / (1 + np.array(L))).max()
        self.press("9", "z")
        np.testing.assert_allclose(self.figures(r"(?s)┏ Margins.*peak of \|S\| +([\d.]+).*phase, ° +([\d.]+).*force: \|S\| peaks near ([\d.]+)"),
                                   [peak, design["robustness"]["phase_margin"], peak], rtol=1e-2)

    def test_each_input_has_its_own_margins(self):
        # Two loops L = k / (s - a) with k = a + sqrt(a² + Q).
        self.solved(self.write("two.yaml", {"A": [[2, 0], [0, 1]], "B2": [[1, 0], [0, 1]], "Q": [5, 3], "gamma": 0,
                                            "input_names": ["left", "right"]}))
        expected = {name: [a / k, np.degrees(np.arccos(a / k))] for name, a, k in [("left", 2, 5), ("right", 1, 3)]}
        self.press("9")
        np.testing.assert_allclose(self.figures(r"worst phase ([\d.]+)°  gain ([\d.]+)–∞")[::-1], expected["left"], rtol=0.015)
        for name, figures in expected.items():
            self.press("Down")
            np.testing.assert_allclose(self.figures(rf"(?s)at {name} .*phase ([\d.]+)°  gain ([\d.]+)–∞")[::-1], figures, rtol=0.015)
        self.press("Enter")
        for name, figures in expected.items():
            np.testing.assert_allclose(self.figures(rf"{name} +([\d.]+)–∞ +([\d.]+)°"), figures, rtol=0.015)
