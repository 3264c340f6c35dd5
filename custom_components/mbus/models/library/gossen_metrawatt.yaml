gossen_metrawatt_a230:
  maker: Gossen Metrawatt
  model: A230 with EMMOD 206
  match: GMC E6 electricity
  records:
    voltage, current subunit 1-3: [l1, l2, l3]
  standing: {header: secondary, values: confirmed}
  notes: What its energies and powers in subunits are is not known, so they have no unit.
