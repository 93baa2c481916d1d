"""Factors, tables, and summaries by group."""

from typing import Any

import numpy as np

from tsboot_ref.r.base.functionals import lapply, sapply, simplified
from tsboot_ref.r.base.regression import Formula, evaluated
from tsboot_ref.r.base.sequences import match, sort, unique
from tsboot_ref.r.base.structures import as_data_frame, complete_cases, dim, length
from tsboot_ref.r.base.table import call, labelled, provides, require
from tsboot_ref.r.indexing import at, with_at
from tsboot_ref.r.values import (
    Frame,
    List,
    array,
    as_array,
    as_text,
    attributes,
    columns_of,
    doubles,
    fields,
    flat,
    like,
)


@provides()
def factor(x: Any, levels: Any = None, labels: Any = None, *, ordered: Any = False) -> Any:
    levels = sort(unique(as_array(x) if dim(x) is None else flat(x))) if levels is None else levels
    return array(match(x, levels), levels=as_text(levels if labels is None else labels))


@provides()
def as_factor(x: Any) -> Any:
    return x if attributes(x).get("levels") else factor(x)


@provides()
def levels(x: Any) -> Any:
    return attributes(x).get("levels")


@provides()
def nlevels(x: Any) -> Any:
    return length(levels(x))


@provides()
def gl(n: Any, k: Any, length: Any = None) -> Any:
    codes = np.arange(1, int(n) + 1).repeat(int(k))
    return factor(codes if length is None else np.resize(codes, int(length)))


@provides()
def cut(
    x: Any, breaks: Any, labels: Any = None, include_lowest: Any = False, right: Any = True
) -> Any:
    values, edges = doubles(x), np.sort(doubles(breaks))
    if len(edges) == 1:
        edges = np.linspace(np.nanmin(values), np.nanmax(values), int(breaks) + 1)
        edges[[0, -1]] += np.ptp(edges) / 1000 * np.array([-1, 1])
    codes = np.searchsorted(edges, values, "left" if right else "right").astype(float)
    if include_lowest:
        codes[values == edges[0 if right else -1]] = 1 if right else len(edges) - 1
    codes[(codes < 1) | (codes >= len(edges))] = np.nan
    if labels is np.False_:
        return codes
    shape = "({:.3g},{:.3g}]" if right else "[{:.3g},{:.3g})"
    ranges = list(map(shape.format, edges[:-1], edges[1:]))
    return array(codes, levels=ranges if labels is None else as_text(labels))


@provides()
def table_(*factors: Any) -> Any:
    groups = [as_factor(part) for part in factors]
    codes = np.column_stack([doubles(group) for group in groups])
    counts = np.zeros([len(group.levels) for group in groups])
    np.add.at(counts, tuple(codes[~np.isnan(codes).any(axis=1)].astype(int).T - 1), 1)
    return array(counts, labels=tuple(group.levels for group in groups))


@provides("prop.table", "proportions")
def proportions(x: Any, margin: Any = None) -> Any:
    if margin is None:
        return x / doubles(x).sum()
    return like(x, columns_of(x) / columns_of(x).sum(axis=2 - int(margin), keepdims=True))


def _one_factor(groups: Any) -> Any:
    if isinstance(groups, List):
        require(len(groups) == 1, "grouping by several factors")
        groups = groups.parts[0]
    return as_factor(groups)


@provides()
def split(x: Any, f: Any) -> Any:
    groups = _one_factor(f)
    masks = (doubles(groups) == code for code in range(1, len(groups.levels) + 1))
    parts = [
        at(x, mask, ..., drop=False) if isinstance(x, Frame) else at(x, mask) for mask in masks
    ]
    return List(parts, groups.levels)


@provides()
def tapply(X: Any, INDEX: Any, FUN: Any, *args: Any, **kwargs: Any) -> Any:
    results = lapply(
        split(X, INDEX), lambda v: call(FUN, v, *args, **kwargs) if length(v) else np.nan
    )
    single = all(length(part) == 1 for part in results.parts)
    return array(flat(results), results.names) if single else results


@provides()
def ave(x: Any, *factors: Any, FUN: Any = "mean") -> Any:
    groups = doubles(_one_factor(List(factors or [np.ones(int(length(x)))])))
    for code in np.unique(groups):
        x = with_at(x, groups == code, value=call(FUN, at(x, groups == code)))
    return x


@provides()
def aggregate(
    x: Any,
    by: Any = None,
    FUN: Any = None,
    *args: Any,
    data: Any = None,
    nfrequency: Any = 1,
    **kwargs: Any,
) -> Any:
    if span := attributes(x).get("tsp"):
        frequency = float(nfrequency if by is None else by)
        width = int(span[2] // frequency)
        require(dim(x) is None, "aggregate of several series")
        periods = flat(x)[: len(x) // width * width].reshape(-1, width)
        values = flat(sapply(List(map(array, periods)), FUN or "sum", *args, **kwargs))
        return array(values, tsp=(span[0], span[0] + (len(values) - 1) / frequency, frequency))
    if callable(x) or isinstance(x, Formula):
        model = evaluated(x, by if data is None else data)
        kept = complete_cases(model.response, *model.terms.values())
        x = Frame([at(model.response, kept)], [model.response_name])
        by = List([at(term, kept) for term in model.terms.values()], list(model.terms))
    groups, columns = factor(_one_factor(by)), as_data_frame(x)
    summaries = [
        simplified(lapply(split(part, groups), FUN, *args, **kwargs)) for part in columns.parts
    ]
    require(all(dim(part) is None for part in summaries), "aggregate with several values a group")
    keys = sort(unique(by.parts[0]))
    names = [*(by.names or ["Group.1"]), *columns.names]
    return Frame([keys, *(array(flat(part)) for part in summaries)], names)


@provides()
def rowsum(x: Any, group: Any) -> Any:
    groups = factor(group)
    members = doubles(groups) == np.arange(1, len(groups.levels) + 1)[:, None]
    return array(members @ columns_of(x), labels=(groups.levels, None))


@provides()
def subset(x: Any, subset: Any = True, select: Any = ...) -> Any:
    kept = flat(subset) == 1
    return at(x, kept) if dim(x) is None else at(x, kept, select, drop=False)


@provides()
def transform(_data: Any, *parts: Any, **named: Any) -> Any:
    for name, column in labelled(parts, named):
        _data = with_at(_data, name, value=column)
    return _data


@provides()
def by(data: Any, INDICES: Any, FUN: Any, *args: Any, **kwargs: Any) -> Any:
    return tapply(data, INDICES, FUN, *args, **kwargs)


@provides()
def hist(x: Any, breaks: Any = None, *, plot: Any = True) -> Any:
    require(length(breaks) > 1, "hist with breaks of its own choosing")
    edges = doubles(breaks)
    counts = doubles(table_(cut(x, edges, include_lowest=True)))
    density = counts / counts.sum() / np.diff(edges)
    return fields(
        ["histogram"],
        breaks=edges,
        counts=counts,
        density=density,
        mids=(edges[1:] + edges[:-1]) / 2,
    )
