"""A saved model drops nothing."""
import json

import numpy as np
from fixtures import AWKWARD_NAMES, AWKWARD_NUMBERS, SAMPLES, TOOLS, groups
from harness import SOURCE, Case, Plant, parse


class SavedModels(Case):
    def save(self, name, *state_sizes):
        """The saved model, which must read back to the same fingerprint and the same text."""
        first = self.execute(TOOLS / "rewrite", "model", name, *state_sizes)
        second = self.execute(TOOLS / "rewrite", "model", self.write("saved.yaml", first.stdout))
        self.assertEqual((second.stderr, second.stdout), (first.stderr, first.stdout))
        return parse(first.stdout)

    def save_anew(self, model, *state_sizes):
        """From JSON, whose text is not kept, so that every key has to be written."""
        return self.save(self.write("m.json", json.dumps(model, ensure_ascii=False).translate(
            {code: f"\\u{code:04x}" for code in (0x85, 0x2028)})), *state_sizes)

    def test_the_released_sample(self):
        model = parse((SAMPLES / "model-1.yaml").read_text(encoding="utf-8"))
        self.assertEqual(self.save(SAMPLES / "model-1.yaml"), model)
        self.assertEqual(self.save_anew(model), model)

    def test_every_kind_of_controller(self):
        model = parse((SAMPLES / "model-2.yaml").read_text(encoding="utf-8"))
        self.assertEqual(self.save(SAMPLES / "model-2.yaml"), model)
        self.assertEqual(self.save_anew(model), model)
        for key, value, dt in (("Ts", -1, 1), ("dt", True, 1), ("time", "discrete", 1), ("sample_time", 0.2, 0.2), ("Ts", 0, None)):
            self.assertEqual(self.save_anew({"A": [[0.5]], "B2": [[1]], key: value}).get("dt"), dt)
        self.assertEqual(self.save_anew({"A": [[0.5]], "B2": [[1]], "discrete": True, "Ts": 0.2})["dt"], 0.2)

    def test_delays_and_integrators_follow_a_new_partition(self):
        model = {"A": np.eye(3).tolist(), "B2": np.eye(3, 2).tolist(), "integrate": ["x3"], "links": {"delay": [[0, 2, 1], [3, 1, 0]]}}
        saved = self.save_anew(model, "2,1")
        self.assertEqual((saved["partition"]["states"], saved["integrate"]), ([2, 1], {"x3": 1}))
        self.assertEqual(saved["links"], {"delay": [[2, 1], [3, 0]]})

    def test_a_C_that_nothing_needs_may_be_wrong(self):
        model = {"A": [[-1]], "B2": [[1]], "Q": 1, "C": [[1, 2], [3, 4]]}
        self.assertNotIn("C2", self.save_anew(model))
        self.assertEqual(self.save_anew(model | {"C": [[2]]})["C2"], [[2]])
        self.assertEqual(self.save_anew(model | {"C": [[2]], "D": 3})["D22"], [[3]])

    def test_every_bundled_model(self):
        for path in sorted((SOURCE / "models").glob("*.yaml")):
            model = parse(path.read_text())
            for saved in (self.save(path), self.save_anew(model)):
                for key in ("name", "description", "source", "state_names", "input_names", "gamma"):
                    self.assertEqual(saved.get(key), model.get(key), f"{path.name}: {key}")
                for key, value in vars(Plant(model)).items():
                    np.testing.assert_allclose(*(np.hstack(sum(part, ())) if key == "vertices" else part
                                                 for part in (vars(Plant(saved))[key], value)), 1e-14)

    def test_awkward_names_and_numbers(self):
        size = len(AWKWARD_NAMES)
        model = {"name": "no", "description": "two\n lines\n", "source": "a: b", "state_names": AWKWARD_NAMES,
                 "A": np.resize(AWKWARD_NUMBERS, (size, size)).tolist(), "B2": np.ones((size, 2)).tolist(),
                 "Q": 1e-20, "R": [1, 1e21], "N": np.eye(size, 2).tolist(), "gamma": 0, "objective": "h2",
                 "require": {"min_decay": 0, "max_sensitivity": 1.5, "max_input_rms": [1e-20, 2]},
                 "partition": {"inputs": [[2], [1]], "states": dict(zip(AWKWARD_NAMES, groups(size, size)[::-1]))}}
        self.assertEqual(self.save_anew(model), model)

    def test_the_objective(self):
        model = {"A": [[-1]], "B2": [[2]]}
        self.assertNotIn("objective", self.save_anew(model))
        self.assertEqual(self.save(self.write("m.yaml", model | {"objective": "bound"}))["objective"], "bound")
        for wrong in ("automatic", "cost", [1]):
            self.refused(["check", self.write("m.yaml", model | {"objective": wrong})], r"m.yaml:\d+:\d+: .*no objective")

    def test_requirements_are_kept_once(self):
        model = {"A": [[-1]], "require": {"min_damping": 0.5, "max_input_rms": 2, "max_outage_loss": 10}, "B2": [[2]]}
        self.assertEqual(self.save(self.write("m.yaml", model))["require"], model["require"])

    def test_a_large_sparse_matrix_is_written_by_its_entries(self):
        A = {"size": [600, 600], "entries": [[1, 600, 0.1], [600, 2, -3]]}
        self.assertEqual(self.save_anew({"A": A, "B2": [1] * 600})["A"], A)

    def test_vertices_that_share_everything(self):
        model = {"A": [[-1]], "B2": [[2]], "vertices": [{"name": "one"}, {"name": "two"}]}
        self.assertEqual(len(self.save_anew(model)["vertices"]), 2)

    def test_links_follow_a_new_partition(self):
        model = {"A": np.eye(3).tolist(), "B2": np.eye(3, 2).tolist(), "links": {"cost": [[1, 2, 4], [0, 0.5, 8]], "pin": [[2, 2]]}}
        for saved in (self.save(self.write("m.yaml", model), "2,1"), self.save_anew(model, "2,1")):
            self.assertEqual(saved["partition"]["states"], [2, 1])
            self.assertEqual(saved["links"], {"cost": [[3, 4], [0.5, 8]], "pin": [[2, 1]]})
