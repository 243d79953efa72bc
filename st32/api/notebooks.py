"""How a whole page is shown in a notebook."""

from html import escape


def framed(page: str, title: str) -> str:
    """In a frame of its own, so that its styles and the notebook's leave each other alone."""
    return (
        f'<iframe srcdoc="{escape(page)}" title="{escape(title)}" sandbox="allow-scripts"'
        ' style="width:100%;height:40rem;border:1px solid #8886"></iframe>'
    )
