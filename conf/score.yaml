defaults:
  - common
  - risk: exact
  - fleet: aircraft
  - _self_

plan: null          # the plan.json to score
work_orders: null   # a table of crew,asset,component,action that replaces its tasks
rul_samples: null
