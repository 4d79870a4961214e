"""One sparse linear model, solved by Gurobi or HiGHS."""
