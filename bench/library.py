"""Made-up contracts, with the words of the corpus's real ones, and queries whose answers are known."""

import itertools
import json
import math
import random
import re
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

MEDIAN_WORDS, MOST_WORDS = 1_200, 30_000
SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprstvz" for vowel in "aiou"]
# Each is written only with -ed, and looked for only with -ing.
VERBS = "hypothecat gazump escheat garnish sequestrat novat surcharg amortis rusticat expropriat".split()


@dataclass
class Query:
    text: str
    # A document that is found must match each of these, and each highlight one of them.
    patterns: list[str]
    # Documents that match. A page that is not full must have them all.
    known: set[int]


def any_form(phrase: str) -> str:
    """Looser than a stemmer: words that begin with the same four letters, or fewer if they are short."""
    beginnings = (word[:4] if len(word) > 6 else word[:2] + word[2:3].strip("eisy") for word in phrase.split())
    return r"(?<![^\W_])" + r"[\W_]+".join(rf"{beginning}[^\W_]*" for beginning in beginnings)


def contracts(corpus: Path) -> str:
    folder = corpus / "review"
    entries = map(json.loads, (folder / "manifest.jsonl").read_text().splitlines())
    return " ".join((folder / entry["files"]["document"]).read_text() for entry in entries)


class Library:
    """Each word follows the last as it does somewhere in the contracts. Names and numbers give the long tail."""

    def __init__(self, corpus: Path, size: int) -> None:
        self.chance, self.words = random.Random(1), contracts(corpus).split()
        self.followers: dict[str, list[str]] = defaultdict(list)
        for word, follower in itertools.pairwise([*self.words, self.words[0]]):
            self.followers[word].append(follower)
        self.names = ["".join(self.chance.choices(SYLLABLES, k=4)).title() + "k" for _ in range(size * 2)]
        self.planted: dict[str, set[int]] = defaultdict(set)
        self.texts = [self.write(number) for number in range(size)]
        self.lower = [text.lower() for text in self.texts]
        counts = Counter(word.lower() for word in self.words if re.fullmatch("[A-Za-z]{3,}", word))
        self.by_frequency = [word for word, _ in counts.most_common()]

    def paragraph(self) -> list[str]:
        words = [self.chance.choice(self.words)]
        for _ in range(self.chance.randrange(30, 130)):
            words.append(self.chance.choice(self.followers[words[-1]]))
        return [*words, f"Reference {self.chance.randrange(10**6)}."]

    def write(self, number: int) -> str:
        length = min(self.chance.lognormvariate(math.log(MEDIAN_WORDS), 1), MOST_WORDS)
        paragraphs = [self.paragraph() for _ in range(math.ceil(length / 80))]
        planted = {name: f"Signed by {name}." for name in self.chance.sample(self.names, 4)}
        planted |= {verb: f"It was {verb}ed." for verb in VERBS if self.chance.random() < 0.02}
        for key, sentence in planted.items():
            self.planted[key].add(number)
            self.chance.choice(paragraphs).append(sentence)
        return "\n\n".join(map(" ".join, paragraphs))

    def having(self, text: str, parts: list[str]) -> Query:
        """Ten documents that have the very words are enough to show that a page must be full."""
        found = (number for number, lower in enumerate(self.lower) if all(f" {part} " in lower for part in parts))
        return Query(text, [any_form(part) for part in parts], set(itertools.islice(found, 10)))

    def common_words(self, count: int, among: int) -> Query:
        words = self.chance.sample(self.by_frequency[:among], count)
        return self.having(" ".join(words), words)

    def phrase(self, length: int) -> Query:
        """From one of the documents."""
        runs: list[str] = []
        while not runs:
            runs = re.findall(rf"(?<= )(?:[a-z]+ ){{{length}}}", self.chance.choice(self.texts))
        phrase = self.chance.choice(runs).strip()
        return self.having(f'"{phrase}"', [phrase])

    def rare_word(self) -> Query:
        name = next(name for name in iter(lambda: self.chance.choice(self.names), None) if name in self.planted)
        return Query(name.lower(), [rf"\b{name}\b"], self.planted[name])

    def rare_and_common(self) -> Query:
        rare = self.rare_word()
        known = {number for number in rare.known if " the " in self.texts[number]}
        return Query(f"the {rare.text}", [*rare.patterns, r"\bthe\b"], known)

    def other_form(self) -> Query:
        verb = self.chance.choice([verb for verb in VERBS if verb in self.planted])
        return Query(f"{verb}ing", [rf"\b{verb}\w*"], self.planted[verb])

    def kinds_of_query(self) -> dict[str, Callable[[], Query]]:
        return {
            "a common word": lambda: self.common_words(1, among=100),
            "three words": lambda: self.common_words(3, among=1_000),
            "a rare word": self.rare_word,
            "a rare word and a common one": self.rare_and_common,
            "another form of a word": self.other_form,
            "a phrase of two words": lambda: self.phrase(2),
            "a phrase of five words": lambda: self.phrase(5),
        }
