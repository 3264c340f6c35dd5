zenner_edc:
  title: Zenner EDC module and Minomess
  match:
    ZRI 00 water: EDC module
    ZRI 01 water: EDC module or Minomess
  records:
    # No source says what this small volume is.
    volume no 2: {level: disabled}
  storages:
    1: {is: year_start, shown: true, date: day_start}
    2: {is: month_start, date: day_start}
    # No source says at which hour of their days these are taken.
    3: {is: yesterday, history: false}
    4: {is: today, history: false}
  faults:
    error_flags:
      2: battery_low
      5: past leak
      6: past tampering
      7: past removed
      8: meter_oversized
      9: meter_undersized
      10: past blocked
      11: reverse_flow
      12: past reverse_flow
      13: leak
      14: removed
      15: burst
  standing: {header: secondary, values: confirmed, faults: secondary}
  notes: >
    A leak is 24 hours without a still quarter of an hour, and blocked is four weeks without flow.

models:
  ZRI 99 water: IUWS
