"""With other builds of OpenBLAS the designs are the same from run to run, and nothing hangs.

SPARSELQ_OTHER_BLAS has the path of one libopenblas.so.0 on each line; tests/run sets it."""
import os
import resource
import sys
import unittest
from pathlib import Path

import numpy as np
from harness import PROGRAM, Case, bundled, parse

LIBRARIES = [Path(line) for line in os.environ.get("SPARSELQ_OTHER_BLAS", "").splitlines()]
UNTUNED = {name: value for name, value in os.environ.items() if not name.endswith("_NUM_THREADS")}
PTHREAD_BUILD = 1


def limited(megabytes=None):
    def limit():
        resource.setrlimit(resource.RLIMIT_CPU, (120, 120))  # OpenBLAS spins where it hangs
        if megabytes:
            resource.setrlimit(resource.RLIMIT_AS, (megabytes * 10**6,) * 2)
    return limit


@unittest.skipUnless(LIBRARIES, "no other build of OpenBLAS is named")
class OtherBuilds(Case):
    def for_each_build(self, check):
        for library in LIBRARIES:
            with self.subTest(library.parent.name):
                # Preloading overrides a run path; the folder has that build's libblas and liblapack.
                # Neither variable can hold a path with a blank or a colon, so a link stands for it.
                folder = self.directory / library.parent.name
                folder.symlink_to(library.parent)
                check(UNTUNED | {"LD_PRELOAD": str(folder / library.name), "LD_LIBRARY_PATH": str(folder)})

    def test_the_named_build_is_loaded_and_is_another(self):
        def check(environment):
            loaded = [line for line in self.execute("ldd", PROGRAM, env=environment).stdout.splitlines() if "libopenblas" in line]
            self.assertEqual([environment["LD_LIBRARY_PATH"] in line for line in loaded], [True], loaded)
            build = self.execute(sys.executable, "-c", "import ctypes; print(ctypes.CDLL(None).openblas_get_parallel())", env=environment)
            self.assertNotEqual(int(build.stdout), PTHREAD_BUILD)
        self.for_each_build(check)

    def test_a_design_is_the_same_from_run_to_run(self):
        usual = self.solve("example2")

        def check(environment):
            first, second = (self.solve("example2", "--threads", 4, env=environment, preexec_fn=limited()) for _ in range(2))
            self.assert_holds(bundled("example2"), first)
            self.assertEqual(first["pattern"], usual["pattern"])
            self.assertEqual(second["K"], first["K"])
        self.for_each_build(check)

    def test_a_plant_that_is_large_enough_for_the_threads_of_openblas(self):
        random, states = np.random.default_rng(14), 200
        model = {"A": (random.standard_normal((states, states)) / np.sqrt(states) - 0.8 * np.eye(states)).tolist(),
                 "B2": random.standard_normal((states, 20)).tolist(), "partition": {"states": 20, "inputs": 2}}
        self.write("plant.yaml", model)

        def check(environment):
            design = self.solve("plant.yaml", "--pattern", "full", "--objective", "h2", "--threads", 2,
                                env=environment, preexec_fn=limited())
            self.assert_holds(model, design)
            self.assert_close(design["h2_cost"], design["lqr_cost"])
        self.for_each_build(check)

    def test_any_cap_on_memory_gives_the_design_or_a_message(self):
        pattern = self.solve("pendula")["pattern"]

        def check(environment):
            for megabytes in (100, 150, 200, 250, 300, 350, 400, 600):
                result = self.call("solve", "pendula", "--threads", 4, status=None, env=environment, preexec_fn=limited(megabytes))
                if result.returncode == 0 or megabytes >= 400:
                    self.assertEqual((result.returncode, result.stderr), (0, ""), megabytes)
                    self.assertEqual(parse(result.stdout)["pattern"], pattern)
                else:
                    self.assertIn(result.returncode, (1, 2), megabytes)
                    self.assertRegex(result.stderr, r"needs (about )?\d+ MB")
        check(UNTUNED)
        self.for_each_build(check)
