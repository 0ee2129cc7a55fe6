"""The JSON Schemas accept real files, and refuse what the program refuses."""
import json

import jsonschema
from fixtures import SAMPLES
from harness import SOURCE, Case, bundled, parse


def validator(name):
    schema = json.loads((SOURCE / "share" / "schemas" / f"{name}.schema.json").read_text())
    jsonschema.Draft7Validator.check_schema(schema)
    return jsonschema.Draft7Validator(schema)


class Schemas(Case):
    def test_bundled_and_saved_models(self):
        for path in [*(SOURCE / "models").glob("*.yaml"), *SAMPLES.glob("model-*.yaml")]:
            validator("model").validate(parse(path.read_text(encoding="utf-8")))

    def test_the_schema_and_the_program_agree_on_models(self):
        self.write("A.csv", "-1,0\n0,-2\n")
        plain = {"A": [[-1, 0], [0, -2]], "B2": [1, 1]}
        good = [{"A": "[-1 0; 0 -2]"}, {"A": {"file": "A.csv", "header": False}}, {"Q": 2, "R": ["1e-3"]}, {"Ts": 0},
                {"period": 0.1, "links": {"delay": 1}, "order": 1, "allow_drift": True, "integrate": {"x1": 2}},
                {"feedback": "output", "C2": [[1, 0]], "D21": [[0, 1]], "output_names": ["y"], "partition": {"outputs": 1}},
                {"A": {"size": [2, 2], "entries": [[1, 1, -1], [2, 2, -2]]}}, {"vertices": [{}, {"B": [1, 2]}]},
                {"state_names": ["p", "v"], "partition": {"inputs": 1, "states": {"all": ["v", 1]}}, "links": {"pin": [[1, "all"]]}}]
        bad = [{"A": [[-1, True], [0, -2]]}, {"A": {"size": [2, 2]}}, {"B": [1, 1]}, {"Ts": -0.1}, {"gamma": -1},
               {"period": -1}, {"feedback": "y"}, {"order": 0.5}, {"integrate": {"x1": 0}},
               {"partition": {"states": [0, 2]}}, {"links": {"pin": [[1]]}}, {"vertices": [{"Q": 1}]}, {"state_names": "p"}]
        for change in good + bad:
            with self.subTest(change):
                self.assertEqual(validator("model").is_valid(plain | change), change in good)
                self.call("check", self.write("m.yaml", plain | change), status=0 if change in good else 2)
        self.assertFalse(validator("model").is_valid(bundled("example1") | {"gama": 1}))

    def test_real_designs_use_only_described_keys(self):
        strict = validator("design")
        for part in ("design", "stage"):
            strict.schema["definitions"][part]["additionalProperties"] = False
        for command in ("solve example1 --certify", "solve uncertain_springs", "solve platoon --objective h2", "sweep example1"):
            strict.validate(parse(self.call(*command.split()).stdout))
        for name in ("design-1.yaml", "sweep-1.yaml", "design-2.yaml", "sweep-2.yaml"):
            strict.validate(parse((SAMPLES / name).read_text(encoding="utf-8")))

    def test_broken_designs(self):
        design = parse((SAMPLES / "design-1.yaml").read_text(encoding="utf-8"))
        for change in ({"format": "sparselq-design/3"}, {"K": [["1e-3"]]}, {"pattern": [[2]]}, {"law": "u = K x"},
                       {"guarantee": {"cost": 1}}, {"period": 0.1}):
            self.assertFalse(validator("design").is_valid(design | change), change)
            self.assertFalse(validator("design").is_valid({"format": "sparselq-sweep/1", "designs": [design | change]}))
