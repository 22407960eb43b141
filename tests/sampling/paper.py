"""The paper's eleven configurations, each with its generation limit."""

GENERATION_LIMITS = [
    ("all", 300),
    ("random:rate=0.05", 6000),
    ("informed:rate=0.05,parent_rate=1,interval=1", 300),
    ("informed:rate=0.05,parent_rate=0.01,interval=1", 5042),
    ("informed:rate=0.05,parent_rate=0.01,interval=10", 5888),
    ("informed:rate=0.05,parent_rate=0.01,interval=100", 5988),
    ("random:rate=0.1", 3000),
    ("informed:rate=0.1,parent_rate=1,interval=1", 300),
    ("informed:rate=0.1,parent_rate=0.01,interval=1", 2752),
    ("informed:rate=0.1,parent_rate=0.01,interval=10", 2973),
    ("informed:rate=0.1,parent_rate=0.01,interval=100", 2997),
]
