from collections import Counter

import numpy as np
import pytest

from g3p.push.genomes import Genomes, join
from g3p.push.umad import Mutator

NEW = np.array([9], np.int32)


def genomes(*lists):
    return Genomes.of([np.array(genes, np.int32) for genes in lists])


def lists(population):
    return [tuple(population[at].tolist()) for at in range(len(population))]


def test_the_children_of_one_gene_come_with_the_exact_probabilities():
    count, added, kept = 40_000, 0.25, 0.8
    children = Mutator(NEW, added).children(genomes([1]), np.zeros(count, np.int64), 1, 0, count)
    expected = {
        (): (1 - added) * (1 - kept) + added * (1 - kept) ** 2,
        (1,): (1 - added) * kept + added * kept * (1 - kept),
        (9,): added * kept * (1 - kept),
        (1, 9): added * kept**2 / 2,
        (9, 1): added * kept**2 / 2,
    }
    found = {child: times / count for child, times in Counter(lists(children)).items()}
    assert found == pytest.approx(expected, abs=0.007)


def test_children_keep_their_parents_order_and_mean_length_and_the_empty_stay_empty():
    parents = np.array([0, 1] * 200)
    children = lists(Mutator(NEW, 0.1).children(genomes([], range(10, 210)), parents, 1, 0, 400))
    assert set(children[::2]) == {()}
    assert np.mean([len(child) for child in children[1::2]]) == pytest.approx(200, abs=1.5)
    for child in children[1::2]:
        old = [gene for gene in child if gene != 9]
        assert old == sorted(set(old))


def test_a_child_does_not_depend_on_which_others_are_made_with_it():
    mutator, population = Mutator(NEW, 0.3), genomes(range(20), range(30, 35))
    parents = np.array([0, 1, 1, 0, 0])
    parts = [mutator.children(population, parents, 7, *span) for span in ((0, 2), (2, 5))]
    assert lists(join(parts)) == lists(mutator.children(population, parents, 7, 0, 5))


def test_first_genomes_have_uniform_lengths_and_uniform_genes():
    population = Mutator(np.array([0, 0, 0, 1], np.int32), 0.1).random_genomes(10_000, 4, 1)
    assert np.bincount(population.sizes()) / 10_000 == pytest.approx([0.2] * 5, abs=0.015)
    assert population.genes.mean() == pytest.approx(0.25, abs=0.01)
