"""Tables -> datasets: their kind, their columns in SI, and their samples, sweeps and segments."""
