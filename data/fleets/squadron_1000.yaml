# A generated fleet for benchmarks.
format: 1
name: squadron_1000
note: All figures are invented.
state: squadron_1000.csv
break: {dist: truncnorm, mu: 200, sigma: 50, low: 50, high: 350}
crews: {count: 700, fixed_cost: 2500, hourly_cost: 50}
missions:
  combat_1:
    penalty: 2241200
    hours: 2.2
    assets: 50
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_1:
    penalty: 1401100
    hours: 4.5
    assets: 25
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_1:
    penalty: 1062800
    hours: 7.4
    assets: 25
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_2:
    penalty: 2308500
    hours: 1.8
    assets: 50
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_2:
    penalty: 1446000
    hours: 5
    assets: 25
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_2:
    penalty: 853900
    hours: 8.1
    assets: 25
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_3:
    penalty: 1763500
    hours: 2.2
    assets: 50
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_3:
    penalty: 1527900
    hours: 5.2
    assets: 25
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_3:
    penalty: 827700
    hours: 9.1
    assets: 25
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_4:
    penalty: 1759500
    hours: 1.9
    assets: 50
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_4:
    penalty: 1417700
    hours: 4.9
    assets: 25
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_4:
    penalty: 968200
    hours: 6.9
    assets: 25
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_5:
    penalty: 1949400
    hours: 1.8
    assets: 50
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_5:
    penalty: 1416500
    hours: 5.3
    assets: 25
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_5:
    penalty: 1073300
    hours: 7
    assets: 25
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_6:
    penalty: 1668200
    hours: 2
    assets: 50
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_6:
    penalty: 1273400
    hours: 5.4
    assets: 25
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_6:
    penalty: 1001300
    hours: 8.2
    assets: 25
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_7:
    penalty: 2143300
    hours: 2.1
    assets: 50
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_7:
    penalty: 1651500
    hours: 5.1
    assets: 25
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_7:
    penalty: 987800
    hours: 8.3
    assets: 25
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_8:
    penalty: 2069700
    hours: 1.8
    assets: 50
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_8:
    penalty: 1687700
    hours: 5.6
    assets: 25
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_8:
    penalty: 953300
    hours: 8.1
    assets: 25
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_9:
    penalty: 2135900
    hours: 1.9
    assets: 50
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_9:
    penalty: 1423700
    hours: 5.6
    assets: 25
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_9:
    penalty: 1069400
    hours: 7.2
    assets: 25
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.9}
  combat_10:
    penalty: 2072400
    hours: 2
    assets: 50
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.99, targeting: 0.95, weapons: 0.95}
  reconnaissance_10:
    penalty: 1534700
    hours: 5.5
    assets: 25
    reliability: {propulsion: 0.995, sensors: 0.99, comms: 0.95}
  logistics_10:
    penalty: 878700
    hours: 9.1
    assets: 25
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
        life: {dist: weibull, shape: 2.4, scale: 100.8}
        actions:
          service: {duration: {dist: gamma, shape: 9.9, scale: 4.02}}
          renew: {duration: {dist: gamma, shape: 16, scale: 4.422}}
          patch: {duration: {dist: gamma, shape: 9.6, scale: 3.224}}
          repair: {duration: {dist: gamma, shape: 11.3, scale: 5.087}}
          replace: {duration: {dist: gamma, shape: 20.3, scale: 4.356}}
      propulsion_2:
        type: part
        life: {dist: weibull, shape: 2.5, scale: 109.5}
        actions:
          service: {duration: {dist: gamma, shape: 10.7, scale: 4.479}}
          renew: {duration: {dist: gamma, shape: 9.6, scale: 8.874}}
          patch: {duration: {dist: gamma, shape: 24.7, scale: 1.509}}
          repair: {duration: {dist: gamma, shape: 18.7, scale: 3.702}}
          replace: {duration: {dist: gamma, shape: 11.3, scale: 9.424}}
  sensors:
    components:
      sensors_1:
        type: part
        life: {dist: weibull, shape: 2, scale: 32.1}
        actions:
          service: {duration: {dist: gamma, shape: 23.1, scale: 0.957}}
          renew: {duration: {dist: gamma, shape: 24.5, scale: 1.604}}
          patch: {duration: {dist: gamma, shape: 8.9, scale: 1.932}}
          repair: {duration: {dist: gamma, shape: 19.3, scale: 1.654}}
          replace: {duration: {dist: gamma, shape: 14.5, scale: 3.388}}
      sensors_2:
        type: part
        life: {dist: weibull, shape: 1.8, scale: 28.6}
        actions:
          service: {duration: {dist: gamma, shape: 12.1, scale: 1.554}}
          renew: {duration: {dist: gamma, shape: 23.9, scale: 1.399}}
          patch: {duration: {dist: gamma, shape: 19.4, scale: 0.754}}
          repair: {duration: {dist: gamma, shape: 8.6, scale: 3.159}}
          replace: {duration: {dist: gamma, shape: 12.5, scale: 3.343}}
      sensors_3:
        type: part
        life: {dist: weibull, shape: 2.8, scale: 27.1}
        actions:
          service: {duration: {dist: gamma, shape: 12, scale: 1.241}}
          renew: {duration: {dist: gamma, shape: 14, scale: 1.892}}
          patch: {duration: {dist: gamma, shape: 21.4, scale: 0.541}}
          repair: {duration: {dist: gamma, shape: 6.2, scale: 3.47}}
          replace: {duration: {dist: gamma, shape: 14.6, scale: 2.267}}
  comms:
    components:
      comms_1:
        type: part
        life: {dist: weibull, shape: 2.5, scale: 17}
        actions:
          service: {duration: {dist: gamma, shape: 7, scale: 1.977}}
          renew: {duration: {dist: gamma, shape: 16.8, scale: 1.464}}
          patch: {duration: {dist: gamma, shape: 23.9, scale: 0.45}}
          repair: {duration: {dist: gamma, shape: 19.8, scale: 1.01}}
          replace: {duration: {dist: gamma, shape: 22.3, scale: 1.379}}
      comms_2:
        type: part
        life: {dist: weibull, shape: 2.5, scale: 19.7}
        actions:
          service: {duration: {dist: gamma, shape: 20, scale: 0.837}}
          renew: {duration: {dist: gamma, shape: 24.8, scale: 1.2}}
          patch: {duration: {dist: gamma, shape: 23, scale: 0.566}}
          repair: {duration: {dist: gamma, shape: 15.9, scale: 1.52}}
          replace: {duration: {dist: gamma, shape: 10, scale: 3.719}}
      comms_3:
        type: part
        life: {dist: weibull, shape: 2.2, scale: 22.8}
        actions:
          service: {duration: {dist: gamma, shape: 9.5, scale: 1.344}}
          renew: {duration: {dist: gamma, shape: 10.5, scale: 2.162}}
          patch: {duration: {dist: gamma, shape: 18.5, scale: 0.537}}
          repair: {duration: {dist: gamma, shape: 15.8, scale: 1.167}}
          replace: {duration: {dist: gamma, shape: 21.7, scale: 1.308}}
  targeting:
    components:
      targeting_1:
        type: part
        life: {dist: weibull, shape: 2, scale: 14.3}
        actions:
          service: {duration: {dist: gamma, shape: 14.6, scale: 1.298}}
          renew: {duration: {dist: gamma, shape: 11.2, scale: 3.008}}
          patch: {duration: {dist: gamma, shape: 12.1, scale: 1.218}}
          repair: {duration: {dist: gamma, shape: 17.9, scale: 1.529}}
          replace: {duration: {dist: gamma, shape: 14.2, scale: 2.965}}
      targeting_2:
        type: part
        life: {dist: weibull, shape: 1.9, scale: 10.6}
        actions:
          service: {duration: {dist: gamma, shape: 19.4, scale: 0.772}}
          renew: {duration: {dist: gamma, shape: 23.3, scale: 1.143}}
          patch: {duration: {dist: gamma, shape: 13.6, scale: 0.857}}
          repair: {duration: {dist: gamma, shape: 15.6, scale: 1.387}}
          replace: {duration: {dist: gamma, shape: 10.6, scale: 3.141}}
  weapons:
    components:
      weapons_1:
        type: part
        life: {dist: weibull, shape: 2.6, scale: 9.3}
        actions:
          service: {duration: {dist: gamma, shape: 9.7, scale: 2.34}}
          renew: {duration: {dist: gamma, shape: 24.2, scale: 1.668}}
          patch: {duration: {dist: gamma, shape: 18.8, scale: 0.939}}
          repair: {duration: {dist: gamma, shape: 20.1, scale: 1.631}}
          replace: {duration: {dist: gamma, shape: 14.2, scale: 3.553}}
      weapons_2:
        type: part
        life: {dist: weibull, shape: 2.5, scale: 8.3}
        actions:
          service: {duration: {dist: gamma, shape: 21.2, scale: 0.931}}
          renew: {duration: {dist: gamma, shape: 8.5, scale: 4.126}}
          patch: {duration: {dist: gamma, shape: 22.5, scale: 0.682}}
          repair: {duration: {dist: gamma, shape: 19.4, scale: 1.469}}
          replace: {duration: {dist: gamma, shape: 12.6, scale: 3.479}}
      weapons_3:
        type: part
        life: {dist: weibull, shape: 2.3, scale: 7.6}
        actions:
          service: {duration: {dist: gamma, shape: 14.4, scale: 1.223}}
          renew: {duration: {dist: gamma, shape: 8.1, scale: 3.864}}
          patch: {duration: {dist: gamma, shape: 16.8, scale: 0.815}}
          repair: {duration: {dist: gamma, shape: 10.2, scale: 2.493}}
          replace: {duration: {dist: gamma, shape: 13.3, scale: 2.942}}
