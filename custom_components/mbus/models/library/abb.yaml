_abb_electricity:
  status_vife: true
  records:
    # The VIF says Wh or W in every subunit.
    energy subunit 1-8:
      is:
        - export
        - reactive
        - reactive export
        - apparent
        - apparent export
        - net
        - reactive net
        - apparent net
    energy subunit 4-8: {level: disabled}
    power subunit 2,4: [reactive, apparent]
    energy code 72: partial
    energy subunit 1 code 72: {level: disabled}
    code 04-07: [neutral, l1_l2, l2_l3, l3_l1]
    energy, power code 00: total
    maker 13: {name: tariff_in_use}
    maker 18: {name: power_failures}

abb_a_b_series:
  extends: _abb_electricity
  title: ABB A and B series
  model: A or B series
  match:
    - ABB 20 electricity
    - ABB * electricity with maker 2A
    # Janitza sells these too, under a header that is not known.
    - "* * electricity with maker 2A = B2[134]*"
  model_from: maker 2A
  behaviour: abb.UnsetClock
  records:
    maker 17: {name: quadrant}
    maker 20-23:
      name: [current_transformer, voltage_transformer, current_transformer, voltage_transformer]
      detail: [numerator, numerator, denominator, denominator]
    maker 24,25: {name: [co2_factor, price], scale: 0.001}
    # Working meters set bits in these, and no source says what they mean.
    maker 26: error_flags
    maker 27-29: {name: [warning_flags, information_flags, alarm_flags]}
    maker 2A: model_version
    maker 2D: {name: measuring_elements}
    maker 40-47: {is: phase_angle_voltage, scale: [1e-3, 0.01, 0.1, 1, 10, 100, 1e3, 1e4]}
    maker 48-4F: {is: phase_angle_current, scale: [1e-3, 0.01, 0.1, 1, 10, 100, 1e3, 1e4], name: current_angle}
    maker 50-57: {is: phase_angle_current, scale: [1e-3, 0.01, 0.1, 1, 10, 100, 1e3, 1e4]}
    maker 58-5F: {is: frequency, scale: [1e-3, 0.01, 0.1, 1, 10, 100, 1e3, 1e4]}
    maker 60-67: {is: power_factor, scale: [1e-3, 0.01, 0.1, 1, 10, 100, 1e3, 1e4]}
    maker 71: reset_counter
    maker 79 44: {name: co2, scale: 0.001, unit: kg}
    maker 79 49: {name: cost, scale: 0.01}
    cumulation_counter: {is: input, level: diagnostic}
    date_time first_end: {name: period_end}
  standing: {header: confirmed, values: secondary}
  notes: >
    A41 to A44, B21, B23 and B24, which Janitza sells too. The words of errors, warnings,
    information and alarms are shown as numbers and raise no fault, because their bits are not known.

abb_delta:
  extends: _abb_electricity
  title: ABB DELTAplus and Berg DZ+
  model: DELTAplus
  match: ABB 02 electricity
  standing: {header: confirmed, values: secondary}
  notes: The 64 error bits go by their numbers.

# Berg's own meters, whose layouts are not known.
models:
  BEC 00 electricity: DCMi
  BEC 07 electricity: BLMi
  BEC 71: BMB-10S0
