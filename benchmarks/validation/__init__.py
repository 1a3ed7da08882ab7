"""The sections of the table that validate.py prints."""
