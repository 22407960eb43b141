"""Running genomes on cases, and scoring their outputs."""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t
from libc.stdlib cimport llabs

from g3p._core.intrinsics cimport float64s, int32s, int64s, uint8s, uint64s
from g3p.push.native cimport distance
from g3p.push.native.control cimport SHORT_BLOCK
from g3p.push.native.opcodes cimport Op
from g3p.push.native.state cimport (
    MAX_INTEGER, MAX_LENGTH, MAX_POINTS, MAX_STACK_DEPTH, NOTHING, OPCODES, REGISTERS, STACKS,
    Distance, Item, State, elements_of, has, length_of, op_of, scalar, span, value_of,
)
from g3p.push.native.steps cimport run
from g3p.push.native.translation cimport MAX_BLOCKS, OpenBlock, Translator, translate

from array import array

import numpy as np

from g3p.errors import InputError

cdef enum:
    # Where an output may be, besides on a stack.
    IN_REGISTER = STACKS
    IN_PRINT = STACKS + 1
    MAX_ITEM_LENGTH = (1 << 24) - 1  # What an item's length can hold.
    MAX_ITEMS_PER_STEP = MAX_POINTS + 6  # exec_do_times makes the most.

REGISTER, PRINTED = IN_REGISTER, IN_PRINT
_UTF_32 = "utf-32-le" if np.little_endian else "utf-32-be"


@cython.final
cdef class Tables:
    """The genes and the cases, encoded as items. It is read-only, so threads can share it."""

    cdef object elements, genes, blocks, names, cases, locations
    cdef int inputs, outputs, longest_output
    cdef bint wide_literals
    cdef double penalty

    def __cinit__(self, genes, blocks, names, inputs, outputs, locations, double penalty):
        self.elements = array("i")
        self.genes = np.array([self.item(gene) for gene in genes], np.uint64)
        self.wide_literals = np.abs(self.elements).max(initial=0) > MAX_INTEGER
        self.blocks = np.array(blocks, np.uint8)
        self.names = np.zeros((OPCODES, STACKS), np.uint64)
        for code, name in names.items():
            self.names[code] = self.item(name)
        self.inputs, self.outputs, self.penalty = len(inputs[0]), len(locations), penalty
        self.locations = np.array(locations, np.int32)
        rows = [[self.item(value) for value in (*a, *b)] for a, b in zip(inputs, outputs)]
        self.cases = np.array(rows, np.uint64)
        self.longest_output = max([0] + [length_of(i) for row in rows for i in row[self.inputs:]])

    cdef object item(self, value):
        """Encode a value, or an instruction given as (opcode, operand), as an item."""
        if isinstance(value, tuple):
            return scalar(value[0], value[1])
        if isinstance(value, int):
            return scalar(Op.BOOLEAN if isinstance(value, bool) else Op.INTEGER, value)
        start, text = len(self.elements), isinstance(value, str)
        if len(value) > MAX_ITEM_LENGTH or start > INT32_MAX // 2:
            raise InputError("the strings and lists are too large for Push")
        if text:
            self.elements.frombytes(value.encode(_UTF_32, "surrogatepass"))
        else:
            self.elements.extend(value)
        return span(Op.STRING if text else Op.VECTOR_INTEGER, start, len(value))


@cython.final
cdef class Machine:
    """One thread's memory, sized for the worst case so that no step allocates or checks.

    Pages that no program reaches cost nothing.
    """

    cdef State state
    cdef Translator translator
    cdef Tables tables
    cdef const Item* cases  # [case, inputs + outputs]
    cdef const int32_t* locations  # [output, 2]: a stack or the like, and the position there.
    cdef int64_t* row
    cdef list memory, program_memory
    cdef int step_limit, constant_elements, program_items
    cdef int64_t longest_genome
    cdef Item program
    cdef readonly int64_t steps  # Taken so far, by all executions.

    def __cinit__(self, Tables tables, int step_limit):
        cdef int stack
        self.tables, self.step_limit, self.longest_genome = tables, step_limit, -1
        self.constant_elements = len(tables.elements)
        elements = np.empty(self.constant_elements + (step_limit + 1) * MAX_LENGTH, np.int32)
        elements[:self.constant_elements] = tables.elements
        self.memory = [elements, np.empty(tables.longest_output + 1, np.int64)]
        self.state.elements, self.row = int32s(elements), int64s(self.memory[1])
        for stack in range(Op.INTEGER, STACKS):
            raw = step_limit if stack == Op.VECTOR_INTEGER else 0  # Empty vectors pass the limit.
            self.state.stacks[stack].items = allocate_items(self.memory, MAX_STACK_DEPTH + raw)
        self.state.wide_literals = tables.wide_literals
        self.state.printer.names = uint64s(tables.names)
        self.translator.items, self.translator.blocks = uint64s(tables.genes), uint8s(tables.blocks)
        self.cases, self.locations = uint64s(tables.cases), int32s(tables.locations)

    def score(self, genomes, individuals, cases, errors, bint until_failure):
        """Fill `errors[individual, case]`, each row only up to its first failure if so asked."""
        cdef const int32_t* genes = int32s(genomes.genes)
        cdef const int64_t* offsets = int64s(genomes.offsets)
        cdef const int64_t* rows = int64s(individuals)
        cdef const int64_t* columns = int64s(cases)
        cdef double* found = float64s(errors)
        cdef int64_t row, column, start, height = len(individuals), width = len(cases)
        for row in range(height):
            self.reserve(offsets[rows[row] + 1] - offsets[rows[row]])
        with nogil:
            for row in range(height):
                start = offsets[rows[row]]
                self.load(genes + start, offsets[rows[row] + 1] - start)
                for column in range(width):
                    found[row * width + column] = self.error(columns[column])
                    if until_failure and found[row * width + column]:
                        break

    def observe(self, genes, cases, errors):
        """Fill `errors[case]`, and return each case's outputs, or None if one is missing."""
        cdef double* found = float64s(errors)
        cdef int64_t column, case
        cdef int at
        self.reserve(len(genes))
        self.load(int32s(genes), len(genes))
        answers = []
        for column, case in enumerate(cases):
            found[column] = self.error(case)
            if self.state.printer.on:
                answers.append((self.printed_text(case),))
                continue
            outputs = tuple([
                self.value(self.output(self.locations[2 * at], self.locations[2 * at + 1]))
                for at in range(self.tables.outputs)
            ])
            answers.append(None if None in outputs else outputs)
        return answers

    def final_state(self, genes, int64_t case):
        """Run once. Return lists keyed by stack number (top first), REGISTER and PRINTED."""
        cdef State* m = &self.state
        cdef int stack, at
        self.reserve(len(genes))
        self.load(int32s(genes), len(genes))
        m.printer.on, m.printer.distance.row = True, NULL
        self.execute(case)
        state = {IN_PRINT: [self.printed_text(case)], IN_REGISTER: []}
        for at in range(REGISTERS):
            state[IN_REGISTER].append(self.value(m.registers[at]))
        for stack in range(Op.INTEGER, STACKS):
            state[stack] = []
            for at in reversed(range(m.stacks[stack].depth)):
                state[stack].append(self.value(m.stacks[stack].items[at]))
        return state

    cdef str printed_text(self, int64_t case):
        """Run the last case again to get what it printed, whose length is now known."""
        cdef State* m = &self.state
        text = np.empty(m.printer.length, np.int32)
        if len(text):
            m.printer.text, m.printer.distance.row = int32s(text), NULL
            self.execute(case)
            m.printer.text = NULL
        return text.tobytes().decode(_UTF_32, "surrogatepass")

    cdef object value(self, Item item):
        if item == NOTHING:
            return None
        if op_of(item) == Op.INTEGER:
            return value_of(item)
        if op_of(item) == Op.BOOLEAN:
            return value_of(item) != 0
        if op_of(item) == Op.CHAR:
            return chr(value_of(item))
        elements = self.memory[0][value_of(item):value_of(item) + length_of(item)].tolist()
        return "".join(map(chr, elements)) if op_of(item) == Op.STRING else elements

    cdef int reserve(self, int64_t length) except -1:
        """Allocate what a genome of that length can need.

        Exec never holds more points than the program and a full stack of full blocks,
        because a large block is never copied, and no push succeeds on a full stack.
        """
        if length <= self.longest_genome:
            return 0
        cdef int64_t points = 1 + length * (1 + MAX_BLOCKS)
        if points > MAX_ITEM_LENGTH:
            raise InputError(f"a genome of {length:,} genes is too long to run")
        memory = []
        self.state.stacks[<int>Op.EXEC].items = allocate_items(
            memory, points + MAX_STACK_DEPTH * MAX_POINTS + SHORT_BLOCK
        )
        self.state.block_items = allocate_items(
            memory, 2 * points + self.step_limit * MAX_ITEMS_PER_STEP + SHORT_BLOCK
        )
        self.translator.open_blocks = <OpenBlock*>allocate_items(memory, length + 1)
        self.program_memory, self.longest_genome = memory, length
        return 0

    cdef void load(self, const int32_t* genes, int64_t length) noexcept nogil:
        self.program = translate(&self.translator, &self.state, genes, length)
        self.program_items = self.state.block_items_used

    cdef inline const Item* case_row(self, int64_t case) noexcept nogil:
        return self.cases + case * (self.tables.inputs + self.tables.outputs)

    cdef void execute(self, int64_t case) noexcept nogil:
        cdef State* m = &self.state
        cdef int at
        for at in range(STACKS):
            m.stacks[at].depth = 0
        for at in range(REGISTERS):
            m.registers[at] = NOTHING
        m.block_items_used, m.elements_used = self.program_items, self.constant_elements
        m.inputs, m.printer.length = self.case_row(case), 0
        self.steps += run(m, self.program, self.step_limit)

    cdef double error(self, int64_t case) noexcept nogil:
        """Return the sum of the outputs' distances, or the penalty if one is missing."""
        cdef State* m = &self.state
        cdef const Item* expected = self.case_row(case) + self.tables.inputs
        cdef Item output
        cdef int at
        cdef double total = 0
        m.printer.on = self.locations[0] == IN_PRINT  # Then it is the only output.
        if m.printer.on:
            self.begin_distance(&m.printer.distance, expected[0])
        self.execute(case)
        if m.printer.on:
            return self.row[length_of(expected[0])]
        for at in range(self.tables.outputs):
            output = self.output(self.locations[2 * at], self.locations[2 * at + 1])
            if output == NOTHING:
                return self.tables.penalty
            total += self.output_distance(output, expected[at])
        return total

    cdef inline Item output(self, int source, int position) noexcept nogil:
        if source == IN_REGISTER:
            return self.state.registers[position]
        if not has(&self.state, source, position + 1):
            return NOTHING
        return self.state.stacks[source].items[self.state.stacks[source].depth - 1 - position]

    cdef inline void begin_distance(self, Distance* d, Item expected) noexcept nogil:
        distance.begin(d, elements_of(&self.state, expected), length_of(expected), self.row)

    cdef inline int64_t output_distance(self, Item output, Item expected) noexcept nogil:
        cdef Distance d
        cdef int at
        if op_of(output) == Op.INTEGER or op_of(output) == Op.BOOLEAN:
            return llabs(<int64_t>value_of(output) - value_of(expected))
        self.begin_distance(&d, expected)
        for at in range(length_of(output)):
            distance.extend(&d, elements_of(&self.state, output)[at])
        return self.row[d.length]


cdef Item* allocate_items(list owner, int64_t count) except? NULL:
    owner.append(np.empty(count, np.uint64))
    return uint64s(owner[len(owner) - 1])
