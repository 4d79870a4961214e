"""Remaining useful life from sensor histories."""
