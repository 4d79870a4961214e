# One system on a mission of random length: Experiment 2 of Khatab, Aghezzaf, Diallo and Djelloul,
# "Selective maintenance optimisation for series-parallel systems alternating missions and
# scheduled breaks with stochastic durations".
format: 1
name: series_parallel
state: series_parallel.csv
break: {dist: truncnorm, mu: 8, sigma: 0.5, low: 4, high: 10}
crews: {count: 1, fixed_cost: 0, hourly_cost: 0}
missions:
  next:
    required: true
    hours: {dist: truncnorm, mu: 16, sigma: 2.5, low: 14, high: 24}
    asset_reliability: 0.82
types:
  part:
    actions:
      level_1: {when: failed, age_factor: 1}
    levels:
      steps:
        level_2: {age_factor: 0.35, hazard_factor: 1.25}
        level_3: {age_factor: 0.3, hazard_factor: 1.2}
        level_4: {age_factor: 0.25, hazard_factor: 1.15}
        level_5: {age_factor: 0.2, hazard_factor: 1.1}
        level_6: {age_factor: 0.15, hazard_factor: 1.05}
        level_7: {age_factor: 0.1, hazard_factor: 1.02}
        level_8: {age_factor: 0}
subsystems:
  S1:
    components:
      P11:
        type: part
        life: {dist: weibull, shape: 3, scale: 22.5}
        actions:
          level_1: {cost: 5, duration: {dist: gamma, shape: 0.8, scale: 1}}
        levels:
          working: {cost: 70, duration: {dist: gamma, shape: 0.8, scale: 1}}
          failed: {cost: 80, duration: {dist: gamma, shape: 2.4, scale: 1}}
      P12:
        type: part
        life: {dist: weibull, shape: 2.8, scale: 30}
        actions:
          level_1: {cost: 6, duration: {dist: gamma, shape: 0.8, scale: 1}}
        levels:
          working: {cost: 75, duration: {dist: gamma, shape: 0.8, scale: 1}}
          failed: {cost: 85, duration: {dist: gamma, shape: 2.4, scale: 1}}
      P13:
        type: part
        life: {dist: weibull, shape: 2.5, scale: 30}
        actions:
          level_1: {cost: 6, duration: {dist: gamma, shape: 1.2, scale: 1}}
        levels:
          working: {cost: 50, duration: {dist: gamma, shape: 0.4, scale: 1}}
          failed: {cost: 70, duration: {dist: gamma, shape: 3.2, scale: 1}}
  S2:
    components:
      P21:
        type: part
        life: {dist: weibull, shape: 1.75, scale: 22.5}
        actions:
          level_1: {cost: 6, duration: {dist: gamma, shape: 1.2, scale: 1}}
        levels:
          working: {cost: 60, duration: {dist: gamma, shape: 0.4, scale: 1}}
          failed: {cost: 70, duration: {dist: gamma, shape: 3.2, scale: 1}}
      P22:
        type: part
        life: {dist: weibull, shape: 1.8, scale: 30}
        actions:
          level_1: {cost: 5, duration: {dist: gamma, shape: 1.2, scale: 1}}
        levels:
          working: {cost: 60, duration: {dist: gamma, shape: 0.41, scale: 1}}
          failed: {cost: 70, duration: {dist: gamma, shape: 3.2, scale: 1}}
