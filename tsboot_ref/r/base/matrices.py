"""Making matrices, and linear algebra."""

from typing import Any

import numpy as np

from tsboot_ref.r.base.structures import c, data_frame, dim, with_dimnames
from tsboot_ref.r.base.table import Function, labelled, named, provides, require
from tsboot_ref.r.indexing import with_at
from tsboot_ref.r.values import (
    Frame,
    List,
    array,
    as_array,
    attributes,
    between,
    columns_of,
    doubles,
    elements,
    fields,
    flat,
    like,
    names_of,
)


@provides()
def matrix(
    data: Any = np.nan, nrow: Any = None, ncol: Any = None, byrow: Any = False, dimnames: Any = None
) -> Any:
    values = flat(data)
    if nrow is None:
        nrow = np.ceil(len(values) / (1 if ncol is None else float(ncol)))
    shape = int(nrow), int(np.ceil(len(values) / float(nrow)) if ncol is None else ncol)
    filled = np.resize(values if values.size else np.nan, shape[0] * shape[1])
    return with_dimnames(filled.reshape(shape, order="C" if byrow else "F"), dimnames)


@provides()
def array_(data: Any = np.nan, dim: Any = None, dimnames: Any = None) -> Any:
    shape = [len(flat(data))] if dim is None else doubles(dim).astype(int)
    return with_dimnames(np.resize(flat(data), np.prod(shape)).reshape(shape, order="F"), dimnames)


@provides("as.matrix", "data.matrix")
def as_matrix(x: Any) -> Any:
    table = as_array(x)
    if table.classes == ("dist",):
        from scipy.spatial.distance import squareform

        return squareform(flat(table))
    if table.ndim == 2:
        return array(table, labels=table.labels, tsp=table.tsp, logical=table.logical)
    return array(flat(table)[:, None], labels=(names_of(x), None))


@provides()
def t(x: Any) -> Any:
    table = as_matrix(x)
    return array(np.asarray(table).T, labels=(names_of(table, 1), names_of(table, 0)))


@provides()
def drop(x: Any) -> Any:
    if dim(x) is None or isinstance(x, Frame):
        return x
    labels = tuple(names_of(x, axis) for axis, size in enumerate(x.shape) if size != 1)
    return like(x, np.asarray(x).squeeze(), labels=labels or None)


def _side_by_side(pairs: list[tuple[str, Any]]) -> Any:
    tables = [part for _, part in pairs if np.ndim(part) == 2]
    height = len(tables[0]) if tables else max(len(flat(part)) for _, part in pairs)
    blocks, names, rows = [], [], None
    for label, part in pairs:
        if np.ndim(part) == 2:
            blocks.append(np.asarray(part))
            names += names_of(part, 1) or [""] * part.shape[1]
            rows = rows or names_of(part, 0)
        elif flat(part).size or not height:
            blocks.append(np.resize(flat(part), height)[:, None])
            names.append(label)
            rows = rows or (names_of(part) if flat(part).size == height else None)
    return array(np.hstack(blocks), labels=(rows, names if any(names) else None))


def _given(parts: tuple[Any, ...], keywords: dict[str, Any]) -> list[tuple[str, Any]]:
    pairs = [(label, part) for label, part in labelled(parts, keywords) if part is not None]
    require(all(type(part) is not List for _, part in pairs), "binding lists into a matrix")
    return pairs


def on_shared_times(pairs: list[tuple[str, Any]], union: bool) -> Any:
    """Series side by side, over all of their times or over those that they have in common."""
    spans = [span for _, part in pairs if (span := attributes(part).get("tsp"))]
    earliest, latest = (min, max) if union else (max, min)
    start, end = earliest(span[0] for span in spans), latest(span[1] for span in spans)
    aligned = []
    for label, part in pairs:
        part = between(part, start, end) if attributes(part).get("tsp") else part
        if label and (own := names_of(part, 1)) and len(pairs) > 1:
            part = like(part, part, labels=(None, [f"{label}.{n}" for n in own]))
        aligned.append((label, part))
    table = _side_by_side(aligned)
    return like(table, table, tsp=(start, end, spans[0][2]))


@provides()
def cbind(*parts: Any, deparse_level: Any = 1, **labels: Any) -> Any:
    pairs = _given(parts, labels)
    if any(isinstance(part, Frame) for _, part in pairs):
        columns = (part if np.ndim(part) == 2 else named(label, part) for label, part in pairs)
        return data_frame(*columns, check_names=False)
    if any(attributes(part).get("tsp") for _, part in pairs):
        return on_shared_times(pairs, union=True)
    dated = [part for _, part in pairs if attributes(part).get("times") is not None]
    if not dated:
        return _side_by_side(pairs) if pairs else None
    same = all(np.array_equal(part.times, dated[0].times) for part in dated)
    require(same, "merging zoo or xts series with different dates")
    return like(dated[0], table := _side_by_side(pairs), labels=table.labels)


@provides()
def rbind(*parts: Any, deparse_level: Any = 1, **labels: Any) -> Any:
    pairs = _given(parts, labels)
    pairs = [
        (label, part) for label, part in pairs if not (isinstance(part, Frame) and not part.parts)
    ]
    if frames := [part for _, part in pairs if isinstance(part, Frame)]:
        names = frames[0].names or []
        rows = [
            [part[name] for name in names] if isinstance(part, Frame) else elements(part)
            for _, part in pairs
        ]
        return Frame([c(*column) for column in zip(*rows, strict=True)], names)
    turned = [(label, t(part) if np.ndim(part) == 2 else part) for label, part in pairs]
    return t(_side_by_side(turned)) if pairs else None


def _margin(function: Function, axis: int) -> Function:
    def summarise(x: Any, na_rm: Any = False) -> Any:
        if dim(x) is None:
            raise ValueError("'x' must be an array of at least two dimensions")
        table = columns_of(x)
        counted = ~(np.isnan(table) & na_rm)
        totals = table.sum(axis, np.longdouble, where=counted)
        return array(function(totals, counted.sum(axis)), names_of(x, 1 - axis))

    return summarise


for _axis, _side in enumerate(("col", "row")):
    provides(name=f"{_side}Sums")(_margin(lambda totals, _: totals, _axis))
    provides(name=f"{_side}Means")(_margin(np.divide, _axis))


@provides()
def scale(x: Any, center: Any = True, scale: Any = True) -> Any:
    table, kept = columns_of(x), {}
    if center is not False and center is not np.False_:
        centre = np.nanmean(table, axis=0) if flat(center).dtype == bool else flat(center)
        table, kept["attr scaled:center"] = table - centre, centre
    if scale is not False and scale is not np.False_:
        spread = np.sqrt(np.nansum(table**2, axis=0) / (np.sum(~np.isnan(table), axis=0) - 1))
        spread = spread if flat(scale).dtype == bool else flat(scale)
        table, kept["attr scaled:scale"] = table / spread, spread
    return like(as_matrix(x), table, **kept)


@provides("%*%")
def matmul(x: Any, y: Any) -> Any:
    left, right = as_matrix(x), as_matrix(y)
    if dim(x) is None and len(left) == len(right):
        left = t(left)
    elif dim(y) is None and left.shape[1] != len(right):
        right = t(right)
    return array(
        columns_of(left) @ columns_of(right), labels=(names_of(left, 0), names_of(right, 1))
    )


@provides()
def crossprod(x: Any, y: Any = None) -> Any:
    return matmul(t(x), x if y is None else y)


@provides()
def tcrossprod(x: Any, y: Any = None) -> Any:
    return matmul(as_matrix(x), t(x if y is None else y))


@provides("kronecker", "%x%")
def kronecker(X: Any, Y: Any) -> Any:
    return np.kron(columns_of(X), columns_of(Y))


@provides()
def solve(a: Any, b: Any = None) -> Any:
    square = columns_of(a)
    if np.linalg.cond(square, 1) > 1 / np.finfo(float).eps:
        raise ValueError("system is computationally singular")
    if b is None:
        return array(np.linalg.inv(square), labels=(names_of(a, 1), names_of(a, 0)))
    solution = np.linalg.solve(square, columns_of(b))
    if dim(b) is None:
        return array(solution[:, 0], names_of(a, 1))
    return array(solution, labels=(names_of(a, 1), names_of(b, 1)))


@provides()
def qr_solve(a: Any, b: Any) -> Any:
    return array(np.linalg.lstsq(columns_of(a), np.asarray(b))[0])


@provides()
def diag(x: Any = 1, nrow: Any = None) -> Any:
    if dim(x) is not None:
        return array(
            np.diag(columns_of(x)), names_of(x, 0) if names_of(x, 0) == names_of(x, 1) else None
        )
    if nrow is None and flat(x).size == 1:
        return np.eye(int(x))
    return np.diag(doubles(x) if nrow is None else np.resize(doubles(x), int(nrow)))


@provides("diag<-")
def with_diag(x: Any, value: Any) -> Any:
    return with_at(x, row(x) == col(x), value=value)


@provides()
def row(x: Any) -> Any:
    return np.indices(x.shape)[0] + 1


@provides()
def col(x: Any) -> Any:
    return np.indices(x.shape)[1] + 1


@provides()
def upper_tri(x: Any, diag: Any = False) -> Any:
    return row(x) < col(x) + diag


@provides()
def lower_tri(x: Any, diag: Any = False) -> Any:
    return row(x) + diag > col(x)


@provides()
def det(x: Any) -> Any:
    return np.linalg.det(columns_of(x))


@provides()
def chol(x: Any) -> Any:
    return like(as_matrix(x), np.linalg.cholesky(columns_of(x), upper=True))


@provides()
def chol2inv(x: Any) -> Any:
    return solve(crossprod(np.triu(columns_of(x))))


@provides()
def eigen(x: Any, symmetric: Any = None, only_values: Any = False) -> Any:
    """The sign of an eigenvector is arbitrary; R's own LAPACK routine most often gives R's."""
    from scipy.linalg import eigh

    square = columns_of(x)
    if np.allclose(square, square.T, rtol=1e-13, atol=0) if symmetric is None else symmetric:
        values, vectors = eigh(square, driver="evr")
        return fields(values=values[::-1], vectors=vectors[:, ::-1])
    values, vectors = np.linalg.eig(square)
    largest_first = np.argsort(-np.abs(values), kind="stable")
    return fields(values=values[largest_first], vectors=vectors[:, largest_first])


@provides()
def svd(x: Any) -> Any:
    u, d, vt = np.linalg.svd(columns_of(x), full_matrices=False)
    return fields(d=d, u=u, v=vt.T)


@provides()
def prcomp(x: Any, *, center: Any = True, scale_: Any = False) -> Any:
    table = scale(x, center, scale_)
    parts = svd(table)
    components = [f"PC{number}" for number in range(1, len(parts["d"]) + 1)]
    rotation = array(parts["v"], labels=(names_of(x, 1), components))
    sdev = parts["d"] / np.sqrt(len(table) - 1)
    return fields(["prcomp"], sdev=sdev, rotation=rotation, x=matmul(table, rotation))


@provides()
def norm(x: Any, type: Any = "O") -> Any:
    orders: dict[str, Any] = {"O": 1, "1": 1, "I": np.inf, "F": "fro", "E": "fro", "2": 2}
    require(str(type).upper()[0] in orders, f"norm of type {type}")
    return np.linalg.norm(columns_of(x), orders[str(type).upper()[0]])


@provides()
def toeplitz(x: Any) -> Any:
    places = np.arange(len(flat(x)))
    return flat(x)[np.abs(places[:, None] - places)]


@provides()
def mahalanobis(x: Any, center: Any, cov: Any) -> Any:
    deviations = np.atleast_2d(np.asarray(x, dtype=float)) - doubles(center)
    return np.sum(deviations @ np.linalg.inv(columns_of(cov)) * deviations, axis=1)


@provides()
def max_col(m: Any, ties_method: Any = "random") -> Any:
    """R breaks ties with random draws, so a port differs where a row has one."""
    return np.argmax(columns_of(m), axis=1) + 1


@provides()
def aperm(a: Any, perm: Any = None) -> Any:
    return np.transpose(np.asarray(a), None if perm is None else doubles(perm).astype(int) - 1)


@provides()
def dist(x: Any) -> Any:
    from scipy.spatial.distance import pdist

    return array(pdist(columns_of(x)), classes=("dist",))
