#!/usr/bin/env python3
"""Makes the README's picture from the real program: screenshot.py PROGRAM [FILE.svg]

It runs the explorer in tmux and draws the cells that the terminal holds. Braille, blocks and
borders become shapes, so that the picture does not depend on the reader's fonts.
"""
import html
import re
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Iterator

ROOT = Path(__file__).resolve().parents[2]
WIDTH, HEIGHT, MARGIN = 9, 18, 12  # of a cell, and around all of them, in pixels
DARK, LIGHT = ("#d8dee9", "#14171c"), ("#1c1c1c", "#ffffff")
BASIC = "000000 cd3131 0dbc79 b5a000 2472c8 bc3fbc 11a8cd e5e5e5".split()
# The top, the height and the opacity of a block, and the arms of a piece of border.
BLOCKS = {"█": (0, 1, 1), "▇": (1 / 8, 7 / 8, 1), "▀": (0, 0.5, 1), "▄": (0.5, 0.5, 1),
          "▓": (0, 1, 0.75), "▒": (0, 1, 0.5), "░": (0, 1, 0.25)}
ARMS = dict(zip("─│╭╮╰╯├┤┬┴┼━┃┏┓┗┛┊┄", "lr ud rd ld ru lu udr udl lrd lru lrud lr ud rd ld ru lu ud lr".split()))
BRAILLE_DOTS = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]


@dataclass(frozen=True)
class Look:
    ink: str = ""
    paper: str = ""
    bold: bool = False
    dim: bool = False
    reverse: bool = False


def colour(index: int) -> str:
    if index < 16:
        return "#" + BASIC[index % 8]
    if index >= 232:
        return "#" + f"{8 + 10 * (index - 232):02x}" * 3
    levels = [(index - 16) // 36, (index - 16) // 6 % 6, (index - 16) % 6]
    return "#" + "".join(f"{55 + 40 * level if level else 0:02x}" for level in levels)


def restyle(look: Look, parameters: str) -> Look:
    codes = [int(code or 0) for code in parameters.split(";")]
    while codes:
        code = codes.pop(0)
        if code == 0:
            look = Look()
        elif code in (1, 2, 7):
            look = replace(look, bold=look.bold or code == 1, dim=look.dim or code == 2,
                           reverse=look.reverse or code == 7)
        elif 30 <= code < 50:
            value = "" if code % 10 == 9 else colour(codes[1] if code % 10 == 8 else code % 10)
            codes = codes[2:] if code % 10 == 8 else codes
            look = replace(look, ink=value) if code < 40 else replace(look, paper=value)
    return look


def cells(screen: str) -> Iterator[tuple[int, int, str, Look]]:
    look = Look()
    for row, line in enumerate(screen.splitlines()):
        column = 0
        for parameters, character in re.findall(r"\033\[([\d;]*)m|(.)", line):
            if character:
                yield column, row, character, look
                column += 1
            else:
                look = restyle(look, parameters)


def outline(character: str, x: int, y: int) -> tuple[str, str]:
    """The attributes and the path of a character that is drawn as a shape, or empty strings."""
    if character in BLOCKS:
        top, height, opacity = BLOCKS[character]
        return (f'stroke-width="0" opacity="{opacity}" shape-rendering="crispEdges"',
                f"M{x} {y + top * HEIGHT:g}h{WIDTH}v{height * HEIGHT:g}h-{WIDTH}z")
    if character in ARMS:
        middle = f"{x + WIDTH / 2:g} {y + HEIGHT / 2:g}"
        ends = {"l": f"{x} {y + HEIGHT / 2:g}", "r": f"{x + WIDTH} {y + HEIGHT / 2:g}",
                "u": f"{x + WIDTH / 2:g} {y}", "d": f"{x + WIDTH / 2:g} {y + HEIGHT}"}
        first, second, *others = (ends[arm] for arm in ARMS[character])
        path = f"M{first}{'Q' if character in '╭╮╰╯' else 'L'}{middle} {second}"
        stroke = ' stroke-width="2"' if character in "━┃┏┓┗┛" else ' stroke-dasharray="1 3.5"' * (character in "┊┄")
        return 'fill-opacity="0"' + stroke, path + "".join(f"M{middle} {end}" for end in others)
    if "\u2800" <= character <= "\u28ff":
        return ('stroke-width="2.8" stroke-linecap="round"',
                "".join(f"M{x + (i + 0.5) * WIDTH / 2:g} {y + (j + 0.5) * HEIGHT / 4:g}h.01"
                        for bit, (i, j) in enumerate(BRAILLE_DOTS) if ord(character) >> bit & 1))
    return "", ""


def svg(screen: str, size: tuple[int, int], theme: tuple[str, str] = DARK) -> str:
    papers: dict[tuple[str, str], str] = {}
    shapes: dict[tuple[str, str], str] = {}
    letters = []
    for column, row, character, look in cells(screen):
        x, y = MARGIN + column * WIDTH, MARGIN + row * HEIGHT
        ink, paper = look.ink or ("#808080" if look.dim else theme[0]), look.paper or theme[1]
        ink, paper = (paper, ink) if look.reverse else (ink, paper)
        for layer, tone, shape in ((papers, paper, "█" * (paper != theme[1])), (shapes, ink, character)):
            attributes, path = outline(shape, x, y)
            if path:
                layer[tone, attributes] = layer.get((tone, attributes), "") + path
        if character != " " and not outline(character, x, y)[0]:
            weight = ' font-weight="bold"' * look.bold
            letters.append(f'<text x="{x}" y="{y + 14}" fill="{ink}"{weight}>{html.escape(character)}</text>')
    paths = [f'<path fill="{tone}" stroke="{tone}" {attributes} d="{path}"/>'
             for layer in (papers, shapes) for (tone, attributes), path in layer.items()]
    width, height = 2 * MARGIN + size[0] * WIDTH, 2 * MARGIN + size[1] * HEIGHT
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}"'
        ' font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="15">',
        f'<rect width="{width}" height="{height}" rx="8" fill="{theme[1]}"/>', *paths, "".join(letters), "</svg>\n"])


def main(program: str, target: str = str(ROOT / "share" / "doc" / "explorer.svg")) -> None:
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(ROOT / "tests" / "screen"))
    from tmux import Terminal

    size = (120, 40)
    terminal = Terminal([Path(program).resolve(), "platoon"], ROOT, size)
    try:
        terminal.wait(r"(?s)wins for γ.*after w1.*Stable\.")
        Path(target).write_text(svg(terminal.screen(colours=True), size), encoding="utf-8")
    finally:
        terminal.close()


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*sys.argv[1:])
