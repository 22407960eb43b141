"""The lexer: it turns one logical line into tokens, and numbers the variables."""

from libc.stdint cimport uint32_t
from libc.stdlib cimport free
from libc.string cimport memcmp, memcpy, memset

from g3p.sandbox.native.frontend cimport symbol_table as kinds
from g3p.sandbox.native.frontend.lexemes cimport (
    KEY_BYTES, KEY_WORDS, Lexemes, TokenKey, are_same, find_lexemes, key_of, slot_of,
)
from g3p.sandbox.native.frontend.line_splitter cimport PADDING
from g3p.sandbox.native.frontend.literals cimport (
    is_digit, is_letter, read_literal_char, read_number, read_string, skip_comment,
)
from g3p.sandbox.native.frontend.symbol_table cimport ALL_EPOCHS, Symbol, hash_step, look_up
from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.byte_ops cimport WORD_BYTES, lowest_bit
from g3p.sandbox.native.runtime.values cimport (
    INT, UNSET, allocate, clear, release, replace_buffer, set_none, set_str,
)

cdef enum:
    MAX_MEMORY = 1 << 30
    MAX_TOKEN_NUMBER = 0x7FFF
    MAX_FIELD_DEPTH = 2  # A format spec may have fields, but theirs may not.

# [first byte]: a punctuation token's kind, its op, and its op when the byte is doubled.
cdef uint8_t[256] CHAR_KINDS, CHAR_OPS, DOUBLED_OPS
cdef uint8_t[256] IN_NAME
cdef int[256] BRACKET_CHANGES
cdef uint8_t[256] LOOKS_AHEAD  # Whether the byte after a lexeme can change its token.
cdef uint64_t[KEY_BYTES + 1][KEY_WORDS] KEY_MASKS  # [length]
for mark, (kind, single, doubled) in {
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
    "!": (kinds.UNCOVERED_TOKEN, code.NE, 0),
    "~": (kinds.TILDE, 0, 0),
    ",": (kinds.COMMA, 0, 0),
    ":": (kinds.COLON, 0, 0),
    ";": (kinds.SEMICOLON, 0, 0),
    "(": (kinds.LPAREN, 0, 0),
    ")": (kinds.RPAREN, 0, 0),
    "[": (kinds.LBRACKET, 0, 0),
    "]": (kinds.RBRACKET, 0, 0),
    "{": (kinds.LBRACE, 0, 0),
    "}": (kinds.RBRACE, 0, 0),
}.items():
    CHAR_KINDS[ord(mark)], CHAR_OPS[ord(mark)], DOUBLED_OPS[ord(mark)] = kind, single, doubled
for first in range(256):
    IN_NAME[first] = is_letter(first) or is_digit(first)
    BRACKET_CHANGES[first] = (chr(first) in "([{") - (chr(first) in ")]}")
    LOOKS_AHEAD[first] = CHAR_OPS[first] != 0 or is_digit(first)
for size in range(KEY_BYTES + 1):
    for word in range(KEY_WORDS):
        KEY_MASKS[size][word] = int.from_bytes(b"\xff" * (size - WORD_BYTES * word), "big") % 2**64


cdef inline const uint8_t* read_operator(const uint8_t* at, Token* token) noexcept nogil:
    token.number = CHAR_OPS[at[0]]
    if at[1] == at[0] and DOUBLED_OPS[at[0]]:
        token.kind, token.number = kinds.OPERATOR, DOUBLED_OPS[at[0]]
        at += 1
    if at[1] != c"=":
        return at + 1
    if token.kind == kinds.OPERATOR:
        token.kind = kinds.AUG_ASSIGN
    elif token.kind == kinds.COMPARISON:
        token.number = code.LE if token.number == code.LT else code.GE
    else:
        token.kind = kinds.COMPARISON
    return at + 2


cdef inline bint is_quote(uint8_t byte) noexcept nogil:
    return byte == c"'" or byte == c'"'


cdef inline bint ends_field(const uint8_t* at) noexcept nogil:
    return at[0] == c"}" or at[0] == c":" or (at[0] == c"!" and at[1] != c"=")


cdef inline const uint8_t* after(const uint8_t* at, uint8_t mark) noexcept nogil:
    """Skip the mark and the spaces around it. Return NULL if it is not there, or `at` is NULL."""
    while at != NULL and at[0] == c" ":
        at += 1
    if at == NULL or at[0] != mark:
        return NULL
    at += 1
    while at[0] == c" ":
        at += 1
    return at


cdef class Lexer:
    def __cinit__(self, SymbolTable symbols):
        self.symbols = symbols
        self.memory.max_size = MAX_MEMORY
        self.start_epoch()

    def __dealloc__(self):
        free(self.text)
        free(self.tokens)
        free(self.chars)
        release(&self.memory)

    cdef void start_epoch(self) noexcept nogil:
        self.epoch += 1
        self.variable_count = self.symbols.inputs + self.symbols.outputs
        self.initializer_count = 0
        clear(&self.memory)
        memset(self.cache, 0xFF, sizeof(self.cache))

    cdef bint load(self, const uint8_t* source, int64_t length) noexcept nogil:
        cdef int64_t room = 2 * length + PADDING
        if length >= self.capacity:
            self.capacity = 0
            if not (
                length <= MAX_TEXT
                and replace_buffer(<void**>&self.text, room + PADDING)
                and replace_buffer(<void**>&self.tokens, (room + PADDING) * sizeof(Token))
                and replace_buffer(<void**>&self.chars, room * sizeof(Char))
            ):
                return False
            self.capacity = room
        memcpy(self.text, source, length)
        self.text[length], self.length = 0, length
        return True

    cdef inline Token* add(self, TokenKind kind, const uint8_t* at) noexcept nogil:
        cdef Token* token = &self.tokens[self.token_count]
        self.token_count += 1
        token.kind, token.position = kind, at - self.text
        return token

    cdef int64_t scan(self, int64_t start) noexcept nogil:
        self.token_count = 0
        cdef const uint8_t* at = self.read_line(self.text + start)
        if at == NULL:
            return -1
        self.add(kinds.END, at)
        self.add(kinds.END, at)  # For the parser's look-ahead.
        return at - self.text

    cdef inline const uint8_t* read_line(self, const uint8_t* at) noexcept nogil:
        """Read to the end of the logical line, taking what tokens it can from the cache."""
        cdef const uint8_t* window = at
        cdef const uint8_t* end
        cdef Token* token = self.tokens
        cdef Lexemes lexemes = Lexemes(0, 0)
        cdef CachedToken* cached
        cdef TokenKey key
        cdef int64_t length, brackets = 0
        while True:
            if not lexemes.lasts:
                window, lexemes = at, find_lexemes(at)
            if lexemes.lasts:
                at = window + lowest_bit(lexemes.firsts)
                end = window + lowest_bit(lexemes.lasts) + 1
            else:
                end = at + KEY_BYTES
            lexemes.firsts &= lexemes.firsts - 1
            lexemes.lasts &= lexemes.lasts - 1
            brackets += BRACKET_CHANGES[at[0]]
            length = min(end - at + LOOKS_AHEAD[at[0]], <int64_t>KEY_BYTES)
            key = key_of(at, KEY_MASKS[length])
            cached = &self.cache[slot_of(key)]
            if are_same(key, cached.key) and brackets <= MAX_BRACKETS:
                token[0] = cached.token
                token.position = at - self.text
                token, at = token + 1, end
                continue
            self.token_count = token - self.tokens
            if at[0] == 0 or (at[0] == c"\n" and brackets <= 0):
                return at
            if brackets > MAX_BRACKETS:
                self.add(kinds.UNCOVERED_TOKEN, at)
                return NULL
            at = self.read_token(at)
            if at == NULL:
                return NULL
            if at != end:
                lexemes.lasts = 0
            elif token + 1 == self.tokens + self.token_count and length < KEY_BYTES:
                if token.kind != kinds.UNCOVERED_TOKEN:  # As `math` is, unless a dot follows.
                    cached[0] = CachedToken(key, token[0])
            token = self.tokens + self.token_count

    cdef const uint8_t* read_field(self, const uint8_t* at) noexcept nogil:
        """Read the expression in an f-string's field."""
        cdef int brackets = 0
        while at != NULL and at[0] != 0 and (brackets or not ends_field(at)):
            brackets += BRACKET_CHANGES[at[0]]
            at = self.read_token(at) if brackets <= MAX_BRACKETS else NULL
        return at

    cdef const uint8_t* read_token(self, const uint8_t* at) noexcept nogil:
        """Read a token, a whole f-string, a comment or one white space."""
        cdef uint8_t byte = at[0]
        cdef Token* token
        if CHAR_KINDS[byte]:
            token = self.add(<TokenKind>CHAR_KINDS[byte], at)
            return read_operator(at, token) if CHAR_OPS[byte] else at + 1
        if byte | 0x20 == c"f" and is_quote(at[1]):
            return self.fstring(at)
        if is_letter(byte) or (byte == c"." and is_letter(at[1])):
            return self.identifier(at, self.add(kinds.VARIABLE, at))
        if is_digit(byte) or (byte == c"." and is_digit(at[1])):
            token = self.add(kinds.LITERAL, at)
            at = read_number(at, &token.value)
            if at != NULL and token.value.tag == INT and token.value.integer < 0:
                token.kind = kinds.OVERSIZED
            return at
        if is_quote(byte):
            token = self.add(kinds.LITERAL, at)
            at = read_string(at, self.chars, &token.value)
            if at == NULL or not self.store_string(token):
                return NULL
            return at
        if byte == c" " or byte == c"\t" or byte == c"\n":
            return at + 1
        if byte == c"#":
            return skip_comment(at)
        self.add(kinds.UNCOVERED_TOKEN, at)
        return NULL

    cdef const uint8_t* fstring(self, const uint8_t* at) noexcept nogil:
        """Read an f-string, if it means the same in every version of Python."""
        cdef uint8_t quote = at[1]
        self.add(kinds.FSTRING_START, at)
        if at[2] == quote and at[3] == quote:
            return NULL
        at = self.pieces(at + 2, quote, 0)
        if at == NULL or at[0] != quote:
            return NULL
        self.add(kinds.FSTRING_END, at)
        return at + 1

    cdef const uint8_t* pieces(self, const uint8_t* at, uint8_t quote, int depth) noexcept nogil:
        """Read the text and the fields of an f-string, or of a spec within `depth` fields."""
        cdef const uint8_t* start = at
        cdef int64_t length = 0
        cdef Token* token
        cdef bint is_brace
        while at != NULL:
            is_brace = at[0] == c"{" or at[0] == c"}"
            if is_brace and at[1] == at[0] and depth == 0:
                at += 1
            elif is_brace or at[0] == quote:
                if length:
                    token = self.add(kinds.LITERAL, start)
                    set_str(&token.value, self.chars, length)
                    if not self.store_string(token):
                        return NULL
                if at[0] != c"{":
                    return at
                start = at = self.field(at, quote, depth + 1)
                length = 0
                continue
            elif at[0] == c"\\" and (depth or at[1] in (c"{", c"}", c"\n")):
                return NULL
            at = read_literal_char(at, &self.chars[length])
            length += 1
        return NULL

    cdef const uint8_t* field(self, const uint8_t* at, uint8_t quote, int depth) noexcept nogil:
        cdef uint8_t* end = <uint8_t*>at
        if depth > MAX_FIELD_DEPTH or at[1] == c"{":
            return NULL
        # Before Python 3.12 an expression holds none of these, so the text ends there for now.
        while end[0] not in (quote, 0, c"\n", c"\\", c"#"):
            end += 1
        self.add(kinds.LBRACE, at)
        cdef uint8_t following = end[0]
        end[0] = 0
        at = self.read_field(at + 1)
        end[0] = following
        if at != NULL and at[0] == c"!" and at[1] in (c"a", c"r", c"s"):
            self.add(kinds.CONVERSION, at).number = at[1]
            at += 2
        if at != NULL and at[0] == c":":
            self.add(kinds.COLON, at)
            at = self.pieces(at + 1, quote, depth)
        if at == NULL or at[0] != c"}":
            return NULL
        self.add(kinds.RBRACE, at)
        return at + 1

    cdef inline const uint8_t* identifier(self, const uint8_t* at, Token* token) noexcept nogil:
        """Read a keyword or a name. `.append` and `math.sqrt` are one token each."""
        cdef const uint8_t* start = at
        cdef uint32_t digest = 0
        cdef bint dotted = at[0] == c"."
        while True:
            digest = hash_step(digest, at[0])
            at += 1
            if not IN_NAME[at[0]]:
                if at[0] != c"." or not self.is_module(start, at - start):
                    break
                dotted = True
        cdef Symbol* symbol = look_up(
            self.symbols.slots, self.symbols.mask, start, at - start, digest, self.epoch
        )
        if symbol.length == 0:
            symbol.text = <uint8_t*>allocate(&self.memory, at - start)
            if symbol.text == NULL or dotted or (start[0] == c"_" and start[1] == c"_"):
                return NULL
            memcpy(<uint8_t*>symbol.text, start, at - start)
            symbol.length, symbol.kind = at - start, kinds.VARIABLE
            symbol.value.tag = UNSET
        if symbol.kind == kinds.COLUMN:
            return self.column(at, token)
        if symbol.kind == kinds.LITERAL:
            token.value = symbol.value
        elif symbol.kind == kinds.VARIABLE and symbol.epoch not in (
            self.epoch, <uint64_t>ALL_EPOCHS
        ):
            if self.variable_count >= MAX_VARIABLES:
                return NULL
            symbol.epoch, symbol.number = self.epoch, self.variable_count
            self.variable_count += 1
            if symbol.value.tag != UNSET:
                self.initializers[self.initializer_count] = Initializer(
                    symbol.number, &symbol.value
                )
                self.initializer_count += 1
        token.kind, token.number = symbol.kind, symbol.number
        return at if symbol.number <= MAX_TOKEN_NUMBER else NULL

    cdef inline bint is_module(self, const uint8_t* name, int64_t length) noexcept nogil:
        if length == 2:
            return self.symbols.has_numpy and memcmp(name, b"np", 2) == 0
        return length == 4 and memcmp(name, b"math", 4) == 0

    cdef const uint8_t* column(self, const uint8_t* at, Token* token) noexcept nogil:
        """Read the `[:, k]` or `[k]` after `x`. A column that is not there fails the case."""
        at = after(at, c"[")
        at = after(after(at, c":"), c",") or at
        cdef bint negative = after(at, c"-") != NULL
        at = after(at, c"-") or at
        at = read_number(at, &token.value) if at != NULL and is_digit(at[0]) else NULL
        if at == NULL or token.value.tag != INT or token.value.integer < 0:
            return NULL
        cdef int64_t number = token.value.integer
        if negative and number:
            number = self.symbols.columns - number
        if 0 <= number < min(self.symbols.columns, self.symbols.inputs):
            token.kind, token.number = kinds.COLUMN, number
        else:
            token.kind = kinds.OVERSIZED
            set_none(&token.value)
        return after(at, c"]")

    cdef bint store_string(self, Token* string) noexcept nogil:
        """Copy a string literal's characters to the epoch's memory."""
        cdef int64_t length = string.value.length
        if length > self.symbols.heap.max_length:
            string.kind = kinds.OVERSIZED
        string.value.chars = <Char*>allocate(&self.memory, length * sizeof(Char))
        if string.value.chars != NULL:
            memcpy(string.value.chars, self.chars, length * sizeof(Char))
        return string.value.chars != NULL

    cdef bint name_to_string(self, Token* name) noexcept nogil:
        """Set the value of a keyword argument's token to its name, as a string."""
        cdef int64_t length = 0
        while IN_NAME[self.text[name.position + length]]:
            self.chars[length] = self.text[name.position + length]
            length += 1
        set_str(&name.value, self.chars, length)
        return self.store_string(name)
