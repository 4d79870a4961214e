"""The default formulation: work packages, a master problem with no crew index, and packing."""
