"""sparselq reproduce prints what the manual holds, and the manual's explanations are true."""
import re

import numpy as np

from harness import Case, Plant, bundled, code_blocks

NUMBER = re.compile(r"-?\d+(?:\.\d+)?")
COUNT = re.compile(r"converged after \d+")


def sections(text):
    return [part.strip("\n") for part in text.split("\n\n") if "\n  $ " in part]


class Paper(Case):
    def assert_same(self, printed, held, tolerance):
        """Word for word, and figure for figure within a share or the last digit."""
        self.assertEqual(NUMBER.sub("#", printed).split(), NUMBER.sub("#", held).split())
        np.testing.assert_allclose([float(figure) for figure in NUMBER.findall(printed)],
                                   [float(figure) for figure in NUMBER.findall(held)],
                                   rtol=tolerance, atol=1.1e-3, err_msg=printed)

    def test_the_manual_holds_the_table(self):
        output = self.call("reproduce").stdout
        printed, held = sections(output), sections("\n".join(code_blocks("paper.md", "text")))
        self.assertEqual(len(printed), len(held))
        for ours, theirs in zip(printed, held):
            # PSGD from the bad start amplifies round-off: OpenBLAS's kernels for three processors
            # give 6693, 6744 and 6765 iterations of DR after it.
            if "after PSGD" in ours.splitlines()[0]:
                self.assert_same(COUNT.search(ours)[0], COUNT.search(theirs)[0], 0.15)
                ours, theirs = COUNT.sub("", ours), COUNT.sub("", theirs)
            # Example 2 is solved to a loose accuracy, so round-off shows in it.
            self.assert_same(ours, theirs, 0.15 if ours.startswith("Example 2") else 0.01)
        for name in [f"K{number}*" for number in range(1, 10)] + ["W1*", "W2*", "Winit*", "Example 2"]:
            self.assertIn(name, output)
        self.assertIn(f"\n{output.count(' agrees')} agree and {output.count(' DIFFERS')} differ.", output)

    def test_another_example_is_refused(self):
        self.refused("reproduce 3", "no example '3'")

    def test_the_papers_W1_gives_our_gain(self):
        W1 = [[1.024, -1.126, 0], [-1.126, 2.587, 0], [0, 0, 1.670]]
        K = np.array([[-0.061, 1.366, 0], [0, 0, 0.924]]) @ np.linalg.inv(W1)
        design = self.solve("example1", "--pattern", "10/01", "--no-polish")
        np.testing.assert_allclose(design["K"], K, atol=1.5e-3)

    def test_our_shrunken_gain_has_the_lower_objective(self):
        plant = Plant(bundled("example1"))
        ours = self.solve("example1", "--method", "lqrsp", "--gamma", 200, "--no-refine", "--no-polish")["K"]
        gains = [np.array([row, [0, 0, 0]]) for row in (ours[0], [0.150, 0.402, 0], [0.226, 0.326, 0])]
        np.testing.assert_allclose([plant.h2_cost(K) + 200 * np.linalg.norm(K) for K in gains],
                                   [98.26, 102.85, 98.47], atol=0.005)
