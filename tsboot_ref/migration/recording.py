"""One call that R made, kept so that Python can repeat it without R."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, describe
from tsboot_ref.base.files import PathLike, read_document
from tsboot_ref.base.shell import shell_line
from tsboot_ref.migration.encoding import decode, decode_arguments, decode_as_in_r, floats
from tsboot_ref.migration.recorded_call import RecordedCall, RFunction
from tsboot_ref.migration.verification import TOLERANCE, Verification, verify

FORMAT = 2
_FILE_NAME = re.compile(r"call-(\d+)\.json")


class Recording(RecordedCall):
    """A call of `tsboot`, `boot` or `tsbootstrap` that R made, against which a port is verified.

    `load_recordings` makes these.

    Attributes
    ----------
    name, call, resampler : str
        The file's name, the call as R text, and the function that was called.
    data : ndarray or DataFrame
        The series, whose `frequency` is an attribute too.
    args, kwargs, ran_args
        What the statistic and the generator were given.
    outside : dict
        The variables that they read from outside, with their values at the time.
    t0, t : ndarray
        R's statistic on the original series, and a row for each replicate.
    key : str
        Shared by calls that one port serves.

    Examples
    --------
    >>> recording = load_recordings("recordings")[0]
    >>> recording.verify(lambda x: x.std(ddof=1)).matches
    True
    """

    def verify(
        self,
        statistic: Any,
        ran_gen: Callable[..., Any] | None = None,
        *,
        tolerance: float = TOLERANCE,
    ) -> Verification:
        """Repeat the call with Python functions in the place of R's, and compare.

        Parameters
        ----------
        statistic, ran_gen : callable
            The ports. They get the arguments that R's got; `boot`'s positions count from 0.
        tolerance : float
            The largest relative difference that counts as a match.

        Returns
        -------
        Verification
            The user's random stream stays where it was.
        """
        return verify(self, statistic, ran_gen, tolerance)

    def with_r_values(self, functions: Mapping[int, Any] | None = None) -> "Recording":
        """The same call, with its data and arguments as translated code needs them.

        Parameters
        ----------
        functions : dict, optional
            The port of each function or formula that was passed inside an argument, by its place
            in the recording's `functions`.

        Returns
        -------
        Recording
            Its values are `base.Array`, `base.List` and `base.Frame`, with R's names and times.
        """

        def read(encoded: Any) -> Any:
            return decode_as_in_r(encoded, functions or {})

        args, kwargs = decode_arguments(self.encoded["arguments"], read)
        return replace(
            self,
            data=read(self.encoded["data"]),
            args=args,
            kwargs=kwargs,
            ran_args=read(self.encoded["ran_args"]),
            outside={name: read(value) for name, value in self.encoded["outside"].items()},
        )

    def __repr__(self) -> str:
        return f"<Recording {self.name}: {' '.join(self.call.split())}>"


def _from_format_1(document: dict[str, Any]) -> dict[str, Any]:
    """Format 1 knew only tsboot, and too little of its functions to translate them."""
    roles = [role for role in ("statistic", "ran_gen") if document[role] is not None]
    return document | {
        "resampler": "tsboot",
        "functions": [{"name": role, "package": "base"} for role in roles],
        "outside": [],
        "options": None,
        "nested": False,
        **{role: document[role] | {"function": place} for place, role in enumerate(roles)},
    }


def _outside(variables: list[dict[str, Any]]) -> dict[str, Any]:
    """By name; two variables of one name, from different environments, are told apart."""
    values: dict[str, Any] = {}
    for variable in variables:
        name = str(variable["name"])
        choices = (name if number == 1 else f"{name}_{number}" for number in count(1))
        values[next(key for key in choices if key not in values)] = variable["value"]
    return values


def _function(described: dict[str, Any], outside: list[str]) -> RFunction:
    if "package" in described:
        return RFunction(str(described["name"]), str(described["package"]))
    return RFunction(
        name=str(described["name"]),
        source=str(described["source"]),
        tree=described["tree"],
        functions=dict(described["functions"]),
        variables={name: outside[place] for name, place in described["variables"].items()},
        dots=tuple(described["dots"]),
    )


def from_document(name: str, document: dict[str, Any]) -> Recording:
    def numbers(field: str) -> Floats | None:
        return None if document[field] is None else floats(document[field])

    if document["format"] == 1:
        document = _from_format_1(document)
    data, statistic, ran_gen = document["data"], document["statistic"], document["ran_gen"]
    args, kwargs = decode_arguments(document["arguments"])
    t, fingerprints = floats(document["t"]), numbers("fingerprints")
    if t.ndim != 2 or (fingerprints is not None and fingerprints.shape != (len(t), 3)):
        raise ValueError("t and fingerprints must have one row a replicate")
    if document["resampler"] not in ("tsboot", "boot", "tsbootstrap"):
        raise ValueError("the resampler is unknown")
    outside = _outside(document["outside"])
    return Recording(
        name=name,
        call=str(document["call"]),
        data=decode(data["value"], scalars=False),
        data_class=list(data["class"]),
        columns=data["columns"],
        **{field: document[field] for field in ("sim", "l", "endcorr", "n_sim", "norm")},
        parallel=bool(document["parallel"]),
        statistic_source=str(statistic["source"]),
        statistic_tree=(statistic.get("parameters"), statistic.get("body")),
        args=args,
        kwargs=kwargs,
        ran_gen_source=None if ran_gen is None else str(ran_gen["source"]),
        ran_args=decode(document["ran_args"]),
        random_seed=floats(document["random_seed"]),
        random_seed_after=numbers("random_seed_after"),
        t0=numbers("t0"),
        t=t,
        fingerprints=fingerprints,
        first_resample=numbers("first_resample"),
        resampler=document["resampler"],
        r_version=tuple(map(int, document["r_version"].split("."))),
        data_name=str(data.get("name", "")),
        frequency=data["tsp"][2] if data["tsp"] else 1,
        nested=bool(document["nested"]),
        functions=tuple(_function(function, list(outside)) for function in document["functions"]),
        statistic_number=statistic["function"],
        ran_gen_number=None if ran_gen is None else ran_gen["function"],
        given_key=document.get("key"),
        options=decode_arguments(document["options"])[1],
        outside={name: decode_as_in_r(value, {}) for name, value in outside.items()},
        encoded={
            "data": data["value"],
            "arguments": document["arguments"],
            "ran_args": document["ran_args"],
            "outside": outside,
        },
    )


def file_name(number: int) -> str:
    return f"call-{number:03d}.json"


def recording_files(folder: Path) -> list[Path]:
    """The recordings in `folder`, in the order of their calls."""
    found = ((_FILE_NAME.fullmatch(path.name), path) for path in folder.glob("call-*.json"))
    return [path for _, path in sorted((int(match[1]), path) for match, path in found if match)]


def _load(path: Path) -> Recording:
    document = read_document(path, "recording", FORMAT)
    try:
        return from_document(path.stem, document)
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(
            f"the recording {path} is damaged ({describe(error)}). Capture it again."
        ) from None


def load_recordings(folder: PathLike) -> list[Recording]:
    """What `tsboot-ref capture` wrote. Nothing is run.

    Parameters
    ----------
    folder : path
        A folder of recordings, or one of its files.

    Returns
    -------
    list of Recording
        In the order of the calls.

    Examples
    --------
    >>> [recording.name for recording in load_recordings("recordings")]
    ['call-001', 'call-002', 'call-003']
    """
    path = Path(folder)
    if not (files := [path] if path.is_file() else recording_files(path)):
        command = shell_line("tsboot-ref", "capture", "SCRIPT.R", "--out", path)
        raise InputError(f"there are no recordings in {path}. Make them with: {command}")
    return [_load(file) for file in files]
