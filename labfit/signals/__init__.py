"""Steps, sweeps, steady windows and pulses in plain arrays."""
