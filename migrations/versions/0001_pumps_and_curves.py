"""Pumps, their published curves, the type ranges and the derived ratings."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    types = op.create_table(
        "pump_types",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("lowest_ns", sa.Double, nullable=False),
        sa.Column("highest_ns", sa.Double, nullable=False),
        sa.CheckConstraint("lowest_ns < highest_ns", name="type_range_rises"),
    )
    ranges = [("displacement", 0, 500), ("radial", 500, 5000), ("mixed", 4000, 10000), ("axial", 9000, 15000)]
    op.bulk_insert(types, [dict(zip(("name", "lowest_ns", "highest_ns"), entry)) for entry in ranges])
    op.create_table(
        "manufacturers",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("name_key", sa.Text, nullable=False),
        sa.UniqueConstraint("name_key", name="one_manufacturer"),
    )
    op.create_table(
        "families",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("manufacturer_id", sa.Integer, sa.ForeignKey("manufacturers.id"), nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("name_key", sa.Text, nullable=False),
        sa.UniqueConstraint("manufacturer_id", "name", name="one_family"),
    )
    op.create_table(
        "pumps",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("manufacturer_id", sa.Integer, sa.ForeignKey("manufacturers.id"), nullable=False),
        sa.Column("family_id", sa.Integer, sa.ForeignKey("families.id"), index=True),
        sa.Column("model", sa.Text, nullable=False),
        sa.Column("model_key", sa.Text, nullable=False, index=True),
        sa.Column("type", sa.Text, sa.ForeignKey("pump_types.name")),
        sa.Column("stages", sa.Integer),
        sa.Column("suction", sa.Text),
        *(sa.Column(name, sa.Double) for name in ("min_diameter_m", "min_speed_rpm", "max_speed_rpm")),
        sa.UniqueConstraint("manufacturer_id", "model", name="one_pump"),
        sa.CheckConstraint("stages >= 1", name="stages_counted"),
        sa.CheckConstraint("suction IN ('single', 'double')", name="suction_named"),
        sa.CheckConstraint("min_diameter_m > 0 AND min_speed_rpm > 0 AND max_speed_rpm > 0", name="limits_positive"),
    )
    op.create_table(
        "curves",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("pump_id", sa.Integer, sa.ForeignKey("pumps.id", ondelete="CASCADE"), nullable=False),
        sa.Column("speed_rpm", sa.Double, nullable=False),
        sa.Column("diameter_m", sa.Double),
        sa.Column("min_flow_m3s", sa.Double),
        sa.Column("source", sa.Text),
        sa.Column("file", sa.Text, nullable=False),
        sa.Column("doubts", sa.Text, nullable=False),
        sa.UniqueConstraint("pump_id", "speed_rpm", "diameter_m", name="one_curve"),
        sa.CheckConstraint("speed_rpm > 0 AND diameter_m > 0 AND min_flow_m3s >= 0", name="curve_positive"),
    )
    op.create_table(
        "points",
        sa.Column("curve_id", sa.Integer, sa.ForeignKey("curves.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("file_row", sa.Integer, nullable=False),
        sa.Column("flow_m3s", sa.Double, nullable=False),
        *(sa.Column(name, sa.Double) for name in ("head_m", "efficiency", "power_w", "npshr_m")),
        sa.CheckConstraint("flow_m3s >= 0 AND head_m >= 0 AND power_w > 0 AND npshr_m >= 0", name="point_positive"),
        sa.CheckConstraint("efficiency BETWEEN 0 AND 1", name="efficiency_fraction"),
        sqlite_with_rowid=False,
    )
    envelope = (
        *("high_flow_m3s", "high_root_head", "low_flow_m3s", "low_root_head", "top_efficiency", "efficiency_slope"),
        *("speed_rpm", "lowest_rpm", "highest_rpm", "overspeed_rpm", "nearest_from_rpm", "nearest_to_rpm"),
    )
    op.create_table(
        "ratings",
        sa.Column("pump_id", sa.Integer, sa.ForeignKey("pumps.id", ondelete="CASCADE"), nullable=False, index=True),
        sa.Column("generic", sa.Boolean, nullable=False),
        sa.Column("displacement", sa.Boolean, nullable=False),
        sa.Column("type", sa.Text, sa.ForeignKey("pump_types.name"), nullable=False),
        *(sa.Column(name, sa.Double, nullable=False) for name in envelope),
        sa.Column("impellers", sa.LargeBinary, nullable=False),
        sa.Column("knots", sa.LargeBinary, nullable=False),
    )
    op.create_index("ix_ratings_envelope", "ratings", ["displacement", *envelope, "generic", "pump_id"])
