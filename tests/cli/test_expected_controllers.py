"""Every kind of controller against the least costs known from SciPy, where those are at hand."""
from harness import SHARED, SOURCE, Case, needs_shared, oracle_module, parse


@needs_shared
class Expected(Case):
    def test_every_case_is_reached_and_holds(self):
        folder = SHARED / "controllers"
        for kind, cases in parse((folder / "expected.yaml").read_text()).items():
            for case in cases:
                with self.subTest(kind, model=case["model"], arguments=case["args"]):
                    name = case["model"]
                    path = folder / name if name.endswith(".yaml") else SOURCE / "models" / f"{name}.yaml"
                    design = self.solve(path, *case["args"])
                    self.assertEqual(oracle_module().Plant(path).faults(design, optimal=False, margins=True), [])
                    self.call("check", path, self.write("design.yaml", design))
                    self.assertLessEqual(design["h2_cost"], 1.001 * case["h2_cost"])
                    if case.get("exact"):
                        self.assert_close(design["h2_cost"], case["h2_cost"], 1e-5)
                    if "lqr_cost" in case:
                        self.assert_close(design["lqr_cost"], case["lqr_cost"], 1e-7)
                    if "bound" in case:
                        self.assert_close(design["relaxation"]["bound"], case["bound"], 1e-4)
