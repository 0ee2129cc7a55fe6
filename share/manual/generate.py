"""Fills a template of the man page or of a completion: generate.py PROGRAM TEMPLATE OUTPUT

Commands, options, methods and models come from the program's own help, so that none of
these files can fall behind it.
"""
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

Items = dict[str, str]


@dataclass(frozen=True)
class Option:
    flags: list[str]
    value: str
    help: str


def read_items(text: str, indent: str = "  ") -> Items:
    """The terms at an indent, each with the wrapped text beside it."""
    found = re.findall(rf"^{indent}(\S+(?: \S+)*)((?:  .*)?(?:\n{indent} +.*)*)", text, re.MULTILINE)
    return {term: " ".join(words.split()) for term, words in found}


def read_sections(text: str) -> dict[str, Items]:
    blocks = [block.partition(":\n") for block in text.split("\n\n")]
    return {heading: read_items(body) for heading, _, body in blocks if body.startswith("  ")}


def read_options(text: str) -> list[Option]:
    terms = [(term.replace(",", "").split(), words) for term, words in read_items(text).items()]
    return [Option([word for word in term if word[0] == "-"], "" if term[-1][0] == "-" else term[-1], words)
            for term, words in terms if term[0][0] == "-"]


def roff(text: str) -> str:
    return "\\&" + text.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq")


def roff_list(items: Items) -> str:
    return "\n".join(f".TP\n\\fB{roff(term)}\\fR\n{roff(text)}" for term, text in items.items())


def zsh_quoted(text: str) -> str:
    return "'" + text.replace("'", "'\\''") + "'"


class Reference:
    def __init__(self, program: str) -> None:
        def ask(*arguments: str) -> str:
            return subprocess.run([program, *arguments], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                  encoding="utf-8", check=True).stdout

        self.version = ask("--version").split()[-1]
        self.overview = ask("--help")
        self.sections = read_sections(self.overview)
        self.commands = {term.split()[0]: text for term, text in self.sections["Commands"].items()}
        self.help = {command: ask("help", command) for command in self.commands}
        self.models = read_items(ask("models"), "")

    def choices(self, option: Option) -> list[str]:
        if option.value == "METHOD":
            return list(self.sections["Methods"])
        if option.value == "FORMAT":
            return re.split(", | or ", option.help.partition(" (")[0])
        if option.value == "PATTERN":
            return ["full", "diagonal"]
        return [word for word in option.value.split("|") if word.islower()]

    def man_command(self, command: str) -> str:
        usage, details = (" ".join(part.split()) for part in self.help[command].split("\n\n")[:2])
        flags = ", ".join(option.flags[-1] for option in read_options(self.help[command]))
        example = self.help[command].splitlines()[-1].strip()
        return (roff_list({usage.removeprefix("Usage: "): details})
                + f"\n.IP\n{roff(f'Options: {flags}.')}\n.IP\n.EX\n{roff(example)}\n.EE")

    def bash_value(self, option: Option) -> str:
        action = f"words='{' '.join(self.choices(option))}'"
        if option.value.startswith("FILE"):
            action = "files=yes"
        elif option.value == "MODEL":
            action = "words=$models files=yes"
        return f"    {' | '.join(option.flags)}) {action} ;;"

    def zsh_specs(self, command: str) -> str:
        specs = []
        for option in read_options(self.help[command]):
            action = f"({' '.join(self.choices(option))})" if self.choices(option) else " "
            action = {"FILE": "_files", "MODEL": "_sparselq_models"}.get(option.value.split(".")[0], action)
            for flag in option.flags:
                joiner = "" if not option.value else "=" if flag.startswith("--") else "+"
                value = f":{option.value}:{action}" if option.value else ""
                specs.append(zsh_quoted(f"{flag}{joiner}[{option.help}]{value}"))
        return "\n".join([f"    {command}) specs=(", *(f"        {spec}" for spec in specs), "    ) ;;"])

    def fields(self) -> dict[str, str]:
        option_groups = {heading: items for heading, items in self.sections.items()
                         if next(iter(items)).startswith("-")}
        flags = {command: " ".join(option.flags[-1] for option in read_options(text))
                 for command, text in self.help.items()}
        return {
            "VERSION": self.version,
            "COMMANDS": " ".join(self.commands),
            "MODELS": " ".join(self.models),
            "MAN_COMMANDS": "\n".join(map(self.man_command, self.commands)),
            "MAN_OPTIONS": "\n".join(f".SS {heading}\n{roff_list(items)}"
                                     for heading, items in option_groups.items()),
            "MAN_METHODS": roff_list(self.sections["Methods"]),
            "MAN_MODELS": roff_list(self.models),
            "BASH_OPTIONS": "\n".join(f"    {command}) options='{words}' ;;" for command, words in flags.items()),
            "BASH_VALUES": "\n".join(self.bash_value(option) for option in read_options(self.overview)
                                     if option.value),
            "ZSH_COMMANDS": "\n".join(f"        {zsh_quoted(f'{name}:{text}')}"
                                      for name, text in self.commands.items()),
            "ZSH_OPTIONS": "\n".join(map(self.zsh_specs, self.commands)),
        }


def main(program: str, template: str, output: str) -> None:
    fields = Reference(program).fields()
    text = re.sub(r"@([A-Z_]+)@", lambda found: fields[found[1]], Path(template).read_text(encoding="utf-8"))
    Path(output).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
