# fleetready writes its own results and messages, so Hydra is to leave no files and print nothing.
output_subdir: null
job:
  chdir: false
sweep:
  dir: .
  subdir: ""
