"""Help, and calls that are wrong."""
import os
import re

from harness import Case, bundled

COMMANDS = ["explore", "solve", "sweep", "compare", "check", "import", "export", "report", "lesson", "reproduce", "models", "help"]
FIXED_OPTIONS = """gamma blocks max-loss pattern inputs states objective method eta xi start max-iter tol no-refine
    no-polish certify time-limit threads trace quiet warm-gamma""".split()
METHODS = "psgd-dr dr psgd admm l1 l1-dr palm lqrsp spi misdp".split()


class Help(Case):
    def test_version(self):
        self.assertRegex(self.call("--version").stdout, r"\Asparselq \d+\.\d+\.\d+\n\Z")
        self.assertEqual(self.call("-V").stdout, self.call("solve", "--version").stdout)

    def test_overview_names_everything_and_fits_a_terminal(self):
        result = self.call("--help")
        self.assertEqual(result.stderr, "")
        for term in COMMANDS + METHODS + [f"--{name}" for name in FIXED_OPTIONS]:
            self.assertRegex(result.stdout, rf"(?m)^  (-\w, )?{term}\b")
        self.assertLess(max(map(len, result.stdout.splitlines())), 80)
        self.assertEqual(self.call("help").stdout, result.stdout)
        self.assertEqual(self.call("-h").stdout, result.stdout)

    def test_a_command_lists_the_options_that_it_takes_and_no_other(self):
        for command in COMMANDS:
            text = self.call(command, "--help").stdout
            self.assertEqual(self.call("help", command).stdout, text)
            self.assertTrue(text.startswith(f"Usage: sparselq {command}"))
            for option in ("--certify", "--no-mouse", "--quiet"):
                refusal = self.call(command, "a", "b", "c", option, status=2).stderr
                listed = bool(re.search(rf"(?m)^  (-\w, )?{option}\b", text))
                self.assertEqual(listed, "does not apply" not in refusal, (command, option))

    def test_the_explorer_needs_a_terminal(self):
        self.refused("example1", r"(?s)terminal.*solve")


class WrongCalls(Case):
    def test_each_names_its_cause_and_a_next_step(self):
        for arguments, cause in {
            "slove example1": "Did you mean 'solve'",
            "help nothing": "no command 'nothing'",
            "solve": "needs a MODEL",
            "solve example1 example2": "'example2' is one argument too many",
            "solve example1 --gama 1": "Did you mean --gamma",
            "solve example1 -gamma 1": "Did you mean --gamma",
            "solve example1 --gamma": "--gamma needs a value",
            "solve example1 --gamma --quiet": "--gamma needs a value",
            "solve example1 --gamma=": "--gamma needs a value",
            "solve example1 --quiet=yes": "takes no value",
            "solve example1 --gamma 1 --gamma 2": "given twice",
            "solve example1 --gamma 1 --blocks 2": "--gamma and --blocks cannot",
            "solve example1 --pattern full --max-loss 2": "--max-loss and --pattern cannot",
            "solve example1 --blocks 2.5": "whole number",
            "solve example1 --blocks 99999999999": "whole number",
            "solve example1 --threads 0": "whole number from 1",
            "solve example1 --max-iter -3": "whole number from 1",
            "solve example1 --eta 0": "above 0",
            "solve example1 --xi 2": "xi cannot be 2",
            "solve example1 --xi 5 --method l1": "xi cannot be 5",
            "solve example1 --time-limit soon": "above 0",
            "solve example1 --objective cost": "bound or --objective h2",
            "solve example1 --method newton": "psgd-dr.*admm.*misdp",
            "solve example1 --start warm": "--start lqr",
            "solve example1 --format pdf": "formats are",
            "solve example1 --pattern 10/0": "--pattern",
            "solve example1 --pattern 1x/01": "--pattern",
            "solve example1 --states 2,2": "--states",
            "solve example1 --inputs 0,2": "--inputs",
            "solve example1 --objective h2 --certify": "certif",
            "sweep example1 --gamma 1": "does not apply to sweep",
            "sweep example1 --format c": "sweep cannot be written as c",
            "check - -": "both come from standard input",
            "export design.yaml": "needs a format",
            "import": "needs a FILE.mat",
            "import absent.mat": "absent.mat",
            "--states 2": "needs a MODEL",
        }.items():
            with self.subTest(arguments):
                self.refused(arguments, cause)

    def test_only_a_finite_decimal_is_a_number(self):
        for text in ("-1", "nan", "inf", "1e999", "0x10", "0,5", "1 ", " 1", "1/0", "1/", "1e", "."):
            with self.subTest(text):
                self.refused(["solve", "example1", "--gamma", text], "--gamma needs a finite number")

    def test_what_has_no_effect_gets_a_warning(self):
        for arguments, warning in {
            "--pattern full --method admm": "--method has no effect",
            "--warm-gamma 2": "--warm-gamma has no effect",
            "-o gain.mat": "'gain.mat' chooses no format",
        }.items():
            self.assertRegex(self.call("solve", "example1", *arguments.split()).stderr, f"warning: .*{warning}")
        self.assertEqual(self.call(*"solve example1 --objective h2 --method dr --eta 0.1".split()).stderr, "")

    def test_forms_of_an_option_are_alike(self):
        self.write("--odd.yaml", bundled("example1"))
        for arguments in (["solve", "example1", "--gamma=0.25", "-oa"], ["--gamma", "1/4", "solve", "-o", "a", "example1"],
                          ["solve", "--output=a", "--gamma", "+.25e0", "--", "--odd.yaml"]):
            self.assertEqual(self.call(*arguments).stdout, "")
            self.assertIn("\ngamma: 0.25\n", self.read("a"))
            os.remove(self.directory / "a")


class UsersText(Case):
    def assert_harmless(self, text):
        self.assertNotRegex(text, "[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e]")

    def test_arguments_are_quoted_with_escapes(self):
        nasty = "a\x1b[2J\x07\u009b\u202eb"
        for arguments in ([nasty + ".yaml"], ["example1", "--" + nasty], ["example1", "--method", nasty],
                          ["example1", "--pattern", nasty], ["example1", "-o", nasty + "/x"]):
            self.assert_harmless(self.call("solve", *arguments, status=2).stderr)
        self.assertIn(r"caf\xe9", self.call("solve", "example1", "--start", b"caf\xe9", status=2).stderr)
        self.assertIn("café", self.call("solve", "example1", "--start", "café", status=2).stderr)

    def test_a_long_argument_is_quoted_by_its_start(self):
        long = "10/" * 1000 + "x"
        options = "pattern states method gamma blocks objective start feedback format".split()
        for arguments in [[f"--{name}", long] for name in options] + [[long], ["--" + long], ["--pattern", long, "--pattern", "1" + long]]:
            cause = self.call("solve", "example1", *arguments, status=2).stderr.splitlines()[0]
            self.assertRegex(cause, r"10/10/[01/]+\.\.\.")
            self.assertLess(len(cause), 200, arguments[0])
        self.refused(["solve", "example1", "--pattern", long], "character 3001 is not 0, 1 or /")
        for name in ("pattern", "start"):
            self.refused(["solve", "example1", f"--{name}", "x" + "é" * 100], r"'xé+\.\.\.'")

    def test_names_in_a_model_are_quoted_with_escapes(self):
        nasty = "\x1b]0;title\x07\r\"\\"
        self.write("m.yaml", bundled("example1") | {"name": nasty, nasty: 1, "state_names": [nasty, "b", "c"]})
        for command in (["check"], ["solve"], ["sweep"], ["compare", "--method", "dr"], ["models"]):
            result = self.call(*command, "m.yaml")
            self.assertIn("warning", result.stderr)
            self.assert_harmless(result.stdout + result.stderr)
