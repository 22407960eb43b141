import g3p

state = g3p.push.execute(["in1", {"int": 3}, "integer_mod", {"str": "a"}, "string_print"], [11])
assert (state["integer"], state["print"]) == ([2], "a")
