# Bi-LSTMs over each unit's whole history, one for each fold of the training units.
name: default
rul_cap: 125   # the longest life forecast, in cycles; about 60% of a usual life suits
dropout: 0.3
hidden: 32
folds: 4
epochs: 12
batch_size: 128
learning_rate: 0.008
weight_decay: 0.01
