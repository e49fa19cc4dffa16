"""Liquid lines: steady flow, fluid hammer, closed wells and gel restart."""
