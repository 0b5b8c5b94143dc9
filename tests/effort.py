"""How many seeded cases a property test draws: a third of them, or all under LAYOUTLAB_ALL_CASES, which CI sets."""

import math
import os


def drawn_cases(count):
    return count if os.environ.get("LAYOUTLAB_ALL_CASES") else math.ceil(count / 3)
