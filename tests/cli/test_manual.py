"""The manual's commands run, its links lead somewhere, and the man page and completions work."""
import os
import re
import shlex
from pathlib import Path

from harness import PROGRAM, SOURCE, Case, bundled, code_blocks, needs, parse

GENERATED = Path(PROGRAM).parents[1] / "share" / "manual"
PAGES = [SOURCE / "README.md", *sorted((SOURCE / "share" / "doc").glob("*.md"))]
ON_PATH = os.environ | {"PATH": f"{Path(PROGRAM).parent}:{os.environ['PATH']}"}


class Pages(Case):
    def run_blocks(self, *blocks, **variables):
        environment = ON_PATH | {"HOME": str(self.directory)} | variables
        return self.execute("bash", "-ec", "\n".join(blocks), env=environment).stdout

    def test_the_commands_page_runs(self):
        self.assertIn("all_holds: yes", self.run_blocks(*code_blocks("commands.md", "sh")))
        self.assertEqual(self.files(), ["curve.yaml", "gain.h"])

    def test_the_controllers_page_runs(self):
        sensors, consensus, integrals = code_blocks("controllers.md", "yaml")
        self.write("sensors.yaml", sensors)
        self.write("consensus.yaml", consensus)
        self.assertIn("all_holds: yes", self.run_blocks(*code_blocks("controllers.md", "sh")))
        self.call("check", "sensors.yaml", "filtered.yaml")
        design = self.solve(self.write("integral.yaml", sensors + integrals), "--period", 0.1, "--order", 1)
        self.assertIn("int_p1", design["output_names"])

    def test_the_requirements_page_runs(self):
        self.assertIn("all_holds: yes", self.run_blocks(*code_blocks("requirements.md", "sh")))
        self.assertAlmostEqual(parse(self.read("robust.yaml"))["robustness"]["phase_margin"], 51, delta=0.5)
        self.assertIn("outage_certificate", parse(self.read("outage.yaml")))

    def test_the_readme_runs(self):
        [model], [_, commands] = code_blocks("README.md", "yaml"), code_blocks("README.md", "sh")
        self.write("carts.yaml", model)
        self.assertIn("relaxation: feasible", self.run_blocks(commands))
        self.call("check", "carts.yaml", "design.yaml")
        self.assertEqual(self.files(), ["carts.yaml", "design.yaml", "gain.h", "report.html"])

    def assert_study_is_done(self):
        for name in ("example1", "quadtank_min"):
            for gamma in (0.01, 0.1, 1):
                design = parse(self.read(f"designs/{name}-{gamma}.yaml"))
                self.assertEqual(design["gamma"], gamma)
                self.assert_holds(bundled(name), design)

    def start_study(self):
        (self.directory / "plants").mkdir()
        for name in ("example1", "quadtank_min"):
            self.write(f"plants/{name}.yaml", bundled(name))
        return code_blocks("studies.md", "sh")

    @needs("parallel")
    def test_a_study_with_gnu_parallel(self):
        study, summary, _, _ = self.start_study()
        self.assertEqual(len(self.run_blocks(study, summary).splitlines()), 3 * 6)
        self.assert_study_is_done()

    def test_a_study_as_an_array(self):
        _, _, job_list, script = self.start_study()
        self.run_blocks(job_list)
        for task in range(1, 7):
            self.run_blocks(script, SLURM_ARRAY_TASK_ID=str(task), SLURM_CPUS_PER_TASK="1")
        self.assert_study_is_done()

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for target, anchor in re.findall(r"\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
                with self.subTest(page.name, target=target, anchor=anchor):
                    path = page.parent / target if target else page
                    self.assertTrue(path.exists())
                    if anchor:
                        headings = re.findall(r"(?m)^#+ (.*)", path.read_text().lower())
                        self.assertIn(anchor, [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings])

    def test_the_readme_lists_every_page(self):
        for page in PAGES[1:]:
            self.assertIn(f"(share/doc/{page.name})", PAGES[0].read_text())

    @needs("groff")
    def test_the_man_page_is_clean_and_has_every_option(self):
        result = self.execute("groff", "-man", "-Tascii", "-P-cbou", "-ww", "-rLL=200n", GENERATED / "sparselq.1")
        self.assertEqual(result.stderr, "")
        for term in set(re.findall(r"--[a-z][\w-]+", self.call("--help").stdout)) | {"sparselq solve MODEL", "platoon"}:
            self.assertRegex(result.stdout, rf"(?m)^ +(-\w, )?{term}\b")


class Completions(Case):
    CASES = {
        "so": {"solve"},
        "pla": {"platoon", "plant.yaml"},
        "solve quad": {"quadtank_min", "quadtank_nonmin"},
        "solve platoon --no-": {"--no-refine", "--no-polish", "--no-relaxation"},
        "--no-m": {"--no-mouse"},
        "solve platoon --method l": {"l1", "l1-dr", "lqrsp"},
        "solve platoon --objective ": {"bound", "h2"},
        "export plant.yaml --format c": {"c", "csv"},
        "solve platoon -o pla": {"plant.yaml"},
        "help sw": {"sweep"},
    }

    def setUp(self):
        super().setUp()
        self.write("plant.yaml", "")

    def test_bash(self):
        for line, expected in self.CASES.items():
            words = shlex.join(["sparselq", *line.split(" ")])
            script = (f"source {shlex.quote(str(GENERATED / 'sparselq'))}; COMP_WORDS=({words}); "
                      'COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _sparselq; echo "${COMPREPLY[@]}"')
            self.assertEqual(set(self.execute("bash", "-c", script).stdout.split()), expected, line)

    @needs("zsh")
    def test_zsh(self):
        """Completion needs a terminal; Tab here inserts every match, and the line is then saved."""
        self.write(".zshrc", f"""
            fpath=({shlex.quote(str(GENERATED))} $fpath)
            autoload -U compinit && compinit -uD
            zle -C insert-all complete-word _insert_all && bindkey '^I' insert-all
            _insert_all() {{ _main_complete; compstate[insert]=all }}
            save-line() {{ print -r -- $BUFFER >> .lines; BUFFER= }}
            zle -N save-line && bindkey '^T' save-line
            PS1=ready""")
        keys = "".join(f"sparselq {line}\t\x14" for line in self.CASES)
        driver = 'zmodload zsh/zpty; zpty z zsh -di; zpty -r z seen "*ready*"; zpty -w z "$1exit"; zpty -r z'
        self.execute("zsh", "-fc", driver, "zsh", keys, env=ON_PATH | {"ZDOTDIR": str(self.directory), "TERM": "xterm"})
        for (line, expected), completed in zip(self.CASES.items(), self.read(".lines").splitlines(), strict=True):
            self.assertEqual({word.rstrip("=") for word in completed.split()[len(line.split(" ")):]}, expected, line)
