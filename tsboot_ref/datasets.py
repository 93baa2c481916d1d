"""The bundled series: `names()` lists them, `load(name)` gives one, `credit(name)` its source."""

from tsboot_ref.data.bundled import credit, load, names

__all__ = ["credit", "load", "names"]
