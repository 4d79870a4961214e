defaults:
  - _keys
  - _self_

method: mean
