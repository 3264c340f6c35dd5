minol_minocal:
  maker: Minol
  title: Minol Minocal C2, WR3
  match:
    ZRM 81 heat: Minocal C2
    ZRM 82 heat: Minocal WR3
  records:
    volume subunit 1,2: input
    volume_flow storage 1 maximum: maximum
    date_time storage 1 maximum: {name: highest_flow_time}
    power storage 2 maximum: maximum
    date_time storage 2 maximum: {name: highest_power_time}
  storages:
    # The date of 8 lies ahead, and the volumes in 9 and 10 are not the heat meter's own.
    8-10: {history: false}
    32-63: {is: month, date: day_start}
  standing: {header: secondary, values: assumed}
  notes: The month starts are imported, but not storages 8 to 10. The error bits are not known.
