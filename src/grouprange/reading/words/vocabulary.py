"""What people call columns and rows, in English and in the commoner European languages."""

import re
import unicodedata
from functools import lru_cache

from grouprange.data.names import fold as fold
from grouprange.reading.words.matching import narrowed


def _any(words: str) -> str:
    return f"(?:{'|'.join(words.split())})"


SUBGROUP = _any("sub.?groups? groups? grp gruppe stichprobe subgrupo grupo (?:sous.)?groupe")
GROUP = _any(f"{SUBGROUP} samples? batch lot lote charge probe muestra amostra echantillon")
SERIAL = _any("id no nr num number numero nummer index idx serial sn code key label # n°")
LABEL = _any(
    f"{GROUP} {SERIAL} machine maschine operator shift schicht line cavity station instrument"
    " phase stage row rownames unnamed order part piece item unit run trial rep replicate"
)
WHEN = _any("date datum fecha day tag week month year time timestamp zeit hour period epoch")
INSTANT = _any("date timestamp epoch")
VALUE = _any("values? measurements? readings? results? data x y wert messwert valor valeur")
READING = _any(f"{VALUE} obs[a-z]* meas[a-z]* messung mesure m")  # before its number
IN_SUBGROUP = _any(f"{READING} piece")  # in a gauge study, a piece is a part
SOURCE = _any("machine maschine line cavity station spindle feature characteristic merkmal product")
MAKER = _any("machine maschine line cavity station spindle operator shift schicht")
CHARACTERISTIC = _any(
    "(?:characteristic|feature|parameter|dimension|variable|property|test|metric|analyte)(?:.name)?"
    " char name measure merkmal caracteristique caracteristica"
)
STAGE = _any("phases? stages? periods? before.after")
DURATION = _any(r"durations? dauer duree elapsed downtime (?:repair|cycle|lead|wait\w*|down).time")
DURATION_UNIT = _any(f"{DURATION} times? days? hours? min(?:ute)?s? sec(?:ond)?s?")
DEFECTS = _any(
    r"defe[ck]t\w* rejects? rejected non.?conform\w* scrap faults? flaws? complaints?"
    " fehler ausschuss"
)
UNITS = _any("units? uom einheit")
DEVIATION = _any("dev deviation abweichung out.?tol")
NOTES = _any("notes? comments? remarks? status ok pass verdict bemerkung(?:en)? kommentar")

RANGE = _any("r ranges? rng spannweite etendue rango amplitude")
MIN = _any("min minimum low lowest smallest")
MAX = _any("max maximum high highest largest")
COUNT = _any("n count size (?:sample|sub.?group|group).size anzahl umfang")
MEAN = _any("means? averages? avg x.?bar mittelwert mittel durchschnitt moyenne media promedio")
TOTAL = _any("(?:sub.?)?totals? totale sum summe gesamt somme suma totaal итого 合计 合計")
SPREAD = _any(
    r"s sd std st\w*.?dev\w* sigma var variance mr moving.range st\w*.?abw\w* ecart.?type"
    r" de[sv]v?\w*.?(?:est|std?|tip|pad|stand)\w*"
)
LSL = _any(
    r"lsl ltl u[st]g ugw (?:lower|low|min).spec(?:ification)?(?:.limit)? spec.(?:min|low|lower)"
)
USL = _any(
    r"usl utl o[st]g ogw (?:upper|high|max).spec(?:ification)?(?:.limit)? spec.(?:max|high|upper)"
)
TARGET = _any("target tgt nominal soll(?:wert)?")
SPECIFIED = _any(f"{LSL} {USL} {TARGET}")
PLAINLY_LIMIT = _any(
    "[ul][cst]l[xrs]? cl [ou][etg]g target nominal soll(?:wert)? [cp]pk?"
    " (?:upper.|lower.)?(?:tol|tolerance|spec|(?:spec.|control.)?limits?)"
)
# The others may name a measurement too: USG is also a specific gravity.
LIMIT = _any(rf"{PLAINLY_LIMIT} {SPECIFIED} set.?point .+\s[ul]sl [ul]sl\s.+")
FACTOR = _any("[abcde][1-6]")  # of a control chart, such as A2 and D4
DERIVED = _any(f"{RANGE} {MEAN} {SPREAD} {LIMIT} median r.?bar")
SUMMARY = _any(f"{DERIVED} {TOTAL} {MIN} {MAX} {COUNT}")

SUBTOTAL_ROW = rf"(?i)^(?:grand |overall )?(?:{TOTAL}|{MEAN}|range) ?[:=]?$"
LIMIT_ROW = rf"(?i)^(?:{LSL}|{USL}|[ul]cl) ?[:=]?$"
UNIT = (
    r"(?i)^(?:[(\[].*[)\]]|[nµμumcdkg]?(?:m|g|l|s|v|a|n|w|j|pa|hz|ohm|Ω)[²³23]?(?:/\w+)?"
    r"|in|inch(?:es)?|ft|lbs?|oz|psi|bar|°.?|deg.*|%|ppm|sec|min|h|hrs?|units?|pcs)$"
)


@lru_cache(maxsize=4096)
def bare(name: str) -> str:
    """The words of a name, without accents, punctuation, or a unit in brackets."""
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).replace("\u0304", "bar")
    name = re.sub(r"(?<=.)[(\[].*?[)\]]|[\u0300-\u036f]", "", unicodedata.normalize("NFD", name))
    return " ".join(re.findall(r"[^\W_]+|#", name.casefold()))


@lru_cache(maxsize=1 << 16)
def means(name: str, word: str) -> bool:
    """Whether the name is that word, perhaps with "no." or "id" after it."""
    if (able := narrowed(word, text := bare(name))) is None:
        return False
    serial = narrowed(SERIAL, text)
    return bool(re.fullmatch(rf"{able}(?: ?{serial})?" if serial else able, text))


@lru_cache(maxsize=1 << 16)
def mentions(name: str, word: str) -> bool:
    able = narrowed(word, text := bare(name))
    return able is not None and bool(re.search(rf"(?:^| ){able}(?: |$)", text))
