# O'Neil, Khatab and Diallo: Table 6 and Figures 4 to 6.
format: 1
command: train
title: What the dropout rate does to forecasts and decisions
text: >-
  The published network at four dropout rates. Metrics named dropout_ take Monte Carlo dropout as it
  is, as O'Neil, Khatab and Diallo do. Those named calibrated_ are of the same network, once its
  spread is fitted on held-out engines.
settings:
  - model=paper
  - model.dropout=0.2,0.3,0.4,0.5
  - calibrated=false
parts:
  - title: Accuracy at each test engine's last cycle
    text: Accuracy counts the forecasts that are at most 13 cycles short or 10 cycles long.
    metrics: [dropout_rmse, dropout_score, dropout_accuracy]
  - title: Accuracy with 75, 50 and 25 cycles left
    metrics: ["dropout_rmse_at_{cycles_left}", "dropout_accuracy_at_{cycles_left}"]
    x: cycles_left
  - title: The 95% interval
    text: An interval that means what it says has a coverage of 0.95.
    metrics: ["{spread}_width_95", "{spread}_coverage_95"]
    x: model.dropout
  - title: Two engines under raw dropout
    units: ["24", "90"]
  - title: Early replacements
    text: >-
      At each test cycle, an engine is replaced if its reliability for a mission of 10, 25 or 40
      cycles is under the threshold. The replacement is early if the engine would have lasted.
    metrics:
      - dropout_early_replacements_m10_t{threshold}
      - dropout_early_replacements_m25_t{threshold}
      - dropout_early_replacements_m40_t{threshold}
    x: threshold
  - title: Failures
    text: The test cycles at which an engine is kept, and would fail the mission.
    metrics:
      - dropout_failures_m10_t{threshold}
      - dropout_failures_m25_t{threshold}
      - dropout_failures_m40_t{threshold}
    x: threshold
