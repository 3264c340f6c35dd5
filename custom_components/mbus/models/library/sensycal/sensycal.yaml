# The names of the values are in meanings.py: most depend on a value's place in the output list.
sensycal:
  maker: ABB
  model: SensyCal
  # The manual gives no header, so these are records that it lists and other meters do not send.
  # Medium 02 is left to ABB's electricity meters.
  match:
    - ABB * 00,01,03-FF with firmware_version storage 1
    - ABB * 00,01,03-FF with hardware_version storage 2
    - ABB * 00,01,03-FF with digital_input real
    - ABB * 00,01,03-FF with dimensionless storage 1,2 real
    - ABB * 00,01,03-FF with subunit 2 storage 33-36,65-68,97-100,129-132
    - ABB * 00,01,03-FF with energy per_kilogram real
    - ABB * 00,01,03-FF with energy per_liter per_kelvin real
  behaviour: sensycal.SensyCal
  storages:
    1-2: {is: due_date_number, history: false}
  records:
    operating_time, error_flags: {level: disabled}
  polling: {interval: 5 min, reason: polling_sensycal}
  standing: {header: assumed, values: confirmed, polling: assumed}
  notes: Asks the meter for its variant. See [below](#abb-sensycal-fcu200-and-fcu400).

# The device type is one letter, which decodes as its ASCII number.
sensycal_w:
  extends: sensycal
  model: SensyCal W
  match: ABB * 00,01,03-FF with model_version integer = 87
  behaviour: sensycal.SensyCalW
  notes: Heat in water.

sensycal_s:
  extends: sensycal
  model: SensyCal S
  match: ABB * 00,01,03-FF with model_version integer = 83
  behaviour: sensycal.SensyCalS
  notes: Steam and its condensate.

sensycal_g:
  extends: sensycal
  model: SensyCal G
  match: ABB * 00,01,03-FF with model_version integer = 71
  behaviour: sensycal.SensyCalG
  notes: Gas at standard conditions.

sensycal_t:
  extends: sensycal
  model: SensyCal T
  match: ABB * 00,01,03-FF with model_version integer = 84
  behaviour: sensycal.SensyCalT
  notes: Two masses and their flows.

sensycal_p:
  extends: sensycal
  model: SensyCal P
  match: ABB * 00,01,03-FF with model_version integer = 80
  behaviour: sensycal.SensyCalP
  notes: Six inputs and their sum.

sensycal_ir:
  extends: sensycal
  model: SensyCal IR
  match: ABB * 00,01,03-FF with model_version integer = 73
  behaviour: sensycal.SensyCalIR
  notes: Twelve temperatures.
