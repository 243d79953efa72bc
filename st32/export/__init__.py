"""Documents for other systems.

`feeds` writes records for indexers and sends them, and `st36` writes the EPO's XML. Feeds and the
embedded index both take an `entry` for each document.

Search means the same in the embedded index, in OpenSearch and in Solr, because all three are set
up from the same tables: the flat `fields` of a record, the rules for `words`, and the `spellings`
of numbers and classes. `query` reads what a user types into clauses on those fields, and `search`
puts the clauses to an engine.
"""
