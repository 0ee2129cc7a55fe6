"""The numbers of K, and the key that makes local blocks free."""
import re

import numpy as np
from screen_case import ScreenCase, bundled


class Numbers(ScreenCase):
    def test_zoom_shows_every_entry_under_its_name(self):
        self.solved("platoon", size=(120, 40))
        K, model = np.array(self.export()["K"], float), bundled("platoon")
        self.press("2", "z")
        rows = self.wait("u = −K x").string.replace("│", " ").splitlines()
        self.assertIn(model["state_names"], [row.strip("┃").split() for row in rows])
        for name, expected in zip(model["input_names"], K, strict=True):
            [cells] = [row.strip("┃").split()[2:] for row in rows if f" {name} " in row]
            np.testing.assert_allclose([float(cell.replace("·", "0")) for cell in cells], expected, rtol=6e-3)
        self.press("#")
        self.wait("norm ■")

    def test_a_block_wider_than_the_screen_scrolls_by_entries_in_the_order_of_the_groups(self):
        names = [f"s{k}" for k in range(14)]
        model = {"A": (-np.eye(14)).tolist(), "B2": np.arange(1.0, 15)[:, None].tolist(), "state_names": names,
                 "partition": {"inputs": 1, "states": {"odd": names[1::2], "even": names[::2]}}}
        self.solved(self.write("wide.yaml", model), "--pattern", "full")
        K = self.export()["K"]
        self.press("2", "z")
        self.assertNotIn("s13", self.wait(r"s0 +s2 +s4").string)
        self.press(*["Right"] * 13)
        shown = self.wait(r"s11 +s13 .*\n.* (\S+) +┃\n(?s:.*)u1 ← odd")
        self.assert_close(float(shown[1]), K[0][13], 6e-3)


class LocalBlocks(ScreenCase):
    def test_one_key_frees_them_and_the_edit_is_saved_and_undone(self):
        A = -np.eye(3) + 0.3 * (np.eye(3, k=1) + np.eye(3, k=-1))
        own = np.roll(np.eye(3), 1, axis=1)
        self.solved(self.write("plant.yaml", {"A": A.tolist(), "B2": own.T.tolist(), "gamma": 10}))
        self.wait("0 of 9 blocks")
        self.press("2", "0")
        self.cost("edited.* 3 of 9 blocks.* 0 links")
        design = self.export()
        np.testing.assert_array_equal(design["pattern"], own)
        np.testing.assert_array_equal(self.export("saved.yaml", "w")["links"]["cost"], 1 - own)
        self.call("check", "saved.yaml", "gain.yaml")
        self.press("u")
        self.cost(" 0 of 9 blocks")

    def test_the_key_again_brings_back_the_prices_of_the_file(self):
        model = {"A": (-np.eye(2)).tolist(), "B2": np.eye(2).tolist(), "gamma": 0.01, "links": {"cost": [[2, 5], [5, 3]]}}
        self.solved(self.write("plant.yaml", model))
        self.press("2", "0")
        self.wait("edited")
        self.press("0")
        self.terminal.wait_gone("edited")
        self.press("Left")
        self.wait(re.escape("price 2 γ"))

    def test_a_plant_without_agents_says_so(self):
        self.solved(self.write("plant.yaml", {"A": (-np.eye(2)).tolist(), "B2": [[1, 1], [1, -1]], "gamma": 0.01}))
        self.press("2", "0")
        self.assertNotIn("edited", self.wait("No block is local").string)
