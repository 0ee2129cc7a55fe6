"""Panels saved as SVG and CSV. The data are recomputed."""
import re

import numpy as np
import scipy.linalg
from screen_case import Plant, ScreenCase, bundled
from pictures import HOSTILE_AS_TEXT, csv_rows, hostile_model, svg_texts


class Pictures(ScreenCase):
    def picture(self, name):
        self.answer("P", "Save the picture", name)
        self.wait(f"Wrote the (picture|data) to {name}")
        return (svg_texts if name.endswith(".svg") else csv_rows)(self.read(name))

    def series(self, rows, name):
        return np.array([(float(row[3]), float(row[5])) for row in rows if row[0] == name])

    def focus(self, title):
        while f"┏ {title} " not in (screen := self.terminal.screen()):
            self.press("Tab")
            self.terminal.until(lambda: self.terminal.screen() != screen, "the next panel")

    def test_plots_hold_the_exact_data(self):
        self.solved("example1")
        design, model = self.export(), bundled("example1")
        plant = Plant(model)
        A, B2 = plant.vertices[0]
        loop = A - B2 @ np.array(design["K"])
        self.focus("Poles")
        self.wait("× design")
        poles = self.series(self.picture("poles.csv"), "design") @ [1, 1j]
        np.testing.assert_allclose(np.sort_complex(poles), np.sort_complex(np.linalg.eigvals(loop)), rtol=1e-8)
        self.assertLessEqual({"Poles", "design", "LQR"}, set(self.picture("poles.svg")))
        self.focus("Response")
        self.press("Down")
        self.wait("x1 after w1")
        times, values = self.series(self.picture("response.csv"), "design").T
        np.testing.assert_allclose(values, [(scipy.linalg.expm(loop * t) @ np.array(model.get("B1", np.eye(3))))[0, 0] for t in times], atol=1e-8)
        self.focus("Trade-off")
        [point] = self.series(self.picture("curve.csv"), "this design")
        np.testing.assert_allclose(point, [design["blocks"], 100 * (design["h2_cost"] / design["lqr_cost"] - 1)])
        self.focus("Residuals")
        self.assertIn("residual", self.picture("residuals.svg"))
        steps = [float(row[3]) for row in self.picture("residuals.csv") if (row[0], row[2]) == ("residual", "DR iteration")]
        self.assertEqual(steps, list(range(1, len(steps) + 1)))
        self.assertAlmostEqual(len(steps), int(self.wait(r"DR ✓ (\d+)")[1]), delta=1)

    def test_the_unit_circle_is_round(self):
        self.solved("example1", "--period", 0.1, size=(120, 40))
        self.focus("Poles")
        self.wait("Re z")
        self.picture("poles.svg")
        circle = max(re.findall(r'<path d="(M[^"]*L[^"]*)"', self.read("poles.svg")), key=len)
        width, height = np.ptp(np.array(re.findall(r"[ML]([-\d.]+) ([-\d.]+)", circle), float), axis=0)
        self.assert_close(width, height, 0.01)

    def test_the_gain_and_the_topology_keep_names_as_text(self):
        self.solved(self.write("hostile.yaml", hostile_model()))
        design = self.export()
        cells = [name if name[0] in '<"' else "'" + name for name in HOSTILE_AS_TEXT]
        self.press("2")
        head, *rows = self.picture("gain.csv")
        self.assertEqual((head[1:], [row[0] for row in rows]), (cells, cells))
        np.testing.assert_array_equal(np.array([row[1:] for row in rows], float), design["K"])
        self.assertLessEqual(set(HOSTILE_AS_TEXT), set(self.picture("gain.svg")))
        self.press("3")
        self.assertEqual([row[:3] for row in self.picture("links.csv")[1:]],
                         [[cells[i], cells[j], str(int(i == j))] for i, j in np.argwhere(design["pattern"])])
        self.assertLessEqual(set(HOSTILE_AS_TEXT), set(self.picture("links.svg")))
        self.assertEqual(self.read("links.svg").count('class="link"'), design["blocks"] - np.trace(design["pattern"]))

    def test_what_cannot_be_saved_is_refused_and_a_file_is_not_lost(self):
        self.solved("example1")
        self.press("P")
        self.wait("Choose a panel")
        self.focus("Reference")
        self.press("P")
        self.wait("This panel shows no plot")
        self.press("2")
        self.answer("P", "Save the picture", "gain.png")
        self.wait(r"picture is \.svg")
        self.escape("Save the picture")
        self.write("gain_k.csv", "mine")
        self.press("P", "Tab", "Enter")
        self.wait("gain_k.csv already exists")
        self.escape("already exists")
        self.assertEqual((self.files(), self.read("gain_k.csv")), (["gain_k.csv"], "mine"))
