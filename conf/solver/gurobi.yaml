defaults:
  - limits
  - _self_

name: gurobi
