"""From the inputs to their sources, and from a source to a ``Document``.

``discovery`` runs once for a call. It lists the sources in order, gives each text its facsimile
(``facsimiles``, by the rule in ``pairing``), and notices two texts that share an image file
(``sharing``). ``reading`` then runs for each source, in any process: it has the text normalised
in its dialect, and ``links`` ties each image's tag to a component or a file.
"""
