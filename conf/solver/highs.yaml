defaults:
  - limits
  - _self_

name: highs
