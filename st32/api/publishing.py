"""The jobs on a site: ``publish``, ``rebuild`` and ``withdraw``."""

from pathlib import Path
from typing import Literal, Unpack

from st32.api.inputs import Inputs, PathName
from st32.api.options import Options
from st32.api.results import Result
from st32.api.run import Run
from st32.api.sites import open_site, requested_options, require_site
from st32.batch.output_folder import open_folder
from st32.batch.rebuild import rebuild_documents, withdraw_documents
from st32.diagnostics import Diagnostic, UsageError
from st35.pictures import UNCHECKED, can_find_damage


def publish(
    *inputs: Inputs,
    output: PathName,
    templates: PathName | Literal[False] | None = None,
    search: bool | None = None,
    base_url: str | None = None,
    ocr: bool = False,
    ocr_language: str | None = None,
    **options: Unpack[Options],
) -> Result:
    """Publish documents as web pages in the site ``output``, which may be new or have others.

    ``templates`` is the folder of a house style, ``search`` says whether the site has a search of
    its own, and ``base_url`` is the site's address on the web. The site remembers all three, so
    None leaves each as it is. ``templates=False`` goes back to the built-in style, and
    ``base_url=""`` to none.

    With ``ocr``, Tesseract reads the pages of facsimiles, and a TIFF file that is named by its
    publication number is a document. ``ocr_language`` is their language, such as "de" or "de,fr".

    Returns a ``Result``. Raises ``Error`` if a template is faulty or the folder has files that a
    site would replace, and ``OSError`` if the folder cannot be written.
    """
    with Run(inputs, options, ocr, ocr_language) as run:
        requested = requested_options(run, templates, search, base_url)
        run.set_output(Path(output))
        run.removals = "names"
        if sources := run.sources():
            with open_site(run, Path(output), requested) as site:
                has_images = False
                for outcome in run.write(site.folder, sources):
                    files = outcome.value.files if outcome.value and outcome.is_stored else ()
                    has_images = has_images or any(file.startswith("images/") for file in files)
                if has_images:
                    _warn_if_images_are_unchecked(run)
                site.finish()
    return run.result()


def rebuild(
    site: PathName,
    *,
    templates: PathName | Literal[False] | None = None,
    search: bool | None = None,
    base_url: str | None = None,
    **options: Unpack[Options],
) -> Result:
    """Make every page of a site again, from the site alone. The keywords are as in ``publish``.

    Returns a ``Result``. Raises ``UsageError`` if ``site`` is not a site, and ``Error`` if a
    template is faulty.
    """
    with Run((), options) as run:
        require_site(Path(site))
        requested = requested_options(run, templates, search, base_url)
        run.set_output(Path(site))
        with open_site(run, Path(site), requested, tries_style=True) as opened:
            total = opened.folder.states.count()
            for outcome in rebuild_documents(opened.folder, run.workers):
                run.take(outcome)
                run.progress("pages", run.counts.documents, total)
            opened.finish(is_rebuilt=True)
    return run.result(expects_documents=False)


def withdraw(site: PathName, *ids: str, forget: bool = False, **options: Unpack[Options]) -> Result:
    """Take documents out of a site, its listings, its links and its search.

    Each id is the name of a document's folder. What was delivered for it before does not bring it
    back, unless ``forget`` makes the site forget that it ever had the document.

    Returns a ``Result``. Raises ``UsageError``, and withdraws nothing, if an id is unknown.
    """
    if not ids:
        raise UsageError("give the id of at least one document")
    names = [_folder_name(Path(site), id) for id in ids]
    with Run((), options) as run:
        require_site(Path(site))
        run.set_output(Path(site))
        with open_site(run, Path(site), requested_options(run, None, None, None)) as opened:
            for outcome in withdraw_documents(opened.folder, names, forget):
                run.take(outcome)
            opened.finish()
        if beside := [name for name in names if _has_xml(Path(site), name)]:
            _withdraw_xml(Path(site), beside, forget)
    return run.result()


def _folder_name(site: Path, id: str) -> str:
    """Return the name in an id that a shell has completed to ``ID/`` or to ``SITE/ID/``."""
    path = Path(id)
    is_in_site = len(path.parts) == 1 or path.parent.resolve() == site.resolve()
    return path.name if is_in_site and path.name else id


def _has_xml(site: Path, name: str) -> bool:
    """Say whether the site still has XML for a document, as ``NAME.xml`` or in ``NAME/``."""
    return (site / f"{name}.xml").exists() or any((site / name).glob("*.xml"))


def _withdraw_xml(site: Path, names: list[str], forget: bool) -> None:
    """Remove the files that ``st32 xml`` has written into the site for these documents."""
    with open_folder(site, is_site=False) as folder:
        for _ in withdraw_documents(folder, list(filter(folder.states.named, names)), forget):
            pass


def _warn_if_images_are_unchecked(run: Run) -> None:
    if not can_find_damage():
        run.report(Diagnostic("images-unchecked", "warning", UNCHECKED))
