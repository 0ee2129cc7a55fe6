"""Steering a run: settings, pausing, replay, stopping, the methods side by side, and lessons."""
from screen_case import ENDLESS, ScreenCase, bundled

METHODS = ["psgd-dr", "dr", "psgd", "admm", "l1", "l1-dr", "palm", "lqrsp", "spi", "misdp"]
LESSON = """\
title: A short lesson
summary: Two steps.
steps:
  - {title: Cheap links, text: The first step., model: example1, gamma: 0.1}
  - {title: Dear links, text: The second step., gamma: 1, panel: poles}
"""


class Settings(ScreenCase):
    def test_every_method_runs_live(self):
        self.solved("example1", size=(100, 32))
        self.press("t", *["Down"] * 4)
        for method in METHODS:
            self.press("Right")
            self.cost(f"▸method +{method} ")
            self.escape("Settings")
            self.assertEqual(self.export(f"{method}.yaml")["method"], method)
            self.press("t", *["Down"] * 4)

    def test_values_reach_the_run(self):
        self.solved("example1", size=(100, 32))
        self.press("t", *["Down"] * 4, "Right", "Right", "Down", "Down")
        self.type("\r0.5\r")
        self.press("Down")
        self.type("\r0.8\r")
        self.press("Down")
        self.type("\rlqr\r")
        self.press("Down", "Enter", "Down", "Enter")
        self.cost("method +dr .*η +0.5 .*ξ +0.8 .*start +lqr .*refine +off .*polish +off")
        self.escape("Settings")
        shown = self.export()
        expected = self.solve("example1", *"--method dr --eta 0.5 --xi 0.8 --start lqr --no-refine --no-polish".split())
        self.assertEqual([stage["name"] for stage in shown["stages"]], [stage["name"] for stage in expected["stages"]])
        self.assert_close(shown["h2_cost"], expected["h2_cost"], 1e-5)

    def test_budgets_objective_and_certificate(self):
        self.solved("example1", size=(100, 32))
        self.press("t", *["Down"] * 11, "Enter")
        self.wait("Certified: no topology")
        self.press("Home", "Down")
        self.type("\r2\r")
        self.wait(r"No design\. A certificate is for one gamma")
        self.press("d", "Enter")
        self.type("2\r")
        self.assert_shown(self.cost("≤ 2 blocks"), self.solve("example1", "--blocks", 2)["h2_cost"])
        self.press("Down")
        self.type("\r0.1%\r")
        self.assert_shown(self.cost("loss ≤ 0.1 %"), self.solve("example1", "--max-loss", 0.1)["h2_cost"])
        self.press("d", "Down", "Down", "Down", "Left")
        self.cost("γ 0.1  h2")

    def test_admm_shows_its_feasibility_curves_and_its_failure_to_converge(self):
        self.solved("example1", *"--objective bound --method admm --start 50 --xi 0.5 --eta 0.1 --max-iter 20".split())
        self.wait("(?s)ADMM iteration limit.*W1 off-diagonal.*‖P−W2ᵀ‖.*admm did not converge")


class Replay(ScreenCase):
    def test_a_paused_run_takes_one_iteration_for_each_n(self):
        self.solved("platoon", size=(120, 40))
        self.press("Space", "r")
        for count in range(1, 5):
            self.wait(rf"(?s) {count} iterations? .*Paused\.")
            self.press("n")
        self.press("Space")
        self.cost()

    def test_a_finished_run_plays_and_scrubs(self):
        self.solved("platoon")
        self.press("R", "<", "<")
        self.wait(r"Replay\. PSGD iteration \d+, step \d+ of \d+, at 3 a second\. Not verified")
        self.press("Space")
        step = int(self.wait(r"(?s)paused.*step (\d+) of")[1])
        for key, change in [(".", 1), ("n", 1), (",", -1)]:
            step += change
            self.press(key)
            self.wait(f"step {step} of")
        self.escape("Replay")
        self.cost()

    def test_keys_are_answered_during_a_run_and_x_stops_it(self):
        self.start(*ENDLESS)
        self.wait(r"Solving\.")
        self.press("?")
        self.wait(r"(?s)Help: Keys.*Solving\.")
        self.escape("Help")
        self.wait("Best so far")
        self.press("x")
        self.wait(r"(?s)Stable\..*cut short")
        design = self.export()
        self.assertEqual(design["status"], "interrupted")
        self.assert_holds(bundled("example2"), design)


class LargePlant(ScreenCase):
    def test_progress_is_shown_inside_a_long_step_and_a_stop_ends_it(self):
        states = range(1, 601)
        self.start(self.write("chain.yaml", {
            "A": {"size": [600, 600], "entries": [[i, j, 1] for i in states for j in (i, i % 600 + 1)]},
            "B2": {"size": [600, 600], "entries": [[i, i, 1] for i in states]},
            "partition": {"inputs": 2, "states": 2}}))
        first = self.wait(r"LQR [◐◓◑◒].* ([\d.]+ m?s)\n")[1]
        self.wait(rf"[◐◓◑◒].* (?!{first})[\d.]+ m?s\n")
        self.press("x")
        self.wait(r"No design\.|cut short")


class Compare(ScreenCase):
    def test_it_opens_polished_and_names_the_key_that_changes_that(self):
        self.solved("example1")
        self.press("c")
        self.wait("these have had no H2 search")
        for options, caption in [(["--no-refine"], "own blocks, polished"), ([], "refined and polished")]:
            cost = self.wait(rf"(?s){caption}.* lqrsp +0\.1 +\d+ +\S+ +([\d.]+) .*f finish")[1]
            self.assert_shown(float(cost), self.solve("example1", "--method", "lqrsp", *options)["h2_cost"])
            self.press("f")

    def test_the_table_is_that_of_each_method_by_itself(self):
        self.solved("example1", size=(120, 40))
        self.press("c", "f", "f")
        self.wait(r"(?s)each method by itself.*spi +0\.1 +\d+ ")
        for method in ["dr", "l1", "lqrsp"]:
            blocks, cost, pattern = self.wait(rf"[ ▸]{method} +0\.1 +(\d+) +\S+ +(\S+) .* ([01]+/[01]+)").groups()
            design = self.solve("example1", "--method", method, "--no-refine", "--no-polish")
            self.assertEqual((int(blocks), [list(map(int, row)) for row in pattern.split("/")]), (design["blocks"], design["pattern"]))
            self.assert_shown(float(cost), design["h2_cost"])
        self.press(*["Down"] * 4)
        self.answer("g", "for this method", "50")
        self.wait(r"▸l1 +50 +2 +7\.3068")
        self.press("Enter")
        self.cost("γ 50 .*ℓ1")


class Lessons(ScreenCase):
    def test_a_student_strays_and_comes_back(self):
        self.solved("lesson", self.write("short.yaml", LESSON))
        self.wait("(?s)A short lesson.*The first step.*step 1 of 2")
        self.press("]")
        cost = self.cost("γ 1 .*Poles.*The second step")
        self.set_gamma(0.01)
        self.wait("L resets it")
        self.press("L")
        self.assertEqual(self.cost("γ 1 "), cost)
        self.assertNotIn("resets it", self.terminal.screen())
        self.press("]")
        self.wait("That was the last step")
        self.press("[")
        self.wait("The first step")

    def test_an_answer_and_its_design_wait_for_a_key(self):
        self.solved("lesson", self.write("quiz.yaml", LESSON.replace("gamma: 1,", "gamma: 1, answer: Two blocks.,")))
        before = self.cost(r"γ 0\.1 .*The first step")
        self.press("]")
        self.assertEqual(self.cost(r"γ 0\.1 .*The second step.*\] answers"), before)
        self.assertNotIn("Two blocks", self.terminal.screen())
        self.press("]")
        self.assertGreater(self.cost("γ 1 .*The second step.*Two blocks"), before)
        self.set_gamma(0.01)
        self.wait("L resets it")
        self.press("L")
        self.cost("γ 1 .*Two blocks")
        self.press("[")
        self.cost(r"γ 0\.1 .*The second step.*\] answers")
        self.assertNotIn("Two blocks", self.terminal.screen())

    def test_an_answer_below_a_long_question_comes_into_view(self):
        text = LESSON.replace("The first step.", "Why? " * 150 + ", answer: Because.")
        self.solved("lesson", self.write("long.yaml", text))
        self.wait(r"\] for more")
        self.press("]")
        self.wait(r"\] answers")
        self.press("]")
        self.wait("Because")

    def test_the_list_opens_a_bundled_lesson(self):
        self.start("lesson")
        self.wait("▸1 ")
        self.press("Enter")
        self.cost("platoon.*step 1 of")
        self.type("lx")
        self.terminal.wait_gone("step 1 of")

    def test_a_mistake_is_reported_with_its_line(self):
        self.solved("example1")
        self.write("wrong.yaml", LESSON.replace("gamma: 1,", "method: guess,"))
        self.type("l/wrong.yaml\r")
        self.wait(r"wrong\.yaml:5:")
