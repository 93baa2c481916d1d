"""`tsboot-ref doctor`."""

from collections.abc import Iterator

from tsboot_ref.base.errors import BackendError
from tsboot_ref.base.provenance import installed_version, versions


def _r_lines() -> Iterator[tuple[str, str]]:
    from tsboot_ref.adapters.r.process import r_process
    from tsboot_ref.adapters.r.recorded import recorded_r

    rpy2 = installed_version("rpy2")
    try:
        with r_process() as process:
            yield from process.versions.items()
            in_use = process.bridge == "rpy2"
    except BackendError as error:
        yield "R", f"missing. {error}"
        yield "rpy2", rpy2 or "not installed; it needs R first"
    else:
        fallback = "R runs through Rscript, with the same results"
        if in_use:
            yield "rpy2", f"{rpy2}, in use"
        else:
            yield "rpy2", f"{f'{rpy2}, not in use' if rpy2 else 'not installed'}; {fallback}"
            yield "", "optional: pip install rpy2 (rpy2==3.5.17 for R before 4.5)"
    recorded = ", ".join(" ".join(pair) for pair in recorded_r().versions.items())
    yield "recorded R", f"{recorded}; validate uses it when R is missing"


def _optional_peers() -> Iterator[tuple[str, str]]:
    from tsboot_ref.adapters import PEERS

    for name in ("forecast", "tseries", "tsbootstrap", "neurokit2"):
        try:
            yield from PEERS[name].versions().items()
        except BackendError as error:
            yield name, f"optional, and skipped by validate: {error}"


def command() -> None:
    """Show what is installed, and how to get what is not."""
    from tsboot_ref.base.threads import core_count

    no_dask = "not installed; only `coverage --scheduler` needs it: pip install distributed"
    lines = [*versions().items(), *_r_lines(), *_optional_peers()]
    lines += [("Dask", installed_version("distributed") or no_dask), ("cores", str(core_count()))]
    for name, found in lines:
        print(f"{name:<12} {found}")
