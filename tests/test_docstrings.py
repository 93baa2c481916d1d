"""Every public function and class says what it takes and gives, and has an example.

pytest runs the examples themselves, as doctests.
"""

import doctest
import inspect
import re

import pytest

from tools.manual import MODULES, public_names

PUBLIC = {
    f"{module}.{name}": each for module in MODULES for name, each in public_names(module).items()
}


def faults(documented):
    text = inspect.cleandoc(documented.__doc__ or "")
    _, *pieces = re.split(r"^(\w[\w ]*)\n-{3,}\n", text, flags=re.MULTILINE)
    sections = dict(zip(pieces[::2], pieces[1::2], strict=True))
    headings = re.findall(r"^(\S[^:\n]*)", sections.get("Parameters", ""), re.MULTILINE)
    described = set(re.findall(r"\w+", " ".join(headings)))
    found = []
    if not (inspect.isclass(documented) and issubclass(documented, BaseException)):
        signature = inspect.signature(documented)
        names = [name for name in signature.parameters if not name.startswith("_")]
        # A class that users get back, and do not build, lists its attributes instead.
        if not (inspect.isclass(documented) and "Attributes" in sections and not described):
            found += [f"parameter {name}" for name in names if name not in described]
        gives_nothing = inspect.isclass(documented) or signature.return_annotation in (None, "None")
        if not (gives_nothing or {"Returns", "Yields"} & set(sections)):
            found.append("result")
    examples = doctest.DocTestParser().get_examples(sections.get("Examples", ""))
    if all(example.options.get(doctest.SKIP) for example in examples):
        found.append("example")
    return found


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_documents_its_parameters_its_result_and_an_example(name):
    assert faults(PUBLIC[name]) == []


def test_each_missing_part_is_noticed():
    def function(x, level=0.95):
        """Do something.

        Parameters
        ----------
        x : array
            The series, at any level.

        Examples
        --------
        >>> function([1])  # doctest: +SKIP
        """

    assert faults(function) == ["parameter level", "result", "example"]
