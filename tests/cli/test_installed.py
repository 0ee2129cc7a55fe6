"""The main job away from the checkout: from a clone, and from the Debian package built there."""
import os
import shutil
import time

import numpy as np
from harness import PATIENCE, SOURCE, Case, Plant, bundled, code_blocks, needs, parse

MODEL = bundled("platoon")
ENVIRONMENT = {name: value for name, value in os.environ.items()
               if not name.startswith(("GIT_", "SPARSELQ", "LD_", "TMUX"))}
# The scripts and the package are under test here, so the optimiser's minutes are spared.
ENVIRONMENT |= {"SPARSELQ_NO_INSTALL": "1", "CFLAGS": "-O0"}


@needs("git", "dpkg-deb", "dpkg-shlibdeps", "tmux", "pkg-config")
class Installed(Case):
    """One test, because each step needs the build of the one before."""

    def execute(self, *command, **options):
        return super().execute(*command, **{"env": ENVIRONMENT} | options)

    def clone(self):
        """Through a repository of its own, so that changes not yet committed are tested too."""
        git = ["git", "--git-dir=origin.git", "-c", "user.name=test", "-c", "user.email=test@localhost"]
        self.execute("git", "init", "--bare", "origin.git")
        self.execute(*git, f"--work-tree={SOURCE}", "add", "--all")
        self.execute(*git, f"--work-tree={SOURCE}", "commit", "--no-verify", "--no-gpg-sign", "-m", "Test")
        self.execute("git", "clone", (self.directory / "origin.git").as_uri(), "a clone")
        return self.directory / "a clone"

    def install(self, package):
        """With dpkg, into a root of its own; the libraries that it depends on are this machine's."""
        depends = self.execute("dpkg-deb", "--field", package, "Depends").stdout.strip()
        # libopenblas0 is empty, and a machine may have only the variant that it stands for.
        variants = " | ".join(f"libopenblas0-{threads}" for threads in ("pthread", "openmp", "serial"))
        self.execute("dpkg-checkbuilddeps", "-d", depends.replace("libopenblas0", variants),
                     self.write("control", "Source: test\n"))
        root = self.directory / "root"
        (root / "var" / "lib" / "dpkg").mkdir(parents=True)
        self.execute("dpkg", f"--root={root}", "--log=dpkg.log", "--force-depends,not-root,bad-path", "--install", package)
        return root

    def assert_solves(self, program):
        self.assert_holds(MODEL, parse(self.execute(program, "solve", "-", input=self.read("plant.yaml")).stdout))
        self.execute(program, "solve", "plant.yaml", "-o", "design.yaml")
        self.execute(program, "check", "platoon", "design.yaml")

    def assert_explorer_exports(self, program):
        def tmux(*arguments, status=0):
            return self.execute("tmux", "-S", self.directory / "tmux", "-f", os.devnull, *arguments, status=status).stdout

        def wait_until(condition):
            deadline = time.monotonic() + PATIENCE / 10
            while not condition():
                self.assertLess(time.monotonic(), deadline, tmux("capture-pane", "-p"))
                time.sleep(0.1)

        folder = self.directory / "exported"
        folder.mkdir()
        tmux("new-session", "-d", "-x", 100, "-y", 30, "-c", folder, program, "../plant.yaml")
        self.addCleanup(tmux, "kill-server", status=None)
        wait_until(lambda: "above LQR" in tmux("capture-pane", "-p"))
        tmux("send-keys", "e", "Enter")
        wait_until(lambda: list(folder.glob("*.yaml")))
        self.assert_holds(MODEL, parse(next(folder.glob("*.yaml")).read_text()))

    def assert_manuals_program_runs(self, root):
        [source], [build] = code_blocks("library.md", "c"), code_blocks("library.md", "sh")
        self.assertLessEqual(len(source.splitlines()), 30)
        self.write("gain.c", source)
        library = next(root.glob("usr/lib/**/libsparselq.so")).parent
        environment = ENVIRONMENT | {"PKG_CONFIG_SYSROOT_DIR": str(root), "PKG_CONFIG_PATH": str(library / "pkgconfig"),
                                     "PKG_CONFIG_ALLOW_SYSTEM_CFLAGS": "1", "PKG_CONFIG_ALLOW_SYSTEM_LIBS": "1",
                                     "LD_LIBRARY_PATH": str(library)}
        self.execute("sh", "-c", build.strip() + " -std=c99 -Wall -Wextra -pedantic -Werror", env=environment)
        K = np.loadtxt(self.execute("./gain", env=environment).stdout.splitlines()[1:])
        self.assertLessEqual(Plant(MODEL).h2_cost(K), 1.05 * Plant(MODEL).lqr_cost())
        self.assertFalse(K.all())
        names = self.execute("nm", "-D", "--defined-only", "-j", library / "libsparselq.so").stdout.split()
        self.assertEqual([name for name in names if not name.startswith("slq_")], [])

    def test_from_a_clone_and_from_its_package(self):
        self.write("plant.yaml", MODEL)
        clone = self.clone()
        self.assert_solves(clone / "share" / "run")
        (self.directory / "link").symlink_to(clone / "share" / "run")
        self.assertEqual(self.execute("./link", "--version").stderr, "")
        self.execute("./link", "solve", "absent.yaml", status=2)
        self.assertEqual(self.execute("git", "-C", clone, "status", "--porcelain").stdout, "")

        package = self.execute(clone / "share" / "debian" / "build").stdout.strip()
        shutil.rmtree(clone)
        self.assertRegex(self.execute("dpkg-deb", "--field", package, "Depends").stdout, "libncursesw.*libyaml")
        root = self.install(package)
        for pattern in ("man/man1/sparselq.1.gz", "bash-completion/completions/sparselq", "zsh/*/_sparselq",
                        "sparselq/models/platoon.yaml", "sparselq/lessons/*", "sparselq/schemas/*model*.json",
                        "sparselq/schemas/*design*.json", "doc/sparselq/commands.md"):
            self.assertTrue(list(root.glob(f"usr/share/{pattern}")), pattern)
        program = root / "usr" / "bin" / "sparselq"
        self.assert_solves(program)
        self.assertIn("tank", self.execute(program, "lesson").stdout)
        self.assert_explorer_exports(program)
        self.assert_manuals_program_runs(root)
