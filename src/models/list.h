/* The built-in models, one line for each file of this folder. Included with BUILT_IN defined. */
BUILT_IN(jin_xin)
BUILT_IN(jin_xin_2d)
BUILT_IN(shallow_water)
BUILT_IN(broadwell)
BUILT_IN(euler_heat)
