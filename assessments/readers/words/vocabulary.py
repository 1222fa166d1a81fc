"""The words of headers and cells, in English, German, French, Spanish and Italian.

They are written as `folded` gives them: in lower case and without accents. Names of columns also lose their spaces.
"""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    return "".join(char for char in unicodedata.normalize("NFKD", text).casefold() if not unicodedata.combining(char))


def tight(text: str) -> str:
    return re.sub(r"[\W_]", "", folded(text[:200]))


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _meanings(**words: str) -> dict[str, str]:
    return {word: meaning for meaning, text in words.items() for word in text.split()}


# These have always named their column. Two of one meaning are a fault.
OWN_NAMES = _meanings(
    frequency="freq frequencymin",
    frequency_max="freqmax maxfrequency",
    duty="dutycycle dutyfactor",
    overload="overrange overloaded",
    unit="units",
    time="timestamp datetime dateandtime",
)
# These name a column only if no other does. Of several, the first in its list wins.
OTHER_NAMES = _meanings(
    point="""pointname measuringpoint measurementpoint messpunkt pointdemesure puntodemedida puntodemedicion
        puntodimisura punkt punto mp pos messposition
        messort messstelle location position place standort ort emplacement lieu
        ubicacion posicion lugar posizione postazione luogo workstation arbeitsplatz postedetravail poste
        puestodetrabajo puesto""",
    source="sourcename quelle feldquelle fuente sorgente fonte",
    quantity="messgrosse messgroesse grosse groesse grandeur magnitud grandezza",
    unit="einheit masseinheit unite unidad unidades unita unitadimisura unitedemesure unidaddemedida",
    frequency="""frequenz frequence frecuencia frequenza f frq fmin freqmin minfrequency startfrequency frequencyfrom
        lowerfrequency flow fstart frequenzvon frequenzmin unterefrequenz startfrequenz frequencemin frecuenciamin
        frecuenciaminima frequenzaminima centrefrequency centerfrequency mittenfrequenz frequencyrange frequencyband
        frequenzbereich frequenzband bandedefrequence bandedefrequences plagedefrequence bandadefrecuencia
        rangodefrecuencia bandadifrequenza""",
    frequency_max="""fmax stopfrequency endfrequency frequencyto upperfrequency fhigh fstop frequenzbis frequenzmax
        oberefrequenz stoppfrequenz frequencemax frecuenciamax frecuenciamaxima frequenzamax frequenzamassima""",
    detector="detektor detecteur rivelatore rilevatore",
    body_part="korperteil koerperteil korperbereich partieducorps partedelcuerpo partedelcorpo",
    duty="tastgrad tastverhaltnis einschaltdauer rapportcyclique ciclodetrabajo ciclodilavoro",
    near_body="korpernah presducorps cercadelcuerpo vicinoalcorpo",
    overload="ovl ovld overdriven ubersteuert ubersteuerung uberlast surcharge sobrecarga sovraccarico",
    time="""zeit uhrzeit zeitstempel zeitpunkt messzeitpunkt datumuhrzeit datumunduhrzeit datumzeit heure temps
        horodatage dateheure dateetheure hora tiempo fechahora fechayhora ora orario tempo dataora dataeora
        timeofday localtime elapsed elapsedtime timeelapsed secondselapsed reltime unixtime epoch""",
    date="datum messdatum fecha data",
    axis="axis achse axe eje asse probeaxis messachse",
    harmonic="""harmonic harmonicorder harmonicnumber harmonicno oberwelle oberschwingung harmonische ordnung
        ordnungszahl harmonique rang rangharmonique armonico armonica""",
    antenna_factor="antennafactor af antennenfaktor facteurdantenne factordeantena fattorediantenna fattoredantenna",
    cable_loss="""cableloss cableattenuation kabeldampfung pertecable pertesducable perteducable perdidadelcable
        perdidasdelcable perditadelcavo attenuazionecavo""",
    rbw="rbw resolutionbandwidth auflosebandbreite auflosungsbandbreite",
)
UNCERTAINTY = re.compile(r"uncert|unsicher|incert|^unc\b|\bunc\b")
# With % or dB for a unit, these are an uncertainty too.
TOLERANCE = re.compile(
    r"^(u|mu|u_?(95|exp|e|rel)|±|\+/?-)($|[\s_(])|toleran|tolleran|accura|genauig|erro|erreur|fehler"
)
STANDARD_UNCERTAINTY = re.compile(r"standard|\btype\b|tipica|\btipo\b|k\s*=\s*1(?![.,]?\d)")

# Words in a header over values that say what was measured, and tell no column from another.
FIELD_WORDS = _meanings(
    E="e efield efeld electric electrical elektrisch elektrische elektrisches electrique electrico elettrico",
    H="h hfield hfeld",
    B="b bfield bfeld flux flussdichte induction induktion induccion flujo induzione flusso",
    S="s power leistungsdichte leistungsflussdichte puissance potencia potenza",
)
VALUE_WORDS = _words(
    """value values reading readings measurement measured result level amplitude ampl amp field strength density
    intensity magnetic ac wert messwert messwerte messung ergebnis pegel feld feldstarke feldstaerke magnetfeld
    magnetisch magnetische magnetisches gemessen valeur mesure mesuree resultat niveau champ magnetique intensite
    densite valor medida medido medicion lectura resultado nivel campo magnetico magnetica intensidad densidad valore
    misura misurato lettura risultato livello intensita densita"""
)
FILLERS = _words(
    "of at in the de du d del di der bei a en la axis achse axe eje asse component komponente composante componente"
)
STATISTICS = _meanings(
    lowest="min minimum lowest minimal minimalwert minimo minima minimale mini minhold",
    mean="""avg average averaged mean median act actual inst instant instantaneous mittel mittelwert durchschnitt moy
        moyen moyenne media medio promedio""",
    highest="""max maximum highest maxhold hold maxpeak quasipeak qp maximal
        maximalwert hochstwert maximo maxima maximale maxi massimo""",
)
TOTALS = _words(
    """total tot sum abs absolute resultant res iso isotropic xyz all 3d gesamt summe betrag isotrop
    ersatzfeldstarke
    ersatzflussdichte resultierende totale somme resultante isotrope suma somma risultante"""
)
DETECTORS = _meanings(
    rms="rms eff effektiv effektivwert efficace eficaz", peak="peak pk spitze spitzenwert crete pico picco"
)
BODY_PARTS = _meanings(
    whole_body="wholebody ganzkorper corpsentier cuerpoentero corpointero",
    head="head kopf tete cabeza testa",
    trunk="trunk chest torso rumpf tronc tronco",
    limb="limb limbs hand hands gliedmassen extremitaten membre membres extremidad extremidades arto arti",
)
STATIC = _words("dc static statisch statisches statique estatico statico")
UNKNOWN = _words("unknown unbekannt inconnu inconnue desconocido desconocida sconosciuto sconosciuta ignoto")
POLARISATIONS = _meanings(x="horizontal horizontale orizzontale", y="vertical verticale vertikal")
DITTO = r"(?i)^([^\pL\pN]+|ditto|dito|dto\.?|idem|same|as above)$"
FLAGS = _meanings(true="ja oui si wahr vrai verdadero vero", false="nein non falsch faux falso")
OVERLOADED = r"(?i)^(over ?(load(ed)?|range|driven)|ovl|ovld|ovr|übersteuert|surcharge|sobrecarga|sovraccarico)\b"

# Columns or rows named so measure the same thing again.
REPEATS = _words(
    """repeat rep run trial test try take attempt sample scan sweep trace pass day shift week before after no nr n
    first second third st nd rd th morning afternoon sheet wiederholung durchgang lauf versuch tag vorher nachher
    tabelle blatt repetition essai jour avant apres feuil feuille repeticion ensayo prueba dia antes despues hoja
    ripetizione prova giorno prima dopo foglio monday tuesday wednesday thursday friday saturday sunday m cm mm
    height hohe hauteur altura altezza clear write"""
)
# Headers over names of things that are present together, and such names themselves.
PART_HEADERS = re.compile(
    r"\b(service|band|bande|banda|channel|kanal|canal|canale|carrier|technolog\w*|operator|provider|betreiber|operateur"
    r"|operador|operatore|\w*dienst|servicio|servizio|transmitter|sender|emetteur|emisor|tx|antenn?[ae]|sector|signal"
    r"|cell|zelle|pci|e?arfcn)s?\b"
)
SERVICES = re.compile(
    r"(?<![a-z])(fm|ukw|dab|dvb|tv|tnt|tdt|pmr|tetra|gsm|dcs|umts|lte|[2-5]g|dect|wi-?fi|wlan|wimax|vhf|uhf"
    r"|radar)(?![a-z])"
)
CHANNEL = re.compile(r"(?<![a-z])(ch|c|chan|channel|input|kanal|voie|canal|canale|ai)[ _]?(\d+|[a-h])(?![a-z])")
ROW_OF_TOTALS = _words("total sum mean average summe gesamt mittelwert somme moyenne suma promedio totale somma media")

# Why a column is left out on purpose, by the words of its header.
LIMIT = re.compile(
    r"\b(limit|limits|margin|threshold|alarm|schwelle|seuil|umbral|soglia"
    r"|action level|reference level|al|elv|\w*grenzwert|referenzwert|ausloseschwelle|auslosewert"
    r"|limite|vle|va|valeur d action|niveau de reference|nivel de (accion|referencia)|(valore|livello) di "
    r"(azione|riferimento))\b"
)
INSTRUMENT = re.compile(
    r"\b(battery|batt|akku|batterie|bateria|batteria)\b|^(measur\w+ |probe )?range$|^(messbereich|filter)$"
)
SPREAD = re.compile(
    r"\b(sd|std|stdev|stddev|sigma|\u03c3|deviation|standardabweichung|ecart type|desviacion|deviazione)\b"
)
ASIDES = {
    reason: re.compile(rf"\b({words})\b")
    for reason, words in {
        "surroundings": r"temp|temperatur[ae]?|humidity|rh|\w*feuchte|\w*feuchtigkeit|humidite|humedad|umidita|pressure"
        r"|luftdruck|pression|presion|pressione|weather|wetter",
        "position": r"height|distance|depth|lat|latitude|lon|lng|longitude|alt|altitude|gps|azimuth|angle|heading|floor"
        r"|room|building|area|site|zone|side|location|position|place|\w*hohe|abstand|entfernung|raum|ort|standort"
        r"|hauteur|lieu|local|altura|distancia|altezza|distanza|sala|zona",
        "instrument": r"serial|trigger|meter|probe|instrument|firmware|messgerat|sonde|sonda|seriennummer"
        r"|appareil|strumento",
        "remark": r"remarks?|notes?|comments?|status|verdict|surveyor|photo|bemerkung(en)?|kommentar"
        r"|anmerkung(en)?|prufer|remarques?|commentaires?|observations?|observaciones|comentarios?|notas?|osservazioni",
        "duration": r"duration|dauer|messdauer|duree|duracion|durata",
    }.items()
}
ASIDE_UNITS = _meanings(surroundings="°c °f degc %rh hpa mbar", position="m cm mm km ft ° deg")
COUNTERS = _words(
    """n no nr num number id idx index row line item seq sequence count counter sample samples sampleno samplenumber
    sampleindex record ref reference lfdnr nummer numero muestra campione echantillon"""
)

MONTHS = tuple(
    map(
        re.compile,
        (
            r"jan|ene|gen",
            r"feb|fev",
            r"mar(?!tes|di|ted)|mrz|maer",
            r"apr|avr|abr",
            r"ma[iyg]",
            r"jun|juin|giug|giu$",
            r"jul|juil|lug",
            r"aug|aou|ago",
            r"sep|set",
            r"o[ckt]t",
            r"nov",
            r"de[cz]|dic",
        ),
    )
)


def spaced(text: str) -> str:
    """Folded, with a space for every run of signs."""
    return re.sub(r"[\W_]+", " ", folded(text[:200])).strip()


def names_a_view(text: str) -> bool:
    """Like `max`, `peak` or `head`: another look at the same field."""
    return all(word in STATISTICS or word in DETECTORS or word in BODY_PARTS for word in spaced(text).split())


def names_a_repeat(label: str) -> bool:
    """Like `Run 2`, `1.5 m` or a date. A bare number of three digits or more may be a band."""
    words = re.findall(r"[^\W\d_]+", folded(label[:200]))
    if not words:
        return not re.fullmatch(r"\d{3,}", label.strip())
    return all(word in REPEATS or word in VALUE_WORDS for word in words)
