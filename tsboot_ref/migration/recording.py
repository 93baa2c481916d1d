"""One `tsboot` call that R made, kept so that Python can repeat it without R."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, describe
from tsboot_ref.base.files import PathLike, read_document
from tsboot_ref.migration.encoding import decode, decode_arguments, floats
from tsboot_ref.migration.recorded_call import RecordedCall
from tsboot_ref.migration.verification import Verification, verify

FORMAT = 1
_FILE_NAME = re.compile(r"call-(\d+)\.json")


class Recording(RecordedCall):
    """A recorded call, against which a port can be verified."""

    def verify(
        self, statistic: Any, ran_gen: Callable[..., Any] | None = None, *, tolerance: float = 1e-9
    ) -> Verification:
        """Repeat the call with Python functions in the place of R's, and compare.

        They get the arguments that R's got. `tolerance` is relative. The user's stream stays put.
        """
        return verify(self, statistic, ran_gen, tolerance)

    def __repr__(self) -> str:
        return f"<Recording {self.name}: {' '.join(self.call.split())}>"


def from_document(name: str, document: dict[str, Any]) -> Recording:
    def numbers(field: str) -> Floats | None:
        return None if document[field] is None else floats(document[field])

    data, statistic, ran_gen = document["data"], document["statistic"], document["ran_gen"]
    args, kwargs = decode_arguments(document["arguments"] or {"list": [], "names": None})
    t, fingerprints = floats(document["t"]), numbers("fingerprints")
    if t.ndim != 2 or (fingerprints is not None and fingerprints.shape != (len(t), 3)):
        raise ValueError("t and fingerprints must have one row a replicate")
    return Recording(
        name=name,
        call=str(document["call"]),
        data=decode(data["value"], scalars=False),
        data_class=list(data["class"]),
        columns=data["columns"],
        **{field: document[field] for field in ("sim", "l", "endcorr", "n_sim", "norm")},
        parallel=bool(document["parallel"]),
        statistic_source=str(statistic["source"]),
        statistic_tree=(statistic.get("parameters"), statistic["body"]),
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
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"the recording {path} is damaged ({describe(error)}). Capture it again."
        ) from None


def load_recordings(folder: PathLike) -> list[Recording]:
    """What `tsboot-ref capture` wrote into `folder`, in the order of the calls. Nothing is run."""
    path = Path(folder)
    if not (files := [path] if path.is_file() else recording_files(path)):
        raise InputError(
            f"there are no recordings in {path}. Make them with: tsboot-ref capture SCRIPT.R "
            "--out FOLDER"
        )
    return [_load(file) for file in files]
