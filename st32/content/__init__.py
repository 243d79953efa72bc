"""What a document's XML says, read once for every output.

`front` reads the front page, and `body` the rest of the record. Both find their way by
`subdocuments`, and leave out what `changes` says is deleted. `text` turns any element into plain
text, in the `notation` that formulae, highlights and brace codes share. `claims`, `tables`, `lists`
and `formulae` work out the structures that ST.32 only implies, for the page and ST.36 as well.

An element that neither DTD declares is never a reason to drop text: see `unknown`.
"""
