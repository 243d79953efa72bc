"""The jobs that write a folder: a site, or XML files."""

from pathlib import Path
from typing import IO, Literal, Unpack

from st32.api.inputs import Inputs, Output, PathName, opened, path_of
from st32.api.options import Options
from st32.api.results import Result
from st32.api.run import Run
from st32.batch import products
from st32.batch.products import Files, Product
from st32.diagnostics import Diagnostic, UsageError, refusal
from st32.reader.discovery import find_sources
from st32.sources.walk import Walk


def publish(
    *inputs: Inputs,
    output: PathName,
    templates: PathName | None = None,
    search: bool = True,
    **options: Unpack[Options],
) -> Result:
    """Publish documents as web pages in the site ``output``, which may be new or have others."""
    from st32.batch import catalogue
    from st32.site import building
    from st32.site.options import SiteOptions

    style = None if templates is None else Path(templates).resolve(strict=True)
    with Run(inputs, options) as run:
        _write_folder(run, Path(output), products.pages(style))
        if run.counts.documents:
            with catalogue.writing(Path(output)) as opened:
                known = {
                    name for (name,) in opened.connection.execute("SELECT folder FROM changes")
                }
                now = {path.parent.name for path in Path(output).glob("[!.]*/entry.json")}
                opened.note_changes((name, name in now) for name in sorted(known | now))
                opened.connection.commit()
                site = Path(output), opened.connection, SiteOptions(style, search, None)
                for diagnostic in building.update_site(*site, map, run.progress):
                    run.report(diagnostic, failed=diagnostic.severity == "error")
    return run.result()


def convert(
    *inputs: Inputs,
    output: Output,
    format: Literal["st32", "st36"] = "st32",
    **options: Unpack[Options],
) -> Result:
    """Write each document as XML to the folder ``output``, or a single one to an open file."""
    if format not in ("st32", "st36"):
        raise UsageError(f"{format} is not one of st32, st36")
    product = products.ST36 if format == "st36" else products.XML
    with Run(inputs, options) as run:
        if folder := path_of(output):
            _write_folder(run, folder, product)
        else:
            with opened(output) as stream:
                _write_one(run, stream, product)
    return run.result()


def _write_folder(run: Run, folder: Path, product: Product) -> None:
    from st32.batch.destination import Destination

    walk = Walk(run.settings.encoding, avoid=folder)
    sources = find_sources(run.inputs, run.settings, walk)
    written = Destination(folder, product, run.settings).write(sources, run.parallelism)
    for _ in run.watch(written, walk):
        pass


def _write_one(run: Run, stream: IO[bytes], product: Product) -> None:
    run.settings = run.settings._replace(link_images=product.uses_images)
    files: Files = {}
    for outcome in run.outcomes(product.make):
        if run.counts.documents > 1:
            raise refusal("output-needed", "there is more than one document; name a folder with -o")
        if outcome.status == "deletion":
            message = "the volume deletes this document"
            run.report(Diagnostic("document-deleted", "note", message, outcome.source, outcome.id))
        else:
            files = outcome.value or files
    if len(files) > 1:
        message = "the image files were not written; name a folder with -o to have them"
        run.report(Diagnostic("output-needed", "warning", message))
    stream.write(next(iter(files.values()), b""))
