"""The default's settings. Each moves its power or its speed, and none its exact test.

The prices of a model's terms follow from the number of candidates, and are in `terms.py`.
"""

# A table with n > TALL x p adjusts each test for all the other columns. That costs the share p / n
# of the rows, and in return it assumes no sparse model. A model of y may have n / TALL terms.
TALL = 4
# A variable is tested if the screen puts it within this factor of BH's cutoff. More costs time.
SCREEN, GAUSSIAN_SCREEN = 3, 20
# The model of y grows for so many rounds. More fit a complex y better, and cost time.
ROUNDS = 5
# So many of its strongest columns may gain curves and products, and three times as many may enter
# it at all. More also cost time.
STRONGEST = 8
# In a wide table, the penalty of the lasso that finds a column's neighbours, in units of
# sqrt(log p / n). Lower adjusts for more true neighbours, and spends rows on chance ones.
NEIGHBOURS = 1.25
# The ridge penalty on each standardized coefficient. It keeps a fit finite where classes separate.
PENALTY = 1.0
# An amount with one value in more than this share of the rows is modelled as ordered classes.
MOSTLY_TIED = 0.5
# Residuals are cut off at so many standard deviations. Lower helps with heavy tails, and costs
# power with normal noise: under 1% at this value.
HUBER = 2.5
# A p-value under this is clear evidence: of residuals that are not normal or differ in variance,
# of a column that needs all the others to explain it, of a bend, or of drift along the rows.
CLEAR = 0.001
# A column is taken for a function of others if their curves and products leave less than this
# share of what their lines leave.
DERIVED = 0.05
# The share of the level that is spent on curves. More finds more U shapes, and fewer lines.
CURVE_SHARE = 0.1
# Where rows are weighted, the share of the level that the test without weights keeps. It is there
# for strong effects, so it needs little, and more costs the weak ones power.
SPARE_SHARE = 0.01
# The neighbours' z-values count up to CLIP in the lean. The side that they speak against keeps
# LEAST_SHARE of the level, and STEEPNESS says how fast it falls to that. A bolder choice gains
# where the side is right, and loses where it is wrong.
CLIP, LEAST_SHARE, STEEPNESS = 1.5, 0.05, 6
# The prior on the number of discoveries. BH at the first share of the level forecasts a count R,
# and the prior reaches down to R less the second number times sqrt(R). The third is the share that
# it keeps for all smaller counts. A forecast that is too high loses far more than one that is too
# low, and the Gaussian tests have rougher forecasts.
PRIOR, GAUSSIAN_PRIOR = (0.85, 0.5, 0.05), (0.7, 0.8, 0.1)
# The most variables that a column's nested sets may hold, from the smallest set to the largest.
# More steps find tighter sets, and leave each a smaller share of the level.
SET_SIZES = (2, 3, 4, 6, 10, 20, 40, 80)
# A set of up to so many is small. Larger ones say less, and get less of the level.
SMALL_SET = 10
# A larger set is a candidate if to leave it out frees so many times more of the column's variance.
SET_GAIN = 1.2
# The shares of the sets' level for the whole table, and for sets that must do without members
# which are in another finding. More helps those, and costs all the other sets.
WHOLE_SHARE, TRIMMED_SHARE = 0.2, 0.2
# Sets are sought around each variable that the model of y uses, if the screen puts them within
# this factor of their cutoff, and around so many of its closest stand-ins. More costs time.
SET_SCREEN, RELATIVES = 30, 5
# The whole table is tested by so many of its principal components at a time.
COMPONENTS = (1, 4, 16)
