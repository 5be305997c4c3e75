"""More bounds in the shortlist's index, and each maker's scatter. Both are derived, and rebuilt after an upgrade."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

_ENVELOPE = (
    *("high_flow_m3s", "high_root_head", "low_flow_m3s", "low_root_head", "top_efficiency", "efficiency_slope"),
    *("speed_rpm", "lowest_rpm", "highest_rpm", "overspeed_rpm", "nearest_from_rpm", "nearest_to_rpm"),
    *("least_b", "highest_b", "low_bep_flow_m3s", "high_power_w"),
)


def upgrade() -> None:
    op.drop_table("ratings")
    op.create_table(
        "ratings",
        sa.Column("pump_id", sa.Integer, sa.ForeignKey("pumps.id", ondelete="CASCADE"), nullable=False, index=True),
        sa.Column("generic", sa.Boolean, nullable=False),
        sa.Column("displacement", sa.Boolean, nullable=False),
        sa.Column("type", sa.Text, sa.ForeignKey("pump_types.name"), nullable=False),
        *(sa.Column(name, sa.Double, nullable=False) for name in _ENVELOPE),
        sa.Column("impellers", sa.LargeBinary, nullable=False),
        sa.Column("knots", sa.LargeBinary, nullable=False),
    )
    op.create_index("ix_ratings_envelope", "ratings", ["displacement", *_ENVELOPE, "generic", "pump_id"])
    maker = sa.ForeignKey("manufacturers.id", ondelete="CASCADE")
    op.create_table(
        "maker_scatter",
        sa.Column("manufacturer_id", sa.Integer, maker, primary_key=True),
        sa.Column("scatter", sa.LargeBinary, nullable=False),
    )
