"""Fluids and their rheologies."""
