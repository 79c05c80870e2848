"""Whether an edge is in service, from the words that people use for it."""

import re

from sensorproof.readers.common.values import BLANK, NO, YES, number

STATUS_KEYS = {"status", "state", "in_service", "closed", "enabled", "active"}
OUTAGE_KEYS = {"open", "is_open", "normally_open", "out_of_service", "disabled"}

_CLOSED = re.compile(
    r"(normally|norm)?closed?|nc|on|in|in(service|use|operation)|active|enabled|connected|online"
    r"|energi[sz]ed|live|operational|existing|ok|up|geschlossen|zu|ein|inbetrieb|aktiv|fermée?"
    r"|enservice|cerrad[oa]|chiuso"
)
_OPEN = re.compile(
    r"(normally|norm)?open(ed)?|off|out|oos|(outof|notin)(service|use|operation)|inactive|outage"
    r"|disabled|disconnected|offline|deenergi[sz]ed|dead|tripped|removed|retired|decommissioned"
    r"|down|offen|aus|au(ss|ß)erbetrieb|inaktiv|ouverte?|horsservice|abiert[oa]|aperto"
)
_SAYS_OPEN = re.compile(
    r"\b(open|offen|ouverte?|abiert[oa]|(out.of|not.in).service|inactive|disabled|disconnected)\b",
    re.I,
)


def mentions_open(text: str) -> bool:
    """Whether a remark, such as `tie (normally open)`, may mean that its edge is not in service."""
    return _SAYS_OPEN.search(text) is not None


def in_service(cell: str, *, negated: bool = False) -> bool | None:
    """`None` for a word that says neither. Under a `negated` title such as `open`, yes means out.

    `NO` is open whether it stands for "no" or for "normally open". A blank is in service.

    >>> [in_service(cell) for cell in ("N.C.", "Out of service", "1,0", "planned")]
    [True, False, True, None]
    """
    if cell.lower() in BLANK:
        return True
    value, word = number(cell.replace(",", ".")), re.sub(r"[\W_]+", "", cell.lower())
    if value is not None:
        return (value == 1) != negated if value in (0, 1) else None
    if word in YES or word in NO:
        return (word in YES) != negated
    return True if _CLOSED.fullmatch(word) else False if _OPEN.fullmatch(word) else None
