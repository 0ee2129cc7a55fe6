"""share/setup.sh against stand-ins for apt and sudo, and the count that ends tests/run."""
import json
import shutil
import sys

from harness import SOURCE, Case

LOG = 'echo "${0##*/} $*" >>calls\n'
STAND_INS = {
    # It reads its input and writes to its output, as apt does.
    "apt-get": LOG + 'read -r line; echo Unpacking; [ "$1" = update ] || cp bin/id bin/widget',
    "sudo": LOG + 'exec "$@"',
}


class Packages(Case):
    def require(self, uid, tools, status=0, **variables):
        """Asks for one command that is there and one that is not, on a PATH with no real apt."""
        folder = self.directory / "bin"
        folder.mkdir()
        for tool in ("bash", "env", "cp"):
            (folder / tool).symlink_to(shutil.which(tool))
        for name, script in ({"id": f"echo {uid}"} | {tool: STAND_INS[tool] for tool in tools}).items():
            (folder / name).write_text(f"#!/bin/sh\n{script}\n")
            (folder / name).chmod(0o755)
        self.write("calls", "")
        script = ('set -euo pipefail; root=$1; source "$root/share/setup.sh"; '
                  'require bash=command:bash widgets=command:widget; read -r line; echo "$line"')
        result = self.execute(folder / "bash", "-c", script, "-", SOURCE, input="a model\n", status=status,
                              env={"PATH": str(folder)} | variables)
        self.assertEqual(result.stdout, "" if status else "a model\n")
        return result.stderr, self.read("calls")

    def test_root_installs_what_is_missing_and_says_so_first(self):
        said, calls = self.require(0, ["apt-get", "sudo"])
        self.assertTrue(said.startswith("sparselq: installing with apt: widgets\n"))
        self.assertRegex(calls, r"\Aapt-get update.*\napt-get install -y .*=300 widgets\n\Z")

    def test_another_user_goes_through_sudo(self):
        self.assertRegex(self.require(1000, ["apt-get", "sudo"])[1], r"sudo .*apt-get install .* widgets\n")

    def assert_only_listed(self, said, calls):
        self.assertIn("missing: widgets\n", said)
        self.assertEqual(calls, "")

    def test_without_sudo_the_packages_are_listed(self):
        self.assert_only_listed(*self.require(1000, ["apt-get"], status=2))

    def test_without_apt_the_packages_are_listed(self):
        self.assert_only_listed(*self.require(0, [], status=2))

    def test_installing_can_be_switched_off(self):
        self.assert_only_listed(*self.require(0, ["apt-get"], status=2, SPARSELQ_NO_INSTALL="1"))


class Tally(Case):
    def tally(self, *builds, status):
        names = [self.write(f"{k}.json", "".join(json.dumps({"name": "t", "result": result, "stdout": output}) + "\n"
                                                 for result, output in build)) for k, build in enumerate(builds)]
        script = SOURCE / "tests" / "support" / "tally.py"
        return self.execute(sys.executable, script, *names, status=status).stdout

    def test_a_case_counts_once_over_the_builds(self):
        self.assertEqual(self.tally([("OK", "ok 1 - a\nok 2 - b\nok 3 - c # SKIP why\n1..3\n")],
                                    [("OK", "ok 1 - a\nnot ok 2 # SKIP b\nok 3 - c # SKIP why\n")], status=0),
                         "1 skipped\n2 passed, 0 failed\n")

    def test_a_failure_in_any_build_fails(self):
        self.assertEqual(self.tally([("OK", "ok 1 - a\nok 2 - b\n")], [("FAIL", "ok 1 - a\nnot ok 2 - b\n")], status=1),
                         "FAILED (1) t: b\n1 passed, 1 failed\n")

    def test_a_program_that_dies_after_its_last_case_fails(self):
        self.assertEqual(self.tally([("ERROR", "ok 1 - a\n")], status=1), "FAILED (0) t: the program\n1 passed, 1 failed\n")

    def test_running_nothing_is_no_success(self):
        self.assertEqual(self.tally([], status=1), "0 passed, 0 failed\n")
