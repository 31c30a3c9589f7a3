"""The default's settings. They affect power and speed, but not the validity of its exact test.

The penalties for adding a term to a model follow from the number of candidates. They are in
`terms.py`.
"""

# A table with n > TALL x p adjusts each test for all the other columns. That costs the share p / n
# of the rows, and in return it assumes no sparse model. A model of y may have n / TALL terms.
TALL = 4
# A variable is tested if the screen puts it within this factor of BH's cutoff. More costs time.
SCREEN, GAUSSIAN_SCREEN = 3, 20
# The most rounds of forward selection in the model of y. More fit a complex y better, and cost
# time.
ROUNDS = 5
# The number of that model's strongest columns that may gain curves and products. Three times as
# many may enter it as linear terms. More also cost time.
STRONGEST = 8
# In a wide table, the penalty of the lasso that finds a column's neighbours, in units of
# sqrt(log p / n). Lower adjusts for more true neighbours, and spends rows on chance ones.
NEIGHBOURS = 1.25
# The ridge penalty on each standardized coefficient. It keeps a fit finite where classes separate.
PENALTY = 1.0
# A numeric or count y is modelled as ordered classes if one value is in more than this share of the
# rows.
MOSTLY_TIED = 0.5
# Residuals are clipped at this many standard deviations. Lower helps with heavy tails, and costs
# power with normal noise: under 1% at this value.
HUBER = 2.5
# A p-value under this is clear evidence: of residuals that are not normal or differ in variance,
# of a column that needs all the others to explain it, of a bend, or of drift along the rows.
CLEAR = 0.001
# A column counts as a function of others if their curves and products cut its residual variance to
# less than this share of that in the linear regression.
DERIVED = 0.05
# The share of the level that is spent on curves. More finds more U shapes, and fewer lines.
CURVE_SHARE = 0.1
# Where rows are weighted, the share of the level that the test without weights keeps. It is there
# for strong effects, so it needs little, and more costs the weak ones power.
SPARE_SHARE = 0.01
# The lean predicts the sign of an effect from the other columns' z-values, clipped at CLIP. The
# less likely sign keeps at least LEAST_SHARE of the level, and STEEPNESS is the slope of the
# logistic curve that leads there. A more uneven split gains power if the predicted sign is right,
# and loses power if it is wrong.
CLIP, LEAST_SHARE, STEEPNESS = 1.5, 0.05, 6
# (caution, reach, hedge) for the prior on the number of discoveries. BH at caution x level
# forecasts a count R, and the prior reaches down to R - reach sqrt(R). The probability `hedge` is
# spread over all smaller counts too. A forecast that is too high loses far more power than one that
# is too low, and the Gaussian tests have rougher forecasts.
PRIOR, GAUSSIAN_PRIOR = (0.85, 0.5, 0.05), (0.7, 0.8, 0.1)
# The most variables that a column's nested sets may hold, from the smallest set to the largest.
# More steps find tighter sets, and leave each a smaller share of the level.
SET_SIZES = (2, 3, 4, 6, 10, 20, 40, 80)
# The largest size of a small set. Larger ones say less, and get less of the level.
SMALL_SET = 10
# A larger set is a candidate only if it multiplies the column's residual variance, given the
# columns outside the set, by at least this factor.
SET_GAIN = 1.2
# The shares of the sets' level for the whole table, and for sets that have lost members to another
# finding. More helps those, and costs all the other sets.
WHOLE_SHARE, TRIMMED_SHARE = 0.2, 0.2
# Sets are sought around each variable that the model of y uses, if the screen puts them within the
# factor SET_SCREEN of their cutoff, and around its RELATIVES closest stand-ins. More costs time.
SET_SCREEN, RELATIVES = 30, 5
# The numbers of leading principal components in the tests of the whole table.
COMPONENTS = (1, 4, 16)
