"""Counts the cases in Meson's JSON logs and in TAP files: tally.py FILE...

A case that several builds ran counts once: as failed if it failed in any, and as skipped if none ran it.
"""
import json
import re
import sys
from collections import Counter
from collections.abc import Iterator
from enum import IntEnum
from pathlib import Path

TAP_LINE = re.compile(r"^(not )?ok\b *\d* *-? *(.*?)(?: *(# *SKIP\b) *(.*))?$", re.MULTILINE | re.IGNORECASE)


class Verdict(IntEnum):
    SKIPPED = 0
    PASSED = 1
    FAILED = 2


def tap_cases(text: str) -> Iterator[tuple[str, Verdict]]:
    seen: Counter[str] = Counter()
    for failed, name, skipped, remark in TAP_LINE.findall(text):
        # cmocka reports a skipped case as "not ok 3 # SKIP name".
        name = name or remark
        seen[name] += 1
        verdict = Verdict.SKIPPED if skipped else Verdict.FAILED if failed else Verdict.PASSED
        yield name if seen[name] == 1 else f"{name} ({seen[name]})", verdict


def meson_cases(text: str) -> Iterator[tuple[str, Verdict]]:
    for line in text.splitlines():
        test = json.loads(line)
        cases = list(tap_cases(test["stdout"]))
        whole = {"OK": Verdict.PASSED, "SKIP": Verdict.SKIPPED}.get(test["result"], Verdict.FAILED)
        # A crash, a leak or a time-out fails the program without failing any of its cases.
        unexplained = whole == Verdict.FAILED and all(verdict != whole for _, verdict in cases)
        if unexplained or not cases:
            cases.append(("the program", whole))
        for name, verdict in cases:
            yield f"{test['name']}: {name}", verdict


def main(paths: list[Path]) -> int:
    verdicts: dict[str, Verdict] = {}
    for path in paths:
        read = meson_cases if path.suffix == ".json" else tap_cases
        for name, verdict in read(path.read_text(encoding="utf-8", errors="replace")):
            verdicts[name] = max(verdict, verdicts.get(name, verdict))
            if verdict == Verdict.FAILED:
                print(f"FAILED ({path.stem}) {name}")
    counts = Counter(verdicts.values())
    if counts[Verdict.SKIPPED]:
        print(f"{counts[Verdict.SKIPPED]} skipped")
    print(f"{counts[Verdict.PASSED]} passed, {counts[Verdict.FAILED]} failed")
    return 1 if counts[Verdict.FAILED] or not counts[Verdict.PASSED] else 0


if __name__ == "__main__":
    sys.exit(main([Path(name) for name in sys.argv[1:]]))
