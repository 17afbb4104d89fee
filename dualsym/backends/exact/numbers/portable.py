"""Pickles of version 0.1.0 look for `from_record` here."""

from dualsym.exact_numbers.portable import from_record as from_record
