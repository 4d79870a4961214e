"""The three multi-period models: intervals, schedule and operate."""
