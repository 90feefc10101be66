"""Finds the command, runs it, and turns failures into messages and exit statuses."""

import errno
import gc
import io
import os
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cyclopts import App, CycloptsError, Parameter

import vitalicia
from vitalicia.cli.output import tell
from vitalicia.cli.speaking import say, speak
from vitalicia.errors import InputError, NoRoom, local_path, system_error
from vitalicia.work.heap import clear_pages_meanwhile, keep_freed_memory

DONE, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130

# In the order in which --help lists them. Each is a function of that name, in a module of that name or in `_SHARED`.
COMMANDS = (
    "init",
    "run",
    "check",
    "sql",
    "report",
    "browse",
    "explain",
    "compare",
    "immunise",
    "rebalance",
    "publish",
    "serve",
    "backfill",
    "status",
    "notify",
    "approve",
    "withdraw",
    "verify",
    "prune",
    "tables",
    "warm",
)
_SHARED = {
    "bundled": ("init", "tables", "warm"),
    "monitoring": ("status", "notify"),
    "upkeep": ("approve", "withdraw", "verify", "prune"),
}
_LARGE = ("cyclopts.", "llvmlite.", "numba.", "numpy.", "polars.", "pyarrow.", "pydantic.", "vitalicia.")

_HELP = """Values life and pension liabilities: cash flows, duration, longevity and COVID stresses.

Start with the sample:

    vitalicia init demo
    vitalicia run demo/run.toml
    vitalicia sql longevity_ladder --store demo/results
    vitalicia browse --store demo/results

Or value your own file, which needs a birth date, a sex and a yearly amount in each row:

    vitalicia run --policies book.xlsx --date 2025-12-31 --rate 0.03

Exit status: 0 done, 2 bad input or usage, 3 stored but failed by --fail-on, 1 anything else.
"""


def execute(arguments: Sequence[str]) -> int:
    """Runs a command in this process, and returns its exit status."""
    try:
        status = _app(arguments)(list(arguments), exit_on_error=False, print_error=False)
        sys.stdout.flush()
        return status if isinstance(status, int) else DONE
    except CycloptsError as error:
        # Its own message would quote an address, password and all.
        cause = error.__cause__ if isinstance(error.__cause__, InputError) else InputError(str(error))
        tell(f"Error: {cause}\nAdd --help to see what the command takes.")
        if "run" in arguments:
            from vitalicia.cli.run import record_refusal

            record_refusal(arguments, cause)
        return BAD_INPUT
    except InputError as error:
        tell(f"Error: {say(error.message)}")
        return BAD_INPUT
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return DONE
    except KeyboardInterrupt:
        tell("Interrupted.", "Interrumpido.")
        return INTERRUPTED
    except SystemExit:
        raise
    except BaseException as error:  # a panic in polars is no Exception
        tell(f"Error: {_unexpected(error)}")
        return FAILED
    finally:
        speak("en")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # Windows would write a redirected stream in a code page that lacks many letters.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    # Our own threads use the cores, and starting OpenBLAS's costs time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # it would search every installed package for them
    # Loading the libraries makes many objects and no garbage, so searching them is wasted.
    gc.set_threshold(1_000_000)
    keep_freed_memory()
    clear_pages_meanwhile()
    status = execute(sys.argv[1:])
    _spare_the_teardown()
    sys.exit(status)


# Python maps and unmaps a page of its stack each time that calls cross its edge, as nested imports do 1,400 times.
# A frame this deep makes it map, once, room for all that `main` calls.
main.__code__ = main.__code__.replace(co_stacksize=2**15)


def _spare_the_teardown() -> None:
    """Python would free the libraries object by object. It leaves alone whatever a frozen cycle holds."""
    held: list[object] = [vars(module).copy() for name, module in sys.modules.copy().items() if name.startswith(_LARGE)]
    held.append(held)
    gc.freeze()


def _app(arguments: Sequence[str]) -> App:
    app = App(
        name="vitalicia",
        help=_HELP,
        version=_version,
        default_parameter=Parameter(negative=(), validator=_refuse_address),
        result_action="return_value",
        suppress_keyboard_interrupt=False,
    )
    named = [name for name in COMMANDS if name in arguments[:1]]
    for name in named or COMMANDS:
        app.command(function_of(name), name=name, sort_key=COMMANDS.index(name))
    return app


def function_of(command: str) -> Any:
    module = next((module for module, names in _SHARED.items() if command in names), command)
    return getattr(__import__(f"vitalicia.cli.{module}", fromlist=[command]), command)


def _version() -> str:
    from vitalicia.steps.identity import engine_hash

    return f"{vitalicia.__version__} (engine {engine_hash()[:12]})"


def _refuse_address(kind: object, given: object) -> None:
    if isinstance(given, Path):
        local_path(given)


def _unexpected(error: BaseException) -> str:
    if os.environ.get("VITALICIA_DEBUG"):
        return "".join(traceback.format_exception(error))
    if system_error(error) == errno.ENOSPC and not isinstance(error, NoRoom):
        return say(
            "the disk is full. Free some space, and run again. Stored runs are intact.",
            "el disco está lleno. Libere espacio y repita la ejecución. Las ya guardadas están intactas.",
        )
    if isinstance(error, OSError | MemoryError):
        return str(error) or say("out of memory.", "no queda memoria.")
    return f"{type(error).__name__}: {error}\n" + say(
        "This is a fault in Vitalicia. Set VITALICIA_DEBUG=1 for the details.",
        "Es un fallo de Vitalicia. Defina VITALICIA_DEBUG=1 para ver los detalles.",
    )
