"""Designs and sweeps as YAML. The samples are frozen: every later release must open them whole."""
import copy
import os
import re

import numpy as np
import yaml
from fixtures import SAMPLES, TOOLS, awkward_design
from harness import Case, needs, parse


def sample(name):
    return (SAMPLES / name).read_text(encoding="utf-8")


class RoundTrips(Case):
    def again(self, name):
        return self.call("export", name, "--format", "yaml").stdout

    def test_released_files_open_whole_and_still_hold(self):
        for name in ("design-1.yaml", "sweep-1.yaml"):
            self.assertEqual(parse(self.again(SAMPLES / name)), parse(sample(name)))
            self.call("check", SAMPLES / "model-1.yaml", SAMPLES / name)

    def test_a_design_with_margins_opens_whole_and_still_holds(self):
        name = "design-1-margins.yaml"
        self.assertEqual(parse(self.again(SAMPLES / name)), parse(sample(name)))
        self.call("check", "example1", SAMPLES / name)

    def test_other_kinds_of_controller_open_whole_and_still_hold(self):
        for name in ("design-2.yaml", "sweep-2.yaml"):
            self.assertEqual(parse(self.again(SAMPLES / name)), parse(sample(name)))
            self.call("check", SAMPLES / "model-2.yaml", SAMPLES / name)

    def test_what_is_read_is_written_again_byte_for_byte(self):
        for command in ("solve example1 --certify", "solve uncertain_springs", "sweep example1"):
            self.call(*command.split(), "-o", "first.yaml")
            self.assertEqual(self.again("first.yaml"), self.read("first.yaml"))

    def test_names_stay_text_and_numbers_numbers(self):
        design = awkward_design()
        design["stages"] = [{"name": "dr", "status": "diverged", "iterations": 7, "converged": False, "bound": np.inf},
                            {"name": "psgd", "status": "converged", "iterations": 1, "converged": True, "objective": "h2"}]
        text = self.again(self.write("d.yaml", design))
        self.assertEqual(yaml.load(text, yaml.SafeLoader) | {"K": 0}, design | {"K": 0})
        self.assertEqual(np.array(parse(text)["K"], float).tolist(), design["K"])
        self.assertEqual({type(number) for row in parse(text)["K"] for number in row}, {int, float})
        self.assertEqual(self.again(self.write("again.yaml", text)), text)

    def test_any_double_reads_back(self):
        design = awkward_design(np.ones((3, 3), int).tolist())
        K = np.random.default_rng(2).integers(0, 2 ** 64, np.shape(design["K"]), np.uint64).view(float)
        design["K"] = np.where(np.isfinite(K), K, 1.0).tolist()
        self.assertEqual(np.array(parse(self.again(self.write("d.yaml", design)))["K"], float).tolist(), design["K"])

    @needs("localedef")
    def test_the_locale_does_not_matter(self):
        self.write("d.yaml", awkward_design())
        for language, mark in (("de_DE", ","), ("ps_AF", "\u066b")):
            if self.execute("localedef", "-i", language, "-f", "UTF-8", "./local", status=None).returncode:
                self.skipTest("needs the sources of locales")
            result = self.execute(TOOLS / "rewrite", "design", "d.yaml",
                                  env=os.environ | {"LOCPATH": str(self.directory), "LC_ALL": "local"})
            self.assertEqual((result.stderr, result.stdout), (mark, self.again("d.yaml")))

    def test_keys_of_a_later_release_are_passed_over(self):
        self.write("d.yaml", sample("design-1.yaml") + "margins: {gain: 2}\n")
        self.assertEqual(self.again("d.yaml"), self.again(SAMPLES / "design-1.yaml"))


class Refusals(Case):
    def refuse_file(self, content, cause):
        return self.refused(["export", self.write("d.yaml", content), "--format", "yaml"], rf"d.yaml:\d+:\d+: .*{cause}")

    def test_each_fault_is_named_and_placed(self):
        design = parse(sample("design-1.yaml"))
        for key, value, cause in [
            ("format", "sparselq-design/3", "sparselq-design/3.* reads only sparselq-design/1"),
            ("format", "sparselq-sweep/10", "reads only sparselq-sweep/1"),
            ("format", "sparselq-sweep/1", "no 'designs'"),
            ("format", ["x"], "not a design"),
            ("law", "u = K x", "the law is"),
            ("status", "fine", "no status 'fine'"),
            ("objective", "automatic", "no objective"),
            ("gamma", -1, "negative"),
            ("h2_cost", float("nan"), "h2_cost"),
            ("h2_cost", None, "h2_cost"),
            ("blocks", 2.5, "whole number"),
            ("K", [[1, 2, 3], [1, 2]], "K"),
            ("K", [[1, 2, float("inf")], [1, 2, 3]], "K"),
            ("K", [[1, 2], [3, 4]], "state_names"),
            ("pattern", [[1, 0]], "pattern must have 2"),
            ("pattern", [[1, 0], [1]], "row of the pattern"),
            ("pattern", [[1, 0], [2, 1]], "entry of the pattern"),
            ("partition", {"inputs": [[1], [2]], "states": [[1, 2], [2, 3]]}, "twice"),
            ("state_group_names", ["one"], "state_group_names must have 2"),
            ("links", {"pin": [[3, 1]]}, "link"),
            ("guarantee", {"cost": 1}, "no 'X'"),
            ("guarantee", {"cost": 1, "X": [[1, 0], [0, 1]]}, "X"),
            ("relaxation", design["relaxation"] | {"K": [[1, 2, 3]]}, "K"),
            ("certificate", {"gap": 0}, "no 'lower_bound'"),
            ("stages", [{"name": "magic"}], "no stage 'magic'"),
            ("stages", [{"name": "dr", "status": "stalled", "converged": True}], "contradicts"),
        ]:
            with self.subTest(key=key, value=value):
                self.refuse_file(design | {key: value}, cause)
        for key in ("format", "K", "partition", "pattern", "blocks", "h2_cost", "status", "method", "objective"):
            self.refuse_file({name: value for name, value in design.items() if name != key}, f"no .*{key}")

    def test_a_kind_that_contradicts_itself(self):
        design = parse(sample("design-2.yaml"))
        for change, cause in [({"format": "sparselq-design/1"}, "format must be sparselq-design/2"), ({"dt": 1}, "both a dt and a period"),
                              ({"period": None}, "no period"), ({"period": 0}, "not positive"), ({"order": 2}, "the order"),
                              ({"Cc": None}, "Cc is missing"), ({"Bc": [[1]]}, "Bc has 1 row"), ({"law": "u = -K x"}, "the law is"),
                              ({"delay": [[0, 0.5], [1, 0]]}, "whole number"), ({"delay": 2000}, "size limit"),
                              ({"integrands": [[1]]}, "do not add up"), ({"feedback": "y"}, "no feedback")]:
            with self.subTest(change):
                self.refuse_file(design | change, cause)

    def test_the_place_is_the_value_s(self):
        text = sample("design-1.yaml").replace("objective: bound", "objective: best")
        line = text.splitlines().index("objective: best") + 1
        self.assertIn(f"d.yaml:{line}:12: ", self.refuse_file(text, "objective"))
        self.refuse_file(sample("design-1.yaml") + "h2_cost: 1\n", "repeated")

    def test_a_sweep_is_of_one_plant_by_rising_blocks(self):
        sweep = parse(sample("sweep-1.yaml"))
        self.refuse_file(sweep | {"designs": sweep["designs"][::-1]}, "design 2 .* fewer blocks")
        for key, value, cause in [("model_fingerprint", "other", "another plant"), ("input_names", ["a", "b"], "other groups"),
                                  ("format", "sparselq-sweep/1", "not one design")]:
            changed = copy.deepcopy(sweep)
            changed["designs"][1][key] = value
            self.refuse_file(changed, cause)

    def test_a_file_cut_before_its_costs_is_refused(self):
        text = sample("design-1.yaml")
        for length in range(0, re.search(r"(?m)^h2_cost", text).end(), 23):
            self.refused(["export", self.write("d.yaml", text[:length]), "--format", "c"], "d.yaml")
