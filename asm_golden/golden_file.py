"""The text of a golden file.

Names are split into fields at "__". Functions with the same instructions are
folded, so `load__acquire__{u8,u16}__{std,asm}: ldar` stands for four. Assembly
that an earlier entry has already shown is written as `NAME: = EARLIER_NAME`.
"""

import difflib
import itertools
import re
import textwrap
from dataclasses import dataclass

_Name = tuple[tuple[str, ...], ...]  # The alternatives for each field.


@dataclass
class Golden:
    compiler: str
    bodies: dict[str, str]


def _fold(bodies: dict[str, str]) -> list[tuple[_Name, str]]:
    entries: list[tuple[_Name, str]] = [(tuple((field,) for field in name.split("__")), body)
                                        for name, body in sorted(bodies.items())]
    # The first field stays apart, so that each operation has its own lines.
    for field in range(max(len(name) for name, _ in entries) - 1, 0, -1):
        groups: dict[tuple[_Name, _Name, str], tuple[str, ...]] = {}
        for name, body in entries:
            key = (name[:field], name[field + 1:], body)
            groups[key] = groups.get(key, ()) + (name[field] if field < len(name) else ())
        entries = [(before + ((merged,) if merged else ()) + after, body)
                   for (before, after, body), merged in groups.items()]
    return entries


def format_golden(golden: Golden) -> str:
    lines = [f"# {golden.compiler}"]
    shown: dict[str, str] = {}
    for name, body in _fold(golden.bodies):
        title = "__".join(f[0] if len(f) == 1 else "{" + ",".join(f) + "}" for f in name)
        if body in shown:
            lines.append(f"\n{title}: = {shown[body]}")
        elif "\n" in body:
            shown[body] = "__".join(field[0] for field in name)
            lines.append(f"\n{title}:\n" + textwrap.indent(body, "\t"))
        elif len(body) <= 70:
            lines.append(f"{title}: {body}".rstrip())
        else:
            lines.append(f"{title}:\n" + textwrap.indent(textwrap.fill(body, 96), "    "))
    return "\n".join(lines) + "\n"


def parse_golden(text: str) -> Golden:
    header, _, rest = text.replace("\r\n", "\n").partition("\n")
    if not re.fullmatch(r"# \w+ [\d.]+", header):
        raise ValueError('its first line does not name a compiler, as "# gcc 12" does')
    golden = Golden(header.removeprefix("# "), {})
    for entry in re.split(r"\n(?!\t)", re.sub(r"\n +", " ", rest)):
        title, _, body = entry.partition(":")
        for fields in itertools.product(*(f.strip("{}").split(",") for f in title.split("__"))):
            golden.bodies["__".join(fields)] = body[2:].replace("\n\t", "\n") if (
                body.startswith("\n\t")) else body.strip()
    golden.bodies.pop("", None)
    for name, body in golden.bodies.items():
        if body.startswith("= "):
            golden.bodies[name] = golden.bodies.get(body.removeprefix("= "), body)
    return golden


def _difference(expected: str, found: str) -> str:
    if "\n" not in expected + found:
        return f"  expected: {expected}\n  found:    {found}"
    return "\n".join(difflib.unified_diff(expected.splitlines(), found.splitlines(), "expected",
                                          "found", lineterm=""))


def differences(expected: Golden, found: Golden) -> list[str]:
    absent = "(no such function)"
    return [
        f"{name} differs from its golden\n"
        + _difference(expected.bodies.get(name, absent), found.bodies.get(name, absent))
        for name in sorted(expected.bodies.keys() | found.bodies.keys())
        if expected.bodies.get(name) != found.bodies.get(name)
    ]
