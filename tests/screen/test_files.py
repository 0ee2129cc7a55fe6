"""The partition editor, the picker, reloading, reopening, and the question before quitting."""
import re

import numpy as np
from screen_case import ScreenCase, bundled, parse


class Partition(ScreenCase):
    def edit(self, *keys, sizes):
        self.press(*keys)
        self.cost(f"{sizes} ")

    def test_split_merge_move_type_and_undo(self):
        self.solved("example1")
        self.edit("b", sizes="state sizes 2,1")
        self.edit("Right", "s", sizes="state sizes 1,1,1")
        self.edit("Right", "m", sizes="state sizes 1,2")
        self.edit("Space", sizes="state sizes 1,1,1")
        self.edit("u", sizes="state sizes 1,2")
        self.edit("<", sizes="state sizes 2,1")
        self.edit("Tab", "m", sizes="input sizes 2")
        self.escape("Partition")
        design = self.export()
        self.assertEqual(design["partition"], {"inputs": [[1, 2]], "states": [[1, 3], [2]]})
        self.assert_holds(bundled("example1"), design)

    def test_typed_sizes_must_add_up(self):
        self.solved("example1")
        self.answer("bt", "Sizes of the state groups", "2,2")
        self.wait("add up to 4")
        self.type("3\r")
        self.cost("2×1 blocks")
        self.answer("g", "Move to a group", "2")
        self.cost("state sizes 2,1 ")

    def test_the_suggestion_follows_the_coupling(self):
        A = np.kron([[0, 1], [-1, -1]], np.eye(2)) + 0.01
        self.solved(self.write("pair.yaml", {"A": A.tolist(), "B2": [[0, 0], [0, 0], [1, 0], [0, 1]]}))
        self.edit("b", "a", sizes="state sizes 2,2")
        self.escape("Partition")
        self.assertEqual(self.export()["partition"]["states"], [[1, 3], [2, 4]])

    def test_every_column_is_named_and_the_entries_are_given(self):
        names = [f"T_office_{k}" for k in "abcdefgh"]
        A = -np.eye(8) + 0.25 * np.eye(8, k=1)
        self.solved(self.write("rooms.yaml", {"A": A.tolist(), "B2": (7 * np.eye(8)[:, :2]).tolist(), "state_names": names}))
        self.press("b")
        head = "".join(self.wait("its row: T_office_a -1, T_office_b 0.25, u1 7").string.splitlines()[4:6])
        self.assertEqual(sorted(re.findall(r"T\S*([a-h]) ", head)), list("abcdefgh"))
        self.terminal.resize(160, 30)
        self.wait(r"T_office_b +• +│? *-1 +│? *0\.25 ")

    def test_columns_are_named_where_the_plant_is_wider_than_the_screen(self):
        self.solved(self.write("wide.yaml", {"A": (-np.eye(48)).tolist(), "B2": np.ones((48, 1)).tolist(), "partition": {"states": 24}}))
        self.terminal.resize(80, 24)
        self.press("b")
        self.wait(r"(?s)x1 +x3 +x5 .*x2 +x4 +x6 .*its row: x1 -1")

    def test_a_group_is_not_named_after_others_of_which_it_has_a_part(self):
        model = {"A": (-np.eye(6)).tolist(), "B2": np.ones((6, 1)).tolist(), "partition": {"states": {"a": [1], "b": [2, 3, 4], "c": [5, 6]}}}
        self.solved(self.write("plant.yaml", model))
        self.answer("bt", "Sizes of the state groups", "3,3")
        self.wait(r"x1 is in group 1, x1\.\.x3:")
        self.answer("ut", "Sizes of the state groups", "4,2")
        self.wait(r"x1 is in group 1, a\+b:")

    def test_the_saved_model_solves_to_the_same_design(self):
        self.solved("platoon")
        self.set_gamma(0.1)
        self.press("2", "End", "p")
        self.edit("b", "Right", "m", sizes="state sizes 3,2,2,2")
        saved = self.export("mine.yaml", "w")
        self.assertEqual(saved["objective"], "h2")
        self.assertEqual(saved["description"], bundled("platoon")["description"])
        self.escape("Partition")
        self.assertEqual(self.export()["pattern"], self.solve("mine.yaml")["pattern"])
        self.press("q")
        self.assertEqual(self.terminal.exit_status(), 0)

    def test_saving_over_the_models_own_file_asks(self):
        self.solved(self.write("plant.yaml", bundled("example1")))
        self.answer("w", "Save the model", "plant.yaml")
        self.wait("It is this model's file")


class Quitting(ScreenCase):
    def test_asks_about_a_partition_a_pin_or_a_ban(self):
        for keys in (["b", "m", "Enter"], ["2", "p"], ["2", "Right", "f"]):
            with self.subTest(keys):
                self.solved("example1")
                self.press(*keys, "q")
                self.wait("not saved")
                self.press("n")
                self.terminal.wait_gone("not saved")
                self.press("q", "y")
                self.assertEqual(self.terminal.exit_status(), 0)

    def test_does_not_ask_about_gamma_settings_or_an_undone_edit(self):
        self.solved("example1")
        self.press("Right", "t", *["Down"] * 9, "Enter", "q", "2", "p", "u", "q")
        self.assertEqual(self.terminal.exit_status(), 0)


class Picker(ScreenCase):
    def test_previews_and_opens_a_bundled_model(self):
        self.start()
        self.wait("(?s)▸platoon.*Five cars")
        self.press("Down")
        name = self.wait(r"▸(?!platoon)(\w+)")[1]
        self.press("Enter")
        self.assert_shown(self.cost(), self.solve(name, "--objective", "h2")["h2_cost"])

    def test_browses_folders_and_shows_what_is_wrong_with_a_file(self):
        (self.directory / "plants").mkdir()
        self.write("plants/a_broken.yaml", "A: [[1, 2], [3]]\nB2: [1, 1]\n")
        self.write("plants/b_good.yaml", bundled("example1") | {"name": "my plant"})
        self.start()
        self.wait("plants/")
        self.press("End", "Enter", "Down")
        self.wait(r"(?s)▸a_broken\.yaml")
        self.wait(r":1:\d+:")
        self.press("Enter", "Down")
        self.wait("3 states, 2 inputs")
        self.press("Enter")
        self.cost("my plant")

    def test_asks_before_it_drops_edits(self):
        self.solved("example1")
        self.press("2", "p", "o", "Enter")
        self.wait("not saved")
        self.press("y")
        self.cost("platoon")

    def test_closing_it_without_a_model_quits(self):
        self.start().wait("Open a model")
        self.press("q")
        self.assertEqual(self.terminal.exit_status(), 0)


class Reloading(ScreenCase):
    def test_follows_the_file_and_keeps_the_last_good_model(self):
        model = bundled("example1")
        self.solved(self.write("plant.yaml", model))
        self.press("2", "Right", "p")
        good = self.cost("4 of 4 blocks")
        self.write("plant.yaml", "A: [[1, 2], [3]]\nB2: [1, 1]\n")
        self.wait(r"The last good model is kept\. plant\.yaml:1:")
        self.assertEqual(self.cost(), good)
        model |= {"name": "louder", "B1": (2 * np.eye(3)).tolist()}
        (self.directory / self.write("new", model)).rename(self.directory / "plant.yaml")
        self.assert_close(self.cost("louder"), 4 * good, 1e-3)
        self.wait("Your partition, pins and bans are")

    def test_a_plant_of_another_size_can_be_undone(self):
        self.solved(self.write("plant.yaml", bundled("platoon")), size=(120, 40))
        self.press("2", "End", "p", "k", "b", "End")
        self.cost("edited")
        self.write("plant.yaml", bundled("example1"))
        self.cost("3 states")
        self.wait("no longer fits")
        self.press("u", "Enter")
        self.cost("9 states.*Gain K")


class Reopening(ScreenCase):
    def test_a_design_comes_back_with_its_partition(self):
        self.call("solve", "example1", "--states", "3", "--gamma", 0.01, "-o", "saved.yaml")
        saved = parse(self.read("saved.yaml"))
        self.solved("example1", "saved.yaml")
        self.wait("(?s)2×1 blocks.*Reopened and verified 1 design")
        self.assertEqual(self.export()["K"], saved["K"])

    def test_a_sweep_fills_the_curve_from_the_picker(self):
        self.call("sweep", "example1", "-o", "curve.yaml")
        self.solved("example1")
        self.type("o/curve.yaml\r")
        self.wait(f"Trade-off ─+ {len(parse(self.read('curve.yaml'))['designs'])} designs")

    def test_a_design_that_does_not_hold_is_refused(self):
        design = self.solve("example1")
        design["K"][0][0] *= -1
        self.write("false.yaml", design)
        self.call("solve", "platoon", "-o", "other.yaml")
        for name in ("false.yaml", "other.yaml"):
            terminal = self.start("example1", name)
            self.assertEqual(terminal.exit_status(), 2)
            self.assertTrue(terminal.recorded("stderr"))
