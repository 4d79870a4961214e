# An invented campaign of five jobs, for `fleetready schedule`. Every time is in periods.
format: 1
name: example
periods: 25
crew: {dist: normal, mu: 12, sigma: 1}     # workers; a plain number if it is certain
crew_changes:
  - {first: 13, last: 16, crew: {dist: normal, mu: 9, sigma: 1}}
jobs:
  pump:
    life: {dist: weibull, shape: 2.5, scale: 14}
    preventive_cost: 90
    corrective_cost: 260
    workers: 4
    duration: {dist: normal, mu: 3, sigma: 0.5}
  gearbox:
    life: {dist: weibull, shape: 2, scale: 18}
    preventive_cost: 100
    corrective_cost: 220
    workers: 5
    duration: {dist: normal, mu: 4, sigma: 1}
  valve:
    life: {dist: weibull, shape: 2.75, scale: 20}
    preventive_cost: 80
    corrective_cost: 300
    workers: 3
    duration: {dist: normal, mu: 2, sigma: 0.5}
  turbine:
    life: {dist: weibull, shape: 2.25, scale: 24}
    preventive_cost: 70
    corrective_cost: 280
    workers: 6
    duration: {dist: normal, mu: 5, sigma: 1}
  conveyor:
    life: {dist: weibull, shape: 1.75, scale: 30}
    preventive_cost: 110
    corrective_cost: 180
    workers: 4
    duration: {dist: normal, mu: 4, sigma: 1}
