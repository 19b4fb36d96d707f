"""A study of the centerpoint rule of Basu and Oertel (arXiv:1511.08609), on lines and in the plane.

The half-space depth of an integer point x is the least number of the integer points of P in a closed half-space
through x. The rule asks the oracle where that is greatest. It lists all integer points, so it is for small boxes.

Run `python examples/centerpoint.py` for its oracle calls beside those of the paper's two methods.
"""

import random
from bisect import bisect_right
from fractions import Fraction

import exacticm as icm

METHODS = ("centerpoint", "centroid", "milp")


def angle(across, up, quarter):
    """An integer that rises with the angle of a step, by `quarter` in a quarter turn."""
    length = abs(across) + abs(up)
    return (up if across >= 0 else 2 * length - up) * quarter // length % (4 * quarter)


def emptiest_side(x, points):
    """The other points of the emptiest closed half-plane through x.

    As a half-plane turns about x, its count falls only when a point leaves. So the least is found just after that.
    """
    steps = {z: (*(b - a for a, b in zip(x, z)), 0)[:2] for z in points if z != x}
    # Fractions with denominators up to d differ by 1/d^2 or more, so rounding to that keeps the directions apart.
    quarter = max((abs(across) + abs(up) for across, up in steps.values()), default=1) ** 2
    once = sorted((angle(*step, quarter), z) for z, step in steps.items())
    twice = once + [(turn + 4 * quarter, z) for turn, z in once]
    turns = [turn for turn, _ in twice]
    arcs = ((bisect_right(turns, turn), bisect_right(turns, turn + 2 * quarter)) for turn, _ in once)
    start, stop = min(arcs, key=lambda arc: arc[1] - arc[0], default=(0, 0))
    return {z for _, z in twice[start:stop]}


def centerpoint(polytope):
    """Return an integer point of greatest half-space depth, or None to branch if there is no integer point."""
    if polytope.ambient_dimension > 2:
        raise ValueError("this centerpoint rule is for one or two variables")
    points = list(polytope.integer_points())
    candidates, best, greatest = sorted(points), None, 0
    while candidates:
        totals, count = [sum(column) for column in zip(*candidates)], len(candidates)
        x = min(candidates, key=lambda z: sum((count * a - total) ** 2 for a, total in zip(z, totals)))
        side = emptiest_side(x, points)
        if len(side) + 1 > greatest:
            best, greatest = x, len(side) + 1
        # Through a point of that side runs a smaller half-plane, so none of them beats x.
        candidates = [z for z in candidates if z != x and z not in side]
    return best


def guarantee(step):
    """The claim: of the N integer points, at least ⌈N/2^n⌉ lie on the hyperplane through the query or beyond it."""
    if step.kind != "cut":
        return None
    points, n = list(step.before.integer_points()), step.before.ambient_dimension
    heights = (sum(h * (a - b) for h, a, b in zip(step.normal, z, step.local_point)) for z in points)
    return -(-len(points) // 2**n), sum(height >= 0 for height in heights)


def valley(seed, B):
    """The oracle of a slanted convex quadratic, whose lowest point lies in [0, B]^2."""
    draw = random.Random(seed)
    p, q = (Fraction(draw.randint(0, 7 * B), 7) for _ in range(2))
    slant, steepness = draw.randint(-3, 3), draw.randint(1, 20)

    def f(point):
        along = point[1] - q
        across = point[0] - p + slant * along
        return steepness * across**2 + along**2, (2 * steepness * across, 2 * steepness * across * slant + 2 * along)

    return f


def compare(B, trials):
    """Each method's oracle calls over all trials. Every answer is proved, and the guarantee asserted at every cut."""
    calls = dict.fromkeys(METHODS, 0)
    for seed in range(trials):
        f = valley(seed, B)
        results = [
            icm.minimize(f, n=2, B=B, method=centerpoint, claims={"guarantee": guarantee}),
            icm.minimize(f, n=2, B=B, method="centroid", verify=True),
            icm.minimize(f, n=2, B=B, method="milp", verify=True),
        ]
        if len({result.fun for result in results}) > 1:
            raise RuntimeError(f"the methods disagree on seed {seed}")
        for name, result in zip(METHODS, results):
            calls[name] += result.stats.oracle_calls
    return calls


def main(sides=(7, 15, 31), trials=10):
    print(f"Mean oracle calls on {trials} valleys")
    print(" B", *(f"{name:>12}" for name in METHODS))
    for B in sides:
        print(f"{B:2}", *(f"{total / trials:12.1f}" for total in compare(B, trials).values()))


if __name__ == "__main__":
    main()
