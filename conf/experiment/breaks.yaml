# O'Neil, Khatab and Diallo: Table 7 and Figures 8 to 10.
format: 1
command: run
title: What the break's length and spread do to a plan
text: >-
  The aircraft example at a confidence of 0.9. Its standard components are invented, so the trends
  can be set beside O'Neil, Khatab and Diallo's, but not the figures.
settings:
  - fleet=aircraft
  - solver=highs
  - risk.confidence=0.9
  - risk.scenarios=500
  - model_seed=0
parts:
  - title: The break's mean, and plans on mean values against risk-aware ones
    text: completion_lowest is the true chance that the busiest crew finishes within the break.
    settings:
      - risk.method=mean,cvar,exact
      - fleet.break.mu=150,200,250
      - fleet.break.sigma=50
      - fleet.penalties.combat=80000
      - seed=range(5)
    metrics: [cost_penalty, cost_work, cost_crews, missions_flown, completion_lowest, overtime_mean]
  - title: The spread of a 150-hour break
    text: >-
      flown is the share of seeds in which a mission is flown. At a penalty of 120,000, combat
      outweighs the two other missions together.
    settings:
      - risk.method=cvar
      - fleet.break.mu=150
      - fleet.break.sigma=10,30,50,70
      - fleet.penalties.combat=80000,120000
      - seed=range(5)
    metrics: [cost, flown/*]
