import numpy as np

from malbp.hybrid.evolution.recipes import Recipes


def test_recipes_move_toward_what_does_well_through_noise():
    draws, recipes, tried = np.random.default_rng(0), Recipes(0.5, 0.3), []
    for _ in range(200):
        tried.append(recipe := recipes.trial(draws))
        recipes.judge(recipe, "line", recipe.dives - recipe.skip + draws.normal(0, 0.2))
    late = np.array([(recipe.dives, recipe.skip) for recipe in tried[-50:]]).mean(axis=0)
    assert late[0] - late[1] > 0.4
    assert 0 <= np.min(tried) <= np.max(tried) <= 1
