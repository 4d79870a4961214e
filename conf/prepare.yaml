defaults:
  - common
  - data: demo
  - data/_columns
  - _self_
