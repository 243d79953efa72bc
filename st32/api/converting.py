"""The job that writes documents as XML: ST.32's own, ST.36 or ST.96."""

from functools import partial
from pathlib import Path
from typing import IO, Unpack, get_args

from st32.api.inputs import Inputs, Output, opened, path_of
from st32.api.options import Options
from st32.api.results import Result
from st32.api.run import Run
from st32.batch.products import Files, Product, XmlFormat, product_files
from st32.diagnostics import Diagnostic, UsageError, refusal
from st32.document import Document


def convert(
    *inputs: Inputs,
    output: Output,
    format: XmlFormat = "st32",
    ocr: bool = False,
    ocr_language: str | None = None,
    **options: Unpack[Options],
) -> Result:
    """Write each document as XML to the folder ``output``, or a single one to an open file.

    ``format`` is "st32" for the normalised document itself, "st36" or "st96". ``ocr`` and
    ``ocr_language`` are as in ``publish``.

    Returns a ``Result``. Raises ``UsageError`` if an export would take the place of an input,
    ``Error`` if an open file would get several documents, and ``OSError`` if ``output`` cannot be
    written.
    """
    if format not in get_args(XmlFormat):
        raise UsageError(f"{format} is not one of {', '.join(get_args(XmlFormat))}")
    with Run(inputs, options, ocr, ocr_language) as run:
        product = Product(format, run.settings.audit)
        if path := path_of(output):
            _write_folder(run, path, product)
        else:
            with opened(output) as stream:
                _write_one(run, stream, product)
    return run.result()


def _write_folder(run: Run, path: Path, product: Product) -> None:
    if product.format != "st32" and path.is_dir():
        _refuse_inputs_in(path, run)
    run.set_output(path)
    run.removals = "names"
    if sources := run.sources():
        with run.open_folder(path, is_site=False) as folder:
            folder.prepare(product, run.settings)
            for _ in run.write(folder, sources):
                pass


def _refuse_inputs_in(folder: Path, run: Run) -> None:
    """Raise ``UsageError`` if the output folder has XML files that are inputs."""
    for each in run.inputs:
        if isinstance(each, Path) and each.exists():
            files = each.glob("*.xml") if each.samefile(folder) else [each.resolve()]
            if any(file.suffix == ".xml" and file.parent.samefile(folder) for file in files):
                raise UsageError(f"the export could replace its input {each}; name another folder")


def _write_one(run: Run, stream: IO[bytes], product: Product) -> None:
    """Write the last state of the one document that the inputs hold."""
    run.settings = product.reader_settings(run.settings)
    files: Files = {}
    names: set[str] = set()
    for outcome in run.stream(partial(_files_of, product)):
        if outcome.is_document:
            names.discard(outcome.former_name)
            names.add(outcome.name or outcome.id or str(run.counts.documents))
        if len(names) > 1:
            raise refusal("output-needed", "there is more than one document; name a folder with -o")
        if outcome.is_stored or outcome.ending == "deleted":
            files = outcome.value or {}
    if len(files) > 1:
        message = "the image files were not written; name a folder with -o to have them"
        run.report(Diagnostic("output-needed", "warning", message))
    stream.write(next(iter(files.values()), b""))


def _files_of(product: Product, document: Document) -> Files:
    return {} if document.status == "deletion" else product_files(product, document)
