# NASA C-MAPSS: six operating conditions, two faults.
defaults:
  - _cmapss
  - _self_

name: fd004
