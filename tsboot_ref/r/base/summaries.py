"""Numbers that summarise a sample, and correlations."""

from typing import Any

import numpy as np

from tsboot_ref.r import summaries
from tsboot_ref.r.base.sequences import rank
from tsboot_ref.r.base.structures import dim
from tsboot_ref.r.base.table import option, provides, require
from tsboot_ref.r.values import List, array, columns_of, doubles, names_of


def _pooled(parts: tuple[Any, ...], na_rm: Any) -> Any:
    values = np.concatenate([np.empty(0), *map(doubles, parts)])
    return values[~np.isnan(values)] if na_rm else values


@provides()
def sum_(*parts: Any, na_rm: Any = False) -> Any:
    if any(np.iscomplexobj(part) for part in parts):
        return sum(np.asarray(part).sum() for part in parts)
    return _pooled(parts, na_rm).sum(dtype=np.longdouble)


@provides()
def prod(*parts: Any, na_rm: Any = False) -> Any:
    return _pooled(parts, na_rm).prod(dtype=np.longdouble)


@provides()
def max_(*parts: Any, na_rm: Any = False) -> Any:
    return _pooled(parts, na_rm).max(initial=-np.inf)


@provides()
def min_(*parts: Any, na_rm: Any = False) -> Any:
    return _pooled(parts, na_rm).min(initial=np.inf)


@provides()
def range_(*parts: Any, na_rm: Any = False) -> Any:
    return [min_(*parts, na_rm=na_rm), max_(*parts, na_rm=na_rm)]


@provides()
def any_(*parts: Any, na_rm: Any = False) -> Any:
    values = _pooled(parts, na_rm)
    return bool(np.nan_to_num(values).any()) or (np.nan if np.isnan(values).any() else False)


@provides()
def all_(*parts: Any, na_rm: Any = False) -> Any:
    values = _pooled(parts, na_rm)
    return bool(values.all()) and (np.nan if np.isnan(values).any() else True)


@provides()
def mean(x: Any, trim: Any = 0, na_rm: Any = False, **_: Any) -> Any:
    if isinstance(x, List):
        return np.nan
    values = _pooled((x,), na_rm)
    if trim > 0 or not values.size:
        return summaries.mean(values, float(trim))
    # Extended precision, as in R, decides whether a value equals the mean.
    return values.mean(dtype=np.longdouble)


@provides()
def median(x: Any, na_rm: Any = False, **_: Any) -> Any:
    return summaries.median(doubles(x), bool(na_rm))


@provides()
def sd(x: Any, na_rm: Any = False) -> Any:
    return summaries.sd(doubles(x), bool(na_rm))


@provides()
def quantile(
    x: Any,
    probs: Any = (0, 0.25, 0.5, 0.75, 1),
    na_rm: Any = False,
    names: Any = True,
    type: Any = 7,
    digits: Any = 7,
    fuzz: Any = 0,
    **_: Any,
) -> Any:
    levels = doubles(probs)
    values = summaries.quantile(doubles(x), levels, bool(na_rm), type=int(type), fuzz=float(fuzz))
    return array(values, [f"{100 * level:.7g}%" for level in levels] if names else None)


@provides()
def IQR(x: Any, na_rm: Any = False, type: Any = 7, fuzz: Any = 0) -> Any:
    low, high = quantile(x, [0.25, 0.75], na_rm, type=type, fuzz=fuzz)
    return high - low


@provides()
def mad(x: Any, center: Any = None, constant: Any = 1.4826, na_rm: Any = False) -> Any:
    values = _pooled((x,), na_rm)
    return constant * median(np.abs(values - (median(values) if center is None else center)))


@provides()
def fivenum(x: Any, na_rm: Any = True) -> Any:
    values = np.sort(_pooled((x,), na_rm))
    n, hinge = len(values), (len(values) + 3) // 2 / 2
    places = np.array([1, hinge, (n + 1) / 2, n + 1 - hinge, n]) - 1
    return (values[np.floor(places).astype(int)] + values[np.ceil(places).astype(int)]) / 2


@provides()
def weighted_mean(x: Any, w: Any = None, *, na_rm: Any = False) -> Any:
    values = doubles(x)
    weights = np.ones_like(values) if w is None else doubles(w)
    kept = (weights != 0) & ~(np.isnan(values) & na_rm)
    return values[kept] @ weights[kept] / weights[kept].sum()


@provides()
def ecdf(x: Any) -> Any:
    values = np.sort(_pooled((x,), True))
    return lambda v: array(np.searchsorted(values, doubles(v), "right") / len(values))


def _centred(table: Any, method: str) -> Any:
    """Columns whose cross-products are the method's covariances, up to a factor."""
    if method == "kendall":
        first, second = np.triu_indices(len(table), 1)
        return np.sign(table[first] - table[second]) * np.sqrt(2)
    if method == "spearman":
        table = np.column_stack([np.asarray(rank(column, "keep")) for column in table.T])
    shifted = table - table[:1]  # so that a constant column gives exactly 0
    return (shifted - shifted.sum(axis=0) / len(table)) / np.sqrt(len(table) - 1.0)


def _covariances(left: Any, right: Any, method: str, scaled: bool) -> Any:
    if len(left) < 2:
        return np.full((left.shape[1], right.shape[1]), np.nan)
    left, right = _centred(left, method), _centred(right, method)
    if not scaled:
        return left.T @ right
    sizes = np.outer(np.sqrt(np.sum(left**2, axis=0)), np.sqrt(np.sum(right**2, axis=0)))
    return np.clip(left.T @ right / sizes, -1, 1)


def _association(x: Any, y: Any, use: Any, method: Any, scaled: bool) -> Any:
    method = option(method, "pearson", "kendall", "spearman")
    use = option(
        use, "everything", "all.obs", "complete.obs", "na.or.complete", "pairwise.complete.obs"
    )
    other = x if y is None else y
    left, right = columns_of(x), columns_of(other)
    if len(left) != len(right):
        raise ValueError("incompatible dimensions")

    def on_complete_rows(first: Any, second: Any) -> Any:
        kept = ~(np.isnan(first).any(axis=1) | np.isnan(second).any(axis=1))
        return _covariances(first[kept], second[kept], method, scaled)

    if use.startswith("pairwise"):
        table = np.block(
            [[on_complete_rows(a[:, None], b[:, None]) for b in right.T] for a in left.T]
        )
    elif use in ("everything", "all.obs"):
        table = _covariances(left, right, method, scaled)
    else:
        table = on_complete_rows(left, right)
    if dim(x) is None and dim(other) is None:
        return table[0, 0]
    if scaled and y is None and not use.startswith("pairwise"):
        np.fill_diagonal(table, 1)
    return array(table, labels=(names_of(x, 1), names_of(other, 1)))


@provides()
def cor(x: Any, y: Any = None, use: Any = "everything", method: Any = "pearson") -> Any:
    return _association(x, y, use, method, scaled=True)


@provides()
def cov(x: Any, y: Any = None, use: Any = "everything", method: Any = "pearson") -> Any:
    return _association(x, y, use, method, scaled=False)


@provides()
def var(x: Any, y: Any = None, na_rm: Any = False, use: Any = None) -> Any:
    return cov(x, y, use or ("na.or.complete" if na_rm else "everything"))


@provides()
def cov2cor(V: Any) -> Any:
    sizes = np.sqrt(np.diag(np.asarray(V)))
    return V / np.outer(sizes, sizes)


def summary_of_numbers(x: Any) -> Any:
    require(not isinstance(x, List) and dim(x) is None, "summary of a table or of this model")
    quartiles = doubles(quantile(x, na_rm=True))
    names = ["Min.", "1st Qu.", "Median", "Mean", "3rd Qu.", "Max."]
    return array(np.insert(quartiles, 3, mean(x, na_rm=True)), names)
