"""Where and when a transient is computed: its grid, nodes, stations and clock."""
