"""The ends of a line: what users declare, the one form in which the solver sees them, and the flow they start with."""
