"""Faults that nobody chose: a random line of each area, with one operator or number changed."""

import ast
import hashlib
from collections.abc import Iterator
from itertools import islice

from tsboot_ref.validation.power.planted.fault import AREAS, Definition, Fault, definitions, places

#: A span of one line, as its number and its columns in bytes, and the text that replaces it.
Edit = tuple[int, int, int, str]

_OPERATORS = {
    "+": "-", "-": "+", "*": "/", "/": "*", "**": "*", "//": "*", "%": "//",
    "+=": "-=", "-=": "+=", "*=": "/=", "/=": "*=",
    "<": ">=", "<=": "<", ">": "<=", ">=": ">", "==": "!=", "!=": "==",
    "<<": ">>", ">>": "<<", "&": "|", "|": "&", "^": "|", "and": "or", "or": "and",
}  # fmt: skip
_PAIRS = [("min", "max"), ("minimum", "maximum"), ("argmin", "argmax"), ("floor", "ceil")]
_FUNCTIONS = dict(_PAIRS) | {second: first for first, second in _PAIRS}
# These read arguments, or make words and pictures. They compute no result.
_NO_ARITHMETIC = (
    "words", "labels", "plot", "spec", "__repr__", "__post_init__", "check_fits", "probes",
)  # fmt: skip


def _computing(node: ast.AST) -> Iterator[ast.AST]:
    """The nodes under `node`, without annotations, messages, and guards that only raise or warn."""
    if _complains(node) or _only_breaks(node) or isinstance(node, ast.JoinedStr):
        return
    if isinstance(node, ast.If) and not node.orelse and _complains(node.body[-1]):
        return
    yield node
    for field, value in ast.iter_fields(node):
        if field not in ("annotation", "returns", "decorator_list"):
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST):
                    yield from _computing(child)


def _complains(node: ast.AST) -> bool:
    match node:
        case ast.Expr(value=ast.Call(func=ast.Name(id=name))):
            return name == "warn" or name.startswith("require_")
    return isinstance(node, ast.Raise | ast.Assert)


def _only_breaks(node: ast.AST) -> bool:
    """An axis or a type. Changing one raises an error at once, which is too easy to catch."""
    match node:
        case ast.keyword(arg="axis") | ast.Subscript(value=ast.Attribute(attr="shape")):
            return True
        case ast.Call(func=ast.Name(id="isinstance")):
            return True
    return False


def _edits(node: ast.AST, lines: list[str]) -> Iterator[Edit]:
    match node:
        case (
            ast.BinOp(left=left, right=right)
            | ast.AugAssign(target=left, value=right)
            | ast.Compare(left=left, comparators=[right])
            | ast.BoolOp(values=[left, right, *_])
        ) if left.end_lineno == right.lineno and left.end_col_offset:
            start, end = left.end_col_offset, right.col_offset
            between = lines[right.lineno - 1].encode()[start:end].decode()
            if (operator := between.strip("() ")) in _OPERATORS:
                yield right.lineno, start, end, between.replace(operator, _OPERATORS[operator])
        case ast.Constant(value=bool() as value):
            yield node.lineno, node.col_offset, node.end_col_offset or 0, str(not value)
        case ast.Constant(value=int() | float() as value):
            changed = value + 1 if isinstance(value, int) or not value else value * 2
            yield node.lineno, node.col_offset, node.end_col_offset or 0, repr(changed)
        case ast.UnaryOp(op=ast.USub()):
            yield node.lineno, node.col_offset, node.col_offset + 1, ""
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)) if name in _FUNCTIONS:
            end = node.func.end_col_offset or 0
            yield node.func.end_lineno or 0, end - len(name), end, _FUNCTIONS[name]


def mutations(definition: Definition) -> Iterator[Fault]:
    """Every fault that one edit makes of the definition."""
    if definition.name.endswith(_NO_ARITHMETIC) or definition.file == "methods/probing.py":
        return
    for node in _computing(definition.node):
        for number, start, end, text in _edits(node, definition.lines):
            line = definition.lines[number - 1].encode()
            old, new = line.decode(), line[:start].decode() + text + line[end:].decode()
            was, becomes = line[start:end].decode().strip("() "), text.strip("() ")
            story = f"{was} becomes {becomes}." if becomes else "A minus sign is lost."
            yield Fault(definition.name, old.strip(), new.strip(), story, drawn_at_random=True)


def random_faults(each_area: int, seed: int) -> list[Fault]:
    """`each_area` faults from every area, on different lines. The areas take turns.

    Lines are ranked by a hash of their text and the seed, so an edit elsewhere changes few of them.
    """

    def rank(fault: Fault) -> list[bytes]:
        texts = (f"{seed} {fault.function} {text}" for text in (fault.old, fault.new))
        return [hashlib.sha256(text.encode()).digest() for text in texts]

    drawn = []
    for area in AREAS:
        possible = [f for each in definitions() if each.area == area for f in mutations(each)]
        one_a_line = {(fault.function, fault.old): fault for fault in sorted(possible, key=rank)}
        sound = (fault for fault in one_a_line.values() if len(places(fault)) == 1)
        drawn.append(list(islice(sound, each_area)))
    return [fault for turn in zip(*drawn, strict=True) for fault in turn]
