eastron_sdm:
  maker: Eastron
  model: SDM
  # PAD is also the maker of the M-Bus documentation's examples, which count water.
  match: PAD 01 electricity
  behaviour: eastron.Sdm
  records:
    # Only the first of each kind is known. Some of the other energies can be cleared.
    energy no 2-12: {role: period_counter, level: disabled}
    power no 2-4: {level: diagnostic}
    dimensionless: {level: disabled}
  standing: {header: confirmed, values: secondary}
  notes: SDM120, SDM220 and SDM630. Which of its further energies is export is not known.
