"""Edge lists in CSV, TSV and xlsx."""

from relnet.files.tables.reading import read_table
from relnet.files.tables.writing import write_table

__all__ = ["read_table", "write_table"]
