defaults:
  - common
  - solver: auto
  - _self_

file: null          # the line; null is the shipped example
crew_limit: true    # false starts every repair as soon as it is due
rul_samples: null   # a table of unit,rul, for the components that name a unit
rul_quantile: 0.05
