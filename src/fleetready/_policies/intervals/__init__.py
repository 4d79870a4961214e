"""When to maintain one device, and how, for the most time run per cost (after Volf, 2021)."""
