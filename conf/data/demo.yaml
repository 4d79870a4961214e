# Simulated engines in C-MAPSS's layout.
name: demo
dir: null   # not read; here so that one sweep can cover demo and C-MAPSS
