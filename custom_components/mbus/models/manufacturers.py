"""Makers by the three letters that their meters send."""

from ..protocol import SecondaryAddress

_NAMES = {
    "ABB": "ABB",
    "ACW": "Itron",
    "AMT": "Aquametro",
    "APA": "Apator",
    "AXI": "Axioma",
    "BMT": "B Meters",
    "BUR": "Bopp & Reuther",
    "DFS": "Danfoss",
    "DME": "Diehl Metering",
    "EFE": "Engelmann",
    "ELS": "Elster",
    "ELV": "Elvaco",
    "EMH": "EMH",
    "EMU": "EMU",
    "FIN": "Finder",
    "GAV": "Carlo Gavazzi",
    "GMC": "Gossen Metrawatt",
    "GWF": "GWF",
    "HYD": "Diehl Metering",
    "IST": "ista",
    "ITR": "Itron",
    "KAM": "Kamstrup",
    "LSE": "Landis & Staefa",
    "LUG": "Landis+Gyr",
    "MET": "METRA",
    "NZR": "NZR",
    "QDS": "Qundis",
    "REL": "Relay",
    "SBC": "Saia-Burgess",
    "SEN": "Sensus",
    "SLB": "Itron",
    "SON": "Sontex",
    "SPX": "Sensus",
    "TCH": "Techem",
    "ZRI": "Zenner",
    "ZRM": "Minol",
}


def manufacturer_name(address: SecondaryAddress | None) -> str | None:
    """Return the maker's name, else its letters, unless those are none."""
    letters = address.manufacturer if address else None
    if letters is None or not letters.isalpha():
        return None
    return _NAMES.get(letters, letters)
