"""Codes and keys that people read out and type, and the ids by which a document knows people."""

import hashlib
import secrets

# No vowels, so no words, and nothing that reads as something else from the back of a hall
_LETTERS = "BCDFGHJKMNPQRTVWXZ34679"
CODE_LENGTH = 6


def new_code(length: int = CODE_LENGTH) -> str:
    return "".join(secrets.choice(_LETTERS) for _place in range(length))


def letters(typed: str) -> str:
    return "".join(filter(str.isalnum, typed)).upper()


def key_hash(key: str) -> str:
    return hashlib.sha256(letters(key).encode()).hexdigest()


def member_id(person: str) -> str:
    """The same whenever a browser joins, so that it has one ballot, one play and one proposal."""
    return hashlib.sha256(f"member {person}".encode()).hexdigest()[:20]
