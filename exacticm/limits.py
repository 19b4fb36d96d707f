"""Limits on input, far above real use. Past one, the answer is a quick refusal."""

FILE_BYTES = 16 * 2**20
"""The size of a problem or polytope file, after decompression."""

CERTIFICATE_BYTES = 128 * 2**20

PROOF_BYTES = 3 * CERTIFICATE_BYTES
"""The memory that a proof may hold, as a tree and again as a certificate. Past it, the answer comes without one."""

NESTING = 100
"""The depth to which parentheses, calls, signs and powers may stand inside one another."""

DIGITS = 100_000
"""Decimal digits of a number, written out or computed from constants."""

DEGREE = 1_000
"""The exponent of a variable expression. The exponents of nested powers multiply."""

COUPLED_VARIABLES = 200
"""The number of variables that are multiplied by other variables, in one expression."""

VARIABLES = 2_000
INTEGER_VARIABLES = 2_000
CONSTRAINTS = 50_000
"""These three bound what is solved. Larger models are read, and refused when they are handed to a solver."""

ENTRIES = 15_000_000
"""The number of variables times that of constraints, since the relaxation writes out each row's zeros."""

COLUMNS = 4_500
"""The number of variables and nonlinear terms in the linear relaxation."""

POLYTOPE_DIMENSION = 12
"""The dimension of a polytope, and so the number of integer variables in the paper's methods."""

PRECISION = 4096
"""Bits, beyond the size of the point, after which a comparison of irrational numbers is left undecided."""

MAGNITUDE = 2**17
"""Bits in the largest irrational value that is given rational bounds."""
