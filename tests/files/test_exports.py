"""Each export goes to its real consumer, with awkward names and numbers and scattered groups."""
import csv
import json
import re
import runpy
import shutil
import xml.etree.ElementTree as ElementTree

import numpy as np
import scipy.io
from fixtures import AWKWARD_NAMES, SAMPLES, awkward_design
from harness import Case, code_blocks, needs, parse, true_cost

STRICT = ["-Wall", "-Wextra", "-Wconversion", "-pedantic", "-Werror", "-trigraphs"]
HIDDEN = "[\x00-\x1f\x7f-\x9f\u2028-\u202e]"
PROGRAM = """
#include "gain.h"
#include "gain.h"
#include <math.h>
#include <stdio.h>
int main(void)
{
    double x[CARTS_STATES], u[CARTS_INPUTS];
    for (int trial = 0; trial < 2 * CARTS_STATES; trial++) {
        for (int j = 0; j < CARTS_STATES; j++)
            x[j] = j != trial / 2 ? 0.0 : trial % 2 ? (double)NAN : 1.0;
        carts_control(x, u);
        for (int i = 0; i < CARTS_INPUTS; i++)
            printf("%.17g ", u[i]);
        puts("");
    }
}
"""


class Exports(Case):
    def export(self, name, design=None):
        self.design = design or awkward_design()
        self.K = np.array(self.design["K"])
        self.call("export", self.write("design.yaml", self.design), "-o", name)
        self.assertIn("u = -K x", self.read(name))
        return self.directory / name

    def assert_variables(self, found, first_index):
        self.assertEqual(np.array(found["K"]).tolist(), self.design["K"])
        self.assertEqual(np.array(found["pattern"]).tolist(), self.design["pattern"])
        for axis in ("input", "state"):
            members = [[k + 1 - first_index for k in group] for group in found[f"{axis}_groups"]]
            self.assertEqual(members, self.design["partition"][f"{axis}s"])
            for key in (f"{axis}_names", f"{axis}_group_names"):
                self.assertEqual(list(found[key]), self.design[key])

    @needs("cc")
    def test_c_reads_only_the_blocks_in_use(self):
        compilers = [["cc", "-std=c99"], ["clang", "-std=c99"], ["c++", "-xc++"]]
        for design in (awkward_design(), awkward_design(np.zeros((3, 3), int).tolist())):
            self.export("gain.h", design)
            for compiler in (command for command in compilers if shutil.which(command[0])):
                self.execute(*compiler, *STRICT, self.write("main.c", PROGRAM), "-o", "main")
                answers = np.loadtxt(self.execute("./main").stdout.splitlines())
                self.assertEqual(answers[::2].T.tolist(), (-self.K).tolist())
                self.assertEqual(np.isnan(answers[1::2].T).tolist(), (self.K != 0).tolist())

    @needs("cc")
    def test_c_headers_of_several_plants_live_together(self):
        names = {"": "sparselq", "角": "sparselq", "Two  Tanks (v2)": "two_tanks_v2", "int": "int", "a " * 99: "a_" * 19 + "a"}
        for number, (name, prefix) in enumerate(names.items()):
            self.export(f"{number}.h", awkward_design() | {"model": name})
            self.assertIn(f" {prefix}_control(", self.read(f"{number}.h"))
        includes = "".join(f'#include "{number}.h"\n' for number in range(len(names)))
        self.execute("cc", "-std=c99", *STRICT, "-c", self.write("all.c", includes))
        self.export("1.h", awkward_design(np.eye(3, dtype=int).tolist()) | {"model": ""})
        self.assertIn("sparselq_K", self.execute("cc", "-c", "all.c", status=1).stderr, "a second gain was dropped")

    @needs("cc")
    def test_the_manual_s_program(self):
        design = self.solve("example1")
        self.export("gain.h", design)
        self.execute("cc", "-std=c99", *STRICT, self.write("main.c", code_blocks("import-export.md", "c")[0]), "-o", "main")
        np.testing.assert_allclose(np.array(self.execute("./main").stdout.split(), float), -self.K @ [1, 0, -1], 1e-5)

    @needs("octave-cli")
    def test_octave(self):
        self.export("gain.m")
        self.execute("octave-cli", "--norc", "--no-history", "--eval", "gain; u = -K * ones(columns(K), 1);"
                     "for v = who('*_names')' eval([v{1} '= cellfun(@double,' v{1} ', \"UniformOutput\", false);']); end;"
                     "save -v6 found.mat")
        found = scipy.io.loadmat(self.directory / "found.mat")
        for key in [key for key in found if key.endswith(("_names", "_groups"))]:
            cells = [cell.ravel().astype(int).tolist() for cell in found[key].ravel()]
            found[key] = [bytes(cell).decode() for cell in cells] if key.endswith("_names") else cells
        self.assert_variables(found, 1)

    def test_python(self):
        found = runpy.run_path(self.export("gain.py"))
        self.assert_variables(found, 0)
        self.assertEqual(found["K"].dtype, np.float64)
        self.assertEqual(found["control"](np.eye(len(self.K))[2]).tolist(), (-self.K[:, 2]).tolist())

    def test_csv(self):
        path = self.export("gain.csv")
        size = len(self.K)
        gain = np.loadtxt(path, delimiter=",", quotechar='"', comments=None, skiprows=1, usecols=range(1, size + 1),
                          encoding="utf-8")
        self.assertEqual(gain.tolist(), self.design["K"])
        rows = list(csv.reader(self.read("gain.csv").splitlines()))
        shown = [re.sub("^(?= *[-=+@＝])", "'", re.sub(HIDDEN, " ", name)) for name in AWKWARD_NAMES]
        self.assertEqual(rows[0], ["u = -K x", *shown])
        self.assertEqual([row[0] for row in rows[1:]], shown[::-1])

    @needs("dot")
    def test_dot_has_an_arrow_for_each_block(self):
        graph = json.loads(self.execute("dot", "-Tdot_json", self.export("gain.dot")).stdout, strict=False)
        names = [item["name"] for item in graph["objects"]]
        edges = {(names[edge["tail"]], names[edge["head"]]): float(edge["norm"]) for edge in graph["edges"]}
        self.assertEqual(set(edges), {("state1", "input1"), ("state3", "input1"), ("state2", "input3")})
        self.assert_close(edges["state2", "input3"], np.linalg.norm(self.K[2::3, 1::3]), 1e-14)

    @needs("dot")
    def test_dot_shows_every_name_as_it_is(self):
        size = len(AWKWARD_NAMES)
        single = [[k + 1] for k in range(size)]
        design = awkward_design() | {"partition": {"inputs": single, "states": single}, "K": np.eye(size).tolist(),
                                     "pattern": np.eye(size, dtype=int).tolist(), "blocks": size, "model": "&" * 4000}
        del design["input_group_names"], design["state_group_names"]
        result = self.execute("dot", "-Tsvg", self.export("gain.dot", design))
        self.assertEqual(result.stderr, "")
        texts = {text.text.replace("\xa0", " ") for text in ElementTree.fromstring(result.stdout).findall(".//{*}text")}
        lines = {re.sub(HIDDEN, " ", line) for name in AWKWARD_NAMES for line in name.split("\n")}
        self.assertEqual(texts, lines | {design["model"], "u = -K x"})

    def test_a_sweep_as_csv(self):
        designs = parse((SAMPLES / "sweep-1.yaml").read_text())["designs"]
        rows = list(csv.DictReader(self.call("export", SAMPLES / "sweep-1.yaml", "--format", "csv").stdout.splitlines()))
        for row, design in zip(rows, designs, strict=True):
            for key in ("blocks", "link_cost", "h2_cost", "lqr_cost"):
                self.assertEqual(float(row[key]), design[key])
            self.assertEqual((float(row["true_cost"]), row["law"]), (true_cost(design), "u = -K x"))
            self.assert_close(float(row["loss_percent"]) + 100, 100 * max(true_cost(design) / design["lqr_cost"], 1), 1e-14)
            self.assertEqual([list(map(int, part)) for part in row["pattern"].split("/")], design["pattern"])
            if row["gamma_low"]:
                low, high = float(row["gamma_low"]), float(row["gamma_high"])
                gamma = (low + min(high, 2 * low + 1)) / 2
                self.assertIs(min(designs, key=lambda other: true_cost(other) + gamma * other["link_cost"]), design)
        self.assertEqual((rows[0]["gamma_high"], rows[-1]["gamma_low"]), ("inf", "0"))
