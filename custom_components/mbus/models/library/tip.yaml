tip_sinus:
  title: TIP SINUS 85 and NZR EcoCount S
  match:
    TIP 02 electricity: SINUS 85
  records:
    power subunit 1,2: [reactive, apparent]
    # A two-way meter repeats each tariff's header, with a negative count.
    energy subunit 0 no 2: {is: export, scale: -1}
    maker 61,71: {is: power_factor, scale: 0.01}
  standing: {header: secondary, values: assumed}
  notes: >
    The meanings are worked out from two captures. That includes taking a tariff's second,
    negative count as export.
