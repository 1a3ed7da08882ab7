"""How a study is run: which jobs are due, what they cost, and how their results are published."""
