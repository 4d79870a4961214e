"""The period in which each component's job starts, under a limited and uncertain crew."""
