"""Tables -> datasets: their kind, their columns in SI, and their samples, sweeps and segments.

contents.py     goes through a file's tables
tables.py       reads one, by way of
  kinds.py        its kind, once identify.py has settled what it can, or what to ask (guesses.py, questions.py)
  choices.py      the column for each quantity, among the claims.py, by the evidence.py
  readings.py     those columns in SI (columns.py, clocks.py), with the facts.py around them and the tags.py beside
  splitting.py    its samples.py, runs.py, sweeps.py and segments.py
program.py      joins a rheometer's legs and steps, and computed.py leaves out fits and averages
drafts.py       makes each part a dataset, with its flags.py and what it holds fixed.py
names.py, checks.py, duplicates.py and unused.py come last, and see the settings or the other files
"""
