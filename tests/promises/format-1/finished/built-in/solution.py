def solve(in0):
    return ''
