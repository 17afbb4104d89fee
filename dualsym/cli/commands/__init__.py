"""One module a command, named after it.

Its docstring is the help text, and it defines `add_arguments(parser)` and `run(arguments)`, which
returns the exit status. Heavy imports go inside `run`, so that `--help` stays quick.
"""
