"""Runs the program, and recomputes with SciPy what its designs claim."""
import contextlib
import fcntl
import importlib.util
import os
import pty
import re
import resource
import shutil
import signal
import struct
import subprocess
import tempfile
import termios
import unittest
from pathlib import Path

import numpy as np
import scipy.linalg
import yaml

PROGRAM = os.environ["SPARSELQ"]
SOURCE = Path(os.environ["SPARSELQ_SOURCE"])
SHARED = Path(os.environ["SPARSELQ_SHARED"])
PATIENCE = 600  # seconds; only a hang comes near it

# A background job starts with signals ignored, and the program would leave them so.
for ignored in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT):
    if signal.getsignal(ignored) == signal.SIG_IGN:
        signal.signal(ignored, signal.SIG_DFL)

needs_shared = unittest.skipUnless((SHARED / "reference.yaml").exists(), "no reference plants")


def needs(*tools):
    missing = [tool for tool in tools if not shutil.which(tool)]
    return unittest.skipIf(missing, f"needs {', '.join(missing)}")


def parse(text):
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def bundled(name):
    return parse((SOURCE / "models" / f"{name}.yaml").read_text())


def code_blocks(page, language):
    text = (SOURCE / ("." if page == "README.md" else "share/doc") / page).read_text(encoding="utf-8")
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", text)


def pattern_text(design):
    return "/".join("".join(map(str, row)) for row in design["pattern"])


def true_cost(design):
    return design["guarantee"]["cost"] if "guarantee" in design else design["h2_cost"]


def limit_file_size(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


class Plant:
    """A model whose matrices are plain numbers and lists."""

    def __init__(self, model):
        def columns(value):
            return np.array(value, float).reshape(len(value), -1)

        def weight(value, size):
            value = np.array(value, float)
            return value if value.ndim == 2 else value * np.eye(size)

        corners = [model | vertex for vertex in model.get("vertices", [{}])]
        self.vertices = [(columns(c["A"]), columns(c.get("B2", c.get("B")))) for c in corners]
        n, m = self.vertices[0][1].shape
        B1 = columns(model["B1"]) if "B1" in model else np.eye(n)
        self.V = B1 @ B1.T
        if "C" in model and "Q" not in model and "R" not in model:
            C, D = columns(model["C"]), columns(model["D"])
            self.Q, self.R, self.N = C.T @ C, D.T @ D, C.T @ D
        else:
            self.Q, self.R = weight(model.get("Q", 1), n), weight(model.get("R", 1), m)
            self.N = columns(model["N"]) if "N" in model else np.zeros((n, m))

    def weight(self, K):
        return self.Q - self.N @ K - K.T @ self.N.T + K.T @ self.R @ K

    def h2_cost(self, K):
        loops = [A - B @ K for A, B in self.vertices]
        if not all(np.linalg.eigvals(F).real.max() < 0 for F in loops):
            return np.inf
        return max(np.trace(self.weight(K) @ scipy.linalg.solve_continuous_lyapunov(F, -self.V)) for F in loops)

    def lqr_cost(self):
        return max(np.trace(self.V @ scipy.linalg.solve_continuous_are(A, B, self.Q, self.R, s=self.N))
                   for A, B in self.vertices)

    def lyapunov_excess(self, K, X):
        flows = [(A - B @ K) @ X for A, B in self.vertices]
        return max(np.linalg.eigvalsh(M + M.T + self.V).max() for M in flows) / np.linalg.norm(self.V, 2)


def oracle_module():
    spec = importlib.util.spec_from_file_location("oracle", SHARED / "tools" / "oracle.py")
    oracle = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(oracle)
    return oracle


def oracle_faults(model_path, design):
    return oracle_module().Plant(model_path).faults(design, optimal=len(design["K"][0]) <= 20 and bool(shutil.which("csdp")))


class Case(unittest.TestCase):
    """Each test works in an empty directory of its own."""

    def setUp(self):
        self.directory = Path(tempfile.mkdtemp(prefix="sparselq-test-"))
        self.addCleanup(shutil.rmtree, self.directory)

    def write(self, name, content):
        text = content if isinstance(content, str) else yaml.safe_dump(content)
        (self.directory / name).write_text(text, encoding="utf-8")
        return name

    def read(self, name):
        return (self.directory / name).read_text(encoding="utf-8")

    def files(self):
        return sorted(path.name for path in self.directory.iterdir())

    def execute(self, *command, status=0, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "cwd": self.directory} | options
        if "input" not in options:
            options.setdefault("stdin", subprocess.DEVNULL)
        result = subprocess.run([word if isinstance(word, bytes) else str(word) for word in command],
                                encoding="utf-8", timeout=PATIENCE, **options)
        if status is not None:
            self.assertEqual(result.returncode, status, f"{command}\n{result.stderr}")
        return result

    def call(self, *arguments, **options):
        return self.execute(PROGRAM, *arguments, **options)

    def solve(self, *arguments, **options):
        return parse(self.call("solve", *arguments, **options).stdout)

    def refused(self, arguments, cause, status=2, **options):
        """Nothing is written, the message has the cause, and a next step follows it."""
        result = self.call(*(arguments.split() if isinstance(arguments, str) else arguments), status=status, **options)
        self.assertFalse(result.stdout)
        self.assertRegex(result.stderr, cause)
        self.assertRegex(result.stderr, r"\n  \S.*\n\Z")
        return result.stderr

    def on_terminal(self, *arguments, signal_at=None, send=signal.SIGINT):
        """Runs with standard error on a terminal, and sends a signal once that shows `signal_at`."""
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
        with subprocess.Popen([PROGRAM, *map(str, arguments)], cwd=self.directory, stdin=subprocess.DEVNULL,
                              stdout=subprocess.DEVNULL, stderr=terminal) as process:
            os.close(terminal)
            shown = ""
            with contextlib.suppress(OSError):  # how Linux ends a terminal's output
                while chunk := os.read(screen, 4096):
                    shown += chunk.decode(errors="replace")
                    if signal_at and signal_at in shown:
                        process.send_signal(send)
                        signal_at = None
        return process.returncode, shown

    def assert_close(self, value, expected, tolerance=1e-6):
        self.assertLessEqual(abs(value - expected), tolerance * abs(expected), f"{value} is not {expected}")

    def assert_holds(self, model, design):
        plant, K = Plant(model), np.array(design["K"], float)
        self.assertEqual((design["format"], design["law"]), ("sparselq-design/1", "u = -K x"))
        self.assertTrue(np.isfinite(plant.h2_cost(K)), "the loop is unstable")
        self.assert_close(design["h2_cost"], plant.h2_cost(K))
        self.assertEqual(design["blocks"], np.sum(design["pattern"]))
        inputs, states = ([np.array(group) - 1 for group in design["partition"][axis]] for axis in ("inputs", "states"))
        for (i, j), on in np.ndenumerate(design["pattern"]):
            self.assertTrue(on or not K[np.ix_(inputs[i], states[j])].any(), f"block {i, j} is not zero")
        if len(plant.vertices) > 1:
            self.assert_certificate(plant, K, design["guarantee"]["X"], design["guarantee"]["cost"])
        if relaxation := design.get("relaxation"):
            self.assert_certificate(plant, np.array(relaxation["K"], float), relaxation["W1"], relaxation["bound"])

    def assert_certificate(self, plant, K, X, cost):
        X = np.array(X, float)
        self.assertGreater(np.linalg.eigvalsh(X).min(), 0)
        self.assertLessEqual(plant.lyapunov_excess(K, X), 1e-6)
        self.assert_close(cost, np.trace(plant.weight(K) @ X), 1e-5)
