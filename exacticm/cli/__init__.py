"""The command line, with one module for each command. Results go to stdout, and progress and errors to stderr.

This module turns failures into messages and exit codes. Start with `solve.py`.
"""

import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

import click

import exacticm
from exacticm import ClaimViolated, InputError, InputWarning, __version__
from exacticm.cli.common import Exit, say, silence, warn
from exacticm.errors import excerpt


class _Commands(click.Group):
    """Gives each kind of failure one message and its exit code. A command is loaded when it is called for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return ["check", "polytope", "solve", "sweep", "verify"]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for name in [cmd_name] if cmd_name in self.list_commands(ctx) else self.list_commands(ctx):
            self.add_command(getattr(import_module(f"exacticm.cli.{name}"), name))
        return super().get_command(ctx, cmd_name)

    def invoke(self, ctx: click.Context) -> None:
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = lambda message, *_, **__: warn(message)
            try:
                code = super().invoke(ctx) or Exit.ANSWER
            except InputError as error:
                code = _report(f"error: {error}", Exit.BAD_INPUT)
            except exacticm.CertificateRejected as error:
                code = _report(f"rejected: {error}", Exit.REFUTED)
            except ClaimViolated as error:
                code = _report(str(error), Exit.REFUTED)
            except MemoryError:
                code = _report("error: out of memory", Exit.LIMIT)
            except KeyboardInterrupt:
                code = _report("interrupted", Exit.INTERRUPTED)
            except (OSError, SystemExit) as error:
                code = _output_failed(error)
            except (click.ClickException, click.exceptions.Exit):
                raise
            except Exception as error:
                code = _report(_internal(error), Exit.INTERNAL)
        ctx.exit(code)


def _internal(error: Exception) -> str:
    """Return the message for an unexpected exception, on which Python would exit with 1 as if a claim had failed."""
    import traceback

    if os.environ.get("EXACTICM_TRACEBACK"):
        say("".join(traceback.format_exception(error)).rstrip())
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return (
        f"internal error: {type(error).__name__}: {excerpt(str(error), 300)} "
        f"({os.path.basename(frame.filename)}:{frame.lineno})\n"
        "This is a fault in exacticm, and no verdict on your problem. Please report it, with the input and with what "
        "the same command prints when EXACTICM_TRACEBACK=1 is set."
    )


def _output_failed(error: OSError | SystemExit) -> Exit:
    """Return the exit code for output that could not be written.

    Click and Rich would exit with 1, which here means a violated claim. Rich turns a closed pipe into SystemExit.
    """
    cause = error if isinstance(error, OSError) else error.__context__
    if not isinstance(cause, OSError):
        raise error
    silence(sys.stdout)
    return Exit.PIPE_CLOSED if isinstance(cause, BrokenPipeError) else _report(f"error: {cause}", Exit.BAD_INPUT)


def _report(message: str, code: Exit) -> Exit:
    say(message)
    return code


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="exacticm")
def commands() -> None:
    """Convex minimization over integer points, in exact arithmetic.

    The paper that the commands speak of is "Integer convex minimization by mixed integer linear optimization" by
    Oertel, Wagner and Weismantel. Numbers in options are exact, and may be written 0.001, 1/1000 or 10^-3.

    \b
    Exit codes:
        0  there is an answer, which may be "infeasible" or "unbounded"
        1  a claim is violated, or a certificate is rejected
        2  the input is bad
        3  a limit on time or memory was reached
       70  exacticm itself has failed
      130  the run was interrupted
    """


def main(arguments: Sequence[str] | None = None) -> None:
    # A terminal that cannot show ε or a variable's name gets an escape for it, not a crash.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # What has been imported lives to the end, so no collection need look at it, least of all the one at exit.
    gc.freeze()
    try:
        commands.main(arguments, prog_name="exacticm")
    except OSError as error:
        # Click itself writes the help, the version and errors of usage.
        sys.exit(_output_failed(error))
