"""How the explorer treats the terminal."""
import os
import re
import signal
import unicodedata
from pathlib import Path

from screen_case import ENDLESS, PROGRAM, SOURCE, TITLES, ScreenCase, Terminal, bundled

SCREENS = ["2", "3", "4", "5", "b", "t", "o", "c", "l", "?", "i", "e"]


def columns(row):
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in row)


def state(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0]
    except OSError:
        return "gone"


class Looks(ScreenCase):
    def each_screen(self, colours=False):
        for key in SCREENS:
            self.press(key)
            self.wait("Esc ")
            yield self.terminal.screen(colours)
            self.escape("Esc ")

    def test_panels_are_dropped_before_it_gives_up(self):
        self.solved("platoon")
        for size, titles in [((80, 14), 2), ((50, 24), 2), ((40, 12), 1), ((10, 4), 0), ((200, 60), 4), ((80, 24), 4)]:
            self.terminal.resize(1, 1)
            self.terminal.resize(*size)
            self.wait(f"(?m)^.{{{size[0] - 1}}}╮$" if titles else "terminal")
            self.terminal.until(lambda: len(re.findall("|".join(TITLES), self.terminal.screen())) == titles, f"{titles} panels")

    def test_only_ascii_outside_utf8(self):
        self.solved("platoon", environment={"LC_ALL": "C"})
        self.wait(r"gamma \d")
        for screen in self.each_screen():
            self.assertTrue(screen.isascii(), screen)
            self.assertNotRegex(screen, r"\?[^ ]|[^ ]\?", "a symbol has no ASCII spelling")

    def test_a_utf8_locale_need_not_be_installed(self):
        self.assertIn("γ 0.1", self.solved("example1", environment={"LC_ALL": "xx_XX.UTF-8"}).screen())

    def test_no_color_is_honoured(self):
        self.solved("platoon", environment={"NO_COLOR": "1"})
        for screen in self.each_screen(colours=True):
            self.assertNotRegex(screen, r"\033\[(\d+;)*[349][0-8][;m]")

    def test_the_background_is_the_terminals_own(self):
        for term in ("tmux-256color", "screen"):
            screen = self.solved("platoon", environment={"TERM": term}).screen(colours=True)
            self.assertRegex(screen, r"\033\[3[0-8][;m]")
            self.assertNotRegex(screen, r"\033\[4[0-8][;m]")

    def test_names_cannot_steer_the_terminal_and_wide_ones_align(self):
        names = ["東京\033[2J", "e\u0301\a\u202e\x9b"]
        model = bundled("example1") | {"name": "x\033]2;owned\a", "input_names": names}
        self.solved(self.write("plant.yaml", model))
        self.wait(r"x\?\]2;owned\?")
        rows = self.wait(r"東京\?\[2J").string.splitlines()
        self.assertEqual({columns(row) for row in rows if row.startswith(("│", "╭", "╰"))}, {80})
        self.assertNotIn("owned", self.terminal.tmux("display-message", "-p", "#{pane_title}"))


class Mouse(ScreenCase):
    def test_clicks_and_the_wheel(self):
        terminal = self.solved("example1")
        terminal.click(*terminal.find("·      "))
        self.wait("(?s)┏ Gain K.*u1 ← x3: not used")
        terminal.click(*terminal.find("γ 0.1"), button=64)
        self.cost("γ 0.18 ")
        terminal.click(20, 5)
        self.wait(r"Replay\.")
        terminal.click(*terminal.find("? help"))
        terminal.click(*terminal.find("Poles"))
        self.wait("Help: Poles")

    def test_can_be_switched_off(self):
        terminal = self.solved("example1")
        terminal.until(lambda: terminal.flag("mouse_any_flag"), "mouse reports")
        self.press("m")
        terminal.until(lambda: not terminal.flag("mouse_any_flag"), "their end")
        self.assertFalse(self.solved("example1", "--no-mouse").flag("mouse_any_flag"))


class Keyboard(ScreenCase):
    def paste(self, text):
        self.terminal.tmux("set-buffer", text, ";", "paste-buffer", "-p")

    def test_the_keypad(self):
        for term in ("tmux-256color", "xterm-256color", "screen"):
            with self.subTest(term):
                self.solved("example1", environment={"TERM": term})
                self.press("KP+")
                self.cost("γ 0.18 ")
                self.press("g", "KP0", "KP.", "KP5", "KP9", "KPEnter")
                self.cost("γ 0.59 ")

    def test_pasted_text_is_never_a_command(self):
        self.solved("example1")
        self.paste("+q\nq")
        self.press("g")
        self.wait("The price of one block")
        self.paste("0.\n25\n")
        self.press("7", "Enter")
        self.cost("γ 0.257 ")

    def test_paste_marks_end_with_the_program(self):
        terminal = self.solved("example1")
        self.press("q")
        self.assertEqual(terminal.exit_status(), 0)
        self.paste("plain")
        self.assertNotIn("200~", self.wait_after_exit("plain"))

    def wait_after_exit(self, text):
        self.terminal.until(lambda: text in self.terminal.screen(), text, running=False)
        return self.terminal.screen()


class Process(ScreenCase):
    def assert_restored(self, terminal):
        terminal.until(lambda: not terminal.flag("alternate_on") and terminal.flag("cursor_flag") and
                       not terminal.flag("mouse_any_flag"), "the shell's screen", running=False)
        self.assertEqual(terminal.recorded("after"), terminal.recorded("before"))

    def test_every_exit_restores_the_terminal(self):
        for number in (0, signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT, signal.SIGABRT):
            with self.subTest(number):
                terminal = self.start(*ENDLESS)
                self.wait(r"Solving\.")
                self.assertTrue(terminal.flag("alternate_on"))
                if number:
                    os.kill(terminal.pid(), number)
                else:
                    self.press("q")
                self.assertEqual(terminal.exit_status(), 128 + number if number else 0)
                self.assert_restored(terminal)

    def test_a_crash_prints_no_padding(self):
        terminal = self.solved("example1", environment={"TERM": "vt100"})
        os.kill(terminal.pid(), signal.SIGABRT)
        self.assertEqual(terminal.exit_status(), 128 + signal.SIGABRT)
        self.assertNotIn("$<", terminal.screen())

    def test_stale_lines_and_columns_are_ignored(self):
        rows = self.solved("example1", size=(100, 30), environment={"LINES": "24", "COLUMNS": "80"}).screen().splitlines()
        self.assertEqual(max(map(columns, rows)), 100)
        self.assertIn("quit", rows[29])

    def test_an_ignored_signal_stays_ignored(self):
        terminal = Terminal(["sh", "-c", 'trap "" INT USR1; exec "$0" example1', PROGRAM], self.directory)
        self.addCleanup(terminal.close)
        terminal.wait("Stable")
        for number in (signal.SIGINT, signal.SIGUSR1):
            os.kill(terminal.pid(), number)
        terminal.press("q")
        self.assertEqual(terminal.exit_status(), 0)

    def test_ctrl_z_and_fg(self):
        terminal = self.solved("example1", interactive=True)
        self.press("C-z")
        self.wait("Stopped")
        self.assertFalse(terminal.flag("alternate_on") or terminal.flag("mouse_any_flag"))
        self.type("fg\n")
        self.cost("Gain K")
        self.press("Right")
        self.cost("γ 0.18 ")

    def test_exits_when_its_terminal_closes(self):
        terminal = self.start(*ENDLESS)
        self.wait(r"Solving\.")
        pid = terminal.pid()
        terminal.hang_up()
        terminal.until(lambda: state(pid) in ("gone", "Z"), "the exit", running=False)

    def test_sleeps_without_a_timer_when_idle(self):
        terminal = self.solved("example1")
        status = Path(f"/proc/{terminal.pid()}/status")
        seen = []

        def never_wakes():
            seen.append(re.findall(r"ctxt_switches:\s+(\d+)", status.read_text()))
            return len(seen) > 20 and seen[-1] == seen[-15]

        terminal.until(never_wakes, "a second without waking")

    def test_says_so_where_stdout_is_no_terminal(self):
        self.refused("example1", "(?s)not a terminal.*sparselq solve")

    def test_says_so_where_the_terminal_is_dumb(self):
        terminal = self.start("example1", environment={"TERM": "dumb"})
        self.assertEqual(terminal.exit_status(), 2)
        self.assertIn("TERM", terminal.recorded("stderr"))

    def test_reads_keys_although_the_model_came_from_a_pipe(self):
        terminal = Terminal(["sh", "-c", 'cat "$1" | "$0" -', PROGRAM, SOURCE / "models" / "example1.yaml"], self.directory)
        self.addCleanup(terminal.close)
        terminal.wait("Stable")
        terminal.press("q")
        self.assertEqual(terminal.exit_status(), 0)


class Manual(ScreenCase):
    def test_lists_every_key_of_the_tables(self):
        manual = (SOURCE / "share" / "doc" / "explorer.md").read_text(encoding="utf-8")
        self.solved("example1", size=(120, 60))
        self.press("?")
        seen, count = [], 0
        while (page := self.wait(rf"(?s)Help: (?!{re.escape(seen[-1]) if seen else '-'} )(.+?) ━.*Esc close"))[1] not in seen:
            seen.append(page[1])
            rows = [row[15:].rstrip("┃ ") for row in page.string.splitlines() if row.startswith("┃")]
            for row in "\n".join(rows).strip().rpartition("\n\n")[2].splitlines():
                self.assertIn(f"| `{row[:8].strip()}` | {row[8:]} |", manual, page[1])
                count += 1
            self.press("Right")
        self.assertGreater(count, 70)
