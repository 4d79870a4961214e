defaults:
  - common
  - data: demo
  - data/_columns
  - model: default
  - _self_

device: auto       # or cpu, cuda
samples: 1000      # for each unit
calibrated: true   # false gives raw Monte Carlo dropout
