"""The file that a user asked for."""

from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

from vitalicia.errors import InputError, writing_to
from vitalicia.storing.layout import written_whole
from vitalicia.storing.store import Store


def kind_of(out: Path, *suffixes: str) -> str:
    if out.suffix.lower() not in suffixes:
        raise InputError(f"Cannot tell what to write to {out}. Give a name that ends in {' or '.join(suffixes)}.")
    return out.suffix.lower()


def spare_inputs(out: Path | None, store: Store) -> None:
    """Policy files and curves are workbooks too, and one slip of a name would replace them."""
    if out is not None and out.exists():
        inputs = {Path(file["path"]) for manifest in store.manifests() for file in manifest.inputs}
        if any(path.exists() and path.samefile(out) for path in inputs):
            raise InputError(f"{out} is an input of a stored run, and would be lost. Choose another name.")


@contextmanager
def draft_of(out: Path) -> Iterator[Path]:
    """A path to write to. The file appears whole or not at all, and an earlier one survives a failure."""
    with writing_to(out.parent, "the folder"):
        try:
            out.parent.mkdir(parents=True, exist_ok=True)
            with written_whole(out) as draft:
                yield draft
        except (PermissionError, FileExistsError, IsADirectoryError, NotADirectoryError) as error:
            raise InputError(
                f"Cannot write {out}: {error.strerror}. Close it if Excel has it open, or choose another name."
            ) from None


def is_for_csv(out: Path | None, form: str) -> bool:
    """For the commands that print their result unless they are given a workbook or a CSV file."""
    if out is None:
        return False
    if form not in ("table", (kind := kind_of(out, ".xlsx", ".csv"))[1:]):
        raise InputError("Give --out or --format, not both.")
    return kind == ".csv"


@contextmanager
def printed_to(out: Path) -> Iterator[None]:
    """In UTF-8, where > in Windows PowerShell would write UTF-16."""
    with draft_of(out) as draft, draft.open("w", encoding="utf-8", newline="") as file, redirect_stdout(file):
        yield
