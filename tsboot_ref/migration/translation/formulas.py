"""The terms that the right side of an R formula stands for (Wilkinson and Rogers 1973)."""

from typing import Any

from tsboot_ref.migration.translation.syntax import Call

Term = tuple[Any, ...]


def terms_of(right_side: Any) -> tuple[list[Term], list[Term], bool]:
    """The terms, as tuples of variables; those that are taken out; and if there is an intercept."""
    added: list[Term] = []
    removed: list[Term] = []

    def collect(code: Any, plus: list[Term], minus: list[Term]) -> None:
        match code:
            case Call("+", parts):
                for part in parts:
                    collect(part, plus, minus)
            case Call("-", (*kept, dropped)):
                for part in kept:
                    collect(part, plus, minus)
                collect(dropped, minus, plus)
            case 0:
                minus.append((1,))
            case _:
                plus.extend(_expanded(code))

    collect(right_side, added, removed)
    terms = [term for term in dict.fromkeys(added) if term not in removed and term != (1,)]
    return sorted(terms, key=len), removed, (1,) not in removed


def _expanded(code: Any) -> list[Term]:
    match code:
        case Call("(", (inner,)):
            return terms_of(inner)[0]
        case Call(":" | "*" as sign, (left, right)):
            first, second = _expanded(left), _expanded(right)
            both = [tuple(dict.fromkeys(a + b)) for a in first for b in second]
            return both if sign == ":" else first + second + both
        case Call("^" | "/" | "|" | "%in%" | "offset" as head):
            raise NotImplementedError(f"{head} in a formula")
    return [(code,)]
