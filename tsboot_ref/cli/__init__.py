"""The `tsboot-ref` command. Each subcommand is the function `command` of its own module."""

from tsboot_ref.cli.app import main

__all__ = ["main"]
