# NASA C-MAPSS: one operating condition, two faults.
defaults:
  - _cmapss
  - _self_

name: fd003
