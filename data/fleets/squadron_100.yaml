# A generated fleet for benchmarks.
format: 1
name: squadron_100
note: All figures are invented.
state: squadron_100.csv
break: {dist: truncnorm, mu: 200, sigma: 50, low: 50, high: 350}
crews: {count: 70, fixed_cost: 2500, hourly_cost: 50}
missions:
  combat_1:
    penalty: 149900
    hours: 1.9
    assets: 4
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_1:
    penalty: 130900
    hours: 4.3
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_1:
    penalty: 92500
    hours: 8.8
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_2:
    penalty: 186200
    hours: 2.2
    assets: 4
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_2:
    penalty: 127600
    hours: 5.4
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_2:
    penalty: 92200
    hours: 8.8
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_3:
    penalty: 145300
    hours: 2.3
    assets: 4
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_3:
    penalty: 143600
    hours: 5.3
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_3:
    penalty: 83600
    hours: 8.3
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_4:
    penalty: 171900
    hours: 2.2
    assets: 4
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_4:
    penalty: 110800
    hours: 4.9
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_4:
    penalty: 74100
    hours: 8.5
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_5:
    penalty: 130200
    hours: 1.9
    assets: 4
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_5:
    penalty: 115400
    hours: 4.8
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_5:
    penalty: 82200
    hours: 7.4
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_6:
    penalty: 185100
    hours: 1.9
    assets: 4
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_6:
    penalty: 142000
    hours: 5.6
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_6:
    penalty: 75100
    hours: 7.7
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_7:
    penalty: 167700
    hours: 1.9
    assets: 4
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_7:
    penalty: 101200
    hours: 4.7
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_7:
    penalty: 70000
    hours: 7.8
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_8:
    penalty: 185000
    hours: 2
    assets: 4
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_8:
    penalty: 98200
    hours: 5.4
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_8:
    penalty: 91600
    hours: 8.9
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_9:
    penalty: 154800
    hours: 1.9
    assets: 4
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_9:
    penalty: 142700
    hours: 4.8
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_9:
    penalty: 81900
    hours: 9.2
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_10:
    penalty: 182500
    hours: 2.2
    assets: 4
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_10:
    penalty: 140100
    hours: 5.3
    assets: 2
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_10:
    penalty: 74500
    hours: 7.3
    assets: 2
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
        life: {dist: weibull, shape: 2.8, scale: 100.6}
        actions:
          service: {duration: {dist: gamma, shape: 6.8, scale: 5.201}}
          renew: {duration: {dist: gamma, shape: 24.5, scale: 2.566}}
          patch: {duration: {dist: gamma, shape: 17.3, scale: 1.59}}
          repair: {duration: {dist: gamma, shape: 21, scale: 2.433}}
          replace: {duration: {dist: gamma, shape: 23.3, scale: 3.373}}
      propulsion_2:
        type: part
        life: {dist: weibull, shape: 2.6, scale: 87.1}
        actions:
          service: {duration: {dist: gamma, shape: 11.4, scale: 4.579}}
          renew: {duration: {dist: gamma, shape: 18, scale: 5.156}}
          patch: {duration: {dist: gamma, shape: 17, scale: 2.388}}
          repair: {duration: {dist: gamma, shape: 17.4, scale: 4.333}}
          replace: {duration: {dist: gamma, shape: 16.2, scale: 7.16}}
  sensors:
    components:
      sensors_1:
        type: part
        life: {dist: weibull, shape: 3, scale: 30.8}
        actions:
          service: {duration: {dist: gamma, shape: 15.4, scale: 1.529}}
          renew: {duration: {dist: gamma, shape: 25, scale: 1.674}}
          patch: {duration: {dist: gamma, shape: 24.6, scale: 0.744}}
          repair: {duration: {dist: gamma, shape: 13.5, scale: 2.519}}
          replace: {duration: {dist: gamma, shape: 12.1, scale: 4.324}}
      sensors_2:
        type: part
        life: {dist: weibull, shape: 2.8, scale: 33.9}
        actions:
          service: {duration: {dist: gamma, shape: 13.8, scale: 1.636}}
          renew: {duration: {dist: gamma, shape: 13.4, scale: 2.995}}
          patch: {duration: {dist: gamma, shape: 8.5, scale: 2.066}}
          repair: {duration: {dist: gamma, shape: 17.9, scale: 1.822}}
          replace: {duration: {dist: gamma, shape: 7.6, scale: 6.601}}
      sensors_3:
        type: part
        life: {dist: weibull, shape: 2.1, scale: 32.4}
        actions:
          service: {duration: {dist: gamma, shape: 21.9, scale: 0.655}}
          renew: {duration: {dist: gamma, shape: 7.4, scale: 3.448}}
          patch: {duration: {dist: gamma, shape: 16, scale: 0.698}}
          repair: {duration: {dist: gamma, shape: 16.4, scale: 1.264}}
          replace: {duration: {dist: gamma, shape: 10.3, scale: 3.097}}
  comms:
    components:
      comms_1:
        type: part
        life: {dist: weibull, shape: 2.9, scale: 19.4}
        actions:
          service: {duration: {dist: gamma, shape: 22.5, scale: 0.702}}
          renew: {duration: {dist: gamma, shape: 18.5, scale: 1.518}}
          patch: {duration: {dist: gamma, shape: 13.3, scale: 0.924}}
          repair: {duration: {dist: gamma, shape: 7.8, scale: 2.925}}
          replace: {duration: {dist: gamma, shape: 24.2, scale: 1.45}}
      comms_2:
        type: part
        life: {dist: weibull, shape: 2.5, scale: 21.1}
        actions:
          service: {duration: {dist: gamma, shape: 8.8, scale: 1.894}}
          renew: {duration: {dist: gamma, shape: 16.6, scale: 1.785}}
          patch: {duration: {dist: gamma, shape: 16.7, scale: 0.776}}
          repair: {duration: {dist: gamma, shape: 17, scale: 1.416}}
          replace: {duration: {dist: gamma, shape: 9.5, scale: 3.899}}
      comms_3:
        type: part
        life: {dist: weibull, shape: 2.7, scale: 17.5}
        actions:
          service: {duration: {dist: gamma, shape: 8, scale: 1.762}}
          renew: {duration: {dist: gamma, shape: 20.2, scale: 1.24}}
          patch: {duration: {dist: gamma, shape: 15.5, scale: 0.707}}
          repair: {duration: {dist: gamma, shape: 14.9, scale: 1.366}}
          replace: {duration: {dist: gamma, shape: 7.4, scale: 4.233}}
  targeting:
    components:
      targeting_1:
        type: part
        life: {dist: weibull, shape: 2.3, scale: 11.1}
        actions:
          service: {duration: {dist: gamma, shape: 13.5, scale: 1.323}}
          renew: {duration: {dist: gamma, shape: 19.4, scale: 1.636}}
          patch: {duration: {dist: gamma, shape: 20.9, scale: 0.665}}
          repair: {duration: {dist: gamma, shape: 12.8, scale: 2.015}}
          replace: {duration: {dist: gamma, shape: 18.7, scale: 2.122}}
      targeting_2:
        type: part
        life: {dist: weibull, shape: 2.4, scale: 13}
        actions:
          service: {duration: {dist: gamma, shape: 23.1, scale: 0.787}}
          renew: {duration: {dist: gamma, shape: 18.6, scale: 1.738}}
          patch: {duration: {dist: gamma, shape: 9.6, scale: 1.474}}
          repair: {duration: {dist: gamma, shape: 16.9, scale: 1.555}}
          replace: {duration: {dist: gamma, shape: 20.2, scale: 2.001}}
  weapons:
    components:
      weapons_1:
        type: part
        life: {dist: weibull, shape: 2.7, scale: 8}
        actions:
          service: {duration: {dist: gamma, shape: 17.7, scale: 0.882}}
          renew: {duration: {dist: gamma, shape: 19.9, scale: 1.394}}
          patch: {duration: {dist: gamma, shape: 15.6, scale: 0.778}}
          repair: {duration: {dist: gamma, shape: 9.5, scale: 2.373}}
          replace: {duration: {dist: gamma, shape: 17.7, scale: 1.959}}
      weapons_2:
        type: part
        life: {dist: weibull, shape: 2.7, scale: 9.4}
        actions:
          service: {duration: {dist: gamma, shape: 13, scale: 1.795}}
          renew: {duration: {dist: gamma, shape: 21.3, scale: 1.948}}
          patch: {duration: {dist: gamma, shape: 19.1, scale: 0.95}}
          repair: {duration: {dist: gamma, shape: 24.5, scale: 1.376}}
          replace: {duration: {dist: gamma, shape: 15.7, scale: 3.304}}
      weapons_3:
        type: part
        life: {dist: weibull, shape: 2.8, scale: 8.2}
        actions:
          service: {duration: {dist: gamma, shape: 24.2, scale: 0.649}}
          renew: {duration: {dist: gamma, shape: 11.4, scale: 2.45}}
          patch: {duration: {dist: gamma, shape: 11.9, scale: 1.027}}
          repair: {duration: {dist: gamma, shape: 7.1, scale: 3.197}}
          replace: {duration: {dist: gamma, shape: 6, scale: 5.82}}
