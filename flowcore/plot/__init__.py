"""Panels that any family can draw, and reports. A family's own panels are in its `views.py`."""
