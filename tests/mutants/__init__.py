"""Plants one small fault at a time in the code that the judges do not trust, and looks for a wrong checked answer.

mutmut and Cosmic Ray ask whether a test suite fails, and count every failure alike. Here a violation, a crash and a
harmless mutant are all acceptable, and the verdict depends on how a run ends. Each mutant also needs its own few
problems, and must cost milliseconds. So this tool swaps one function's code in a forked process.
"""
