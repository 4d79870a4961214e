"""A fleet run through many rounds of break and mission, under several policies."""
