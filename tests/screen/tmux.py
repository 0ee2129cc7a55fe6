"""A real terminal to run the explorer in: one tmux server with one pane."""
import os
import re
import shlex
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Callable, Mapping, Sequence

PATIENCE = 240.0  # seconds; only a hang comes near it
# The explorer leaves its cursor in the corner once a frame is whole.
MID_FRAME = "#{&&:#{alternate_on},#{||:#{cursor_x},#{cursor_y}}}"


class Terminal:
    """Runs a command under a shell, which outlives it to record its exit status and the tty's modes."""

    def __init__(self, command: Sequence[object], directory: Path, size: tuple[int, int] = (80, 24),
                 environment: Mapping[str, str] | None = None, interactive: bool = False) -> None:
        self.home = Path(tempfile.mkdtemp(prefix="sparselq-tmux-"))
        settings = {"TERM": "tmux-256color", "LC_ALL": "C.UTF-8", "NO_COLOR": "", **(environment or {})}
        launch = shlex.join(["sh", "-c", 'echo $$ >"$0"; exec "$@"', str(self.home / "pid"), "env",
                             *(f"{name}={value}" for name, value in settings.items()), *map(str, command)])
        home = shlex.quote(str(self.home))
        script = (f"trap : INT; stty -g >{home}/before; {launch} 2>{home}/stderr; code=$?; "
                  f"stty -g >{home}/after; echo $code >{home}/status; exec cat")
        (self.home / "config").write_text("set -g status off\nset -s escape-time 0\n")
        self.tmux("-f", self.home / "config", "new-session", "-d", "-x", size[0], "-y", size[1], "-c", directory,
                  *(["bash", "--norc", "-i"] if interactive else ["sh", "-c", script]))
        if interactive:
            self.type(launch + "\n")

    def tmux(self, *arguments: object, check: bool = True) -> str:
        return subprocess.run(["tmux", "-u", "-S", str(self.home / "socket"), *map(str, arguments)], check=check,
                              stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", timeout=PATIENCE,
                              env={**os.environ, "LC_ALL": "C.UTF-8"}).stdout

    def hang_up(self) -> None:
        self.tmux("kill-server", check=False)

    def close(self) -> None:
        self.hang_up()
        shutil.rmtree(self.home, ignore_errors=True)

    def screen(self, colours: bool = False) -> str:
        """Never half of a frame, unless the program has stopped in the middle of one."""
        deadline = time.monotonic() + 10
        while True:
            text = self.tmux("capture-pane", "-p", *(["-e", "-N"] if colours else []), ";",
                             "display-message", "-p", MID_FRAME)
            if text.endswith("0\n") or time.monotonic() > deadline:
                return text[:-2]

    def flag(self, name: str) -> bool:
        return self.tmux("display-message", "-p", f"#{{{name}}}").strip() == "1"

    def press(self, *keys: str) -> None:
        """Keys by tmux's names, such as Right, Enter or q."""
        self.tmux("send-keys", "--", *keys)

    def type(self, text: str) -> None:
        self.tmux("send-keys", "-H", *(f"{byte:02x}" for byte in text.encode()))

    def click(self, x: int, y: int, button: int = 0) -> None:
        self.type(f"\033[<{button};{x + 1};{y + 1}M\033[<{button};{x + 1};{y + 1}m")

    def find(self, text: str) -> tuple[int, int]:
        rows = self.wait(re.escape(text)).string.splitlines()
        return next((row.index(text), y) for y, row in enumerate(rows) if text in row)

    def resize(self, width: int, height: int) -> None:
        self.tmux("resize-window", "-x", width, "-y", height)

    def recorded(self, name: str) -> str:
        """One of pid, status, stderr, before and after; empty until it has been written."""
        path = self.home / name
        return path.read_text(errors="replace").strip() if path.exists() else ""

    def until(self, condition: Callable[[], object], what: str, running: bool = True) -> None:
        deadline = time.monotonic() + float(os.environ.get("SPARSELQ_PATIENCE", PATIENCE))
        pause = 0.005
        while not condition():
            ended = running and self.recorded("status") and not condition()
            if ended or time.monotonic() > deadline:
                screen = self.tmux("capture-pane", "-p", check=False)
                raise AssertionError(f"waited in vain for {what}\n{screen}\n{self.recorded('stderr')}")
            time.sleep(pause)
            pause = min(2 * pause, 0.1)

    def wait(self, pattern: str) -> re.Match[str]:
        found: list[re.Match[str]] = []

        def shows() -> bool:
            found.extend(re.finditer(pattern, self.screen()))
            return bool(found)

        self.until(shows, repr(pattern))
        return found[0]

    def wait_gone(self, pattern: str) -> None:
        self.until(lambda: not re.search(pattern, self.screen()), f"{pattern!r} to go")

    def pid(self) -> int:
        self.until(lambda: self.recorded("pid"), "the start", running=False)
        return int(self.recorded("pid"))

    def exit_status(self) -> int:
        self.until(lambda: self.recorded("status"), "the exit", running=False)
        return int(self.recorded("status"))
