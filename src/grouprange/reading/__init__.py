"""Files and data frames to samples. `pipeline.py` is the place to start.

formats: a source, to a grid of cells
table:   the grid less its header and footer; its cells as numbers, labels and dates
infer:   what each column is for
layouts: how the rows and columns make subgroups
"""
