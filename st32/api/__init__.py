"""Every job of st32 as a function. None of them prints or exits; the command is a thin call.

``documents`` reads and renders single documents in this process. ``publishing``, ``validating``,
``feeding``, ``searching`` and ``volumes`` each hold the functions of their commands. Such a
function takes its ``inputs`` and ``options``, and opens a ``run``, which hands diagnostics and
progress to the caller's callbacks and ends with one of the ``results``.

A function imports the packages of its own job when it is called. To load Jinja, Pillow and the
rules for ``st32 xml`` would double the time that it takes on a small document.
"""
