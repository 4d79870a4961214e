defaults:
  - _keys
  - _self_

name: coal_as_printed
