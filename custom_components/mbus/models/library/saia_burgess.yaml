saia_burgess:
  title: Saia-Burgess, Finder, Eltako and Honeywell, three phases
  match:
    SBC 10,16,19 electricity: ALE3
    SBC 11 electricity: AWD3
    SBC * electricity:
    ELT 01 electricity:
    HON 15 electricity: EEM400C
    # These makers have other layouts too, and some ALE3 send no maker.
    "@@@,ELT,FIN,HON * electricity with energy storage 2 tariff 1 plain":
  records:
    energy storage 2: partial
    subunit 1: reactive
    power code 00: total
    maker 13: {name: tariff_in_use, values: {0: 1, 4: 2}}
    maker 68: {name: transformer_ratio}
  standing: {header: confirmed, values: confirmed}
  notes: >
    The meter sends no total, so Energy is the sum of the tariffs. Which registers a two-way
    model uses for export is not known: compare the tariffs with its display. An application
    reset with subcode 1 or 2 erases that partial counter. Only ALE3 and Finder
    headers are captured: the AWD3's, Eltako's and Honeywell's are secondary.

saia_burgess_one_phase:
  extends: saia_burgess
  title: Saia-Burgess and Finder, one phase
  match:
    SBC 24 electricity:
    # Without the record, the last header above would win.
    FIN 23 electricity with energy storage 2 tariff 1: 7E.23
    FIN 23 electricity: 7E.23
  records:
    code 01: total
  notes: As those with three phases.
