metra_erw_700:
  title: METRA or Bopp & Reuther ERW 700
  model: ERW 700
  # Its version counts generations of hardware and software, not models.
  match: MET,BUR * 07,steam,gas,unknown
  behaviour: metra.Erw700
  baud_rates: [300, 600, 1200, 2400, 4800, 9600]
  records:
    # Storage 1 holds nothing stored: it tells these from their plain namesakes.
    volume storage 1: {name: standard_volume}
    volume_flow storage 1: {name: standard_volume_flow}
    pressure storage 1: {name: differential_pressure}
    subunit 1: {detail: second_set}
    on_time, error_flags: {level: disabled}
  storages:
    1: {history: false}
  polling: {interval: 15 min, reason: polling_erw_700}
  standing: {header: confirmed, values: confirmed, faults: confirmed, polling: assumed}
  notes: See [below](#erw-700).
