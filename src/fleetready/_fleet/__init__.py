"""The fleet problem: its data, the search for a plan, and the plan's verification."""
