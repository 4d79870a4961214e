# A generated fleet for benchmarks.
format: 1
name: squadron_4
note: All figures are invented.
state: squadron_4.csv
break: {dist: truncnorm, mu: 200, sigma: 50, low: 50, high: 350}
crews: {count: 4, fixed_cost: 2500, hourly_cost: 50}
missions:
  combat_1:
    penalty: 88200
    hours: 2
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_1:
    penalty: 57100
    hours: 5.4
    assets: 1
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_1:
    penalty: 34900
    hours: 7.5
    assets: 1
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
types:
  part:
    actions:
      service: {when: working, age_factor: 0.5}
      renew: {when: working, age_factor: 0}
      patch: {when: failed, age_factor: 1}
      repair: {when: failed, age_factor: 0.5}
      replace: {when: failed, age_factor: 0}
subsystems:
  propulsion:
    components:
      propulsion_1:
        type: part
        life: {dist: weibull, shape: 2.9, scale: 97.8}
        actions:
          service: {duration: {dist: gamma, shape: 7.5, scale: 6.943}}
          renew: {duration: {dist: gamma, shape: 17.5, scale: 5.29}}
          patch: {duration: {dist: gamma, shape: 13.2, scale: 3.068}}
          repair: {duration: {dist: gamma, shape: 21.2, scale: 3.548}}
          replace: {duration: {dist: gamma, shape: 9.3, scale: 12.443}}
      propulsion_2:
        type: part
        life: {dist: weibull, shape: 2.8, scale: 98.8}
        actions:
          service: {duration: {dist: gamma, shape: 15.1, scale: 3.329}}
          renew: {duration: {dist: gamma, shape: 14.2, scale: 6.294}}
          patch: {duration: {dist: gamma, shape: 21, scale: 1.862}}
          repair: {duration: {dist: gamma, shape: 24.7, scale: 2.94}}
          replace: {duration: {dist: gamma, shape: 13, scale: 8.594}}
  sensors:
    components:
      sensors_1:
        type: part
        life: {dist: weibull, shape: 3, scale: 35.3}
        actions:
          service: {duration: {dist: gamma, shape: 17.6, scale: 0.928}}
          renew: {duration: {dist: gamma, shape: 19.4, scale: 1.497}}
          patch: {duration: {dist: gamma, shape: 23.9, scale: 0.532}}
          repair: {duration: {dist: gamma, shape: 18.6, scale: 1.268}}
          replace: {duration: {dist: gamma, shape: 8.5, scale: 4.27}}
      sensors_2:
        type: part
        life: {dist: weibull, shape: 2.4, scale: 30.7}
        actions:
          service: {duration: {dist: gamma, shape: 24.2, scale: 0.837}}
          renew: {duration: {dist: gamma, shape: 12.6, scale: 2.858}}
          patch: {duration: {dist: gamma, shape: 10.3, scale: 1.529}}
          repair: {duration: {dist: gamma, shape: 15.9, scale: 1.84}}
          replace: {duration: {dist: gamma, shape: 18.2, scale: 2.473}}
      sensors_3:
        type: part
        life: {dist: weibull, shape: 2.9, scale: 31.6}
        actions:
          service: {duration: {dist: gamma, shape: 23.7, scale: 0.735}}
          renew: {duration: {dist: gamma, shape: 15.3, scale: 2.025}}
          patch: {duration: {dist: gamma, shape: 18.8, scale: 0.721}}
          repair: {duration: {dist: gamma, shape: 15, scale: 1.678}}
          replace: {duration: {dist: gamma, shape: 10.1, scale: 3.835}}
  comms:
    components:
      comms_1:
        type: part
        life: {dist: weibull, shape: 2.6, scale: 22.4}
        actions:
          service: {duration: {dist: gamma, shape: 14.7, scale: 0.873}}
          renew: {duration: {dist: gamma, shape: 12.9, scale: 1.768}}
          patch: {duration: {dist: gamma, shape: 9.2, scale: 1.084}}
          repair: {duration: {dist: gamma, shape: 10.2, scale: 1.817}}
          replace: {duration: {dist: gamma, shape: 24.3, scale: 1.173}}
      comms_2:
        type: part
        life: {dist: weibull, shape: 2.9, scale: 19.7}
        actions:
          service: {duration: {dist: gamma, shape: 6.8, scale: 2.649}}
          renew: {duration: {dist: gamma, shape: 23.4, scale: 1.369}}
          patch: {duration: {dist: gamma, shape: 16.2, scale: 0.865}}
          repair: {duration: {dist: gamma, shape: 21.6, scale: 1.205}}
          replace: {duration: {dist: gamma, shape: 11.2, scale: 3.574}}
      comms_3:
        type: part
        life: {dist: weibull, shape: 2.3, scale: 19.4}
        actions:
          service: {duration: {dist: gamma, shape: 14.2, scale: 1.424}}
          renew: {duration: {dist: gamma, shape: 15.5, scale: 2.319}}
          patch: {duration: {dist: gamma, shape: 24.2, scale: 0.65}}
          repair: {duration: {dist: gamma, shape: 23.2, scale: 1.259}}
          replace: {duration: {dist: gamma, shape: 13.5, scale: 3.327}}
  targeting:
    components:
      targeting_1:
        type: part
        life: {dist: weibull, shape: 2.2, scale: 13.6}
        actions:
          service: {duration: {dist: gamma, shape: 13.5, scale: 1.147}}
          renew: {duration: {dist: gamma, shape: 22.7, scale: 1.212}}
          patch: {duration: {dist: gamma, shape: 23.4, scale: 0.515}}
          repair: {duration: {dist: gamma, shape: 10.4, scale: 2.15}}
          replace: {duration: {dist: gamma, shape: 7.5, scale: 4.587}}
      targeting_2:
        type: part
        life: {dist: weibull, shape: 2.7, scale: 12.8}
        actions:
          service: {duration: {dist: gamma, shape: 15.6, scale: 1.094}}
          renew: {duration: {dist: gamma, shape: 7.4, scale: 4.099}}
          patch: {duration: {dist: gamma, shape: 19.3, scale: 0.688}}
          repair: {duration: {dist: gamma, shape: 16, scale: 1.54}}
          replace: {duration: {dist: gamma, shape: 19.4, scale: 1.954}}
  weapons:
    components:
      weapons_1:
        type: part
        life: {dist: weibull, shape: 1.9, scale: 8.6}
        actions:
          service: {duration: {dist: gamma, shape: 15.5, scale: 1.071}}
          renew: {duration: {dist: gamma, shape: 12.4, scale: 2.38}}
          patch: {duration: {dist: gamma, shape: 18, scale: 0.717}}
          repair: {duration: {dist: gamma, shape: 16.8, scale: 1.427}}
          replace: {duration: {dist: gamma, shape: 17.7, scale: 2.084}}
      weapons_2:
        type: part
        life: {dist: weibull, shape: 1.9, scale: 7.4}
        actions:
          service: {duration: {dist: gamma, shape: 13.3, scale: 1.006}}
          renew: {duration: {dist: gamma, shape: 15.1, scale: 1.575}}
          patch: {duration: {dist: gamma, shape: 8.1, scale: 1.284}}
          repair: {duration: {dist: gamma, shape: 18.7, scale: 1.033}}
          replace: {duration: {dist: gamma, shape: 15.3, scale: 1.943}}
      weapons_3:
        type: part
        life: {dist: weibull, shape: 2.4, scale: 8.5}
        actions:
          service: {duration: {dist: gamma, shape: 17.2, scale: 1.32}}
          renew: {duration: {dist: gamma, shape: 7.8, scale: 5.173}}
          patch: {duration: {dist: gamma, shape: 8.8, scale: 2.006}}
          repair: {duration: {dist: gamma, shape: 19.2, scale: 1.708}}
          replace: {duration: {dist: gamma, shape: 12.1, scale: 4.168}}
