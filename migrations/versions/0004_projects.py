"""Selections that are saved under a project and a tag."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "selections",
        sa.Column("project_key", sa.Text, primary_key=True),
        sa.Column("tag_key", sa.Text, primary_key=True),
        sa.Column("project", sa.Text, nullable=False),
        sa.Column("tag", sa.Text, nullable=False),
        sa.Column("saved_at", sa.Text, nullable=False),
        sa.Column("record", sa.Text, nullable=False),
    )
