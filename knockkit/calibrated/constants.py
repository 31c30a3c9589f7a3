"""Every setting of the default. Each moves its power or its speed, and none its exact test."""

# A table with n > TALL x p adjusts each test for all the other columns. That costs the share p / n
# of the rows, and in return it assumes no sparse model. A model of y may have n / TALL terms.
TALL = 4
# A variable is tested if the screen puts it within this factor of BH's cutoff. More costs time.
SCREEN, GAUSSIAN_SCREEN = 3, 20
# The model of y grows for so many rounds, to so many terms. More fit a complex y, and cost time.
ROUNDS, MOST_TERMS = 5, 60
# So many of its strongest columns may gain curves and products. More also cost time.
STRONGEST = 8
# The ridge penalty on each standardized coefficient. It keeps a fit finite where classes separate.
PENALTY = 1.0
# An amount with one value in more than this share of the rows is modelled as ordered classes.
MOSTLY_TIED = 0.5
# Residuals are cut off at so many standard deviations. Lower helps with heavy tails, and costs
# power with normal noise: about 1% at this value.
HUBER = 2.0
# A p-value under this is clear evidence: of residuals that are not normal or differ in variance,
# of a column that needs all the others to explain it, of a bend, or of drift along the rows.
CLEAR = 0.001
# The share of the level that is spent on curves. More finds more U shapes, and fewer lines.
CURVE_SHARE = 0.1
# The neighbours' z-values count up to CLIP in the lean. The side that they speak against keeps
# LEAST_SHARE of the level, and STEEPNESS says how fast it falls to that. A bolder choice gains
# where the side is right, and loses where it is wrong.
CLIP, LEAST_SHARE, STEEPNESS = 1.5, 0.05, 6
# The number of discoveries is forecast by BH at this share of the level. A forecast that is too
# high loses far more than one that is too low. The Gaussian tests have rougher forecasts.
CAUTION, GAUSSIAN_CAUTION = 0.95, 0.7
# The share of the prior that is spread over all smaller counts, in case the forecast is too high.
HEDGE = 0.1
