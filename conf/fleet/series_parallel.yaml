# @package _global_
defaults:
  - _keys@fleet
  - override /risk: exact
  - _self_

fleet:
  name: series_parallel
risk:
  confidence: 0.75
