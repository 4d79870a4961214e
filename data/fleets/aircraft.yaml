# Four aircraft with monitored engines. The missions, crews and break are from O'Neil, Khatab and
# Diallo, "Optimizing predictive maintenance and mission assignment to enhance fleet readiness
# under uncertainty". The standard components are sized so that all missions take about 450 hours
# of work, as there. A new engine's life is a Weibull fit to the 100 training lives of FD001.
format: 1
name: aircraft
note: The standard components and all repair times are invented.
state: aircraft.csv
rul_samples: aircraft_rul.csv   # simulated engines; `run` and rul_samples= replace them
break: {dist: truncnorm, mu: 200, sigma: 50, low: 50, high: 350}
crews: {count: 4, fixed_cost: 2500, hourly_cost: 50}
missions:
  combat:
    penalty: 80000
    assets: 2
    hours: 2
    cycles: 10
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance:
    penalty: 60000
    assets: 1
    hours: 5
    cycles: 25
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics:
    penalty: 40000
    assets: 1
    hours: 8
    cycles: 40
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
types:
  engine:
    life: {dist: forecast, new: {dist: weibull, shape: 4.41, scale: 225}}
    actions:
      renew: {when: any, age_factor: 0, duration: {dist: gamma, shape: 20, scale: 3}}
  sensor:
    life: {dist: weibull, shape: 2.8, scale: 34}
    actions:
      service: {when: working, age_factor: 0.5, duration: {dist: gamma, shape: 12, scale: 2.25}}
      renew: {when: working, age_factor: 0, duration: {dist: gamma, shape: 22, scale: 2.25}}
      patch: {when: failed, age_factor: 1, duration: {dist: gamma, shape: 10, scale: 2.25}}
      repair: {when: failed, age_factor: 0.5, duration: {dist: gamma, shape: 18, scale: 2.25}}
      replace: {when: failed, age_factor: 0, duration: {dist: gamma, shape: 28, scale: 2.25}}
  radio:
    life: {dist: weibull, shape: 2.6, scale: 22}
    actions:
      service: {when: working, age_factor: 0.5, duration: {dist: gamma, shape: 12, scale: 1.75}}
      renew: {when: working, age_factor: 0, duration: {dist: gamma, shape: 22, scale: 1.75}}
      patch: {when: failed, age_factor: 1, duration: {dist: gamma, shape: 10, scale: 1.75}}
      repair: {when: failed, age_factor: 0.5, duration: {dist: gamma, shape: 18, scale: 1.75}}
      replace: {when: failed, age_factor: 0, duration: {dist: gamma, shape: 28, scale: 1.75}}
  sight:
    life: {dist: weibull, shape: 2.4, scale: 13}
    actions:
      service: {when: working, age_factor: 0.5, duration: {dist: gamma, shape: 12, scale: 1.85}}
      renew: {when: working, age_factor: 0, duration: {dist: gamma, shape: 22, scale: 1.85}}
      patch: {when: failed, age_factor: 1, duration: {dist: gamma, shape: 10, scale: 1.85}}
      repair: {when: failed, age_factor: 0.5, duration: {dist: gamma, shape: 18, scale: 1.85}}
      replace: {when: failed, age_factor: 0, duration: {dist: gamma, shape: 28, scale: 1.85}}
  launcher:
    life: {dist: weibull, shape: 2.1, scale: 8.5}
    actions:
      service: {when: working, age_factor: 0.5, duration: {dist: gamma, shape: 12, scale: 2}}
      renew: {when: working, age_factor: 0, duration: {dist: gamma, shape: 22, scale: 2}}
      patch: {when: failed, age_factor: 1, duration: {dist: gamma, shape: 10, scale: 2}}
      repair: {when: failed, age_factor: 0.5, duration: {dist: gamma, shape: 18, scale: 2}}
      replace: {when: failed, age_factor: 0, duration: {dist: gamma, shape: 28, scale: 2}}
subsystems:
  propulsion:
    components: {engine_1: engine, engine_2: engine}
  sensors:
    components: {sensor_1: sensor, sensor_2: sensor, sensor_3: sensor}
  comms:
    components: {radio_1: radio, radio_2: radio, radio_3: radio}
  targeting:
    components: {sight_1: sight, sight_2: sight}
  weapons:
    components: {launcher_1: launcher, launcher_2: launcher, launcher_3: launcher}
