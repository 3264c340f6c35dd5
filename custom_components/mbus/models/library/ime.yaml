ime_nemo:
  title: IME Nemo
  match:
    IME 1D electricity: Nemo
    IME * electricity with energy tariff 1 subunit 1:
  records:
    subunit 1,2: [active, reactive]
    energy subunit 1,2 tariff 1: total
    energy subunit 1,2 tariff 2: partial
    power subunit 1,2 tariff 1: import
    power subunit 1,2 tariff 2: export
    dimensionless real: power_factor
    dimensionless integer: {level: disabled}
    voltage code 04-06: [l1_l2, l2_l3, l3_l1]
    current code 04: neutral
    maker 5A: {is: frequency, scale: 0.1}
  standing: {header: secondary, values: secondary}

ime_own_codes:
  title: IME with codes of its own
  match:
    - IME 66 electricity
    - IME * electricity with maker 00 ?? 3B tariff 5
  records:
    # Every VIF is FF. Then come the quantity, its scale, and for energy its direction.
    maker 00,01: [energy, reactive_energy]
    maker 04-0B:
      is: [power, reactive_power, apparent_power, voltage, voltage, current, frequency, power_factor]
    maker 0D,0E: [power demand, power demand maximum]
    maker 0F 21: {is: operating_time, unit: min, level: disabled}
    # The scales are numbered as the standard's VIFs for energy, power, voltage and current.
    maker ?? 03-07: {scale: [0.001, 0.01, 0.1, 1, 10]}
    maker ?? 28-2E: {scale: [0.001, 0.01, 0.1, 1, 10, 100, 1000]}
    maker ?? 47-49: {scale: [0.01, 0.1, 1]}
    maker ?? 59-5C: {scale: [0.001, 0.01, 0.1, 1]}
    maker 00,01 ?? 3B: import
    maker 00,01 ?? 3C: export
    maker tariff 5-10: [total, partial, total, l1, l2, l3]
    maker 08 tariff 8-10: [l1_l2, l2_l3, l3_l1]
  standing: {header: confirmed, values: secondary}
  notes: >
    The scales can vary with the meter's set-up, so compare the energy with its display.
    Scale codes other than 04, 28, 2B, 48 and 59 are assumed.
