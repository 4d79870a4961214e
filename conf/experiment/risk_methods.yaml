# O'Neil, Khatab and Diallo: Table 4 and Figure 2.
format: 1
command: plan
title: Risk methods by confidence and scenario count
text: >-
  Two coal conveyor lines, costed as in O'Neil, Khatab and Diallo's Table 4. saa and cvar judge a
  crew's work on drawn scenarios; exact judges it on the true distributions.
settings:
  - fleet=coal_as_printed
  - solver=highs
  - solver.time_limit=10
  - risk.confidence=0.5,0.6,0.7,0.8,0.9
parts:
  - title: The three methods
    text: >-
      completion_lowest is the true chance that the busiest crew finishes within the break. A dot
      under the black line is a plan that does not keep the confidence asked for. No seed enters
      exact, so it runs once.
    settings:
      - risk.method=saa,cvar
      - risk.scenarios=200
      - seed=range(10)
    also:
      - risk.method=exact
      - risk.scenarios=200
    metrics: [cost, completion_lowest, seconds]
  - title: By scenario count
    text: A gap above 0 marks plans that were not proven optimal within the time limit.
    settings:
      - risk.method=saa,cvar
      - risk.scenarios=50,100,200
      - seed=range(10)
    metrics: [cost, completion_lowest, seconds, gap]
