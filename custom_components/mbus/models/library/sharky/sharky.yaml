_sharky:
  behaviour: sharky.StatusCodes
  records:
    operating_time in_error: {name: error_hours, role: net_counter, level: disabled}
    volume_flow leakage: {name: leak_flow, role: measurement, level: diagnostic}
    date storage 1 plain: {name: last_due_date_1, role: stored, level: disabled}
    date, date_time storage 1 future: {name: next_due_date_1, level: diagnostic}
    volume, energy, dimensionless subunit 1,2: input
    tariff_duration tariff 1-4: {role: net_counter, level: diagnostic}
    maker tariff 1-4 plain: {name: tariff_definition}
    digital_output tariff 1-4: {name: tariff_enabled}
    operating_time, error_flags, temperature_difference plain: {level: disabled}
  storages:
    1: due_date_number

sharky:
  extends: _sharky
  title: Diehl SHARKY
  model: SHARKY
  match:
    HYD 2F:
    DME 40,41:
    TCH 40: ultra S3
  behaviour: sharky.Sharky
  baud_rates: [300, 2400]
  records:
    date storage 3 future: {name: next_due_date_2, level: diagnostic}
  storages:
    2: due_date_year_before
    3: {is: due_date_number, first: 2}
    4: {is: due_date_year_before, first: 2}
    5-28: month
  # The manual names no limit, but the meter has an error for being read too often.
  polling: {interval: 15 min, minimum_gap: 5 s, reason: polling_sharky}
  standing: {header: confirmed, values: confirmed, faults: secondary, polling: assumed}
  notes: The 774 and 775; DME 41 is secondary. See [below](#diehl-sharky).

# Their memories and telegrams are not documented, and the 773's storage 2 is not the 774's.
sharky_773:
  extends: _sharky
  title: Diehl SHARKY 773, Elster F96 Plus
  match:
    HYD 28 heat: SHARKY 773
    HYD 20 heat: SHARKY
    ELS 2F heat: F96 Plus
  polling: {minimum_gap: 5 s}
  standing: {header: secondary, values: assumed, faults: assumed}
  notes: The 773 is also sold as ABB F95. They get the SHARKY's names and faults, but not its logs and commands.
