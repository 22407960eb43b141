"""The shapes of a program, which are the alternatives of the start rule.

A shape fixes the loop and leaves small typed holes in it, as Origami does (Fernandes, de França and
Francesquini, 2023). Under `--shapes`, its weight is its share of a run's time.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from g3p.grammar_generation import fragments
from g3p.grammar_generation.choice import for_list
from g3p.grammar_generation.columns import Column, item_of
from g3p.grammar_generation.draft import START, Draft
from g3p.grammar_generation.plan import Plan

VARIABLES = frozenset({"x", "y", "i", "b", "d", "items"})


class Walk(NamedTuple):
    """One way to go through the inputs."""

    clause: str  # The `for`, in BNF.
    scope: str  # The parameters that it sets.
    weight: int
    accumulates: bool = False  # Whether it also heads a statement, and not only a comprehension.

    def comprehension(self, symbol: str) -> str:
        """Return the inside of a comprehension whose items have that rule."""
        return f"<{symbol}({self.scope})> {self.clause}<filter({self.scope})>"


def add_shapes(draft: Draft, plan: Plan, ending: list[str]) -> None:
    """Add the start rule, and the loops that it needs. Each shape closes with `ending`'s lines."""
    walks = list(_walks(plan))
    for weight, lines in (*_expressions(plan), *_summaries(plan, walks), *_loops(plan, walks)):
        draft.add_alternatives(START, ["\n".join([*lines, *ending]) + f" @{weight}"])
    for symbol in plan.sequences:
        anything = "text" if symbol == "str" else symbol
        draft.add(f"<{symbol}_source> ::= <{symbol}_input> @8 | <{anything}>")
    if output := _accumulator(plan):
        state = _state_type(output)
        draft.add(fragments.LOOP.replace("$RESULT", output).replace("$STATE", state))
        of_list = for_list(fragments.ACCUMULATING_LIST, output)
        draft.add(fragments.ACCUMULATING.get(output, of_list))
    if plan.sequences:
        _add_comprehensions(draft, plan, walks)


def _walks(plan: Plan) -> Iterator[Walk]:
    for symbol in plan.sequences:
        item, source = item_of(symbol) or "char", f"<{symbol}_source>"
        yield Walk(f"for i, x in enumerate({source})", f"i=int,x={item}", 6, accumulates=True)
        if sum(column.symbol == symbol for column in plan.inputs) > 1:
            pairs, weight = f"{source}, {source}", 6
        else:  # Each item with the next.
            pairs, weight = f"<{symbol}_input>, <{symbol}_input>[1:]", 2
        yield Walk(f"for i, (x, y) in enumerate(zip({pairs}))", f"i=int,x={item},y={item}", weight)
    if "str" in plan.sequences:
        yield Walk("for i, x in enumerate(<words>)", "i=int,x=str", 4, accumulates=True)
    if plan.sequences:
        yield Walk("for x in <range>", "x=int", 1)
    elif plan.counts:
        yield Walk("for x in <range>", "x=int", 6, accumulates=True)
        if not plan.is_regression:
            digits = "[int(d) for d in str(abs(<int_input>))]"
            yield Walk(f"for i, x in enumerate({digits})", "i=int,x=int", 2)


def _expressions(plan: Plan) -> Iterator[tuple[int, list[str]]]:
    """Yield the shapes without a loop of their own, each as its weight and its lines."""
    yield 8 if plan.sequences else 12, _results(plan, lambda _: None)
    if plan.is_regression:
        yield 3 if plan.counts else 12, _results(plan, lambda _: "<float_scaled>")
    if len(plan.computed) > 1:
        yield 3, ["b = <int>", *_results(plan, lambda column: f"<{column.variable}(b=int)>")]


def _summaries(plan: Plan, walks: list[Walk]) -> Iterator[tuple[int, list[str]]]:
    """Yield the shapes that map and filter into a list, and take the outputs from that."""
    items = {column: item_of(column.symbol) or column.symbol for column in plan.computed}
    for item in dict.fromkeys(items.values()):
        summaries = {c: f"<{c.symbol}_summary>" for c in plan.computed if items[c] == item}
        for walk in walks:
            comprehension = f"items = [{walk.comprehension(f'{item}_any')}]"
            yield walk.weight, [comprehension, *_results(plan, summaries.get)]
    if plan.sequences and [column.symbol for column in plan.outputs] == ["str"] and plan.computed:
        comprehension = f"items = [{walks[0].comprehension('int_any')}]"
        yield 3, [comprehension, "res0 = <str_given> + str(<int_summary>)"]
        yield 1, [comprehension, "res0 = <str_given> + chr(<int_summary>)"]


def _loops(plan: Plan, walks: list[Walk]) -> Iterator[tuple[int, list[str]]]:
    """Yield the shapes that build the one output up in a `for` or a `while`."""
    if not (output := _accumulator(plan)):
        return
    start, state = f"res0 = <{output}_start>", _state_type(output)
    for walk in (walk for walk in walks if walk.accumulates):
        scope = f"{walk.scope},res={output}"
        weight = walk.weight // 2 + (0 if plan.sequences else 2)
        yield weight, [start, f"{walk.clause}:{{:<update({scope})>:}}"]
        loop = f"{walk.clause}:{{:<steps({scope},b={state})>:}}"
        yield walk.weight // 3, [start, f"b = <{state}_start>", loop]
    if not plan.sequences:
        loop = f"while b > <floor>:{{:<countdown(res={output},b=int)>:}}"
        yield 4, [start, "b = <counter>", loop]


def _add_comprehensions(draft: Draft, plan: Plan, walks: list[Walk]) -> None:
    """Add <each>, a comprehension inside an expression. Loops nest at most two deep."""
    for symbol in plan.types:
        draft.add(f"<item(of={symbol})> ::= <{symbol}>")
    outer = [f"{walk.comprehension('item')} @{walk.weight}" for walk in walks]
    draft.add_alternatives("each(x=none,res=none)", outer)
    sources = {t: item for t in plan.types if (item := item_of(t)) and t != "str_list"}
    sources |= {"text": "char"} if "str" in plan.sequences else {}
    inner = (Walk(f"for y in <{source}>", f"y={item}", 1) for source, item in sources.items())
    draft.add_alternatives(
        "each(x!=none,y=none,b=none)", [walk.comprehension("item") for walk in inner]
    )


def _results(plan: Plan, expression_for: Callable[[Column], str | None]) -> list[str]:
    """Return an assignment to each output. Where it is given no expression, any will do."""
    return [f"{c.variable} = {expression_for(c) or f'<{c.variable}>'}" for c in plan.outputs]


def _accumulator(plan: Plan) -> str | None:
    """Return the type of the output that a loop may build, if there is one output only."""
    is_single = len(plan.outputs) == 1 and plan.computed
    return plan.computed[0].symbol if is_single else None


def _state_type(output: str) -> str:
    return "float" if output in ("float", "float_list") else "int"
