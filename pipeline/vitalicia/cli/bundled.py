"""vitalicia init, tables and warm: what comes with the product."""

from pathlib import Path
from typing import Literal

from vitalicia.cli.options import FormatOption
from vitalicia.cli.output import command_line, show_frame, tell
from vitalicia.errors import InputError
from vitalicia.storing.layout import shipped


def init(folder: Path, /, *, sample: Literal["thesis", "insurer"] = "thesis") -> None:
    """Copy a sample, to run as it is or to start your own valuation from.

    Each is a synthetic book, with EIOPA's euro curve and a commented run.toml. No file of yours is overwritten.

    Parameters
    ----------
    folder
        Where to put it.
    sample
        thesis: 5,088 annuitants at the end of 2020. insurer: three month ends of a small Spanish life company in 2026,
        with annuities, savings, term cover and assets.
    """
    source = shipped("sample_data") / ("insurer" if sample == "insurer" else "")
    files = {path.name: path.read_bytes() for path in sorted(source.iterdir()) if path.is_file()}
    try:
        theirs = [name for name in files if (folder / name).exists() and (folder / name).read_bytes() != files[name]]
        if theirs:
            raise InputError(f"{folder} already has its own {', '.join(theirs)}. Choose another folder.")
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (folder / name).write_bytes(content)
    except (FileExistsError, NotADirectoryError, IsADirectoryError, PermissionError) as error:
        raise InputError(f"Cannot write the sample to {folder}: {error.strerror}. Choose another folder.") from None
    tell(f"The sample is in {folder}. Value it with:\n  {command_line('run', folder / 'run.toml')}")


def tables(*, format: FormatOption = "table") -> None:
    """List the bundled mortality tables, their sources, and how their figures were checked.

    Name one with --table, or as `table` under [mortality]. First order has safety loadings; second is best estimate.
    """
    import polars as pl

    from vitalicia.reading.mortality.bundled import catalogue

    listed = catalogue()
    if format != "table":
        show_frame(listed, format)
        return
    # The sources are too long for a column.
    show_frame(listed.drop("publisher", "checked"))
    for publisher, rows in listed.group_by("publisher", maintain_order=True):
        print(f"\n{publisher[0]}")
        for checked, names in rows.group_by("checked", maintain_order=True).agg(pl.col("name")).iter_rows():
            print(f"  {', '.join(names)}: {checked}.")


def warm() -> None:
    """Compile every kernel now, on all cores, so that no run has to wait for one.

    Do it after installing or upgrading. It returns at once if they are compiled already.
    """
    import compileall

    import vitalicia
    from vitalicia.api.warming import compile_kernels

    # Under PYTHONDONTWRITEBYTECODE, which many containers set, each run would parse our source again.
    compileall.compile_dir(vitalicia.__path__[0], quiet=2)
    if not compile_kernels(tell):
        raise InputError(
            "Compiled code cannot be kept. Set NUMBA_CACHE_DIR to a folder that you may write to, with room."
        )
    tell("The kernels are compiled.")
