"""Small tasks as a new user would bring them: a spreadsheet's export, and no option.

Run as `python -m benchmarks.tasks`. Each task is a function that draws one row. Its last column is
the output. The exported program is checked on fresh rows by CPython, outside the sandbox.
"""

import argparse
import csv
import json
import math
import runpy
import subprocess
import sys
import tempfile
from collections.abc import Callable
from itertools import accumulate
from pathlib import Path
from random import Random
from typing import Any

Row = dict[str, Any]
Task = Callable[[Random], Row]

ROWS = 100
FRESH_ROWS = 1000
TOLERANCE = 1e-4

FIRST_NAMES = (
    "Émile Zoë Anna José Björn Chloé Łukasz Mary Ömer Inès Tom Álvaro Priya Wei Søren Noor Ángela "
    "Kofi Hana Renée Ivan Yuki François Lea Mateo Özlem Sam Dagný Olu Grace"
)
LAST_NAMES = (
    "Müller García Smith Dvořák Åberg Nguyen Öztürk Rossi Lefèvre Kowalski Ito Núñez Brown Šimek "
    "Okafor Jensen Álvarez Patel Weiß Costa Haddad Novák Kim Eriksson Çelik Moreau Lee Tóth"
)
WORDS = (
    "the a café is open on naïve river runs past old mill we walked to über market and bought "
    "crème fresh bread señor said it was late green tea with honey jalapeño soup for two"
)


def _word(random: Random, words: str = WORDS) -> str:
    return random.choice(words.split())


def _letters(random: Random, min_length: int, max_length: int) -> str:
    return "".join(
        random.choices("abcdefghijklmnopqrstuvwxyz", k=random.randint(min_length, max_length))
    )


def _integers(random: Random, low: int, high: int) -> list[int]:
    return [random.randint(low, high) for _ in range(random.randint(1, 8))]


def fahrenheit(random: Random) -> Row:
    celsius = round(random.uniform(-30, 45), 1)
    return {"Temperature (°C)": celsius, "Temperature (°F)": round(celsius * 9 / 5 + 32, 2)}


def order_total(random: Random) -> Row:
    quantity, price = random.randint(1, 20), round(random.uniform(0.5, 60), 2)
    return {"Qty": quantity, "Unit price": price, "Total": round(quantity * price + 4.95, 2)}


def overtime_pay(random: Random) -> Row:
    hours, rate = random.randint(20, 60), random.randint(12, 40)
    return {"Hours": hours, "Hourly rate": rate, "Pay": (hours + max(0, hours - 40)) * rate}


def parcel_class(random: Random) -> Row:
    weight = random.randint(1, 40)
    kind = "packet" if weight < 5 else "parcel" if weight < 25 else "freight"
    return {"Weight (kg)": weight, "Ship as": kind}


def may_rent(random: Random) -> Row:
    age, licensed = random.randint(16, 40), random.random() < 0.7
    return {"Age": age, "Has licence?": licensed, "May rent": age >= 21 and licensed}


def initials(random: Random) -> Row:
    first, last = _word(random, FIRST_NAMES), _word(random, LAST_NAMES)
    return {"Prénom": first, "Nom": last, "Initiales": f"{first[0]}.{last[0]}."}


def mail_domain(random: Random) -> Row:
    domain = f"{_letters(random, 3, 9)}.{_word(random, 'example test invalid')}"
    return {"E-mail": f"{_word(random, FIRST_NAMES).lower()}@{domain}", "Domain": domain}


def word_count(random: Random) -> Row:
    words = [_word(random) for _ in range(random.randint(1, 12))]
    return {"Sentence": " ".join(words).capitalize(), "# words": len(words)}


def spread(random: Random) -> Row:
    readings = _integers(random, -20, 40)
    return {"Readings": readings, "Spread": max(readings) - min(readings)}


def passing_marks(random: Random) -> Row:
    marks = _integers(random, 0, 100)
    return {"Marks": marks, "Passing marks": [mark for mark in marks if mark >= 50]}


def taxi_fare(random: Random) -> Row:
    distance, night = round(random.uniform(0.5, 30), 1), random.random() < 0.3
    fare = 3.5 + 2.2 * distance + (2 if night else 0)
    return {"Distance (km)": distance, "Night?": night, "Fare (€)": round(fare, 2)}


def late_fee(random: Random) -> Row:
    days = random.randint(0, 21)
    return {"Days late": days, "Fee": min(25, 2 * max(0, days - 3))}


def slug(random: Random) -> Row:
    title = " ".join(_word(random) for _ in range(random.randint(1, 5))).title()
    return {"Title": title, "Slug": title.lower().replace(" ", "-")}


def valid_code(random: Random) -> Row:
    code = _letters(random, 3, 10) + (str(random.randint(0, 99)) if random.random() < 0.7 else "")
    return {"Code": code, "Valid": len(code) >= 8 and any(c.isdigit() for c in code)}


def frost_days(random: Random) -> Row:
    lows = [round(random.uniform(-8, 12), 1) for _ in range(7)]
    return {"Lows this week": lows, "Days of frost": sum(low < 0 for low in lows)}


def factorial(random: Random) -> Row:
    n = random.randint(0, 15)
    return {"n": n, "n!": math.factorial(n)}


def digit_sum(random: Random) -> Row:
    number = random.randint(0, 10 ** random.randint(1, 7))
    return {"Number": number, "Sum of digits": sum(map(int, str(number)))}


def balances(random: Random) -> Row:
    payments = _integers(random, -50, 90)
    return {"Payments": payments, "Balances": list(accumulate(payments))}


def stutter(random: Random) -> Row:
    word = _letters(random, 1, 8)
    return {"Word": word, "Doubled": "".join(letter * 2 for letter in word)}


def growth(random: Random) -> Row:
    factors = [round(random.uniform(0.5, 2), 2) for _ in range(random.randint(1, 6))]
    return {"Yearly factors": factors, "Overall": math.prod(factors)}


FIRST: list[Task] = [
    fahrenheit,
    order_total,
    overtime_pay,
    parcel_class,
    may_rent,
    initials,
    mail_domain,
    word_count,
    spread,
    passing_marks,
]
LATER: list[Task] = [taxi_fare, late_fee, slug, valid_code, frost_days]
# These need a loop that carries something from one round to the next.
LOOPS: list[Task] = [factorial, digit_sum, balances, stutter, growth]
SETS = {"first": FIRST, "later": LATER, "loops": LOOPS}


def draw(task: Task, purpose: str, count: int) -> list[Row]:
    random = Random(f"{task.__name__} {purpose}")
    return [task(random) for _ in range(count)]


def export(rows: list[Row], path: Path) -> None:
    """Write CSV as a spreadsheet does in UTF-8: a byte-order mark, CRLF, TRUE and FALSE."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(rows[0])
        writer.writerows([_cell(value) for value in row.values()] for row in rows)


def _cell(value: Any) -> str:
    if isinstance(value, list):
        return json.dumps(value, ensure_ascii=False)
    return str(value).upper() if isinstance(value, bool) else str(value)


def is_right(solve: Callable[..., Any], row: Row) -> bool:
    *inputs, expected = row.values()
    try:
        output = solve(*inputs)
    except Exception:
        return False
    if isinstance(expected, float):
        return math.isclose(output, expected, rel_tol=0, abs_tol=TOLERANCE)
    return type(output) is type(expected) and bool(output == expected)


def attempt(task: Task, folder: Path, options: list[str]) -> tuple[dict[str, Any], int]:
    """Run g3p on the task. Return its result, and how many fresh rows its program gets right."""
    table, out = folder / f"{task.__name__}.csv", folder / task.__name__
    export(draw(task, "training", ROWS), table)
    command = [sys.executable, "-m", "g3p", "run", "--train", str(table), "--out", str(out)]
    finished = subprocess.run([*command, *options], capture_output=True, text=True)
    if finished.returncode:
        sys.exit(finished.stderr)
    solve = runpy.run_path(str(out / "solution.py"))["solve"]
    right = sum(is_right(solve, row) for row in draw(task, "fresh", FRESH_ROWS))
    return json.loads((out / "result.json").read_text(encoding="utf-8")), right


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, epilog="Other options go to `g3p run`.", allow_abbrev=False
    )
    parser.add_argument("--set", choices=SETS, default="first", help="default: first")
    parser.add_argument("--seed", default="1")
    parser.add_argument("--programs", action="store_true", help="print the programs too")
    arguments, options = parser.parse_known_args()
    tasks, successes = SETS[arguments.set], 0
    print("| Task | Solved | Right on fresh rows | Generations | Seconds |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for task in tasks:
            result, right = attempt(task, Path(folder), ["--seed", arguments.seed, *options])
            successes += result["solved"] and right == FRESH_ROWS
            solved, fresh = "yes" if result["solved"] else "no", f"{right:,} of {FRESH_ROWS:,}"
            effort = f"{result['generations']:,} | {result['seconds']:.1f}"
            print(f"| {task.__name__} | {solved} | {fresh} | {effort} |", flush=True)
            if arguments.programs:
                print(result["program"])
    print(f"\n{successes} of {len(tasks)} are solved, and right on every fresh row.")


if __name__ == "__main__":
    main()
