"""Laminar flow through the cross-section of an eccentric annulus, and the wall law that follows from it."""
