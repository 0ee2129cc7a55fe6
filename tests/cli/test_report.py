"""The page that `report` writes, read as XML. Its curves are read back through their own axes."""
import re
import xml.etree.ElementTree as ElementTree

import numpy as np
import scipy.linalg
from harness import Case, parse
from pictures import HOSTILE_AS_TEXT, SVG, hostile_model, svg_texts

PICTURES = {"Topology", "Gain K", "Poles", "Impulse response", "Step response", "Sensitivity"}
DESIGN_COLOUR = "#0072b2"
A = np.array([[0, 1, 0, 0], [-2, -0.1, 1, 0], [0, 0, 0, 1], [1, 0, -2, -0.1]])
B2 = np.eye(4)[:, [1, 3]]
MASSES = {"A": A.tolist(), "B2": B2.tolist(), "B1": B2.tolist(), "C2": np.eye(4)[[0, 2]].tolist(), "Q": 1, "R": 1,
          "partition": {"inputs": 1, "states": 2}}


class Page:
    def __init__(self, source):
        self.source = source
        self.root = ElementTree.fromstring(source)
        self.text = "".join(self.root.itertext())
        self.pictures = {svg.find(SVG + "title").text: svg for svg in self.root.findall(f".//figure/{SVG}svg")}

    def row(self, name, section):
        parts = list(self.root.find("body"))
        start = next(k for k, part in enumerate(parts) if part.text == section)
        return next([cell.text for cell in row[1:]] for part in parts[start:] for row in part.iter("tr") if row[0].text == name)

    def curves(self, title, logarithmic=False):
        """For each plot its name and the design's points, with x in the units of the last plot's axis."""
        def scale(plot, anchor, coordinate, transform):
            ticks = [(float(text.get(coordinate)), transform(float(text.text))) for text in plot.findall(SVG + "text")
                     if text.get("text-anchor") == anchor and re.fullmatch(r"[-\d.e]+", text.text or "")]
            return np.poly1d(np.polyfit(*zip(*ticks), 1))

        plots = [group for group in self.pictures[title].findall(SVG + "g") if group.get("transform")]
        x = scale(plots[-1], "middle", "x", np.log10 if logarithmic else float)
        for plot in plots:
            name = next(text.text for text in plot.findall(SVG + "text") if text.get("transform"))
            paths = " ".join(path.get("d") for path in plot.iter(SVG + "path") if path.get("stroke") == DESIGN_COLOUR)
            pixels = np.array(re.findall(r"[ML]([-\d.]+) ([-\d.]+)", paths), float)
            yield name, x(pixels[:, 0]), scale(plot, "end", "y", float)(pixels[:, 1])


class Report(Case):
    def report(self, model, *options):
        name = self.write("model.yaml", model) if isinstance(model, dict) else model
        self.call("solve", name, *options, "-o", "design.yaml")
        self.call("report", name, "design.yaml", "-o", "report.html")
        page = Page(self.read("report.html"))
        self.assertLessEqual(PICTURES, set(page.pictures))
        for picture in page.pictures.values():
            svg_texts(ElementTree.tostring(picture))
        return page, parse(self.read("design.yaml"))

    def test_the_pictures_are_those_of_the_closed_loop(self):
        page, design = self.report(MASSES, "--pattern", "10/11")
        K = np.array(design["K"])
        loop = A - B2 @ K
        [(_, real, imaginary)] = page.curves("Poles")
        np.testing.assert_allclose(np.sort_complex(real + 1j * imaginary), np.sort_complex(np.linalg.eigvals(loop)), atol=5e-3)
        signals = dict(zip(["x1", "x2", "x3", "x4", "u1", "u2"], np.vstack([np.eye(4), -K])))
        states = {"Impulse response": lambda t: scipy.linalg.expm(loop * t) @ B2[:, 0],
                  "Step response": lambda t: np.linalg.solve(loop, (scipy.linalg.expm(loop * t) - np.eye(4)) @ B2[:, 0])}
        for title, state in states.items():
            responses = list(page.curves(title))
            self.assertCountEqual([name for name, _, _ in responses], signals)
            for name, times, values in responses:
                np.testing.assert_allclose(values, [signals[name] @ state(t) for t in times], atol=1e-2)
            peak = re.search(r"largest input: u1, ([-\d.]+)", "".join(page.pictures[title].itertext()))[1]
            self.assert_close(float(peak), min(signals["u1"] @ state(t) for t in times), 1e-2)
        [(_, decades, values)] = page.curves("Sensitivity", logarithmic=True)
        expected = [np.abs(np.diag(np.eye(2) - K @ np.linalg.solve(1j * w * np.eye(4) - loop, B2))).max() for w in 10**decades]
        np.testing.assert_allclose(values, expected, atol=5e-3)
        self.assertEqual(page.source.count('class="link"'), 1)
        np.testing.assert_allclose(np.array(page.row("u2", "Numbers"), float), K[1], rtol=1e-3)

    def test_margins_stand_beside_those_of_lqr_and_requirements_beside_what_is_reached(self):
        page, design = self.report(MASSES, "--pattern", "diagonal", "--min-damping", "0.5")
        for name, key in [("Damping", "damping"), ("Phase margin, degrees", "phase_margin")]:
            np.testing.assert_allclose(np.array(page.row(name, "Margins"), float),
                                       [design["robustness"][key], design["lqr_robustness"][key]], rtol=1e-3)
        required, reached = page.row("Damping", "Requirements")
        self.assertEqual(required, "≥ 0.5")
        self.assert_close(float(reached), design["robustness"]["damping"], 1e-3)

    def test_it_has_the_warnings_of_check(self):
        page, _ = self.report(MASSES | {"A": (A - 0.099 * np.diag([0, -1, 0, -1])).tolist()}, "--pattern", "00/00")
        causes = re.findall(r"warning: .(.*)", self.call("check", "model.yaml", "design.yaml").stderr)
        self.assertTrue(causes)
        for cause in causes:
            self.assertIn(cause, page.text)

    def test_every_kind_of_controller(self):
        consensus = {"A": [[-1, 1], [1, -1]], "B2": [[1, 0], [0, 1]], "Q": [[1, -1], [-1, 1]]}
        kinds = [(MASSES, ["--period", "0.2", "--delay", "2"], ["sampled every 0.2 s", "2 samples late", "2T", "unit circle"]),
                 (MASSES | {"A": scipy.linalg.expm(0.5 * A).tolist(), "dt": 0.5}, [], ["in steps of 0.5", "Re z"]),
                 (MASSES, ["--feedback", "output", "--order", "1"], ["u = −(K y + Cc z)", "Bc", "y2"]),
                 (MASSES | {"integrate": ["x1"]}, [], ["1 integrator"]),
                 (consensus, ["--allow-drift"], ["may drift"]),
                 ("uncertain_springs", [], ["Guaranteed cost", "not proved between them"])]
        for model, options, words in kinds:
            with self.subTest(words[0]):
                page, design = self.report(model, "--pattern", "full", *options)
                for word in words:
                    self.assertIn(word, page.text)
                self.assert_close(float(page.row("LQR's cost", "Design")[0]), design["lqr_cost"], 1e-5)

    def test_a_sweep_adds_its_curve(self):
        self.call("sweep", self.write("model.yaml", MASSES), "-o", "sweep.yaml")
        designs = parse(self.read("sweep.yaml"))["designs"]
        losses = [100 * (design["h2_cost"] / design["lqr_cost"] - 1) for design in designs]
        page = Page(self.call("report", "model.yaml", "sweep.yaml").stdout)
        self.assertIn("Trade-off", page.pictures)
        for design in designs:
            self.assert_close(float(page.row(str(design["blocks"]), "Other designs")[0]), design["h2_cost"], 1e-5)
        sparsest = min(design["blocks"] for design, loss in zip(designs, losses) if loss <= 5)
        self.assertEqual(page.row("Blocks in use", "Design"), [f"{sparsest} of 4"])
        page = Page(self.call("report", "model.yaml", "sweep.yaml", "--blocks", "1").stdout)
        self.assertEqual(page.row("Blocks in use", "Design"), ["1 of 4"])

    def test_names_stay_text_and_the_page_needs_nothing_else(self):
        model = hostile_model()
        page, _ = self.report(model)
        for words in [model["name"], model["description"], *HOSTILE_AS_TEXT]:
            self.assertIn(words, page.text)
        elements = list(page.root.iter())
        self.assertFalse({"script", "img", "b", "link"} & {element.tag for element in elements})
        self.assertFalse({"src", "href"} & {name for element in elements for name in element.attrib})

    def test_nothing_is_written_for_a_design_that_does_not_hold_or_over_an_input(self):
        design = self.solve("example1")
        self.write("design.yaml", design)
        before = self.read("design.yaml")
        self.assertIn("would overwrite", self.call("report", "example1", "design.yaml", "-o", "design.yaml", status=2).stderr)
        self.assertIn("--blocks 3", self.call("report", "example1", "design.yaml", "--blocks", "1", status=1).stderr)
        self.assertEqual(self.read("design.yaml"), before)
        design["lqr_robustness"]["phase_margin"] += 5
        self.write("design.yaml", design)
        self.assertIn("no report is written", self.call("report", "example1", "design.yaml", "-o", "page.html", status=1).stderr)
        self.assertEqual(self.files(), ["design.yaml"])
