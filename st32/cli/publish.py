"""``st32 publish``."""

from pathlib import Path
from typing import Annotated

from st32.batch import products
from st32.cli.arguments import Option, existing_folder, output_option
from st32.cli.session import Session


def publish(
    session: Session,
    output: Annotated[Path, output_option("The site, new or to be added to.", "DIR")],
    templates: Annotated[
        Path | None,
        Option(
            "Templates and style sheets that take the place of the built-in ones.",
            "DIR",
            convert=existing_folder,
        ),
    ] = None,
    search: Annotated[
        bool, Option("Add full-text search, if the search extra is installed.")
    ] = True,
) -> None:
    """Publish documents as web pages, with their drawings and their XML.

    Example: st32 publish week19.aws -o site
    """
    from st32.site import building

    session.verb = "Published"
    session.write(output, products.pages(templates))
    if session.documents:
        for diagnostic in building.finish(output, templates, search):
            session.report(diagnostic, failed=diagnostic.severity == "error")
