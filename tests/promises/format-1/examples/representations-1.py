import numpy as np

import g3p
from g3p.evolution.settings import DEFAULTS
from g3p.evolution.systems import BUILDERS


def distances(population, cases, numbers):
    x, y = np.array(cases.inputs)[numbers, 0], np.array(cases.outputs)[numbers, 0]
    return np.abs(population @ [x**0, x, x**2] - y).astype(float)


class Quadratics:
    suffix = ".txt"

    def __init__(self, settings, problem, files, threads):
        self.train, self.test = problem.train, problem.test
        self.by_distance = settings.errors == "distance"

    def check(self):
        if self.train.input_types + self.train.output_types != ("int", "int"):
            raise g3p.InputError("a quadratic takes one integer and gives one")

    def create(self, size, rng):
        return rng.integers(-9, 10, (size, 3))

    def evaluate(self, population, individuals, cases):
        errors = distances(population[individuals], self.train, cases)
        return errors if self.by_distance else np.sign(errors)

    def count_passes(self, population, individuals, cases):
        return (self.evaluate(population, individuals, cases) == 0).cumprod(axis=1).sum(axis=1)

    def vary(self, population, parents, elites, rng):
        children = population[parents] + rng.integers(-1, 2, (len(parents), 3))
        return np.concatenate([population[elites], children])

    def sizes(self, population):
        return np.count_nonzero(population, axis=1)

    def take(self, population, individual):
        return population[[individual]]

    def simplify(self, program):
        return program

    def passes_test(self, program):
        return self.test and not distances(program, self.test, range(len(self.test))).any()

    def text(self, program):
        return "{} + {} * x + {} * x**2\n".format(*program[0])

    export = text

    def pack(self, population):
        return {"coefficients": population}

    def unpack(self, arrays):
        population = arrays.get("coefficients", np.empty(0))
        if population.shape[1:] != (3,) or population.dtype.kind != "i":
            raise g3p.InputError("the stored population is damaged")
        return population

    def fallbacks(self):
        return 0


DEFAULTS["quadratic", "paper"] = {"errors": "distance"}
BUILDERS["quadratic"] = Quadratics

with open("curve.csv", "w") as file:
    file.writelines(["x,y\n", *(f"{x},{12 - 4 * x + 3 * x**2}\n" for x in range(-20, 21))])
result = g3p.run(train="curve.csv", holdout=0.2, system="quadratic", seed=1, out="runs/curve")
print(result.program)  # 12 + -4 * x + 3 * x**2
