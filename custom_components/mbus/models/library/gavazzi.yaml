_gavazzi:
  records:
    energy subunit 1-3: [l1, l2, l3]
    current, power, reactive_power, apparent_power, dimensionless subunit 1-3: [l1, l2, l3]
    voltage subunit 0-7: [line_to_neutral, l1, l2, l3, line_to_line, l1_l2, l2_l3, l3_l1]

gavazzi_em340:
  extends: _gavazzi
  title: Carlo Gavazzi EM340 and Garo GNM3D
  match:
    GAV C7 electricity: EM340
    GAV DE electricity:
    GAV C0-FF electricity with voltage subunit 4:
    # It is sold under other makers' names too.
    "* C7 electricity with voltage subunit 4":
  records:
    energy, reactive_energy subunit 4,5: [partial, export]
    energy subunit 6-9: [tariff_1, tariff_2, tariff_3, tariff_4]
    power subunit 4,5: {is: [demand, demand maximum], role: measurement}
  standing: {header: secondary, values: secondary}
  notes: That other versions from C0 on, and version C7 of other makers, share the layout is assumed.

gavazzi_5a:
  extends: _gavazzi
  title: Carlo Gavazzi, version 5A
  match: GAV 5A electricity
  records:
    maker 01: {is: reactive_power, scale: 0.1}
    maker 02: {is: power_factor, scale: 0.001}
    maker 07: {is: apparent_power, scale: 0.1}
    maker 12 subunit 1: {is: current l1, scale: 0.001}
    maker 13 subunit 2: {is: current l2, scale: 0.001}
    maker 14 subunit 3: {is: current l3, scale: 0.001}
  standing: {header: confirmed, values: assumed}
  notes: The scales are worked out from one capture, in which powers, currents and voltage agree.

# Their wired layouts are not known.
models:
  GAV 2D-30 electricity: EM24
  GAV 39,3A electricity: EM21
  GAV 40 electricity: EM33
