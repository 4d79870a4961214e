"""What a person sees: plots, pages, work orders and terminal tables."""
