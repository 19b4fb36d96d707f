"""An independent checker of VIPR files, in fractions."""

from fractions import Fraction

SENSES = {"L": -1, "E": 0, "G": 1}


def dominates(strong, weak):
    sense, right, left = strong
    if not left and (sense * right > 0 or (sense == 0 and right)):
        return True
    return left == weak[2] and sense in (0, weak[0]) and weak[0] * (right - weak[1]) >= 0


def check_vipr(text):
    """Returns None for proven infeasibility, and else the proven optimum."""
    words = iter(" ".join(line for line in text.splitlines() if not line.startswith("%")).split())

    def expect(*wanted):
        assert tuple(next(words) for _ in wanted) == wanted

    def counted(keyword, read):
        expect(keyword)
        return [read() for _ in range(int(next(words)))]

    def sparse():
        size = next(words)
        return objective if size == "OBJ" else {int(next(words)): Fraction(next(words)) for _ in range(int(size))}

    def constraint():
        next(words)
        return SENSES[next(words)], Fraction(next(words)), sparse()

    expect("VER", "1.0")
    counted("VAR", words.__next__)
    integers = set(map(int, counted("INT", words.__next__)))
    expect("OBJ", "min")
    objective = sparse()
    expect("CON")
    total, _ = int(next(words)), next(words)
    rows = [constraint() for _ in range(total)]
    expect("RTP")
    bounds = None if next(words) == "infeas" else (Fraction(next(words)), Fraction(next(words)))
    solutions = counted("SOL", lambda: (next(words), sparse())[1])
    for x in solutions:
        assert all(x.get(j, 0).denominator == 1 for j in integers)
        for sense, right, left in rows:
            gap = sum(a * x.get(j, 0) for j, a in left.items()) - right
            assert sense * gap >= 0 if sense else gap == 0
    assumptions = [set() for _ in rows]

    def derivation():
        row = constraint()
        expect("{")
        rule, needs = next(words), {len(rows)}
        if rule == "lin":
            weights, left = sparse(), {}
            assert all(weight * rows[i][0] >= 0 for i, weight in weights.items())
            for i, weight in weights.items():
                for j, a in rows[i][2].items():
                    left[j] = left.get(j, 0) + weight * a
            right = sum(weight * rows[i][1] for i, weight in weights.items())
            assert dominates((1, right, {j: a for j, a in left.items() if a}), row)
            needs = set().union(*(assumptions[i] for i in weights))
        elif rule != "asm":
            assert rule == "uns"
            first, low, second, high = (int(next(words)) for _ in range(4))
            sense, level, form = rows[low]
            assert (sense, level.denominator, rows[high]) == (-1, 1, (1, level + 1, form))
            assert all(j in integers and a.denominator == 1 for j, a in form.items())
            assert dominates(rows[first], row)
            assert dominates(rows[second], row)
            needs = assumptions[first] - {low} | assumptions[second] - {high}
        expect("}", "-1")
        rows.append(row)
        assumptions.append(needs)

    assert counted("DER", derivation)
    assert (next(words, None), assumptions[-1]) == (None, set())
    assert dominates(rows[-1], (1, 1, {}) if bounds is None else (1, bounds[0], objective))
    assert bounds is None or bounds[0] == bounds[1] == sum(a * solutions[0].get(j, 0) for j, a in objective.items())
    return bounds and bounds[0]
