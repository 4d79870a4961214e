defaults:
  - _keys
  - _self_

name: squadron_1000
