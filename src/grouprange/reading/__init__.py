"""Files and data frames to samples.

sources (text, workbooks) -> a grid of cells -> a table, less its margins -> columns with roles
-> a layout -> a sample.
"""
