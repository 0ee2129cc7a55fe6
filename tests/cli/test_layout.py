"""The order of the source folders, read from the #include lines."""
import re
import tempfile
import unittest
from pathlib import Path

from harness import SOURCE

# For each tree: its folders, each of which may use only those before it; the headers from outside
# the tree that it may use; and pairs (user, used) that are ruled out although the order allows them.
# A folder inside another may be listed by itself, as in "cost/bound".
TREES = {
    "src": {
        "order": ["sparselq", ".", "base", "linalg", "model", "result", "problem", "analysis", "cost", "cost/bound",
                  "cost/h2", "method", "search", "design", "io"],
        "outside": [],
        "never": [("search", "method"), ("io", "cost"), ("io", "design")],
    },
    "ui": {
        "order": ["common", "text", "compare", "lesson", "reproduce", "network", "draw", "picture",
                  "session", "report", "panels", "dialogs", "explorer", "cli", "."],
        "outside": ["sparselq.h"],
        "never": [("session", "draw")],
    },
}
INCLUDE = re.compile(r'^\s*#\s*include\s*(["<])([^">]+)', re.MULTILINE)


def folder_of(path, order):
    """The innermost listed folder that holds the file, or None."""
    folders = [str(folder) for folder in path.parents[:-1]] or ["."]
    return next((folder for folder in folders if folder in order), None)


def faults(source, tree, order, outside, never):
    root = source / tree
    for file in sorted(root.rglob("*.[ch]")):
        path = file.relative_to(root)
        user = folder_of(path, order)
        if user is None:
            yield f"{path} is in no listed folder"
            continue
        for bracket, name in INCLUDE.findall(file.read_text(encoding="utf-8")):
            found = [place.resolve() for place in (file.parent / name, root / name, source / "src" / name)
                     if place.is_file() and (bracket == '"' or place != file.parent / name)]
            if name in outside or (bracket == "<" and not found):
                continue
            if not found or not found[0].is_relative_to(root.resolve()):
                yield f"{path} includes {name}, from outside {tree}/"
                continue
            used = folder_of(found[0].relative_to(root.resolve()), order)
            if used is None or order.index(used) > order.index(user) or (user, used) in never:
                yield f"{path} includes {name}"


class Layout(unittest.TestCase):
    def test_a_folder_uses_only_those_before_it(self):
        for tree, rules in TREES.items():
            with self.subTest(tree):
                self.assertEqual(list(faults(SOURCE, tree, **rules)), [])
                self.assertEqual([folder for folder in rules["order"] if not (SOURCE / tree / folder).is_dir()], [])

    def test_each_kind_of_fault_is_found(self):
        files = {"src/api.h": "", "src/base/pool.h": "", "ui/high/high.h": '#include "api.h"\n#include <math.h>',
                 "ui/low/low.h": '#include "high/high.h"\n#include "../high/high.h"',
                 "ui/middle/middle.c": '#include "low/low.h"\n#include <base/pool.h>', "ui/stray/stray.c": ""}
        with tempfile.TemporaryDirectory() as directory:
            for name, text in files.items():
                (Path(directory) / name).parent.mkdir(parents=True, exist_ok=True)
                (Path(directory) / name).write_text(text)
            found = list(faults(Path(directory), "ui", ["low", "middle", "high"], ["api.h"], [("middle", "low")]))
        self.assertEqual(found, ["low/low.h includes high/high.h", "low/low.h includes ../high/high.h",
                                 "middle/middle.c includes low/low.h",
                                 "middle/middle.c includes base/pool.h, from outside ui/",
                                 "stray/stray.c is in no listed folder"])
