"""Exact elimination: dynamic programming over a tree of joins.

A *table* lists the states of a sub-network's boundary, each with its probability. `leaves` makes
a table of each wire, `planning` chooses the order of the joins, `schedule` says what each join
keeps, `partitions` and `feeders` are the two kinds of state, and `solver` runs it all.
"""
