"""Formulas, `lm` and `glm`."""

import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special
from scipy.linalg import solve_triangular

from tsboot_ref.r.base.structures import as_data_frame, na_omit
from tsboot_ref.r.base.table import provides, require
from tsboot_ref.r.indexing import at
from tsboot_ref.r.values import (
    List,
    array,
    as_array,
    as_r,
    as_text,
    columns_of,
    doubles,
    fields,
    flat,
    is_logical,
    like,
    names_of,
)

_INTERCEPT = "(Intercept)"
# R drops a column if no more than this share of it is new.
_RANK_TOLERANCE = 1e-7
_GLM_TOLERANCE, _GLM_STEPS = 1e-8, 25


@dataclass(frozen=True, eq=False)
class Formula:
    """A model's variables, by the labels that R gives them. A dict is an interaction."""

    response_name: str
    response: Any
    terms: Mapping[str, Any]
    intercept: bool


def formula(
    response: Mapping[str, Any], terms: Mapping[str, Any], intercept: bool = True
) -> Formula:
    """R's `y ~ x + z`, with the variables already looked up.

    Parameters
    ----------
    response : dict
        The left side under its label; empty if there is none.
    terms : dict
        Each term of the right side under its label. A dict is an interaction.
    intercept : bool

    Returns
    -------
    Formula
        `lm` takes it, or a function that makes it from the data.

    Examples
    --------
    >>> from tsboot_ref.r import base
    >>> line = base.lm(formula({"y": [1, 3, 5]}, {"x": [0, 1, 2]}))
    >>> round(float(base.coef(line)["x"]), 9)
    2.0
    """
    name, value = next(iter(response.items()), ("", None))
    return Formula(name, as_r(value), terms, intercept)


def evaluated(model: Any, data: Any) -> Formula:
    if isinstance(model, List):  # a data frame stands for its first column on the others
        name = (model.names or [])[0]
        return formula({name: model[name]}, model.without(name))
    if not (callable(model) or isinstance(model, Formula)):
        model = as_formula(model)
    if callable(model):
        model = model(
            data if isinstance(data, List) else List([]) if data is None else as_data_frame(data)
        )
    return model


@provides("as.formula", "formula")
def as_formula(x: Any) -> Any:
    """Text is never run, so it may hold only the names of columns, joined by plus signs."""
    if isinstance(x, List):
        return as_formula(x["terms"])
    if callable(x) or isinstance(x, Formula):
        return x
    text = as_text(x)[0]
    response, *terms = (word.strip() for word in re.split("[~+]", text))
    require(
        all(re.fullmatch(r"[^\W\d][\w.]*", word) for word in (response, *terms)),
        f"the formula {text}, which is text",
    )
    return lambda rows: formula(
        {response: rows.get(response)}, {term: rows.get(term) for term in terms}
    )


@provides()
def reformulate(termlabels: Any, response: Any) -> Any:
    return as_formula(f"{as_text(response)[0]} ~ {' + '.join(as_text(termlabels))}")


def _term_columns(label: str, value: Any, all_levels: bool, known: Any) -> dict[str, Any]:
    """`known` holds the labels of a fitted model's columns, which new data must follow."""
    if isinstance(value, dict):
        parts = [_term_columns(name, part, False, None).items() for name, part in value.items()]
        choices = (dict(choice[::-1]) for choice in itertools.product(*parts[::-1]))
        return {":".join(choice): np.prod(list(choice.values()), axis=0) for choice in choices}
    require(value is not None, f"the variable {label}, which is not in the data")
    value = as_array(as_r(value))
    if value.levels is None and value.dtype != object and not is_logical(value):
        table = columns_of(value)
        suffixes = names_of(value, 1) or range(1, table.shape[1] + 1)
        names = [label] if table.shape[1] == 1 else [f"{label}{suffix}" for suffix in suffixes]
        return dict(zip(names, table.T, strict=True))
    words = np.array(as_text(value != 0 if is_logical(value) else value))
    levels = [level for level in value.levels or sorted(set(words) - {"NA"}) if level in words]
    if known is not None:
        levels, all_levels = [name[len(label) :] for name in known if name.startswith(label)], True
    return {
        f"{label}{level}": np.where(words == "NA", np.nan, words == level)
        for level in levels[0 if all_levels else 1 :]
    }


def design_of(model: Formula, rows: int, known: Any = None) -> Any:
    columns = {_INTERCEPT: np.ones(rows)} if model.intercept else {}
    has_constant = model.intercept
    for label, value in model.terms.items():
        columns |= (new := _term_columns(label, value, not has_constant, known))
        has_constant |= label not in new and np.ndim(value) == 1
    if any(len(column) != rows for column in columns.values()):
        raise ValueError("variable lengths differ")
    return array(np.column_stack(list(columns.values())), labels=(None, list(columns)))


def _least_squares(design: Any, y: Any, weights: Any) -> tuple[Any, Any, Any]:
    """Coefficients, NA for redundant columns; the columns that count; and their triangle."""
    root, kept = np.sqrt(weights)[:, None], np.arange(design.shape[1])
    scaled = design * root
    while True:
        q, triangle = np.linalg.qr(scaled[:, kept])
        new = np.pad(np.abs(np.diag(triangle)), (0, len(kept) - min(triangle.shape)))
        redundant = new <= _RANK_TOLERANCE * np.linalg.norm(scaled[:, kept], axis=0)
        if not redundant.any():
            break
        kept = np.delete(kept, np.argmax(redundant))
    coefficients = np.full((design.shape[1], *y.shape[1:]), np.nan)
    coefficients[kept] = solve_triangular(triangle, q.T @ (y.T * root[:, 0]).T)
    return coefficients, kept, triangle


def linear_fit(design: Any, y: Any, weights: Any = None, **more: Any) -> List:
    table, values = columns_of(design), np.asarray(y, dtype=float)
    used = np.ones(len(table)) if weights is None else doubles(weights)
    coefficients, kept, triangle = _least_squares(table, values, used)
    fitted = table[:, kept] @ coefficients[kept]
    names = names_of(design, 1) or [f"x{place}" for place in range(1, table.shape[1] + 1)]
    return fields(
        ["lm"],
        coefficients=array(coefficients, labels=(names, names_of(y, 1))[: values.ndim]),
        residuals=like(y, values - fitted),
        rank=len(kept),
        fitted_values=like(y, fitted),
        weights=weights,
        qr=fields(qr=triangle),
        df_residual=np.count_nonzero(used) - len(kept),
        x=design,
        **more,
    )


def complete_rows(formula: Any, data: Any, subset: Any, weights: Any) -> tuple[Any, Any, Any, Any]:
    model = evaluated(formula, data)
    require(
        model.response is not None, f"the variable {model.response_name}, which is not in the data"
    )
    y = columns_of(model.response)
    design = design_of(model, len(y))
    rows = np.flatnonzero(~np.isnan(np.column_stack([y, columns_of(design)])).any(axis=1)) + 1
    if subset is not None:
        chosen = flat(at(np.arange(1, len(y) + 1), subset))
        rows = chosen[np.isin(chosen, rows)]
    if not rows.size:
        raise ValueError("0 (non-NA) cases")
    response = at(array(y, labels=(None, names_of(model.response, 1))), rows, ...)
    omitted = np.delete(np.arange(1, len(y) + 1), rows.astype(int) - 1)
    return at(design, rows, ..., drop=False), as_array(response), at(weights, rows), omitted


@provides()
def lm(
    formula: Any,
    data: Any = None,
    subset: Any = None,
    weights: Any = None,
    na_action: Any = na_omit,
    *,
    x: Any = False,
    y: Any = False,
    model: Any = True,
) -> Any:
    design, response, weights, omitted = complete_rows(formula, data, subset, weights)
    padded = omitted if na_action is na_exclude else None
    return linear_fit(design, response, weights, terms=formula, data=data, excluded=padded)


@provides()
def na_exclude(object: Any) -> Any:
    return na_omit(object)


@provides("lm.fit", ".lm.fit")
def lm_fit(x: Any, y: Any) -> Any:
    return linear_fit(x, as_array(y) if columns_of(y).shape[1] > 1 else array(doubles(y)))


@provides()
def lsfit(x: Any, y: Any, wt: Any = None, intercept: Any = True) -> Any:
    design = design_of(formula({}, {"X": x}, bool(intercept)), len(doubles(y)))
    names = ["Intercept"] * bool(intercept) + (
        names_of(x, 1) or design.labels[1][bool(intercept) :]
    )
    return linear_fit(like(design, design, labels=(None, names)), array(doubles(y)), wt)


@provides()
def model_matrix(object: Any, data: Any = None) -> Any:
    if isinstance(object, List):
        if "x" in object:
            return object["x"]
        return model_matrix(object["terms"], object["model"])
    model = evaluated(object, data)
    return design_of(model, len(as_array(next(iter(model.terms.values())))))


@provides()
def poly(x: Any, degree: Any = 1, *, raw: Any = False) -> Any:
    values, powers = doubles(x)[:, None], np.arange(int(degree) + 1)
    if raw:
        return values ** powers[1:]
    q, triangle = np.linalg.qr((values - values.mean()) ** powers)
    return (q * np.sign(np.diag(triangle)))[:, 1:]


# For each link: itself, its inverse, and the inverse's slope as a function of the mean.
LINKS: dict[str, tuple[Any, Any, Any]] = {
    "identity": (np.positive, np.positive, np.ones_like),
    "log": (np.log, np.exp, np.positive),
    "inverse": (np.reciprocal, np.reciprocal, lambda mu: -(mu**2)),
    "logit": (special.logit, special.expit, lambda mu: mu * (1 - mu)),
    "probit": (
        special.ndtri,
        special.ndtr,
        lambda mu: np.exp(-(special.ndtri(mu) ** 2) / 2) / np.sqrt(2 * np.pi),
    ),
}
# For each family: the usual link, the variance, the deviance, and the means to start from.
_FAMILIES: dict[str, tuple[str, Any, Any, Any]] = {
    "gaussian": ("identity", np.ones_like, lambda y, mu: (y - mu) ** 2, np.positive),
    "poisson": ("log", np.positive, lambda y, mu: 2 * special.kl_div(y, mu), lambda y: y + 0.1),
    "binomial": (
        "logit",
        lambda mu: mu * (1 - mu),
        lambda y, mu: 2 * (special.rel_entr(y, mu) + special.rel_entr(1 - y, 1 - mu)),
        lambda y: (y + 0.5) / 2,
    ),
    "Gamma": ("inverse", np.square, lambda y, mu: 2 * (y / mu - 1 - np.log(y / mu)), np.positive),
}


def _family(name: str) -> Any:
    usual = _FAMILIES[name.removeprefix("quasi")][0]
    return lambda link=usual: fields(
        ["family"], family=name, link=link if isinstance(link, str) else link.__name__
    )


_FAMILY_NAMED = {
    name: provides(name=name)(_family(name))
    for name in (*_FAMILIES, "quasipoisson", "quasibinomial")
}


@provides(inexact="optimiser")
def glm(formula: Any, family: Any = "gaussian", data: Any = None, *, subset: Any = None) -> Any:
    family = _FAMILY_NAMED.get(family) if isinstance(family, str) else family
    family = family() if callable(family) else family
    design, response, _, _ = complete_rows(formula, data, subset, None)
    require(family and family["link"] in LINKS and response.ndim == 1, "this family or link of glm")
    _, variance, deviance_of, first_means = _FAMILIES[family["family"].removeprefix("quasi")]
    link, inverse, slope = LINKS[family["link"]]
    y = doubles(response)
    mu = first_means(y)
    deviance = deviance_of(y, mu).sum()
    for _ in range(_GLM_STEPS):  # iteratively reweighted least squares
        fit = linear_fit(
            design, array(link(mu) + (y - mu) / slope(mu)), slope(mu) ** 2 / variance(mu)
        )
        mu = inverse(predictor := doubles(fit["fitted.values"]))
        before, deviance = deviance, deviance_of(y, mu).sum()
        if abs(deviance - before) < _GLM_TOLERANCE * (abs(deviance) + 0.1):
            break
    changes = {
        "fitted.values": mu,
        "linear.predictors": predictor,
        "residuals": (y - mu) / slope(mu),
    }
    changes |= {"deviance": deviance, "family": family, "y": y, "terms": formula, "data": data}
    parts = dict(fit.items()) | changes
    return fields(["glm", "lm"], **parts)


def glm_residuals(fit: Any, kind: str) -> Any:
    _, variance, deviance_of, _ = _FAMILIES[fit["family"]["family"].removeprefix("quasi")]
    y, mu = doubles(fit["y"]), doubles(fit["fitted.values"])
    if kind == "deviance":
        return np.sign(y - mu) * np.sqrt(np.maximum(deviance_of(y, mu), 0))
    return {
        "pearson": (y - mu) / np.sqrt(variance(mu)),
        "response": y - mu,
        "working": fit["residuals"],
    }[kind]


@provides()
def update(object: Any, *, data: Any) -> Any:
    require(
        object.classes == ("lm",) and object.get("weights") is None,
        "update of anything but a plain lm",
    )
    return lm(object["terms"], data)


@provides()
def qr(x: Any) -> Any:
    """Only for the three functions that follow, which factorise the matrix themselves."""
    return fields(["qr"], x=x, rank=linear_fit(x, array(np.zeros(len(x))))["rank"])


def _from_qr(part: str) -> Any:
    return lambda qr, y: lm_fit(qr["x"], y)[part]


for _name, _part in {
    "coef": "coefficients",
    "resid": "residuals",
    "fitted": "fitted.values",
}.items():
    provides(name=f"qr_{_name}")(_from_qr(_part))
