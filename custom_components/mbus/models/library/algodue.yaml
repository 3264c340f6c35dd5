algodue:
  title: Algodue
  match: ALG 04 electricity
  records:
    voltage code 05-07: [l1_l2, l2_l3, l3_l1]
    power code 00: total
    # No source says what these are.
    voltage, current code 00,04: {level: disabled}
  standing: {header: confirmed, values: assumed}
  notes: The meanings are worked out from one capture of a first telegram, without load.
