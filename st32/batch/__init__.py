"""Takes many documents their way: on one core, on all, or on a cluster, with the same result.

``work`` is what is done for one source. ``runner`` spreads that over the ``pools`` and gives the
outcomes in input order. ``workers`` has the one pool of a call, and shares out all other work.

Workers find each delivery's ``identity``, and the ``register`` alone settles which of its
``holders`` that belongs to; ``remarks`` tells the user. A feed or a report has a register for one
call (``ids``). An output ``folder`` has one in its ``catalogue``, and has ``kept`` each document's
parts, so that calls add up.

To write one of the ``products`` to a folder, workers write ``drafts`` aside. ``destination``
settles their places, and ``moves`` renames them in batches that a kill cannot leave half done.
A site has also ``remembered`` its options, and ``rebuilding`` works on it without any input.
``migration`` and ``released_pages`` take over the folders of release 1.0.0.
"""
