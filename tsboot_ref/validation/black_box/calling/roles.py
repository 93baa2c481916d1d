"""What a function's parameters may be for, going by their names. Trial calls settle the rest."""

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any

_MOST_GUESSES = 48


class Role(Enum):
    """The values are the words with which a call is described."""

    SERIES = "the series"
    COUNT = "the count"
    LENGTH = "the length"
    BLOCK = "the block length"
    SEED = "a seed"
    STATISTIC = "the statistic"
    LEVEL = "the level"
    ALPHA = "one minus the level"


@dataclass(frozen=True)
class Parameter:
    name: str
    required: bool = True
    default: Any = None
    positional: bool = False


_ONCE_ONLY = Role.COUNT, Role.LENGTH, Role.BLOCK, Role.STATISTIC
#: The role of each parameter that gets a value from us.
Roles = dict[str, Role]

_SERIES = (
    r"x|xs|y|v|ts|data|dat|df|arr|array|vec|vector|values?|obs|observations|signal|sample|"
    r"returns|rets|column|matrix|frame|table|(in|input|orig|original|time|t)?(series|data|signal)"
)
_SIZE = r"n|t|nobs|numobs|nrows|npoints|(data|series|total)(len|length|size)"
_THINGS = (
    r"reps?|repl\w*|repe\w*|boot\w*|bs|resampl\w*|sampl(es?|ings?)|sims?|simul\w*|paths?|draws?|"
    r"surr\w*|series|runs|trials|iter\w*|copies|reali[sz]ations|scenarios|perm\w*|b|r|s"
)
_COUNT = (
    rf"(n|no|nb|nr|num|number)(of)?({_THINGS})|({_THINGS})(count|num|number|n|samples|reps)|"
    r"reps?|replicat\w*|repetitions|repeats|resamples|bootstraps|boots|paths|draws|sims|count|r|"
    r"simulations|times|trials|runs|iterations|samples"
)
_LENGTH = r"\w*(len|length|size)|n|t|nobs|nsims?|nout|npoints|nsteps|nsamples|horizon|steps"
_BLOCK = (
    r"\w*(block|blk|chunk|segment|window)(s?(len|length|size|width|l|mean))?|(len|length|size|l)"
    r"(of)?(block|blk)s?|(mean|avg|average|expected|exp)(l|len|length|size|width)|(band)?width|"
    r"l|ell|bl|lbar|lmean"
)
_NOT_A_BLOCK = r"(n|no|nb|num|number|is|use|p|prob)(of)?(block|blk|chunk|segment|window)"
_GENERATOR = r"\w*rng|\w*generator|gen|g|rg|rand|random|rnd|(np|numpy)random|randomgen"
_SEED = r"\w*seed|(random|rand|rng|rnd|r)?state|rs"
_STATISTIC = (
    r"(test|my|user)?(stat|statistics?|estimator|metric)(f|fn|fun|func|function)?|"
    r"f|fn|fun|func|function|functional|theta|callback"
)
_LEVEL = r"level|conf|confidence|coverage|(conf|confidence|ci)level"


def _is(pattern: str, name: str) -> bool:
    return bool(re.fullmatch(pattern, re.sub(r"[\W_]", "", name.lower())))


def names_a_size(name: str) -> bool:
    """Whether a parameter that stands where the series would is named like its length."""
    return _is(_SIZE, name) or _is("len|length|size|nsamples", name)


def names_a_length(name: str) -> bool:
    return _is(_LENGTH, name)


def names_a_generator(name: str) -> bool:
    return _is(_GENERATOR, name)


def names_a_seed(name: str) -> bool:
    return _is(_SEED, name)


def names_a_block_length(name: str) -> bool:
    return _is(_BLOCK, name) and not _is(_NOT_A_BLOCK, name)


def names_a_level(name: str) -> bool:
    return _is(f"{_LEVEL}|alpha", name)


def _plain_role(parameter: Parameter) -> Role | None:
    name = parameter.name
    if names_a_seed(name) or names_a_generator(name):
        return Role.SEED
    if _is(_STATISTIC, name):
        return Role.STATISTIC
    if names_a_block_length(name):
        return Role.BLOCK
    if names_a_level(name):
        return Role.ALPHA if _is("alpha", name) else Role.LEVEL
    return Role.COUNT if _is(_COUNT, name) or name == "B" else None


def _candidates(parameter: Parameter, for_interval: bool) -> list[Role | None]:
    """The roles to try, the likeliest first. None leaves the parameter alone."""
    name, default, role = parameter.name, parameter.default, _plain_role(parameter)
    if isinstance(default, bool | str):
        return [None]
    if role is Role.SEED:
        return [role, None]
    if role is Role.STATISTIC:
        # Many functions return their resamples when they are given no statistic.
        without = not parameter.required and default is None and not for_interval
        return [None, role] if without else [role, None]
    if role in (Role.BLOCK, Role.LEVEL, Role.ALPHA):
        return [role if parameter.required else None]
    found: list[Role | None] = []
    # An interval cannot show whether a guess at the count or the length was right.
    if role is Role.COUNT or (not for_interval and _may_be_count(parameter)):
        found.append(Role.COUNT)
    if _is(_SIZE, name) if for_interval else _is(_LENGTH, name):
        found += [Role.LENGTH] * (parameter.required or not for_interval)
    if parameter.required and _is("b|len|length|size", name):
        found += [Role.BLOCK, *[Role.COUNT] * (for_interval and name == "b")]
    if parameter.required and not for_interval and Role.LENGTH not in found and role is None:
        found.append(Role.LENGTH)
    return [*found, None]


def _may_be_count(parameter: Parameter) -> bool:
    return parameter.required or _is("n|m|b|k|nb|num|number|size", parameter.name)


def _takes_the_series(free: Sequence[Parameter]) -> Parameter | None:
    required = [each for each in free if each.required]
    unclaimed = [each for each in required if _plain_role(each) is None]
    unnamed = [each for each in unclaimed if not names_a_size(each.name)]
    choices = (
        [each for each in required if _is(_SERIES, each.name)],
        # After a length, a single letter is a block length or a count, as in f(n, b).
        [each for each in unnamed if len(each.name) > 1 or each is free[0]][: free[0] in unclaimed],
        [each for each in unclaimed if names_a_size(each.name)],
        [each for each in required[:1] if each.name in ("r", "samples")],  # elsewhere, counts
        unclaimed,
        [each for each in free if _is(_SERIES, each.name) or names_a_size(each.name)],
        free,
    )
    return next((found[0] for found in choices if found), None)


def guesses(
    parameters: Sequence[Parameter], given: Mapping[str, Any], for_interval: bool = False
) -> Iterator[Roles]:
    """Each way to share the roles among the parameters that `given` leaves free."""
    # A recorder can stand in front of the caller's own statistic.
    watched = [name for name, value in given.items() if callable(value) and _is(_STATISTIC, name)]
    free = [each for each in parameters if each.name not in given]
    if not free or (series := _takes_the_series(free)) is None:
        return
    others = [each for each in free if each is not series]
    options = [_candidates(each, for_interval) for each in others]
    if not for_interval and is_positional_form(free) and series is free[0]:
        options[1] = [Role.SEED, *(role for role in options[1] if role is not Role.SEED)]
    combinations = (
        chosen
        for chosen in itertools.product(*options)
        if all(chosen.count(role) < 2 for role in _ONCE_ONLY)
    )
    for chosen in itertools.islice(combinations, _MOST_GUESSES):
        named = {each.name: role for each, role in zip(others, chosen, strict=True) if role}
        named |= dict.fromkeys(watched[: not for_interval], Role.STATISTIC)
        yield {series.name: Role.SERIES} | named


def is_positional_form(parameters: Sequence[Parameter]) -> bool:
    """Whether it may be `(x, reps, rng)` under other names."""
    return (
        sum(each.required for each in parameters) == 3
        and all(each.required for each in parameters[:3])
        and _plain_role(parameters[1]) in (None, Role.COUNT)
        and _plain_role(parameters[2]) in (None, Role.SEED, Role.COUNT)
        and not _is(f"{_LENGTH}|b", parameters[2].name)
        and (_plain_role(parameters[2]) is not Role.COUNT or parameters[2].name == "r")
    )
