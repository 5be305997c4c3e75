"""The tables as the newest migration leaves them. A change here needs a revision in `migrations/`."""

import sqlalchemy as sa
from sqlalchemy import CheckConstraint, Column, Double, ForeignKey, Integer, Table, Text, UniqueConstraint

SCHEMA_REVISION = "0007"

metadata = sa.MetaData()

pump_types = Table(
    "pump_types",
    metadata,
    Column("name", Text, primary_key=True),
    Column("lowest_ns", Double, nullable=False),
    Column("highest_ns", Double, nullable=False),
    CheckConstraint("lowest_ns < highest_ns", name="type_range_rises"),
)

# A `name_key` or `model_key` is the name as it is searched: without case or extra spaces.
manufacturers = Table(
    "manufacturers",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("name", Text, nullable=False),
    Column("name_key", Text, nullable=False),
    UniqueConstraint("name_key", name="one_manufacturer"),
)

families = Table(
    "families",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("manufacturer_id", ForeignKey("manufacturers.id"), nullable=False),
    Column("name", Text, nullable=False),
    Column("name_key", Text, nullable=False),
    UniqueConstraint("manufacturer_id", "name", name="one_family"),
)

pumps = Table(
    "pumps",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("manufacturer_id", ForeignKey("manufacturers.id"), nullable=False),
    Column("family_id", ForeignKey("families.id"), index=True),
    Column("model", Text, nullable=False),
    Column("model_key", Text, nullable=False, index=True),
    # As stated; null where the maker's data does not say.
    Column("type", ForeignKey("pump_types.name")),
    Column("stages", Integer),
    Column("suction", Text),
    Column("min_diameter_m", Double),
    Column("min_speed_rpm", Double),
    Column("max_speed_rpm", Double),
    Column("min_stages", Integer),
    Column("max_stages", Integer),
    UniqueConstraint("manufacturer_id", "model", name="one_pump"),
    CheckConstraint("stages >= 1", name="stages_counted"),
    CheckConstraint("suction IN ('single', 'double')", name="suction_named"),
    CheckConstraint("min_diameter_m > 0 AND min_speed_rpm > 0 AND max_speed_rpm > 0", name="limits_positive"),
)

curves = Table(
    "curves",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("pump_id", ForeignKey("pumps.id", ondelete="CASCADE"), nullable=False),
    Column("speed_rpm", Double, nullable=False),
    Column("diameter_m", Double),
    Column("min_flow_m3s", Double),
    Column("source", Text),
    Column("file", Text, nullable=False),
    Column("doubts", Text, nullable=False),
    Column("revision_id", ForeignKey("revisions.id", name="curve_revision")),
    Column("motor_power_w", Double),
    Column("label", Text),
    UniqueConstraint("pump_id", "speed_rpm", "diameter_m", name="one_curve"),
    CheckConstraint("speed_rpm > 0 AND diameter_m > 0 AND min_flow_m3s >= 0", name="curve_positive"),
)

points = Table(
    "points",
    metadata,
    Column("curve_id", ForeignKey("curves.id", ondelete="CASCADE"), primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("file_row", Integer, nullable=False),
    Column("flow_m3s", Double, nullable=False),
    Column("head_m", Double),
    Column("efficiency", Double),
    Column("power_w", Double),
    Column("npshr_m", Double),
    Column("input_power_w", Double),
    CheckConstraint("flow_m3s >= 0 AND head_m >= 0 AND power_w > 0 AND npshr_m >= 0", name="point_positive"),
    CheckConstraint("efficiency BETWEEN 0 AND 1", name="efficiency_fraction"),
    sqlite_with_rowid=False,
)

# Derived from the points, one row for each pump and published speed. The shortlist reads only the index.
ENVELOPE = (
    *("high_flow_m3s", "high_root_head", "low_flow_m3s", "low_root_head"),
    *("speed_rpm", "lowest_rpm", "highest_rpm", "overspeed_rpm", "nearest_from_rpm", "nearest_to_rpm"),
)
ratings = Table(
    "ratings",
    metadata,
    Column("pump_id", ForeignKey("pumps.id", ondelete="CASCADE"), nullable=False, index=True),
    Column("generic", sa.Boolean, nullable=False),
    Column("displacement", sa.Boolean, nullable=False),
    Column("type", ForeignKey("pump_types.name"), nullable=False),
    *(Column(name, Double, nullable=False) for name in ENVELOPE),
    Column("bounds", sa.LargeBinary, nullable=False),
    Column("impellers", sa.LargeBinary, nullable=False),
    Column("knots", sa.LargeBinary, nullable=False),
    sa.Index("ix_ratings_envelope", "displacement", *ENVELOPE, "generic", "pump_id", "bounds"),
)

# Derived too; see `hydraulics.pumps.hidden_curves`.
maker_scatter = Table(
    "maker_scatter",
    metadata,
    Column("manufacturer_id", ForeignKey("manufacturers.id", ondelete="CASCADE"), primary_key=True),
    Column("scatter", sa.LargeBinary, nullable=False),
)

revisions = Table(
    "revisions",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("action", Text, nullable=False),
    Column("summary", Text, nullable=False),
    Column("made_at", sa.DateTime, nullable=False),  # UTC
    Column("undone_at", sa.DateTime),
)

revision_files = Table(
    "revision_files",
    metadata,
    Column("revision_id", ForeignKey("revisions.id"), primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("name", Text, nullable=False),
    Column("sha256", Text, nullable=False),
)

# Each pump that a revision touched, as JSON of what it was before; null if it was new.
# The range of a type is kept likewise, under its name and an empty manufacturer.
revision_pumps = Table(
    "revision_pumps",
    metadata,
    Column("revision_id", ForeignKey("revisions.id"), primary_key=True),
    Column("manufacturer_key", Text, primary_key=True),
    Column("model", Text, primary_key=True),
    Column("before", Text),
)

# A project is its saved selections. They name their pumps, so they outlast any change to the catalog.
selections = Table(
    "selections",
    metadata,
    Column("project_key", Text, primary_key=True),
    Column("tag_key", Text, primary_key=True),
    Column("project", Text, nullable=False),
    Column("tag", Text, nullable=False),
    Column("saved_at", Text, nullable=False),  # UTC, after ISO 8601
    Column("record", Text, nullable=False),  # JSON, as a sheet carries it
)
