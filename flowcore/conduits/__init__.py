"""Pipes, annuli, lines made of them, and their steady wall laws."""
