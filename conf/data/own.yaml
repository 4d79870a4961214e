# Your own tables of unit, cycle and sensors.
name: own
train: null    # the histories to learn from
test: null     # the histories to forecast; null is those of train
labels: null   # the true RUL of each test unit
