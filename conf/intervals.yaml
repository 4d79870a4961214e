defaults:
  - common
  - _self_

file: null       # the device; null is the shipped example
quantile: null   # of time run per cost; null maximises the mean
count: null      # exactly this many actions; null chooses
max_count: 12
method: dynamic  # or annealing
loops: 10000     # of the annealing
