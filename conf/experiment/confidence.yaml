# O'Neil, Khatab and Diallo: Figures 11 and 12.
format: 1
command: run
title: What confidence costs
text: >-
  The aircraft example, with eight crews to hire from. Its standard components are invented, so the
  trends can be set beside O'Neil, Khatab and Diallo's, but not the figures.
settings:
  - fleet=aircraft
  - fleet.crews=8
  - solver=highs
  - risk.method=cvar,exact
  - risk.confidence=0.5,0.7,0.8,0.9,0.95
  - risk.scenarios=500
  - model_seed=0
  - seed=range(5)
parts:
  - title: Cost, crews and overtime
    metrics: [cost, cost_work, cost_crews, crews, overtime_mean, completion_lowest]
  - title: Hours of work for a crew
    metrics: [workload_min, workload_mean, workload_max]
