# NASA C-MAPSS: one operating condition, one fault.
defaults:
  - _cmapss
  - _self_

name: fd001
