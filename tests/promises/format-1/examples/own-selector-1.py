from dataclasses import dataclass

import g3p


@g3p.selector("rarity")
@dataclass
class Rarity:
    """Favors individuals that pass the cases which few others pass."""

    power: float = 2.0

    def select(self, errors, count, rng):
        passes = errors == 0  # passes[individual, case]
        rarity = 1 / (1 + passes.sum(axis=0))
        weights = (passes * rarity**self.power).sum(axis=1) + 1e-12
        return rng.choice(len(errors), count, p=weights / weights.sum())
