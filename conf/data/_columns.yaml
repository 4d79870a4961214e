# @package columns
# Your names for a sensor table's columns, where the usual spellings do not find them.
unit: null
cycle: null
failed: null   # 1 or yes for a unit that failed; 0 or no for one still running
settings: []   # the columns that tell how a unit is being run
ignore: []
rename: null   # sensors, as {yours: the_models}
