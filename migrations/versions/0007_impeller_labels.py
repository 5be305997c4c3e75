"""The label that a maker prints for an impeller, such as 168/165 or an order code."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("curves", sa.Column("label", sa.Text))
