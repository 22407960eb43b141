from g3p.testing import check_selector; check_selector('rarity', plugins=['mine.py'])
