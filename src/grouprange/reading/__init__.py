"""Files and data frames to samples. `pipeline.py` is the place to start.

formats:         a source, to a grid of cells
table:           the grid less its header and footer; `verdicts.py` says whether a row is data
infer:           what each column is for; `census.py` says what the whole file holds
layouts:         how the rows and columns make subgroups
specifications:  the limits, beside the data or in a file of their own
account:         how it was read, in sentences, and what the table says that its data is
characteristics: many of them in one table, for a screening
gauge:           a gauge study's parts, operators and trials

They all judge by `numbers`, and failing that by `words`.
"""
