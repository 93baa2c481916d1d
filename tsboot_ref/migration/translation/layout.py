"""Generated Python, set out as a person would: few brackets, double quotes and short lines."""

import ast
import io
import itertools
import re
import tokenize
from collections.abc import Iterable

WIDTH = 100
INDENT = "    "


def tidy(expression: str) -> str:
    """The expression without the brackets that it does not need."""
    text = ast.unparse(ast.parse(expression, mode="eval"))
    for token in reversed(_tokens(text)):
        if token.type == tokenize.STRING and '"' not in token.string:
            text = f'{text[: token.start[1]]}"{token.string[1:-1]}"{text[token.end[1] :]}'
    return text


def _tokens(line: str) -> list[tokenize.TokenInfo]:
    return list(tokenize.generate_tokens(io.StringIO(line).readline))


def indented(lines: Iterable[str]) -> list[str]:
    return [INDENT + line if line else line for line in lines]


def comment(text: str, indent: str = "") -> list[str]:
    """Any text as comment lines, escaped to printable characters."""
    lines = (
        "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in line)
        for line in text.split("\n")
    )
    return [f"# {indent}{line}".rstrip() for line in lines]


def as_text(lines: Iterable[str]) -> str:
    text = "".join(f"{piece}\n" for line in lines for piece in _wrapped(line))
    return re.sub(r"(?m)(^ *def .*:\n)\n+|(^\n)\n+(?= )", r"\1\2", text)


def _wrapped(line: str) -> list[str]:
    """A long line, opened at its widest pair of brackets and, if need be, at their commas."""
    code = line.lstrip()
    if len(line) <= WIDTH or code.startswith("#"):
        return [line]
    margin, depth, groups = line[: len(line) - len(code)], 0, []
    in_parameters = False
    for token in _tokens(code):
        if token.string in ("lambda", ":"):
            in_parameters = token.string == "lambda"
        if token.type != tokenize.OP:
            continue
        if token.string in "([{":
            depth += 1
            if depth == 1:
                groups.append([token.end[1]])
        elif token.string in ")]}":
            depth -= 1
            if depth == 0:
                groups[-1].append(token.start[1])
        elif depth == 1 and token.string == "," and not in_parameters:
            groups[-1].append(token.end[1])
    cuts = max(groups, key=lambda places: places[-1] - places[0], default=[0])
    if cuts[-1] - cuts[0] < 20:
        return [line]
    if len(cuts) > 2 and len(margin + INDENT) + cuts[-1] - cuts[0] <= WIDTH:
        cuts = [cuts[0], cuts[-1]]
    parts = [code[start:end].strip() for start, end in itertools.pairwise(cuts)]
    if len(parts) > 1 and parts[-1]:
        parts[-1] += ","
    inner = [piece for part in parts if part for piece in _wrapped(margin + INDENT + part)]
    return [margin + code[: cuts[0]], *inner, margin + code[cuts[-1] :]]
