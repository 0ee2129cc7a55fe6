"""Lessons that a teacher writes: finding, reading, printing and checking them."""
import os

from harness import SOURCE, Case, code_blocks, parse

HEAD = "title: Mine\nsteps:\n  - title: First\n    text: Look.\n    model: example1\n"


def step(*lines, text="Look."):
    return f"  - title: Next\n    text: {text}\n" + "".join(f"    {line}\n" for line in lines)


class Reading(Case):
    def test_a_mistake_gets_its_line(self):
        for text, line, cause in [
            ("", 1, "empty"),
            ("- 1\n", 1, "keys with values"),
            ("title: Mine\n", 1, "no steps"),
            ("title: Mine\nsteps: []\n", 2, "from 1 to"),
            ("title: Mine\nsteps:\n  - title: A\n    text: B\n", 3, "names no model"),
            ("title: Mine\nsteps:\n  - title: A\n    model: platoon\n", 3, "no text"),
            (HEAD + "    gama: 1\n", 6, r"'gama'[^$]*'gamma'"),
            (HEAD + "    gamma: -1\n", 6, "zero or more"),
            (HEAD + "    gamma: [1]\n", 6, "one value"),
            (HEAD + "    gamma: 1\n    gamma: 2\n", 7, "twice"),
            (HEAD + "    gamma: 1\n    blocks: 2\n", 7, "gamma and blocks"),
            (HEAD + "    max-iter: 2.5\n", 6, "2.5"),
            (HEAD + "    method: newton\n", 6, r"newton[^$]*psgd-dr, dr, psgd, admm"),
            (HEAD + "    start: random\n", 6, "random"),
            (HEAD + "    panel: gian\n", 6, r"'gian'[^$]*'gain'"),
            (HEAD + "    pattern: 101/01\n", 6, "pattern"),
            (HEAD + "    states: [2, 2]\n", 6, "add up"),
            (HEAD + "\tgamma: 1\n", 6, "tab"),
            (HEAD + "    eta: &a 1\n    xi: *a\n", 7, "aliases"),
            (HEAD + "    claims: " + "[" * 10000, 6, "deeply"),
            (HEAD + "    claims: [cost]\n", 6, "not a claim"),
            (HEAD + "    claims:\n      - cost = 1\n      - cots = 1\n", 8, "not a measure"),
            (HEAD + "    claims: [status < 1]\n", 6, "no order"),
            (HEAD + "    answer: [1]\n", 6, "one value"),
            (HEAD + "    controller: {perod: 1}\n", 6, r"'perod'[^$]*'period'"),
            (HEAD + "    controller: {period: -1}\n", 6, "zero or more"),
            (HEAD + "    controller: {order: 1.5}\n", 6, "1.5"),
            (HEAD + "    controller: {feedback: both}\n", 6, "both"),
            (HEAD + "    controller: {delay: 1}\n", 6, "delay"),
            (HEAD + "    require: {max-sensitivity: low}\n", 6, "low"),
            (HEAD + "---\ntitle: Another\n", 6, "second document"),
            (HEAD + step("model: nowhere.yaml"), 8, "no model 'nowhere.yaml'"),
            (HEAD + step("method: spi", "objective: bound"), 6, "true cost"),
            (HEAD + "    pattern: 10/01\n" + step("states: 1"), 7, "earlier step"),
        ]:
            with self.subTest(cause):
                self.refused(["lesson", self.write("mine.yaml", text)], rf"mine\.yaml:{line}:\d+: .*{cause}")

    def test_bytes_that_are_no_text_get_their_line(self):
        (self.directory / "mine.yaml").write_bytes(HEAD.encode() + b"    title: caf\xe9 noir\n")
        self.refused("lesson mine.yaml", r"mine\.yaml:6:")

    def test_a_file_that_is_too_large_is_refused(self):
        self.refused(["lesson", self.write("mine.yaml", HEAD + "#" * 2 ** 20)], "at most")

    def test_an_unknown_lesson_gets_the_list(self):
        self.refused("lesson nowhere", r"nowhere[^$]*gamma, dr, bad-start")

    def test_a_model_is_found_beside_its_lesson_and_its_faults_are_placed(self):
        (self.directory / "course").mkdir()
        self.write("course/mine.yaml", HEAD.replace("example1", "plant.yaml") + "    claims: [lqr = 1.000]\n")
        self.write("course/plant.yaml", "A: [[0]]\nB2: [[1]]\n")
        self.call("lesson", "--check", "course/mine.yaml")
        self.write("course/plant.yaml", "A: [[0]]\nB2: [[x]]\n")
        self.refused("lesson course/mine.yaml", r"mine\.yaml:5:\d+: course/plant\.yaml:2")

    def test_control_characters_are_not_printed(self):
        text = HEAD.replace("Look.", r'"a\e[2Jb"').replace("Mine", r'"c\ad"')
        printed = self.call("lesson", self.write("mine.yaml", text)).stdout
        self.assertIn(r"a\x1b[2Jb", printed)
        self.assertNotRegex(printed, "[\a\x1b]")

    def test_a_handout_has_its_answers_at_the_end(self):
        text = HEAD + "    answer: Because.\n" + step(text="Go on.")
        self.assertRegex(self.call("lesson", self.write("mine.yaml", text)).stdout,
                         r"Look\.\s+2\. Next\s+Go on\.\s+Answer to step 1\s+Because\.\n\Z")

    def test_the_frozen_samples_open_whole(self):
        for name in ("lesson-1.yaml", "lesson-2.yaml"):
            path = SOURCE / "tests" / "files" / "samples" / name
            printed = self.call("lesson", path).stdout
            for written in parse(path.read_text(encoding="utf-8"))["steps"]:
                for key in {"title", "text", "answer"} & set(written):
                    self.assertIn(" ".join(written[key].split()), " ".join(printed.split()))
            self.call("lesson", "--check", path)


class Finding(Case):
    def names(self, **environment):
        return [line.split()[0] for line in self.call("lesson", env=os.environ | environment).stdout.splitlines()]

    def test_every_file_is_built_in_and_has_a_number(self):
        files = sorted((SOURCE / "share" / "lessons").glob("*.yaml"))
        names = self.names()
        self.assertEqual(sorted(names), [path.stem for path in files])
        for path in files:
            printed = self.call("lesson", path).stdout
            self.assertEqual(self.call("lesson", path.stem).stdout, printed)
            self.assertEqual(self.call("lesson", names.index(path.stem) + 1).stdout, printed)

    def test_lesson_folders_add_to_the_list(self):
        (self.directory / "data" / "sparselq" / "lessons").mkdir(parents=True)
        for name in ("first.yaml", "gamma.yaml", "notes.txt", "data/sparselq/lessons/second.yaml"):
            self.write(name, HEAD)
        environment = {"SPARSELQ_LESSONS": f"missing::{self.directory}", "XDG_DATA_HOME": str(self.directory / "data")}
        self.assertEqual(self.names(**environment), self.names() + ["first", "second"])
        self.assertIn("1. First", self.call("lesson", "second", env=os.environ | environment).stdout)


class Checking(Case):
    def faults(self, text):
        return self.call("lesson", "--check", self.write("mine.yaml", text), status=1).stderr

    def test_a_false_claim_is_reported_with_the_true_value(self):
        for claim, value in [("bound = 2.780", "2.790"), ("bound = 2.7901", "2.790"), ("blocks > 2", "2"),
                             ("cost = bound", "1.958"), ("pattern = 11/11", "10/01"), ("status = stalled", "converged"),
                             ("admm.iterations < 9", "none"), ("bound = none", "2.790"), ("cost@2 < 9", "none")]:
            with self.subTest(claim):
                self.assertRegex(self.faults(HEAD + f"    gamma: 10\n    claims: [{claim}]\n"),
                                 rf"mine\.yaml:7:\d+: '{claim}' does not hold; \S+ is {value}")

    def test_a_figure_needs_a_claim(self):
        text = HEAD + step("gamma: 10", "claims: [bound = 2.79]", text="W1 at 10 gives 2.79, not 3.5.")
        self.assertRegex(self.faults(text), r"\Amine\.yaml:7:\d+: no claim covers the figure 3\.5\n.*\n\Z")

    def test_a_figure_in_an_answer_needs_a_claim(self):
        self.assertIn("no claim covers the figure 3.5", self.faults(HEAD + "    answer: It is 3.5.\n"))

    def test_a_step_without_a_design_is_a_fault(self):
        self.assertIn("mine.yaml:4:", self.faults(HEAD + "    pattern: 00/00\n"))

    def test_settings_carry_over_until_a_model_is_named(self):
        text = (HEAD + "    gamma: 10\n    polish: false\n" + step("claims: [cost = 2.020]")
                + step("model: example1", "claims: [blocks = 3, polish.status = converged]"))
        self.call("lesson", "--check", self.write("mine.yaml", text))

    def test_the_manuals_lesson_is_true(self):
        self.call("lesson", "--check", self.write("mine.yaml", code_blocks("lessons.md", "yaml")[0]))
