# The first case of P. Volf (2021), "Application of Stochastic Optimization to Optimal Preventive
# Maintenance Problem". The device is invented.
format: 1
name: Volf's case 1
life: {dist: weibull, shape: 2, scale: 100}
horizon: 300           # it is replaced then; leave out to run until it fails
costs:
  acquisition: 5       # always paid
  failure: 5           # paid too if it fails before the horizon
actions:
  overhaul:
    cost: 1
    age_factor: 0      # its virtual age is multiplied by this: 0 is as new
    acceleration: 1.1  # from then on it ages 10% faster
