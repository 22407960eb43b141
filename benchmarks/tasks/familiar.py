"""The tasks that were at hand while the generated grammar was tuned."""

import math
from itertools import accumulate
from random import Random

from benchmarks.tasks.draws import FIRST_NAMES, LAST_NAMES, Row, Task, integers, letters, word_from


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
    first, last = word_from(random, FIRST_NAMES), word_from(random, LAST_NAMES)
    return {"Prénom": first, "Nom": last, "Initiales": f"{first[0]}.{last[0]}."}


def mail_domain(random: Random) -> Row:
    domain = f"{letters(random, 3, 9)}.{word_from(random, 'example test invalid')}"
    return {"E-mail": f"{word_from(random, FIRST_NAMES).lower()}@{domain}", "Domain": domain}


def word_count(random: Random) -> Row:
    words = [word_from(random) for _ in range(random.randint(1, 12))]
    return {"Sentence": " ".join(words).capitalize(), "# words": len(words)}


def spread(random: Random) -> Row:
    readings = integers(random, -20, 40)
    return {"Readings": readings, "Spread": max(readings) - min(readings)}


def passing_marks(random: Random) -> Row:
    marks = integers(random, 0, 100)
    return {"Marks": marks, "Passing marks": [mark for mark in marks if mark >= 50]}


def taxi_fare(random: Random) -> Row:
    distance, night = round(random.uniform(0.5, 30), 1), random.random() < 0.3
    fare = 3.5 + 2.2 * distance + (2 if night else 0)
    return {"Distance (km)": distance, "Night?": night, "Fare (€)": round(fare, 2)}


def late_fee(random: Random) -> Row:
    days = random.randint(0, 21)
    return {"Days late": days, "Fee": min(25, 2 * max(0, days - 3))}


def slug(random: Random) -> Row:
    title = " ".join(word_from(random) for _ in range(random.randint(1, 5))).title()
    return {"Title": title, "Slug": title.lower().replace(" ", "-")}


def valid_code(random: Random) -> Row:
    code = letters(random, 3, 10) + (str(random.randint(0, 99)) if random.random() < 0.7 else "")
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
    payments = integers(random, -50, 90)
    return {"Payments": payments, "Balances": list(accumulate(payments))}


def stutter(random: Random) -> Row:
    word = letters(random, 1, 8)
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
