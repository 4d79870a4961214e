"""Sensor histories: users' tables, C-MAPSS and the simulated engines."""
