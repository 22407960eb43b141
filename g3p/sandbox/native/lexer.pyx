"""From program text to tokens."""

from libc.stdint cimport uint32_t
from libc.stdlib cimport free
from libc.string cimport memchr, memcmp, memcpy

from g3p.sandbox.native cimport bytecode as code
from g3p.sandbox.native cimport vocabulary as kinds
from g3p.sandbox.native.literals cimport is_digit, is_letter, read_number, read_string, skip_comment
from g3p.sandbox.native.values cimport INT, UNSET, reserve, set_str
from g3p.sandbox.native.vocabulary cimport EVERY_PROGRAM, Word, hash_on, look_up

cdef enum:
    LOOK_AHEAD = 8
    MAX_TOKEN_NUMBER = 0x7FFF

# By its first byte: a sign's kind and op, and its op when the byte is doubled.
cdef uint8_t[256] SIGN_KINDS, SIGN_OPS, DOUBLED_OPS
cdef uint8_t[256] IN_WORD
for sign, (kind, single, doubled) in {
    "+": (kinds.OPERATOR, code.ADD, 0),
    "-": (kinds.OPERATOR, code.SUBTRACT, 0),
    "*": (kinds.OPERATOR, code.MULTIPLY, code.POWER),
    "/": (kinds.OPERATOR, code.DIVIDE, code.FLOOR_DIVIDE),
    "%": (kinds.OPERATOR, code.MODULO, 0),
    "&": (kinds.OPERATOR, code.BIT_AND, 0),
    "|": (kinds.OPERATOR, code.BIT_OR, 0),
    "^": (kinds.OPERATOR, code.BIT_XOR, 0),
    "<": (kinds.COMPARISON, code.LT, code.SHIFT_LEFT),
    ">": (kinds.COMPARISON, code.GT, code.SHIFT_RIGHT),
    "=": (kinds.EQUALS, code.EQ, 0),
    "!": (kinds.UNCOVERED_WORD, code.NE, 0),
    "~": (kinds.TILDE, 0, 0),
    ",": (kinds.COMMA, 0, 0),
    ":": (kinds.COLON, 0, 0),
    ";": (kinds.SEMICOLON, 0, 0),
    "(": (kinds.OPEN_ROUND, 0, 0),
    ")": (kinds.CLOSE_ROUND, 0, 0),
    "[": (kinds.OPEN_SQUARE, 0, 0),
    "]": (kinds.CLOSE_SQUARE, 0, 0),
}.items():
    SIGN_KINDS[ord(sign)], SIGN_OPS[ord(sign)], DOUBLED_OPS[ord(sign)] = kind, single, doubled
for first in range(256):
    IN_WORD[first] = is_letter(first) or is_digit(first)


cdef inline const uint8_t* read_operator(const uint8_t* at, Token* token) noexcept nogil:
    token.number = SIGN_OPS[at[0]]
    if at[1] == at[0] and DOUBLED_OPS[at[0]]:
        token.kind, token.number = kinds.OPERATOR, DOUBLED_OPS[at[0]]
        at += 1
    if at[1] != c"=":
        return at + 1
    if token.kind == kinds.OPERATOR:
        token.kind = kinds.AUGMENT
    elif token.kind == kinds.COMPARISON:
        token.number = code.LE if token.number == code.LT else code.GE
    else:
        token.kind = kinds.COMPARISON
    return at + 2


cdef class Lexer:
    def __cinit__(self, Vocabulary vocabulary):
        self.vocabulary = vocabulary

    def __dealloc__(self):
        free(self.text)
        free(self.tokens)
        free(self.chars)

    cdef bint scan(self, const uint8_t* source, int64_t length) noexcept nogil:
        self.program += 1
        self.token_count = self.char_count = self.preset_count = self.depth = self.stopped_at = 0
        self.variable_count = self.vocabulary.inputs + self.vocabulary.outputs
        if not self.make_room(length) or memchr(source, 0, length) != NULL:
            return False
        memcpy(self.text, source, length)
        self.text[length] = 0
        cdef const uint8_t* at = self.text
        cdef const uint8_t* start
        while at != NULL and at[0]:
            start = at
            while at[0] == c" ":
                at += 1
            if at[0] == c"#":
                at = skip_comment(at)
            elif at[0] == c"\n":
                at += 1
            elif at[0]:
                at = self.line(at) if at[0] != c"\t" and self.indent(at, at - start) else NULL
        if at == NULL:
            self.stopped_at = self.tokens[self.token_count - 1].position if self.token_count else 0
            return False
        self.indent(at, 0)
        self.add(kinds.END, at)
        self.add(kinds.END, at)  # For the parser's look-ahead.
        return True

    cdef bint make_room(self, int64_t length) noexcept nogil:
        if length < self.capacity:
            return True
        cdef int64_t capacity = 2 * length + LOOK_AHEAD
        self.capacity = 0
        # Each token but an INDENT or a DEDENT takes a byte, and those two come with a space.
        if (
            length <= MAX_TEXT
            and reserve(<void**>&self.text, capacity + LOOK_AHEAD)
            and reserve(<void**>&self.tokens, (2 * capacity + LOOK_AHEAD) * sizeof(Token))
            and reserve(<void**>&self.chars, (capacity + LOOK_AHEAD) * sizeof(Char))
        ):
            self.capacity = capacity
        return self.capacity > 0

    cdef inline Token* add(self, Kind kind, const uint8_t* at) noexcept nogil:
        cdef Token* token = &self.tokens[self.token_count]
        self.token_count += 1
        token.kind, token.position = kind, at - self.text
        return token

    cdef bint indent(self, const uint8_t* at, int32_t width) noexcept nogil:
        if width > self.indents[self.depth] and self.depth < MAX_INDENTS:
            self.depth += 1
            self.indents[self.depth] = width
            self.add(kinds.INDENT, at)
        while width < self.indents[self.depth]:
            self.depth -= 1
            self.add(kinds.DEDENT, at)
        return width == self.indents[self.depth]

    cdef const uint8_t* line(self, const uint8_t* at) noexcept nogil:
        """The tokens of a logical line, which goes on while a bracket is open."""
        cdef int brackets = 0
        cdef int64_t max_length = self.vocabulary.heap.max_length
        cdef uint8_t byte
        cdef Token* token
        while at != NULL:
            at += at[0] == c" "
            byte = at[0]
            if SIGN_KINDS[byte]:
                token = self.add(<Kind>SIGN_KINDS[byte], at)
                at = read_operator(at, token) if SIGN_OPS[byte] else at + 1
                brackets += (byte == c"(") + (byte == c"[") - (byte == c")") - (byte == c"]")
                if brackets > MAX_BRACKETS:
                    return NULL
            elif is_letter(byte) or (byte == c"." and is_letter(at[1])):
                at = self.word(at, self.add(kinds.VARIABLE, at))
            elif is_digit(byte) or (byte == c"." and is_digit(at[1])):
                token = self.add(kinds.LITERAL, at)
                at = read_number(at, &token.value)
                if at != NULL and token.value.tag == INT and token.value.integer < 0:
                    token.kind = kinds.TOO_LARGE
            elif byte == 0 or (byte == c"\n" and brackets <= 0):
                self.add(kinds.NEWLINE, at)
                break
            elif byte == c"'" or byte == c'"':
                token = self.add(kinds.LITERAL, at)
                at = read_string(at, self.chars + self.char_count, &token.value)
                if at != NULL:
                    self.char_count += token.value.length
                    token.kind = kinds.TOO_LARGE if token.value.length > max_length else token.kind
            elif byte == c" " or byte == c"\t" or byte == c"\n":
                at += 1
            elif byte == c"#":
                at = skip_comment(at)
            else:
                self.add(kinds.UNCOVERED_WORD, at)
                return NULL
        return at

    cdef inline const uint8_t* word(self, const uint8_t* at, Token* token) noexcept nogil:
        """A keyword or a name. `.append` and `math.sqrt` are one word each."""
        cdef const uint8_t* start = at
        cdef uint32_t digest = 0
        cdef bint dotted = at[0] == c"."
        while True:
            digest = hash_on(digest, at[0])
            at += 1
            if not IN_WORD[at[0]]:
                if at[0] != c"." or at - start != 4 or memcmp(start, b"math", 4) != 0:
                    break
                dotted = True
        cdef Word* word = look_up(
            self.vocabulary.words, self.vocabulary.mask, start, at - start, digest, self.program
        )
        if word.length == 0:
            if dotted or (start[0] == c"_" and start[1] == c"_"):
                return NULL
            word.text, word.length, word.kind = start, at - start, kinds.VARIABLE
            word.value.tag = UNSET
        if word.kind == kinds.LITERAL:
            token.value = word.value
        elif word.kind == kinds.VARIABLE and word.program not in (
            self.program, <uint64_t>EVERY_PROGRAM
        ):
            if self.variable_count >= MAX_VARIABLES:
                return NULL
            word.program, word.number = self.program, self.variable_count
            self.variable_count += 1
            if word.value.tag != UNSET:
                self.presets[self.preset_count] = Preset(word.number, &word.value)
                self.preset_count += 1
        token.kind, token.number = word.kind, word.number
        return at if word.number <= MAX_TOKEN_NUMBER else NULL

    cdef void spell(self, Token* name, Value* out) noexcept nogil:
        """A name as a string, for a keyword argument."""
        cdef const uint8_t* text = self.text + name.position
        set_str(out, self.chars + self.char_count, 0)
        while IN_WORD[text[out.length]]:
            out.chars[out.length] = text[out.length]
            out.length += 1
        self.char_count += out.length
