from g3p.problems import load_cases; print(load_cases('repeat.csv').describe())
