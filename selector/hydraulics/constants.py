"""Physical constants."""

GRAVITY_MS2 = 9.80665
WATER_DENSITY_KGM3 = 998.2  # at 20 °C, the liquid of every catalog curve
WATER_VISCOSITY_M2S = 1.0034e-6
ROUNDING = 1e-9  # relative differences this small come from unit conversion, not from the data
SEA_LEVEL_PA = 101325.0
