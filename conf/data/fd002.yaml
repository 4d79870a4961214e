# NASA C-MAPSS: six operating conditions, one fault.
defaults:
  - _cmapss
  - _self_

name: fd002
