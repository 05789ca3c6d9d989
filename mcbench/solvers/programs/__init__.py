"""Solvers in any language. docs/programs.md gives the protocol."""
