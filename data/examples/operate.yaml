# An invented line of two stages, for `fleetready operate`.
format: 1
name: example
periods: 10
capacity: 10                               # units a period
demand: [6, 7, 8, 6, 9, 7, 8, 9, 6, 8]     # or one number for all periods
crew: [3, 2, 2, 1, 3, 3, 3, 3, 3, 2]       # workers; leave it out for no limit
costs: {repair: 20, downtime: 30, inventory: 1, backlog: 4}
stages:
  pumps:
    threshold: 2                           # at or under this RUL, a component must be repaired
    repair_periods: 2
    workers: 2
    components:                            # `unit` is used only with rul_samples=FILE
      A: {rul: 7, wear: 3, restored_rul: 7, unit: 1}
      B: {rul: 4, wear: 2, restored_rul: 6, unit: 2}
  press:
    threshold: 3
    repair_periods: 2
    workers: 2
    components:
      C: {rul: 10, wear: 2, restored_rul: 13, unit: 3}
