"""The process that a chart compares its points with. `process.py` is the place to start.

named:     a family that the user named, with its estimates taken as true
fitted:    a shape or an origin that was fitted, mixed over what is plausible
batched:   either of those within subgroups, whose levels differ at random
wandering: any of those, with a level that wanders
"""
