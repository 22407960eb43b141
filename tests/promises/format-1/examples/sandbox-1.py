import g3p

g3p.Sandbox().run("res0 = in0 + 1", [41], outputs=1)  # (42,), or raises g3p.ProgramError
