# What every command shares.
defaults:
  - hydra/quiet@hydra
  - _self_

seed: 0
out: null   # the folder for the results; null is outputs/COMMAND
