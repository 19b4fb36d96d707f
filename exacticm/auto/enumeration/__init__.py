"""Lists the integer points of an ellipsoid, to minimize a definite quadratic over a box."""
