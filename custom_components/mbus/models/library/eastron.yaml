eastron_sdm:
  maker: Eastron
  model: SDM
  # PAD is also the maker of the M-Bus documentation's examples, which count water.
  match: PAD 01 electricity
  behaviour: eastron.Sdm
  records:
    # Many records have no unit, and no source says what they are.
    dimensionless: {level: disabled}
  standing: {header: confirmed, values: secondary}
