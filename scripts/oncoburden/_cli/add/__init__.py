"""`oncoburden add`: the settings of a source, worked out from its files."""
