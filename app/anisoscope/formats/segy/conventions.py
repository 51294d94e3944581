"""What the text header says of directions: where azimuths start, how they turn, and which way X points."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from anisoscope.formats.segy.text_header import cards_of, carries_on, named_bytes

_AZIMUTH = r"(?<!WIDE.)(?<!FULL.)(?<!MULTI.)(?<!NARROW.)(?<!RICH.)\b(AZIMUTHS?|AZIM|AZI|AZ)\b"
_LINE = r"(?:IN|I|CROSS|X)[ _-]?LINES?"
_TO_A_LINE = rf"\bTO(?= (THE )?{_LINE}\b)"
_OF_THE_GRID = re.compile(
    rf"(?<!FROM )(?<!THE )(?<!TO )(?<!ING )(?<!ALONG )(?<!CROSS-)(?<!IN-)"
    rf"\b({_LINE}|LINE|GRID|SURVEY|BIN|SAIL|SHOOTING)"
    r" +(AZIM|DIRECTION|BEARING|ORIENT|ROTAT|ANGLE)"
    rf"|(AZIMUTH|BEARING) OF (THE )?({_LINE}|GRID|SURVEY)|^\W*(ROTATION|PROJECTION|ORIGIN|CORNER)"
)
_MORE = re.compile(r"\s*(NOTE|CONVENTION|UNITS?|MEASURED|REFERENCE|SENSE|ZERO|DEFINITION)\b")
_UNFINISHED = re.compile(r"\b(FROM|TO|THE|IN|OF|GRID|TRUE)$")
_OF_CONVENTION = re.compile(
    r"^\s*FROM|CLOCK|CW\b|\bRAD|\bDEG|MEASURED|RELATIVE|ZERO|RECEIVER|AXIS|\bNORTH\b(?! SEA)|\bEAST\b|MATH"
    rf"|{_TO_A_LINE}"
)
_ANTICLOCKWISE = r"\b((COUNTER|ANTI)[ -]*CLOCK[ -]?WISE|CCW|ACW)\b"
_CLOCKWISE = r"\b(CLOCK[ -]?WISE|CW)\b"
_ENDS = r"(?:(?P<{}>RECEIVERS?|RCVR?|REC|GROUP|GEOPHONE)|SOURCES?|SRC|SHOTS?)"
_END_TO_END = re.compile(
    rf"(FROM )?(THE )?\b{_ENDS.format('first')}[ -]*(TO|TOWARDS?|>)[ -]*(THE )?{_ENDS.format('second')}\b"
)
# In the order in which they are tried. Inline numbers grow along a crossline.
_ZEROS = {
    r"(?:INCREASING|ASCENDING) (?:IN|I)[ _-]?LINES?": "crossline",
    r"(?:INCREASING|ASCENDING) (?:CROSS|X)[ _-]?LINES?": "inline",
    r"(?:IN|I)[ _-]?LINES?|IL": "inline",
    r"(?:CROSS|X)[ _-]?LINES?|XL": "crossline",
    r"(?:(?:GRID|MAP|TRUE|GEOGRAPHIC|UTM) )?(?:NORTH|N)": "north",
    r"(?:(?:GRID|MAP) )?(?:EAST|E)": "east",
    r"X": "x",
    r"Y": "y",
}
_FROM = r"(?:\bFROM|\bRELATIVE TO|\bREL\.? TO|\bW\.?R\.?T\.?|\bWITH RESPECT TO|\bREFERENCED? TO|\bREFERENCE:)"
_NOUGHT = r"(?:\bZERO|(?<![\d.-])\b0)(?: ?DEG\w*)?"
_IS = r" *(?:=|\bIS\b|\bAT\b|\bALONG\b|\bIS ALONG\b|\bPOINTS\b) *"
_FILLER = r"(?:THE |POSITIVE |DIRECTION OF |SURVEY |\+)*"
_QUARTER_TURNS = {("north", "east"): "clockwise", ("north", "west"): "anticlockwise"} | {
    ("east", "north"): "anticlockwise",
    ("east", "south"): "clockwise",
}
_NOT_UNDERSTOOD = re.compile(
    rf"{_FROM}(?! *(-?\d|(THE )?(BYTE|HEADER|TRACE|COORD|(SOURCE|SHOT)(?!.{{0,2}}LINE)|GEOM)))"
    r"|\b(NORTH|EAST|SOUTH|WEST|MAGNETIC|AXIS|QUADRANT|(LEFT|RIGHT)[ -]HAND\w*|MILS)\b"
    r"|\b(RELATIVE|LOCAL|FRAME|POLAR|NEGATIVE|ATAN2?|ROTATED|(IN|TO) (THE )?(SURVEY |BIN )?GRID)\b"
)
_UNITS = {
    r"\b(MILLI-?RAD\w*|MRAD)\b": 0.18 / math.pi,
    r"\b(RADIANS?|RADS?)\b": 180 / math.pi,
    r"\b(GRADS|GRADIANS?|GONS?)\b": 0.9,
}


@dataclass(frozen=True)
class AzimuthCards:
    """`zero` and `sense` are values of the options for them, or None where the cards do not say."""

    quoted: str = ""
    zero: str | None = None
    sense: str | None = None
    degrees_a_unit: float = 1.0
    is_reversed: bool = False  # from the receiver to the source
    is_understood: bool = True

    @property
    def is_ours(self) -> bool:
        return self.is_understood and self.zero in (None, "north") and self.sense != "anticlockwise"


def azimuth_cards(text: str) -> list[str]:
    """Those on the traces' azimuths, with the cards that carry them on. The grid has an azimuth too."""
    found, room = list[str](), 0
    for card in cards_of(text):
        names_byte = "azimuth" in named_bytes(card)
        is_general = re.search(r"\b(ANGLES|DIRECTIONS|CONVENTION)\b", card) and re.search(
            "CLOCK|CCW|MEASURED FROM", card
        )
        if room and _UNFINISHED.search(found[-1]):
            found.append(card)
            room -= 1
        elif not names_byte and (_OF_THE_GRID.search(card) or "ANISOSCOPE" in card):
            room = 0
        elif names_byte or is_general or re.search(rf"{_AZIMUTH}|\bSECTOR\b", card):
            found.append(card)
            room = 3
        elif room and (carries_on(card) or _MORE.match(card)) and _OF_CONVENTION.search(card):
            found.append(card)
            room -= 1
        else:
            room = 0
    return [" ".join(card.split()) for card in found]


def read_azimuth_cards(text: str, x_is_north: bool) -> AzimuthCards:
    quoted = rest = " ".join(azimuth_cards(text))
    zeros, senses = set[str](), set[str]()

    def take(pattern: str) -> list[re.Match[str]]:
        nonlocal rest
        matches = list(re.finditer(pattern, rest))
        rest = re.sub(pattern, " ; ", rest)
        return matches

    rest = re.sub(r"\b([AC])\.(C\.)?W\b\.?", lambda found: found[0].replace(".", ""), rest)
    take(rf"(?<!FROM )(?<![+A-Z])[XY] *(IS|=) *{_ANY_WAY}\b")  # of the coordinates
    is_denied = bool(re.search(r"\bNOT +(CLOCK|COUNTER|ANTI|FROM)", rest))
    is_reversed = any(each["first"] and not each["second"] for each in take(_END_TO_END.pattern))
    is_reversed |= bool(take(r"\bBACK[ -]?AZIM"))
    senses |= {"anticlockwise" for _ in take(_ANTICLOCKWISE)} | {"clockwise" for _ in take(_CLOCKWISE)}
    if take(r"\b(MATHEMATICAL|TRIGONOMETRIC|MATHS? CONVENTION)\b"):
        zeros, senses = zeros | {"east"} if not re.search(_FROM, rest) else zeros, senses | {"anticlockwise"}
    for each in take(r"\b(NORTH|EAST|SOUTH|WEST) OF (?:GRID |TRUE )?(NORTH|EAST)\b"):
        zeros.add(each[2].lower())
        senses.add(_QUARTER_TURNS.get((each[2].lower(), each[1].lower()), "?"))
    axes = {"x": "north", "y": "east"} if x_is_north else {"x": "east", "y": "north"}
    for names, zero in _ZEROS.items():
        name = rf"{_FILLER}\b(?:{names})\b(?:[ -]AXIS)?"
        if take(rf"(?:{_FROM} *|{_TO_A_LINE} |{_NOUGHT}{_IS}){name}|{name}{_IS}{_NOUGHT}\b"):
            zeros.add(axes.get(zero, zero))
    for each in take(
        rf"(?:\b90(?: ?DEG\w*)?{_IS}|\b(?:TOWARDS?|THROUGH|TO) )(NORTH|EAST|SOUTH|WEST|[NESW])\b"
    ):
        towards = next(name for name in ("north", "east", "south", "west") if name[0] == each[1][0].lower())
        senses |= {_QUARTER_TURNS.get((zero, towards), "?") for zero in zeros} or {"?"}
    for zero in list(zeros):  # said twice, as in "from the X axis (east)"
        take(rf"\( *(GRID )?({zero.upper()}|\+?[XY][ -]AXIS) *\)")
    is_understood = not (is_denied or _NOT_UNDERSTOOD.search(rest) or "?" in senses)
    if not is_understood or len(zeros) > 1 or len(senses) > 1:
        zeros, senses, is_understood = set(), set(), False
    unit = next((size for pattern, size in _UNITS.items() if re.search(pattern, quoted)), 1.0)
    return AzimuthCards(
        quoted, min(zeros, default=None), min(senses, default=None), unit, is_reversed, is_understood
    )


# A point of the compass before another word begins a name, as in North Sea.
_WAY = r"(?P<way>NORTH|EAST|SOUTH|WEST)(?:INGS?\b|WARDS?\b|\b(?! +(?!AND\b|IN\b|BYTE|EAST|NORTH)[A-Z]{2}))"
_ANY_WAY = r"(?:NORTH|EAST|SOUTH|WEST)(?:INGS?)?"
_SWAPPED = "SWAPPED|EXCHANGED|INTERCHANGED|TRANSPOSED"
_AND = r" *(?:[,/&]|AND)? *"
_LINK = r"(?:[ (:=>-]|\b(?:AXIS|COORD\w*|VALUES?|WORDS?|IS|ARE|HOLDS?|THE|POINTS?|TO|POSITIVE|GRID)\b)+"
_AXIS_STATEMENTS = (
    rf"(?<![A-Z])(?P<axis>[XY]){_AND}[XY]{_LINK}{_WAY}{_AND}{_ANY_WAY}",
    rf"\b{_WAY}{_AND}{_ANY_WAY}{_LINK}(?P<axis>[XY]){_AND}[XY]\b",
    rf"\b{_WAY} *\((?P<axis>[XY])\)",
    rf"(?<![A-Z])[SG]?(?P<axis>[XY]){_LINK}{_WAY}",
    rf"\b{_WAY} *(?:=|IS IN|IS|IN|AS) *(?:THE )?(?P<axis>[XY])\b(?!-?LINE)",
)


def doubt_of_x(said: Mapping[str, str]) -> str:
    """From `x_directions`: the cards, unless they plainly say north or east, or nothing."""
    if len(said) <= 1 and said.keys() <= {"north", "east"}:
        return ""
    return "its text header says " + " and ".join(f"“{card}”" for card in dict.fromkeys(said.values()))


def x_directions(text: str) -> dict[str, str]:
    """Each way that the cards say X points, with a card that says so. Y is taken to be on the other axis."""
    found, other = {}, {"north": "east", "east": "north", "south": "west", "west": "south"}
    unclear = {}
    for card in (
        " ".join(each.split()) for each in cards_of(text) if re.search(f"{_ANY_WAY}|{_SWAPPED}", each)
    ):
        clauses = re.split(r"[;.] ", card)
        rest = ";".join(
            each for each in clauses if not re.search(rf"OFFSET|CLOCK|CCW|{_AZIMUTH}|\bFROM\b", each)
        )
        for pattern in _AXIS_STATEMENTS:
            for each in re.finditer(pattern, rest):
                way = each["way"].lower()
                found[way if each["axis"] == "X" else other[way]] = card
            rest = re.sub(pattern, ";", rest)
        if re.search(rf"\bX\W+(AND )?Y\b.*({_SWAPPED})|ORDER\W+NORTHING", rest):
            unclear["unknown"] = card
    named = named_bytes(text)
    if named.get("northing") in (73, 81, 181) and named.get("easting", 77) in (77, 85, 185):
        found.setdefault("north", f"NORTHING AT BYTE {named['northing']}")
    return found or unclear
