"""Twenty tasks that were written after the tuning ended. Nothing is tuned on them."""

from itertools import accumulate, groupby
from random import Random

from benchmarks.tasks.draws import Row, Task, integers, letters, word_from


def _sentence(random: Random) -> str:
    return " ".join(word_from(random) for _ in range(random.randint(1, 6)))


def runner_up(random: Random) -> Row:
    scores = random.sample(range(200), random.randint(2, 9))
    return {"Scores": scores, "Runner-up": sorted(scores)[-2]}


def acronym(random: Random) -> Row:
    name = _sentence(random)
    return {"Name": name, "Acronym": "".join(word[0] for word in name.split()).upper()}


def palindrome(random: Random) -> Row:
    half = letters(random, 1, 4)
    word = (half + (half[::-1] if random.random() < 0.5 else letters(random, 1, 4))).capitalize()
    return {"Word": word, "Palindrome": word.lower() == word.lower()[::-1]}


def sale_price(random: Random) -> Row:
    price, percent = random.randint(5, 400), random.randint(0, 70)
    return {"Price": price, "Percent off": percent, "Sale price": price * (100 - percent) / 100}


def leap_year(random: Random) -> Row:
    year = random.choice([1, 4, 100]) * random.randint(15, 2400)
    return {"Year": year, "Leap": year % 4 == 0 and (year % 100 != 0 or year % 400 == 0)}


def duration(random: Random) -> Row:
    minutes = random.randint(0, 900)
    return {"Minutes": minutes, "Duration": f"{minutes // 60} h {minutes % 60} min"}


def basket_total(random: Random) -> Row:
    counts = integers(random, 1, 9)
    cents = [random.randint(20, 900) for _ in counts]
    total = sum(count * price for count, price in zip(counts, cents, strict=True))
    return {"Counts": counts, "Cents each": cents, "Total": total}


def longest_word(random: Random) -> Row:
    sentence = _sentence(random)
    return {"Sentence": sentence, "Longest": max(sentence.split(), key=len)}


def above_average(random: Random) -> Row:
    sales = integers(random, 0, 99)
    return {"Sales": sales, "Good days": sum(day > sum(sales) / len(sales) for day in sales)}


def best_of_each(random: Random) -> Row:
    jumps = [integers(random, 300, 800) for _ in range(random.randint(1, 5))]
    return {"Jumps": jumps, "Best of each athlete": [max(athlete) for athlete in jumps]}


def winning_streak(random: Random) -> Row:
    results = "".join(random.choices("WWL", k=random.randint(1, 14)))
    return {"Results": results, "Longest streak": max(map(len, results.split("L")))}


def records(random: Random) -> Row:
    heights = integers(random, 1, 99)
    return {"Heights": heights, "Record so far": list(accumulate(heights, max))}


def fibonacci(random: Random) -> Row:
    n, first, second = random.randint(0, 40), 0, 1
    for _ in range(n):
        first, second = second, first + second
    return {"n": n, "F(n)": first}


def balanced(random: Random) -> Row:
    brackets = list("()" * random.randint(1, 5) + random.choice(["", "", "", "(", ")"]))
    if random.random() < 0.7:
        brackets[1:-1] = random.sample(brackets[1:-1], len(brackets) - 2)
    depths = list(accumulate(1 if bracket == "(" else -1 for bracket in brackets))
    return {"Brackets": "".join(brackets), "Balanced": min(depths) >= 0 and depths[-1] == 0}


def first_visits(random: Random) -> Row:
    rooms = integers(random, 1, 6)
    return {"Rooms": rooms, "In order of first visit": list(dict.fromkeys(rooms))}


def doublings(random: Random) -> Row:
    cells, goal = random.randint(1, 30), random.randint(1, 5000)
    days = 0
    while cells << days < goal:
        days += 1
    return {"Cells": cells, "Goal": goal, "Days of doubling": days}


def binary(random: Random) -> Row:
    number = random.randint(1, 2 ** random.randint(1, 10))
    return {"Number": number, "Binary": f"b{number:b}"}


def best_trade(random: Random) -> Row:
    prices = integers(random, 10, 99)
    lows = accumulate(prices, min)
    return {"Prices": prices, "Profit": max(p - low for p, low in zip(prices, lows, strict=True))}


def unstutter(random: Random) -> Row:
    typed = "".join(letter * random.randint(1, 3) for letter in letters(random, 1, 6))
    return {"Typed": typed, "Meant": "".join(letter for letter, _ in groupby(typed))}


def stock_left(random: Random) -> Row:
    changes, stock = integers(random, -30, 30), 0
    for change in changes:
        stock = max(0, stock + change)
    return {"Deliveries and orders": changes, "Stock": stock}


TASKS: list[Task] = [
    *(runner_up, acronym, palindrome, sale_price, leap_year),
    *(duration, basket_total, longest_word, above_average, best_of_each),
    # A person would write these as a loop that carries something from one round to the next.
    *(winning_streak, records, fibonacci, balanced, first_visits),
    *(doublings, binary, best_trade, unstutter, stock_left),
]
