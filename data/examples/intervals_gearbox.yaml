# An invented gearbox, in hours, with a choice of imperfect repairs and no horizon.
format: 1
name: gearbox
life: {dist: lognormal, mu: 8.5, sigma: 0.45}
costs: {acquisition: 18000, failure: 12000}
actions:
  # Undoes 60% of the wear since the last action.
  service: {cost: 900, age_factor: 0.4, kijima: 1}
  # Undoes 90% of all wear, but what is left wears faster.
  rebuild: {cost: 4000, age_factor: 0.1, acceleration: 1.15}
