defaults:
  - common
  - _self_

# Which runs. With none of these three, the last sweep.
sweep: null     # the id that a sweep printed
command: null   # the recent runs of this command
runs: []        # MLflow run ids

metrics: []     # the metrics to show; * stands for any text
x: null         # the setting along the plots' horizontal axis
