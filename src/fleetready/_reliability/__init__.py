"""Distributions, fitting, survival after repair, redundancy and sums of durations."""
