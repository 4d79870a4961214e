defaults:
  - common
  - _self_

file: null        # the records; null is the shipped, invented example
law: auto         # or weibull, lognormal, gamma, exponential
kind: life        # or duration: the fleet file's key that the snippet fills
confidence: 0.95  # of the intervals
pool: false       # true fits one law to all components
columns:          # your names, where the usual spellings do not find them
  time: null
  failed: null
  censored: null
  status: null
  entry: null
  count: null
  component: null
