schneider_iem3000:
  maker: Schneider Electric
  model: iEM3000
  # The version byte is the firmware of the M-Bus interface, and names no model.
  match: SEC * electricity
  model_from: model_version
  behaviour: schneider.FoldedPowerFactor
  records:
    # Telegram 3 repeats each energy as a real in kWh, although its VIF says Wh.
    energy real: drop
    subunit 1: reactive
    power subunit 2: apparent
    energy code 09: export
    energy code 0D: partial
    current code 00: phase_average
    voltage code 04-08: [line_to_neutral, l1_l2, l2_l3, l3_l1, line_to_line]
    maker 0A: power_factor
    maker 0B: frequency
    maker 10: {name: tariff_in_use}
    cumulation_counter: input_1
    date_time code 0C: {name: last_reset, detail: partial}
    date_time code 0E: {name: last_reset, detail: pulse_input 1}
  faults:
    error_flags:
      0: memory_error (101)
      1: not_calibrated (102)
      2: frequency_setting (201)
      3: wiring_setting (202)
      4: phase_order (203)
      5: negative_energy (204)
      6: past clock_reset (205)
      7: pulses_lost (206)
      8: clock_error (207)
      9: internal_communication
  standing: {header: confirmed, values: confirmed, faults: assumed}
  notes: >
    iEM3135, iEM3235 and iEM3335. That subunits 1 and 2 are reactive and apparent is
    secondary. The faults are the manual's, and their bit numbers are our reading of it.
    Its set-up and overload alarm, FF 20 to 3A, stay raw: their codings are not known.
