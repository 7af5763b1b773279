"""Lets `python -m grouprange` stand in for the command."""

from grouprange.cli.main import program

raise SystemExit(program())
