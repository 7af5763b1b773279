"""Files and data frames to samples. `pipeline.py` is the place to start.

formats: a source, to a grid of cells
table:   the grid less its header and footer; `verdicts.py` says whether a row is data
infer:   what each column is for; `census.py` says what the whole file holds
layouts: how the rows and columns make subgroups
"""
