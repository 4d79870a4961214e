defaults:
  - limits
  - _self_

name: auto
