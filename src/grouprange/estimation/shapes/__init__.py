"""A shape fitted to the data, and the processes that could have given it.

`lmoments` measures the data and simulated twins of it, `candidates` lists the families,
`matching` finds the shapes at which a twin looks like the data, and `plausible` adds each
one's sigma and center.
"""
