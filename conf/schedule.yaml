defaults:
  - common
  - solver: auto
  - _self_

file: null   # the campaign; null is the shipped example
risk:
  method: exact     # or deterministic, or padded
  confidence: 0.95
