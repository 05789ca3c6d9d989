"""Delimited text as people save it: its layout, its rows, its numbers and its entries."""
