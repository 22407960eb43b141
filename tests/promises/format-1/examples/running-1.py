import g3p

result = g3p.run("small-or-large", sampler="informed:rate=0.05", generations=20, seed=1)
print(result.solved, result.train_passed)
print(result.program)
