"""How near is near enough, when a chart is read, with the reasons.

These decide what is stored. The fine geometry of joining and following lines keeps its figures beside its code.
"""

FEWEST_DECIMALS = 3  # numbers such as 2,5 that show which decimal mark a page uses

# Limits on the work for one page.
MOST_NUMBERS = 2500
MOST_LINES = 200  # in one panel

# The numbers of a scale, in font sizes.
ALIGNED = 0.35  # by which the numbers of one row or column may stand apart, as OCR's boxes do
LIKE_TYPE = 1.7  # the ratio of two sizes of type that OCR may give to one scale
NUMBER_OFF_LINE = 0.4  # a number that was placed by hand
NUMBER_OFF_TICK = 0.75  # some are set beside their ticks, and not under them
SAME_SHIFT = 0.1  # between the offsets of two numbers from their ticks
TICK_OFF_LINE = 0.07  # ticks that lie closer to a straight line make an even scale
TICK_REACH = 2  # from a number to the near end of its tick
AXIS_REACH = 3  # from the numbers to their axis
GRID_LINE = 5  # a longer tick is a line of the grid
LOWEST_PANEL = 2.5
TITLE_REACH = 6  # from a scale to its title
TITLE_TIE = 0.7  # a title is offered to each axis that is no further than this beyond the nearest
FLOW_SCALE_REACH = 14  # from a panel to the furthest of its flow scales

# Scales, as ratios.
LONGEST_SKIP = 4.2  # times the longest step so far; OCR may have missed three numbers
PITCH_CHANGE = 2.3  # from one step of an uneven scale to the next; a step may double
EVEN_SCALE, EVEN_SHARE = 0.004, 0.75  # a scale is even if that share of its ticks lie so near a line, by its length
TICKED_SHARE = 0.75  # of the numbers of an unusual scale, that must have a tick
SCALES_AGREE = 0.035  # second scales are often drawn by hand, and one of pressure depends on the density
RATIO_NAMES_UNIT = 0.02  # stricter, as L/s and gpm are only 5 % from m³/h and L/min in their ratio
SLOPPY_SCALE = 0.12  # a scale that is further off is in another unit: the nearest two, gpm and igpm, differ by 20 %
LIKE_RANGE = 1.6  # the panels of one chart may run to different flows, but not in another unit

# Panels, as shares of a length.
SIDE_BY_SIDE = 0.4  # of the shorter of two upright scales, that runs beside the other in one panel
SAME_FLOWS = 0.8  # the same for level scales in one stack
SCALE_ASIDE = 0.35  # of the flow axis, from its end to an upright scale
PANEL_GAP = 0.7  # of the head panel's height, between two panels of one chart
LOW_PANEL = 0.8  # of the head panel's height; a taller one may be a chart of its own
TALLEST_STACK = 2  # times the flow axis, from a panel down to that

# Lines, in chart units.
CHART_WIDTH = 600  # of the flow axis; about its size on a page of 1000
ON_LINE = 1.5  # about the width of a line
STRAIGHT = 1.8  # the bow of a line that is meant to be straight
SAME_START = 12  # between the left ends of curves that start at one flow
DASHED_START = 50  # of a curve in a picture, whose first dashes may be lost
LONG_LINE = 180  # a shorter one may be a leader or a part of a drawing, and is not reported if it is unused
LONGEST_LEADER = 250
LONGEST_MARK = 25  # a longer line across a head curve is a contour
CONTOUR_SHORT = 2.5  # a contour may stop this far short of the curve, between two dashes
TRACED_SHORT = 6  # the tracing of a contour in a picture may stop this far short of a thick line
SAME_CROSSING = 8
CLOSEST_POINTS = 0.3  # that are stored, along the flow axis
SAME_COLOUR = 0.2  # in red, green or blue, from 0 to 1
SAME_WEIGHT = 1.45  # the ratio of two widths of line

# The shape of a head curve, as shares of its axis.
LEAST_FALL = 0.015
MOST_DROOP = 0.12  # of the shut-off head below the peak
LATEST_START, SHORTEST_HEAD = 0.35, 0.4  # of the widest curve; a line that starts later, or is shorter, is a contour
ARCHED = 0.025  # the bow of a head curve, over its length
MOST_SADDLE = 0.05
POINTS_ERROR, TRACED_POINTS_ERROR = 0.0006, 0.003  # of the curve through the stored points, from the line

# Labels, in font sizes.
LABEL_REACH = 2.9  # from a label to its line
NO_LABEL = 4  # the cost of a line with none; above the reach, so that labelling all beats labelling most well
PLACED_UNLIKE = 0.8  # the cost of a label that stands below its line, say, where the others stand above
AGAINST_ITS_LEADER = 1.5  # the cost of a line that a label stands at, while a leader points to another
CLEARLY_NEARER = 0.7  # a label that is so much nearer to one line is not moved to another to keep the order
LABEL_MARGIN = 0.3  # by which an assignment must beat any other that changes a pair
TOUCHES_ITS_LINE = 0.4  # so near a label needs no leader
LEADER_GAP = 1.3  # from a label to the start of its leader, or to its sample in a legend
LEADER_TIP = 0.35  # from the end of a leader to its line
NUMBER_REACH = 1.3  # from the number of a contour to that
VALUE_BESIDE, VALUE_UNDER = 25, 5  # from a caption to its value

# What pumps are like.
LAWS = {"diameter": (2, 0.45), "speed": (2, 0.1), "stages": (1, 0.06)}  # head's exponent, and the share it may stray
LAW_SCATTER = {"diameter": 0.07, "speed": 0.035, "stages": 0.035}  # in the ratio of two heads; makers' trims are rough
OFF_WHOLE_STAGE = 0.3
MOST_CURVES = 0.6  # of a chart's curves, that labels must fit to be believed
DEEPEST_TRIM = 1.7  # the ratio of a pump's largest impeller to its smallest
LEAST_HEAD_COEFFICIENT, MOST_HEAD_COEFFICIENT = 0.55, 1.35  # 2gH/u² near shut-off; real curves give 0.6 to 1.25
LEAST_FLOW_COEFFICIENT, MOST_FLOW_COEFFICIENT = 0.002, 0.5  # at the end of the curve; narrow impellers give 0.003
LOWEST_EFFICIENCY, HIGHEST_EFFICIENCY = 8, 94.5  # percent, at best efficiency
LOWEST_MOTOR_EFFICIENCY = {500: 0.5, 3000: 0.62, 10_000: 0.86}  # by its input in W; small ones run in water
POWER_MATCHES = 0.04  # between an efficiency and ρgQH/P, to tell which lines are a pair
POWER_CONFIRMS = 0.06  # the same, to count as a witness
POWER_AGREES = 0.12  # the same, to store both; makers' own differ so much, and the import warns from 5 %
SAME_END = 0.012  # between the last flows of a head curve and of its power or efficiency
SHARED_FLOWS = 0.25  # of a head curve's flows, that its companion must have
FEWEST_MARKS = 4  # any three would lie on a smooth curve
MARK_SCATTER = 2  # points of efficiency about that curve
PEAK_RISE = 5  # points, from the highest contour to the best efficiency
LEAST_OF_MOTOR, MOST_OF_MOTOR = 0.2, 1.15  # the water power over the rating, which may have a service factor
MOST_NPSHR_M = 100  # more is a scale that was misread
THIN_CST = 20  # makers commonly give their water curves as valid up to this
TABLE_AGREES = 0.03  # of a chart's highest head or flow, from a curve to a point of the maker's table

# The evidence for a model's name. Type twice the size of the scales' gives 2, and standing over the chart 1.5.
HEADING = 1.2  # its type, over that of the scales
CAPTIONED, SERIES = 5, 1.5  # for a caption such as "Model", and for the word "Series"
LEAST_MODEL_MERIT = 1
MODEL_MARGIN = 0.4
