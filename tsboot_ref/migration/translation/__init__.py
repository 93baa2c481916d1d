"""R functions rewritten in Python: rules for syntax here, and the table of functions in `r.base`.

A script's text reaches the output in two ways only: a name through `spelled`, which leaves an
identifier that the output itself binds, and a string through `repr`.
"""
