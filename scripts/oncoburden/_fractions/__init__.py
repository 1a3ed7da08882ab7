"""The folders of attributable fractions, which the risks write and two stages combine."""
