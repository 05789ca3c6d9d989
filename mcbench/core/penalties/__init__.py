"""Penalties on singular values."""
