confidence: 0.9   # each crew's chance of finishing within the break
scenarios: 500    # for saa and cvar
