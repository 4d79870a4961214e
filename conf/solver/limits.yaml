# What auto, gurobi and highs share.
time_limit: 90         # seconds; then the best verified answer is written with its bound
gap: null              # stop at this proven relative gap; null leaves it to the command
formulation: default   # for plan: default or published
