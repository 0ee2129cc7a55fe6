"""Under a cap on memory the program works or says what it needs. It never hangs or crashes."""
import os
import re
import resource
import unittest

from harness import Case, bundled, parse

MB = 10**6
# As a user has it, with a thread of OpenBLAS for each core.
UNTUNED = {name: value for name, value in os.environ.items() if not name.endswith("_NUM_THREADS")}


def chain(states):
    return {"A": {"size": [states, states], "entries": [[i, i, -1] for i in range(1, states + 1)]},
            "B2": {"size": [states, 2], "entries": [[1, 1, 1], [states, 2, 1]]},
            "partition": {"states": states // 2}}


@unittest.skipIf(os.environ["SPARSELQ_SANITIZED"], "a sanitizer reserves terabytes of address space")
class Caps(Case):
    def capped(self, megabytes, *arguments, kind=resource.RLIMIT_AS):
        def limit():
            resource.setrlimit(kind, (megabytes * MB, megabytes * MB))
            resource.setrlimit(resource.RLIMIT_CPU, (60, 60))  # OpenBLAS spins where it hangs

        return self.call(*arguments, status=None, preexec_fn=limit, env=UNTUNED)

    def test_any_cap_gives_the_design_or_a_message(self):
        pattern = self.solve("pendula")["pattern"]
        for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
            for megabytes in (80, 130, *range(140, 220, 10), 250, 330, 400, 560, 700, 1300):
                with self.subTest(kind=kind, megabytes=megabytes):
                    result = self.capped(megabytes, "solve", "pendula", "--threads", 4, kind=kind)
                    if result.returncode == 0 or megabytes >= 250:
                        self.assertEqual((result.returncode, result.stderr), (0, ""))
                        self.assertEqual(parse(result.stdout)["pattern"], pattern)
                    else:
                        self.assertIn(result.returncode, (1, 2))
                        self.assertRegex(result.stderr, r"needs (about )?\d+ MB")

    def test_the_size_that_is_asked_for_is_enough(self):
        arguments = ("solve", "example2", "--pattern", "full")
        needed, left = map(int, re.findall(r"(\d+) MB", self.capped(205, *arguments).stderr))
        self.assertEqual(self.capped(205 + needed - left + 1, *arguments).returncode, 0)

    def test_what_needs_no_plant_works_under_a_small_cap(self):
        self.call("solve", "example1", "-o", "d.yaml")
        for arguments in (["--version"], ["export", "d.yaml", "--format", "c"]):
            self.assertEqual(self.capped(80, *arguments).returncode, 0)

    def test_a_reader_that_computes_is_refused_too(self):
        self.write("m.yaml", bundled("example1") | {"E": [[2, 0, 0], [0, 2, 0], [0, 0, 2]]})
        self.assertRegex(self.capped(100, "check", "m.yaml").stderr, r"needs \d+ MB")

    def test_threads_of_openblas_start_only_where_they_fit(self):
        self.write("m.yaml", chain(200))
        for megabytes in (300, 400, 900):
            result = self.capped(megabytes, "solve", "m.yaml", "--threads", 2, "--pattern", "full", "--objective", "h2")
            self.assertEqual(result.returncode, 0, result.stderr)

    def test_a_plant_that_is_too_large_is_refused_before_the_work(self):
        self.write("m.yaml", chain(1600))
        for command in ("solve", "sweep", "compare", "check"):
            with self.subTest(command):
                before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
                result = self.capped(800, command, "m.yaml")
                # One Schur form of this size takes longer.
                self.assertLess(resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before, 5)
                self.assertEqual(result.returncode, 1)
                [(needed, left)] = re.findall(r"1600 states.* needs about (\d+) MB.* (\d+) MB", result.stderr)
                self.assertTrue(int(left) < 800 < int(needed))
