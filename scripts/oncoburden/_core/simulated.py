"""The two signs by which simulated input files are known, so that their results say so too."""

SIMULATED_NOTE = "SIMULATED.txt"
"""The name of a note that lies beside simulated input files, and follows a copy of their folder."""

SIMULATED_LABEL = "SIMULATED by oncoburden"
"""In the first line of each file that `oncoburden init` writes.

It is in the file so that it follows the numbers through a copy or a spreadsheet program, and so
that it is gone once a user's own file takes their place.
"""
