"""The bounds of a rating in one value, with the outlines of its curves. They are derived, and rebuilt afterwards."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

_ENVELOPE = (
    *("high_flow_m3s", "high_root_head", "low_flow_m3s", "low_root_head"),
    *("speed_rpm", "lowest_rpm", "highest_rpm", "overspeed_rpm", "nearest_from_rpm", "nearest_to_rpm"),
)


def upgrade() -> None:
    """The table is altered and not made anew, so that PostgreSQL keeps the rights that were granted on it."""
    op.execute("DELETE FROM ratings")
    op.drop_index("ix_ratings_envelope", "ratings")
    with op.batch_alter_table("ratings") as ratings:
        for name in ("top_efficiency", "efficiency_slope", "least_b", "highest_b", "low_bep_flow_m3s", "high_power_w"):
            ratings.drop_column(name)
        ratings.add_column(sa.Column("bounds", sa.LargeBinary, nullable=False))
    op.create_index("ix_ratings_envelope", "ratings", ["displacement", *_ENVELOPE, "generic", "pump_id", "bounds"])
