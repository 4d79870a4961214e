# A generated fleet for benchmarks.
format: 1
name: squadron_20
note: All figures are invented.
state: squadron_20.csv
break: {dist: truncnorm, mu: 200, sigma: 50, low: 50, high: 350}
crews: {count: 14, fixed_cost: 2500, hourly_cost: 50}
missions:
  combat_1:
    penalty: 80700
    hours: 1.8
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_1:
    penalty: 53000
    hours: 4.5
    assets: 1
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_1:
    penalty: 35800
    hours: 7.7
    assets: 1
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_2:
    penalty: 73300
    hours: 2.3
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_2:
    penalty: 48600
    hours: 5.1
    assets: 1
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_2:
    penalty: 42100
    hours: 8.5
    assets: 1
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_3:
    penalty: 74200
    hours: 2.3
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_3:
    penalty: 62400
    hours: 5.3
    assets: 1
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_3:
    penalty: 33000
    hours: 7.7
    assets: 1
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_4:
    penalty: 71700
    hours: 2.2
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_4:
    penalty: 56600
    hours: 4.6
    assets: 1
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_4:
    penalty: 45500
    hours: 7.2
    assets: 1
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_5:
    penalty: 76600
    hours: 2.2
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_5:
    penalty: 48600
    hours: 4.5
    assets: 1
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_5:
    penalty: 40000
    hours: 7.9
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
        life: {dist: weibull, shape: 2.1, scale: 96.1}
        actions:
          service: {duration: {dist: gamma, shape: 15.9, scale: 1.969}}
          renew: {duration: {dist: gamma, shape: 13.8, scale: 4.033}}
          patch: {duration: {dist: gamma, shape: 7.4, scale: 3.291}}
          repair: {duration: {dist: gamma, shape: 7.9, scale: 5.724}}
          replace: {duration: {dist: gamma, shape: 24.7, scale: 2.817}}
      propulsion_2:
        type: part
        life: {dist: weibull, shape: 2.6, scale: 95.7}
        actions:
          service: {duration: {dist: gamma, shape: 11.1, scale: 3.956}}
          renew: {duration: {dist: gamma, shape: 11.7, scale: 6.671}}
          patch: {duration: {dist: gamma, shape: 7.4, scale: 4.615}}
          repair: {duration: {dist: gamma, shape: 7, scale: 9.06}}
          replace: {duration: {dist: gamma, shape: 21.3, scale: 4.581}}
  sensors:
    components:
      sensors_1:
        type: part
        life: {dist: weibull, shape: 2.8, scale: 25.6}
        actions:
          service: {duration: {dist: gamma, shape: 7.7, scale: 2.362}}
          renew: {duration: {dist: gamma, shape: 14.9, scale: 2.17}}
          patch: {duration: {dist: gamma, shape: 17.7, scale: 0.799}}
          repair: {duration: {dist: gamma, shape: 16.5, scale: 1.592}}
          replace: {duration: {dist: gamma, shape: 8.5, scale: 4.754}}
      sensors_2:
        type: part
        life: {dist: weibull, shape: 2.6, scale: 31.9}
        actions:
          service: {duration: {dist: gamma, shape: 11.6, scale: 1.712}}
          renew: {duration: {dist: gamma, shape: 23.4, scale: 1.508}}
          patch: {duration: {dist: gamma, shape: 7.6, scale: 2.032}}
          repair: {duration: {dist: gamma, shape: 8.8, scale: 3.259}}
          replace: {duration: {dist: gamma, shape: 13.2, scale: 3.342}}
      sensors_3:
        type: part
        life: {dist: weibull, shape: 2.1, scale: 32}
        actions:
          service: {duration: {dist: gamma, shape: 19.4, scale: 1.166}}
          renew: {duration: {dist: gamma, shape: 20.7, scale: 1.942}}
          patch: {duration: {dist: gamma, shape: 9.3, scale: 1.891}}
          repair: {duration: {dist: gamma, shape: 20.2, scale: 1.617}}
          replace: {duration: {dist: gamma, shape: 10.7, scale: 4.697}}
  comms:
    components:
      comms_1:
        type: part
        life: {dist: weibull, shape: 2.4, scale: 18.5}
        actions:
          service: {duration: {dist: gamma, shape: 8, scale: 2.338}}
          renew: {duration: {dist: gamma, shape: 14.2, scale: 2.341}}
          patch: {duration: {dist: gamma, shape: 18, scale: 0.808}}
          repair: {duration: {dist: gamma, shape: 19.3, scale: 1.4}}
          replace: {duration: {dist: gamma, shape: 7.8, scale: 5.328}}
      comms_2:
        type: part
        life: {dist: weibull, shape: 3, scale: 19}
        actions:
          service: {duration: {dist: gamma, shape: 11.8, scale: 1.292}}
          renew: {duration: {dist: gamma, shape: 6.8, scale: 3.985}}
          patch: {duration: {dist: gamma, shape: 10.6, scale: 1.118}}
          repair: {duration: {dist: gamma, shape: 12.2, scale: 1.805}}
          replace: {duration: {dist: gamma, shape: 16.9, scale: 2.004}}
      comms_3:
        type: part
        life: {dist: weibull, shape: 1.9, scale: 23.5}
        actions:
          service: {duration: {dist: gamma, shape: 16.1, scale: 0.801}}
          renew: {duration: {dist: gamma, shape: 12.8, scale: 1.792}}
          patch: {duration: {dist: gamma, shape: 12.8, scale: 0.784}}
          repair: {duration: {dist: gamma, shape: 23.3, scale: 0.8}}
          replace: {duration: {dist: gamma, shape: 22.9, scale: 1.252}}
  targeting:
    components:
      targeting_1:
        type: part
        life: {dist: weibull, shape: 2.5, scale: 11.4}
        actions:
          service: {duration: {dist: gamma, shape: 14.8, scale: 1.085}}
          renew: {duration: {dist: gamma, shape: 9.2, scale: 3.103}}
          patch: {duration: {dist: gamma, shape: 15.4, scale: 0.811}}
          repair: {duration: {dist: gamma, shape: 7.3, scale: 3.177}}
          replace: {duration: {dist: gamma, shape: 6.3, scale: 5.663}}
      targeting_2:
        type: part
        life: {dist: weibull, shape: 2.4, scale: 11.8}
        actions:
          service: {duration: {dist: gamma, shape: 13.1, scale: 2.006}}
          renew: {duration: {dist: gamma, shape: 16.1, scale: 2.902}}
          patch: {duration: {dist: gamma, shape: 13.4, scale: 1.525}}
          repair: {duration: {dist: gamma, shape: 20.7, scale: 1.834}}
          replace: {duration: {dist: gamma, shape: 13.2, scale: 4.424}}
  weapons:
    components:
      weapons_1:
        type: part
        life: {dist: weibull, shape: 2.1, scale: 8.1}
        actions:
          service: {duration: {dist: gamma, shape: 15.9, scale: 1.338}}
          renew: {duration: {dist: gamma, shape: 18.9, scale: 2.001}}
          patch: {duration: {dist: gamma, shape: 17.4, scale: 0.951}}
          repair: {duration: {dist: gamma, shape: 10.5, scale: 2.927}}
          replace: {duration: {dist: gamma, shape: 15.2, scale: 3.111}}
      weapons_2:
        type: part
        life: {dist: weibull, shape: 2.3, scale: 9}
        actions:
          service: {duration: {dist: gamma, shape: 21.4, scale: 0.725}}
          renew: {duration: {dist: gamma, shape: 12.8, scale: 2.154}}
          patch: {duration: {dist: gamma, shape: 12.3, scale: 0.98}}
          repair: {duration: {dist: gamma, shape: 23.5, scale: 0.953}}
          replace: {duration: {dist: gamma, shape: 22.5, scale: 1.531}}
      weapons_3:
        type: part
        life: {dist: weibull, shape: 2.4, scale: 9.1}
        actions:
          service: {duration: {dist: gamma, shape: 20.6, scale: 1.066}}
          renew: {duration: {dist: gamma, shape: 17.1, scale: 2.283}}
          patch: {duration: {dist: gamma, shape: 20, scale: 0.854}}
          repair: {duration: {dist: gamma, shape: 7, scale: 4.532}}
          replace: {duration: {dist: gamma, shape: 12.2, scale: 4.001}}
