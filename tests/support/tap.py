"""Runs the unittest cases of one file and reports them as TAP: tap.py FILE [NAME_PART...]"""
import importlib
import sys
import unittest
from pathlib import Path


class TapResult(unittest.TestResult):
    count = 0

    def report(self, verdict, test, remark=""):
        self.count += 1
        name = str(test.id()).replace("#", "").replace("\n", " ")
        print(f"{verdict} {self.count} - {name}{remark}", flush=True)

    def addSuccess(self, test):
        self.report("ok", test)

    def addSkip(self, test, reason):
        self.report("ok", test, f" # SKIP {reason}")

    def addFailure(self, test, error):
        super().addFailure(test, error)
        self.report("not ok", test)
        print(self.failures[-1][1], file=sys.stderr, flush=True)

    addError = addFailure

    def addSubTest(self, test, subtest, error):
        if error:
            self.addFailure(subtest, error)


def main(path, *name_parts):
    sys.path.insert(0, str(Path(path).resolve().parent))
    loader = unittest.TestLoader()
    loader.testNamePatterns = [f"*{part}*" for part in name_parts] or None
    result = TapResult()
    loader.loadTestsFromModule(importlib.import_module(Path(path).stem)).run(result)
    print(f"1..{result.count}")
    return 0 if result.count and result.wasSuccessful() else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
