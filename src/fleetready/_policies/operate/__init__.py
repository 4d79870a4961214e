"""Which redundant component runs in each period, when repairs start, and what to produce."""
