"""Readers of other people's files: flow curves and surveys, as instruments and programs write them."""
