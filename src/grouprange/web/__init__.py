"""The page: a thin front end on the public functions, which computes nothing of its own.

A tab keeps its settings (`static/work.js`) and sends them with each request. The server keeps only
the uploads (`server`, `guards`, `routes`, `uploads`). Other processes read and draw (`workers`,
`jobs`).
"""
