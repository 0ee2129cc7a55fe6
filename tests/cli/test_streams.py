"""Files, pipes, terminals and signals."""
import csv
import os
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
from harness import PROGRAM, Case, bundled, limit_file_size, parse

# With steps this short DR gets nowhere, so only a signal or a time limit ends the run.
ENDLESS = ["platoon", "--method", "dr", "--eta", "1", "--xi", "1e-12", "--max-iter", "2000000000"]


class Output(Case):
    def test_a_file_takes_the_place_of_standard_output(self):
        self.write("d.yaml", "older")
        self.assertEqual(self.call("solve", "example1", "-o", "d.yaml").stdout, "")
        self.assertEqual(parse(self.read("d.yaml"))["K"], self.solve("example1", "-o", "-")["K"])
        self.assertEqual(self.files(), ["d.yaml"])

    def test_the_extension_chooses_the_format(self):
        self.call("solve", "example1", "-o", "gain.dot")
        self.assertIn("digraph", self.read("gain.dot"))
        self.call("solve", "example1", "-o", "gain.dot", "--format", "yaml")
        self.assertIn("K", parse(self.read("gain.dot")))

    def test_a_place_that_cannot_be_written_is_found_before_the_work(self):
        self.write("file", "")
        for option in ("-o", "--trace"):
            for path in ("absent/d.yaml", ".", "file/d.yaml", "absent/", "x" * 300):
                with self.subTest(option=option, path=path):
                    self.refused(["solve", *ENDLESS, option, path], "cannot write")

    def test_a_writable_file_in_a_read_only_folder_is_written(self):
        program = shutil.copy(PROGRAM, self.directory)
        self.write("m.yaml", "A: [[1]]\nB2: [[1]]\n")
        self.write("d.yaml", "older")
        for name, mode in ("m.yaml", 0o444), ("d.yaml", 0o666), (program, 0o555), (".", 0o555):
            (self.directory / name).chmod(mode)
        self.addCleanup(self.directory.chmod, 0o700)
        self.execute(program, "solve", "m.yaml", "-o", "d.yaml", user=None if os.getuid() else 65534)
        self.assert_close(parse(self.read("d.yaml"))["K"][0][0], 1 + 2**0.5)

    def test_a_file_that_is_read_is_not_overwritten(self):
        self.write("m.yaml", bundled("example1"))
        self.refused("solve m.yaml -o ./m.yaml", "overwrite")
        self.refused("solve m.yaml --trace m.yaml", "overwrite")
        self.refused("solve m.yaml --trace a -o a", "both go")
        self.assertEqual(parse(self.read("m.yaml")), bundled("example1"))

    def test_a_failed_write_leaves_the_older_file_whole(self):
        self.write("d.yaml", "older")
        self.refused("solve example1 -o d.yaml", "d.yaml", preexec_fn=limit_file_size(100))
        self.assertEqual((self.files(), self.read("d.yaml")), (["d.yaml"], "older"))

    def test_a_full_disk_and_a_closed_pipe_are_errors(self):
        reader, closed_pipe = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, closed_pipe)
        with open(self.directory / "full", "w") as full:
            for arguments in ("solve example1", "sweep example1", "check example1", "compare example1 --method dr",
                              "models", "--help", "--version"):
                for options in ({"stdout": closed_pipe}, {"stdout": full, "preexec_fn": limit_file_size(0)},
                                {"preexec_fn": lambda: os.close(1)}):
                    with self.subTest(arguments, options=options):
                        message = self.refused(arguments, "cannot write to standard output", **options)
                        self.assertEqual(message.count("cannot write"), 1)

    def test_a_named_pipe_is_written_not_replaced(self):
        os.mkfifo(self.directory / "pipe")
        reader = os.open(self.directory / "pipe", os.O_RDONLY | os.O_NONBLOCK)
        self.addCleanup(os.close, reader)
        self.call("solve", "example1", "-o", "pipe")
        self.assertTrue((self.directory / "pipe").is_fifo())
        self.assertIn("K", parse(os.read(reader, 1 << 16)))


class Progress(Case):
    def test_a_terminal_gets_progress_and_a_summary(self):
        status, shown = self.on_terminal("solve", "example1")
        self.assertEqual(status, 0)
        self.assertRegex(shown, r"\r +\d+\.\d s  \S+, step")
        self.assertRegex(shown, r"\rVerified stable: 3 of 4 blocks, H2 cost [\d.]+, [\d.]+ % above LQR")

    def test_the_summary_tells_a_proof_and_a_curve(self):
        self.assertIn("Proved: no topology", self.on_terminal("solve", "example1", "--certify")[1])
        self.assertRegex(self.on_terminal("sweep", "example1")[1], r"4 verified designs, from 1 block .* to 4 ")

    def test_quiet(self):
        self.assertEqual(self.on_terminal("solve", "example1", "--quiet"), (0, ""))

    def test_the_trace_has_every_iteration(self):
        design = self.solve("example1", "--eta", "1/20", "--trace", "trace.csv")
        rows = [row for row in csv.DictReader(self.read("trace.csv").splitlines()) if row["stage"] == "dr"]
        stage = next(stage for stage in design["stages"] if stage["name"] == "dr")
        self.assertEqual([int(row["iteration"]) for row in rows], list(range(1, stage["iterations"] + 1)))
        self.assertEqual({float(row["eta"]) for row in rows}, {0.05})
        self.assertLess(float(rows[-1]["residual"]), 1e-2 * float(rows[0]["residual"]))
        self.assertTrue(np.all(np.diff([float(row["seconds"]) for row in rows]) >= 0))


class Stopping(Case):
    def test_a_signal_writes_the_best_design(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            status, shown = self.on_terminal("solve", *ENDLESS, "-o", f"{number}.yaml", signal_at=" dr,", send=number)
            design = parse(self.read(f"{number}.yaml"))
            self.assertEqual((status, design["status"]), (128 + number, "interrupted"))
            self.assertIn("was interrupted", shown)
            self.assert_holds(bundled("platoon"), design)

    def test_ctrl_c_ends_a_comparison_with_what_it_has(self):
        status, _ = self.on_terminal("compare", *ENDLESS, "-o", "table", signal_at=" dr,")
        self.assertEqual(status, 130)
        self.assertIn("interrupted", self.read("table"))

    def test_ctrl_c_while_reading_writes_nothing(self):
        os.mkfifo(self.directory / "m.yaml")
        with subprocess.Popen([PROGRAM, "solve", "m.yaml", "-o", "d.yaml"], cwd=self.directory) as process:
            with Path(self.directory / "m.yaml").open("w"):
                process.send_signal(signal.SIGINT)
                self.assertEqual(process.wait(), 130)
        self.assertEqual(self.files(), ["m.yaml"])

    def test_an_ignored_signal_stays_ignored(self):
        os.mkfifo(self.directory / "m.yaml")
        for number in (signal.SIGINT, signal.SIGTERM):
            with subprocess.Popen([PROGRAM, "solve", "m.yaml", "-q", "-o", f"{number}.yaml"], cwd=self.directory,
                                  preexec_fn=lambda: signal.signal(number, signal.SIG_IGN)) as process:
                with Path(self.directory / "m.yaml").open("w") as model:
                    process.send_signal(number)
                    model.write(self.read(self.write("plant.yaml", bundled("example1"))))
                self.assertEqual(process.wait(), 0)
            self.assert_holds(bundled("example1"), parse(self.read(f"{number}.yaml")))

    def test_a_time_limit_gives_the_best_design(self):
        design = self.solve(*ENDLESS, "--time-limit", 2)
        self.assertEqual(design["status"], "time_limit")
        self.assert_holds(bundled("platoon"), design)
