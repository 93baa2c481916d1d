"""Assemble the subcommands, and turn errors into one line and an exit status."""

import io
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Annotated, Any, NoReturn

import typer

import tsboot_ref
from tsboot_ref.base.errors import BackendError, InputError
from tsboot_ref.cli.console import Exit, notice

COMMANDS = "validate assess run coverage check identify capture examples power scoreboard doctor"


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"tsboot-ref {tsboot_ref.__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """Is this time-series bootstrap right? Compare it with R, arch and its exact law."""


def _build() -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_options)
    for name in COMMANDS.split():
        app.command(name)(import_module(f"tsboot_ref.cli.{name}").command)
    return app


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    notice(f"warning: {message}")


def _fail(message: object, status: Exit) -> NoReturn:
    notice(f"error: {message}")
    raise SystemExit(int(status))


@contextmanager
def _terminating_like_ctrl_c() -> Iterator[None]:
    """On SIGTERM, stop R and the workers and remove temporary files, as Ctrl-C does."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    received = []

    def interrupt(number: int, _: object) -> None:
        received.append(number)
        raise KeyboardInterrupt

    before = signal.signal(signal.SIGTERM, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
        if received:
            raise SystemExit(128 + received[0])


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line. It always ends in `SystemExit`."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a legacy console lacks some signs
    with _terminating_like_ctrl_c(), warnings.catch_warnings():
        warnings.showwarning = _show_warning
        try:
            _build()(args=arguments, prog_name="tsboot-ref")
        except InputError as error:
            _fail(error, Exit.BAD_INPUT)
        except MemoryError:
            _fail("out of memory. Ask for fewer replicates or a shorter series.", Exit.BAD_INPUT)
        except BackendError as error:
            _fail(error, Exit.PEER_FAILED)
