"""A pump's range of stages, the motor that its maker fits, and its electrical input."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("pumps", sa.Column("min_stages", sa.Integer))
    op.add_column("pumps", sa.Column("max_stages", sa.Integer))
    op.add_column("curves", sa.Column("motor_power_w", sa.Double))
    op.add_column("points", sa.Column("input_power_w", sa.Double))
