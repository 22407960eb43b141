import g3p

records = g3p.compare(
    "small-or-large", sampler=["random", "informed"], runs=3, budget=1e5, out="runs/first"
)
assert records == g3p.load_results("runs/first")
