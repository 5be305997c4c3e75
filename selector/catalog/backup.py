"""A whole catalog, of either kind, as one SQLite file."""

import os
from pathlib import Path

from sqlalchemy import delete, insert, select

from selector.catalog import tables
from selector.catalog.database import Catalog, file_of, reading, writing
from selector.catalog.schema import prepare
from selector.catalog.sqlite_files import side_files
from selector.catalog.storing import insert_rows
from selector.errors import SelectorError
from selector.files import replacing


def back_up(catalog: Catalog, output: Path) -> None:
    """Copy one state of every table, whatever is imported meanwhile."""
    target = Path(os.path.realpath(output))
    if target == file_of(catalog) or any(side.exists() for side in side_files(target)):
        raise SelectorError(f"{output}: is a catalog that is in use; name another file for the backup")
    with reading(catalog) as source, replacing(output) as scratch, Catalog(scratch) as copy:
        prepare(copy, create=True)
        with writing(copy) as connection:
            connection.execute(delete(tables.pump_types))
            for table in tables.metadata.sorted_tables:
                for rows in source.execute(select(table).execution_options(yield_per=20_000)).partitions():
                    if table is tables.revisions:  # the driver alone does not write dates
                        connection.execute(insert(table), [row._asdict() for row in rows])
                    else:
                        insert_rows(connection, table, map(tuple, rows))
