"""What can be done with each type, in the extended dialect. No fragment is for any one problem.

A fragment may use any rule: the draft leaves out whatever needs one that the cases do not call for.

For a type T, <T> always depends on an input or a variable, <T_const> never does, and <T_any> is
either. So few programs spend their nodes on `1 < 2`. <T_taken> comes out of a string or a list.
Strings that are only read are <text>, and single characters <char>, apart from the <str> that a
program builds.

The parameters say which variables exist, and their types: the loop's item `x`, its index `i`, a
second item `y`, the accumulator `res` and a second variable `b`. Where they exist they weigh most.
The parameter `of` gives the type of a comprehension's items.

In a template for lists, $LIST stands for the list's type, and $ITEM for that of its items.
"""

CONDITIONS = """
<bool> ::= <bool_input> @20 | <bool_suggested> @12 | <bool_call> @6 | <bool_taken> @6
    | (<bool> <logic> <bool>) @3 | (not <bool>) | <quantifier>([<each(of=bool)>])
<bool(x=bool)> ::= x @30
<bool(y=bool)> ::= y @24
<bool(res=bool)> ::= res0 @10
<bool_any> ::= <bool>
<bool_summary> ::= <quantifier>(items) @12 | (<bool_summary> <logic> <bool>)
    | sum(items) <compare> <int_any>
<filter> ::= '' @3 | ' if '<bool> @2
<logic> ::= and | or
<quantifier> ::= any | all
<compare> ::= < @2 | <= | > @2 | >= | == @2 | !=
<order> ::= < | <= | > | >=
<equal> ::= == @3 | !=
<member> ::= in @2 | not in
<plus> ::= + | -
<extreme> ::= min | max
<digit> ::= 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9
<number> ::= <digit><digit> | <digit>0 | <digit>00 | <digit>000
"""
TRUTH_VALUES = "<bool_any> ::= True | False"

INTEGERS = """
<int> ::= <int_input> @24 | <int_taken> @12 | <int_call> @10
    | (<int> <sign> <int>) @7 | (<int> <sign> <factor>) @3 | (<int> <plus> 1) @2
    | (<int_const> - <int>) | (<int> <division> <divisor>) @6 | <int_op> @5
    | sum([<each(of=int)>]) | sum([<each(of=bool)>])
<int(x=none)> ::= <int_taken> @20
<int(x=int)> ::= x @34
<int(y=int)> ::= y @30
<int(i=int)> ::= i @7
<int(res=int)> ::= res0 @10
<int(b=int)> ::= b @28
<int_op> ::= <extreme>(<int>, <int_any>) @5 | (<int_any> if <bool> else <int_any>) @5
    | abs(<int>) @2 | (<int> ** 2) @3 | int(<bool>) | <rounding>(<float>) @3
<int_any> ::= <int> | <int_const>
<int_const> ::= 0 @6 | 1 @5 | -1 | <factor> @14 | <number>
<factor> ::= 2 @6 | 10 @2 | <int_given> @14 | <digit> @3 | <number>
<divisor> ::= <int> | <factor> @2
<sign> ::= + | - | *
<division> ::= // | %
<rounding> ::= round | int | math.ceil
<int_summary> ::= sum(items) @12 | len(items) @4 | <extreme>(items) @4 | items[0] @3 | items[-1] @2
    | items.index(<extreme>(items)) | (<int_summary> <sign> <int_any>) @2
    | (<int_summary> <division> <divisor>) @2 | (<int_summary> <sign> <int_summary>)
    | (<int_summary> if items else <int_const>)
<bool> ::= <int> <compare> <int> @6 | <int> <compare> <int_const> @6
    | <int> % <divisor> <equal> 0 @3 | <int> <order> <int> <order> <int>
<index> ::= 0 @4 | -1 @2 | <int_any> @3
<index(i=int)> ::= i @5 | i - 1 @4 | i + 1
<slice> ::= :<bound> @3 | <bound>: @3 | <int>:<int> | ::-1 @3
<bound> ::= 1 @3 | -1 | <int_any> @4
<around(i=int)> ::= :i @2 | :i + 1 @2 | i: @2 | i + 1: @2 | i:i + <int_any>
<range> ::= range(<limit>) @6 | range(1, <limit> + 1) @3 | range(<int_any>, <limit>) @2
    | range(<int_any>, <limit>, <int_any>) @3
<limit> ::= <int_input> @8 | <int> @2 | <number>
<key> ::= <int> @2
<key(x=int)> ::= x @6
<key(x=char)> ::= ord(x) @6
"""
# Without sequences there is little to do with the inputs but to compare them.
ONLY_NUMBERS = """
<int> ::= <extreme>(<int>, <int>) @2
<bool> ::= <int_input> <compare> <int_input> @6
"""
INTEGERS_FROM_OTHER_TYPES = "<int> ::= <rounding>(<float>) @16 | int(<bool_input>) @16"

FLOATS = """
<float> ::= <float_input> @30 | <int_input> @8 | <float_taken> @4 | <float_call> @10
    | (<float_any> if <bool_input> else <float_any>) @6
    | (<float> <float_sign> <float_any>) @18 | (<float_term> - <float>) @3
    | (<float> <plus> <float_term>) @2 | (<float> ** 2) @4 | <float_op> @4
    | (<int> / <int>) @2 | <int> | sum([<each(of=float)>])
<float(x=none)> ::= <float_taken> @24
<float(x=float)> ::= x @30
<float(x=int)> ::= x @12
<float(y=float)> ::= y @28
<float(res=float)> ::= res0 @8
<float(b=float)> ::= b @16
<float_op> ::= (<float> ** <int>) @3 | math.sqrt(<float>) @2 | abs(<float>) @3
    | <extreme>(<float>, <float_any>) @3 | <extreme>(<float>, 0.0)
    | (<float_any> if <bool> else <float_any>) @2
<float_any> ::= <float> @4 | <float_const>
<float_term> ::= 1.0 @2 | <float_const>
<float_const> ::= 2.0 @3 | <float_given> @8 | <digit>.0 | 0.<digit> | <digit>.<digit> | <number>.0
<float_sign> ::= + | - | * | /
<float_summary> ::= sum(items) @12 | <extreme>(items) @2 | math.sqrt(<float_summary>) @3
    | (<float_summary> <float_sign> <float_any>) @4 | (<float_summary> / len(items))
<bool> ::= <float> <order> <float_any> @5 | <float> <order> 0
"""
FLOATS_FROM_OTHER_TYPES = "<float> ::= <int_input> @20 | <int> @8 | float(<bool_input>) @20"
# Left to find a scale and an offset by chance, a run settles on an approximation instead.
REGRESSION = """
<float_scaled> ::= <float> <plus> <float_const> | <float_const> * <float> <plus> <float_const> @2
<float_const> ::= 0.<digit><digit><digit>
<float_op> ::= math.log(<float>) | math.exp(<float>) | math.sin(<float>) | math.cos(<float>)
"""

READING_TEXT = """
<text> ::= <str_input> @20 | <text>[<slice>] @3 | <text>.<case>() | <str_taken> | <str_given>
    | <str_input>[<around>] @5 | <str_call> @6
<text(x=str)> ::= x @50 | x[<slice>] @12
<text(y=str)> ::= y @30
<str> ::= <text> @10
<char> ::= <text>[<index>] @5
<char(x=char)> ::= x @14
<char(y=char)> ::= y @12
<char_any> ::= <char> | <char_const>
<char_const> ::= "' '" | <char_given> @8
<case> ::= lower @2 | upper @2 | strip | title | capitalize
<char_class> ::= isalpha @2 | isdigit @2 | isupper | islower | isspace
<affix> ::= startswith @2 | endswith
<index(x=char)> ::= <text>.index(x) @4
<int(x=char)> ::= ord(x) @5 | <text>.count(x) @8 | <text>.find(x) @2
<int(x=str)> ::= len(x) @24
<int_taken> ::= len(<text>) @10 | <text>.count(<char_any>) @4 | <text>.find(<char_any>)
    | <text>.count(<str_given>) | ord(<char>) | len(<words>)
<bool> ::= <char> <equal> <char_any> @10 | <char> <member> <text> @2
    | <char> <member> <str_given> @8 | <char>.<char_class>() @4 | <text> <equal> <text> @2
    | <text> <member> <text> | <str_given> <member> <text> @2 | <text>.<affix>(<text>) @2
    | (not <text>) @2
<str_list> ::= <words> @20
<str_list(x!=char)> ::= sorted(<text>) @3
"""
READING_STRING_LISTS = "<text(x=none)> ::= <str_taken> @20"
READING_DIGITS = """
<int(x=char)> ::= int(x) @8
<int(y=char)> ::= int(y) @2
<int(x=str)> ::= int(x) @4
"""
SPLITTING_AT_SPACES = "<words> ::= <str_source>.split() @3"
SPLITTING = "<words> ::= <str_source>.split(<separator>)"

WRITING_TEXT = r"""
<str> ::= (<str> + <str_any>) @8 | (<str_const> + <str>) @2 | <str_call> @10
    | (<str_any> if <bool> else <str_any>) @6 | (<str_any> * <int_any>) @2 | chr(<int>)
    | <glue>.join([<each(of=str)>])
<str(res=str)> ::= res0 @3
<str_any> ::= <str> @5 | <str_const> @3 | (<str_const> if <bool> else <str_any>)
<str_const> ::= "''" @2 | "' '" | "'\\n'" | <str_given> @10 | <char_given> @6
<glue> ::= "''" @3 | "' '" @2 | "'\\n'" @2 | <char_given>
<str_summary> ::= <glue>.join(items) @14 | <glue>.join(items[::-1]) | items[<index>]
    | <str_const> + <str_summary> | <str_summary> + <str_any>
"""
WRITING_NUMBERS = """
<str> ::= str(<int>) @5 | str(<float>) @2 | (<str_given> + str(<int>)) @2
    | (<str_given> + str(<int>) + <str_given>) @2
"""
TEXT_FROM_OTHER_TYPES = """
<str> ::= str(<int>) @24 | str(<float>) @10 | <str>[<slice>] | <glue>.join(<str>)
"""
EDITING_TEXT = """
<str> ::= <char> @4 | <str>.replace(<char_const>, <str_const>) @2 | <glue>.join(<str_list>)
    | <str>.replace(<str_given>, <str_const>) | <str>.<case>() @2 | <str>[<slice>]
<str(x=none)> ::= <text> @14
<str(x=str)> ::= <text> @20
<str(x=char)> ::= <char> @30
"""

LIST = """
<$LIST> ::= <$LIST_input> @30 | <$LIST_input>[<around>] @30 | <$LIST_taken> @10 | <$LIST_call> @10
    | <$LIST>[<slice>] @5 | sorted(<$LIST>) @2 | <$LIST_given> | [<each(of=$ITEM)>]
<$LIST(x=$LIST)> ::= x @60
<$LIST(y=$LIST)> ::= y @50
"""
READING_LIST = """
<$ITEM_taken> ::= <$LIST>[<index>] @6 | <$LIST_given>[<key>] @12
<int_taken> ::= len(<$LIST>) @3 | <$LIST>.count(<$ITEM>) | <$LIST>.index(<$ITEM>)
<bool> ::= <$ITEM> <member> <$LIST> @4 | <$LIST> <equal> <$LIST> @2 | (not <$LIST>)
"""
NUMBER_LIST = """
<$ITEM_taken> ::= sum(<$LIST>) @4 | <extreme>(<$LIST>) @4
<float_taken> ::= (sum(<$LIST>) / len(<$LIST>))
"""
WRITING_LIST = """
<$LIST> ::= (<$LIST> + <$LIST>) @2 | [<$ITEM_any>] @2 | [<each(of=$ITEM)>] @2
<$LIST(res=$LIST)> ::= res0 @20
<$LIST_any> ::= <$LIST> @12 | (<$LIST_any> if <bool> else <$LIST_any>) | []
<$LIST_summary> ::= items @16 | <$LIST_summary>[<slice>] | sorted(<$LIST_summary>)
    | <$LIST> + <$LIST_summary> | <$LIST_summary> + <$LIST>
"""

# What a loop does to `res0`, by its type. An update depends on the old value, unless it is under
# an `if`: otherwise a loop would soon be an expression that is computed many times.
LOOP = """
<update> ::= if <bool>:{:<branch>:} @3 | if <bool>:{:<branch>:}else:{:<branch>:}
    | <update>{::}<update> @3 | if <bool>:{:break:}<update> | if <bool>:{:<branch>{::}break:}
<branch> ::= <update> @3 | res0 = <$RESULT_any>
<steps> ::= <step>{::}<update> @2 | <update>{::}<step>
<step> ::= b = <$STATE> @2 | b += <$STATE_any> @2 | b = (b + 1 if <bool> else <$STATE_start>)
    | if <bool>:{:<step>:}
<countdown> ::= <update>{::}b = <smaller> @2 | res0, b = <$RESULT>, <smaller>
<smaller> ::= b - 1 | b // <divisor> @2 | <int> % b @2 | <int> @2
<counter> ::= <int_input> @6 | (<int_input> <sign> <int_const>)
<floor> ::= 0 @3 | 1
<int_start> ::= 0 @4 | 1 @2 | <int_input> @4 | <int_any>
<float_start> ::= 0.0 @3 | 1.0 | <float_input> @4 | <float_any>
"""
ACCUMULATING = {
    "int": """
<update> ::= res0 += <int_any> @6 | res0 = <int_next> @3 | res0 = <extreme>(res0, <int>) @2
<int_next> ::= (res0 <sign> <int_any>) @4 | (<int_next> <sign> <int_any>) @2
    | (<int_next> <division> <divisor>)
""",
    "float": """
<update> ::= res0 += <float> @3 | res0 = <float_next> @12
<float_next> ::= (res0 <float_sign> <float_any>) @3 | (<float_next> <float_sign> <float_any>) @2
""",
    "bool": """
<update> ::= res0 = res0 <logic> <bool> @8 | res0 = <bool> @3
<branch> ::= res0 = <bool_start> @2
<bool_start> ::= True | False | <bool>
""",
    "str": """
<update> ::= res0 += <str_any> @10 | res0 = <str> + res0 @2
<str_start> ::= "''" @6 | <str_any>
""",
}
ACCUMULATING_LIST = """
<update> ::= res0.append(<$ITEM_any>) @10 | res0 = res0 + <$LIST>
<$ITEM_taken(res=$LIST)> ::= res0[-1] @6
<bool(res=$LIST)> ::= <$ITEM> <member> res0 @6
<$LIST_start> ::= [] @6 | <$LIST>[:]
"""
