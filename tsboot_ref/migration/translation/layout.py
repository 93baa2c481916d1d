"""Generated Python, set out as a person would: few brackets, double quotes and short lines."""

import ast
import io
import re
import tokenize
from collections.abc import Iterable
from itertools import pairwise

WIDTH = 100
INDENT = "    "
_NARROWEST_OPENED = 20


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


def _wrapped(line: str, in_brackets: bool = False) -> list[str]:
    """A long line, broken at its sums if it may be, and else opened at its widest brackets."""
    code = line.lstrip()
    if len(line) <= WIDTH or code.startswith("#"):
        return [line]
    margin = line[: len(line) - len(code)]
    signs, groups = _breaks(code)
    if in_brackets and signs:
        terms = _pieces(code, [0, *signs, len(code)])
        return [piece for term in terms for piece in _wrapped(margin + term)]
    cuts = max(groups, key=lambda places: places[-1] - places[0], default=[0])
    if cuts[-1] - cuts[0] < _NARROWEST_OPENED:
        return [line]
    if len(margin + INDENT) + cuts[-1] - cuts[0] <= WIDTH:
        cuts = [cuts[0], cuts[-1]]
    parts = _pieces(code, cuts)
    parts[-1] += "," * (len(parts) > 1)
    inner = [piece for part in parts for piece in _wrapped(margin + INDENT + part, True)]
    return [margin + code[: cuts[0]], *inner, margin + code[cuts[-1] :]]


def _pieces(code: str, cuts: list[int]) -> list[str]:
    return [piece for start, end in pairwise(cuts) if (piece := code[start:end].strip())]


def _breaks(code: str) -> tuple[list[int], list[list[int]]]:
    """Where the outermost + and - stand; and each outermost pair of brackets, with its commas."""
    signs, groups, depth, in_parameters = [], [], 0, False
    for token in _tokens(code):
        word, start, end = token.string, token.start[1], token.end[1]
        if word in ("lambda", ":"):
            in_parameters = word == "lambda"
        elif word in ("(", "[", "{") and (depth := depth + 1) == 1:
            groups.append([end])
        elif word in (")", "]", "}") and (depth := depth - 1) == 0:
            groups[-1].append(start)
        elif word == "," and depth == 1 and not in_parameters:
            groups[-1].append(end)
        elif word in ("+", "-") and depth == 0 and code[end : end + 1] == " ":
            signs.append(start)
    return signs, groups
