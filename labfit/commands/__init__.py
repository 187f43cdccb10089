"""One module per command: `configure(parser)` and `run(options)`. Heavy imports wait inside `run`."""
