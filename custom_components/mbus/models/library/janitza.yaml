janitza_umg_96s:
  maker: Janitza
  model: UMG 96S
  match: JAN 09 electricity
  records:
    energy subunit 0,1 tariff 0: {is: net, level: diagnostic}
    energy subunit 0,1 tariff 1: import
    energy subunit 0,1 tariff 2: export
    energy subunit 1,2: [reactive, apparent]
    # The negative part keeps its sign, so it falls.
    energy subunit 1 tariff 2: {role: net_counter}
    voltage, current, power subunit 1-3: [l1, l2, l3]
    power subunit 5-7: [total, reactive, apparent]
    # This is not the sum of the phases, and no source says what it is.
    current subunit 4: {level: disabled}
  standing: {header: secondary, values: assumed}
  notes: The meanings are worked out from two captures, in which the sums hold.
