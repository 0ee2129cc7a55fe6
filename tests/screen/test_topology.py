"""Where the Topology panel puts the agents, whom it pairs, and how it and Gain K shorten names."""
import re

import numpy as np
from screen_case import SHARED, ScreenCase, needs_shared


def path(size):
    return np.eye(size, k=1) + np.eye(size, k=-1)


def network(coupling, **keys):
    size = len(coupling)
    return {"A": (0.5 * coupling - np.eye(size)).tolist(), "B2": np.eye(size).tolist(), "gamma": 0.01, **keys}


def panel(screen, title="Topology"):
    """The rows of one panel, with its borders."""
    rows = screen.splitlines()
    top, left = next((y, found.start()) for y, row in enumerate(rows) if (found := re.search(f"[╭┏] {title} ", row)))
    right = re.compile("[╮┓]").search(rows[top], left).end()
    bottom = next(y for y in range(top, len(rows)) if rows[y][left] in "╰┗")
    return "\n".join(row[left:right] for row in rows[top:bottom + 1])


def places(text, pattern):
    """The middle column and the row at which each name first stands."""
    found = {}
    for y, row in enumerate(text.splitlines()):
        for name in re.finditer(pattern, row):
            found.setdefault(name[0], (name.start() + len(name[0]) // 2, y))
    return found


class TopologyCase(ScreenCase):
    def topology(self, *arguments, **options):
        return panel(self.solved(*arguments, **options).screen())


class Layout(TopologyCase):
    def test_a_chain_is_a_line_in_the_order_of_its_coupling_and_stays_still(self):
        order = [2, 0, 4, 1, 3]
        coupling = np.zeros((5, 5))
        coupling[np.ix_(order, order)] = path(5)
        dense = self.topology(self.write("chain.yaml", network(coupling)))
        at = places(dense, r"u\d")
        self.assertEqual(len({y for _, y in at.values()}), 1)
        self.assertEqual(sorted(at, key=at.get), [f"u{i + 1}" for i in order])
        self.set_gamma(5)
        sparse = panel(self.wait(" 0 links").string)
        self.assertNotIn(" 0 links", dense)
        self.assertEqual(places(sparse, r"u\d"), at)
        self.assertRegex(sparse, r"(?s)u3┄+u1.*┄ coupled")

    def test_a_grid_is_a_grid_however_it_is_numbered(self):
        grid = np.kron(path(3), np.eye(4)) + np.kron(np.eye(3), path(4))
        order = np.random.default_rng(1).permutation(12)
        coupling = grid[np.ix_(order, order)]
        at = places(self.topology(self.write("grid.yaml", network(coupling)), "--pattern", "diagonal"), r"u\d+")
        columns, rows = (sorted({place[k] for place in at.values()}) for k in (0, 1))
        self.assertEqual((len(at), len(columns), len(rows)), (12, 4, 3))
        slots = np.array([(columns.index(x), rows.index(y)) for x, y in (at[f"u{i + 1}"] for i in range(12))])
        np.testing.assert_array_equal(np.abs(slots[:, None] - slots).sum(axis=2) == 1, coupling > 0)

    def test_links_that_would_tangle_are_left_out_and_the_cursor_brings_each_back(self):
        grid = np.kron(path(3), np.eye(4)) + np.kron(np.eye(3), path(4))
        shown = self.topology(self.write("grid.yaml", network(grid)), "--pattern", "full")
        self.assertIn("a part of 132 links", shown)
        self.assertNotRegex(shown, "[⠁-⣿]")
        self.press("3", *["Right"] * 5)
        self.assertRegex(panel(self.wait("u1 reads x6").string), "[⠁-⣿]")

    def test_all_that_the_chosen_controller_reads_is_underlined(self):
        pattern = "/".join(["10010001"] + [format(1 << k, "08b") for k in reversed(range(7))])
        self.topology(self.write("chain.yaml", network(path(8))), "--pattern", pattern, environment={"NO_COLOR": "1"})
        self.press("3")
        self.wait("┏ Topology")
        self.assertCountEqual(re.findall(r"\033\[(?:\d+;)*4(?:;\d+)*m(?:\033\[[\d;]*m)*(u\d)", self.terminal.screen(colours=True)), ["u4", "u8"])

    def test_an_arrow_points_at_the_reader(self):
        shown = self.topology(self.write("chain.yaml", network(path(3))), "--pattern", "100/110/001")
        self.assertRegex(shown, r"(?s) 1 link .*u1─+▶u2┄+u3.*▶ reader")


class Pairing(TopologyCase):
    def test_groups_pair_by_where_the_input_acts_and_not_by_position(self):
        model = network(path(3), B2=np.roll(np.eye(3), 1, axis=0).tolist())
        shown = self.topology(self.write("rolled.yaml", model), "--pattern", "010/001/100")
        self.assertRegex(shown, r"(?s) 0 links .*(u3┄+u1┄+u2|u2┄+u1┄+u3)")

    def test_outputs_pair_with_the_inputs_that_move_them(self):
        A = np.block([[np.zeros((3, 3)), np.eye(3)], [path(3) - 2 * np.eye(3), -np.eye(3)]])
        model = {"A": A.tolist(), "B2": np.eye(6)[:, 3:].tolist(), "C2": np.eye(6)[[2, 0, 1]].tolist(), "feedback": "output"}
        self.assertRegex(self.topology(self.write("masses.yaml", model), "--pattern", "010/011/100"), r"(?s) 1 link .*u1─+▶u2┄+u3")

    def test_a_group_without_an_input_is_a_sensor(self):
        model = network(path(4), B2=np.eye(4)[:, :3].tolist())
        shown = self.topology(self.write("short.yaml", model), "--pattern", "1000/0100/0011", size=(120, 40))
        self.assertRegex(shown, r"(?s) 1 link .*u3◀─+\(x4\).*\( \) sensors only")

    def test_merged_groups_are_not_paired_falsely(self):
        """The partition is square, but u3 acts on the third group of states, and u4 and u5 on one."""
        model = network(path(10), partition={"inputs": [2] + [1] * 8, "states": [1, 1, 1, 2] + [1] * 5})
        self.solved(self.write("merged.yaml", model), "--pattern", "diagonal", size=(120, 40))
        self.press("3", "z")
        shown = self.wait(r"(?s)┏ Topology ━{70}.*u8 reads").string
        for words in ["u3 reads (x2)", "u4 reads u3", "u5 reads (x4,x5)", "u6 reads itself"]:
            self.assertIn(words, shown)

    def test_inputs_that_act_everywhere_are_drawn_as_wiring(self):
        model = {"A": (-np.eye(3)).tolist(), "B2": [[1, 1], [1, -1], [1, 1]], "input_names": ["front", "rear"],
                 "state_names": ["gps", "baro", "gyro"]}
        shown = self.topology(self.write("craft.yaml", model), "--pattern", "101/010")
        sensors = places(shown, "gps|baro|gyro")
        for reader, read in [("front", ["gps", "gyro"]), ("rear", ["baro"])]:
            [row] = [row for row in shown.splitlines() if reader in row]
            np.testing.assert_allclose([tap.start() for tap in re.finditer("●", row)], [sensors[name][0] for name in read], atol=1)
        self.assertIn("● reads", shown)

    def test_an_idle_controller_does_not_hide_the_others(self):
        model = {"A": (-np.eye(30)).tolist(), "B2": np.eye(30)[:, :3].tolist()}
        pattern = "/".join(["0" * 30, "0" * 19 + "1" + "0" * 10, "1" + "0" * 28 + "1"])
        shown = self.topology(self.write("engine.yaml", model), "--pattern", pattern, "--objective", "h2")
        self.assertRegex(shown, r"(?s) 3 links .*x1 +x20 +x30.*u1 reads nothing.*u2 ◀─+●.*u3 ◀─+●─+●")

    @needs_shared
    def test_nine_inputs_and_ten_generators(self):
        own = "/".join("0" * k + "1" + "0" * (9 - k) for k in range(9))
        shown = self.topology(SHARED / "plants" / "ieee39.yaml", "--pattern", own, "--objective", "h2", "--max-iter", "1")
        self.assertEqual(sorted(places(shown, r"u\d|\(x72")), ["(x72", *(f"u{k + 1}" for k in range(9))])
        self.assertIn(" 0 links", shown)


class Words(TopologyCase):
    def test_a_vital_link_is_explained(self):
        model = {"A": [[-1, 0, 0], [0, -1, 1], [0, 0, 1]], "B2": [[1, 0], [0, 1], [0.3, 0]],
                 "input_names": ["a", "b"], "state_names": ["a", "b", "c"]}
        self.solved(self.write("vital.yaml", model), "--pattern", "101/010", "--objective", "h2", size=(120, 40))
        self.assertNotRegex(self.wait("! unstable if lost").string, "fan-in|component")
        self.press("3", "z")
        self.wait(r"\(c\)! \(if lost: unstable\)")

    def test_links_show_their_delays(self):
        model = network(path(3), period=0.1, links={"delay": [[0, 3, 0], [2, 0, 0], [0, 1, 0]]})
        name = self.write("late.yaml", model)
        self.assertRegex(self.topology(name, "--pattern", "100/110/011"), r"(?s)u1─+2T─+▶u2─+1T─+▶u3.*2T delay ")
        self.press("3", "Down")
        self.wait("u2 reads x1, 2 samples late")
        self.assertRegex(self.topology(name, "--pattern", "100/110/011", "--delay", "4"), r"(?s)u1─+▶u2─+▶u3.*4T delay on all")

    def test_names_lose_the_part_that_they_share(self):
        names = [f"{side}_{part}_temperature_{k}" for side in ("left", "right") for part, k in [("wing", 1), ("wing", 2), ("tail", 1)]]
        model = network(path(6), input_names=names, state_names=names)
        screen = self.solved(self.write("long.yaml", model), "--pattern", "diagonal", size=(120, 40)).screen()
        for title in ("Topology", "Gain K"):
            for name in names:
                labels = re.findall(r"[lr][\w…]*…[\w…]*", panel(screen, title))
                meant = [[other for other in names if re.fullmatch(label.replace("…", ".+"), other)] for label in labels]
                self.assertIn([name], meant, panel(screen, title))
