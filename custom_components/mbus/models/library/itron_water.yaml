itron_cyble:
  maker: Itron
  model: Cyble M-Bus
  match:
    - ACW 14 water,gas
    - SLB 03 water,gas
    - ACW,ITR,SLB * water,gas with text "bat. time"
  records:
    volume code 7F: {is: backward, level: diagnostic}
    text "bat. time": battery_remaining
    text "cust. ID": customer
  storages:
    1: {is: month_start, shown: true, date: month_start}
  standing: {header: confirmed, values: secondary}
  notes: >
    A module for water and gas meters. Its monthly value has no date, and is taken as that of the
    1st by the meter's clock. Its alarms are not known.

models:
  ACW 0E water: BM +m
